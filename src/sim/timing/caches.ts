/**
 * A hierarchy of set-associative caches with LRU replacement, over a memory of limited bandwidth. Misses do not block:
 * each line records when it arrives, so a later access waits only for what is left.
 */
import { ACCESS_KINDS, type AccessKind, type Cache, type Dynamics } from '../../machine/machine.js';
import { TICKS_PER_CYCLE } from '../state.js';
import { call, give, longAt, type Routine, repeatWhile, routine, select, Value, when, wordAt } from '../wasm/code.js';
import type { TimingArea } from './area.js';

/** A line has its number, which is never 0, and its time of arrival. A set is kept in order of use. */
const ENTRY_BYTES = 16;

const later = (a: Value, b: Value): Value => select(a.gtS(b), a, b);

const BUS_BYTES = 24;
const QUEUED_MISSES = 16;

/**
 * Like every level's routine, it takes an offset and the time, and gives the time less the first level's latency. An
 * out-of-order core asks out of the order of time, so the bus remembers an idle stretch that such a request can use.
 */
function memoryLevel({ timings }: Dynamics, busOffset: number, firstLatency: number): Routine {
  const [busFree, idleFrom, idleUntil] = [0, 8, 16].map((field) => longAt(busOffset + field));
  const interval = (timings.memory_interval ?? 0) * TICKS_PER_CYCLE;
  return routine(['i32', 'i64'], 'i64', (scope, _offset, now) => {
    const start = scope.local('i64');
    const hasBeenIdle = now.sub(busFree).geS(Math.max(1, interval));
    const atEnd = [
      when(hasBeenIdle, [idleFrom.set(busFree), idleUntil.set(now)]),
      start.set(later(now, busFree)),
      busFree.set(start.add(interval)),
    ];
    return [
      start.set(later(now, idleFrom)),
      when(start.add(interval).leS(idleUntil), idleFrom.set(start.add(interval)), atEnd),
      start.add(Math.max(0, (timings.memory_latency ?? 0) - firstLatency) * TICKS_PER_CYCLE),
    ];
  });
}

function cacheLevel(
  { bytes, lineBytes, ways, latency }: Cache,
  start: number,
  firstLatency: number,
  next: Routine,
): Routine {
  return routine(['i32', 'i64'], 'i64', (scope, offset, now) => {
    const [line, first, entry] = scope.several('i32', 3);
    const arrival = scope.local('i64');
    const [tagAt, arrivalAt] = [(at: Value) => wordAt(start, at), (at: Value) => longAt(start + 8, at)];
    const ready = later(arrival, now.add(Math.max(0, latency - firstLatency) * TICKS_PER_CYCLE));
    const previous = entry.sub(ENTRY_BYTES);
    return [
      line.set(offset.shrU(Math.log2(lineBytes))),
      first.set(line.remU(bytes / lineBytes / ways).mul(ways * ENTRY_BYTES)),
      when(tagAt(first).eq(line), [arrival.set(arrivalAt(first)), give(ready)]),
      entry.set(first),
      repeatWhile(
        tagAt(entry)
          .ne(line)
          .and(entry.sub(first).ltU((ways - 1) * ENTRY_BYTES)),
        entry.set(entry.add(ENTRY_BYTES)),
      ),
      when(tagAt(entry).eq(line), arrival.set(arrivalAt(entry)), arrival.set(call(next, offset, now))),
      repeatWhile(entry.ne(first), [
        tagAt(entry).set(tagAt(previous)),
        arrivalAt(entry).set(arrivalAt(previous)),
        entry.set(previous),
      ]),
      tagAt(first).set(line),
      arrivalAt(first).set(arrival),
      ready,
    ];
  });
}

function inCycles(path: Routine): Routine {
  const truncateToLong = 0xb0;
  return routine(['i32', 'f64'], 'i32', (_scope, offset, cycle) => {
    const now = new Value('i64', truncateToLong, cycle).mul(TICKS_PER_CYCLE);
    return call(path, offset, now).sub(now).divU(TICKS_PER_CYCLE).narrow();
  });
}

export class Caches {
  private readonly paths = new Map<AccessKind, Routine>();
  private readonly forHost = new Map<AccessKind, Routine>();
  /** Of the first instruction cache. */
  readonly fetchBytes: number | undefined;
  /** In cycles. A store or a prefetch that is any later than this has found the queue for memory full, and stalls. */
  readonly queuedDelay: number;

  constructor(dynamics: Dynamics, area: TimingArea) {
    const { memory_latency = 0, memory_interval = 0 } = dynamics.timings;
    const slowest = Math.max(memory_latency, ...dynamics.caches.map(({ latency }) => latency));
    this.queuedDelay = slowest + QUEUED_MISSES * memory_interval;
    const bus = area.take(BUS_BYTES);
    const placed = dynamics.caches.map((cache) => ({
      cache,
      start: area.take((cache.bytes / cache.lineBytes) * ENTRY_BYTES),
    }));
    for (const kind of ACCESS_KINDS) {
      const levels = placed.filter(({ cache }) => cache.serves.includes(kind));
      if (levels.length === 0) continue;
      const { latency } = levels[0].cache;
      const path = levels.reduceRight(
        (next, { cache, start }) => cacheLevel(cache, start, latency, next),
        memoryLevel(dynamics, bus, latency),
      );
      this.paths.set(kind, path);
      this.forHost.set(kind, inCycles(path));
    }
    this.fetchBytes = dynamics.caches.find(({ serves }) => serves.includes('instructions'))?.lineBytes;
  }

  /** Makes an access, and gives the ticks that it takes beyond a first-level hit. What no cache serves always hits. */
  delay(kind: AccessKind, offset: Value | number, now: Value): Value | undefined {
    const path = this.paths.get(kind);
    return path && call(path, offset, now).sub(now);
  }

  /** The same for JavaScript: a routine that takes an offset and a cycle, and gives cycles. */
  delayInCycles(kind: AccessKind): Routine | undefined {
    return this.forHost.get(kind);
  }
}
