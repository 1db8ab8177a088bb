/** The dependences through registers and memory among a straight run of Mcode, and from one iteration to the next. */
import { conflictIsUnlikely, dependenceDistance, mayOverlap } from '../analysis/dependence.js';
import { forEachUse } from '../lcode/builder.js';
import type { MemoryAccess, Reg, StackSlot } from '../lcode/ir.js';
import { isExposed, latencyBetween, type OperationClass } from '../machine/machine.js';
import { type InstructionSet, operationClassOf, type ScheduleContext } from '../mcode/code-generator.js';
import { areDisjoint, guardImplications } from '../mcode/guards.js';
import type { MachineOp } from '../mcode/mcode.js';
import type { ModuloEdge } from './modulo-problem.js';

/** With latency 0 the two may share a cycle, in this order. */
export interface Dependence extends ModuloEdge {
  readonly kind: 'flow' | 'anti' | 'output' | 'memory' | 'control';
}

/** The class that times one result of an operation. */
export function producerClass(context: ScheduleContext, op: MachineOp, reg: Reg): OperationClass | undefined {
  const { machine, isa } = context;
  const isStep = isa.describe(op).increments && reg === op.dests[op.dests.length - 1];
  return (
    (isStep ? machine.operations.get(isa.incrementClass ?? 'increment') : undefined) ?? operationClassOf(context, op)
  );
}

function producedLatency(context: ScheduleContext, op: MachineOp, reg: Reg, consumer?: MachineOp): number {
  const { machine, isa } = context;
  const from = producerClass(context, op, reg);
  const to = consumer && operationClassOf(context, consumer);
  if (!from || !to) return from?.latency ?? 0;
  const isAddress = isa.describe(consumer).addresses && consumer.srcs[0] === reg;
  const isValue = !isAddress || consumer.srcs.includes(reg, 1);
  const asAddress = isAddress ? latencyBetween(machine, from, to, 'address') : 0;
  return Math.max(asAddress, isValue ? latencyBetween(machine, from, to, 'value') : 0);
}

/** Cycles until an operation's result is written. */
export function resultLatency(context: ScheduleContext, op: MachineOp, reg: Reg): number {
  return context.isa.describe(op).effect === 'check' ? 0 : producedLatency(context, op, reg);
}

export function flowLatency(context: ScheduleContext, producer: MachineOp, consumer: MachineOp, reg: Reg): number {
  return context.isa.flowLatency(producer, consumer, reg, producedLatency(context, producer, reg, consumer));
}

/** The soonest that a result may be written: on its fastest unit, or under LE latencies in the next cycle. */
function soonestResult(context: ScheduleContext, op: MachineOp, reg: Reg): number {
  if (context.machine.features.has('exposed-le')) return 1;
  return Math.min(resultLatency(context, op, reg), ...(producerClass(context, op, reg)?.unitLatencies ?? []));
}

function isCheckLoad(isa: InstructionSet, op: MachineOp): boolean {
  return op.memory !== undefined && isa.describe(op).effect === 'check';
}

/** The later write must also finish later. */
export function outputLatency(context: ScheduleContext, first: MachineOp, second: MachineOp, reg: Reg): number {
  if (isCheckLoad(context.isa, first)) return 1;
  if (context.isa.describe(first).effect === 'check' || context.isa.describe(second).effect === 'check') return 0;
  return Math.max(1, resultLatency(context, first, reg) - soonestResult(context, second, reg) + 1);
}

export function forEachRead(op: MachineOp, visit: (reg: Reg) => void): void {
  forEachUse(op.merges ? { ...op, merges: false } : op, visit);
}

/** For each operation, the comparison whose one side guards it, as a number that the other side has negated. */
function guardSides({ isa }: ScheduleContext, ops: readonly MachineOp[]): number[] {
  const sideOf = new Map<Reg, number>();
  return ops.map((op, index) => {
    const side = (op.guard && sideOf.get(op.guard)) ?? 0;
    const isPair = isa.describe(op).complementary && !op.merges;
    for (const [place, dest] of op.dests.entries()) {
      if (dest.type === 'pred') sideOf.set(dest, isPair ? (place === 0 ? 1 : -1) * (index + 1) : 0);
    }
    return side;
  });
}

function addRegisterDependences(
  context: ScheduleContext,
  ops: readonly MachineOp[],
  sides: number[],
  edges: Dependence[],
): void {
  const { isa } = context;
  const history = new Map<Reg, { writers: number[]; readers: number[] }>();
  for (const [to, op] of ops.entries()) {
    forEachRead(op, (reg) => {
      if (reg.hardwired) return;
      const past = history.get(reg);
      if (!past) history.set(reg, { writers: [], readers: [to] });
      else if (past.readers[past.readers.length - 1] !== to) {
        past.readers.push(to);
        for (const from of past.writers) {
          const latency = flowLatency(context, ops[from], op, reg);
          edges.push({ from, to, latency, distance: 0, kind: 'flow', value: reg.id });
        }
      }
    });
    const { accumulates } = isa.describe(op);
    for (const reg of op.dests) {
      if (reg.hardwired) continue;
      const { writers = [], readers = [] } = history.get(reg) ?? {};
      // A false guard still clears a predicate, so only other registers are written by one side alone.
      const excludes = (from: number): boolean => reg.type !== 'pred' && sides[to] !== 0 && sides[from] === -sides[to];
      for (const from of readers) if (from !== to) edges.push({ from, to, latency: 0, distance: 0, kind: 'anti' });
      for (const from of writers) {
        if (accumulates && isa.describe(ops[from]).accumulates === accumulates) continue;
        const apart = outputLatency(context, ops[from], op, reg);
        // Whatever pads an exposed pipeline afterwards does not know that two guards exclude each other.
        const latency = excludes(from) && (apart <= 1 || !isExposed(context.machine)) ? 0 : apart;
        edges.push({ from, to, latency, distance: 0, kind: 'output' });
      }
      if (op.merges) history.set(reg, { writers: [...writers, to], readers });
      else history.set(reg, { writers: [...writers.filter(excludes), to], readers: [] });
    }
  }
}

interface Access {
  readonly index: number;
  readonly writes: boolean;
  readonly advanced: boolean;
  /** Absent where it is ordered with every other access. */
  readonly memory?: MemoryAccess;
  readonly spillSlot?: StackSlot;
}

function accessesOf({ isa }: ScheduleContext, ops: readonly MachineOp[]): Access[] {
  const accesses: Access[] = [];
  for (const [index, whole] of ops.entries()) {
    for (const op of whole.inner ?? [whole]) {
      const { effect, spills, advanced = false } = isa.describe(op);
      if (effect !== 'load' && effect !== 'store' && effect !== 'fence' && !isCheckLoad(isa, op)) continue;
      const isOrdered = effect === 'fence' || op.memory?.volatile === true;
      accesses.push({
        index,
        writes: effect === 'store' || isOrdered,
        advanced,
        memory: isOrdered ? undefined : op.memory,
        spillSlot: spills ? op.srcs.find((source) => source.kind === 'slot')?.slot : undefined,
      });
    }
  }
  return accesses;
}

function mayConflict(first: Access, second: Access): boolean {
  if ((!first.writes && !second.writes) || first.spillSlot !== second.spillSlot) return false;
  return !(second.advanced && first.memory && second.memory && conflictIsUnlikely(first.memory, second.memory));
}

function memoryEdge(first: Access, second: Access, distance: number): Dependence {
  const latency = first.writes && !second.writes ? 1 : 0;
  return { from: first.index, to: second.index, latency, distance, kind: 'memory' };
}

export function straightDependences(context: ScheduleContext, ops: readonly MachineOp[]): Dependence[] {
  const edges: Dependence[] = [];
  addRegisterDependences(context, ops, guardSides(context, ops), edges);
  const accesses = accessesOf(context, ops);
  const implied = accesses.some(({ index }) => ops[index].guard) ? guardImplications(context.isa, ops) : undefined;
  for (const [place, second] of accesses.entries()) {
    for (let earlier = 0; earlier < place; earlier++) {
      const first = accesses[earlier];
      if (first.index === second.index || !mayConflict(first, second)) continue;
      if (implied && areDisjoint(implied[first.index], implied[second.index])) continue;
      if (!first.memory || !second.memory || mayOverlap(first.memory, second.memory))
        edges.push(memoryEdge(first, second, 0));
    }
  }
  return edges;
}

export function carriedMemoryDependences(context: ScheduleContext, ops: readonly MachineOp[]): Dependence[] {
  const edges: Dependence[] = [];
  const accesses = accessesOf(context, ops);
  for (const first of accesses) {
    for (const second of accesses) {
      if (first.index === second.index || !mayConflict(first, second)) continue;
      const distance = first.memory && second.memory ? dependenceDistance(first.memory, second.memory) : 1;
      if (distance !== undefined) edges.push(memoryEdge(first, second, distance));
    }
  }
  return edges;
}
