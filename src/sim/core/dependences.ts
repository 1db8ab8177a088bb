/** What a superscalar core remembers of earlier instructions: each register's last write and read, and waiting stores. */
import { ENGINE_STATE_END, SMALL_STATE_END, TARGET_STATE } from '../state.js';

const SMALL_RECORDS = (SMALL_STATE_END - TARGET_STATE) >> 3;
const LONG_AGO = -(2 ** 30);

/** Numbers a physical register by the place of its stamp. Past the engine's state, records have 32 bytes or more. */
export function registerAt(stamp: number): number {
  return stamp < SMALL_STATE_END ? (stamp - TARGET_STATE) >> 3 : SMALL_RECORDS + ((stamp - ENGINE_STATE_END) >> 5);
}

export class RegisterTimes {
  /** When the producer executed, plus its delay in the caches. */
  writtenAt = new Float64Array(0);
  readAt = new Float64Array(0);
  /** The producer's index. */
  writer = new Uint8Array(0);

  /** Replaces the arrays if they do not reach the register. */
  include(register: number): void {
    if (register < this.writer.length) return;
    const { writtenAt, readAt, writer } = this;
    this.writtenAt = new Float64Array(2 * register + 1).fill(LONG_AGO);
    this.readAt = new Float64Array(2 * register + 1);
    this.writer = new Uint8Array(2 * register + 1);
    this.writtenAt.set(writtenAt);
    this.readAt.set(readAt);
    this.writer.set(writer);
  }
}

const FIELDS = 3;
const SHORTEST_DROP = 8 * FIELDS;

/** The stores in the window. Addresses are known at once, so a load waits only for a store that it overlaps. */
export class WaitingStores {
  /** Start, end, and the cycle in which it executes. */
  private readonly stores: number[] = [];
  private end = 0;
  private latest = 0;
  /** Those that have executed are dropped once the list is this long. */
  private dropAt = SHORTEST_DROP;

  private dropUpTo(now: number): void {
    const { stores, end } = this;
    this.end = 0;
    for (let at = 0; at < end; at += FIELDS) {
      if (stores[at + 2] <= now) continue;
      for (let field = 0; field < FIELDS; field++) stores[this.end++] = stores[at + field];
    }
    this.dropAt = Math.max(SHORTEST_DROP, 2 * this.end);
  }

  add(start: number, bytes: number, executes: number, now: number): void {
    if (executes <= now) return;
    if (this.latest <= now) this.end = 0;
    else if (this.end >= this.dropAt) this.dropUpTo(now);
    this.stores[this.end++] = start;
    this.stores[this.end++] = start + bytes;
    this.stores[this.end++] = executes;
    this.latest = Math.max(this.latest, executes);
  }

  /** The first cycle from `earliest` on in which a load can have the bytes. */
  allow(start: number, bytes: number, earliest: number): number {
    const { stores, end } = this;
    let cycle = earliest;
    for (let at = 0; at < end && cycle < this.latest; at += FIELDS) {
      if (stores[at] < start + bytes && start < stores[at + 1]) cycle = Math.max(cycle, stores[at + 2]);
    }
    return cycle;
  }
}
