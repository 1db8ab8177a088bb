/** The typing rules of the binary and conditional operators, on operands that are already values. */
import { type ArithmeticOperator, type BinaryOperator, type ComparisonOperator, isComparison } from '../operators.js';
import type { Token } from '../preprocess/token.js';
import { fail } from '../report.js';
import { compatibleUnqualified, composite } from '../types/compatibility.js';
import { describe } from '../types/describe.js';
import { VOID } from '../types/standard-types.js';
import {
  type CType,
  innermostElement,
  isArithmetic,
  isComplete,
  type PointerType,
  qualified,
  unqualified,
} from '../types/types.js';
import { arithmetic, comparison, conditional, convert, logical, withConstant } from './build.js';
import type { Checker } from './context.js';
import type { Expr } from './tree.js';
import { isNullPointer, pointersMix, promote, requireScalar, sizeExpression } from './values.js';

function invalidOperands(at: Token, left: Expr, right: Expr): never {
  fail(at, `invalid operands to '${at.image}': ${describe(left.type)} and ${describe(right.type)}`);
}

function elementSize(cx: Checker, at: Token, { target }: PointerType): Expr {
  if (!isComplete(target) && target.kind !== 'void' && target.kind !== 'function') {
    fail(at, `arithmetic on a pointer to the incomplete type ${describe(target)}`);
  }
  return convert(sizeExpression(cx, at, target), cx.types.ptrdiff);
}

function movePointer(cx: Checker, at: Token, operator: '+' | '-', pointer: Expr, type: PointerType, index: Expr): Expr {
  const size = elementSize(cx, at, type);
  const count = convert(index, cx.types.ptrdiff);
  const bytes = size.kind === 'integer' && size.value === 1n ? count : arithmetic(at, '*', count, size);
  return bytes.kind === 'integer' && bytes.value === 0n ? pointer : arithmetic(at, operator, pointer, bytes);
}

function pointerDifference(cx: Checker, at: Token, left: Expr, right: Expr, type: PointerType): Expr {
  const size = elementSize(cx, at, type);
  const { ptrdiff, size: unsigned } = cx.types;
  const bytes = convert(arithmetic(at, '-', convert(left, unsigned), convert(right, unsigned)), ptrdiff);
  if (size.kind !== 'integer' || (size.value & (size.value - 1n)) !== 0n) return arithmetic(at, '/', bytes, size);
  // The division is exact, so a shift does it.
  return size.value <= 1n ? bytes : withConstant('>>', bytes, size.value.toString(2).length - 1);
}

function pointerArithmetic(cx: Checker, at: Token, operator: ArithmeticOperator, left: Expr, right: Expr): Expr {
  const [a, b] = [left.type, right.type];
  if (operator !== '+' && operator !== '-') invalidOperands(at, left, right);
  if (a.kind === 'pointer' && b.kind === 'integer') return movePointer(cx, at, operator, left, a, right);
  if (a.kind === 'integer' && b.kind === 'pointer' && operator === '+') return movePointer(cx, at, '+', right, b, left);
  if (a.kind === 'pointer' && b.kind === 'pointer' && operator === '-' && compatibleUnqualified(a.target, b.target)) {
    return pointerDifference(cx, at, left, right, a);
  }
  return invalidOperands(at, left, right);
}

function checkArithmetic(cx: Checker, at: Token, operator: ArithmeticOperator, left: Expr, right: Expr): Expr {
  const [a, b] = [left.type, right.type];
  if (!isArithmetic(a) || !isArithmetic(b)) return pointerArithmetic(cx, at, operator, left, right);
  const type = cx.types.common(a, b);
  if (type.kind === 'floating' && !'+-*/'.includes(operator)) invalidOperands(at, left, right);
  if (operator === '<<' || operator === '>>') return arithmetic(at, operator, promote(cx, left), promote(cx, right));
  return arithmetic(at, operator, convert(left, type), convert(right, type));
}

/** The type in which a pointer meets a pointer or an integer, in a comparison or a conditional. */
function commonPointer(cx: Checker, at: Token, left: Expr, right: Expr): CType {
  const [a, b] = [left.type, right.type];
  if (a.kind === 'pointer' && isNullPointer(right)) return a;
  if (b.kind === 'pointer' && isNullPointer(left)) return b;
  const mismatch = (): void => cx.reporter.warning(at, `'${at.image}' mixes ${describe(a)} and ${describe(b)}`);
  if (a.kind === 'pointer' && b.kind === 'pointer') {
    if (!pointersMix(a.target, b.target)) mismatch();
    const target = compatibleUnqualified(a.target, b.target) ? composite(a.target, b.target) : VOID;
    return cx.types.pointerTo(
      qualified(target, innermostElement(a.target).qualifiers | innermostElement(b.target).qualifiers),
    );
  }
  if (![a.kind, b.kind].includes('pointer') || ![a.kind, b.kind].includes('integer')) invalidOperands(at, left, right);
  mismatch();
  return a.kind === 'pointer' ? a : b;
}

function checkComparison(cx: Checker, at: Token, operator: ComparisonOperator, left: Expr, right: Expr): Expr {
  const [a, b] = [left.type, right.type];
  const type = isArithmetic(a) && isArithmetic(b) ? cx.types.common(a, b) : commonPointer(cx, at, left, right);
  return comparison(at, operator, convert(left, type), convert(right, type));
}

export function checkBinary(cx: Checker, at: Token, operator: BinaryOperator, left: Expr, right: Expr): Expr {
  if (operator === '&&' || operator === '||') return logical(at, operator, requireScalar(left), requireScalar(right));
  if (isComparison(operator)) return checkComparison(cx, at, operator, left, right);
  return checkArithmetic(cx, at, operator, left, right);
}

function conditionalType(cx: Checker, at: Token, ifTrue: Expr, ifFalse: Expr): CType {
  const [a, b] = [ifTrue.type, ifFalse.type];
  if (isArithmetic(a) && isArithmetic(b)) return cx.types.common(a, b);
  if (a.kind === 'void' || b.kind === 'void') return VOID;
  if (a.kind === 'record' && compatibleUnqualified(a, b)) return unqualified(a);
  return commonPointer(cx, at, ifTrue, ifFalse);
}

export function checkConditional(cx: Checker, at: Token, test: Expr, ifTrue: Expr, ifFalse: Expr): Expr {
  const type = conditionalType(cx, at, ifTrue, ifFalse);
  return conditional(at, test, convert(ifTrue, type), convert(ifFalse, type));
}
