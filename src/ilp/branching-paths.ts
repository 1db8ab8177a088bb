/**
 * What a region costs with its branches: the mean length of its paths, each scheduled as a superblock would be.
 * Work on the likelier side of a branch can start before it; the other side, and a large join, start a new schedule.
 */
import { terminatorOf } from '../analysis/cfg.js';
import { targetProbability } from '../analysis/frequencies.js';
import type { Block, Op, Operand } from '../lcode/ir.js';
import { phiSource, phisOf, targetsOf } from '../opt/edit-cfg.js';
import type { Cost } from '../opt/operation-costs.js';
import { needsGuard } from './predicated-region.js';

/** A rarer path is followed only the likeliest way, which bounds the number of paths. */
const LEAST_CHANCE = 1 / 32;
/** Operations in a join that tail duplication will copy. */
const SMALL_JOIN = 8;

export interface PathModel {
  readonly costOf: (op: Op) => Cost;
  /** Instructions in a cycle. */
  readonly width: number;
}

/** In cycles from the start of the region. */
interface Progress {
  /** Of the present superblock. */
  readonly start: number;
  readonly slots: number;
  readonly lastBranch: number;
  /** The cycle after the latest issue. */
  readonly issued: number;
  readonly finished: number;
}

/** `entryOps` stands for the first block's operations. A loop's path ends when its next iteration could start. */
export function meanPathCycles(
  { costOf, width }: PathModel,
  blocks: readonly Block[],
  entryOps: readonly Op[],
  isLoop: boolean,
): number {
  const [entry] = blocks;
  const entryCounts = new Map(blocks.slice(1).map((block) => [block, 0]));
  for (const target of blocks.flatMap((block) => [...new Set(targetsOf(terminatorOf(block)))])) {
    if (entryCounts.has(target)) entryCounts.set(target, (entryCounts.get(target) ?? 0) + 1);
  }
  // Each path overwrites the times of the values that it defines before it reads them.
  const ready = new Map<Operand, number>();
  const readyAt = (operand: Operand | undefined): number => (operand && ready.get(operand)) ?? 0;

  const schedule = (ops: readonly Op[], before: Progress): Progress => {
    let { slots, lastBranch, issued, finished } = before;
    for (const op of ops) {
      if (op.opcode === 'phi' || op.opcode === 'jump') continue;
      const cost = costOf(op);
      const inputs = Math.max(readyAt(op.guard), ...op.srcs.map(readyAt));
      slots += cost.slots;
      if (op.targets) {
        lastBranch = Math.max(before.start, inputs - 1, issued - 1, before.start + slots / width - 1) + cost.latency;
        issued = lastBranch + 1;
        continue;
      }
      const issue = Math.max(before.start, inputs, needsGuard(op) ? lastBranch : 0);
      for (const dest of op.dests) ready.set(dest, issue + cost.latency);
      if (cost.slots > 0) issued = Math.max(issued, issue + Math.max(1, cost.slots > 1 ? cost.latency - 1 : 0));
      finished = Math.max(finished, issue + cost.latency);
    }
    issued = Math.max(issued, before.start + slots / width);
    return { start: before.start, slots, lastBranch, issued, finished };
  };

  const follow = (from: Block, to: Block, progress: Progress, chance: number): number => {
    const entries = entryCounts.get(to);
    if (entries === undefined) {
      const carried = to === entry ? phisOf(to).map((phi) => readyAt(phiSource(phi, from))) : [];
      return Math.max(progress.issued, ...(isLoop ? carried : [progress.finished]));
    }
    const phis = phisOf(to);
    for (const phi of phis) ready.set(phi.dests[0], readyAt(phiSource(phi, from)));
    const restarts = entries > 1 && to.ops.length - phis.length > SMALL_JOIN;
    return leave(to, schedule(to.ops, restarts ? { ...progress, start: progress.issued, slots: 0 } : progress), chance);
  };

  const leave = (block: Block, progress: Progress, chance: number): number => {
    const terminator = terminatorOf(block);
    const ways = new Map<Block, number>();
    for (const [index, target] of targetsOf(terminator).entries())
      ways.set(target, (ways.get(target) ?? 0) + targetProbability(terminator, index));
    const [[likeliest, share], ...others] = [...ways].sort((a, b) => b[1] - a[1]);
    if (chance < LEAST_CHANCE) return follow(block, likeliest, progress, chance);
    const taken = { ...progress, start: progress.issued, slots: 0 };
    return others.reduce(
      (sum, [target, each]) => sum + each * follow(block, target, taken, chance * each),
      share * follow(block, likeliest, progress, chance * share),
    );
  };

  return leave(entry, schedule(entryOps, { start: 0, slots: 0, lastBranch: 0, issued: 0, finished: 0 }), 1);
}
