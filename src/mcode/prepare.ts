/** Puts optimised Lcode into the shape that selection and the pipeliner count on. */
import { computePredecessors, successorsOf, terminatorOf } from '../analysis/cfg.js';
import { computeDominators } from '../analysis/dominators.js';
import { findLoops, preheaderOf } from '../analysis/loops.js';
import { intConstant, newOp, newReg } from '../lcode/builder.js';
import type { Block, Func, Op, Operand } from '../lcode/ir.js';
import { computeDefinitions, countUses, emit, insertBeforeTerminator } from '../opt/edit.js';
import { phisOf, splitEdge, targetsOf } from '../opt/edit-cfg.js';
import { isSelfLoop } from './mcode.js';

/** A predicate has one definition on a machine, and no copy of it is free, so its phis become integers. */
function widenPredicatePhis(func: Func): void {
  const asInteger = (source: Operand, from: Block): Operand => {
    if (source.kind === 'int') return intConstant('i32', source.value);
    const ops: Op[] = [];
    const flag = emit(func, ops, 'select', 'i32', [source, intConstant('i32', 1), intConstant('i32', 0)]);
    insertBeforeTerminator(from, ops);
    return flag;
  };
  for (const block of func.blocks) {
    const phis = phisOf(block);
    const tests: Op[] = [];
    for (const phi of phis.filter(({ dests }) => dests[0].type === 'pred')) {
      const flag = newReg(func, 'i32');
      tests.push(newOp('ne', phi.dests, [flag, intConstant('i32', 0)]));
      phi.dests = [flag];
      phi.srcs = phi.srcs.map((source, arm) => asInteger(source, targetsOf(phi)[arm]));
    }
    if (tests.length > 0) block.ops.splice(phis.length, 0, ...tests);
  }
}

function isolateOneBlockLoops(func: Func): void {
  const predecessors = computePredecessors(func);
  for (const block of func.blocks.filter(isSelfLoop)) {
    for (const from of predecessors[block.id]) {
      if (from !== block && successorsOf(from).includes(block) && successorsOf(from).length > 1)
        splitEdge(func, from, block);
    }
    for (const to of successorsOf(block)) if (to !== block) splitEdge(func, block, to);
  }
}

/** A phi's copy on a branch would also run on the other way, where it could hold up coalescing. Back edges stay whole. */
function splitPhiEdges(func: Func): void {
  const dominators = computeDominators(func);
  for (const from of dominators.order) {
    const successors = successorsOf(from);
    if (successors.length < 2) continue;
    const joins = successors.filter((to) => to.ops[0].opcode === 'phi' && !dominators.dominates(to, from));
    for (const to of joins) splitEdge(func, from, to);
  }
}

/** A loop whose trips the machine's own counter can count: it starts at `counter`'s other source. */
export interface CountedLoop {
  readonly counter: Op;
  readonly branch: Op;
  readonly preheader: Block;
  readonly start: Operand;
}

/** There is one counter, so the loop holds no other; and nothing else may read its value. */
export function findCountedLoops(func: Func): CountedLoop[] {
  if (!func.blocks.some((block) => terminatorOf(block).opcode === 'loop')) return [];
  const dominators = computeDominators(func);
  const uses = countUses(func);
  const definitions = computeDefinitions(func);
  return findLoops(dominators).loops.flatMap((loop) => {
    const branch = terminatorOf(loop.latches[0]);
    const preheader = preheaderOf(loop, dominators);
    const [source] = branch.srcs;
    if (branch.opcode !== 'loop' || source.kind !== 'reg' || !preheader || loop.children.length > 0) return [];
    const counter = definitions.op[source.id];
    if (!counter || !phisOf(loop.header).includes(counter) || counter.srcs.length !== 2) return [];
    const entering = targetsOf(counter).indexOf(preheader);
    const isPrivate =
      uses[source.id] === 1 && uses[branch.dests[0].id] === 1 && counter.srcs[1 - entering] === branch.dests[0];
    const leaves = targetsOf(branch)[0] === loop.header && !loop.blocks.has(targetsOf(branch)[1]);
    return isPrivate && leaves ? [{ counter, branch, preheader, start: counter.srcs[entering] }] : [];
  });
}

/** Any other `loop` becomes a subtraction, a test and a branch. */
export function expandLoopBranches(func: Func, kept: readonly CountedLoop[]): void {
  const counted = new Set(kept.map(({ branch }) => branch));
  for (const block of func.blocks) {
    const last = terminatorOf(block);
    if (last.opcode !== 'loop' || counted.has(last)) continue;
    const type = last.dests[0].type === 'i32' ? 'i32' : 'i64';
    const ops = [newOp('add', last.dests, [last.srcs[0], intConstant(type, -1)], { position: last.position })];
    const goesOn = emit(func, ops, 'ne', 'pred', [last.srcs[0], intConstant(type, 0)]);
    block.ops.splice(-1, 1, ...ops, newOp('branch', [], [goesOn], last));
  }
}

/** The calls whose result is at once returned, in a function whose stack no callee can be using. */
export function findTailCalls({ blocks, signature, attributes }: Func): Op[] {
  const usesStack = ({ opcode, srcs }: Op): boolean =>
    opcode === 'alloca' || opcode === 'vastart' || srcs.some(({ kind }) => kind === 'slot');
  const hasAggregates = [...signature.params, signature.result].some((type) => typeof type === 'object');
  if (hasAggregates || attributes.has('calls_setjmp') || blocks.some(({ ops }) => ops.some(usesStack))) return [];
  return blocks.flatMap(({ ops }) => {
    const [call, exit] = ops.slice(-2);
    const returnsIt = exit?.opcode === 'ret' && (exit.srcs.length === 0 || exit.srcs[0] === call.dests[0]);
    return call.opcode === 'call' && returnsIt ? [call] : [];
  });
}

export function prepareForSelection(func: Func): void {
  widenPredicatePhis(func);
  isolateOneBlockLoops(func);
  splitPhiEdges(func);
}
