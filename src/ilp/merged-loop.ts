/**
 * What a loop would cost as one predicated, pipelined block. Predication turns control dependences into data
 * dependences, and those can close recurrences that the branching loop does not have: a few iterations are scheduled
 * on a machine without limits, and the II is how fast they fall behind one another.
 */
import { successorsOf, terminatorOf } from '../analysis/cfg.js';
import type { Loop } from '../analysis/loops.js';
import { type Access, accessesIn } from '../analysis/memory/access.js';
import { areUnrelated, cannotFault, carriedDistance, type Memory, overlaps } from '../analysis/memory/memory.js';
import type { Block, Op, Operand } from '../lcode/ir.js';
import { sameOperand } from '../opt/edit.js';
import { phisOf, targetsOf } from '../opt/edit-cfg.js';
import { costOf } from '../opt/operation-costs.js';
import type { PassContext } from '../opt/pass.js';
import { needsGuard } from './predicated-region.js';

const ITERATIONS = 4;
const MAX_ACCESSES = 32;

export interface MergedTiming {
  readonly recurrence: number;
  /** Cycles from the start of an iteration to its end. */
  readonly depth: number;
  readonly isCounted: boolean;
}

/** A load waits for a store; only its check does, where data speculation can advance it. */
interface Wait {
  readonly store: Op;
  readonly distance: number;
  readonly isAdvanced: boolean;
}

function findWaits(memory: Memory, loop: Loop, { machine }: PassContext): Map<Op, Wait[]> {
  const accesses = accessesIn(loop);
  const waitsOf = (load: Access, place: number): Wait[] =>
    accesses.flatMap((store, index) => {
      if (!store.writes) return [];
      const distance = index < place && overlaps(memory, store, load) ? 0 : carriedDistance(memory, store, load, loop);
      const isAdvanced = machine.features.has('data-speculation') && areUnrelated(memory, store, load);
      return distance === undefined ? [] : { store: store.op, distance, isAdvanced };
    });
  const tested = accesses.length <= MAX_ACCESSES ? accesses : [];
  return new Map(tested.map((access, place) => [access.op, access.writes ? [] : waitsOf(access, place)]));
}

type Times = Map<Op | Operand, number>;

class Rehearsal {
  private readonly waits: Map<Op, Wait[]>;
  private readonly safeLoads: Set<Op>;
  /** When each operation ends and each value is ready, by iteration. */
  private readonly times: Times[] = [];
  /** When it is known that the present iteration happens. */
  private happens = 0;

  constructor(
    private readonly memory: Memory,
    private readonly loop: Loop,
    private readonly context: PassContext,
    private readonly isCounted: boolean,
  ) {
    this.waits = findWaits(memory, loop, context);
    const safe = accessesIn(loop).filter((access) => !access.writes && cannotFault(memory, access));
    this.safeLoads = new Set(safe.map(({ op }) => op));
  }

  private finish(op: Op, guard: number, now: Times): number {
    const { latency } = costOf(op, this.context);
    const ready = Math.max(0, ...op.srcs.map((source) => now.get(source) ?? 0));
    if (op.opcode !== 'load') {
      // A while loop's comparisons wait for the iteration before, so that their predicates are false after the end.
      const earliest = needsGuard(op) ? guard : op.dests[0]?.type === 'pred' ? this.happens : 0;
      return Math.max(ready, earliest) + latency;
    }
    const isSpeculative = this.context.machine.features.has('speculation');
    let end = Math.max(ready + latency, this.safeLoads.has(op) ? 0 : guard + (isSpeculative ? 0 : latency));
    for (const { store, distance, isAdvanced } of this.waits.get(op) ?? []) {
      const stored = this.times[this.times.length - 1 - distance]?.get(store);
      if (stored !== undefined) end = Math.max(end, stored + (isAdvanced ? 0 : latency));
    }
    return end;
  }

  /** A phi is a select on the branches between its block's dominator and its predecessors. */
  private select(phi: Op, from: Times, decided: (block: Block) => number): number {
    const inside = phi.srcs.flatMap((value, index) =>
      this.loop.blocks.has(targetsOf(phi)[index]) ? [{ value, block: targetsOf(phi)[index] }] : [],
    );
    const ready = Math.max(0, ...inside.map(({ value }) => from.get(value) ?? 0));
    if (inside.every(({ value }) => sameOperand(value, inside[0].value))) return ready;
    return Math.max(ready, ...inside.map(({ block }) => decided(block) + 1));
  }

  iterate(): Times {
    const { loop, memory } = this;
    const now: Times = new Map();
    const before = this.times.at(-1);
    this.times.push(now);
    const decidedIn = (times: Times) => (block: Block) => times.get(terminatorOf(block)) ?? 0;
    let lastExit = this.happens;
    for (const block of loop.blocks) {
      const isAlways = loop.latches.every((latch) => memory.dominators.dominates(block, latch));
      const entries = memory.dominators.predecessors[block.id];
      const guard = isAlways ? lastExit : Math.max(lastExit, ...entries.map(decidedIn(now)));
      for (const phi of phisOf(block)) {
        const from = block === loop.header ? before : now;
        now.set(phi.dests[0], from ? this.select(phi, from, decidedIn(from)) : 0);
      }
      for (const op of block.ops.slice(phisOf(block).length, -1)) {
        const end = this.finish(op, guard, now);
        for (const key of [op, ...op.dests]) now.set(key, end);
      }
      const terminator = terminatorOf(block);
      const decided = Math.max(isAlways ? 0 : guard, now.get(terminator.srcs[0]) ?? 0);
      now.set(terminator, decided);
      if (!this.isCounted && successorsOf(block).some((next) => !loop.blocks.has(next)))
        lastExit = Math.max(lastExit + 1, decided);
    }
    this.happens = lastExit;
    return now;
  }
}

/** Of an innermost loop. */
export function timeMergedLoop(memory: Memory, loop: Loop, context: PassContext): MergedTiming {
  const isCounted = memory.tripCount(loop)?.exact ?? false;
  const rehearsal = new Rehearsal(memory, loop, context, isCounted);
  const times = Array.from({ length: ITERATIONS }, () => rehearsal.iterate());
  const [middle, last] = [times[ITERATIONS / 2 - 1], times[ITERATIONS - 1]];
  const delays = Array.from(last, ([key, time]) => (time - (middle.get(key) ?? time)) / (ITERATIONS / 2));
  return { recurrence: Math.max(0, ...delays), depth: Math.max(0, ...times[0].values()), isCounted };
}
