/**
 * Predicts the II of a loop body from where its operations run: the greatest of the loads on the units, the
 * recurrences with their transfers, and what the registers allow.
 */
import { forEachUse } from '../../lcode/builder.js';
import type { Reg } from '../../lcode/ir.js';
import { bankOf, fileOfBank, isVirtual, type MachineOp, REGISTER_FILES } from '../../mcode/mcode.js';
import { required } from '../../support/diagnostics.js';
import { getOrMake } from '../../support/memo.js';
import { resultLatency } from '../dependences.js';
import type { LoopBody } from '../loop-body.js';
import { loopProblem } from '../loop-problem.js';
import { type Clustering, firstOf } from './clustering.js';
import type { Route, Uses } from './demands.js';
import { cyclesOf, Recurrence, type RecurrenceMember } from './recurrence.js';

/** Operations that run in the same clusters, because they build up one value. */
export interface Group {
  readonly ops: number[];
  /** Indices of values. */
  readonly reads: number[];
  readonly writes: number[];
  /** By cluster: the uses of all its operations. */
  uses: readonly Uses[];
  pin?: number;
  /** Whether several clusters may each compute it. */
  isCopyable: boolean;
}

export interface Value {
  readonly reg: Reg;
  readonly bank: number;
  readonly routes: readonly Route[];
  /** Absent for an invariant. */
  readonly group?: number;
  /** The registers that it holds whatever the II, and the cycles for which it holds one more. */
  readonly held: number;
  readonly cycles: number;
}

export interface Partition {
  /** By group: its cluster, and whether every other cluster that wants its values computes them too. */
  readonly homes: Uint8Array;
  readonly copied: Uint8Array;
}

export interface Prediction {
  readonly ii: number;
  /** A smooth maximum of the bounds, which falls as soon as any large one does. */
  readonly strain: number;
  /** What transfers and copies cost beside the II, in cycles a trip. */
  readonly extras: number;
}

/** They lengthen the schedule, and so its prologue and the lives of its values. */
const TRANSFER_COST = 0.04;
const COPY_COST = 0.015;
/** Cycles for which a value usually waits in its register. */
const WAIT = 3;
/** A recurrence stands against the loads on several pools at once. */
const RECURRENCE_WEIGHT = 3;

function writersOf(ops: readonly MachineOp[]): Map<Reg, number[]> {
  const writers = new Map<Reg, number[]>();
  for (const [index, { dests }] of ops.entries())
    for (const dest of dests) if (isVirtual(dest)) getOrMake(writers, dest, () => []).push(index);
  return writers;
}

/** By operation. A value's writers are one group, with whatever reads it between them. */
function numberGroups(ops: readonly MachineOp[], writers: ReadonlyMap<Reg, number[]>): number[] {
  const leaders = ops.map((_, index) => index);
  const leaderOf = (index: number): number => (leaders[index] === index ? index : leaderOf(leaders[index]));
  const join = (a: number, b: number): void => {
    const [first, second] = [leaderOf(a), leaderOf(b)];
    leaders[Math.max(first, second)] = Math.min(first, second);
  };
  for (const [first, ...later] of writers.values()) for (const other of later) join(first, other);
  for (const [index, op] of ops.entries()) {
    forEachUse(op, (reg) => {
      const own = writers.get(reg);
      if (own && own[0] < index && index < own[own.length - 1]) join(own[0], index);
    });
  }
  const numbers = new Map<number, number>();
  return ops.map((_, index) => getOrMake(numbers, leaderOf(index), () => numbers.size));
}

export class LoopModel {
  readonly groups: Group[] = [];
  readonly values: Value[] = [];
  readonly groupOf: readonly number[];
  /** After `predict`: the clusters that run each group, and those that read each value. */
  readonly runsIn: Int32Array;
  readonly wantedIn: Int32Array;
  /** How much work one prediction is. */
  readonly size: number;
  private readonly indices = new Map<Reg, number>();
  private readonly recurrences: readonly Recurrence[];
  private readonly loads: Float64Array;
  private readonly held: Float64Array;
  private readonly cycles: Float64Array;
  private readonly limits: readonly number[];

  constructor(
    readonly clustering: Clustering,
    private readonly body: LoopBody,
    private readonly trips: number,
  ) {
    const { context, count, demands } = clustering;
    const writers = writersOf(body.ops);
    this.groupOf = numberGroups(body.ops, writers);
    for (const index of body.ops.keys()) this.addOperation(index, writers);
    this.runsIn = new Int32Array(this.groups.length);
    this.wantedIn = new Int32Array(this.values.length);
    this.loads = new Float64Array(demands.capacities.length);
    this.held = new Float64Array(count * REGISTER_FILES.length);
    this.cycles = new Float64Array(this.held.length);
    const limits = required(context.isa.registerLimits, 'register limits');
    this.limits = Array.from(this.held, (_, bank) => limits[fileOfBank(bank)]);

    const routes = new Map(this.values.map(({ reg, routes }) => [reg.id, routes]));
    const memberOf = (op: number): RecurrenceMember => ({
      group: this.groupOf[op],
      uses: clustering.usesOf(body.ops[op]),
    });
    this.recurrences = cyclesOf(body.ops.length, loopProblem(context, body, []).edges).map(
      (edges) => new Recurrence(demands, edges, memberOf, ({ value }) => routes.get(value ?? -1)),
    );
    this.size = this.recurrences.reduce((sum, { size }) => sum + 2 * size, this.groups.length + this.values.length);
  }

  /** Of the value that a register names or stands in for; -1 where there is none. */
  indexOf(reg: Reg): number {
    return this.indices.get(this.body.carried.get(reg)?.value ?? reg) ?? -1;
  }

  private valueOf(named: Reg, writers: ReadonlyMap<Reg, number[]>): number {
    const { body, clustering } = this;
    const reg = body.carried.get(named)?.value ?? named;
    return getOrMake(this.indices, reg, () => {
      const writer = writers.get(reg)?.at(-1);
      const stands = writer === undefined || body.inPlace.has(reg);
      const distances = [...body.carried.values()].map(({ value, distance }) => (value === reg ? distance : 0));
      const held = stands ? 1 : Math.max(0, ...distances);
      const cycles = stands ? 0 : held > 0 ? WAIT : resultLatency(clustering.context, body.ops[writer], reg) + WAIT;
      const group = writer === undefined ? undefined : this.groupOf[writer];
      return this.values.push({ reg, bank: bankOf(reg), routes: clustering.routesOf(reg), group, held, cycles }) - 1;
    });
  }

  private addOperation(index: number, writers: ReadonlyMap<Reg, number[]>): void {
    const { body, clustering } = this;
    const op = body.ops[index];
    const { effect, advanced, deferring } = clustering.context.isa.describe(op);
    const isRepeatable = effect === 'pure' || (effect === 'load' && !op.memory?.volatile && !advanced && !deferring);
    this.groups[this.groupOf[index]] ??= { ops: [], reads: [], writes: [], uses: [], isCopyable: true };
    const group = this.groups[this.groupOf[index]];
    group.ops.push(index);
    group.uses = clustering.usesOf(op).map((uses, cluster) => {
      const pools = uses.map((use) => use % clustering.demands.capacities.length);
      return Int32Array.of(...(group.uses[cluster] ?? []), ...pools);
    });
    const readsMachineRegister = op.srcs.some(
      (one) => one.kind === 'reg' && !isVirtual(one) && !clustering.isEverywhere(one),
    );
    group.pin ??= readsMachineRegister ? 0 : clustering.pinOf(op);
    group.isCopyable &&= isRepeatable && group.pin === undefined && !op.dests.some((dest) => body.inPlace.has(dest));
    forEachUse(op, (reg) => isVirtual(reg) && group.reads.push(this.valueOf(reg, writers)));
    for (const dest of op.dests) if (isVirtual(dest)) group.writes.push(this.valueOf(dest, writers));
  }

  private spread({ homes, copied }: Partition): void {
    const { groups, runsIn, wantedIn } = this;
    wantedIn.fill(0);
    for (let index = 0; index < groups.length; index++) {
      runsIn[index] = 1 << homes[index];
      for (const value of groups[index].reads) wantedIn[value] |= runsIn[index];
    }
    for (let changed = true; changed; ) {
      changed = false;
      for (let index = groups.length - 1; index >= 0; index--) {
        if (!copied[index]) continue;
        let set = runsIn[index];
        for (const value of groups[index].writes) set |= wantedIn[value];
        if (set === runsIn[index]) continue;
        runsIn[index] = set;
        for (const value of groups[index].reads) wantedIn[value] |= set;
        changed = true;
      }
    }
  }

  /** Adds up the loads and the registers, and gives the extras. */
  private tally({ homes }: Partition): number {
    const { groups, values, runsIn, wantedIn, loads, held, cycles } = this;
    const { count } = this.clustering;
    for (const totals of [loads, held, cycles]) totals.fill(0);
    let extras = 0;
    for (let index = 0; index < groups.length; index++) {
      for (let set = runsIn[index]; set !== 0; set &= set - 1) {
        const uses = groups[index].uses[firstOf(set)];
        for (let use = 0; use < uses.length; use++) loads[uses[use]]++;
        extras += COPY_COST;
      }
    }
    for (let index = 0; index < values.length; index++) {
      const value = values[index];
      const made = value.group === undefined ? 0 : runsIn[value.group];
      for (let set = made | wantedIn[index]; set !== 0; set &= set - 1) {
        const cluster = firstOf(set);
        const bank = cluster * REGISTER_FILES.length + value.bank;
        held[bank] += value.held;
        cycles[bank] += value.cycles;
        if (cluster > 0) extras += value.held / this.trips;
        if (value.group === undefined || made & (1 << cluster)) continue;
        const { uses } = value.routes[homes[value.group] * count + cluster];
        for (let use = 0; use < uses.length; use++) loads[uses[use] % loads.length]++;
        extras += TRANSFER_COST;
      }
    }
    return extras - COPY_COST * groups.length;
  }

  predict(partition: Partition): Prediction {
    const { loads, held, cycles, limits } = this;
    const { capacities } = this.clustering.demands;
    this.spread(partition);
    const extras = this.tally(partition);
    let peak = 0;
    for (const recurrence of this.recurrences) peak = Math.max(peak, recurrence.time(partition.homes, this.runsIn));
    let sum = RECURRENCE_WEIGHT * eighthPower(peak);
    for (let pool = 0; pool < loads.length; pool++) {
      const bound = loads[pool] / capacities[pool];
      peak = Math.max(peak, bound);
      sum += eighthPower(bound);
    }
    for (let bank = 0; bank < held.length; bank++) {
      const spare = limits[bank] - held[bank];
      const bound = spare >= 1 ? cycles[bank] / spare : (cycles[bank] + WAIT) * (2 - spare);
      peak = Math.max(peak, bound);
      sum += eighthPower(bound);
    }
    return { ii: Math.max(1, Math.ceil(peak - 1e-9)), strain: Math.sqrt(Math.sqrt(Math.sqrt(sum))), extras };
  }
}

function eighthPower(value: number): number {
  const square = value * value;
  return square * square * square * square;
}
