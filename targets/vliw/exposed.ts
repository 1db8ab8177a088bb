/**
 * Does at compile time what interlocks would do: on an exposed pipeline, holds each operation back until its operands
 * have arrived and its unit is free, on every path to it. Schedules already do that within a region, so this adds
 * cycles only after their ends. Nothing is in flight across a call or a return, or into a loop of one block.
 */
import type { Reg } from '../../src/lcode/ir.js';
import { isExposed, type Machine, type OperationClass, type ReservationTable } from '../../src/machine/machine.js';
import { tableLength } from '../../src/machine/tables.js';
import { operationClassOf, type ScheduleContext } from '../../src/mcode/code-generator.js';
import {
  fileOf,
  type IssueGroup,
  isSelfLoop,
  type MachineBlock,
  type MachineFunction,
  type MachineOp,
  machineReg,
} from '../../src/mcode/mcode.js';
import { flowLatency, forEachRead, outputLatency, producerClass } from '../../src/schedule/dependences.js';
import { required } from '../../src/support/diagnostics.js';
import { getOrMake } from '../../src/support/memo.js';
import type { Architecture } from './architecture.js';
import { isRotating } from './instructions.js';
import { type ClassName, classOn } from './operation-classes.js';

/** What is under way, in cycles from the start of a block. */
interface InFlight {
  /** For each register, when each operation that may still be writing it issued. */
  readonly writes: Map<Reg, Map<MachineOp, number>>;
  /** Units taken, by cycle × resources + resource. */
  readonly taken: Map<number, number>;
}

type Groups = Pick<IssueGroup, 'ops' | 'units'>[];

/** The end of a buffered loop's stage is no instruction. */
const NO_UNIT: Pick<OperationClass, 'alternatives' | 'bubbles'> = { alternatives: [[]], bubbles: 0 };

const nothingInFlight = (): InFlight => ({ writes: new Map(), taken: new Map() });

function longestLatency({ bypasses }: Machine, { name, latency }: OperationClass): number {
  return bypasses.reduce(
    (most, bypass) => (bypass.from.includes(name) ? Math.max(most, bypass.latency) : most),
    latency,
  );
}

/** Cycles for which the reservations of a taken branch of these classes outlast it. */
function transferTail(
  machine: Machine,
  names: readonly ClassName[] = ['call', 'call_register', 'branch_register'],
): number {
  const classes = names.map((name) => classOn(machine, name));
  return Math.max(
    0,
    ...classes.flatMap(({ alternatives, bubbles }) => alternatives.map((table) => tableLength(table) - 1 - bubbles)),
  );
}

/** Recovery code ends with a jump into the middle of a schedule, where no cycle can be added for that jump's units. */
export function canResume(machine: Machine): boolean {
  return !isExposed(machine) || transferTail(machine, ['branch']) === 0;
}

/** Lays out one block's cycles, given what may be in flight at its start. */
class BlockTimer {
  private readonly groups: { ops: MachineOp[]; units: number[] }[] = [];
  readonly exits: { target: MachineBlock; state: InFlight }[] = [];
  private readonly state = nothingInFlight();
  private now = 0;

  constructor(
    private readonly func: MachineFunction,
    private readonly context: ScheduleContext,
    private readonly architecture: Architecture,
    entry: InFlight,
  ) {
    absorb(this.state, entry);
  }

  private settledAt(op: MachineOp, reg: Reg, issued: number): number {
    const producer = producerClass(this.context, op, reg);
    return issued + (producer ? longestLatency(this.context.machine, producer) : 0);
  }

  private cellsOf(table: ReservationTable, cycle: number): number[] {
    return table.map((usage) => (cycle + usage.cycle) * this.context.machine.resources.length + usage.resource);
  }

  private fits(table: ReservationTable, cycle: number): boolean {
    const { resources } = this.context.machine;
    const wanted = new Map<number, number>();
    return this.cellsOf(table, cycle).every((cell) => {
      const units = (wanted.get(cell) ?? this.state.taken.get(cell) ?? 0) + 1;
      wanted.set(cell, units);
      return units <= resources[cell % resources.length].count;
    });
  }

  /** Two writes that the scheduler put in one cycle have guards that exclude each other. */
  private operandsReady(op: MachineOp, earlierInCycle: readonly MachineOp[]): number {
    const { context, state } = this;
    let ready = this.now;
    forEachRead(op, (reg) => {
      for (const [writer, issued] of state.writes.get(reg) ?? []) {
        ready = Math.max(ready, issued + flowLatency(context, writer, op, reg));
      }
    });
    for (const reg of op.dests) {
      for (const [writer, issued] of state.writes.get(reg) ?? []) {
        if (!earlierInCycle.includes(writer)) ready = Math.max(ready, issued + outputLatency(context, writer, op, reg));
      }
    }
    return ready;
  }

  /** The first cycle with nothing in flight. */
  private drainedAt(): number {
    let end = 0;
    for (const [reg, writers] of this.state.writes) {
      for (const [op, issued] of writers) end = Math.max(end, this.settledAt(op, reg, issued));
    }
    for (const cell of this.state.taken.keys())
      end = Math.max(end, Math.floor(cell / this.context.machine.resources.length) + 1);
    return end;
  }

  private rotated(reg: Reg): Reg {
    const file = fileOf(reg);
    const { rotating } = this.architecture.roles[file];
    const place = (reg.physical ?? 0) - rotating[0];
    return place >= 0 ? machineReg(this.func, file, rotating[(place + 1) % rotating.length], false, reg.cluster) : reg;
  }

  private leave(targets: readonly MachineBlock[], start: number): void {
    const state = nothingInFlight();
    const origin = start * this.context.machine.resources.length;
    for (const [cell, units] of this.state.taken) if (cell >= origin) state.taken.set(cell - origin, units);
    for (const [reg, writers] of this.state.writes) {
      const pending = [...writers].filter(([op, issued]) => this.settledAt(op, reg, issued) > start);
      if (pending.length > 0) state.writes.set(reg, new Map(pending.map(([op, issued]) => [op, issued - start])));
    }
    for (const target of new Set(targets)) this.exits.push({ target, state });
  }

  private record(op: MachineOp, table: ReservationTable, unit: number): void {
    const { state, groups, now } = this;
    while (groups.length <= now) groups.push({ ops: [], units: [] });
    groups[now].ops.push(op);
    groups[now].units.push(unit);
    for (const cell of this.cellsOf(table, now)) state.taken.set(cell, (state.taken.get(cell) ?? 0) + 1);
    if (isRotating(op)) {
      const renamed = [...state.writes].map(([reg, writers]) => [this.rotated(reg), writers] as const);
      state.writes.clear();
      for (const [reg, writers] of renamed) state.writes.set(reg, writers);
    }
    // A call's results arrive with its return, and a check's with its recovery code.
    const { effect } = this.architecture.rowOf(op);
    for (const reg of effect === 'call' || effect === 'check' ? [] : op.dests) {
      if (!reg.hardwired) getOrMake(state.writes, reg, () => new Map()).set(op, now);
    }
  }

  private issue(block: MachineBlock, op: MachineOp, unit: number, earlierInCycle: readonly MachineOp[]): void {
    const { alternatives, bubbles } = operationClassOf(this.context, op) ?? NO_UNIT;
    const isCall = this.architecture.rowOf(op).effect === 'call';
    this.now = this.operandsReady(op, earlierInCycle);
    if (isCall || op.opcode === 'jr' || op.targets?.some((target) => entersLoop(block, target))) {
      this.now = Math.max(this.now, this.drainedAt() - 1 - bubbles);
    }
    while (!this.fits(alternatives[unit], this.now)) this.now++;
    this.record(op, alternatives[unit], unit);
    if (op.targets) this.leave(op.targets, this.now + 1 + bubbles);
    if (!isCall) return;
    this.state.writes.clear();
    this.state.taken.clear();
    this.now += transferTail(this.context.machine);
  }

  run(block: MachineBlock, delay: number): Groups {
    this.now = delay;
    for (const { ops, units } of required(this.func.schedules.get(block), 'schedule')) {
      for (const [index, op] of ops.entries()) this.issue(block, op, units?.[index] ?? 0, ops.slice(0, index));
      this.now++;
    }
    const last = block.ops[block.ops.length - 1];
    if (last.opcode === 'fallthrough' && last.targets) {
      if (entersLoop(block, last.targets[0])) this.now = Math.max(this.now, this.drainedAt());
      this.leave(last.targets, this.now);
    }
    while (this.groups.length < this.now) this.groups.push({ ops: [], units: [] });
    return this.groups;
  }
}

/** A wait for what came before the loop would be paid on every trip. */
function entersLoop(from: MachineBlock, to: MachineBlock): boolean {
  return from !== to && isSelfLoop(to);
}

/** Makes `into` cover `other` too, and gives whether that changed it. */
function absorb(into: InFlight, other: InFlight): boolean {
  let changed = false;
  const raise = <Key>(values: Map<Key, number>, key: Key, value: number): void => {
    if (value <= (values.get(key) ?? -Infinity)) return;
    values.set(key, value);
    changed = true;
  };
  for (const [cell, units] of other.taken) raise(into.taken, cell, units);
  for (const [reg, writers] of other.writes) {
    const known = getOrMake(into.writes, reg, () => new Map<MachineOp, number>());
    for (const [op, issued] of writers) raise(known, op, issued);
  }
  return changed;
}

/** What may be in flight at each block's start only grows, and is bounded, so this ends. */
export function padForExposedPipeline(
  func: MachineFunction,
  context: ScheduleContext,
  architecture: Architecture,
): Map<MachineBlock, Groups> {
  const entries = new Map<MachineBlock, InFlight>();
  const padded = new Map<MachineBlock, Groups>();
  const pending = new Set(func.blocks);
  for (const block of pending) {
    pending.delete(block);
    const timer = new BlockTimer(func, context, architecture, getOrMake(entries, block, nothingInFlight));
    padded.set(block, timer.run(block, block === func.blocks[0] ? transferTail(context.machine) : 0));
    for (const { target, state } of timer.exits) {
      if (absorb(getOrMake(entries, target, nothingInFlight), state)) pending.add(target);
    }
  }
  return padded;
}
