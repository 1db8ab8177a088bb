/** Lowers statements. */
import { intConstant, zeroOf } from '../../lcode/builder.js';
import type { Block, Operand } from '../../lcode/ir.js';
import { truthOf } from '../check/build.js';
import type { Expr, Label, StackScope, Stmt, StmtOf } from '../check/tree.js';
import { positionOf } from '../preprocess/token.js';
import { branchOn } from './conditions.js';
import type { Lowerer } from './context.js';
import { intTypeOf } from './emitter.js';
import { lowerAllocation, lowerInitialization } from './initialization.js';
import { hiddenWord, load } from './places.js';

/** A wider case range is tested by a comparison instead of being listed. */
const WIDEST_LISTED_RANGE = 64n;

function blockOf(lw: Lowerer, label: Label): Block {
  const block = lw.labels.get(label) ?? lw.out.block();
  lw.labels.set(label, block);
  return block;
}

function freeStack(lw: Lowerer, scope: StackScope | undefined): void {
  if (scope && !scope.keepsStack) lw.out.emit('stackrestore', [], [load(lw, hiddenWord(lw, scope))]);
}

function lowerBlock(lw: Lowerer, { body, frees }: StmtOf<'block'>): void {
  const { restrictScopes } = lw;
  for (const stmt of body) lowerStatement(lw, stmt);
  lw.restrictScopes = restrictScopes;
  freeStack(lw, frees);
}

function lowerIf(lw: Lowerer, { arms, otherwise }: StmtOf<'if'>): void {
  const { out } = lw;
  const done = out.block();
  arms.forEach(({ test, body }, index) => {
    const taken = out.block();
    const rest = otherwise || index < arms.length - 1 ? out.block() : done;
    branchOn(lw, test, taken, rest);
    out.start(taken);
    lowerStatement(lw, body);
    out.jump(done);
    out.start(rest);
  });
  if (!otherwise) return;
  lowerStatement(lw, otherwise);
  out.start(done);
}

function lowerLoop(lw: Lowerer, { at, testsFirst, test, step, body, next, exit }: StmtOf<'loop'>): void {
  const { out } = lw;
  out.at = at;
  const header = out.start(out.block());
  if (!test || truthOf(test) !== false) header.loopPosition = positionOf(at);
  if (test && testsFirst) {
    const first = out.block();
    branchOn(lw, test, first, blockOf(lw, exit));
    out.start(first);
  }
  lowerStatement(lw, body);
  out.at = at;
  out.start(blockOf(lw, next));
  if (step) lw.effect(step);
  if (test && !testsFirst) branchOn(lw, test, header, blockOf(lw, exit));
  else out.jump(header);
  out.start(blockOf(lw, exit));
}

function dispatch(lw: Lowerer, value: Operand, { cases, otherwise }: StmtOf<'switch'>): void {
  const { out } = lw;
  const type = intTypeOf(value);
  const targets = [blockOf(lw, otherwise)];
  const listed: bigint[] = [];
  for (const { first, last, label } of cases) {
    if (last - first >= WIDEST_LISTED_RANGE) {
      const inside = out.compute('leu', 'pred', [
        out.withConstant('sub', value, first),
        intConstant(type, last - first),
      ]);
      const rest = out.block();
      out.branch(inside, blockOf(lw, label), rest);
      out.start(rest);
      continue;
    }
    for (let one = first; one <= last; one++) {
      listed.push(intConstant(type, one).value);
      targets.push(blockOf(lw, label));
    }
  }
  if (listed.length === 0) out.jump(targets[0]);
  else out.emit('switch', [], [value], { targets, cases: listed });
}

function lowerSwitch(lw: Lowerer, stmt: StmtOf<'switch'>): void {
  const { value, cases, otherwise, body, exit } = stmt;
  lw.out.at = value.at;
  if (value.kind === 'integer') {
    const chosen = cases.find(({ first, last }) => first <= value.value && value.value <= last);
    lw.out.jump(blockOf(lw, chosen?.label ?? otherwise));
  } else dispatch(lw, lw.value(value), stmt);
  lowerStatement(lw, body);
  lw.out.start(blockOf(lw, exit));
}

function lowerGoto(lw: Lowerer, { at, label, from }: StmtOf<'goto'>): void {
  lw.out.at = at;
  let outermostLeft: StackScope | undefined;
  for (let scope = from; scope && scope !== label.stackScope; scope = scope.parent) outermostLeft = scope;
  freeStack(lw, outermostLeft);
  lw.out.jump(blockOf(lw, label));
}

function lowerComputedGoto(lw: Lowerer, target: Expr): void {
  const { out } = lw;
  out.at = target.at;
  const value = lw.value(target);
  const invalid = out.block();
  const labels = lw.body.addressedLabels;
  if (labels.length > 0) {
    const targets = [invalid, ...labels.map((label) => blockOf(lw, label))];
    out.emit('switch', [], [value], { targets, cases: labels.map((_, index) => BigInt(index + 1)) });
  }
  out.start(invalid);
  out.emit('trap', [], []);
}

/** Without a value, a function that has a result gives zero, or an unset aggregate. */
export function lowerReturn(lw: Lowerer, value?: Expr): void {
  const { out } = lw;
  const { result } = out.func.signature;
  if (value && result && value.type.kind !== 'void') {
    out.emit('ret', [], [lw.value(value)]);
    return;
  }
  if (value) lw.effect(value);
  if (!result) out.emit('ret', [], []);
  else out.emit('ret', [], [typeof result === 'string' ? zeroOf(result) : out.slot(result.size, result.align)]);
}

export function lowerStatement(lw: Lowerer, stmt: Stmt): void {
  switch (stmt.kind) {
    case 'evaluate':
      lw.out.at = stmt.value.at;
      lw.effect(stmt.value);
      break;
    case 'block':
      lowerBlock(lw, stmt);
      break;
    case 'initialize':
      lowerInitialization(lw, stmt);
      break;
    case 'allocate':
      lowerAllocation(lw, stmt);
      break;
    case 'if':
      lowerIf(lw, stmt);
      break;
    case 'loop':
      lowerLoop(lw, stmt);
      break;
    case 'switch':
      lowerSwitch(lw, stmt);
      break;
    case 'label':
      lw.out.start(blockOf(lw, stmt.label));
      break;
    case 'goto':
      lowerGoto(lw, stmt);
      break;
    case 'computedGoto':
      lowerComputedGoto(lw, stmt.value);
      break;
    case 'return':
      lw.out.at = stmt.at;
      lowerReturn(lw, stmt.value);
      break;
  }
}
