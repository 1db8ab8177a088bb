/** Exact binary floating point on bigints, for constants and for every case that a double cannot hold. */

export interface FloatFormat {
  /** Significand bits, the leading one included. */
  readonly precision: number;
  readonly exponentBits: number;
  /** The 80-bit format stores its leading bit. */
  readonly explicitLeadingBit: boolean;
}

export const FLOAT_FORMATS = {
  f32: { precision: 24, exponentBits: 8, explicitLeadingBit: false },
  f64: { precision: 53, exponentBits: 11, explicitLeadingBit: false },
  f80: { precision: 64, exponentBits: 15, explicitLeadingBit: true },
} as const satisfies Record<string, FloatFormat>;

/** A finite value is ±significand × 2^exponent; zero has significand 0. A NaN's payload is left-aligned in 63 bits. */
export type ExactFloat =
  | { readonly kind: 'finite'; readonly negative: boolean; readonly significand: bigint; readonly exponent: number }
  | { readonly kind: 'infinite'; readonly negative: boolean }
  | { readonly kind: 'nan'; readonly negative: boolean; readonly payload: bigint };

const QUIET_BIT = 1n << 62n;
/** The result of an invalid operation. Its sign is set, as on IA-64 and x86. */
export const INVALID: ExactFloat = { kind: 'nan', negative: true, payload: QUIET_BIT };
/** Inexact quotients and roots carry this many bits and a sticky one, so that a later rounding is the only one. */
const WORKING_BITS = 140;

export function bitLength(value: bigint): number {
  if (value === 0n) return 0;
  const hex = value.toString(16);
  return hex.length * 4 - (Math.clz32(Number.parseInt(hex[0], 16)) - 28);
}

function finite(negative: boolean, significand: bigint, exponent: number): ExactFloat {
  return { kind: 'finite', negative, significand, exponent };
}

export function isZero(value: ExactFloat): boolean {
  return value.kind === 'finite' && value.significand === 0n;
}

function fieldsOf(format: FloatFormat): { fractionBits: bigint; storedBits: bigint; bias: number; top: number } {
  const fractionBits = BigInt(format.precision - 1);
  const bias = 2 ** (format.exponentBits - 1) - 1;
  return { fractionBits, storedBits: fractionBits + (format.explicitLeadingBit ? 1n : 0n), bias, top: 2 * bias + 1 };
}

export function decodeFloat(bits: bigint, format: FloatFormat): ExactFloat {
  const { fractionBits, storedBits, bias, top } = fieldsOf(format);
  const negative = ((bits >> (storedBits + BigInt(format.exponentBits))) & 1n) === 1n;
  const biased = Number((bits >> storedBits) & BigInt(top));
  const fraction = bits & ((1n << fractionBits) - 1n);
  if (biased === top) {
    if (fraction === 0n) return { kind: 'infinite', negative };
    return { kind: 'nan', negative, payload: fraction << (63n - fractionBits) };
  }
  const hidden = biased === 0 || format.explicitLeadingBit ? 0n : 1n << fractionBits;
  const significand = (bits & ((1n << storedBits) - 1n)) | hidden;
  return finite(negative, significand, Math.max(biased, 1) - bias - Number(fractionBits));
}

/** Rounds to nearest, ties to even. */
export function encodeFloat(value: ExactFloat, format: FloatFormat): bigint {
  const { fractionBits, storedBits, bias, top } = fieldsOf(format);
  const leading = 1n << fractionBits;
  const pack = (biased: number, significand: bigint): bigint =>
    (BigInt((value.negative ? top + 1 : 0) + biased) << storedBits) | (significand & ((1n << storedBits) - 1n));
  if (value.kind === 'infinite') return pack(top, leading);
  if (value.kind === 'nan') return pack(top, leading | (value.payload >> (63n - fractionBits) || leading >> 1n));
  if (value.significand === 0n) return pack(0, 0n);

  const lowest = 1 - bias - Number(fractionBits);
  let exponent = Math.max(lowest, value.exponent + bitLength(value.significand) - format.precision);
  let significand = shiftRounding(value.significand, exponent - value.exponent);
  if (significand === leading << 1n) [significand, exponent] = [leading, exponent + 1];
  const biased = significand < leading ? 0 : exponent - lowest + 1;
  return biased >= top ? pack(top, leading) : pack(biased, significand);
}

function shiftRounding(value: bigint, shift: number): bigint {
  if (shift <= 0) return value << BigInt(-shift);
  if (shift > bitLength(value)) return 0n;
  const kept = value >> BigInt(shift);
  const rest = value - (kept << BigInt(shift));
  const half = 1n << BigInt(shift - 1);
  return rest > half || (rest === half && (kept & 1n) === 1n) ? kept + 1n : kept;
}

export function fromInteger(value: bigint): ExactFloat {
  return finite(value < 0n, value < 0n ? -value : value, 0);
}

export function fromNumber(value: number): ExactFloat {
  return decodeFloat(new BigUint64Array(Float64Array.of(value).buffer)[0], FLOAT_FORMATS.f64);
}

export function toNumber(value: ExactFloat): number {
  return new Float64Array(BigUint64Array.of(encodeFloat(value, FLOAT_FORMATS.f64)).buffer)[0];
}

/** Rounds toward zero; infinities and NaNs have no integer. */
export function truncateToInteger(value: ExactFloat): bigint | undefined {
  if (value.kind !== 'finite') return undefined;
  const magnitude = value.significand << BigInt(value.exponent);
  return value.negative ? -magnitude : magnitude;
}

export function negate(value: ExactFloat): ExactFloat {
  return { ...value, negative: !value.negative };
}

function firstNaN(...values: ExactFloat[]): ExactFloat | undefined {
  const nan = values.find((value) => value.kind === 'nan');
  return nan && { ...nan, payload: nan.payload | QUIET_BIT };
}

export function add(a: ExactFloat, b: ExactFloat): ExactFloat {
  if (a.kind !== 'finite' || b.kind !== 'finite') {
    if (a.kind === 'infinite' && b.kind === 'infinite' && a.negative !== b.negative) return INVALID;
    return firstNaN(a, b) ?? (a.kind === 'infinite' ? a : b);
  }
  const exponent = Math.min(a.exponent, b.exponent);
  const aligned = (value: typeof a): bigint =>
    (value.negative ? -value.significand : value.significand) << BigInt(value.exponent - exponent);
  const sum = aligned(a) + aligned(b);
  return finite(sum === 0n ? a.negative && b.negative : sum < 0n, sum < 0n ? -sum : sum, exponent);
}

export function subtract(a: ExactFloat, b: ExactFloat): ExactFloat {
  return add(a, b.kind === 'nan' ? b : negate(b));
}

export function multiply(a: ExactFloat, b: ExactFloat): ExactFloat {
  const negative = a.negative !== b.negative;
  if (a.kind === 'finite' && b.kind === 'finite') {
    return finite(negative, a.significand * b.significand, a.exponent + b.exponent);
  }
  return firstNaN(a, b) ?? (isZero(a) || isZero(b) ? INVALID : { kind: 'infinite', negative });
}

export function divide(a: ExactFloat, b: ExactFloat): ExactFloat {
  const negative = a.negative !== b.negative;
  if (a.kind === 'nan' || b.kind === 'nan') return firstNaN(a, b) ?? INVALID;
  if (a.kind === 'infinite') return b.kind === 'infinite' ? INVALID : { kind: 'infinite', negative };
  if (b.kind === 'infinite') return finite(negative, 0n, 0);
  if (b.significand === 0n) return a.significand === 0n ? INVALID : { kind: 'infinite', negative };
  const scale = Math.max(0, WORKING_BITS + bitLength(b.significand) - bitLength(a.significand));
  const dividend = a.significand << BigInt(scale);
  const sticky = dividend % b.significand === 0n ? 0n : 1n;
  return finite(negative, ((dividend / b.significand) << 1n) | sticky, a.exponent - b.exponent - scale - 1);
}

export function squareRoot(value: ExactFloat): ExactFloat {
  if (value.kind === 'nan') return firstNaN(value) ?? INVALID;
  if (isZero(value)) return value;
  if (value.negative) return INVALID;
  if (value.kind === 'infinite') return value;
  const scale = 2 * WORKING_BITS + (value.exponent & 1);
  const square = value.significand << BigInt(scale);
  let root = 1n << BigInt((bitLength(square) + 1) >> 1);
  for (let next = (root + square / root) >> 1n; next < root; next = (root + square / root) >> 1n) root = next;
  return finite(false, (root << 1n) | (root * root === square ? 0n : 1n), (value.exponent - scale) / 2 - 1);
}

/** Negative, zero or positive; undefined where the two are unordered. */
export function compare(a: ExactFloat, b: ExactFloat): number | undefined {
  if (a.kind === 'nan' || b.kind === 'nan') return undefined;
  if (a.kind === 'infinite' && b.kind === 'infinite' && a.negative === b.negative) return 0;
  const difference = subtract(a, b);
  if (isZero(difference)) return 0;
  return difference.negative ? -1 : 1;
}

/** Beyond this power of ten or two, every format has overflowed or underflowed. */
const EXPONENT_LIMIT = 40_000;

/** Reads C's decimal or hexadecimal notation, without sign or suffix. */
export function parseFloatLiteral(text: string): ExactFloat | undefined {
  const hex = /^0x([\da-f]*)\.?([\da-f]*)(?:p([+-]?\d+))?$/i.exec(text);
  const match = hex ?? /^(\d*)\.?(\d*)(?:e([+-]?\d+))?$/i.exec(text);
  if (!match || match[1] + match[2] === '') return undefined;
  const [, whole, fraction, written = '0'] = match;
  const limit = EXPONENT_LIMIT + 4 * text.length;
  const exponent = Math.max(-limit, Math.min(limit, Number(written)));
  if (hex) return finite(false, BigInt(`0x${whole}${fraction}`), exponent - 4 * fraction.length);
  const power = exponent - fraction.length;
  const digits = fromInteger(BigInt(whole + fraction));
  const scale = fromInteger(10n ** BigInt(Math.abs(power)));
  return power < 0 ? divide(digits, scale) : multiply(digits, scale);
}
