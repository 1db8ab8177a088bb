/** a × b + c with one rounding, on the host's doubles: Boldo and Melquiond's emulation by rounding to odd. */
import { add, fromNumber, multiply, toNumber } from '../../support/exact-float.js';

const SPLITTER = 2 ** 27 + 1;
/** Between these magnitudes, no step of the emulation overflows or loses bits to underflow. */
const TINY = 2 ** -900;
const HUGE = 2 ** 900;

const scratch = new Float64Array(1);
const scratchWords = new Uint32Array(scratch.buffer);

/** What `sum`, the rounded x + y, leaves out. */
function sumError(x: number, y: number, sum: number): number {
  const part = sum - x;
  return x - (sum - part) + (y - part);
}

function upperHalf(x: number): number {
  const scaled = SPLITTER * x;
  return scaled - (scaled - x);
}

function productError(x: number, y: number, product: number): number {
  const xUpper = upperHalf(x);
  const yUpper = upperHalf(y);
  const xLower = x - xUpper;
  const yLower = y - yUpper;
  return xUpper * yUpper - product + xUpper * yLower + xLower * yUpper + xLower * yLower;
}

/** An inexact sum becomes its odd neighbour, which a later rounding to fewer bits cannot take for a tie. */
function sumRoundedToOdd(x: number, y: number): number {
  const sum = x + y;
  const error = sumError(x, y, sum);
  if (error === 0 || !Number.isFinite(sum)) return sum;
  scratch[0] = sum;
  if (scratchWords[0] & 1) return sum;
  if (error > 0 === sum > 0) scratchWords[0]++;
  else if (scratchWords[0]-- === 0) scratchWords[1]--;
  return scratch[0];
}

export function fusedSingle(a: number, b: number, c: number): number {
  return Math.fround(sumRoundedToOdd(a * b, c));
}

function isModerate(x: number): boolean {
  return Math.abs(x) > TINY && Math.abs(x) < HUGE;
}

export function fusedDouble(a: number, b: number, c: number): number {
  const product = a * b;
  if (isModerate(a) && isModerate(b) && isModerate(product) && Math.abs(c) < HUGE) {
    const lost = productError(a, b, product);
    const sum = c + product;
    return lost === 0 ? sum : sum + sumRoundedToOdd(sumError(c, product, sum), lost);
  }
  if (a === 0 || b === 0) return product + c;
  return toNumber(add(multiply(fromNumber(a), fromNumber(b)), fromNumber(c)));
}
