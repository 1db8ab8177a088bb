/** Checks declarations of typedefs, functions and objects, and gives the statements that run where they stand. */
import type { Token } from '../preprocess/token.js';
import { fail, unsupported } from '../report.js';
import type { Declaration, InitDeclarator, Initializer, Specifiers } from '../syntax/ast.js';
import { compatible } from '../types/compatibility.js';
import { describe } from '../types/describe.js';
import {
  CONST,
  type CType,
  hasRuntimeSize,
  isComplete,
  isScalar,
  isVariablyModified,
  VOLATILE,
} from '../types/types.js';
import { asTypeAttributes } from './attributes.js';
import { withQualifiers } from './basic-types.js';
import { automaticVariable, type Checker, currentFunction, localStatic } from './context.js';
import { checkDeclarator, checkSpecifiers, requestedAlignment } from './declared-types.js';
import { checkInitializer, type Initialized } from './initializers.js';
import { bindName, declareFunction, declareLinkedObject, type NamedDeclaration } from './linkage.js';
import { staticImage } from './static-image.js';
import type { Expr, StackScope, Stmt, Variable } from './tree.js';
import { checkValue, sizeExpression } from './values.js';

const STORAGE_CLASSES = ['typedef', 'extern', 'static', 'auto', 'register'];

export function specifierWords({ modifiers }: Specifiers): ReadonlySet<string> {
  const classes = modifiers.filter(({ word }) => STORAGE_CLASSES.includes(word));
  if (classes.length > 1) fail(classes[1].at, 'the declaration has more than one storage class');
  return new Set(modifiers.map(({ word }) => word));
}

export function evaluateAll(values: readonly Expr[]): Stmt[] {
  return values.map((value) => ({ kind: 'evaluate', value }));
}

function declareTypedef(cx: Checker, { name, type: plain, attributes }: NamedDeclaration): void {
  const type = asTypeAttributes(plain, attributes);
  const old = cx.scope.names.get(name.image);
  // A program may define for itself a type that is built in, such as `_Float32`.
  if (old?.kind === 'typedef' && (!old.at || compatible(old.type, type))) cx.scope.names.delete(name.image);
  bindName(cx, name, { kind: 'typedef', at: name, type });
}

function initialize(cx: Checker, variable: Variable, node: Initializer): Initialized {
  const initialized = checkInitializer(cx, variable.type, node, variable.isStatic);
  const { type, values } = initialized;
  variable.type = type;
  const constant = isScalar(type) && (type.qualifiers & (CONST | VOLATILE)) === CONST && !variable.weak;
  if (constant && values[0]?.kind === 'value') variable.constant = values[0].value;
  return initialized;
}

function requireComplete({ at, name, type }: Variable): void {
  if (!isComplete(type)) fail(at, `'${name}' has the incomplete type ${describe(type)}`);
}

function declareStatic(cx: Checker, declaration: NamedDeclaration, initializer: Initializer | undefined): Variable {
  const { name, type, words } = declaration;
  const linked = !cx.function || words.has('extern');
  if (linked ? isVariablyModified(type) : hasRuntimeSize(type))
    fail(name, `the size of '${name.image}' must be constant`);
  if (words.has('register') && declaration.asmLabel) unsupported(name, 'a global register variable');
  if (words.has('register') || words.has('auto')) fail(name, `'${name.image}' cannot be automatic outside a function`);
  if (initializer && cx.function && linked)
    fail(name, `the extern declaration of '${name.image}' cannot have an initializer`);
  const variable = linked ? declareLinkedObject(cx, declaration) : localStatic(cx, name, type, name.image);
  if (!linked) bindName(cx, name, variable);
  if (initializer && variable.image) fail(name, `redefinition of '${name.image}'`, variable.at);
  variable.defined ||= initializer !== undefined || !words.has('extern');
  if (initializer) {
    variable.at = name;
    variable.image = staticImage(cx, name, initialize(cx, variable, initializer));
  }
  if (!linked) requireComplete(variable);
  return variable;
}

function declareAutomatic(cx: Checker, variable: Variable, initializer: Initializer | undefined, into: Stmt[]): void {
  const { at, type } = variable;
  const func = currentFunction(cx, at, 'an automatic variable');
  bindName(cx, at, variable);
  if (initializer) {
    const { values } = initialize(cx, variable, initializer);
    into.push({ kind: 'initialize', variable, values });
    return;
  }
  requireComplete(variable);
  if (!hasRuntimeSize(type)) return;
  const scope: StackScope = { parent: func.stackScope };
  func.stackScope = scope;
  into.push({ kind: 'allocate', variable, size: sizeExpression(cx, at, type), scope });
}

function checkOne(
  cx: Checker,
  base: CType,
  specifiers: Specifiers,
  node: InitDeclarator,
  name: Token,
  into: Stmt[],
): void {
  const { declarator, asmLabel, initializer } = node;
  const lengths: Expr[] = [];
  const { type, attributes } = checkDeclarator(cx, base, specifiers, declarator, lengths);
  if (lengths.length > 0 && !cx.function) fail(name, `the size of '${name.image}' must be constant outside a function`);
  into.push(...evaluateAll(lengths));
  const words = specifierWords(specifiers);
  const declaration: NamedDeclaration = { name, type, words, attributes, asmLabel };
  if (words.has('typedef') || type.kind === 'function') {
    if (words.has('typedef')) declareTypedef(cx, declaration);
    else if (type.kind === 'function') declareFunction(cx, declaration, type);
    if (initializer) fail(initializer.at, `'${name.image}' is not an object, so it cannot have an initializer`);
    return;
  }
  const align = requestedAlignment(cx, specifiers, attributes);
  if (cx.function && !words.has('static') && !words.has('extern')) {
    declareAutomatic(
      cx,
      { ...automaticVariable(name, type), align, isRegister: words.has('register') },
      initializer,
      into,
    );
    return;
  }
  const variable = declareStatic(cx, declaration, initializer);
  if (align) variable.align = Math.max(variable.align ?? 1, align);
}

/** GNU C's `__auto_type` takes the type of the initialiser, which must be checked only once. */
function declareInferred(cx: Checker, { at, specifiers, declarators }: Declaration, into: Stmt[]): void {
  const { declarator, initializer } = declarators[0] ?? {};
  if (declarators.length !== 1 || !initializer || initializer.kind === 'list' || declarator.derivations.length > 0) {
    fail(at, "'__auto_type' needs one plain name with an expression as its initializer");
  }
  if (!cx.function || specifierWords(specifiers).has('static')) unsupported(at, "'__auto_type' for a static object");
  const value = checkValue(cx, initializer);
  const variable = automaticVariable(declarator.name ?? at, withQualifiers(value.type, specifiers.modifiers));
  requireComplete(variable);
  bindName(cx, variable.at, variable);
  into.push({ kind: 'initialize', variable, values: [{ kind: 'value', offset: 0, value }] });
}

export function checkDeclaration(cx: Checker, node: Declaration, into: Stmt[]): void {
  const { specifiers, declarators } = node;
  const lengths: Expr[] = [];
  const base = cx.reporter.attempt(() =>
    specifiers.typeWords[0]?.word === '__auto_type'
      ? void declareInferred(cx, node, into)
      : checkSpecifiers(cx, specifiers, lengths, declarators.length === 0),
  );
  into.push(...evaluateAll(lengths));
  for (const declarator of declarators) {
    const { name = node.at } = declarator.declarator;
    if (base) cx.reporter.attempt(() => checkOne(cx, base, specifiers, declarator, name, into));
    if (!cx.scope.names.has(name.image)) cx.excusedNames.add(name.image);
  }
}
