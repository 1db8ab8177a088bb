/** Sums, products and quotients of integers. Constants move outward, where they meet and fold. */
import { isWithin } from '../../analysis/value-range.js';
import type { Operand } from '../../lcode/ir.js';
import { sameOperand } from '../edit.js';
import { exactLog2 } from '../fold.js';
import {
  type Expression,
  fits,
  integer,
  isInteger,
  type Rewriter,
  type Rule,
  type Rules,
  widthOf,
  withConstant,
} from './rule.js';

/** Regrouping loses `noWrap`, which induction analysis needs of values narrower than an address. */
function mayRegroup({ type, noWrap }: Expression, r: Rewriter): boolean {
  return r.mayReassociate && (!noWrap || type === r.context.layout.pointer);
}

function negatedInteger(r: Rewriter, operand: Operand): Operand | undefined {
  const op = r.match(operand, 'sub');
  return op && isInteger(op.srcs[0], 0n) ? op.srcs[1] : undefined;
}

/** Tries a rule with the sources in both orders. */
export const eitherOrder =
  (rule: Rule): Rule =>
  (expression, r) =>
    rule(expression, r) ?? rule({ ...expression, a: expression.b, b: expression.a }, r);

const addConstant: Rule = (expression, r) => {
  const { type, a, b, noWrap } = expression;
  if (b.kind !== 'int') return undefined;
  if (b.value === 0n) return a;
  if (!r.mayReassociate) return undefined;
  const inner = withConstant(r, a, 'add');
  if (inner) {
    const sum = inner.constant + b.value;
    return r.make('add', type, [inner.x, integer(type, sum)], noWrap && inner.noWrap && fits(type, sum));
  }
  const difference = r.match(a, 'sub');
  if (difference?.srcs[0].kind === 'int') {
    const sum = difference.srcs[0].value + b.value;
    return r.make(
      'sub',
      type,
      [integer(type, sum), difference.srcs[1]],
      noWrap && difference.noWrap && fits(type, sum),
    );
  }
  // (varying + invariant) + constant: the constant joins the part that can leave the loop.
  const terms = r.isSingleUse(a) && mayRegroup(expression, r) ? r.match(a, 'add')?.srcs : undefined;
  if (!terms || r.levelOf(terms[0]) === r.levelOf(terms[1])) return undefined;
  const [invariant, varying] = terms.toSorted((x, y) => r.levelOf(x) - r.levelOf(y));
  return r.make('add', type, [varying, r.make('add', type, [invariant, b])]);
};

const addCancels: Rule = ({ type, a, b, noWrap }, r) => {
  const difference = r.match(a, 'sub');
  if (!difference) return undefined;
  if (sameOperand(difference.srcs[1], b)) return difference.srcs[0];
  const subtrahend = negatedInteger(r, a);
  return subtrahend && r.make('sub', type, [b, subtrahend], noWrap && difference.noWrap);
};

/** (x + constant) + y */
const addOffset: Rule = (expression, r) => {
  const { type, a, b } = expression;
  const inner = b.kind !== 'int' && mayRegroup(expression, r) ? withConstant(r, a, 'add') : undefined;
  if (!inner || r.levelOf(inner.x) < r.levelOf(b)) return undefined;
  const constant = integer(type, inner.constant);
  if (r.levelOf(b) < r.levelOf(inner.x)) return r.make('add', type, [inner.x, r.make('add', type, [b, constant])]);
  return r.make('add', type, [r.make('add', type, [inner.x, b]), constant]);
};

const addToItself: Rule = ({ type, a, b, noWrap }, r) =>
  a === b ? r.make('shl', type, [a, integer('i32', 1)], noWrap) : undefined;

const subtractConstant: Rule = ({ type, a, b, noWrap }, r) =>
  b.kind === 'int' ? r.make('add', type, [a, integer(type, -b.value)], noWrap && fits(type, -b.value)) : undefined;

const subtractCancels: Rule = ({ type, a, b, noWrap }, r) => {
  if (sameOperand(a, b)) return integer(type, 0);
  const otherTerm = (sum: Operand, term: Operand): Operand | undefined => {
    const terms = r.match(sum, 'add')?.srcs ?? [];
    return terms.find((_, index) => sameOperand(terms[1 - index], term));
  };
  const [left, right, difference] = [otherTerm(a, b), otherTerm(b, a), r.match(b, 'sub')];
  if (left) return left;
  if (right) return r.make('sub', type, [integer(type, 0), right]);
  if (!difference) return undefined;
  const [x, y] = difference.srcs;
  if (sameOperand(x, a)) return y;
  if (isInteger(x, 0n)) return r.make('add', type, [a, y], noWrap && difference.noWrap);
  return isInteger(a, 0n) ? r.make('sub', type, [y, x], noWrap && difference.noWrap) : undefined;
};

const subtractOffsets: Rule = (expression, r) => {
  const { type, a, b } = expression;
  const [left, right] = [withConstant(r, a, 'add'), withConstant(r, b, 'add')];
  if (left && right && left.x === right.x) return integer(type, left.constant - right.constant);
  if (!right || !mayRegroup(expression, r) || !r.isSingleUse(b) || (a.kind !== 'int' && !left)) return undefined;
  const difference = r.make('sub', type, [left?.x ?? a, right.x]);
  return r.make('add', type, [difference, integer(type, (left?.constant ?? 0n) - right.constant)]);
};

/** Multiplies by a constant, where the other factor is itself scaled or offset by one. */
export function scale(expression: Expression, factor: bigint, r: Rewriter): Operand | undefined {
  const { type, a, noWrap } = expression;
  const [product, shift, sum] = [withConstant(r, a, 'mul'), withConstant(r, a, 'shl'), withConstant(r, a, 'add')];
  if (!r.mayReassociate) return undefined;
  const inner = product ?? (shift && { ...shift, constant: 1n << shift.constant });
  if (inner && (r.isSingleUse(a) || (shift && expression.opcode === 'shl'))) {
    const total = inner.constant * factor;
    return r.make('mul', type, [inner.x, integer(type, total)], noWrap && inner.noWrap && fits(type, total));
  }
  if (!sum || type !== r.context.layout.pointer) return undefined;
  return r.make('add', type, [
    r.make('mul', type, [sum.x, integer(type, factor)]),
    integer(type, sum.constant * factor),
  ]);
}

const multiplyByConstant: Rule = (expression, r) => {
  const { type, a, b, noWrap } = expression;
  if (b.kind !== 'int') return undefined;
  if (b.value === 0n) return b;
  if (b.value === -1n) return r.make('sub', type, [integer(type, 0), a], noWrap);
  const power = exactLog2(BigInt.asUintN(widthOf(type), b.value));
  if (power === undefined) return scale(expression, b.value, r);
  return r.make('shl', type, [a, integer('i32', power)], noWrap && b.value > 0n);
};

/** A factor that is 0 or 1, or a power of two, needs no multiplier. */
const multiplyCheaply: Rule = ({ type, a, b }, r) => {
  if (a.kind !== 'reg') return undefined;
  const power = r.match(a, 'shl');
  if (power && isInteger(power.srcs[0], 1n) && r.levelOf(a) >= r.levelOf(b))
    return r.make('shl', type, [b, power.srcs[1]]);
  if (!isWithin(r.rangeOf(a), 0, 1)) return undefined;
  return r.make('select', type, [r.make('ne', 'pred', [a, integer(type, 0)]), b, integer(type, 0)]);
};

const divideSigned: Rule = ({ opcode, type, a, b }, r) => {
  if (isInteger(b, 1n) || isInteger(b, -1n)) return opcode === 'rems' ? integer(type, 0) : r.make('mul', type, [a, b]);
  const [dividend, divisor] = [r.rangeOf(a), r.rangeOf(b)];
  if (dividend.min >= 0 && b.kind === 'int' && divisor.min > 0)
    return r.make(opcode === 'divs' ? 'divu' : 'remu', type, [a, b]);
  const power = b.kind === 'int' ? exactLog2(b.value) : undefined;
  if (power === undefined || power > 30 || (dividend.bits & ((1 << power) - 1)) !== 0) return undefined;
  return opcode === 'rems' ? integer(type, 0) : r.make('shrs', type, [a, integer('i32', power)]);
};

const divideUnsigned: Rule = ({ opcode, type, a, b }, r) => {
  if (r.decide('ltu', a, b)) return opcode === 'remu' ? a : integer(type, 0);
  const shift = r.match(b, 'shl');
  const power = b.kind === 'int' ? exactLog2(BigInt.asUintN(widthOf(type), b.value)) : undefined;
  const count = power !== undefined ? integer('i32', power) : shift && isInteger(shift.srcs[0], 1n) && shift.srcs[1];
  if (!count) return undefined;
  return opcode === 'divu'
    ? r.make('shru', type, [a, count])
    : r.make('and', type, [a, r.make('add', type, [b, integer(type, -1)])]);
};

const divideNarrowly: Rule = ({ opcode, type, a, b }, r) => {
  const isSigned = opcode === 'divs' || opcode === 'rems';
  const [min, max] = isSigned ? [1 - 2 ** 31, 2 ** 31 - 1] : [0, 2 ** 32 - 1];
  if (type !== 'i64' || !isWithin(r.rangeOf(a), min, max) || !isWithin(r.rangeOf(b), min, max)) return undefined;
  const narrow = r.make(opcode, 'i32', [r.make('trunc', 'i32', [a]), r.make('trunc', 'i32', [b])]);
  return r.make(isSigned ? 'sext' : 'zext', type, [narrow]);
};

export const ARITHMETIC_RULES: Rules = {
  add: [addConstant, addToItself, eitherOrder(addCancels), eitherOrder(addOffset)],
  sub: [subtractConstant, subtractCancels, subtractOffsets],
  mul: [multiplyByConstant, eitherOrder(multiplyCheaply)],
  divs: [divideSigned, divideNarrowly],
  rems: [divideSigned, divideNarrowly],
  divu: [divideUnsigned, divideNarrowly],
  remu: [divideUnsigned, divideNarrowly],
};
