/** Finds two counted loops with nothing between them that the inner one could not do again in each iteration. */
import { terminatorOf } from '../../analysis/cfg.js';
import type { Loop } from '../../analysis/loops.js';
import { type Access, accessesOf } from '../../analysis/memory/access.js';
import type { Memory } from '../../analysis/memory/memory.js';
import { isDefinedIn, recurrenceOf, sitesOf } from '../../analysis/structure.js';
import { isInvariant } from '../../analysis/symbolic/polynomial.js';
import { isSteady } from '../../analysis/symbolic/symbolic.js';
import { isSilent } from '../../analysis/symbolic/trip-count.js';
import type { Block, Op, Operand } from '../../lcode/ir.js';
import { opcodeInfo } from '../../lcode/opcodes.js';
import { phiSource, phisOf, targetsOf } from '../edit-cfg.js';
import { clobberTest } from './invariants.js';
import type { Reduction } from './reductions.js';
import { bottomExit, preheader } from './shape.js';

/** A branch, invariant in the nest, that skips the inner loop where it has no trips. */
export interface Guard {
  readonly block: Block;
  readonly enters: Block;
  readonly skips: Block;
}

export interface PerfectNest {
  readonly outer: Loop;
  readonly inner: Loop;
  /** The outer loop's own blocks on the way to the inner loop, and from it. */
  readonly before: readonly Block[];
  readonly after: readonly Block[];
  readonly guard?: Guard;
  /** Of the inner loop and of `before`. */
  readonly accesses: readonly Access[];
  /** Each loop's induction variables, their steps and its exit test. */
  readonly outerControl: ReadonlySet<Op>;
  readonly innerControl: ReadonlySet<Op>;
  /** They run through the whole nest. */
  readonly reductions: readonly Reduction[];
}

function pathThrough(
  memory: Memory,
  outer: Loop,
  inner: Loop,
): Pick<PerfectNest, 'before' | 'after' | 'guard'> | undefined {
  const [before, after]: Block[][] = [[], []];
  let guard: Guard | undefined;
  for (let block = outer.header; block !== inner.header; ) {
    before.push(block);
    const terminator = terminatorOf(block);
    const targets = targetsOf(terminator);
    const next = targets.find((target) => target !== outer.header && memory.dominators.dominates(target, inner.header));
    if (!next || before.includes(next) || (next !== inner.header && phisOf(next).length > 0)) return undefined;
    if (terminator.opcode !== 'jump') {
      const skips = targets.find((target) => target !== next);
      if (guard || !skips || terminator.opcode !== 'branch' || isDefinedIn(memory, terminator.srcs[0], outer))
        return undefined;
      guard = { block, enters: next, skips };
    }
    block = next;
  }
  for (let block = bottomExit(inner); block && outer.blocks.has(block) && !after.includes(block); ) {
    after.push(block);
    if (block === outer.latches[0]) return { before, after, guard };
    const terminator = terminatorOf(block);
    block = terminator.opcode === 'jump' ? targetsOf(terminator)[0] : undefined;
  }
  return undefined;
}

/** The operations in the nest that steer a loop, if they lie in the given blocks and need nothing else from the nest. */
function controlOf(memory: Memory, outer: Loop, loop: Loop, blocks: ReadonlySet<Block>): Set<Op> | undefined {
  const phis = phisOf(loop.header).filter(({ dests }) => isSteady(memory, dests[0], loop));
  const control = new Set(phis);
  const wanted = new Set([terminatorOf(loop.latches[0]).srcs[0]]);
  for (const phi of phis) {
    const recurrence = recurrenceOf(phi, loop);
    if (!recurrence || isDefinedIn(memory, recurrence.initial, outer)) return undefined;
    wanted.add(recurrence.next);
  }
  for (const value of wanted) {
    const site = isDefinedIn(memory, value, outer) ? memory.definitionOf(value) : undefined;
    if (!site || control.has(site.op)) continue;
    const { op, block } = site;
    if (!blocks.has(block) || op.opcode === 'phi' || op.guard || opcodeInfo(op.opcode).effect !== 'pure')
      return undefined;
    control.add(op);
    for (const source of op.srcs) wanted.add(source);
  }
  return control;
}

/** Whether the outer loop's phi only hands a reduction from one execution of the inner loop to the next. */
function handsOn(nest: Omit<PerfectNest, 'accesses'>, memory: Memory, phi: Op, { phi: own }: Reduction): boolean {
  const { outer, inner, after } = nest;
  if (phiSource(own, preheader(memory, inner)) !== phi.dests[0]) return false;
  const results = new Set<Operand>([phiSource(own, inner.latches[0])]);
  const joins = after.flatMap((block, index) =>
    phisOf(block).filter(
      (join) => results.has(phiSource(join, after[index - 1] ?? inner.latches[0])) && results.add(join.dests[0]),
    ),
  );
  const passesThrough = new Set([phi, own, ...joins]);
  const isSeen = sitesOf(outer).some(
    ({ op }) => !passesThrough.has(op) && op.srcs.some((source) => source === phi.dests[0] || results.has(source)),
  );
  return !isSeen && results.has(phiSource(phi, outer.latches[0]));
}

/** `reductionsOf` gives the accumulators of the inner loop whose order does not matter. */
export function findPerfectNest(
  memory: Memory,
  outer: Loop,
  reductionsOf: (inner: Loop) => Reduction[],
): PerfectNest | undefined {
  const [inner, sibling] = outer.children;
  if (!inner || sibling || inner.children.length > 0 || !bottomExit(outer) || !isSilent(outer)) return undefined;
  const path = pathThrough(memory, outer, inner);
  if (!path || !memory.tripCount(outer)?.exact) return undefined;
  const count = memory.tripCount(inner);
  if (!count?.exact || !isInvariant(count.last, outer)) return undefined;

  const [earlier, later] = [path.before, path.after].map((blocks) =>
    blocks.flatMap((block) => block.ops.slice(0, -1).map((op) => ({ op, block }))),
  );
  const sites = [...earlier, ...sitesOf(inner)];
  const isClobbered = clobberTest(memory, inner);
  if ([...sites, ...later].some(({ op }) => op.opcode === 'restrict')) return undefined;
  if (later.some(({ op }) => opcodeInfo(op.opcode).effect !== 'pure')) return undefined;
  if (earlier.flatMap(accessesOf).some((access) => access.writes || isClobbered(access))) return undefined;

  const outerControl = controlOf(memory, outer, outer, new Set([...path.before, ...path.after]));
  const innerControl = controlOf(memory, outer, inner, inner.blocks);
  if (!outerControl || !innerControl) return undefined;
  const carried = phisOf(outer.header).filter((phi) => !outerControl.has(phi));
  const accumulators = phisOf(inner.header).filter((phi) => !innerControl.has(phi));
  const reductions = accumulators.length > 0 && inner.blocks.size === 1 ? reductionsOf(inner) : [];
  const nest = { outer, inner, ...path, outerControl, innerControl, reductions };
  const areReductions =
    accumulators.length === reductions.length &&
    carried.length === reductions.length &&
    reductions.every((reduction) => carried.some((phi) => handsOn(nest, memory, phi, reduction)));
  return areReductions ? { ...nest, accesses: sites.flatMap(accessesOf) } : undefined;
}
