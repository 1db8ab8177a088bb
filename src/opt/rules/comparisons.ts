/** Comparisons of integers. With a constant, only `eq`, `ne`, `lt` and `ltu` remain. */
import { isWithin, possibleBits } from '../../analysis/value-range.js';
import type { Operand } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import { sameOperand } from '../edit.js';
import { exactLog2, isAddress } from '../fold.js';
import { fits, integer, isInteger, negation, type Rewriter, type Rule, type Rules, withConstant } from './rule.js';

const truth = (value: boolean): Operand => integer('pred', value);

const settled: Rule = ({ opcode, a, b }, r) => {
  if (sameOperand(a, b)) return truth(opcode === 'eq' || opcode === 'le' || opcode === 'leu');
  const result = r.decide(opcode, a, b);
  return result === undefined ? undefined : truth(result);
};

/** An address within an object is neither null nor within another object. */
const distinctObjects: Rule = ({ opcode, a, b }, r) => {
  const objectOf = (operand: Operand): object | undefined => {
    if (operand.kind !== 'slot') return r.data.objectAt(operand);
    return operand.offset >= 0n && operand.offset < operand.slot.size ? operand.slot : undefined;
  };
  const object = isAddress(a) && objectOf(a);
  return object && (isInteger(b, 0n) || (objectOf(b) ?? object) !== object) ? truth(opcode === 'ne') : undefined;
};

const strictly: Rule = ({ opcode, a, b }, r) => {
  const strict = opcode === 'le' ? 'lt' : 'ltu';
  const hasNeighbour = (value: bigint, step: bigint): boolean =>
    opcode === 'le' ? fits(a.type, value + step) : value !== (step > 0n ? -1n : 0n);
  if (b.kind === 'int')
    return hasNeighbour(b.value, 1n) ? r.make(strict, 'pred', [a, integer(a.type, b.value + 1n)]) : truth(true);
  if (a.kind !== 'int') return undefined;
  return hasNeighbour(a.value, -1n) ? r.make(strict, 'pred', [integer(a.type, a.value - 1n), b]) : truth(true);
};

const unsignedWithZero: Rule = ({ a, b }, r) => {
  if (isInteger(a, 0n)) return r.make('ne', 'pred', [b, a]);
  return isInteger(b, 1n) ? r.make('eq', 'pred', [a, integer(a.type, 0)]) : undefined;
};

const UNSIGNED: Partial<Record<Opcode, Opcode>> = { lt: 'ltu', le: 'leu' };

const beforeExtension: Rule = ({ opcode, a, b }, r) => {
  if (a.type !== 'i64' || !r.mayReassociate) return undefined;
  for (const extension of ['sext', 'zext'] as const) {
    const wrap = extension === 'sext' ? BigInt.asIntN : BigInt.asUintN;
    const [x, y] = [a, b].map((each) =>
      each.kind === 'int' && wrap(32, each.value) === each.value
        ? integer('i32', each.value)
        : r.match(each, extension)?.srcs[0],
    );
    if (x && y) return r.make(extension === 'zext' ? (UNSIGNED[opcode] ?? opcode) : opcode, 'pred', [x, y]);
  }
  return undefined;
};

/** Loads extend with zeros, so characters compare for equality without their sign extension. */
const equalBeforeExtension: Rule = ({ opcode, a, b }, r) => {
  const width = r.match(a, 'sext8') ? 8 : r.match(a, 'sext16') ? 16 : undefined;
  if (!width) return undefined;
  const [x, y] = [a, b].map((each): Operand | undefined => {
    if (each.kind === 'int' && BigInt.asIntN(width, each.value) === each.value)
      return integer(a.type, BigInt.asUintN(width, each.value));
    const source = r.match(each, width === 8 ? 'sext8' : 'sext16')?.srcs[0];
    return source && isWithin(r.rangeOf(source), 0, 2 ** width - 1) ? source : undefined;
  });
  return x && y && r.make(opcode, 'pred', [x, y]);
};

const equalToConstant: Rule = ({ opcode, a, b }, r) => {
  if (b.kind !== 'int') return undefined;
  const { type } = a;
  const difference = b.value === 0n ? (r.match(a, 'xor') ?? r.match(a, 'sub')) : undefined;
  if (difference && r.mayReassociate) return r.make(opcode, 'pred', [...difference.srcs]);
  const [sum, flipped, remainder] = [withConstant(r, a, 'add'), withConstant(r, a, 'xor'), withConstant(r, a, 'rems')];
  if (sum && r.mayReassociate && r.isSingleUse(a))
    return r.make(opcode, 'pred', [sum.x, integer(type, b.value - sum.constant)]);
  if (flipped) return r.make(opcode, 'pred', [flipped.x, integer(type, b.value ^ flipped.constant)]);
  if (remainder && b.value === 0n && exactLog2(remainder.constant) !== undefined) {
    return r.make(opcode, 'pred', [r.make('and', type, [remainder.x, integer(type, remainder.constant - 1n)]), b]);
  }
  const isOnlyBit = exactLog2(b.value) !== undefined && possibleBits(r.rangeOf(a)) === b.value;
  return isOnlyBit ? r.make(opcode === 'eq' ? 'ne' : 'eq', 'pred', [a, integer(type, 0)]) : undefined;
};

/** x + c < d is x < d - c. */
const offsetAgainstConstant: Rule = ({ a, b }, r) => {
  const [variable, limit] = a.kind === 'int' ? [b, a] : [a, b];
  const sum = r.mayReassociate && r.isSingleUse(variable) ? withConstant(r, variable, 'add') : undefined;
  if (!sum?.noWrap || limit.kind !== 'int' || !fits(a.type, limit.value - sum.constant)) return undefined;
  const moved = integer(a.type, limit.value - sum.constant);
  return r.make('lt', 'pred', limit === b ? [sum.x, moved] : [moved, sum.x]);
};

/** x + c against x + d. */
const sameBase: Rule = ({ opcode, a, b }, r) => {
  const [left, right] = [a, b].map((each) => withConstant(r, each, 'add') ?? { x: each, constant: 0n, noWrap: true });
  const isOrdered = opcode !== 'eq' && opcode !== 'ne';
  if (left.x !== right.x || (isOrdered && !(left.noWrap && right.noWrap && r.mayReassociate))) return undefined;
  return r.make(opcode, 'pred', [integer(a.type, left.constant), integer(a.type, right.constant)]);
};

function findOpposite(opcode: Opcode, a: Operand, b: Operand, r: Rewriter): Operand | undefined {
  if (opcode === 'eq' || opcode === 'ne') return r.find(opcode === 'eq' ? 'ne' : 'eq', 'pred', [a, b]);
  if (opcode === 'feq' || opcode === 'fne') return r.find(opcode === 'feq' ? 'fne' : 'feq', 'pred', [a, b]);
  if (opcode === 'le' || opcode === 'leu') return r.find(opcode === 'le' ? 'lt' : 'ltu', 'pred', [b, a]);
  const isSafe = (value: bigint): boolean =>
    fits(a.type, value + 1n) && fits(a.type, value - 1n) && (opcode === 'lt' || value > 0n);
  if (b.kind === 'int') return isSafe(b.value) ? r.find(opcode, 'pred', [integer(a.type, b.value - 1n), a]) : undefined;
  if (a.kind === 'int') return isSafe(a.value) ? r.find(opcode, 'pred', [b, integer(a.type, a.value + 1n)]) : undefined;
  return r.find(opcode === 'lt' ? 'le' : 'leu', 'pred', [b, a]);
}

/** One compare gives a predicate and its complement. */
const opposite: Rule = ({ opcode, a, b }, r) => {
  const other = r.find(opcode, 'pred', [a, b]) ? undefined : findOpposite(opcode, a, b, r);
  return other && negation(r, other);
};

const EQUALITY = [settled, distinctObjects, sameBase, beforeExtension, equalBeforeExtension, equalToConstant, opposite];

export const COMPARISON_RULES: Rules = {
  eq: EQUALITY,
  ne: EQUALITY,
  lt: [settled, sameBase, offsetAgainstConstant, beforeExtension, opposite],
  le: [settled, strictly, sameBase, beforeExtension, opposite],
  ltu: [settled, unsignedWithZero, beforeExtension, opposite],
  leu: [settled, strictly, beforeExtension, opposite],
  feq: [opposite],
  fne: [opposite],
};
