/** The 64-bit operations, division apart, in terms of 32-bit ones. */
import { intConstant } from '../../lcode/builder.js';
import type { Operand } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import type { Emitter } from './emitter.js';

export type Pair = readonly [low: Operand, high: Operand];
type PairRule<Result> = (e: Emitter, a: Pair, b: Pair) => Result;

const ZERO = intConstant('i32', 0);

export const zeroExtended = (low: Operand): Pair => [low, ZERO];
export const signExtended = (e: Emitter, low: Operand): Pair => [low, e.apply('shrs', low, 31)];

export function selectPair(e: Emitter, condition: Operand, a: Pair, b: Pair): Pair {
  return [e.select(condition, a[0], b[0]), e.select(condition, a[1], b[1])];
}

export function fullProduct(e: Emitter, upper: 'mulhs' | 'mulhu', a: Operand, b: Operand): Pair {
  return [e.apply('mul', a, b), e.apply(upper, a, b)];
}

const add: PairRule<Pair> = (e, a, b) => {
  const low = e.apply('add', a[0], b[0]);
  return [low, e.apply('add', e.apply('add', a[1], b[1]), e.flag(e.apply('ltu', low, b[0]), 'i32'))];
};

export const subtract: PairRule<Pair> = (e, a, b) => {
  const borrow = e.flag(e.apply('ltu', a[0], b[0]), 'i32');
  return [e.apply('sub', a[0], b[0]), e.apply('sub', e.apply('sub', a[1], b[1]), borrow)];
};

const multiply: PairRule<Pair> = (e, a, b) => {
  const [low, high] = fullProduct(e, 'mulhu', a[0], b[0]);
  return [low, e.apply('add', high, e.apply('add', e.apply('mul', a[0], b[1]), e.apply('mul', a[1], b[0])))];
};

const upperUnsigned: PairRule<Pair> = (e, a, b) => {
  const plus = (pair: Pair, word: Operand): Pair => add(e, pair, zeroExtended(word));
  const first = plus(fullProduct(e, 'mulhu', a[0], b[1]), e.apply('mulhu', a[0], b[0]));
  const second = plus(fullProduct(e, 'mulhu', a[1], b[0]), first[0]);
  return plus(plus(fullProduct(e, 'mulhu', a[1], b[1]), first[1]), second[1]);
};

const upperSigned: PairRule<Pair> = (e, a, b) => {
  const ifNegative = (tested: Pair, value: Pair): Pair => {
    const mask = e.apply('shrs', tested[1], 31);
    return [e.apply('and', value[0], mask), e.apply('and', value[1], mask)];
  };
  return subtract(e, subtract(e, upperUnsigned(e, a, b), ifNegative(a, b)), ifNegative(b, a));
};

/** The bits that a shift by `count` moves out of a word, where they enter its neighbour. `back` is the other way. */
function crossing(e: Emitter, back: 'shl' | 'shru', word: Operand, count: Operand): Operand {
  if (count.kind === 'int') return count.value === 0n ? ZERO : e.apply(back, word, 32n - count.value);
  return e.apply(back, e.apply(back, word, 1), e.apply('xor', count, 31));
}

const isWholeWord = (e: Emitter, count: Operand): Operand => e.apply('ne', e.apply('and', count, 32), 0);

const shiftLeft: PairRule<Pair> = (e, a, [count]) => {
  const rest = e.apply('and', count, 31);
  const low = e.apply('shl', a[0], rest);
  const high = e.apply('or', e.apply('shl', a[1], rest), crossing(e, 'shru', a[0], rest));
  return selectPair(e, isWholeWord(e, count), [ZERO, low], [low, high]);
};

const shiftRight =
  (opcode: 'shrs' | 'shru'): PairRule<Pair> =>
  (e, a, [count]) => {
    const rest = e.apply('and', count, 31);
    const high = e.apply(opcode, a[1], rest);
    const low = e.apply('or', e.apply('shru', a[0], rest), crossing(e, 'shl', a[1], rest));
    const fill = opcode === 'shrs' ? e.apply('shrs', a[1], 31) : ZERO;
    return selectPair(e, isWholeWord(e, count), [high, fill], [low, high]);
  };

function countZeros(e: Emitter, opcode: 'clz' | 'ctz', near: Operand, far: Operand): Pair {
  const isFar = e.apply('eq', near, 0);
  const skipped = e.select(isFar, intConstant('i32', 32), ZERO);
  return zeroExtended(e.apply('add', e.apply(opcode, e.select(isFar, far, near)), skipped));
}

const eachHalf =
  (opcode: Opcode): PairRule<Pair> =>
  (e, a, b) => [e.apply(opcode, a[0], b[0]), e.apply(opcode, a[1], b[1])];

/** A 32-bit source is given as its low half. */
export const PAIR_RULES: Readonly<Partial<Record<Opcode, PairRule<Pair>>>> = {
  mov: (_, a) => a,
  join: (_, a, b) => [a[0], b[0]],
  launder: (e, a) => [e.apply('launder', a[0]), e.apply('launder', a[1])],
  add,
  sub: subtract,
  mul: multiply,
  mulhs: upperSigned,
  mulhu: upperUnsigned,
  and: eachHalf('and'),
  or: eachHalf('or'),
  xor: eachHalf('xor'),
  shl: shiftLeft,
  shrs: shiftRight('shrs'),
  shru: shiftRight('shru'),
  sext8: (e, a) => signExtended(e, e.apply('sext8', a[0])),
  sext16: (e, a) => signExtended(e, e.apply('sext16', a[0])),
  sext: (e, a) => signExtended(e, a[0]),
  zext: (_, a) => zeroExtended(a[0]),
  popcount: (e, a) => zeroExtended(e.apply('add', e.apply('popcount', a[0]), e.apply('popcount', a[1]))),
  clz: (e, a) => countZeros(e, 'clz', a[1], a[0]),
  ctz: (e, a) => countZeros(e, 'ctz', a[0], a[1]),
  bswap: (e, a) => [e.apply('bswap', a[1]), e.apply('bswap', a[0])],
};

const equality =
  (opcode: 'eq' | 'ne'): PairRule<Operand> =>
  (e, a, b) =>
    e.apply(opcode, e.apply('or', ...eachHalf('xor')(e, a, b)), 0);

const ordering =
  (upper: Opcode, lower: Opcode): PairRule<Operand> =>
  (e, a, b) =>
    e.apply('or', e.apply(upper, a[1], b[1]), e.apply('and', e.apply('eq', a[1], b[1]), e.apply(lower, a[0], b[0])));

/** The operations that take pairs and give a word or a predicate. */
export const NARROWING_RULES: Readonly<Partial<Record<Opcode, PairRule<Operand>>>> = {
  trunc: (_, a) => a[0],
  lowhalf: (_, a) => a[0],
  highhalf: (_, a) => a[1],
  shl: (e, a, b) => e.apply('shl', a[0], b[0]),
  shrs: (e, a, b) => e.apply('shrs', a[0], b[0]),
  shru: (e, a, b) => e.apply('shru', a[0], b[0]),
  eq: equality('eq'),
  ne: equality('ne'),
  lt: ordering('lt', 'ltu'),
  le: ordering('lt', 'leu'),
  ltu: ordering('ltu', 'ltu'),
  leu: ordering('ltu', 'leu'),
};
