/** What an integer operation can give, from what its sources can be: a signed interval, and the low bits. */
import type { Op, Operand, Type } from '../lcode/ir.js';

/** Bounds are exact up to 2^52; beyond that they widen to ±2^63, so that doubles can hold them. */
export interface ValueRange {
  readonly min: number;
  readonly max: number;
  /** Of the low 32 bits, those that may be set. */
  readonly bits: number;
}

const EXACT = 2 ** 52;
const FULL_32: ValueRange = { min: -(2 ** 31), max: 2 ** 31 - 1, bits: -1 };
const FULL_64: ValueRange = { min: -(2 ** 63), max: 2 ** 63, bits: -1 };
const FULL_PREDICATE: ValueRange = { min: 0, max: 1, bits: 1 };

export function fullRange(type: Type): ValueRange {
  return type === 'i32' ? FULL_32 : type === 'pred' ? FULL_PREDICATE : FULL_64;
}

/** The least number of the form 2^n - 1 that is not below the value. */
function allOnesCovering(value: number): number {
  if (value >= EXACT) return FULL_64.max;
  return value < 2 ** 32 ? 2 ** (32 - Math.clz32(value)) - 1 : 2 ** (64 - Math.clz32(value / 2 ** 32)) - 1;
}

/** Clips the bounds to the type, and lets the bounds and the bits sharpen each other. */
export function makeRange(type: Type, low: number, high: number, mayBeSet = -1): ValueRange {
  const full = fullRange(type);
  let min = low < -EXACT ? full.min : Math.max(full.min, Math.min(low, EXACT));
  let max = high > EXACT ? full.max : Math.min(full.max, Math.max(high, -EXACT));
  let bits = mayBeSet;
  if (type === 'i32' && bits >= 0) min = Math.max(min, 0);
  if (min >= 0 && max < 2 ** 32) {
    bits &= allOnesCovering(max);
    max = Math.min(max, bits >>> 0);
  }
  return min <= max ? { min, max, bits } : full;
}

export function rangeOfConstant(operand: Operand): ValueRange {
  if (operand.kind !== 'int') return fullRange(operand.type);
  const value = Number(operand.value);
  if (Math.abs(value) < EXACT) return { min: value, max: value, bits: value | 0 };
  return makeRange(operand.type, value, value, Number(BigInt.asIntN(32, operand.value)));
}

export function joinRanges(a: ValueRange, b: ValueRange): ValueRange {
  return { min: Math.min(a.min, b.min), max: Math.max(a.max, b.max), bits: a.bits | b.bits };
}

export function isWithin(range: ValueRange, min: number, max: number): boolean {
  return range.min >= min && range.max <= max;
}

export function onlyValue({ min, max }: ValueRange): number | undefined {
  return min === max && Math.abs(min) < EXACT ? min : undefined;
}

/** All the bits that may be set, as a mask of unbounded width. */
export function possibleBits({ min, max, bits }: ValueRange): bigint {
  if (min >= 0 && max < 2 ** 32) return BigInt(bits >>> 0);
  const low = BigInt(bits >>> 0) | (-1n << 32n);
  return min < 0 ? low : low & (max >= EXACT ? (1n << 63n) - 1n : BigInt(allOnesCovering(max)));
}

const trailingZeros = (bits: number): number => (bits === 0 ? 32 : 31 - Math.clz32(bits & -bits));
const aboveZeros = (count: number): number => (count >= 32 ? 0 : -1 << count);
const widthOf = (type: Type): number => (type === 'i32' ? 32 : 64);

function isCount({ min, max }: ValueRange, type: Type): boolean {
  return min >= 0 && max < widthOf(type);
}

function product(a: ValueRange, low: number, high: number, bits: number): ValueRange {
  const corners = [a.min * low, a.min * high, a.max * low, a.max * high];
  return { min: Math.min(...corners), max: Math.max(...corners), bits };
}

/** The result of an operation that can overflow, as if its type had no limit. */
function unbounded(op: Op, a: ValueRange, b: ValueRange): ValueRange {
  const aligned = aboveZeros(trailingZeros(a.bits | b.bits));
  if (op.opcode === 'add')
    return { min: a.min + b.min, max: a.max + b.max, bits: a.bits & b.bits ? aligned : a.bits | b.bits };
  if (op.opcode === 'sub') return { min: a.min - b.max, max: a.max - b.min, bits: aligned };
  if (op.opcode === 'mul') return product(a, b.min, b.max, aboveZeros(trailingZeros(a.bits) + trailingZeros(b.bits)));
  if (!isCount(b, op.dests[0].type)) return { min: -Infinity, max: Infinity, bits: -1 };
  const bits = b.min === b.max && b.min < 32 ? a.bits << b.min : aboveZeros(trailingZeros(a.bits) + b.min);
  return product(a, 2 ** b.min, 2 ** b.max, bits);
}

function fitsType({ min, max }: ValueRange, type: Type): boolean {
  return type === 'i32' ? min >= FULL_32.min && max <= FULL_32.max : min > FULL_64.min && max < FULL_64.max;
}

/** For `add`, `sub`, `mul` and `shl`. */
export function cannotOverflow(op: Op, a: ValueRange, b: ValueRange): boolean {
  return fitsType(unbounded(op, a, b), op.dests[0].type);
}

function shiftRight(type: Type, isSigned: boolean, a: ValueRange, count: ValueRange): ValueRange {
  const width = widthOf(type);
  if (!isCount(count, type)) return fullRange(type);
  const { min: least, max: most } = count;
  const bits = least === most && least < 32 && (type === 'i32' || isWithin(a, 0, 2 ** 32 - 1)) ? a.bits : -1;
  if (!isSigned && a.min < 0)
    return least === 0
      ? fullRange(type)
      : makeRange(type, 0, 2 ** (width - least) - 1, bits === -1 ? -1 : bits >>> least);
  const min = Math.floor(a.min / 2 ** (a.min < 0 ? least : most));
  const max = Math.min(Math.floor(a.max / 2 ** (a.max < 0 ? most : least)), 2 ** (width - 1 - least) - 1);
  return makeRange(type, min, max, bits >> least);
}

function bitwise(op: Op, a: ValueRange, b: ValueRange): ValueRange {
  const { type } = op.dests[0];
  const bits = op.opcode === 'and' ? a.bits & b.bits : a.bits | b.bits;
  if (op.opcode === 'and' && (a.min >= 0 || b.min >= 0)) {
    return makeRange(type, 0, Math.min(a.min >= 0 ? a.max : Infinity, b.min >= 0 ? b.max : Infinity), bits);
  }
  const top = allOnesCovering(Math.max(a.max, b.max, -1 - a.min, -1 - b.min));
  return makeRange(type, a.min >= 0 && b.min >= 0 ? 0 : -1 - top, top, bits);
}

function quotientOrRemainder(op: Op, a: ValueRange, b: ValueRange): ValueRange {
  const { type } = op.dests[0];
  if (op.opcode === 'rems') {
    const limit = Math.max(b.max, -b.min) - 1;
    return makeRange(type, Math.max(Math.min(a.min, 0), -limit), Math.min(Math.max(a.max, 0), limit));
  }
  if (b.min < 0) return op.opcode !== 'divs' && a.min >= 0 ? makeRange(type, 0, a.max) : fullRange(type);
  if (op.opcode === 'remu') return makeRange(type, 0, Math.min(a.min >= 0 ? a.max : Infinity, b.max - 1));
  const divisor = Math.max(b.min, 1);
  if (op.opcode === 'divu' && a.min < 0)
    return divisor > 1 ? makeRange(type, 0, Math.ceil(2 ** widthOf(type) / divisor)) : fullRange(type);
  return makeRange(type, Math.min(0, Math.floor(a.min / divisor)), Math.max(0, Math.ceil(a.max / divisor)));
}

function signExtension(type: Type, a: ValueRange, width: number): ValueRange {
  const limit = 2 ** (width - 1);
  return isWithin(a, -limit, limit - 1)
    ? a
    : makeRange(type, -limit, limit - 1, (a.bits << (32 - width)) >> (32 - width));
}

/** Not for phis. `trustNoWrap` lets the result rest on the operation's promise not to overflow. */
export function rangeOfResult(op: Op, rangeOf: (operand: Operand) => ValueRange, trustNoWrap: boolean): ValueRange {
  const { type } = op.dests[0];
  if (type !== 'i32' && type !== 'i64') return fullRange(type);
  const [a, b, c] = op.opcode === 'call' ? [] : op.srcs.map(rangeOf);
  switch (op.opcode) {
    case 'mov':
    case 'sext':
      return a;
    case 'select':
      return joinRanges(b, c);
    case 'add':
    case 'sub':
    case 'mul':
    case 'shl': {
      const result = unbounded(op, a, b);
      const isExact = (trustNoWrap && op.noWrap) || fitsType(result, type);
      return makeRange(type, isExact ? result.min : -Infinity, isExact ? result.max : Infinity, result.bits);
    }
    case 'shrs':
    case 'shru':
      return shiftRight(type, op.opcode === 'shrs', a, b);
    case 'and':
    case 'or':
    case 'xor':
      return bitwise(op, a, b);
    case 'divs':
    case 'divu':
    case 'rems':
    case 'remu':
      return quotientOrRemainder(op, a, b);
    case 'sext8':
      return signExtension(type, a, 8);
    case 'sext16':
      return signExtension(type, a, 16);
    case 'trunc':
      return signExtension(type, a, 32);
    case 'zext':
      return a.min >= 0 ? a : makeRange(type, 0, 2 ** 32 - 1, a.bits);
    case 'popcount':
      return makeRange(type, 0, widthOf(type));
    case 'load': {
      const width = 8 * (op.memory?.size ?? 8);
      return width < widthOf(type) ? makeRange(type, 0, 2 ** width - 1) : fullRange(type);
    }
    default:
      return fullRange(type);
  }
}
