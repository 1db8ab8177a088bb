/**
 * Hazard queries on reservation tables, modulo an II or along a straight line.
 * Where an item does not fit, an augmenting search moves others to other alternatives.
 */
import type { ReservationTable } from '../machine/machine.js';
import { required } from '../support/diagnostics.js';
import { type HazardState, modulo, type ResourceModel } from './resource-model.js';

/** Bounds the search where it is not a matching. Giving up refuses a placement, which is always safe. */
const SEARCH_STEPS = 400;

interface Item {
  readonly kind: number;
  readonly time: number;
  choice: number;
  /** Has been moved on the current search path. */
  locked: boolean;
}

export class Occupancy implements HazardState {
  /** A cell is one resource in one row. */
  private readonly free: number[] = [];
  /** By cell, the items that hold it by choice. */
  private readonly holders: (Item[] | undefined)[] = [];
  private readonly items: (Item | undefined)[] = [];
  private readonly searched = new Set<number>();
  private steps = 0;

  /** Without an II, times are not negative and rows never wrap. */
  constructor(
    private readonly model: ResourceModel,
    private readonly ii?: number,
  ) {
    this.addRows(ii ?? 0);
  }

  tryPlace(id: number, kind: number, time: number): boolean {
    const { common, length } = this.model.kinds[kind];
    if (this.ii === undefined) this.addRows(time + length);
    for (const usage of common) {
      const cell = this.cell(usage.resource, time + usage.cycle);
      if (this.free[cell] <= 0 && !this.holders[cell]?.length) return false;
    }
    const item: Item = { kind, time, choice: -1, locked: true };
    this.steps = SEARCH_STEPS;
    if (this.searched.size > 0) this.searched.clear();
    this.adjust(common, time, -1);
    if (!this.assign(item, this.overdrawn(common, time))) {
      this.adjust(common, time, 1);
      return false;
    }
    item.locked = false;
    this.items[id] = item;
    return true;
  }

  /** Places an item whose alternative is known to fit. */
  adopt(id: number, kind: number, time: number, choice: number): void {
    const item: Item = { kind, time, choice, locked: false };
    if (this.ii === undefined) this.addRows(time + this.model.kinds[kind].length);
    this.adjust(this.model.kinds[kind].common, time, -1);
    this.hold(item, choice);
    this.items[id] = item;
  }

  /** Moves a placed item if it fits at the new time. */
  tryMove(id: number, time: number): boolean {
    const { kind, time: former, choice } = required(this.items[id], 'placed item');
    this.remove(id);
    if (this.tryPlace(id, kind, time)) return true;
    this.adopt(id, kind, former, choice);
    return false;
  }

  remove(id: number): void {
    const item = this.items[id];
    if (!item) return;
    this.release(item);
    this.adjust(this.model.kinds[item.kind].common, item.time, 1);
    this.items[id] = undefined;
  }

  choices(): number[] {
    return Array.from(this.items, (item) => item?.choice ?? 0);
  }

  private addRows(rows: number): void {
    const { resources } = this.model;
    while (this.free.length < rows * resources.length) {
      this.free.push(resources[this.free.length % resources.length].count);
      this.holders.push(undefined);
    }
  }

  private cell(resource: number, time: number): number {
    return (this.ii === undefined ? time : modulo(time, this.ii)) * this.model.resources.length + resource;
  }

  private adjust(table: ReservationTable, time: number, change: number): void {
    for (const { resource, cycle } of table) this.free[this.cell(resource, time + cycle)] += change;
  }

  private overdrawn(table: ReservationTable, time: number): number[] {
    const cells: number[] = [];
    for (const { resource, cycle } of table) {
      const cell = this.cell(resource, time + cycle);
      if (this.free[cell] < 0) cells.push(cell);
    }
    return cells;
  }

  private isFree(table: ReservationTable, time: number): boolean {
    for (const { resource, cycle } of table) if (this.free[this.cell(resource, time + cycle)] <= 0) return false;
    return true;
  }

  private hold(item: Item, choice: number): void {
    item.choice = choice;
    for (const { resource, cycle } of this.model.kinds[item.kind].varying[choice]) {
      const cell = this.cell(resource, item.time + cycle);
      this.free[cell]--;
      this.holders[cell] ??= [];
      this.holders[cell].push(item);
    }
  }

  private release(item: Item): void {
    for (const { resource, cycle } of this.model.kinds[item.kind].varying[item.choice]) {
      const cell = this.cell(resource, item.time + cycle);
      const holders = this.holders[cell] ?? [];
      this.free[cell]++;
      holders.splice(holders.indexOf(item), 1);
    }
  }

  /** Gives an item that holds nothing a new alternative, free ones first, and then settles the overdrawn cells. */
  private assign(item: Item, pending: readonly number[]): boolean {
    const { varying } = this.model.kinds[item.kind];
    const former = item.choice;
    for (let pass = 0; pass < 2; pass++) {
      for (let choice = 0; choice < varying.length; choice++) {
        if (choice === former || this.isFree(varying[choice], item.time) !== (pass === 0)) continue;
        this.hold(item, choice);
        if (this.settle(this.overdrawn(varying[choice], item.time).concat(pending))) return true;
        this.release(item);
      }
    }
    return false;
  }

  private settle(pending: readonly number[]): boolean {
    const cell = pending.find((candidate) => this.free[candidate] < 0);
    if (cell === undefined) return true;
    // In a matching, a cell that could not be freed once never can be (Kuhn).
    if (this.model.isMatching ? this.searched.has(cell) : this.steps-- <= 0) return false;
    this.searched.add(cell);
    for (const holder of this.holders[cell]?.filter(({ locked }) => !locked) ?? []) {
      const { choice } = holder;
      holder.locked = true;
      this.release(holder);
      const moved = this.assign(holder, pending);
      holder.locked = false;
      if (moved) return true;
      this.hold(holder, choice);
    }
    return false;
  }
}
