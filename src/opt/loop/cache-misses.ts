/** Whether a loop's accesses are likely to miss the caches, by the sizes of the caches and of the data. */
import type { Loop } from '../../analysis/loops.js';
import type { Access } from '../../analysis/memory/access.js';
import type { Memory } from '../../analysis/memory/memory.js';
import { lowerBound, upperBound } from '../../analysis/symbolic/inequalities.js';
import { constantDifference } from '../../analysis/symbolic/polynomial.js';
import { isFloatType } from '../../lcode/builder.js';
import type { Op } from '../../lcode/ir.js';
import type { PassContext } from '../pass.js';

export interface CacheShape {
  /** Data of more bytes than this is worth prefetching. */
  readonly capacity: number;
  /** Of the last level: a line, and the cycles that it takes of the memory's bandwidth. */
  readonly lineBytes: number;
  readonly lineCycles: number;
  readonly memoryLatency: number;
  /** Of the first cache that a load looks in. */
  lineOf(load: Op): number;
}

/**
 * Prefetches take slots, so by default only data that outgrows every cache gets them. On request, so does data that
 * outgrows the nearest cache that all loads share.
 */
export function cacheShapeOf({ machine: { dynamics }, options }: PassContext): CacheShape | undefined {
  const caches =
    dynamics?.caches.filter(({ serves }) => serves.includes('integers') || serves.includes('floats')) ?? [];
  const last = caches.at(-1);
  const { memory_latency: memoryLatency, memory_interval: interval = 0 } = dynamics?.timings ?? {};
  if (!last || !memoryLatency) return undefined;
  const shared = caches.find(({ serves }) => serves.includes('integers') && serves.includes('floats')) ?? last;
  return {
    capacity: (options.prefetch ? shared : last).bytes,
    lineBytes: last.lineBytes,
    lineCycles: Math.max(1, interval),
    memoryLatency,
    lineOf: ({ dests: [{ type }] }) =>
      (caches.find(({ serves }) => serves.includes(isFloatType(type) ? 'floats' : 'integers')) ?? last).lineBytes,
  };
}

/** The most bytes that an access ranges over in its whole nest, by its subscripts or by the objects that it is to. */
export function footprintOf(memory: Memory, access: Access, loop: Loop): number | undefined {
  let outermost = loop;
  while (outermost.parent) outermost = outermost.parent;
  const [low, high] = [lowerBound, upperBound].map((bound) =>
    bound(memory, memory.modular(access.address), outermost, access.block),
  );
  const span = low && high && constantDifference(high, low);
  const { roots, foreign } = memory.aliases.originOf(access.address);
  const sizes = roots.map((root) =>
    typeof root === 'string' ? memory.facts.dataObject(root)?.size : 'size' in root ? root.size : undefined,
  );
  const whole = foreign || roots.length === 0 ? Infinity : Math.max(...sizes.map((size) => size ?? Infinity));
  const bytes = Math.min(whole, span === undefined ? Infinity : Number(span + access.size));
  return bytes < Infinity ? bytes : undefined;
}
