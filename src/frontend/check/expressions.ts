/** Checks expressions. An lvalue stays one; `checkValue` reads it. */
import { encodeText } from '../../support/source-text.js';
import { LIMITS } from '../limits.js';
import { stringLiteral } from '../preprocess/literals.js';
import type { Token } from '../preprocess/token.js';
import { fail, unsupported } from '../report.js';
import type { Expression, ExpressionOf } from '../syntax/ast.js';
import { describe } from '../types/describe.js';
import { INT } from '../types/standard-types.js';
import { isArithmetic, partOf } from '../types/types.js';
import { assign, bind, complement, integer, negate, not, sequence, update } from './build.js';
import { checkVaArg } from './builtins/variadic.js';
import { checkCall, libraryFunction } from './calls.js';
import { type Checker, currentFunction, labelNamed, undeclared } from './context.js';
import { checkCharacter, checkNumber, stringObject } from './literals.js';
import { checkBinary, checkConditional } from './operators.js';
import type { Expr, Variable } from './tree.js';
import {
  checkCast,
  checkCompoundLiteral,
  checkGeneric,
  checkOffsetof,
  checkSizeOrAlignment,
  checkTypesCompatible,
  memberPath,
} from './type-expressions.js';
import {
  addressOf,
  checkCondition,
  checkValue,
  completed,
  convertAssigned,
  dereference,
  isBitField,
  isLvalue,
  promote,
  requireModifiable,
  wholeOf,
} from './values.js';

const FUNCTION_NAMES: ReadonlySet<string> = new Set(['__func__', '__FUNCTION__', '__PRETTY_FUNCTION__']);

function checkName(cx: Checker, at: Token): Expr {
  const binding = cx.scope.lookUp(at.image) ?? libraryFunction(cx, at);
  switch (binding?.kind) {
    case 'variable':
      return { kind: 'variable', type: completed(binding.type), at, variable: binding };
    case 'function':
      return { kind: 'function', type: binding.type, at, symbol: binding };
    case 'enumerator':
      return integer(at, binding.type, binding.value);
    case 'typedef':
      return fail(at, `'${at.image}' is a type, not a value`);
    case undefined:
      if (!FUNCTION_NAMES.has(at.image)) undeclared(cx, at, `'${at.image}' is not declared`);
      return stringObject(cx, at, { prefix: '', units: [...encodeText(cx.function?.symbol.name ?? '')] });
  }
}

function checkAddress(cx: Checker, at: Token, operand: Expr): Expr {
  if (!isLvalue(operand) && operand.kind !== 'function') fail(at, "the operand of '&' must be an lvalue");
  if (isBitField(operand)) fail(at, 'cannot take the address of a bit-field');
  const whole = wholeOf(operand);
  if (whole.kind === 'variable' && whole.variable.isRegister) {
    fail(at, `cannot take the address of the register variable '${whole.variable.name}'`);
  }
  return addressOf(cx, operand);
}

function checkStep(cx: Checker, at: Token, operand: Expression, postfix: boolean): Expr {
  const target = requireModifiable(cx.expression(operand), at);
  return update(at, target, postfix, (old) =>
    checkBinary(cx, at, at.image === '++' ? '+' : '-', old, integer(at, INT, 1)),
  );
}

function checkPrefix(cx: Checker, { at, operator, operand }: ExpressionOf<'prefix'>): Expr {
  if (operator === '&') return checkAddress(cx, at, cx.expression(operand));
  if (operator === '*') return dereference(at, checkValue(cx, operand));
  if (operator === '!') return not(at, checkCondition(cx, operand));
  if (operator === '++' || operator === '--') return checkStep(cx, at, operand, false);
  if (operator === 'sizeof' || operator === '_Alignof') return checkSizeOrAlignment(cx, at, operator, operand);
  if (operator === '__real__' || operator === '__imag__') unsupported(at, `'${operator}' (_Complex)`);
  const value = promote(cx, checkValue(cx, operand));
  if (operator === '~' ? value.type.kind !== 'integer' : !isArithmetic(value.type)) {
    fail(at, `invalid operand to '${operator}': ${describe(value.type)}`);
  }
  return operator === '+' ? value : operator === '-' ? negate(at, value) : complement(at, value);
}

/** `a + b + c + …` leans left, and is walked in a loop. */
function checkBinaryChain(cx: Checker, node: ExpressionOf<'binary'>): Expr {
  const chain: ExpressionOf<'binary'>[] = [];
  let first: Expression = node;
  for (; first.kind === 'binary'; first = first.left) chain.push(first);
  let value = checkValue(cx, first);
  for (const { at, operator, right } of chain.reverse())
    value = checkBinary(cx, at, operator, value, checkValue(cx, right));
  return value;
}

/** `a ? b : c ? d : …` leans right, and is walked in a loop. */
function checkConditionalChain(cx: Checker, node: ExpressionOf<'conditional'>): Expr {
  if (!node.ifTrue) {
    const { at, ifFalse } = node;
    return bind(checkCondition(cx, node.test), (test) => checkConditional(cx, at, test, test, checkValue(cx, ifFalse)));
  }
  const arms: { at: Token; test: Expr; value: Expr }[] = [];
  let last: Expression = node;
  for (; last.kind === 'conditional' && last.ifTrue; last = last.ifFalse) {
    arms.push({ at: last.at, test: checkCondition(cx, last.test), value: checkValue(cx, last.ifTrue) });
  }
  return arms.reduceRight(
    (rest, { at, test, value }) => checkConditional(cx, at, test, value, rest),
    checkValue(cx, last),
  );
}

function isSimple(value: Expr): boolean {
  return value.kind === 'load' && value.operand.kind === 'variable';
}

/** Whether the value is the pointer's own, moved by some amount. */
function isBasedOn(value: Expr, pointer: Variable): boolean {
  let base = value;
  while (base.type.kind === 'pointer' && (base.kind === 'arithmetic' || base.kind === 'convert'))
    base = base.kind === 'convert' ? base.operand : base.left;
  return base.kind === 'load' && base.operand.kind === 'variable' && base.operand.variable === pointer;
}

function checkAssignment(cx: Checker, { at, operator, target: left, value: right }: ExpressionOf<'assignment'>): Expr {
  const target = requireModifiable(cx.expression(left), at);
  const value = checkValue(cx, right);
  if (!operator) {
    if (target.kind === 'variable' && !isBasedOn(value, target.variable)) target.variable.reassigned = true;
    return assign(at, target, convertAssigned(cx, value, target.type, 'an assignment'));
  }
  const apply = (operand: Expr): Expr =>
    update(at, target, false, (old) =>
      convertAssigned(cx, checkBinary(cx, at, operator, old, operand), target.type, 'an assignment'),
    );
  // A call on the right may change the target, and must not come between its read and its write.
  return isSimple(value) ? apply(value) : bind(value, apply);
}

function checkIndex(cx: Checker, { at, base, index }: ExpressionOf<'index'>): Expr {
  const [left, right] = [checkValue(cx, base), checkValue(cx, index)];
  const [pointer, subscript] = right.type.kind === 'pointer' ? [right, left] : [left, right];
  if (pointer.type.kind !== 'pointer') fail(at, `cannot subscript a value of type ${describe(pointer.type)}`);
  if (subscript.type.kind !== 'integer')
    fail(index.at, `a subscript must be an integer, not ${describe(subscript.type)}`);
  return dereference(at, checkBinary(cx, at, '+', pointer, subscript));
}

function checkMember(cx: Checker, { at, base, arrow }: ExpressionOf<'member'>): Expr {
  let whole = arrow ? checkValue(cx, base) : cx.expression(base);
  if (arrow && whole.type.kind !== 'pointer') fail(at, `'->' needs a pointer, not ${describe(whole.type)}`);
  if (arrow) whole = dereference(at, whole);
  for (const member of memberPath(whole.type, at)) {
    whole = { kind: 'member', type: partOf(whole.type, member.type, member.offset), at, base: whole, member };
  }
  return whole;
}

/** A label's address is a small number, on which a computed `goto` switches. */
function checkLabelAddress(cx: Checker, at: Token): Expr {
  const label = labelNamed(cx, at);
  const { addressedLabels, labelUses } = currentFunction(cx, at, 'a label');
  const number = addressedLabels.get(label) ?? addressedLabels.size + 1;
  addressedLabels.set(label, number);
  labelUses.push({ label, at });
  return integer(at, cx.types.voidPointer, number);
}

function checkNode(cx: Checker, node: Expression): Expr {
  switch (node.kind) {
    case 'name':
      return checkName(cx, node.at);
    case 'number':
      return checkNumber(cx, node.at);
    case 'character':
      return checkCharacter(node.at);
    case 'string':
      return stringObject(cx, node.at, stringLiteral(node.tokens));
    case 'prefix':
      return checkPrefix(cx, node);
    case 'postfix':
      return checkStep(cx, node.at, node.operand, true);
    case 'binary':
      return checkBinaryChain(cx, node);
    case 'assignment':
      return checkAssignment(cx, node);
    case 'conditional':
      return checkConditionalChain(cx, node);
    case 'comma': {
      const items = node.items.map((item) => checkValue(cx, item));
      return sequence(items.slice(0, -1), items[items.length - 1]);
    }
    case 'index':
      return checkIndex(cx, node);
    case 'member':
      return checkMember(cx, node);
    case 'call':
      return checkCall(cx, node);
    case 'cast':
      return checkCast(cx, node);
    case 'compoundLiteral':
      return checkCompoundLiteral(cx, node);
    case 'typeQuery':
      return checkSizeOrAlignment(cx, node.at, node.operator, node.type);
    case 'generic':
      return checkGeneric(cx, node);
    case 'statements':
      return cx.statementExpression(node.block);
    case 'labelAddress':
      return checkLabelAddress(cx, node.at);
    case 'vaArg':
      return checkVaArg(cx, node);
    case 'offsetof':
      return checkOffsetof(cx, node);
    case 'typesCompatible':
      return checkTypesCompatible(cx, node);
  }
}

export function checkExpression(cx: Checker, node: Expression): Expr {
  if (cx.expressionDepth >= LIMITS.expressionDepth) {
    fail(node.at, `the expression is nested deeper than the limit of ${LIMITS.expressionDepth}`);
  }
  cx.expressionDepth++;
  try {
    return checkNode(cx, node);
  } finally {
    cx.expressionDepth--;
  }
}
