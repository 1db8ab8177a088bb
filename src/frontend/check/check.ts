/** Checks a translation unit, and gives its functions and static objects as typed trees. */
import type { Dialect } from '../dialect.js';
import type { FrontendOptions } from '../options.js';
import { stringText } from '../preprocess/literals.js';
import { fail, type Reporter, unsupported } from '../report.js';
import type { Statement, TranslationUnit } from '../syntax/ast.js';
import type { BUILTIN_TYPEDEFS } from '../syntax/typedef-scopes.js';
import { describe } from '../types/describe.js';
import { DOUBLE, FLOAT, StandardTypes } from '../types/standard-types.js';
import { type CType, isComplete } from '../types/types.js';
import type { Checker } from './context.js';
import { checkDeclaration } from './declarations.js';
import { checkStaticAssertion, checkTypeName } from './declared-types.js';
import { checkExpression } from './expressions.js';
import { checkFunctionDefinition, usesGnuInline } from './functions.js';
import { Scope } from './scope.js';
import { checkStatementExpression } from './statements.js';
import type { FunctionSymbol, Program, Variable } from './tree.js';
import { completed } from './values.js';

function fileScope(types: StandardTypes): Scope {
  const scope = new Scope();
  const builtIn: Record<(typeof BUILTIN_TYPEDEFS)[number], CType> = {
    __builtin_va_list: types.voidPointer,
    _Float32: FLOAT,
    _Float64: DOUBLE,
    _Float32x: DOUBLE,
    _Float64x: types.longDouble,
  };
  for (const [name, type] of Object.entries(builtIn)) scope.names.set(name, { kind: 'typedef', type });
  return scope;
}

function checkExternal(cx: Checker, node: Statement): void {
  if (node.kind === 'declaration') checkDeclaration(cx, node, []);
  else if (node.kind === 'functionDefinition') checkFunctionDefinition(cx, node);
  else if (node.kind === 'staticAssertion') checkStaticAssertion(cx, node);
  else if (node.kind === 'asm' && stringText(node.template).trim() !== '')
    unsupported(node.at, "'asm' with instructions in it");
}

/** A tentative definition of an array without a length has one element. */
function finishObject(variable: Variable): void {
  const type = completed(variable.type);
  variable.type =
    variable.defined && type.kind === 'array' && type.length === undefined ? { ...type, length: 1 } : type;
  if (variable.defined && !isComplete(variable.type))
    fail(variable.at, `'${variable.name}' has the incomplete type ${describe(type)}`);
}

function isInlineOnly(cx: Checker, symbol: FunctionSymbol): boolean {
  const { external, body, declaredAs, name } = symbol;
  if (!external || !body || name === 'main') return false;
  if (usesGnuInline(cx, symbol)) return body.externInline && !declaredAs.has('inline');
  return declaredAs.size === 1 && declaredAs.has('inline');
}

export function check(unit: TranslationUnit, options: FrontendOptions, dialect: Dialect, reporter: Reporter): Program {
  const types = new StandardTypes(options.layout);
  const cx: Checker = {
    options,
    dialect,
    reporter,
    types,
    program: [],
    linked: new Map(),
    literals: new Map(),
    excusedNames: new Set(unit.skippedNames),
    scope: fileScope(types),
    function: undefined,
    expressionDepth: 0,
    initializedBytes: 0,
    expression: (node) => checkExpression(cx, node),
    typeName: (node, lengths) => checkTypeName(cx, node, lengths),
    statementExpression: (block) => checkStatementExpression(cx, block),
  };
  for (const item of unit.items) reporter.attempt(() => checkExternal(cx, item));
  for (const entity of cx.linked.values()) {
    entity.weak ||= unit.weakNames.has(entity.name);
    if (entity.kind === 'variable') reporter.attempt(() => finishObject(entity));
    else if (isInlineOnly(cx, entity)) entity.attributes.add('inline_only');
  }
  return cx.program;
}
