/** Functions and objects with linkage: all declarations of one name meet in one entity. */
import { stringText } from '../preprocess/literals.js';
import type { Token } from '../preprocess/token.js';
import { fail } from '../report.js';
import { compatible, composite } from '../types/compatibility.js';
import { describe } from '../types/describe.js';
import { type CType, type FunctionType, innermostElement } from '../types/types.js';
import { type Attributes, FUNCTION_ATTRIBUTES, has } from './attributes.js';
import { automaticVariable, type Checker } from './context.js';
import { isLibraryFunction, NEVER_RETURN } from './library.js';
import type { Binding } from './scope.js';
import type { FunctionSymbol, Variable } from './tree.js';

/** One declarator, with what its specifiers say. */
export interface NamedDeclaration {
  readonly name: Token;
  readonly type: CType;
  /** Its storage class and function specifiers. */
  readonly words: ReadonlySet<string>;
  readonly attributes: Attributes;
  readonly asmLabel?: readonly Token[];
}

const RETURNS_TWICE = /^_{0,2}(?:setjmp|sigsetjmp|vfork|getcontext)$/;

export function bindName(cx: Checker, name: Token, binding: Binding): void {
  const old = cx.scope.names.get(name.image);
  if (old && old !== binding) {
    const what = old.kind === binding.kind ? 'redefinition of' : 'redeclaration, as another kind of thing, of';
    fail(name, `${what} '${name.image}'`, old.at);
  }
  cx.scope.names.set(name.image, binding);
}

function register<T extends Variable | FunctionSymbol>(cx: Checker, entity: T): T {
  cx.linked.set(entity.name, entity);
  cx.program.push(entity);
  return entity;
}

export function createFunction(
  cx: Checker,
  at: Token,
  name: string,
  type: FunctionType,
  implicit: boolean,
): FunctionSymbol {
  return register(cx, {
    kind: 'function',
    name,
    at,
    symbol: name,
    external: true,
    type,
    attributes: new Set(implicit && NEVER_RETURN.has(name) ? ['noreturn'] : []),
    implicit,
    returnsTwice: RETURNS_TWICE.test(name),
    declaredAs: new Set(),
  });
}

function conflict({ name, type }: NamedDeclaration, old: Variable | FunctionSymbol): never {
  fail(name, `conflicting types for '${name.image}': ${describe(type)} here, and ${describe(old.type)} before`, old.at);
}

function applyCommon(
  cx: Checker,
  entity: Variable | FunctionSymbol,
  { name, attributes, asmLabel }: NamedDeclaration,
): void {
  entity.weak ||= has(attributes, 'weak');
  entity.used ||= has(attributes, 'used');
  if (asmLabel) {
    entity.symbol = stringText(asmLabel).replace(/^\*/, '');
    if (!/^[A-Za-z_.$][\w.$]*$/.test(entity.symbol)) fail(asmLabel[0], `'${entity.symbol}' is not a valid symbol`);
  }
  bindName(cx, name, entity);
}

function mergeFunctionType(cx: Checker, old: FunctionSymbol, declaration: NamedDeclaration, type: FunctionType): void {
  const merged = compatible(old.type, type) ? composite(old.type, type) : undefined;
  if (merged?.kind === 'function') {
    old.type = old.implicit && isLibraryFunction(old.name) ? type : merged;
    return;
  }
  // A guess gives way to a declaration, unless calls already made would misread the result.
  const harmless =
    isLibraryFunction(old.name) || type.result.kind === 'void' || compatible(old.type.result, type.result);
  const redefinesInline = old.body?.externInline && declaration.words.has('static');
  if (!(old.implicit && harmless) && !redefinesInline) conflict(declaration, old);
  cx.reporter.warning(declaration.name, `'${old.name}' was used before with the type ${describe(old.type)}`, old.at);
  old.type = type;
}

export function declareFunction(cx: Checker, declaration: NamedDeclaration, type: FunctionType): FunctionSymbol {
  const { name, words, attributes } = declaration;
  const old = cx.linked.get(name.image);
  if (old?.kind === 'variable') conflict(declaration, old);
  if (old) mergeFunctionType(cx, old, declaration, type);
  const symbol = old ?? createFunction(cx, name, name.image, type, false);
  if (words.has('static')) {
    if (cx.function) fail(name, `the function '${name.image}' cannot be static inside a block`);
    if (old?.external && !old.implicit && !old.declaredAs.has('extern inline')) {
      fail(name, `the static declaration of '${name.image}' follows one that is not static`, old.at);
    }
    symbol.external = false;
  }
  if (symbol.implicit) symbol.attributes.clear();
  symbol.implicit = false;
  if (!cx.function)
    symbol.declaredAs.add(!words.has('inline') ? 'plain' : words.has('extern') ? 'extern inline' : 'inline');
  if (words.has('inline')) symbol.attributes.add('inline');
  if (words.has('_Noreturn')) symbol.attributes.add('noreturn');
  for (const [written, meanings] of Object.entries(FUNCTION_ATTRIBUTES)) {
    if (attributes.names.has(written)) for (const meaning of meanings) symbol.attributes.add(meaning);
  }
  symbol.align = attributes.align ?? symbol.align;
  symbol.gnuInline ||= has(attributes, 'gnu_inline');
  symbol.returnsTwice ||= has(attributes, 'returns_twice');
  applyCommon(cx, symbol, declaration);
  return symbol;
}

/** An object at file scope, or an `extern` one in a block. */
export function declareLinkedObject(cx: Checker, declaration: NamedDeclaration): Variable {
  const { name, type, words } = declaration;
  const old = cx.linked.get(name.image);
  const external = !words.has('static');
  if (old) {
    const sameQualifiers = innermostElement(old.type).qualifiers === innermostElement(type).qualifiers;
    if (old.kind === 'function' || !compatible(old.type, type) || !sameQualifiers) conflict(declaration, old);
    if (!words.has('extern') && old.external !== external) {
      fail(name, `'${name.image}' is declared both with and without 'static'`, old.at);
    }
    old.type = composite(type, old.type);
  }
  const variable = old ?? register(cx, { ...automaticVariable(name, type), isStatic: true, external });
  applyCommon(cx, variable, declaration);
  return variable;
}
