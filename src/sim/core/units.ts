/**
 * Books a superscalar core's units in the cycles to come. As on the VLIW core, the instructions of one cycle may
 * exchange units to make room for another, and a unit that stays busy afterwards is the first that is free.
 */
import type { Machine, ReservationTable } from '../../machine/machine.js';
import { tableKey } from '../../machine/tables.js';
import { getOrMake } from '../../support/memo.js';

/** A cycle's state keeps this many of the ways to assign its instructions. */
const MAX_ASSIGNMENTS = 512;
const FULL = -1;
const UNKNOWN = 0;

/** Instructions with the same alternatives have one demand. */
export interface Demand {
  /** For each alternative, the resources that it takes in the cycle of issue. */
  readonly first: readonly (readonly number[])[];
  /** For each alternative, its usages of resources that some operation holds, by their places among those. */
  readonly held: readonly ReservationTable[] | undefined;
  /** By the state of a cycle: the state with one more such instruction, `FULL` or `UNKNOWN`. */
  readonly next: number[];
}

export class UnitSchedule {
  /** A state is the units that each way of assigning a cycle's instructions leaves free. State 0 is the empty cycle. */
  private readonly states: number[][][];
  private readonly stateIds = new Map<string, number>();
  private readonly demands = new Map<string, Demand>();
  private readonly stateAt: Int32Array;
  private readonly heldResources: readonly number[];
  private readonly heldCounts: readonly number[];
  private readonly takenAt: Uint16Array;
  private readonly mask: number;

  /** `cycles` is a power of two, beyond the farthest booking. */
  constructor({ resources, operations }: Machine, cycles: number) {
    const usages = [...operations.values()].flatMap(({ alternatives }) => alternatives.flat());
    this.heldResources = [...new Set(usages.filter(({ cycle }) => cycle > 0).map(({ resource }) => resource))];
    this.heldCounts = this.heldResources.map((resource) => resources[resource].count);
    this.states = [[resources.map(({ count }) => count)]];
    this.stateAt = new Int32Array(cycles);
    this.takenAt = new Uint16Array(cycles * this.heldResources.length);
    this.mask = cycles - 1;
  }

  demandOf(alternatives: readonly ReservationTable[]): Demand {
    return getOrMake(this.demands, alternatives.map(tableKey).join('|'), () => {
      const held = alternatives.map((table) =>
        table
          .map(({ resource, cycle }) => ({ resource: this.heldResources.indexOf(resource), cycle }))
          .filter(({ resource }) => resource >= 0),
      );
      return {
        first: alternatives.map((table) => table.filter(({ cycle }) => cycle === 0).map(({ resource }) => resource)),
        held: held.some(({ length }) => length > 0) ? held : undefined,
        next: [],
      };
    });
  }

  private learn(demand: Demand, state: number): number {
    const assignments = new Map<string, number[]>();
    for (const before of this.states[state]) {
      for (const resources of demand.first) {
        const free = [...before];
        const fits = resources.every((resource) => --free[resource] >= 0);
        if (fits && assignments.size < MAX_ASSIGNMENTS) assignments.set(free.join(), free);
      }
    }
    const make = (): number => this.states.push([...assignments.values()]) - 1;
    while (demand.next.length <= state) demand.next.push(UNKNOWN);
    demand.next[state] =
      assignments.size === 0 ? FULL : getOrMake(this.stateIds, [...assignments.keys()].sort().join(' '), make);
    return demand.next[state];
  }

  /** Gives whether there were enough units. */
  private count(table: ReservationTable, issue: number, change: number): boolean {
    const { takenAt, heldCounts, mask } = this;
    let fits = true;
    for (const { resource, cycle } of table) {
      const cell = ((issue + cycle) & mask) * heldCounts.length + resource;
      takenAt[cell] += change;
      if (takenAt[cell] > heldCounts[resource]) fits = false;
    }
    return fits;
  }

  private tryToHold(tables: readonly ReservationTable[], issue: number): boolean {
    for (const table of tables) {
      if (this.count(table, issue, 1)) return true;
      this.count(table, issue, -1);
    }
    return false;
  }

  /** Books the first cycle with room from `earliest` on, and gives it; or gives `limit`, and books nothing. */
  book(demand: Demand, earliest: number, limit: number): number {
    const { stateAt, mask } = this;
    for (let cycle = earliest; cycle < limit; cycle++) {
      const state = stateAt[cycle & mask];
      const known = state < demand.next.length ? demand.next[state] : UNKNOWN;
      const next = known === UNKNOWN ? this.learn(demand, state) : known;
      if (next === FULL || (demand.held && !this.tryToHold(demand.held, cycle))) continue;
      stateAt[cycle & mask] = next;
      return cycle;
    }
    return limit;
  }

  /** For a cycle that is over. */
  release(cycle: number): void {
    const { takenAt, heldCounts, mask } = this;
    this.stateAt[cycle & mask] = 0;
    for (let held = 0; held < heldCounts.length; held++) takenAt[(cycle & mask) * heldCounts.length + held] = 0;
  }
}
