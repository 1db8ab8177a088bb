/** The basic types of a data layout, and the promotions and conversions among them. */
import { TYPE_BYTES } from '../../lcode/builder.js';
import type { DataLayout } from '../../lcode/data-layout.js';
import type { FloatType } from '../../lcode/ir.js';
import type { ArithmeticType, CType, FloatingType, IntegerType, PointerType, VoidType } from './types.js';

function integer(name: string, size: number, signed: boolean, rank: number): IntegerType {
  return { kind: 'integer', qualifiers: 0, name, size, signed, rank, bits: rank === 0 ? 1 : size * 8 };
}

function floating(name: string, format: FloatType, rank: number): FloatingType {
  return { kind: 'floating', qualifiers: 0, name, size: TYPE_BYTES[format], rank, format };
}

export const VOID: VoidType = { kind: 'void', qualifiers: 0 };
export const BOOL = integer('_Bool', 1, false, 0);
export const CHAR = integer('char', 1, true, 1);
export const SIGNED_CHAR = integer('signed char', 1, true, 1);
export const UNSIGNED_CHAR = integer('unsigned char', 1, false, 1);
export const SHORT = integer('short', 2, true, 2);
export const UNSIGNED_SHORT = integer('unsigned short', 2, false, 2);
export const INT = integer('int', 4, true, 3);
export const UNSIGNED = integer('unsigned int', 4, false, 3);
export const LONG_LONG = integer('long long', 8, true, 5);
export const UNSIGNED_LONG_LONG = integer('unsigned long long', 8, false, 5);
export const FLOAT = floating('float', 'f32', 1);
export const DOUBLE = floating('double', 'f64', 2);

/** The types that differ between LP64 and ILP32. */
export class StandardTypes {
  readonly long: IntegerType;
  readonly unsignedLong: IntegerType;
  readonly longDouble: FloatingType;
  readonly size: IntegerType;
  readonly ptrdiff: IntegerType;
  readonly voidPointer: PointerType;
  /** In order of rank. */
  private readonly integers: readonly IntegerType[];

  constructor(layout: DataLayout) {
    const word = TYPE_BYTES[layout.pointer];
    this.long = integer('long', word, true, 4);
    this.unsignedLong = integer('unsigned long', word, false, 4);
    this.longDouble = floating('long double', layout.longDouble, 3);
    this.integers = [
      ...[SIGNED_CHAR, UNSIGNED_CHAR, SHORT, UNSIGNED_SHORT, INT, UNSIGNED],
      ...[this.long, this.unsignedLong, LONG_LONG, UNSIGNED_LONG_LONG],
    ];
    this.size = this.integerOfSize(word, false);
    this.ptrdiff = this.integerOfSize(word, true);
    this.voidPointer = this.pointerTo(VOID);
  }

  pointerTo(target: CType): PointerType {
    return { kind: 'pointer', qualifiers: 0, size: this.long.size, target };
  }

  integerOfSize(size: number, signed: boolean): IntegerType {
    return this.integers.find((type) => type.size === size && type.signed === signed) ?? LONG_LONG;
  }

  integerOfRank(rank: number, signed: boolean): IntegerType {
    return this.integers[2 * (rank - 1) + Number(!signed)];
  }

  /** A bit-field wider than `int` keeps its width, and GCC computes in that width. */
  promoted(type: IntegerType): IntegerType {
    if (type.bits < 32) return INT;
    if (type.bits === 32 && (type.size !== 4 || type.enumeration)) return type.signed ? INT : UNSIGNED;
    return type.bits === type.size * 8 ? this.integerOfRank(type.rank, type.signed) : type;
  }

  /** The usual arithmetic conversions. */
  common(first: ArithmeticType, second: ArithmeticType): ArithmeticType {
    if (first.kind === 'floating') return second.kind === 'floating' && second.rank > first.rank ? second : first;
    if (second.kind === 'floating') return second;
    const [a, b] = [this.promoted(first), this.promoted(second)];
    if (a.bits !== b.bits) return a.bits > b.bits ? a : b;
    if (a.bits !== a.size * 8) return a.signed ? b : a;
    return this.integerOfRank(Math.max(a.rank, b.rank), a.signed && b.signed);
  }

  /** The type that an argument has where no prototype says otherwise. */
  promotedArgument(type: CType): CType {
    if (type.kind === 'integer') return this.promoted(type);
    return type.kind === 'floating' && type.rank < DOUBLE.rank ? DOUBLE : type;
  }
}

/** Wraps a value into the range of an integer or pointer type. */
export function wrapTo(type: IntegerType | PointerType, value: bigint): bigint {
  if (type.kind === 'pointer') return BigInt.asUintN(type.size * 8, value);
  return type.signed ? BigInt.asIntN(type.bits, value) : BigInt.asUintN(type.bits, value);
}
