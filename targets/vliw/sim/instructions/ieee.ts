/** WebAssembly's floating-point operations, and a fused multiply-add made from them. */
import { type Code, call, i64, routine, select, Value } from '../../../../src/sim/wasm/code.js';

export type Precision = 'single' | 'double';

const SINGLE_OPCODES = {
  ...{ eq: 0x5b, ne: 0x5c, lt: 0x5d, gt: 0x5e, le: 0x5f, ge: 0x60 },
  ...{ abs: 0x8b, neg: 0x8c, sqrt: 0x91, add: 0x92, sub: 0x93, mul: 0x94, div: 0x95, copysign: 0x98 },
} as const;
export type FloatOperation = keyof typeof SINGLE_OPCODES;
/** The double form of an operation is this far after its single form. */
const [COMPARISON_STRIDE, ARITHMETIC_STRIDE] = [0x06, 0x0e];

const CONVERSIONS = {
  fromBits: { single: 0xbe, double: 0xbf },
  toBits: { single: 0xbc, double: 0xbd },
  fromSigned: { single: 0xb4, double: 0xb9 },
  fromUnsigned: { single: 0xb5, double: 0xba },
  /** From the other precision. */
  fromFloat: { single: 0xb6, double: 0xbb },
} as const;
const TRUNCATIONS = { signed: 0xb0, unsigned: 0xb1 } as const;

/** A single is only ever part of a tree, so it needs no type of its own. */
export function apply(precision: Precision, operation: FloatOperation, a: Value, b?: Value): Value {
  const opcode = SINGLE_OPCODES[operation];
  const isComparison = opcode <= SINGLE_OPCODES.ge;
  const stride = precision === 'single' ? 0 : isComparison ? COMPARISON_STRIDE : ARITHMETIC_STRIDE;
  return new Value(isComparison ? 'i32' : 'f64', opcode + stride, a, b);
}

export function convert(precision: Precision, how: 'fromSigned' | 'fromUnsigned' | 'fromFloat', value: Value): Value {
  return new Value('f64', CONVERSIONS[how][precision], value);
}

/** A single lies in the low half of its register. */
export function fromBits(precision: Precision, bits: Value): Value {
  return new Value('f64', CONVERSIONS.fromBits[precision], precision === 'single' ? bits.narrow() : bits);
}

export function toBits(precision: Precision, value: Value): Value {
  return new Value(precision === 'single' ? 'i32' : 'i64', CONVERSIONS.toBits[precision], value).wide();
}

export const bitsOfNumber = (value: number): bigint => new BigInt64Array(Float64Array.of(value).buffer)[0];
export const numberOfBits = (bits: bigint): number => new Float64Array(BigInt64Array.of(bits).buffer)[0];

const double = (operation: FloatOperation) => (a: Value, b?: Value) => apply('double', operation, a, b);
const [plus, minus, times, magnitude, isBelow, equals] = (['add', 'sub', 'mul', 'abs', 'lt', 'eq'] as const).map(
  double,
);
const literal = (value: number): Value => fromBits('double', i64(bitsOfNumber(value)));

/** Toward zero; what is out of range gives 0. */
export function truncate(value: Value, sign: keyof typeof TRUNCATIONS): Value {
  const [least, past] = sign === 'signed' ? [-(2 ** 63) - 2048, 2 ** 63] : [-1, 2 ** 64];
  const fits = isBelow(literal(least), value).and(isBelow(value, literal(past)));
  return new Value('i64', TRUNCATIONS[sign], select(fits, value, literal(0)));
}

/** What `sum`, the rounded x + y, leaves out. */
function sumError(x: Value, y: Value, sum: Value): Value {
  const part = minus(sum, x);
  return plus(minus(x, minus(sum, part)), minus(y, part));
}

/** An inexact sum becomes its odd neighbour, which a later rounding cannot take for a tie (Boldo and Melquiond). */
const SUM_TO_ODD = routine(['f64', 'f64'], 'f64', (scope, x, y) => {
  const [sum, error] = scope.several('f64', 2);
  const bits = toBits('double', sum);
  const towardZero = bits.sub(bits.xor(toBits('double', error)).shrU(63));
  return [
    sum.set(plus(x, y)),
    error.set(sumError(x, y, sum)),
    select(isBelow(literal(0), magnitude(error)), fromBits('double', towardZero.or(1)), sum),
  ];
});

/** The product of two singles is exact as a double. */
export function fusedSingle(a: Value, b: Value, c: Value): Value {
  const [x, y, z] = [a, b, c].map((one) => convert('double', 'fromFloat', one));
  return convert('single', 'fromFloat', call(SUM_TO_ODD, times(x, y), z));
}

const SPLITTER = 2 ** 27 + 1;
const [TINY, HUGE] = [2 ** -900, 2 ** 900];

/** Whether `FUSED_DOUBLE` is exact for these: no step of it overflows, or loses bits to underflow. */
export const IS_ORDINARY = routine(['f64', 'f64', 'f64'], 'i32', (_, a, b, c) => {
  const isSmall = (value: Value): Value => isBelow(magnitude(value), literal(HUGE));
  const isLarge = (value: Value): Value => isBelow(literal(TINY), magnitude(value));
  const isExactZero = equals(a, literal(0)).or(equals(b, literal(0)));
  const product = times(a, b);
  return [a, b, c, product]
    .map(isSmall)
    .reduce((all, one) => all.and(one), isExactZero.or(isLarge(a).and(isLarge(b)).and(isLarge(product))));
});

export const FUSED_DOUBLE = routine(['f64', 'f64', 'f64'], 'f64', (scope, a, b, c) => {
  const [product, lost, sum, aHigh, aLow, bHigh, bLow] = scope.several('f64', 7);
  const split = (value: Value, high: typeof aHigh, low: typeof aLow): Code => [
    high.set(times(value, literal(SPLITTER))),
    high.set(minus(high, minus(high, value))),
    low.set(minus(value, high)),
  ];
  const terms = [times(aHigh, bLow), times(aLow, bHigh), times(aLow, bLow)];
  return [
    product.set(times(a, b)),
    split(a, aHigh, aLow),
    split(b, bHigh, bLow),
    lost.set(terms.reduce((all, term) => plus(all, term), minus(times(aHigh, bHigh), product))),
    sum.set(plus(c, product)),
    select(equals(lost, literal(0)), sum, plus(sum, call(SUM_TO_ODD, sumError(c, product, sum), lost))),
  ];
});
