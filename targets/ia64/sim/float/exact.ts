/** Floating-point operations for every operand and mode. The fast routines hand over whatever they do not cover. */
import {
  add,
  bitLength,
  compare,
  divide,
  type ExactFloat,
  multiply,
  squareRoot,
} from '../../../../src/support/exact-float.js';
import { type Environment, FLAGS, type Precision, roundOff } from './environment.js';
import {
  BIAS,
  classify,
  type Finite,
  type Float82,
  finiteValue,
  INDEFINITE,
  infinity,
  magnitudeOf,
  NAT_VALUE,
  QUIET_BIT,
  zero,
} from './format.js';

export const RELATIONS = { less: 1, equal: 2, greater: 4, unordered: 8, nat: 16 } as const;

const is = (kind: string, ...values: Float82[]): boolean => values.some((value) => classify(value) === kind);
const isZero = (value: Float82): boolean => value.significand === 0n;
const signed = (value: Float82, negates: boolean): Float82 => ({ ...value, negative: value.negative !== negates });
const exactValue = (value: Float82): ExactFloat =>
  is('infinite', value) ? { kind: 'infinite', negative: value.negative } : finiteValue(value);

function invalid(environment: Environment): Float82 {
  environment.flags |= FLAGS.invalid;
  return INDEFINITE;
}

/** The result if an operand is not a number; the first NaN is the one that comes through. */
function propagate(environment: Environment, ...operands: Float82[]): Float82 | undefined {
  if (is('nat', ...operands)) return NAT_VALUE;
  if (is('unsupported', ...operands)) return invalid(environment);
  if (is('signalling', ...operands)) invalid(environment);
  const nan = operands.find((value) => is('quiet', value) || is('signalling', value));
  return nan && { ...nan, significand: nan.significand | QUIET_BIT };
}

function noteUnnormal(environment: Environment, ...operands: Float82[]): void {
  if (is('unnormal', ...operands)) environment.flags |= FLAGS.unnormal;
}

export interface FusedOperation {
  readonly precision: Precision;
  readonly negatesProduct: boolean;
  readonly negatesAddend: boolean;
}

/** Without an addend, as when it is f0, a product of zero keeps its sign. */
export function fusedMultiplyAdd(
  environment: Environment,
  operation: FusedOperation,
  a: Float82,
  b: Float82,
  c?: Float82,
): Float82 {
  const operands = c ? [b, c, a] : [b, a];
  const special = propagate(environment, ...operands);
  if (special) return special;
  const addend = c && signed(c, operation.negatesAddend);
  const negative = (a.negative !== b.negative) !== operation.negatesProduct;
  const isInfinite = is('infinite', a, b);
  if (isInfinite && (is('zero', a, b) || (addend && is('infinite', addend) && addend.negative !== negative))) {
    return invalid(environment);
  }
  noteUnnormal(environment, ...operands);
  if (isInfinite) return infinity(negative);
  if (addend && is('infinite', addend)) return addend;
  const product = multiply(finiteValue(signed(a, operation.negatesProduct)), finiteValue(b));
  const sum = (addend ? add(product, finiteValue(addend)) : product) as Finite;
  if (sum.significand === 0n && addend && addend.negative !== negative) return zero(environment.rounding === 'down');
  return environment.round(sum, operation.precision);
}

/** One of `RELATIONS`. An `ordering` comparison raises invalid at a quiet NaN too. */
export function relate(environment: Environment, a: Float82, b: Float82, isOrdering: boolean): number {
  const special = propagate(environment, a, b);
  if (special === NAT_VALUE) return RELATIONS.nat;
  if (special && isOrdering) invalid(environment);
  if (special) return RELATIONS.unordered;
  noteUnnormal(environment, a, b);
  return [RELATIONS.less, RELATIONS.equal, RELATIONS.greater][1 + (compare(exactValue(a), exactValue(b)) ?? 0)];
}

export const absolute = (value: Float82): Float82 =>
  classify({ ...value, negative: false }) === 'nat' ? value : { ...value, negative: false };

export interface Conversion {
  readonly bits: 32 | 64;
  readonly isSigned: boolean;
  readonly truncates: boolean;
}

export function toInteger(environment: Environment, { bits, isSigned, truncates }: Conversion, value: Float82): bigint {
  const half = 1n << BigInt(bits - 1);
  if (!propagate(environment, value) && !is('infinite', value)) {
    const finite = finiteValue(value);
    const { kept, isInexact } = roundOff(
      finite,
      -Math.min(finite.exponent, 64),
      truncates ? 'zero' : environment.rounding,
    );
    const result = value.negative ? -kept : kept;
    if (isSigned ? result >= -half && result < half : result >= 0n && result < 2n * half) {
      noteUnnormal(environment, value);
      if (isInexact) environment.flags |= FLAGS.inexact;
      return BigInt.asUintN(bits, result);
    }
  }
  invalid(environment);
  return half;
}

/** `needsRefinement` is the predicate result: whether the value is only a first approximation. */
export interface Approximation {
  readonly value: Float82;
  readonly needsRefinement: boolean;
}

const final = (value: Float82): Approximation => ({ value, needsRefinement: false });

/** The first `count` bits after the leading one. */
function leadingFraction({ significand }: Finite, count: number): number {
  return Number((significand << BigInt(count + 1)) >> BigInt(bitLength(significand))) - (1 << count);
}

/** The architecture's tables hold the function at the middle of each interval, rounded to 11 bits. */
function fromTable(negative: boolean, exponent: number, entry: number): Float82 {
  return { negative, exponent: exponent + BIAS, significand: BigInt(Math.round(2048 * entry)) << 53n };
}

export function reciprocal(
  environment: Environment,
  dividend: Float82,
  divisor: Float82,
  isPaired: boolean,
): Approximation {
  const special = propagate(environment, dividend, divisor);
  if (special) return final(special);
  const negative = dividend.negative !== divisor.negative;
  const isInfinite = is('infinite', dividend);
  if (isInfinite ? is('infinite', divisor) : isZero(dividend) && isZero(divisor)) return final(invalid(environment));
  if (!isInfinite && isZero(divisor)) environment.flags |= FLAGS.zeroDivide;
  else noteUnnormal(environment, dividend, divisor);
  if (isInfinite || isZero(divisor)) return final(infinity(negative));
  if (isZero(dividend) || is('infinite', divisor)) return final(zero(negative));

  const [top, bottom] = [finiteValue(dividend), finiteValue(divisor)];
  const [above, below] = [magnitudeOf(top), magnitudeOf(bottom)];
  const [bias, bits] = isPaired ? [127, 24] : [BIAS, 64];
  const value = fromTable(divisor.negative, -1 - below, 1 / (1 + (leadingFraction(bottom, 8) + 0.5) / 256));
  const [isTiny, isHuge] = [below <= -bias, below >= bias - 2];
  const isSafe = !isTiny && !isHuge && above - below > 2 - bias && above - below < bias && above > bits - bias;
  if (isSafe) return { value, needsRefinement: true };
  // Where refinement could overflow or underflow, the kernel completes a scalar division.
  if (!isPaired) return final(environment.round(divide(top, bottom) as Finite, 'dynamic'));
  return final(isTiny ? infinity(divisor.negative) : isHuge ? zero(divisor.negative) : value);
}

export function reciprocalRoot(environment: Environment, operand: Float82, isPaired: boolean): Approximation {
  const special = propagate(environment, operand);
  if (special) return final(special);
  if (operand.negative && !isZero(operand)) return final(invalid(environment));
  noteUnnormal(environment, operand);
  if (isZero(operand)) return final(isPaired ? infinity(operand.negative) : zero(operand.negative));
  if (is('infinite', operand)) return final(isPaired ? zero(false) : operand);
  const finite = finiteValue(operand);
  const magnitude = magnitudeOf(finite);
  const middle = (1 + (magnitude & 1)) * (1 + (leadingFraction(finite, 7) + 0.5) / 128);
  const value = fromTable(false, -1 - (magnitude >> 1), 1 / Math.sqrt(middle));
  const isSafe = magnitude > (isPaired ? 24 - 127 : 64 - BIAS);
  return isSafe || isPaired
    ? { value, needsRefinement: isSafe }
    : final(environment.round(squareRoot(finite) as Finite, 'dynamic'));
}
