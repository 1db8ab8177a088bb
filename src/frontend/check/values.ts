/** Lvalues, their values, and the conversions that C applies without being asked. */
import type { Token } from '../preprocess/token.js';
import { fail } from '../report.js';
import type { Expression } from '../syntax/ast.js';
import { compatibleUnqualified } from '../types/compatibility.js';
import { describe } from '../types/describe.js';
import {
  CONST,
  type CType,
  hasRuntimeSize,
  isArithmetic,
  isBool,
  isComplete,
  isScalar,
  partOf,
  sizeOf,
  unqualified,
} from '../types/types.js';
import { arithmetic, convert, integer, load } from './build.js';
import type { Checker } from './context.js';
import type { Expr } from './tree.js';

/** The outermost object of which a member, or a member's member, is part. */
export function wholeOf(expr: Expr): Expr {
  let whole = expr;
  while (whole.kind === 'member') whole = whole.base;
  return whole;
}

export function isLvalue(expr: Expr): boolean {
  const { kind } = wholeOf(expr);
  return kind === 'variable' || kind === 'dereference' || kind === 'compoundLiteral';
}

export function isBitField(expr: Expr): boolean {
  return expr.kind === 'member' && expr.member.bitField !== undefined;
}

/** An enum that was used before its definition may have turned out to be another integer type. */
export function completed(type: CType): CType {
  const final = type.kind === 'integer' ? type.enumeration?.type : undefined;
  return final && type.kind === 'integer' && final.name !== type.name
    ? { ...final, qualifiers: type.qualifiers }
    : type;
}

/** The address of `((T *)0)->member` and its like. */
function constantAddress(expr: Expr): bigint | undefined {
  let offset = 0;
  let whole = expr;
  for (; whole.kind === 'member'; whole = whole.base) offset += whole.member.offset;
  return whole.kind === 'dereference' && whole.pointer.kind === 'integer'
    ? whole.pointer.value + BigInt(offset)
    : undefined;
}

export function addressOf(cx: Checker, operand: Expr, target = operand.type): Expr {
  const type = cx.types.pointerTo(target);
  if (operand.kind === 'dereference') return convert(operand.pointer, type);
  const constant = constantAddress(operand);
  if (constant !== undefined) return integer(operand.at, type, constant);
  const whole = wholeOf(operand);
  if (whole.kind === 'variable' || whole.kind === 'compoundLiteral') whole.variable.addressTaken = true;
  return { kind: 'address', type, at: operand.at, operand };
}

export function dereference(at: Token, pointer: Expr): Expr {
  if (pointer.type.kind !== 'pointer') fail(at, `cannot dereference a value of type ${describe(pointer.type)}`);
  const target = completed(pointer.type.target);
  // Old programs pun types with `*(int *)&x`, and GCC lets that work.
  const puns = pointer.kind === 'convert' && pointer.operand.kind === 'address';
  return { kind: 'dereference', type: puns ? { ...target, mayAlias: true } : target, at, pointer };
}

/** Reads an lvalue; an array or a function gives its address. */
export function rvalue(cx: Checker, expr: Expr): Expr {
  const { type } = expr;
  if (type.kind === 'array') return addressOf(cx, expr, partOf(type, type.element, 0));
  if (type.kind === 'function') return addressOf(cx, expr);
  if (expr.kind !== 'member' && !isLvalue(expr)) return expr;
  if (type.kind === 'void') return convert(addressOf(cx, expr), unqualified(type));
  if (!isComplete(type)) fail(expr.at, `cannot use a value of the incomplete type ${describe(type)}`);
  return load(expr);
}

export function checkValue(cx: Checker, node: Expression): Expr {
  return rvalue(cx, cx.expression(node));
}

export function requireScalar(value: Expr): Expr {
  if (!isScalar(value.type))
    fail(value.at, `expected a number or a pointer, not a value of type ${describe(value.type)}`);
  return value;
}

export function checkCondition(cx: Checker, node: Expression): Expr {
  return requireScalar(checkValue(cx, node));
}

export function promote(cx: Checker, value: Expr): Expr {
  return value.type.kind === 'integer' ? convert(value, cx.types.promoted(value.type)) : value;
}

export function checkInteger(cx: Checker, node: Expression, what: string): Expr {
  const value = checkValue(cx, node);
  if (value.type.kind !== 'integer') fail(node.at, `${what} must be an integer, not ${describe(value.type)}`);
  return value;
}

export function checkConstant(cx: Checker, node: Expression, what: string): bigint {
  const value = checkInteger(cx, node, what);
  return value.kind === 'integer' ? value.value : fail(node.at, `${what} must be a constant`);
}

export function isNullPointer(value: Expr): boolean {
  if (value.kind !== 'integer' || value.value !== 0n) return false;
  return value.type.kind !== 'pointer' || (value.type.target.kind === 'void' && value.type.target.qualifiers === 0);
}

/** Pointers to integers that differ only in sign mix too often in old programs to deserve a warning. */
export function pointersMix(a: CType, b: CType): boolean {
  if (a.kind === 'void' || b.kind === 'void' || compatibleUnqualified(a, b)) return true;
  return a.kind === 'integer' && b.kind === 'integer' && a.rank === b.rank;
}

/** The conversion of assignment. `action` completes a message, as in "cannot convert … in an assignment". */
export function convertAssigned(cx: Checker, value: Expr, target: CType, action: string): Expr {
  const [from, to] = [value.type, unqualified(target)];
  const what = (): string => `${describe(from)} to ${describe(to)} in ${action}`;
  if (from.kind === 'pointer' && to.kind === 'pointer') {
    if (!pointersMix(from.target, to.target))
      cx.reporter.warning(value.at, `incompatible pointer conversion from ${what()}`);
  } else if ((from.kind === 'pointer' && to.kind === 'integer') || (from.kind === 'integer' && to.kind === 'pointer')) {
    if (!isBool(to) && !(to.kind === 'pointer' && isNullPointer(value))) {
      cx.reporter.warning(value.at, `conversion without a cast from ${what()}`);
    }
  } else if (to.kind === 'record' && compatibleUnqualified(from, to)) return value;
  else if (!isArithmetic(from) || !isArithmetic(to)) fail(value.at, `cannot convert ${what()}`);
  return convert(value, to);
}

export function requireModifiable(target: Expr, at: Token): Expr {
  const { type } = target;
  if (!isLvalue(target)) fail(at, `the operand of '${at.image}' must be an lvalue`);
  if (type.kind === 'array' || !isComplete(type)) fail(at, `cannot assign to an object of type ${describe(type)}`);
  if (type.qualifiers & CONST || (type.kind === 'record' && type.definition.layout?.hasConstMember)) {
    fail(
      at,
      `cannot assign to ${target.kind === 'variable' ? `'${target.variable.name}'` : 'an object'}, which is read-only`,
    );
  }
  return target;
}

/** The size in bytes, as a `size_t`, computed at run time where it must be. */
export function sizeExpression(cx: Checker, at: Token, type: CType): Expr {
  if (type.kind !== 'array' || !hasRuntimeSize(type)) return integer(at, cx.types.size, sizeOf(type));
  const { length = 0 } = type;
  const count: Expr =
    typeof length === 'number'
      ? integer(at, cx.types.size, length)
      : { kind: 'arrayLength', type: cx.types.size, at, length };
  return arithmetic(at, '*', sizeExpression(cx, at, type.element), count);
}
