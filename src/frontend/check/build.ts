/** Constructors of typed expressions. Operands are already of the right types; constants are folded. */
import type { MemoryAccess } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import * as exact from '../../support/exact-float.js';
import { type ArithmeticOperator, applyArithmetic, applyComparison, type ComparisonOperator } from '../operators.js';
import type { Token } from '../preprocess/token.js';
import { INT, VOID, wrapTo } from '../types/standard-types.js';
import { type CType, type FloatingType, isBool, isSigned, unqualified } from '../types/types.js';
import type { Expr, ExprOf, Variable } from './tree.js';

export function integer(at: Token, type: CType, value: bigint | number | boolean): ExprOf<'integer'> {
  const wrapped = type.kind === 'integer' || type.kind === 'pointer' ? wrapTo(type, BigInt(value)) : BigInt(value);
  return { kind: 'integer', type, at, value: wrapped };
}

export function float(at: Token, type: FloatingType, value: exact.ExactFloat): Expr {
  const format = exact.FLOAT_FORMATS[type.format];
  return { kind: 'float', type, at, value: exact.decodeFloat(exact.encodeFloat(value, format), format) };
}

export function nothing(at: Token): Expr {
  return convert(integer(at, INT, 0), VOID);
}

export function reference(at: Token, variable: Variable): Expr {
  return { kind: 'variable', type: variable.type, at, variable };
}

export function load(operand: Expr): Expr {
  return { kind: 'load', type: unqualified(operand.type), at: operand.at, operand };
}

export function assign(at: Token, target: Expr, value: Expr): Expr {
  return { kind: 'assign', type: unqualified(target.type), at, target, value };
}

export function update(at: Token, target: Expr, postfix: boolean, compute: (old: Expr) => Expr): Expr {
  const type = unqualified(target.type);
  const old: Expr = { kind: 'bound', type, at };
  return { kind: 'update', type, at, target, old, value: convert(compute(old), type), postfix };
}

/** Evaluates `value` once, however often `use` uses it. */
export function bind(value: Expr, use: (name: Expr) => Expr): Expr {
  if (value.kind === 'integer' || value.kind === 'float') return use(value);
  const name: Expr = { kind: 'bound', type: value.type, at: value.at };
  const body = use(name);
  return { kind: 'let', type: body.type, at: body.at, name, value, body };
}

export function sequence(effects: readonly Expr[], last: Expr): Expr {
  return effects.length === 0 ? last : { kind: 'sequence', type: last.type, at: last.at, items: [...effects, last] };
}

export function operation(at: Token, opcode: Opcode, type: CType, args: readonly Expr[], memory?: MemoryAccess): Expr {
  return { kind: 'operation', type, at, opcode, args, memory };
}

/** Whether a constant is other than zero; undefined for what is not constant. */
export function truthOf(expr: Expr): boolean | undefined {
  if (expr.kind === 'integer') return expr.value !== 0n;
  return expr.kind === 'float' ? !exact.isZero(expr.value) : undefined;
}

/** Out of range, the nearest value, as GCC folds it. */
function saturate(value: exact.ExactFloat, bits: number, signed: boolean): bigint {
  const highest = (1n << BigInt(signed ? bits - 1 : bits)) - 1n;
  const lowest = signed ? -highest - 1n : 0n;
  if (value.kind === 'nan') return 0n;
  const whole = exact.truncateToInteger(value) ?? (value.negative ? lowest : highest);
  return whole < lowest ? lowest : whole > highest ? highest : whole;
}

function convertConstant(expr: ExprOf<'integer' | 'float'>, type: CType): Expr | undefined {
  if (isBool(type)) return integer(expr.at, type, truthOf(expr) === true);
  if (type.kind === 'floating') {
    return float(expr.at, type, expr.kind === 'float' ? expr.value : exact.fromInteger(expr.value));
  }
  if (type.kind !== 'integer' && type.kind !== 'pointer') return undefined;
  return integer(
    expr.at,
    type,
    expr.kind === 'integer' ? expr.value : saturate(expr.value, type.size * 8, isSigned(type)),
  );
}

export function convert(expr: Expr, type: CType): Expr {
  if (expr.type === type) return expr;
  const folded = expr.kind === 'integer' || expr.kind === 'float' ? convertConstant(expr, type) : undefined;
  if (folded) return folded;
  // Keeps a chain of conditionals free of conversions, so that lowering can walk it in a loop.
  if (expr.kind === 'conditional' && sameRepresentation(expr.type, type)) return { ...expr, type };
  return { kind: 'convert', type, at: expr.at, operand: expr };
}

function sameRepresentation(a: CType, b: CType): boolean {
  if (a.kind === 'integer' && b.kind === 'integer')
    return a.size === b.size && a.bits === b.bits && a.signed === b.signed;
  return a.kind === 'floating' && b.kind === 'floating' ? a.format === b.format : a.kind === b.kind;
}

const FLOAT_OPERATIONS: Partial<Record<ArithmeticOperator, typeof exact.add>> = {
  '+': exact.add,
  '-': exact.subtract,
  '*': exact.multiply,
  '/': exact.divide,
};

export function arithmetic(at: Token, operator: ArithmeticOperator, left: Expr, right: Expr): Expr {
  const { type } = left;
  if (left.kind === 'integer' && right.kind === 'integer') {
    const value = applyArithmetic(operator, left.value, right.value);
    if (value !== undefined) return integer(at, type, value);
  } else if (left.kind === 'float' && right.kind === 'float' && type.kind === 'floating') {
    const value = FLOAT_OPERATIONS[operator]?.(left.value, right.value);
    if (value) return float(at, type, value);
  }
  return { kind: 'arithmetic', type, at, operator, left, right };
}

/** `left operator amount`, in the type of `left`. */
export function withConstant(operator: ArithmeticOperator, left: Expr, amount: bigint | number): Expr {
  return arithmetic(left.at, operator, left, integer(left.at, left.type, amount));
}

export function comparison(at: Token, operator: ComparisonOperator, left: Expr, right: Expr): Expr {
  if (left.kind === 'integer' && right.kind === 'integer') {
    return integer(at, INT, applyComparison(operator, left.value, right.value));
  }
  if (left.kind === 'float' && right.kind === 'float') {
    return integer(at, INT, applyComparison(operator, exact.compare(left.value, right.value) ?? Number.NaN, 0));
  }
  return { kind: 'comparison', type: INT, at, operator, left, right };
}

export function negate(at: Token, operand: Expr): Expr {
  if (operand.kind === 'integer') return integer(at, operand.type, -operand.value);
  if (operand.kind === 'float') return { ...operand, at, value: exact.negate(operand.value) };
  return { kind: 'negate', type: operand.type, at, operand };
}

export function complement(at: Token, operand: Expr): Expr {
  if (operand.kind === 'integer') return integer(at, operand.type, ~operand.value);
  return { kind: 'complement', type: operand.type, at, operand };
}

export function not(at: Token, operand: Expr): Expr {
  const truth = truthOf(operand);
  return truth === undefined ? { kind: 'not', type: INT, at, operand } : integer(at, INT, !truth);
}

/** Takes over `left`: a chain of one operator grows in place. */
export function logical(at: Token, operator: '&&' | '||', left: Expr, right: Expr): Expr {
  const [first, second] = [truthOf(left), truthOf(right)];
  if (first === (operator === '||')) return integer(at, INT, first);
  if (first !== undefined && second !== undefined) return integer(at, INT, second);
  if (left.kind !== 'logical' || left.operator !== operator) {
    return { kind: 'logical', type: INT, at, operator, operands: [left, right] };
  }
  left.operands.push(right);
  return left;
}

export function conditional(at: Token, test: Expr, ifTrue: Expr, ifFalse: Expr): Expr {
  const truth = truthOf(test);
  if (truth !== undefined) return truth ? ifTrue : ifFalse;
  return { kind: 'conditional', type: ifTrue.type, at, test, ifTrue, ifFalse };
}
