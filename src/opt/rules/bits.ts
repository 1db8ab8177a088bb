/** Masks, shifts and extensions of integers. */
import { isWithin, possibleBits } from '../../analysis/value-range.js';
import type { Op, Operand } from '../../lcode/ir.js';
import { bitLength } from '../../support/exact-float.js';
import { sameOperand } from '../edit.js';
import { eitherOrder, scale } from './arithmetic.js';
import { integer, isInteger, type Rewriter, type Rule, type Rules, widthOf, withConstant } from './rule.js';

const lowBits = (count: number | bigint): bigint => (1n << BigInt(count)) - 1n;

/** The source of an operation that changes none of the demanded bits. */
function transparentSource({ opcode, srcs: [x, y] }: Op, demanded: bigint): Operand | undefined {
  if (opcode === 'sext8' || opcode === 'sext16')
    return demanded >> (opcode === 'sext8' ? 8n : 16n) === 0n ? x : undefined;
  if (y?.kind !== 'int') return undefined;
  if (opcode === 'and') return (demanded & ~y.value) === 0n ? x : undefined;
  return (opcode === 'or' || opcode === 'xor') && (demanded & y.value) === 0n ? x : undefined;
}

/** A simpler value that agrees with the operand in the demanded bits, given as an unsigned mask. */
export function simplifyDemanded(r: Rewriter, operand: Operand, demanded: bigint, depth = 3): Operand {
  const op = r.definitionOf(operand);
  if (!op || depth === 0) return operand;
  const source = transparentSource(op, demanded);
  if (source) return simplifyDemanded(r, source, demanded, depth - 1);
  if (!r.isSingleUse(operand)) return operand;
  const isBitwise = op.opcode === 'and' || op.opcode === 'or' || op.opcode === 'xor';
  if (!isBitwise && op.opcode !== 'add' && op.opcode !== 'sub' && op.opcode !== 'mul') return operand;
  const needed = isBitwise ? demanded : lowBits(bitLength(demanded));
  const srcs = op.srcs.map((each) => simplifyDemanded(r, each, needed, depth - 1));
  return srcs.every((each, index) => each === op.srcs[index]) ? operand : r.make(op.opcode, operand.type, srcs);
}

const identities: Rule = ({ opcode, type, a, b }) => {
  if (sameOperand(a, b)) return opcode === 'xor' ? integer(type, 0) : a;
  if (isInteger(b, 0n)) return opcode === 'and' ? b : a;
  if (opcode === 'xor' || !isInteger(b, type === 'pred' ? 1n : -1n)) return undefined;
  return opcode === 'and' ? a : b;
};

const mergeConstants: Rule = ({ opcode, type, a, b }, r) => {
  const inner = b.kind === 'int' ? withConstant(r, a, opcode) : undefined;
  return inner && r.make(opcode, type, [inner.x, r.make(opcode, type, [integer(type, inner.constant), b])]);
};

/** (x op y) op x, and (x | y) & x. */
const absorb: Rule = ({ opcode, a, b }, r) => {
  const op = r.definitionOf(a);
  const index = op?.srcs.length === 2 ? op.srcs.indexOf(b) : -1;
  if (!op || index < 0) return undefined;
  if (op.opcode === opcode) return opcode === 'xor' ? op.srcs[1 - index] : a;
  return opcode !== 'xor' && (op.opcode === 'and' || op.opcode === 'or') ? b : undefined;
};

const mask: Rule = ({ type, a, b }, r) => {
  if (b.kind !== 'int' || type === 'pred') return undefined;
  const demanded = BigInt.asUintN(widthOf(type), b.value);
  if (BigInt.asUintN(widthOf(type), possibleBits(r.rangeOf(a)) & ~demanded) === 0n) return a;
  const simpler = simplifyDemanded(r, a, demanded);
  return simpler === a ? undefined : r.make('and', type, [simpler, b]);
};

/** (x op m) ^ (y op m), for a mask or a shift that nothing else needs. */
const factor: Rule = ({ opcode, type, a, b }, r) => {
  const [left, right] = [r.definitionOf(a), r.definitionOf(b)];
  if (!left || left.opcode !== right?.opcode || type === 'pred' || !r.isSingleUse(a) || !r.isSingleUse(b))
    return undefined;
  const distributes = ['and', 'shl', 'shru', 'shrs'].includes(left.opcode) && sameOperand(left.srcs[1], right.srcs[1]);
  return distributes
    ? r.make(left.opcode, type, [r.make(opcode, type, [left.srcs[0], right.srcs[0]]), left.srcs[1]])
    : undefined;
};

const trivialShift: Rule = ({ a, b }) => (isInteger(a, 0n) || isInteger(b, 0n) ? a : undefined);

/** Applies a rule to shifts by a constant within the width. */
const byConstant =
  (rule: (expression: Parameters<Rule>[0], count: bigint, r: Rewriter) => Operand | undefined): Rule =>
  (expression, r) => {
    const { type, b } = expression;
    return b.kind === 'int' && b.value > 0n && b.value < widthOf(type) ? rule(expression, b.value, r) : undefined;
  };

const shiftLeft = byConstant((expression, count, r) => {
  const { type, a, b } = expression;
  const inner = withConstant(r, a, 'shru') ?? withConstant(r, a, 'shrs');
  if (inner?.constant === count) return r.make('and', type, [inner.x, integer(type, -1n << count)]);
  const simpler = simplifyDemanded(r, a, lowBits(BigInt(widthOf(type)) - count), 1);
  return simpler === a ? scale(expression, 1n << count, r) : r.make('shl', type, [simpler, b]);
});

const shiftRight = byConstant(({ opcode, type, a }, count, r) => {
  const width = BigInt(widthOf(type));
  const [same, left] = [withConstant(r, a, opcode), withConstant(r, a, 'shl')];
  if (same) {
    const total = same.constant + count;
    if (total >= width && opcode === 'shru') return integer(type, 0);
    return r.make(opcode, type, [same.x, integer('i32', total < width ? total : width - 1n)]);
  }
  if (left?.constant !== count) return undefined;
  if (opcode === 'shru') return r.make('and', type, [left.x, integer(type, lowBits(width - count))]);
  const limit = 2 ** Number(width - count - 1n);
  if (limit <= 2 ** 50 && isWithin(r.rangeOf(left.x), -limit, limit - 1)) return left.x;
  if (width - count === 32n) return r.make('sext', type, [r.make('trunc', 'i32', [left.x])]);
  return width - count === 8n || width - count === 16n
    ? r.make(width - count === 8n ? 'sext8' : 'sext16', type, [left.x])
    : undefined;
});

const shiftNonNegative: Rule = ({ type, a, b }, r) =>
  r.rangeOf(a).min >= 0 ? r.make('shru', type, [a, b]) : undefined;

const extendNarrow: Rule = ({ opcode, type, a }, r) => {
  const width = opcode === 'sext8' ? 8 : 16;
  if (isWithin(r.rangeOf(a), -(2 ** (width - 1)), 2 ** (width - 1) - 1)) return a;
  const simpler = simplifyDemanded(r, a, lowBits(width));
  return simpler === a ? undefined : r.make(opcode, type, [simpler]);
};

const extendTruncated: Rule = ({ opcode, type, a }, r) => {
  const wide = r.match(a, 'trunc')?.srcs[0];
  if (!wide) return undefined;
  if (opcode === 'zext') return r.make('and', type, [wide, integer(type, lowBits(32))]);
  return isWithin(r.rangeOf(wide), -(2 ** 31), 2 ** 31 - 1) ? wide : undefined;
};

/** Subscripts that differ by a constant then share one extension. */
const extendOffset: Rule = ({ opcode, type, a }, r) => {
  const sum = r.mayReassociate ? withConstant(r, a, 'add') : undefined;
  if (!sum?.noWrap || (opcode === 'zext' && (r.rangeOf(a).min < 0 || r.rangeOf(sum.x).min < 0))) return undefined;
  return r.make('add', type, [r.make(opcode, type, [sum.x]), integer(type, sum.constant)], true);
};

const truncate: Rule = ({ type, a }, r) => {
  const narrow = (operand: Operand): Operand | undefined =>
    operand.kind === 'int'
      ? integer(type, operand.value)
      : (r.match(operand, 'sext') ?? r.match(operand, 'zext'))?.srcs[0];
  const op = r.definitionOf(a);
  if (op && r.isSingleUse(a) && ['add', 'sub', 'mul', 'and', 'or', 'xor'].includes(op.opcode)) {
    const [x, y] = op.srcs.map(narrow);
    if (x && y) return r.make(op.opcode, type, [x, y]);
  }
  const simpler = simplifyDemanded(r, a, lowBits(32));
  return narrow(a) ?? (simpler === a ? undefined : r.make('trunc', type, [simpler]));
};

const selfInverse: Rule = ({ opcode, a }, r) => r.match(a, opcode)?.srcs[0];

export const BIT_RULES: Rules = {
  and: [identities, mergeConstants, eitherOrder(absorb), mask],
  or: [identities, mergeConstants, eitherOrder(absorb), factor],
  xor: [identities, mergeConstants, eitherOrder(absorb), factor],
  shl: [trivialShift, shiftLeft],
  shru: [trivialShift, shiftRight],
  shrs: [trivialShift, shiftRight, shiftNonNegative],
  sext8: [extendNarrow],
  sext16: [extendNarrow],
  sext: [extendTruncated, extendOffset],
  zext: [extendTruncated, extendOffset],
  trunc: [truncate],
  bswap: [selfInverse],
  bitcast: [selfInverse],
};
