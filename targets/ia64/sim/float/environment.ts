/** One status field of `ar.fpsr` during one exact operation: its controls, its rounding, and the flags raised. */
import { Trap } from '../../../../src/sim/trace.js';
import { bitLength } from '../../../../src/support/exact-float.js';
import { SIGNALS } from '../../../../src/system/process.js';
import {
  BIAS,
  EXTENDED_MINIMUM,
  type Finite,
  type Float82,
  infinity,
  LEADING_BIT,
  magnitudeOf,
  zero,
} from './format.js';

export const FLAGS = { invalid: 1, unnormal: 2, zeroDivide: 4, overflow: 8, underflow: 16, inexact: 32 } as const;
export const ALL_FLAGS = 0x3f;
/** Bit positions in a status field. */
export const CONTROLS = { flushToZero: 0, wideRange: 1, precision: 2, rounding: 4, trapsOff: 6, flags: 7 } as const;
export const fieldPosition = (statusField: number): number => 6 + 13 * statusField;

const ROUNDINGS = ['nearest', 'down', 'up', 'zero'] as const;
export type Rounding = (typeof ROUNDINGS)[number];

/** From an instruction's completer; `paired` is single whatever the range control says. */
export type Precision = 'dynamic' | 'single' | 'double' | 'paired';

/** The bits of the significand, and the largest exponent without the wide range. */
export const PRECISIONS = { dynamic: [64, 16383], single: [24, 127], double: [53, 1023], paired: [24, 127] } as const;
const DYNAMIC_BITS = [24, 24, 53, 64];

export function isReservedStatus(fpsr: bigint): boolean {
  const field = (index: number): number => Number(BigInt.asUintN(13, fpsr >> BigInt(fieldPosition(index))));
  const hasReservedPrecision = [0, 1, 2, 3].some((index) => ((field(index) >> CONTROLS.precision) & 3) === 1);
  return BigInt.asUintN(64, fpsr) >> 58n !== 0n || ((field(0) >> CONTROLS.trapsOff) & 1) === 1 || hasReservedPrecision;
}

/** Drops `count` low bits of a magnitude. */
export function roundOff(
  { significand, negative }: Finite,
  count: number,
  rounding: Rounding,
): { kept: bigint; isInexact: boolean } {
  if (count <= 0) return { kept: significand << BigInt(-count), isInexact: false };
  const shift = BigInt(Math.min(count, bitLength(significand) + 2));
  const kept = significand >> shift;
  const [rest, half] = [significand - (kept << shift), 1n << (shift - 1n)];
  const goesUp =
    rounding === 'nearest' ? rest + (kept & 1n) > half : rest > 0n && rounding === (negative ? 'down' : 'up');
  return { kept: goesUp ? kept + 1n : kept, isInexact: rest > 0n };
}

export class Environment {
  flags = 0;
  private readonly field: number;

  constructor(
    private readonly fpsr: bigint,
    private readonly statusField: number,
  ) {
    this.field = Number(BigInt.asUintN(13, fpsr >> BigInt(fieldPosition(statusField))));
  }

  private isOn(control: number): boolean {
    return ((this.field >> control) & 1) === 1;
  }

  get rounding(): Rounding {
    return ROUNDINGS[(this.field >> CONTROLS.rounding) & 3];
  }

  round(value: Finite, precision: Precision): Float82 {
    const { negative } = value;
    if (value.significand === 0n) return zero(negative);
    const bits =
      precision === 'dynamic' ? DYNAMIC_BITS[(this.field >> CONTROLS.precision) & 3] : PRECISIONS[precision][0];
    const largest = precision !== 'paired' && this.isOn(CONTROLS.wideRange) ? BIAS : PRECISIONS[precision][1];
    const { kept, isInexact } = roundOff(value, bitLength(value.significand) - bits, this.rounding);
    const carry = bitLength(kept) - bits;
    const exponent = magnitudeOf(value) + carry;
    if (exponent > largest) return this.overflow(negative, bits, largest);
    if (exponent < 1 - largest) return this.underflow(value, bits, 1 - largest);
    if (isInexact) this.flags |= FLAGS.inexact;
    return { negative, exponent: exponent + BIAS, significand: kept << BigInt(64 - bits - carry) };
  }

  private overflow(negative: boolean, bits: number, largest: number): Float82 {
    this.flags |= FLAGS.overflow | FLAGS.inexact;
    if (this.rounding === 'nearest' || this.rounding === (negative ? 'down' : 'up')) return infinity(negative);
    return { negative, exponent: largest + BIAS, significand: ((1n << BigInt(bits)) - 1n) << BigInt(64 - bits) };
  }

  private underflow(value: Finite, bits: number, least: number): Float82 {
    const { kept, isInexact } = roundOff(value, least - (bits - 1) - value.exponent, this.rounding);
    const flushes = this.isOn(CONTROLS.flushToZero);
    if (isInexact || flushes) this.flags |= FLAGS.underflow | FLAGS.inexact;
    else this.flags |= FLAGS.underflow & this.enabledTraps;
    if (kept === 0n || flushes) return zero(value.negative);
    const significand = kept << BigInt(64 - bits);
    const isExtendedDenormal = least + BIAS === EXTENDED_MINIMUM && significand < LEADING_BIT;
    return { negative: value.negative, exponent: isExtendedDenormal ? 0 : least + BIAS, significand };
  }

  private get enabledTraps(): number {
    return this.isOn(CONTROLS.trapsOff) ? 0 : ~Number(this.fpsr & BigInt(ALL_FLAGS));
  }

  /** `ar.fpsr` with the flags recorded. Throws if one of them traps. */
  finish(): bigint {
    const trapped = Object.entries(FLAGS).find(([, flag]) => this.flags & flag & this.enabledTraps);
    if (trapped) throw new Trap(SIGNALS.SIGFPE, `floating-point exception: ${trapped[0]}`);
    return this.fpsr | (BigInt(this.flags) << BigInt(fieldPosition(this.statusField) + CONTROLS.flags));
  }
}
