/** Integer operations. `w` is the cells' words, `d` the destination, `a` and `b` the sources. */
import { SIGNALS } from '../../system/process.js';
import type { Opcode } from '../opcodes.js';
import type { Step } from './registers.js';
import { GuestFault } from './stop.js';

type Maker = (w: Int32Array, d: number, a: number, b: number) => Step;
export type IntegerSteps = Readonly<Partial<Record<Opcode, Maker>>>;

const WORD = 2 ** 32;
/** An `i64` whose upper word is within this bound is exact as a double, and so is a truncated quotient of two. */
const SMALL_UPPER_WORD = 2 ** 20;

function nonZero<T extends number | bigint>(divisor: T): T {
  if (divisor === 0 || divisor === 0n) throw new GuestFault(SIGNALS.SIGFPE, 'division by zero');
  return divisor;
}

function upperProduct(x: number, y: number): number {
  const middle = (x >>> 16) * (y & 0xffff) + (x & 0xffff) * (y >>> 16) + (((x & 0xffff) * (y & 0xffff)) >>> 16);
  return ((x >>> 16) * (y >>> 16) + Math.floor(middle / 0x10000)) | 0;
}

function countOnes(word: number): number {
  let count = 0;
  for (let rest = word; rest !== 0; rest &= rest - 1) count++;
  return count;
}

const trailingZeros = (word: number): number => (word === 0 ? 32 : 31 - Math.clz32(word & -word));
const swapBytes = (word: number): number =>
  (word << 24) | ((word & 0xff00) << 8) | ((word >>> 8) & 0xff00) | (word >>> 24);

/** For the less common operations: the call of `compute` is slower than code of their own. */
const word =
  (compute: (x: number, y: number) => number): Maker =>
  (w, d, a, b) =>
  () => {
    w[d] = compute(w[a], w[b]);
  };

export function setPair(w: Int32Array, d: number, lower: number, upper: number): void {
  w[d] = lower;
  w[d + 1] = upper;
}

function setWord(w: Int32Array, d: number, value: number): void {
  w[d] = value;
}

function setFlag(w: Int32Array, d: number, value: boolean): void {
  w[d] = value ? 1 : 0;
}

/** By the type of the first source: `i32`, or a predicate. */
export const WORD_STEPS: IntegerSteps = {
  add: (w, d, a, b) => () => setWord(w, d, (w[a] + w[b]) | 0),
  sub: (w, d, a, b) => () => setWord(w, d, (w[a] - w[b]) | 0),
  mul: (w, d, a, b) => () => setWord(w, d, Math.imul(w[a], w[b])),
  mulhu: word(upperProduct),
  mulhs: word((x, y) => upperProduct(x, y) - (x < 0 ? y : 0) - (y < 0 ? x : 0)),
  divs: word((x, y) => (x / nonZero(y)) | 0),
  divu: word((x, y) => ((x >>> 0) / (nonZero(y) >>> 0)) | 0),
  rems: word((x, y) => (x % nonZero(y)) | 0),
  remu: word((x, y) => ((x >>> 0) % (nonZero(y) >>> 0)) | 0),
  and: (w, d, a, b) => () => setWord(w, d, w[a] & w[b]),
  or: (w, d, a, b) => () => setWord(w, d, w[a] | w[b]),
  xor: (w, d, a, b) => () => setWord(w, d, w[a] ^ w[b]),
  shl: (w, d, a, b) => () => setWord(w, d, w[a] << w[b]),
  shrs: (w, d, a, b) => () => setWord(w, d, w[a] >> w[b]),
  shru: (w, d, a, b) => () => setWord(w, d, (w[a] >>> w[b]) | 0),
  sext8: (w, d, a) => () => setWord(w, d, (w[a] << 24) >> 24),
  sext16: (w, d, a) => () => setWord(w, d, (w[a] << 16) >> 16),
  sext: (w, d, a) => () => setPair(w, d, w[a], w[a] >> 31),
  zext: (w, d, a) => () => setPair(w, d, w[a], 0),
  join: (w, d, a, b) => () => setPair(w, d, w[a], w[b]),
  popcount: word(countOnes),
  clz: word(Math.clz32),
  ctz: word(trailingZeros),
  bswap: word(swapBytes),
  eq: (w, d, a, b) => () => setFlag(w, d, w[a] === w[b]),
  ne: (w, d, a, b) => () => setFlag(w, d, w[a] !== w[b]),
  lt: (w, d, a, b) => () => setFlag(w, d, w[a] < w[b]),
  le: (w, d, a, b) => () => setFlag(w, d, w[a] <= w[b]),
  ltu: (w, d, a, b) => () => setFlag(w, d, w[a] >>> 0 < w[b] >>> 0),
  leu: (w, d, a, b) => () => setFlag(w, d, w[a] >>> 0 <= w[b] >>> 0),
};

function readLong(w: Int32Array, cell: number, signed: boolean): bigint {
  return (BigInt(signed ? w[cell + 1] : w[cell + 1] >>> 0) << 32n) | BigInt(w[cell] >>> 0);
}

const long =
  (signed: boolean, compute: (x: bigint, y: bigint) => bigint): Maker =>
  (w, d, a, b) =>
  () => {
    const result = compute(readLong(w, a, signed), readLong(w, b, signed));
    setPair(w, d, Number(BigInt.asIntN(32, result)), Number(BigInt.asIntN(32, result >> 32n)));
  };

function division(signed: boolean, remainder: boolean): Maker {
  const lowest = signed ? -SMALL_UPPER_WORD : 0;
  const isSmall = (upper: number): boolean => lowest <= upper && upper < SMALL_UPPER_WORD;
  return (w, d, a, b) => {
    const general = long(signed, (x, y) => (remainder ? x % nonZero(y) : x / nonZero(y)))(w, d, a, b);
    return () => {
      if (isSmall(w[a + 1]) && isSmall(w[b + 1])) {
        const x = w[a + 1] * WORD + (w[a] >>> 0);
        const y = nonZero(w[b + 1] * WORD + (w[b] >>> 0));
        const result = remainder ? x % y : Math.trunc(x / y);
        setPair(w, d, result | 0, Math.floor(result / WORD));
      } else general();
    };
  };
}

function isLess(w: Int32Array, a: number, b: number): boolean {
  return w[a + 1] === w[b + 1] ? w[a] >>> 0 < w[b] >>> 0 : w[a + 1] < w[b + 1];
}

function isBelow(w: Int32Array, a: number, b: number): boolean {
  return w[a + 1] === w[b + 1] ? w[a] >>> 0 < w[b] >>> 0 : w[a + 1] >>> 0 < w[b + 1] >>> 0;
}

/** `extension` is the word that is shifted in. */
function shiftRight(w: Int32Array, d: number, a: number, count: number, extension: number): void {
  const lower = count & 32 ? w[a + 1] : w[a];
  const upper = count & 32 ? extension : w[a + 1];
  setPair(w, d, (lower >>> count) | ((upper << 1) << ~count), (upper >>> count) | ((extension << 1) << ~count));
}

/** By the type of the first source: `i64`. */
export const LONG_STEPS: IntegerSteps = {
  add: (w, d, a, b) => () => {
    const lower = (w[a] + w[b]) | 0;
    setPair(w, d, lower, (w[a + 1] + w[b + 1] + (lower >>> 0 < w[a] >>> 0 ? 1 : 0)) | 0);
  },
  sub: (w, d, a, b) => () =>
    setPair(w, d, (w[a] - w[b]) | 0, (w[a + 1] - w[b + 1] - (w[a] >>> 0 < w[b] >>> 0 ? 1 : 0)) | 0),
  mul: (w, d, a, b) => () => {
    const upper = upperProduct(w[a], w[b]) + Math.imul(w[a], w[b + 1]) + Math.imul(w[a + 1], w[b]);
    setPair(w, d, Math.imul(w[a], w[b]), upper | 0);
  },
  mulhs: long(true, (x, y) => (x * y) >> 64n),
  mulhu: long(false, (x, y) => (x * y) >> 64n),
  divs: division(true, false),
  divu: division(false, false),
  rems: division(true, true),
  remu: division(false, true),
  and: (w, d, a, b) => () => setPair(w, d, w[a] & w[b], w[a + 1] & w[b + 1]),
  or: (w, d, a, b) => () => setPair(w, d, w[a] | w[b], w[a + 1] | w[b + 1]),
  xor: (w, d, a, b) => () => setPair(w, d, w[a] ^ w[b], w[a + 1] ^ w[b + 1]),
  shl: (w, d, a, b) => () => {
    const count = w[b];
    if (count & 32) setPair(w, d, 0, w[a] << count);
    else setPair(w, d, w[a] << count, (w[a + 1] << count) | ((w[a] >>> 1) >>> ~count));
  },
  shrs: (w, d, a, b) => () => shiftRight(w, d, a, w[b], w[a + 1] >> 31),
  shru: (w, d, a, b) => () => shiftRight(w, d, a, w[b], 0),
  sext8: (w, d, a) => () => setPair(w, d, (w[a] << 24) >> 24, (w[a] << 24) >> 31),
  sext16: (w, d, a) => () => setPair(w, d, (w[a] << 16) >> 16, (w[a] << 16) >> 31),
  trunc: (w, d, a) => () => setWord(w, d, w[a]),
  lowhalf: (w, d, a) => () => setWord(w, d, w[a]),
  highhalf: (w, d, a) => () => setWord(w, d, w[a + 1]),
  popcount: (w, d, a) => () => setPair(w, d, countOnes(w[a]) + countOnes(w[a + 1]), 0),
  clz: (w, d, a) => () => setPair(w, d, w[a + 1] === 0 ? 32 + Math.clz32(w[a]) : Math.clz32(w[a + 1]), 0),
  ctz: (w, d, a) => () => setPair(w, d, w[a] === 0 ? 32 + trailingZeros(w[a + 1]) : trailingZeros(w[a]), 0),
  bswap: (w, d, a) => () => setPair(w, d, swapBytes(w[a + 1]), swapBytes(w[a])),
  eq: (w, d, a, b) => () => setFlag(w, d, w[a] === w[b] && w[a + 1] === w[b + 1]),
  ne: (w, d, a, b) => () => setFlag(w, d, w[a] !== w[b] || w[a + 1] !== w[b + 1]),
  lt: (w, d, a, b) => () => setFlag(w, d, isLess(w, a, b)),
  le: (w, d, a, b) => () => setFlag(w, d, !isLess(w, b, a)),
  ltu: (w, d, a, b) => () => setFlag(w, d, isBelow(w, a, b)),
  leu: (w, d, a, b) => () => setFlag(w, d, !isBelow(w, b, a)),
};
