/** The 82-bit register format, on bigints. */
import { bitLength, type ExactFloat } from '../../../../src/support/exact-float.js';

export interface Float82 {
  readonly negative: boolean;
  /** Biased. */
  readonly exponent: number;
  readonly significand: bigint;
}

export type Finite = Extract<ExactFloat, { kind: 'finite' }>;

export const BIAS = 0xffff;
export const SPECIAL_EXPONENT = 0x1ffff;
export const NAT_EXPONENT = 0x1fffe;
export const INTEGER_EXPONENT = BIAS + 63;
/** The exponent that 0 stands for: the least of the 80-bit format. */
export const EXTENDED_MINIMUM = 0xc001;
/** A register's tag is its exponent with this bit for the sign. */
export const SIGN_BIT = 0x20000;
export const LEADING_BIT = 1n << 63n;
export const QUIET_BIT = 1n << 62n;

export const ONE: Float82 = { negative: false, exponent: BIAS, significand: LEADING_BIT };
export const NAT_VALUE: Float82 = { negative: false, exponent: NAT_EXPONENT, significand: 0n };
export const INDEFINITE: Float82 = { negative: true, exponent: SPECIAL_EXPONENT, significand: LEADING_BIT | QUIET_BIT };

export const zero = (negative: boolean): Float82 => ({ negative, exponent: 0, significand: 0n });
export const infinity = (negative: boolean): Float82 => ({
  negative,
  exponent: SPECIAL_EXPONENT,
  significand: LEADING_BIT,
});
export const integer = (bits: bigint): Float82 => ({
  negative: false,
  exponent: INTEGER_EXPONENT,
  significand: BigInt.asUintN(64, bits),
});

export const tagOf = ({ negative, exponent }: Float82): number => (negative ? SIGN_BIT : 0) | exponent;
export const fromTag = (tag: number, significand: bigint): Float82 => ({
  negative: (tag & SIGN_BIT) !== 0,
  exponent: tag & SPECIAL_EXPONENT,
  significand,
});

export type FloatClass = 'nat' | 'unsupported' | 'quiet' | 'signalling' | 'infinite' | 'zero' | 'unnormal' | 'normal';

export function classify({ negative, exponent, significand }: Float82): FloatClass {
  if (exponent === SPECIAL_EXPONENT) {
    if (significand <= LEADING_BIT) return significand === LEADING_BIT ? 'infinite' : 'unsupported';
    return significand & QUIET_BIT ? 'quiet' : 'signalling';
  }
  if (significand === 0n && exponent === 0) return 'zero';
  if (significand === 0n && exponent === NAT_EXPONENT && !negative) return 'nat';
  return significand < LEADING_BIT || exponent === 0 ? 'unnormal' : 'normal';
}

export function finiteValue({ negative, exponent, significand }: Float82): Finite {
  return { kind: 'finite', negative, significand, exponent: (exponent || EXTENDED_MINIMUM) - INTEGER_EXPONENT };
}

/** The power of two of a value's leading one. */
export const magnitudeOf = ({ significand, exponent }: Finite): number => exponent + bitLength(significand) - 1;

export function fromSingle(bits: number): Float82 {
  const [negative, exponent, fraction] = [bits >>> 31 === 1, (bits >>> 23) & 0xff, BigInt(bits & 0x7f_ffff) << 40n];
  if (exponent === 0) return { negative, exponent: fraction === 0n ? 0 : BIAS - 126, significand: fraction };
  return {
    negative,
    exponent: exponent === 0xff ? SPECIAL_EXPONENT : exponent + BIAS - 127,
    significand: LEADING_BIT | fraction,
  };
}

/** Drops bits without rounding, as a store does. */
export function toSingle({ negative, exponent, significand }: Float82): number {
  const biased = significand < LEADING_BIT ? 0 : ((exponent >> 9) & 0x80) | (exponent & 0x7f);
  return ((negative ? 1 << 31 : 0) | (biased << 23) | Number((significand >> 40n) & 0x7f_ffffn)) >>> 0;
}
