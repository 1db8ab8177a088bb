/** How often blocks run, from the probabilities of branches, after Wu and Larus. */
import type { Block, Op } from '../lcode/ir.js';
import { terminatorOf } from './cfg.js';
import type { Dominators } from './dominators.js';
import type { LoopForest } from './loops.js';

const MAX_TRIPS = 1000;
const MAX_WEIGHT = 1e15;

/** The chance of going to the target at an index. The cases of a switch share what its default leaves. */
export function targetProbability(
  { targets = [], probability, shares }: Op,
  index: number,
  estimate = probability,
): number {
  if (shares) return shares[index];
  const first = targets.length === 1 ? 1 : (estimate ?? 1 / targets.length);
  return index === 0 ? first : (1 - first) / (targets.length - 1);
}

/** The share of a block's executions that go on to one of its successors. */
export function edgeProbability(from: Block, to: Block): number {
  const terminator = terminatorOf(from);
  return (terminator.targets ?? []).reduce(
    (sum, target, index) => sum + (target === to ? targetProbability(terminator, index) : 0),
    0,
  );
}

/** By block id, for each entry to the function. `probabilityOf` gives the chance of a block's first target. */
export function computeFrequencies(
  { order, predecessors }: Dominators,
  { loops }: LoopForest,
  probabilityOf: (block: Block) => number | undefined,
): Float64Array {
  const frequencies = new Float64Array(predecessors.length);
  const trips = new Float64Array(predecessors.length).fill(1);
  const rank = new Int32Array(predecessors.length);
  for (const [index, { id }] of order.entries()) rank[id] = index;

  /** Sends one execution from the first block through the others, and gives how much of it comes back. */
  const propagate = (blocks: readonly Block[]): number => {
    let returning = 0;
    for (const { id } of blocks) frequencies[id] = 0;
    frequencies[blocks[0].id] = 1;
    for (const block of blocks) {
      frequencies[block.id] = Math.min(frequencies[block.id] * trips[block.id], MAX_WEIGHT);
      const terminator = terminatorOf(block);
      for (const [index, target] of (terminator.targets ?? []).entries()) {
        const flow = frequencies[block.id] * targetProbability(terminator, index, probabilityOf(block));
        if (target === blocks[0]) returning += flow;
        else if (rank[target.id] > rank[block.id]) frequencies[target.id] += flow;
      }
    }
    return returning;
  };

  for (const { header, blocks } of loops)
    trips[header.id] = 1 / Math.max(1 - propagate([...blocks]), 1 / Math.max(MAX_TRIPS, header.trips ?? 0));
  propagate(order);
  return frequencies;
}
