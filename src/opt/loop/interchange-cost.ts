/** Estimates the cycles of one iteration of a perfect nest, with either loop innermost. */
import type { Memory } from '../../analysis/memory/memory.js';
import { sitesOf } from '../../analysis/structure.js';
import {
  absolute,
  constantDifference,
  constantValue,
  minus,
  type Polynomial,
  scale,
} from '../../analysis/symbolic/polynomial.js';
import type { PassContext } from '../pass.js';
import { cacheShapeOf } from './cache-misses.js';
import {
  constantTrips,
  delayBetween,
  depthOf,
  expectedTrips,
  latencyOf,
  pipelineCycles,
  resourceBound,
  workOf,
} from './estimate.js';
import { stridesOf } from './interchange-legality.js';
import type { PerfectNest } from './perfect-nest.js';

/** The estimates are rough, so the other order must save this share of the time. */
const MIN_GAIN = 0.2;
/** A recurrence over more iterations than this costs little. */
const MAX_DISTANCE = 4;
/** `complete-unroll` takes such an inner loop away, and so pipelines the outer one anyway. */
const UNROLLED_TRIPS = 32;
const UNROLLED_OPS = 200;
/** At -O3, unroll-and-jam overlaps about this many of the inner loop's recurrences. */
const JAMMED = 8;
/** Cycles for each new line where the caches hold the data: lines cost little, but only rows can be vectorised. */
const CACHED_LINE = { bytes: 64, cycles: 0.25 };
/** People put the long loop inside, so an outer count that is a guess is guessed low. */
const FEW_TRIPS = 8;

type Role = 'outer' | 'inner';

function distanceOf(gap: Polynomial, stride: Polynomial): number | undefined {
  for (let distance = 1; distance <= MAX_DISTANCE; distance++) {
    if (constantDifference(gap, scale(stride, BigInt(distance))) === 0n) return distance;
  }
  return undefined;
}

function tripsOf(memory: Memory, nest: PerfectNest, role: Role): number {
  const [outer, inner] = [nest.outer, nest.inner].map((loop) => memory.tripCount(loop)?.last);
  const isLikeInner = outer && inner && constantDifference(outer, inner) !== undefined;
  const isKnown = constantTrips(memory, nest.outer) !== undefined || nest.outer.header.trips !== undefined;
  const trips = expectedTrips(memory, nest[role]);
  return role === 'inner' || isKnown || isLikeInner ? trips : Math.min(trips, FEW_TRIPS);
}

function cyclesWithInnermost(memory: Memory, nest: PerfectNest, role: Role, context: PassContext): number {
  const accesses = nest.accesses.map((access) => ({ ...access, strides: stridesOf(memory, nest, access) }));
  const isFixed = ({ strides }: (typeof accesses)[number]): boolean =>
    strides !== undefined && constantValue(strides[role]) === 0n;
  const ops = [...nest.before.flatMap((block) => block.ops), ...sitesOf(nest.inner).map(({ op }) => op)];
  const moving = accesses.filter((access) => !isFixed(access));
  const work = [
    ...workOf(memory, nest.inner).filter((op) => !op.memory && op.opcode !== 'phi'),
    ...moving.map(({ op }) => op),
  ];

  let recurrence = 0;
  for (const store of accesses.filter(({ writes }) => writes)) {
    for (const load of accesses.filter(({ writes }) => !writes)) {
      const [written, read] = [store.strides, load.strides];
      if (!written || !read || constantDifference(written[role], read[role]) !== 0n) continue;
      const distance = distanceOf(minus(written.start, read.start), written[role]);
      // The value will be carried in a register, without the store and the load.
      const delay = distance ? delayBetween(ops, load.op, store.op, context) : undefined;
      if (distance && delay) recurrence = Math.max(recurrence, (delay - latencyOf(store.op, context)) / distance);
    }
  }

  const caches = cacheShapeOf(context);
  const misses = caches && memory.facts.mayOutgrow(caches.capacity, context.options.prefetch === true);
  const line = misses ? { bytes: caches.lineBytes, cycles: caches.lineCycles } : CACHED_LINE;
  const lines = moving.map(({ strides }) => {
    const bytes = strides && constantValue(strides[role]);
    return bytes === undefined ? 1 : Math.min(1, Number(absolute(bytes)) / line.bytes);
  });
  const jammed = context.options.level === 3 && !context.options.disabled.has('unroll-and-jam') ? JAMMED : 1;
  const ii = Math.max(resourceBound(work, context), recurrence / jammed);
  const trips = tripsOf(memory, nest, role);
  const depth = depthOf(ops, context);
  // Without rotation, the last trips run in the original loop.
  const leftover = context.machine.features.has('rotation') ? 0 : depth;
  const filling = (pipelineCycles(0, ii, depth) + leftover) / trips / Math.sqrt(jammed);
  return ii + filling + line.cycles * lines.reduce((sum, share) => sum + share, 0);
}

export function paysToInterchange(memory: Memory, nest: PerfectNest, context: PassContext): boolean {
  const trips = constantTrips(memory, nest.inner) ?? Infinity;
  if (trips <= UNROLLED_TRIPS && trips * workOf(memory, nest.inner).length <= UNROLLED_OPS) return false;
  const [now, swapped] = (['inner', 'outer'] as const).map((role) => cyclesWithInnermost(memory, nest, role, context));
  return swapped < (1 - MIN_GAIN) * now;
}
