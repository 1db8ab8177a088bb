/** Builtins that count bits, swap bytes and detect overflow. */
import type { Token } from '../../preprocess/token.js';
import { fail } from '../../report.js';
import { BOOL, INT, LONG_LONG, UNSIGNED, UNSIGNED_LONG_LONG, UNSIGNED_SHORT } from '../../types/standard-types.js';
import { type CType, isBool, isSigned, sizeOf, unqualified } from '../../types/types.js';
import {
  arithmetic,
  assign,
  bind,
  comparison,
  conditional,
  convert,
  integer,
  operation,
  sequence,
  withConstant,
} from '../build.js';
import type { Checker } from '../context.js';
import type { Expr } from '../tree.js';
import { dereference } from '../values.js';
import { argumentsAs, type Builtin, type BuiltinTable, valuesOf } from './builtin.js';

/** Each on the value's binary digits, highest first. */
const FOLDERS = {
  popcount: (digits: string) => digits.replaceAll('0', '').length,
  clz: (digits: string) => `${digits}1`.indexOf('1'),
  ctz: (digits: string) => digits.length - 1 - digits.lastIndexOf('1'),
  bswap: (digits: string) => BigInt(`0b${digits.match(/.{8}/g)?.reverse().join('')}`),
};

/** The operand is unsigned. */
function bitOperation(opcode: keyof typeof FOLDERS, value: Expr): Expr {
  const { at, type } = value;
  if (value.kind !== 'integer') return operation(at, opcode, type, [value]);
  return integer(at, type, FOLDERS[opcode](value.value.toString(2).padStart(sizeOf(type) * 8, '0')));
}

const COUNTS: Readonly<Record<string, (value: Expr) => Expr>> = {
  popcount: (value) => bitOperation('popcount', value),
  clz: (value) => bitOperation('clz', value),
  ctz: (value) => bitOperation('ctz', value),
  parity: (value) => withConstant('&', bitOperation('popcount', value), 1),
  ffs: (value) => bind(value, (x) => conditional(x.at, x, withConstant('+', bitOperation('ctz', x), 1), x)),
  // A bit of x ^ (x << 1) is set where it differs from the one below; the lowest is set as a sentinel.
  clrsb: (value) =>
    bind(value, (x) => bitOperation('clz', withConstant('|', arithmetic(x.at, '^', x, withConstant('<<', x, 1)), 1))),
};

const SUFFIXES = ['', 'l', 'll'];

function counting(count: (value: Expr) => Expr, longs: number): Builtin {
  return (cx, at, args) => {
    const [value] = argumentsAs(cx, at, args, [cx.types.integerOfRank(INT.rank + longs, false)]);
    return convert(count(value), INT);
  };
}

/** An integer as 128 bits, in two unsigned halves. */
interface Wide {
  readonly low: Expr;
  readonly high: Expr;
}

function widen(value: Expr): Wide {
  const sign = isSigned(value.type) ? withConstant('>>', convert(value, LONG_LONG), 63) : integer(value.at, INT, 0);
  return { low: convert(value, UNSIGNED_LONG_LONG), high: convert(sign, UNSIGNED_LONG_LONG) };
}

type Checked = '+' | '-' | '*';

function highHalf(at: Token, operator: Checked, a: Wide, b: Wide, low: Expr): Expr {
  if (operator === '*') {
    const crossed = arithmetic(at, '+', arithmetic(at, '*', a.high, b.low), arithmetic(at, '*', a.low, b.high));
    return arithmetic(at, '+', operation(at, 'mulhu', UNSIGNED_LONG_LONG, [a.low, b.low]), crossed);
  }
  const carry = operator === '+' ? comparison(at, '<', low, a.low) : comparison(at, '<', a.low, b.low);
  return arithmetic(at, operator, arithmetic(at, operator, a.high, b.high), convert(carry, UNSIGNED_LONG_LONG));
}

/** Computes exactly in 128 bits; there is overflow where the result, cut to `type`, widens to something else. */
function overflow(
  at: Token,
  operator: Checked,
  operands: readonly Expr[],
  type: CType,
  keep: (result: Expr) => Expr,
): Expr {
  if ([...operands.map((one) => one.type), type].some((one) => one.kind !== 'integer') || isBool(type)) {
    fail(at, `'${at.image}' takes two integers and an integer result`);
  }
  const test = (a: Wide, b: Wide, low: Expr): Expr => {
    const kept = widen(convert(low, type));
    const lowDiffers = comparison(at, '!=', low, kept.low);
    const highDiffers = comparison(at, '!=', highHalf(at, operator, a, b, low), kept.high);
    return convert(arithmetic(at, '|', lowDiffers, highDiffers), BOOL);
  };
  return bind(operands[0], (first) =>
    bind(operands[1], (second) => {
      const [a, b] = [widen(first), widen(second)];
      // The test comes first, because the store may change a variable that an operand was read from.
      return bind(arithmetic(at, operator, a.low, b.low), (low) =>
        bind(test(a, b, low), (overflowed) => sequence([keep(convert(low, type))], overflowed)),
      );
    }),
  );
}

function storing(at: Token, operator: Checked, [a, b, pointer]: readonly Expr[]): Expr {
  const target = dereference(at, pointer);
  return overflow(at, operator, [a, b], unqualified(target.type), (result) => assign(at, target, result));
}

function overflowFamily(name: string, operator: Checked): BuiltinTable {
  const typed =
    (longs: number, signed: boolean): Builtin =>
    (cx: Checker, at, args) => {
      const type = cx.types.integerOfRank(INT.rank + longs, signed);
      return storing(at, operator, argumentsAs(cx, at, args, [type, type, cx.types.pointerTo(type)]));
    };
  const predicate: Builtin = (cx, at, args) => {
    const [a, b, model] = valuesOf(cx, at, args, 3);
    return overflow(at, operator, [a, b], model.type, () => model);
  };
  return [
    [`__builtin_${name}_overflow`, (cx, at, args) => storing(at, operator, valuesOf(cx, at, args, 3))],
    [`__builtin_${name}_overflow_p`, predicate],
    ...SUFFIXES.flatMap(
      (suffix, longs): BuiltinTable => [
        [`__builtin_s${name}${suffix}_overflow`, typed(longs, true)],
        [`__builtin_u${name}${suffix}_overflow`, typed(longs, false)],
      ],
    ),
  ];
}

function swapping(bytes: number): Builtin {
  return (cx, at, args) => {
    const [value] = argumentsAs(cx, at, args, [cx.types.integerOfSize(bytes, false)]);
    if (bytes > 2) return bitOperation('bswap', value);
    return convert(withConstant('>>', bitOperation('bswap', convert(value, UNSIGNED)), 16), UNSIGNED_SHORT);
  };
}

export const INTEGER_BUILTINS: BuiltinTable = [
  ...Object.entries(COUNTS).flatMap(([name, count]) =>
    SUFFIXES.map((suffix, longs) => [`__builtin_${name}${suffix}`, counting(count, longs)] as const),
  ),
  ...[2, 4, 8].map((bytes) => [`__builtin_bswap${bytes * 8}`, swapping(bytes)] as const),
  ...overflowFamily('add', '+'),
  ...overflowFamily('sub', '-'),
  ...overflowFamily('mul', '*'),
];
