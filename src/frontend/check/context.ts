/** The state of checking one translation unit. */
import type { Dialect } from '../dialect.js';
import type { FrontendOptions } from '../options.js';
import type { Token } from '../preprocess/token.js';
import { fail, type Reporter } from '../report.js';
import type { Block, Expression, TypeName } from '../syntax/ast.js';
import type { StandardTypes } from '../types/standard-types.js';
import type { CType } from '../types/types.js';
import { Scope } from './scope.js';
import type { Expr, FunctionSymbol, JumpScopes, Label, SwitchCase, Variable } from './tree.js';

export interface SwitchContext extends JumpScopes {
  readonly type: CType;
  readonly cases: SwitchCase[];
  otherwise?: { readonly label: Label; readonly at: Token };
}

export interface FunctionContext extends JumpScopes {
  readonly symbol: FunctionSymbol;
  readonly labels: Map<string, Label>;
  /** Checked at the end of the function, when every label is known. */
  readonly labelUses: { readonly label: Label; readonly at: Token; readonly from?: JumpScopes }[];
  readonly addressedLabels: Map<Label, number>;
  breakTarget?: Label;
  continueTarget?: Label;
  switch?: SwitchContext;
  callsSetjmp: boolean;
}

export interface Checker {
  readonly options: FrontendOptions;
  readonly dialect: Dialect;
  readonly reporter: Reporter;
  readonly types: StandardTypes;
  readonly program: (Variable | FunctionSymbol)[];
  /** Everything with linkage, in whichever scope it was declared. */
  readonly linked: Map<string, Variable | FunctionSymbol>;
  readonly literals: Map<string, Variable>;
  /** Names whose being undeclared follows from an error already reported. */
  readonly excusedNames: Set<string>;
  scope: Scope;
  function?: FunctionContext;
  expressionDepth: number;
  initializedBytes: number;

  /** Expressions, types and statements contain one another; these let each module reach the others. */
  expression(node: Expression): Expr;
  /** Adds to `lengths` what computes the lengths of the variable-length arrays in the type. */
  typeName(node: TypeName, lengths: Expr[]): CType;
  statementExpression(block: Block): Expr;
}

export function inScope<T>(cx: Checker, work: () => T, scope = new Scope(cx.scope)): T {
  const outer = cx.scope;
  cx.scope = scope;
  try {
    return work();
  } finally {
    cx.scope = outer;
  }
}

export function currentFunction(cx: Checker, at: Token, what: string): FunctionContext {
  return cx.function ?? fail(at, `${what} is allowed only inside a function`);
}

export function labelNamed(cx: Checker, name: Token): Label {
  const { labels } = currentFunction(cx, name, 'a label');
  const label = cx.scope.lookUpLabel(name.image) ?? labels.get(name.image);
  if (label) return label;
  const created: Label = {};
  labels.set(name.image, created);
  return created;
}

/** Names the scope that a jump would enter, if there is one. */
export function enteredScope(from: JumpScopes, to: JumpScopes): string | undefined {
  const enters = (key: keyof JumpScopes): boolean => {
    let scope = from[key];
    while (scope && scope !== to[key]) scope = scope.parent;
    return scope !== to[key];
  };
  if (enters('stackScope')) return 'the scope of a variable-length array';
  return enters('expressionScope') ? 'a statement expression' : undefined;
}

export function automaticVariable(at: Token, type: CType, name = at.image): Variable {
  return { kind: 'variable', name, at, symbol: name, external: false, type, isStatic: false };
}

/** A static object without linkage. The number in its symbol keeps it apart from all others. */
export function localStatic(cx: Checker, at: Token, type: CType, name?: string): Variable {
  const symbol = name === undefined ? `.LC${cx.program.length}` : `${name}.${cx.program.length}`;
  const variable = { ...automaticVariable(at, type, name ?? symbol), symbol, isStatic: true, defined: true };
  cx.program.push(variable);
  return variable;
}

/** Fails for a name that is not declared; silently from the second time on. */
export function undeclared(cx: Checker, name: Token, message: string): never {
  const excused = cx.excusedNames.has(name.image);
  cx.excusedNames.add(name.image);
  fail(name, excused ? '' : message);
}
