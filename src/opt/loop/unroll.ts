/** Unrolls a single-block loop where that lowers the II of each iteration: to a fraction, or by splitting a sum. */
import type { Loop } from '../../analysis/loops.js';
import { accessesIn } from '../../analysis/memory/access.js';
import type { Memory } from '../../analysis/memory/memory.js';
import { isSilent } from '../../analysis/symbolic/trip-count.js';
import { countUses } from '../edit.js';
import type { PassContext } from '../pass.js';
import {
  constantTrips,
  depthOf,
  expectedTrips,
  pipelineCycles,
  pointerSteps,
  recurrenceBound,
  resourceBound,
  workOf,
} from './estimate.js';
import { planWithinBudget } from './growth.js';
import { findReductions } from './reductions.js';
import { type Replication, replicateLoops } from './replicate.js';
import { bottomExit, isMinor } from './shape.js';
import { tripOverhead } from './trip-overhead.js';

const MAX_OPS = 64;
const MAX_ACCESSES = 32;
/** Each doubling of the code must save this share of the time. */
const MIN_GAIN = { 2: 0.3, 3: 0.12 };

/** Those that divide a known count leave no remainder; for an unknown one, only a shift is cheap enough. */
export function candidateFactors(trips: number | undefined): number[] {
  return [2, 3, 4, 5, 6, 8].filter((factor) =>
    trips === undefined ? Number.isInteger(Math.log2(factor)) : factor <= trips,
  );
}

/** On average, where the count is not known. */
export function leftOver(trips: number | undefined, factor: number): number {
  return trips === undefined ? (factor - 1) / 2 : trips % factor;
}

/** The factor that is fastest once its size is paid for; 1 if none pays. */
export function bestFactor(
  factors: readonly number[],
  cyclesWith: (factor: number) => number,
  minGain: number,
): number {
  const price = (factor: number) => cyclesWith(factor) / (1 - minGain) ** Math.log2(factor);
  return factors.reduce((best, factor) => (price(factor) < price(best) ? factor : best), 1);
}

function planUnrolling(
  memory: Memory,
  loop: Loop,
  useCounts: Int32Array,
  context: PassContext,
): Replication | undefined {
  const { options } = context;
  const [count, exit] = [memory.tripCount(loop), bottomExit(loop)];
  if (!count?.exact || !exit || loop.header.ops.length > 4 * MAX_OPS) return undefined;
  const work = workOf(memory, loop).filter(({ opcode }) => opcode !== 'phi');
  const ops = [...work, ...pointerSteps(memory, loop, work, context)];
  const known = constantTrips(memory, loop);
  const factors = candidateFactors(known).filter(
    (factor) => factor * ops.length <= MAX_OPS && factor * accessesIn(loop).length <= MAX_ACCESSES,
  );
  if (factors.length === 0) return undefined;

  const splittable = options.disabled.has('split-reductions')
    ? []
    : findReductions(memory, loop, useCounts, options.fastMath);
  const whole = recurrenceBound(memory, loop, context);
  const unsplittable = recurrenceBound(memory, loop, context, new Set(splittable.map(({ phi }) => phi)));
  const [trips, depth] = [expectedTrips(memory, loop), depthOf(work, context)];
  const overhead = tripOverhead(memory, loop, context);
  const resourcesFor = (factor: number) =>
    resourceBound([...overhead, ...Array.from({ length: factor }, () => ops).flat()], context);
  const iiFor = (factor: number) => Math.max(resourcesFor(factor), factor * unsplittable, whole);
  const cyclesWith = (factor: number): number => {
    const rest = factor > 1 ? leftOver(known, factor) : 0;
    const remainder = rest > 0 ? Math.min(1, rest) * pipelineCycles(rest, iiFor(1), depth) : 0;
    return pipelineCycles((trips - rest) / factor, iiFor(factor), depth + iiFor(factor) - iiFor(1)) + remainder;
  };
  const factor = bestFactor(factors, cyclesWith, MIN_GAIN[options.level === 3 ? 3 : 2]);
  if (factor === 1) return undefined;
  const reductions = factor * whole > Math.ceil(iiFor(factor)) ? splittable : [];
  const remark =
    reductions.length > 0 ? `unrolled ${factor} times, with its reductions split` : `unrolled ${factor} times`;
  return { loop, count, exit, factor, uniform: new Set(), reductions, remark };
}

export function unrollLoops(memory: Memory, context: PassContext): boolean {
  const useCounts = countUses(memory.func);
  const candidates = memory.forest.loops.filter((loop) => loop.blocks.size === 1 && !isMinor(loop) && isSilent(loop));
  const plan = (loop: Loop) => planUnrolling(memory, loop, useCounts, context);
  return replicateLoops(
    memory,
    planWithinBudget(candidates, plan, ({ factor }) => factor),
  );
}
