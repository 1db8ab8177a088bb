/**
 * If-conversion. An innermost loop without calls becomes one block, which can be modulo-scheduled. Elsewhere a region
 * grows from each branch, and is merged where that is faster and at most two ways lead out. Needs branch estimates.
 */
import { successorsOf, terminatorOf } from '../analysis/cfg.js';
import type { Loop } from '../analysis/loops.js';
import { analyseMemory, type Memory } from '../analysis/memory/memory.js';
import { analyseModule, type ModuleFacts } from '../analysis/memory/module-facts.js';
import { analyseStructure, type Structure } from '../analysis/structure.js';
import type { Block, Func, Module } from '../lcode/ir.js';
import { OPCODES } from '../lcode/opcodes.js';
import { removeUnreachableBlocks } from '../opt/edit-cfg.js';
import type { PassContext } from '../opt/pass.js';
import { once } from '../support/memo.js';
import { timeMergedLoop } from './merged-loop.js';
import { mergeRegion } from './predicated-region.js';
import { RegionCosts } from './region-cost.js';

const MAX_SWITCH_CASES = 32;
const MAX_LOOP_BLOCKS = 120;
const MAX_LOOP_OPS = 600;
const MAX_REGION_BLOCKS = 10;
const MAX_BLOCK_OPS = 40;
/** Each merge rewrites the phis of its exits, so a join of very many arms would take quadratic time. */
const MAX_JOIN = 200;
/** Estimates of branches are guesses, and a branch can be mispredicted, so a merged loop may look this much slower. */
const LOOP_TOLERANCE = { guessed: 1.3, profiled: 1.05 };

/** A while loop's pipeline spends slots on checks and on its condition, and cycles on each entry. */
const WHILE_OVERHEAD = 1.15;
const WHILE_ENTRY_CYCLES = 4;
/** A search inside another loop tends to end soon. */
const NESTED_WHILE_TRIPS = 4;
/** The share of a region's bonus that is left where tails are duplicated. */
const DUPLICATED_BONUS = 0.2;

function canBePredicated(block: Block): boolean {
  const { opcode, cases = [] } = terminatorOf(block);
  const hasPlainEnd =
    opcode === 'jump' || opcode === 'branch' || (opcode === 'switch' && cases.length <= MAX_SWITCH_CASES);
  return hasPlainEnd && block.ops.every((op) => OPCODES[op.opcode].effect !== 'opaque' || op.opcode === 'prefetch');
}

function isSlowerMerged(memory: Memory, loop: Loop, context: PassContext): boolean {
  const blocks = [...loop.blocks];
  const { recurrence, isCounted } = timeMergedLoop(memory, loop, context);
  // A while loop stays in one cluster.
  const costs = new RegionCosts(context, isCounted ? 1 : 1 / (context.machine.clusters?.count ?? 1));
  const ii = Math.max(recurrence, costs.issueCycles(blocks));
  const { trips } = loop.header;
  if (isCounted || !costs.countsOnSuperblocks(memory.func))
    return ii > LOOP_TOLERANCE[trips ? 'profiled' : 'guessed'] * costs.blockCycles(blocks, true) + 2;
  const entry = WHILE_ENTRY_CYCLES / (trips || (loop.parent ? NESTED_WHILE_TRIPS : Infinity));
  return WHILE_OVERHEAD * (ii + entry) > costs.pathCycles(blocks, true);
}

function obstacleTo(memory: Memory, loop: Loop, context: PassContext): string | undefined {
  const blocks = [...loop.blocks];
  const size = blocks.reduce((sum, { ops }) => sum + ops.length, 0);
  if (blocks.length > MAX_LOOP_BLOCKS || size > MAX_LOOP_OPS) return 'its body is too large';
  const places = new Map(blocks.map((block, index) => [block, index]));
  const goesBack = (block: Block, index: number): boolean =>
    successorsOf(block).some((next) => next !== loop.header && (places.get(next) ?? Infinity) <= index);
  if (blocks.some(goesBack)) return 'it holds a cycle with several entries';
  return isSlowerMerged(memory, loop, context)
    ? 'running all of its paths would take longer than branching'
    : undefined;
}

function convertLoops(structure: Structure, context: PassContext, facts: () => ModuleFacts): boolean {
  const loops = structure.forest.loops.filter(
    ({ children, blocks }) => children.length === 0 && blocks.size > 1 && [...blocks].every(canBePredicated),
  );
  if (loops.length === 0) return false;
  const memory = analyseMemory(structure, context.layout.pointer, facts());
  // Every loop is judged before any merge outdates the analysis.
  const obstacles = loops.map((loop) => obstacleTo(memory, loop, context));
  for (const [index, loop] of loops.entries()) {
    const obstacle = obstacles[index];
    if (obstacle) loop.header.remarks = [...(loop.header.remarks ?? []), `not if-converted: ${obstacle}`];
    else mergeRegion(structure.func, [...loop.blocks], true);
  }
  return removeUnreachableBlocks(structure.func);
}

class RegionFinder {
  /** By block id, kept up to date as regions merge. */
  private readonly entryCounts: number[];
  private readonly rank: number[] = [];

  constructor(
    private readonly structure: Structure,
    private readonly costs: RegionCosts,
  ) {
    this.entryCounts = structure.dominators.predecessors.map((blocks) => blocks.length);
    for (const [index, { id }] of structure.dominators.order.entries()) this.rank[id] = index;
  }

  /** Adds one block at a time, and gives the stage that saves most. */
  private grow(entry: Block): Block[] | undefined {
    const { innermost } = this.structure.forest;
    const blocks: Block[] = [];
    /** For each block that the region leads to, how many of its blocks do. */
    const exits = new Map<Block, number>();
    const isEnclosed = (block: Block): boolean => exits.get(block) === this.entryCounts[block.id];
    const mayJoin = (block: Block): boolean =>
      block !== entry &&
      isEnclosed(block) &&
      innermost[block.id] === innermost[entry.id] &&
      block.ops.length <= MAX_BLOCK_OPS &&
      canBePredicated(block);
    let [best, bestGain] = [0, 0];
    for (let next: Block | undefined = entry; next && blocks.length < MAX_REGION_BLOCKS; ) {
      if (next !== entry) exits.delete(next);
      blocks.push(next);
      for (const target of successorsOf(next)) exits.set(target, (exits.get(target) ?? 0) + 1);
      if (successorsOf(next).some(({ id }) => this.entryCounts[id] > MAX_JOIN)) break;
      if (blocks.length > 1 && exits.size <= 2) {
        // A region with one way out also lets the code before and after it overlap, as a duplicated tail would.
        const bonus = exits.size === 2 ? 0 : [...exits.keys()].every(isEnclosed) ? 2.5 : 1;
        const branching = this.costs.countsOnSuperblocks(this.structure.func)
          ? this.costs.pathCycles(blocks, false) + DUPLICATED_BONUS * bonus
          : this.costs.blockCycles(blocks, false) + bonus;
        const gain = branching - this.costs.merged(blocks);
        if (gain > bestGain) [best, bestGain] = [blocks.length, gain];
      }
      if (exits.size === 1) break;
      [next] = [...exits.keys()].filter(mayJoin).sort((a, b) => this.rank[a.id] - this.rank[b.id]);
    }
    return best > 0 ? blocks.slice(0, best) : undefined;
  }

  /** Inner regions come first. */
  convertAll(): void {
    for (const entry of this.structure.dominators.order.toReversed()) {
      const { opcode, cases = [] } = terminatorOf(entry);
      const blocks =
        opcode === 'branch' || (opcode === 'switch' && cases.length < MAX_REGION_BLOCKS) ? this.grow(entry) : undefined;
      if (!blocks) continue;
      for (const block of blocks) for (const next of successorsOf(block)) this.entryCounts[next.id]--;
      mergeRegion(this.structure.func, blocks, false);
      for (const next of successorsOf(entry)) this.entryCounts[next.id]++;
    }
  }
}

function convertFunction(func: Func, costs: RegionCosts, facts: () => ModuleFacts): void {
  const structure = analyseStructure(func);
  const hasChanged = convertLoops(structure, costs.context, facts);
  new RegionFinder(hasChanged ? analyseStructure(func) : structure, costs).convertAll();
  removeUnreachableBlocks(func);
}

export function ifConvert(module: Module, context: PassContext): void {
  if (!context.machine.features.has('predication')) return;
  const costs = new RegionCosts(context);
  const facts = once(() => analyseModule(module));
  for (const func of module.functions) if (func.blocks.length > 1) convertFunction(func, costs, facts);
}
