/** Estimates, from the Machine, what a loop will cost once its addresses are stepped pointers and it is pipelined. */
import { terminatorOf } from '../../analysis/cfg.js';
import type { Loop } from '../../analysis/loops.js';
import { accessesIn } from '../../analysis/memory/access.js';
import { carriedDistance, type Memory } from '../../analysis/memory/memory.js';
import { isDefinedIn, recurrenceOf, sitesOf } from '../../analysis/structure.js';
import { lowerBound, upperBound } from '../../analysis/symbolic/inequalities.js';
import { constantValue } from '../../analysis/symbolic/polynomial.js';
import { affineIn, isSteady, type Symbolic } from '../../analysis/symbolic/symbolic.js';
import { forEachUse, newOp } from '../../lcode/builder.js';
import type { Op, Operand, Reg } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import type { OperationClass } from '../../machine/machine.js';
import type { PassContext } from '../pass.js';
import { unitsWithinReach } from '../pooled-clusters.js';

/** Where the program does not say. */
const USUAL_TRIPS = 64;

export function constantTrips(symbolic: Symbolic, loop: Loop): number | undefined {
  const count = symbolic.tripCount(loop);
  const last = count?.exact ? constantValue(count.last) : undefined;
  return last === undefined ? undefined : Number(last) + 1;
}

export function expectedTrips(symbolic: Symbolic, loop: Loop): number {
  const last = symbolic.tripCount(loop)?.last;
  let outermost = loop;
  while (outermost.parent) outermost = outermost.parent;
  const [least, most] = [lowerBound, upperBound].map((bound) => {
    const value = last && bound(symbolic, last, outermost, loop.header);
    return value && constantValue(value);
  });
  const { maxTrips, trips } = loop.header;
  if (maxTrips !== undefined) return constantTrips(symbolic, loop) ?? (maxTrips + 1) / 2;
  if (trips !== undefined) return constantTrips(symbolic, loop) ?? Math.max(1, trips);
  if (most === undefined) return USUAL_TRIPS;
  const mean = (Math.max(0, Number(least ?? 0n)) + Number(most)) / 2 + 1;
  // A wide range is more likely that of a type than that of the data.
  return least === most ? mean : Math.min(mean, 2 * USUAL_TRIPS);
}

function isAccess({ opcode }: Op): boolean {
  return opcode === 'load' || opcode === 'store';
}

/**
 * The operations that will be left in the loop, in order: not those of steady addresses or of a counted exit.
 * A steady value that is needed for itself appears as its last operation.
 */
export function workOf(symbolic: Symbolic, loop: Loop): Op[] {
  const ops = sitesOf(loop).map(({ op }) => op);
  const exit = terminatorOf(loop.latches[0]);
  const test =
    symbolic.tripCount(loop)?.exact && exit.srcs.length > 0 ? symbolic.definitionOf(exit.srcs[0])?.op : undefined;
  const isFree = (op: Op) =>
    op === test || op === exit || (op.dests.length > 0 && isSteady(symbolic, op.dests[0], loop));
  const needed = new Set<Operand>(
    ops.filter((op) => !isFree(op)).flatMap((op) => (isAccess(op) ? op.srcs.slice(1) : op.srcs)),
  );
  return ops.filter((op) => op !== exit && (!isFree(op) || needed.has(op.dests[0])));
}

/** The additions that step pointers, where the accesses cannot do it themselves. */
export function pointerSteps(
  symbolic: Symbolic,
  loop: Loop,
  ops: readonly Op[],
  { machine, traits }: PassContext,
): Op[] {
  if (traits.displacementAddressing) return [];
  return ops.filter(isAccess).flatMap((op) => {
    const line = affineIn(symbolic, symbolic.modular(op.srcs[0]), loop);
    const step = line && constantValue(line.step);
    const isShort = op.opcode === 'load' || (step !== undefined && step > -256n && step < 256n);
    const isFree = !line || step === 0n || (machine.features.has('post-increment') && isShort && !op.guard);
    return isFree ? [] : [newOp<Opcode>('add', [], [op.srcs[0], op.srcs[0]])];
  });
}

function classesOf(op: Op, { machine, traits }: PassContext): OperationClass[] {
  return traits.operationClasses(op).flatMap((name) => machine.operations.get(name) ?? []);
}

export function latencyOf(op: Op, context: PassContext): number {
  return classesOf(op, context).reduce((sum, { latency }) => sum + latency, 0);
}

/** Cycles, not rounded up, for these operations and a branch: the worst of the sets of units that some need. */
export function resourceBound(ops: readonly Op[], context: PassContext): number {
  const demands = new Map<string, { units: number[]; count: number }>();
  for (const { alternatives } of [...ops, newOp<Opcode>('loop', [], [])].flatMap((op) => classesOf(op, context))) {
    for (const index of alternatives[0]?.keys() ?? []) {
      const units = [...new Set(alternatives.flatMap((table) => table.at(index)?.resource ?? []))].sort();
      demands.set(units.join(), { units, count: (demands.get(units.join())?.count ?? 0) + 1 });
    }
  }
  const all = [...demands.values()];
  const bounds = all.map(({ units }) => {
    const confined = all.filter((other) => other.units.every((unit) => units.includes(unit)));
    const capacity = units.reduce((sum, unit) => sum + unitsWithinReach(context.machine, unit, ops), 0);
    return confined.reduce((sum, { count }) => sum + count, 0) / capacity;
  });
  return Math.max(0, ...bounds);
}

/** When each operation that depends on the origin is done, counted from when the origin's result is ready. */
function finishTimes(ops: readonly Op[], origin: Op | undefined, context: PassContext): Map<Op | Operand, number> {
  const times = new Map<Op | Operand, number>(origin?.dests.map((dest) => [dest, 0]));
  for (const op of ops) {
    if (op.opcode === 'phi') continue;
    let start = origin ? -Infinity : 0;
    forEachUse(op, (reg: Reg) => {
      start = Math.max(start, times.get(reg) ?? -Infinity);
    });
    if (start === -Infinity) continue;
    for (const key of [op, ...op.dests]) times.set(key, start + latencyOf(op, context));
  }
  return times;
}

/** Cycles from the start of an iteration to its end. */
export function depthOf(ops: readonly Op[], context: PassContext): number {
  return Math.max(1, ...finishTimes(ops, undefined, context).values());
}

/** Cycles from the result of one operation to the end of another, if that depends on it. */
export function delayBetween(ops: readonly Op[], from: Op, to: Op, context: PassContext): number | undefined {
  return finishTimes(ops, from, context).get(to);
}

/** Cycles for each iteration, by the worst cycle through one phi or through one store and load. */
export function recurrenceBound(memory: Memory, loop: Loop, context: PassContext, ignored?: ReadonlySet<Op>): number {
  const { ops } = loop.header;
  const throughPhis = ops.map((phi) => {
    const next = recurrenceOf(phi, loop)?.next;
    if (!next || ignored?.has(phi) || !isDefinedIn(memory, next, loop) || isSteady(memory, next, loop)) return 0;
    return finishTimes(ops, phi, context).get(next) ?? 0;
  });
  const accesses = accessesIn(loop);
  const throughMemory = accesses.flatMap((load) => {
    const times = load.writes ? undefined : finishTimes(ops, load.op, context);
    return accesses.map((store) => {
      const time = store.writes ? times?.get(store.op) : undefined;
      const distance = time === undefined ? undefined : carriedDistance(memory, store, load, loop);
      return time !== undefined && distance ? (latencyOf(load.op, context) + time) / distance : 0;
    });
  });
  return Math.max(0, ...throughPhis, ...throughMemory);
}

/** Of one entry to a pipelined loop. */
export function pipelineCycles(trips: number, ii: number, depth: number): number {
  const ENTRY_CYCLES = 4;
  const whole = Math.max(1, Math.ceil(ii - 1e-9));
  return (trips + Math.ceil(depth / whole) - 1) * whole + ENTRY_CYCLES;
}
