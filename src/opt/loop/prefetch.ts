/**
 * Hides the latency of memory in innermost loops whose data outgrows the caches. A load that streams gets a prefetch
 * some lines ahead; several streams take turns at one prefetch, through a ring of phis that rotating registers make
 * free. A load with an irregular address is marked, so that the modulo schedule leaves it time to miss.
 */
import type { Loop } from '../../analysis/loops.js';
import { type Access, accessesIn } from '../../analysis/memory/access.js';
import { carriedDistance, type Memory } from '../../analysis/memory/memory.js';
import { findRecurrences } from '../../analysis/recurrences.js';
import {
  absolute,
  constantDifference,
  constantValue,
  keyOf,
  type Polynomial,
  plus,
  scale,
} from '../../analysis/symbolic/polynomial.js';
import { type Affine, affineIn } from '../../analysis/symbolic/symbolic.js';
import { newOp, newReg } from '../../lcode/builder.js';
import type { Module } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import { getOrMake } from '../../support/memo.js';
import type { PassContext } from '../pass.js';
import { type CacheShape, cacheShapeOf, footprintOf } from './cache-misses.js';
import { expectedTrips, recurrenceBound, resourceBound, workOf } from './estimate.js';
import { Expander } from './expand.js';
import { loopPass } from './loop-pass.js';
import { addRemark, isInnermost, isMinor, preheader } from './shape.js';

const MAX_ACCESSES = 100;
const MAX_PREFETCHES = 8;
const MAX_RING = 8;
const MIN_TRIPS = 4;
/** A prefetch may queue behind others, so it is made this many times the latency ahead. */
const MARGIN = 2;
/** Each iteration that a miss spans holds a register and a stage. */
const MAX_MISSES_IN_FLIGHT = 12;

/** Loads that move together, within a few lines of each other. */
interface Stream extends Affine {
  readonly lineBytes: number;
}

/** The share of a line that each iteration consumes. */
function linesPerIteration({ step }: Affine, lineBytes: number): number {
  const bytes = constantValue(step);
  return bytes === undefined ? 1 : Math.min(1, Number(absolute(bytes)) / lineBytes);
}

function findStreams(memory: Memory, loop: Loop, loads: readonly Access[], caches: CacheShape): Stream[] {
  const streams: Stream[] = [];
  for (const { address, op } of loads) {
    const line = affineIn(memory, memory.modular(address), loop);
    if (!line || constantValue(line.step) === 0n) continue;
    const lineBytes = caches.lineOf(op);
    const isCovered = streams.some(({ start, step }) => {
      const gap = constantDifference(start, line.start);
      return constantDifference(step, line.step) === 0n && gap !== undefined && absolute(gap) < lineBytes;
    });
    if (!isCovered) streams.push({ ...line, lineBytes });
  }
  return streams;
}

/** Streams of one stride share a prefetch for as long as each still gets a turn in every line. */
function formRings(streams: readonly Stream[]): Stream[][] {
  const byStride = new Map<string, Stream[][]>();
  for (const stream of streams) {
    const rings = getOrMake(byStride, `${keyOf(stream.step)} ${stream.lineBytes}`, () => [[]]);
    const room = Math.min(MAX_RING, Math.floor(1 / linesPerIteration(stream, stream.lineBytes)));
    if (rings[rings.length - 1].length === room) rings.push([]);
    rings[rings.length - 1].push(stream);
  }
  return [...byStride.values()].flat().slice(0, MAX_PREFETCHES);
}

function emitRing(memory: Memory, expander: Expander, loop: Loop, ring: readonly Stream[], ahead: number): void {
  const { func, pointer } = memory;
  const [entry, latch] = [{ block: preheader(memory, loop) }, { block: loop.latches[0] }];
  const stepsOf = (count: number): Polynomial => scale(ring[0].step, BigInt(count));
  const turns = ring.map(() => newReg(func, pointer));
  expander.opsAt(latch).push(newOp<Opcode>('prefetch', [], [turns[0]], { position: loop.header.loopPosition }));
  const advanced = expander.emit(
    'add',
    pointer,
    [turns[0], expander.expand(stepsOf(ring.length), pointer, entry)],
    latch,
  );
  for (const [index, { start }] of ring.entries()) {
    const first = expander.expand(plus(start, stepsOf(ahead + index)), pointer, entry);
    expander.addPhi(loop, turns[index], first, turns[index + 1] ?? advanced);
  }
}

/** Waiting longer for a load on a recurrence would only lengthen the II. */
function markMisses(memory: Memory, loop: Loop, loads: readonly Access[], latency: number): void {
  const recurrences = findRecurrences(memory);
  const accesses = accessesIn(loop);
  const isChained = (load: Access): boolean =>
    recurrences.has(load.op.dests[0]) ||
    accesses.some((store) => store.writes && carriedDistance(memory, store, load, loop) !== undefined);
  const free = loads.filter((load) => !isChained(load));
  // Misses that follow one another, or that are many, share the registers and stages.
  const share = Math.ceil(latency / Math.ceil(free.length / 2));
  for (const { op, memory: access } of free) op.memory = { ...access, latency: share };
  if (free.length > 0) addRemark(loop, `leaves ${share} cycles for loads that are likely to miss`);
}

/** The loads that are likely to miss. Where a load's range is unknown, the size of the program's data decides. */
function missingLoads(memory: Memory, loop: Loop, { capacity }: CacheShape, { options }: PassContext): Access[] {
  const loads = accessesIn(loop).filter(({ op }) => op.opcode === 'load' && !op.memory?.volatile);
  const isLarge = memory.facts.mayOutgrow(capacity, options.prefetch === true);
  const trips = loop.header.trips ?? 0;
  if (
    loads.length > MAX_ACCESSES ||
    (!isLarge && trips * loads.reduce((sum, { size }) => sum + Number(size), 0) <= capacity)
  )
    return [];
  // One array alone need not fill the cache, since it shares it with the rest.
  return loads.filter((load) => (footprintOf(memory, load, loop) ?? Infinity) > capacity / 8);
}

function prefetchIn(memory: Memory, expander: Expander, loop: Loop, caches: CacheShape, context: PassContext): void {
  const loads = missingLoads(memory, loop, caches, context);
  if (loads.length === 0 || expectedTrips(memory, loop) < MIN_TRIPS) return;
  const streams = findStreams(memory, loop, loads, caches);
  const isPipelined = loop.blocks.size === 1;
  const ii = Math.max(
    1,
    resourceBound(workOf(memory, loop), context),
    isPipelined ? recurrenceBound(memory, loop, context) : 0,
  );
  const transfers = streams.reduce((sum, stream) => sum + linesPerIteration(stream, caches.lineBytes), 0);
  const ahead = Math.ceil((MARGIN * caches.memoryLatency) / Math.max(ii, transfers * caches.lineCycles));
  for (const ring of formRings(streams)) {
    const oneLine = Math.ceil(1 / linesPerIteration(ring[0], caches.lineBytes));
    emitRing(memory, expander, loop, ring, ahead + oneLine);
    addRemark(loop, 'prefetches what it streams through');
  }
  if (!isPipelined || !memory.tripCount(loop)?.exact) return;
  const irregular = loads.filter(({ address }) => !affineIn(memory, memory.modular(address), loop));
  const inFlight = Math.min(MAX_MISSES_IN_FLIGHT, caches.memoryLatency / caches.lineCycles);
  if (irregular.length > 0) markMisses(memory, loop, irregular, Math.min(caches.memoryLatency, inFlight * (ii + 1)));
}

export function prefetchModule(module: Module, context: PassContext): void {
  const caches = cacheShapeOf(context);
  if (!caches || !context.machine.operations.has('prefetch')) return;
  const pass = loopPass('prefetch', 2, (memory) => {
    const expander = new Expander(memory);
    for (const loop of memory.forest.loops) {
      if (isInnermost(loop) && !isMinor(loop)) prefetchIn(memory, expander, loop, caches, context);
    }
    expander.finish();
    return false;
  });
  pass.onModule(module, context);
}
