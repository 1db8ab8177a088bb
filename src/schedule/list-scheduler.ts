/**
 * List scheduling of a superblock, cycle by cycle. Operations cross side exits where that is safe. Priority is
 * Bringmann's speculative yield: an operation's height above each exit, weighted by the chance of that exit.
 */
import { isDereferenceable } from '../analysis/dependence.js';
import type { LiveIn } from '../analysis/liveness.js';
import type { AutomatonCache } from '../hazards/automaton.js';
import { type IssueTracker, issueTrackers } from '../hazards/issue-tracker.js';
import { forEachUse } from '../lcode/builder.js';
import type { Reg } from '../lcode/ir.js';
import { type InstructionSet, operationClassOf, type ScheduleContext } from '../mcode/code-generator.js';
import { type IssueGroup, isVirtual, type MachineOp } from '../mcode/mcode.js';
import { InternalError } from '../support/diagnostics.js';
import { type Dependence, resultLatency, straightDependences } from './dependences.js';
import { RegisterPressure } from './register-pressure.js';

/** Longer runs are cut, which keeps the work linear and the registers few. */
const MAX_REGION = 200;
/** No description can keep a unit busy for this long. */
const MAX_IDLE_CYCLES = 10_000;

export interface ListSchedule {
  readonly ops: MachineOp[];
  readonly groups: IssueGroup[];
}

/** Without `liveIn`, nothing crosses a branch. */
export type ListScheduler = (ops: readonly MachineOp[], liveIn?: LiveIn) => ListSchedule;

function canRunEarly(isa: InstructionSet, op: MachineOp): boolean {
  const { effect, deferring } = isa.describe(op);
  if (effect !== 'load') return effect === 'pure';
  return deferring || (op.memory !== undefined && !op.memory.volatile && isDereferenceable(op.memory));
}

function controlDependences(isa: InstructionSet, ops: readonly MachineOp[], liveIn: LiveIn | undefined): Dependence[] {
  const edges: Dependence[] = [];
  const order = (from: number, to: number): void =>
    void edges.push({ from, to, latency: 0, distance: 0, kind: 'control' });
  const exits: { index: number; live?: ReadonlySet<Reg> }[] = [];
  for (const [index, op] of ops.entries()) {
    const { effect } = isa.describe(op);
    if (effect !== 'branch' && effect !== 'call') continue;
    const isSideExit = liveIn && op.opcode === 'jump' && op.guard;
    exits.push({ index, live: isSideExit ? new Set(op.targets?.flatMap(({ id }) => liveIn[id])) : undefined });
  }
  const leader = ops.findIndex((op) => isa.describe(op).leads);
  for (const [index, op] of ops.entries()) {
    const { effect } = isa.describe(op);
    const isUnseen = (live?: ReadonlySet<Reg>): boolean =>
      live !== undefined &&
      op.dests.every(
        (dest) => dest.hardwired || (dest.physical === undefined ? !live.has(dest) : isa.isLocalRegister?.(dest)),
      );
    const rises = canRunEarly(isa, op);
    const sinks = effect === 'pure' || (effect === 'load' && !op.memory?.volatile);
    const above = exits.findLast((exit) => exit.index < index && !(rises && isUnseen(exit.live)));
    const below = exits.find((exit) => exit.index > index && !(sinks && isUnseen(exit.live)));
    if (above) order(above.index, index);
    if (below) order(index, below.index);
    if (leader >= 0 && index > leader) order(leader, index);
  }
  return edges;
}

function priorities(
  context: ScheduleContext,
  ops: readonly MachineOp[],
  outgoing: readonly Dependence[][],
): Float64Array {
  const priority = new Float64Array(ops.length);
  const height = new Int32Array(ops.length);
  let flow = 1;
  for (const [exit, op] of ops.entries()) {
    const isLast = exit === ops.length - 1;
    if (!isLast && !op.targets) continue;
    const chance = isLast ? flow : flow * (op.probability ?? 0.5);
    flow -= chance;
    height.fill(-1);
    height[exit] = 0;
    for (let index = exit; index >= 0; index--) {
      const { dests } = ops[index];
      if (isLast)
        height[index] = dests.length === 0 ? 0 : Math.max(0, resultLatency(context, ops[index], dests[0]) - 1);
      for (const { to, latency } of outgoing[index]) {
        if (height[to] >= 0) height[index] = Math.max(height[index], height[to] + latency);
      }
      // An earlier exit's needs count as if the rest of the region hung below them.
      if (height[index] >= 0) priority[index] += chance * (height[index] + ops.length);
    }
  }
  return priority;
}

export interface RegionGraph {
  readonly outgoing: readonly Dependence[][];
  /** Never greater at the end of an edge than at its start. */
  readonly priority: Float64Array;
}

export function regionGraph(context: ScheduleContext, ops: readonly MachineOp[], liveIn?: LiveIn): RegionGraph {
  const outgoing: Dependence[][] = ops.map(() => []);
  for (const edge of straightDependences(context, ops)) outgoing[edge.from].push(edge);
  for (const edge of controlDependences(context.isa, ops, liveIn)) outgoing[edge.from].push(edge);
  return { outgoing, priority: priorities(context, ops, outgoing) };
}

/** The runs that are scheduled one after another, each from its start up to its end. A call ends one. */
export function regionsOf(isa: InstructionSet, ops: readonly MachineOp[]): [start: number, end: number][] {
  const regions: [number, number][] = [];
  for (let start = 0, end = 1; end <= ops.length; end++) {
    if (end < ops.length && end - start < MAX_REGION && isa.describe(ops[end - 1]).effect !== 'call') continue;
    regions.push([start, end]);
    start = end;
  }
  return regions;
}

function scheduleRegion(
  context: ScheduleContext,
  tracker: IssueTracker,
  ops: readonly MachineOp[],
  into: ListSchedule,
  liveIn: LiveIn | undefined,
  pressure: RegisterPressure | undefined,
): void {
  const { outgoing, priority } = regionGraph(context, ops, liveIn);
  const waitingFor = new Int32Array(ops.length);
  for (const edges of outgoing) for (const { to } of edges) waitingFor[to]++;
  const earliest = new Int32Array(ops.length);
  /** The operations of the cycle `earliest` that must come first, as bits. */
  const follows = new Int32Array(ops.length);
  const ready = [...ops.keys()].filter((index) => waitingFor[index] === 0);
  const byPriority = (a: number, b: number): number => priority[b] - priority[a] || a - b;
  ready.sort(byPriority);

  for (let cycle = 0, idle = 0; ready.length > 0; cycle++, tracker.advance()) {
    const group = { ops: [] as MachineOp[], after: [] as number[] };
    const tryIssue = (op: MachineOp, after: number): boolean => {
      const operationClass = operationClassOf(context, op);
      if (!operationClass) return true;
      if (!tracker.tryIssue(operationClass)) return false;
      if (!context.isa.fitsOneCycle({ ops: [...group.ops, op], after: [...group.after, after] })) {
        tracker.retract();
        return false;
      }
      group.ops.push(op);
      group.after.push(after);
      return true;
    };
    const refused = new Set<number>();
    for (let place = 0; place < ready.length; place++) {
      const index = ready[place];
      if (earliest[index] > cycle || refused.has(index) || pressure?.admits(index) === false) continue;
      const after = earliest[index] === cycle ? follows[index] : 0;
      const slot = group.ops.length;
      if (!tryIssue(ops[index], after)) {
        refused.add(index);
        continue;
      }
      into.ops.push(ops[index]);
      pressure?.issue(index);
      ready.splice(place, 1);
      const passedOn = group.ops.length > slot ? 1 << slot : after;
      for (const { to, latency } of outgoing[index]) {
        if (cycle + latency > earliest[to]) [earliest[to], follows[to]] = [cycle + latency, 0];
        if (latency === 0 && earliest[to] === cycle) follows[to] |= passedOn;
        if (--waitingFor[to] === 0) ready.push(to);
      }
      ready.sort(byPriority);
      place = -1;
    }
    idle = group.ops.length > 0 ? 0 : idle + 1;
    if (idle > MAX_IDLE_CYCLES) throw new InternalError(`'${ops[ready[0]].opcode}' can never issue`);
    if (group.ops.length > 0 || ready.length > 0) into.groups.push(group);
  }
}

/** For each register, the last operation that reads it or that leads to a block which does. */
function lastReaders(ops: readonly MachineOp[], liveIn: LiveIn | undefined): Map<Reg, number> {
  const last = new Map<Reg, number>();
  for (const [index, op] of ops.entries()) {
    forEachUse(op, (reg) => last.set(reg, index));
    for (const { id } of op.targets ?? []) for (const reg of liveIn?.[id] ?? []) last.set(reg, index + 1);
  }
  return last;
}

/** The tracker may change a choice until the last issue, so they are read at the end. */
function withUnits(groups: readonly IssueGroup[], choices: readonly number[]): IssueGroup[] {
  let next = 0;
  return groups.map((group) => ({ ...group, units: group.ops.map(() => choices[next++]) }));
}

export function listScheduler(context: ScheduleContext, automata?: AutomatonCache): ListScheduler {
  const { machine, isa } = context;
  const newTracker = issueTrackers(machine.resources, machine.operations.values(), automata);
  return (ops, liveIn) => {
    const schedule: ListSchedule = { ops: [], groups: [] };
    const tracker = newTracker();
    const limits = ops.some(({ dests }) => dests.some(isVirtual)) ? isa.registerLimits : undefined;
    const lastReader = limits && lastReaders(ops, liveIn);
    for (const [start, end] of regionsOf(isa, ops)) {
      const region = ops.slice(start, end);
      const pressure = limits && new RegisterPressure(region, limits, (reg) => (lastReader?.get(reg) ?? 0) >= end);
      scheduleRegion(context, tracker, region, schedule, liveIn, pressure);
    }
    return { ops: schedule.ops, groups: withUnits(schedule.groups, tracker.choices()) };
  };
}
