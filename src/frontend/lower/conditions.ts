/** Lowers conditions to predicates and branches. */
import type { Block, Operand } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import { truthOf } from '../check/build.js';
import type { Expr, ExprOf } from '../check/tree.js';
import { isBool, isScalar, isSigned } from '../types/types.js';
import type { Lowerer } from './context.js';
import { isNonZero, valueBits } from './scalars.js';

/** The chance that `__builtin_expect` is right. */
const EXPECTED = 0.9;
const UNEXPECTED = 0.1;

const COMPARISONS = {
  '==': { floating: 'feq', signed: 'eq', unsigned: 'eq' },
  '!=': { floating: 'fne', signed: 'ne', unsigned: 'ne' },
  '<': { floating: 'flt', signed: 'lt', unsigned: 'ltu' },
  '<=': { floating: 'fle', signed: 'le', unsigned: 'leu' },
} as const satisfies Record<string, Record<string, Opcode>>;

export function compare(
  lw: Lowerer,
  { operator, left: { type } }: ExprOf<'comparison'>,
  left: Operand,
  right: Operand,
): Operand {
  const swapped = operator === '>' || operator === '>=';
  const row = COMPARISONS[operator === '>' ? '<' : operator === '>=' ? '<=' : operator];
  const opcode = type.kind === 'floating' ? row.floating : isSigned(type) ? row.signed : row.unsigned;
  return lw.out.compute(opcode, 'pred', swapped ? [right, left] : [left, right]);
}

function predicateOf(lw: Lowerer, expr: Expr): Operand {
  if (expr.kind === 'comparison') return compare(lw, expr, lw.value(expr.left), lw.value(expr.right));
  if (expr.kind === 'operation' && expr.opcode === 'funordered') {
    return lw.out.compute(expr.opcode, 'pred', expr.args.map(lw.value));
  }
  return isNonZero(lw.out, lw.value(expr), expr.type);
}

function keepsTruth({ type, operand }: ExprOf<'convert'>): boolean {
  if (!isScalar(operand.type)) return false;
  return isBool(type) || (operand.type.kind !== 'floating' && valueBits(type) >= valueBits(operand.type));
}

function branchOnLogical(lw: Lowerer, expr: ExprOf<'logical'>, ifTrue: Block, ifFalse: Block, likely?: boolean): void {
  const all = expr.operator === '&&';
  // A likely `&&` has likely operands, and an unlikely `||` unlikely ones; otherwise nothing follows.
  const each = likely === all ? likely : undefined;
  for (const operand of expr.operands.slice(0, -1)) {
    const next = lw.out.block();
    branchOn(lw, operand, all ? next : ifTrue, all ? ifFalse : next, each);
    lw.out.start(next);
  }
  branchOn(lw, expr.operands[expr.operands.length - 1], ifTrue, ifFalse, each);
}

function opposite(likely: boolean | undefined): boolean | undefined {
  return likely === undefined ? undefined : !likely;
}

/** The operand of `x != 0` or `x == 0`, where it is itself best lowered to branches. */
function testedCondition({ operator, left, right }: ExprOf<'comparison'>): Expr | undefined {
  const branches = left.kind === 'expect' || left.kind === 'logical';
  return branches && (operator === '==' || operator === '!=') && truthOf(right) === false ? left : undefined;
}

export function branchOn(lw: Lowerer, expr: Expr, ifTrue: Block, ifFalse: Block, likely?: boolean): void {
  const { out } = lw;
  const truth = truthOf(expr);
  const tested = expr.kind === 'comparison' ? testedCondition(expr) : undefined;
  out.at = expr.at;
  if (truth !== undefined) out.jump(truth ? ifTrue : ifFalse);
  else if (expr.kind === 'not') branchOn(lw, expr.operand, ifFalse, ifTrue, opposite(likely));
  else if (expr.kind === 'logical') branchOnLogical(lw, expr, ifTrue, ifFalse, likely);
  else if (expr.kind === 'expect') branchOn(lw, expr.operand, ifTrue, ifFalse, expr.likely);
  else if (expr.kind === 'convert' && keepsTruth(expr)) branchOn(lw, expr.operand, ifTrue, ifFalse, likely);
  else if (expr.kind === 'comparison' && tested) {
    if (expr.operator === '!=') branchOn(lw, tested, ifTrue, ifFalse, likely);
    else branchOn(lw, tested, ifFalse, ifTrue, opposite(likely));
  } else if (expr.kind === 'sequence') {
    for (const item of expr.items.slice(0, -1)) lw.effect(item);
    branchOn(lw, expr.items[expr.items.length - 1], ifTrue, ifFalse, likely);
  } else
    out.branch(
      predicateOf(lw, expr),
      ifTrue,
      ifFalse,
      likely === undefined ? undefined : likely ? EXPECTED : UNEXPECTED,
    );
}
