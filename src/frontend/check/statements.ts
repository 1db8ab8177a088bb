/** Checks statements. An error abandons the one statement, or the one clause of it, that it is in. */
import type { Token } from '../preprocess/token.js';
import { fail, unsupported } from '../report.js';
import type * as Ast from '../syntax/ast.js';
import { describe } from '../types/describe.js';
import { INT, VOID } from '../types/standard-types.js';
import { checkAsm } from './asm.js';
import { assign, convert, integer, reference } from './build.js';
import {
  automaticVariable,
  type Checker,
  currentFunction,
  enteredScope,
  type FunctionContext,
  inScope,
  labelNamed,
  type SwitchContext,
} from './context.js';
import { checkDeclaration, evaluateAll } from './declarations.js';
import { checkStaticAssertion } from './declared-types.js';
import type { Expr, Label, StackScope, Stmt, Variable } from './tree.js';
import {
  checkCondition,
  checkConstant,
  checkInteger,
  checkValue,
  convertAssigned,
  promote,
  requireScalar,
} from './values.js';

/** Runs `fill` in the current scope. Variable-length arrays declared meanwhile end with the block. */
export function collectBlock(func: FunctionContext, fill: (into: Stmt[]) => void): Stmt {
  const outer = func.stackScope;
  const body: Stmt[] = [];
  try {
    fill(body);
    let frees: StackScope | undefined;
    for (let scope = func.stackScope; scope && scope !== outer; scope = scope.parent) frees = scope;
    return { kind: 'block', body, frees };
  } finally {
    func.stackScope = outer;
  }
}

export function checkItems(cx: Checker, func: FunctionContext, items: readonly Ast.Statement[], into: Stmt[]): void {
  for (const item of items) {
    try {
      checkStatement(cx, func, item, into);
    } catch (error) {
      cx.reporter.absorb(error);
    }
  }
}

function checkBlock(cx: Checker, func: FunctionContext, items: readonly Ast.Statement[]): Stmt {
  return inScope(cx, () => collectBlock(func, (into) => checkItems(cx, func, items, into)));
}

function checkBody(cx: Checker, func: FunctionContext, node: Ast.Statement): Stmt {
  if (node.kind === 'declaration' && node.declarators.length > 0)
    cx.reporter.error(node.at, 'expected a statement, not a declaration');
  return checkBlock(cx, func, node.kind === 'block' ? node.items : [node]);
}

/** After an error in a clause, the body is still checked. */
function checkClause(cx: Checker, node: Ast.Expression, check: (cx: Checker, node: Ast.Expression) => Expr): Expr {
  return cx.reporter.attempt(() => check(cx, node)) ?? integer(node.at, INT, 0);
}

type Targets = Pick<FunctionContext, 'breakTarget' | 'continueTarget' | 'switch'>;

function checkBodyWith(cx: Checker, func: FunctionContext, targets: Targets, node: Ast.Statement): Stmt {
  const outer: Targets = { breakTarget: func.breakTarget, continueTarget: func.continueTarget, switch: func.switch };
  Object.assign(func, targets);
  const body = checkBody(cx, func, node);
  Object.assign(func, outer);
  return body;
}

function labelHere({ stackScope, expressionScope }: FunctionContext): Label {
  return { defined: true, stackScope, expressionScope };
}

function checkLoop(cx: Checker, func: FunctionContext, node: Ast.StatementOf<'loop'>, into: Stmt[]): void {
  if (node.start) checkItems(cx, func, [node.start], into);
  const [next, exit] = [labelHere(func), labelHere(func)];
  const checkTest = (): Expr | undefined => node.test && checkClause(cx, node.test, checkCondition);
  const { at, testsFirst } = node;
  const firstTest = testsFirst ? checkTest() : undefined;
  const step = node.step && checkClause(cx, node.step, checkValue);
  const body = checkBodyWith(cx, func, { breakTarget: exit, continueTarget: next }, node.body);
  into.push({ kind: 'loop', at, testsFirst, test: testsFirst ? firstTest : checkTest(), step, body, next, exit });
}

function checkSwitch(cx: Checker, func: FunctionContext, node: Ast.StatementOf<'switch'>): Stmt {
  const value = checkClause(cx, node.value, () => promote(cx, checkInteger(cx, node.value, "the value of a 'switch'")));
  const context: SwitchContext = { ...labelHere(func), type: value.type, cases: [] };
  const exit = labelHere(func);
  const body = checkBodyWith(cx, func, { breakTarget: exit, switch: context }, node.body);
  const cases = context.cases.sort((a, b) => (a.first < b.first ? -1 : a.first > b.first ? 1 : 0));
  cases.forEach(({ first, at }, index) => {
    if (index > 0 && first <= cases[index - 1].last)
      cx.reporter.error(at, `duplicate case value ${first}`, cases[index - 1].at);
  });
  return { kind: 'switch', value, cases, otherwise: context.otherwise?.label ?? exit, body, exit };
}

function addCase(cx: Checker, context: SwitchContext, node: Ast.Label & { kind: 'case' }, label: Label): void {
  const written = [node.first, node.last ?? node.first].map((bound) => checkConstant(cx, bound, 'a case label'));
  // A bit-field's own width must not cut the label down to a value that it could equal.
  const type = context.type.kind === 'integer' ? { ...context.type, bits: context.type.size * 8 } : context.type;
  const [first, last] = written.map((value) => integer(node.at, type, value).value);
  if (first <= last) context.cases.push({ first, last, label, at: node.at });
  else cx.reporter.warning(node.at, 'the case range is empty');
}

function checkLabel(cx: Checker, func: FunctionContext, node: Ast.Label): Label {
  const { at } = node;
  if (node.kind === 'named') {
    const label = labelNamed(cx, at);
    if (label.defined) fail(at, `duplicate label '${at.image}'`);
    return Object.assign(label, labelHere(func));
  }
  const context = func.switch ?? fail(at, `'${at.image}' is not inside a switch`);
  const entered = enteredScope(context, func);
  if (entered) fail(at, `the switch jumps into ${entered}`);
  const label = labelHere(func);
  if (node.kind === 'case') addCase(cx, context, node, label);
  else if (context.otherwise) fail(at, "the switch has more than one 'default'", context.otherwise.at);
  else context.otherwise = { label, at };
  return label;
}

function checkLabels(cx: Checker, func: FunctionContext, nodes: readonly Ast.Label[], into: Stmt[]): void {
  for (const node of nodes) cx.reporter.attempt(() => into.push({ kind: 'label', label: checkLabel(cx, func, node) }));
}

function checkReturn(cx: Checker, { symbol }: FunctionContext, at: Token, node: Ast.Expression | undefined): Stmt {
  const { result } = symbol.type;
  const value = node && checkValue(cx, node);
  if (result.kind === 'void') {
    if (value && value.type.kind !== 'void')
      cx.reporter.warning(at, `the void function '${symbol.name}' returns a value`);
    return { kind: 'return', at, value: value && convert(value, VOID) };
  }
  if (!value && cx.dialect.version > 0) cx.reporter.warning(at, `'${symbol.name}' should return a value`);
  return { kind: 'return', at, value: value && convertAssigned(cx, value, result, "'return'") };
}

function checkJump(cx: Checker, func: FunctionContext, kind: 'break' | 'continue' | 'goto', at: Token): Stmt {
  const from = func.stackScope;
  const label = kind === 'goto' ? labelNamed(cx, at) : kind === 'break' ? func.breakTarget : func.continueTarget;
  if (!label) fail(at, `'${kind}' is not inside a loop${kind === 'break' ? ' or a switch' : ''}`);
  if (kind === 'goto') func.labelUses.push({ label, at, from: labelHere(func) });
  return { kind: 'goto', at, label, from };
}

function checkComputedGoto(cx: Checker, node: Ast.Expression): Stmt {
  const value = requireScalar(checkValue(cx, node));
  if (value.type.kind === 'floating') fail(node.at, `cannot go to a value of type ${describe(value.type)}`);
  return { kind: 'computedGoto', value: convert(value, cx.types.voidPointer) };
}

function checkStatement(cx: Checker, func: FunctionContext, node: Ast.Statement, into: Stmt[]): void {
  switch (node.kind) {
    case 'empty':
      break;
    case 'declaration':
      checkDeclaration(cx, node, into);
      break;
    case 'functionDefinition':
      cx.excusedNames.add(node.declarator.name?.image ?? '');
      unsupported(node.declarator.name ?? node.at, 'a nested function');
      break;
    case 'staticAssertion':
      checkStaticAssertion(cx, node);
      break;
    case 'localLabels':
      cx.scope.labels ??= new Map();
      for (const name of node.names) cx.scope.labels.set(name.image, {});
      break;
    case 'labeled':
      checkLabels(cx, func, node.labels, into);
      checkStatement(cx, func, node.body, into);
      break;
    case 'block':
      into.push(checkBlock(cx, func, node.items));
      break;
    case 'expression':
      into.push({ kind: 'evaluate', value: checkValue(cx, node.value) });
      break;
    case 'asm':
      into.push(...evaluateAll(checkAsm(cx, node)));
      break;
    case 'if': {
      const arms = node.arms.map(({ test, body }) => ({
        test: checkClause(cx, test, checkCondition),
        body: checkBody(cx, func, body),
      }));
      into.push({ kind: 'if', arms, otherwise: node.otherwise && checkBody(cx, func, node.otherwise) });
      break;
    }
    case 'loop':
      into.push(inScope(cx, () => collectBlock(func, (body) => checkLoop(cx, func, node, body))));
      break;
    case 'switch':
      into.push(checkSwitch(cx, func, node));
      break;
    case 'break':
    case 'continue':
    case 'goto':
      into.push(checkJump(cx, func, node.kind, node.at));
      break;
    case 'computedGoto':
      into.push(checkComputedGoto(cx, node.value));
      break;
    case 'return':
      into.push(checkReturn(cx, func, node.at, node.value));
      break;
  }
}

/** GNU C's `({ … })` has the value of its last statement, if that is an expression. */
export function checkStatementExpression(cx: Checker, { at, items }: Ast.Block): Expr {
  const func = currentFunction(cx, at, 'a statement expression');
  const last = items.at(-1);
  const final = last?.kind === 'labeled' ? last.body : last;
  let result: Variable | undefined;
  const fill = (into: Stmt[]): void => {
    checkItems(cx, func, final?.kind === 'expression' ? items.slice(0, -1) : items, into);
    if (final?.kind !== 'expression') return;
    if (last?.kind === 'labeled') checkLabels(cx, func, last.labels, into);
    const value = checkValue(cx, final.value);
    result = value.type.kind === 'void' ? undefined : automaticVariable(at, value.type);
    into.push({ kind: 'evaluate', value: result ? assign(at, reference(at, result), value) : value });
  };
  const parent = func.expressionScope;
  func.expressionScope = { parent };
  try {
    const body = inScope(cx, () => collectBlock(func, fill));
    return { kind: 'statements', type: result?.type ?? VOID, at, body, result };
  } finally {
    func.expressionScope = parent;
  }
}
