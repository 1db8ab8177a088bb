/** The logic of predicates, and selects. */
import type { Operand } from '../../lcode/ir.js';
import { sameOperand } from '../edit.js';
import { fold } from '../fold.js';
import { eitherOrder } from './arithmetic.js';
import { integer, isInteger, negated, negation, type Rewriter, type Rule, type Rules } from './rule.js';

function areOpposite(r: Rewriter, p: Operand, q: Operand): boolean {
  return negated(r, p) === q || negated(r, q) === p;
}

/** p & !p, p & (!p & q), and p & (!p | q), with their duals. */
const withOpposite: Rule = ({ opcode, type, a, b }, r) => {
  if (type !== 'pred') return undefined;
  const inner = r.match(b, 'and') ?? r.match(b, 'or');
  const index = inner?.srcs.findIndex((each) => areOpposite(r, a, each)) ?? -1;
  if (areOpposite(r, a, b) || (index >= 0 && inner?.opcode === opcode)) return integer(type, opcode === 'or');
  return inner && index >= 0 ? r.make(opcode, type, [a, inner.srcs[1 - index]]) : undefined;
};

/** (p & q) | (p & !q) */
const bothArms: Rule = ({ type, a, b }, r) => {
  const [left, right] = [r.match(a, 'and')?.srcs, r.match(b, 'and')?.srcs];
  if (type !== 'pred' || !left || !right) return undefined;
  return left.find(
    (shared, index) => right.includes(shared) && areOpposite(r, left[1 - index], right[1 - right.indexOf(shared)]),
  );
};

/** By De Morgan's law, the negation of a predicate that already exists. */
const existingDual: Rule = ({ opcode, type, a, b }, r) => {
  if (type !== 'pred') return undefined;
  const [p, q] = [a, b].map((each) => negated(r, each) ?? r.find('xor', type, [each, integer(type, 1)]));
  const dual = p && q && r.find(opcode === 'and' ? 'or' : 'and', type, [p, q]);
  return dual && negation(r, dual);
};

function asPredicate(r: Rewriter, operand: Operand): Operand | undefined {
  const [condition, ifTrue, ifFalse] = r.match(operand, 'select')?.srcs ?? [];
  if (!condition) return undefined;
  if (isInteger(ifTrue, 1n) && isInteger(ifFalse, 0n)) return condition;
  return isInteger(ifTrue, 0n) && isInteger(ifFalse, 1n) ? negation(r, condition) : undefined;
}

/** C's `(a < b) & (c < d)` stays in predicates. */
const ofTruthValues: Rule = ({ opcode, type, a, b }, r) => {
  const [p, q] = [asPredicate(r, a), asPredicate(r, b)];
  return p && q && r.make('select', type, [r.make(opcode, 'pred', [p, q]), integer(type, 1), integer(type, 0)]);
};

const trivialSelect: Rule = ({ type, a, b, c }, r) => {
  if (a.kind === 'int') return a.value === 0n ? c : b;
  if (sameOperand(b, c)) return b;
  const inverse = negated(r, a);
  if (inverse) return r.make('select', type, [inverse, c, b]);
  const test = r.match(a, 'eq') ?? r.match(a, 'ne');
  const [x, y] = test?.srcs ?? [];
  const comparesArms = test && ((sameOperand(x, b) && sameOperand(y, c)) || (sameOperand(x, c) && sameOperand(y, b)));
  // Equal addresses need not point into the same object, so only a narrower type may stand for the other.
  return comparesArms && type !== r.context.layout.pointer ? (test.opcode === 'eq' ? c : b) : undefined;
};

const selectOfPredicates: Rule = ({ type, a, b, c }, r) => {
  if (type !== 'pred') return undefined;
  if (isInteger(b, 1n) || b === a) return r.make('or', type, [a, c]);
  if (isInteger(c, 0n) || c === a) return r.make('and', type, [a, b]);
  if (isInteger(b, 0n)) return r.make('and', type, [negation(r, a), c]);
  return isInteger(c, 1n) ? r.make('or', type, [negation(r, a), b]) : undefined;
};

const nestedSelect: Rule = ({ type, a, b, c }, r) => {
  for (const [arm, other, isTrueArm] of [[b, c, true] as const, [c, b, false] as const]) {
    const [condition, ifTrue, ifFalse] = r.match(arm, 'select')?.srcs ?? [];
    if (!condition) continue;
    if (condition === a) return r.make('select', type, isTrueArm ? [a, ifTrue, c] : [a, b, ifFalse]);
    const sharesFalse = sameOperand(ifFalse, other);
    if (!r.isSingleUse(arm) || (!sharesFalse && !sameOperand(ifTrue, other))) continue;
    const both = r.make('and', 'pred', [
      isTrueArm ? a : negation(r, a),
      sharesFalse ? condition : negation(r, condition),
    ]);
    return r.make('select', type, [both, sharesFalse ? ifTrue : ifFalse, other]);
  }
  return undefined;
};

/** For any opcode: where its one variable source is a choice of constants, so is its result. */
export const throughSelect: Rule = ({ opcode, type, a, b, c }, r) => {
  const variable = a.kind === 'reg' ? a : b;
  const [condition, ifTrue, ifFalse] = r.match(variable, 'select')?.srcs ?? [];
  if (!condition || opcode === 'select') return undefined;
  const [x, y] = [ifTrue, ifFalse].map((arm) =>
    fold(
      opcode,
      type,
      [a, b, c].map((each) => (each === variable ? arm : each)),
    ),
  );
  return x && y && r.make('select', type, [condition, x, y]);
};

/** x + (p ? y : 0) is an addition under a predicate. */
const conditionalUpdate: Rule = ({ opcode, type, a, b }, r) => {
  const [condition, ifTrue, ifFalse] = r.match(b, 'select')?.srcs ?? [];
  if (!condition || a.kind !== 'reg' || !r.isSingleUse(b) || !r.context.machine.features.has('predication'))
    return undefined;
  if (ifTrue.kind !== 'int' || ifFalse.kind !== 'int' || (ifTrue.value !== 0n && ifFalse.value !== 0n))
    return undefined;
  return r.make('select', type, [condition, r.make(opcode, type, [a, ifTrue]), r.make(opcode, type, [a, ifFalse])]);
};

export const PREDICATE_RULES: Rules = {
  and: [eitherOrder(withOpposite), existingDual, ofTruthValues],
  or: [eitherOrder(withOpposite), bothArms, existingDual, ofTruthValues],
  add: [eitherOrder(conditionalUpdate)],
  sub: [conditionalUpdate],
  select: [trivialSelect, selectOfPredicates, nestedSelect],
};
