/** Checks calls: of declared functions, of undeclared ones, and of builtins. */
import type { Token } from '../preprocess/token.js';
import { fail, unsupported } from '../report.js';
import type { ExpressionOf } from '../syntax/ast.js';
import { compatible } from '../types/compatibility.js';
import { describe } from '../types/describe.js';
import { INT } from '../types/standard-types.js';
import { type CType, type FunctionType, functionOf, isComplete, isScalar, unqualified } from '../types/types.js';
import { convert } from './build.js';
import { BUILTINS } from './builtins/all.js';
import { inlineLibraryCall } from './builtins/library-calls.js';
import type { Checker } from './context.js';
import { libraryPrototype } from './library.js';
import { createFunction } from './linkage.js';
import type { Expr, FunctionSymbol } from './tree.js';
import { checkValue, completed, convertAssigned, rvalue } from './values.js';

const BUILTIN_PREFIX = '__builtin_';

/** The library function `X` that a name `__builtin_X` stands for. */
export function libraryFunction(cx: Checker, at: Token): FunctionSymbol | undefined {
  if (!at.image.startsWith(BUILTIN_PREFIX)) return undefined;
  const name = at.image.slice(BUILTIN_PREFIX.length);
  const type = libraryPrototype(cx.types, name) ?? unsupported(at, `'${at.image}'`);
  const known = cx.linked.get(name);
  return known?.kind === 'function' ? known : createFunction(cx, at, name, type, true);
}

function declareImplicitly(cx: Checker, at: Token): void {
  if (/^__(?:sync|atomic)_/.test(at.image)) unsupported(at, `'${at.image}'`);
  if (cx.dialect.version > 0 && !cx.excusedNames.has(at.image)) {
    cx.reporter.warning(at, `implicit declaration of function '${at.image}'`);
  }
  const type = libraryPrototype(cx.types, at.image) ?? functionOf(INT);
  cx.scope.names.set(at.image, cx.linked.get(at.image) ?? createFunction(cx, at, at.image, type, true));
}

function convertArguments(
  cx: Checker,
  at: Token,
  { parameters, variadic }: FunctionType,
  values: readonly Expr[],
): Expr[] {
  if (parameters && (values.length < parameters.length || (values.length > parameters.length && !variadic))) {
    const expected = `${variadic ? 'at least ' : ''}${parameters.length}`;
    const amount = values.length < parameters.length ? 'few' : 'many';
    fail(at, `too ${amount} arguments to '${at.image}': expected ${expected}, have ${values.length}`);
  }
  return values.map((value, index) => {
    if (value.type.kind === 'void') fail(value.at, 'cannot pass a void value as an argument');
    const parameter = parameters?.[index];
    if (!parameter) return convert(value, cx.types.promotedArgument(value.type));
    return convertAssigned(cx, value, completed(parameter), `argument ${index + 1} of '${at.image}'`);
  });
}

function call(cx: Checker, at: Token, callee: Expr, signature: FunctionType, args: readonly Expr[]): Expr {
  const type = unqualified(completed(signature.result));
  if (type.kind !== 'void' && !isComplete(type)) fail(at, `the result has the incomplete type ${describe(type)}`);
  if (callee.kind === 'function' && callee.symbol.returnsTwice && cx.function) cx.function.callsSetjmp = true;
  return { kind: 'call', type, at, callee: rvalue(cx, callee), signature, args };
}

function alike(a: CType, b: CType): boolean {
  return isScalar(a) && isScalar(b) && (a.kind === 'floating') === (b.kind === 'floating');
}

/**
 * The library's prototype, where it is the one to call by. That includes old declarations such as `char *malloc();`,
 * whose `int` arguments must be widened.
 */
function standardPrototype(cx: Checker, symbol: FunctionSymbol, values: readonly Expr[]): FunctionType | undefined {
  const standard = symbol.external && !symbol.body ? libraryPrototype(cx.types, symbol.symbol) : undefined;
  if (!standard?.parameters) return undefined;
  if (symbol.type.parameters) return compatible(symbol.type, standard) ? standard : undefined;
  const { parameters, variadic, result } = standard;
  const counted = variadic ? values.length >= parameters.length : values.length === parameters.length;
  const returns = symbol.type.result.kind === 'void' || alike(symbol.type.result, result);
  return counted && returns && parameters.every((type, index) => alike(type, values[index].type))
    ? standard
    : undefined;
}

function callFunction(cx: Checker, at: Token, callee: Expr & { kind: 'function' }, values: readonly Expr[]): Expr {
  const { symbol } = callee;
  const explicit = at.image.startsWith(BUILTIN_PREFIX) ? libraryPrototype(cx.types, symbol.name) : undefined;
  const standard = explicit ?? standardPrototype(cx, symbol, values);
  if (!standard) return call(cx, at, callee, symbol.type, convertArguments(cx, at, symbol.type, values));
  const args = convertArguments(cx, at, standard, values);
  const mayInline = explicit || cx.options.builtins || symbol.name === 'alloca';
  const inlined = mayInline ? inlineLibraryCall(cx, at, symbol.name, args) : undefined;
  const result = inlined ?? call(cx, at, callee, standard, args);
  return explicit ? result : convert(result, unqualified(symbol.type.result));
}

export function checkCall(cx: Checker, { at, callee: calleeNode, args }: ExpressionOf<'call'>): Expr {
  if (calleeNode.kind === 'name') {
    const builtin = BUILTINS.get(at.image);
    if (builtin) return builtin(cx, at, args);
    if (!cx.scope.lookUp(at.image) && !at.image.startsWith(BUILTIN_PREFIX)) declareImplicitly(cx, at);
  }
  const callee = cx.expression(calleeNode);
  const values = args.map((arg) => checkValue(cx, arg));
  if (callee.kind === 'function') return callFunction(cx, at, callee, values);
  const pointer = rvalue(cx, callee);
  const signature = pointer.type.kind === 'pointer' ? pointer.type.target : undefined;
  if (signature?.kind !== 'function') fail(at, `cannot call a value of type ${describe(callee.type)}`);
  return call(cx, at, pointer, signature, convertArguments(cx, at, signature, values));
}
