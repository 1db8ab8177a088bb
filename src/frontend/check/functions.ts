/** Checks function definitions, with prototypes or in the old style. */
import { C99 } from '../dialect.js';
import { fail } from '../report.js';
import type { FunctionDefinition, FunctionDerivation } from '../syntax/ast.js';
import { compatibleUnqualified } from '../types/compatibility.js';
import { describe } from '../types/describe.js';
import { INT } from '../types/standard-types.js';
import { type CType, isComplete, unqualified } from '../types/types.js';
import { automaticVariable, type Checker, enteredScope, type FunctionContext, inScope } from './context.js';
import { evaluateAll, specifierWords } from './declarations.js';
import { checkDeclarator, checkSpecifiers, type ParameterScope, parameterVariable } from './declared-types.js';
import { declareFunction } from './linkage.js';
import { checkItems, collectBlock } from './statements.js';
import type { FunctionSymbol, Stmt, Variable } from './tree.js';

/** Reads the declarations between `)` and `{`. A parameter without one is an `int`. */
function oldStyleParameters(
  cx: Checker,
  node: FunctionDefinition,
  { names }: FunctionDerivation,
  into: ParameterScope,
): void {
  const declared = new Map<string, Variable>();
  for (const declaration of node.parameterDeclarations) {
    if (declaration.kind !== 'declaration') fail(declaration.at, 'expected the declaration of a parameter');
    const { specifiers } = declaration;
    const base = checkSpecifiers(cx, specifiers, into.lengths);
    for (const { declarator, initializer } of declaration.declarators) {
      const variable = parameterVariable(cx, { specifiers, declarator }, base, into.lengths);
      if (!names.some(({ image }) => image === variable.name))
        fail(variable.at, `'${variable.name}' is not a parameter`);
      if (initializer) fail(initializer.at, 'a parameter cannot have an initializer');
      declared.set(variable.name, variable);
    }
  }
  for (const name of names) {
    if (into.variables.some((one) => one.name === name.image))
      fail(name, `redefinition of the parameter '${name.image}'`);
    const variable = declared.get(name.image) ?? automaticVariable(name, INT);
    cx.scope.names.set(name.image, variable);
    into.variables.push(variable);
  }
}

/** In an old-style definition the arguments arrive promoted, unless an earlier prototype says otherwise. */
function passedTypes(cx: Checker, symbol: FunctionSymbol, variables: readonly Variable[]): readonly CType[] {
  const own = variables.map(({ type }) => unqualified(type));
  const { parameters } = symbol.type;
  if (!parameters) return own.map((type) => cx.types.promotedArgument(type));
  const matches = (type: CType, index: number): boolean =>
    compatibleUnqualified(type, own[index]) || compatibleUnqualified(type, cx.types.promotedArgument(own[index]));
  if (parameters.length !== own.length || !parameters.every(matches)) {
    fail(symbol.at, `the parameters of '${symbol.name}' do not match its prototype, ${describe(symbol.type)}`);
  }
  return parameters;
}

function checkLabelUses(cx: Checker, { labelUses }: FunctionContext): void {
  for (const { label, at, from } of labelUses) {
    const entered = from && enteredScope(from, label);
    if (entered) cx.reporter.error(at, `the jump to '${at.image}' enters ${entered}`);
    if (!label.defined && !cx.excusedNames.has(at.image))
      cx.reporter.error(at, `the label '${at.image}' is not defined`);
  }
}

function checkBody(
  cx: Checker,
  func: FunctionContext,
  node: FunctionDefinition,
  { scope, lengths }: ParameterScope,
): Stmt {
  const fill = (into: Stmt[]): void => {
    into.push(...evaluateAll(lengths));
    checkItems(cx, func, node.body.items, into);
  };
  cx.function = func;
  try {
    return inScope(cx, () => collectBlock(func, fill), scope);
  } finally {
    cx.function = undefined;
  }
}

export function usesGnuInline(cx: Checker, symbol: FunctionSymbol): boolean {
  return symbol.gnuInline === true || cx.dialect.version < C99;
}

export function checkFunctionDefinition(cx: Checker, node: FunctionDefinition): void {
  const { specifiers, declarator } = node;
  const { name = node.at } = declarator;
  const { type, attributes, parameters } = checkDeclarator(
    cx,
    checkSpecifiers(cx, specifiers, []),
    specifiers,
    declarator,
    [],
  );
  const derivation = declarator.derivations.at(-1);
  const words = specifierWords(specifiers);
  if (type.kind !== 'function' || !parameters || derivation?.kind !== 'function' || words.has('typedef')) {
    fail(name, `'${name.image}' cannot have a body`);
  }
  if (!derivation.parameters) inScope(cx, () => oldStyleParameters(cx, node, derivation, parameters), parameters.scope);
  // An old-style definition is compared with an earlier prototype by `passedTypes`, whose rule is looser.
  const earlier = cx.linked.get(name.image);
  const prototype = !type.parameters && earlier?.kind === 'function' && !earlier.implicit ? earlier.type : type;
  const symbol = declareFunction(cx, { name, type, words, attributes }, { ...prototype, result: type.result });
  if (symbol.body && !(symbol.body.externInline && usesGnuInline(cx, symbol)))
    fail(name, `redefinition of '${name.image}'`, symbol.at);
  symbol.at = name;
  if (type.result.kind !== 'void' && !isComplete(type.result))
    fail(name, `the result has the incomplete type ${describe(type.result)}`);
  for (const { at, type: own } of parameters.variables) {
    if (!isComplete(own)) fail(at, `the parameter has the incomplete type ${describe(own)}`);
  }
  const passed = passedTypes(cx, symbol, parameters.variables);
  const func: FunctionContext = {
    symbol,
    labels: new Map(),
    labelUses: [],
    addressedLabels: new Map(),
    callsSetjmp: false,
  };
  const statement = checkBody(cx, func, node, parameters);
  checkLabelUses(cx, func);
  symbol.body = {
    parameters: parameters.variables,
    passedTypes: passed,
    statement,
    addressedLabels: [...func.addressedLabels.keys()],
    callsSetjmp: func.callsSetjmp,
    externInline: words.has('extern') && words.has('inline'),
  };
}
