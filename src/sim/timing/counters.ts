/** Each function that runs, and each profiled loop, gets a row of counters: its instructions and its lost ticks. */
import { COUNTER_ROW_BYTES, COUNTER_TABLE, MAX_PRODUCERS, TICKS_PER_CYCLE } from '../state.js';
import { type Cell, longAt } from '../wasm/code.js';
import type { Workspace } from '../wasm/workspace.js';
import type { ClassCounters } from './class-counters.js';

/** Causes other than waiting for a result. Their counters follow the producers'. */
const CAUSES = [
  'split_issue',
  'branch_bubble',
  'busy_unit',
  'instruction_cache',
  'misprediction',
  'failed_check',
  'register_stack',
  'data_cache',
  'register_reuse',
  'memory_order',
  'ramp_up',
] as const;
export type Cause = (typeof CAUSES)[number];

/** The place of its counter in a row. A producer's is its index. */
export const causeIndex = (cause: Cause): number => MAX_PRODUCERS + CAUSES.indexOf(cause);

const WORD = 2 ** 32;

export class CounterRow {
  constructor(
    readonly offset: number,
    readonly classes?: ClassCounters,
    readonly countsCycles = false,
    readonly name = '',
  ) {}

  stalls(cause: Cause): Cell {
    return longAt(this.offset + 8 * causeIndex(cause));
  }

  get instructions(): Cell {
    return longAt(this.offset + 8 * (MAX_PRODUCERS + CAUSES.length));
  }

  /** Cycles that were not spent waiting; kept only where `countsCycles`. */
  get issueCycles(): Cell {
    return longAt(this.instructions.offset + 8);
  }

  get trips(): Cell {
    return longAt(this.instructions.offset + 16);
  }
}

export class Counters {
  private readonly rows = new Map<string, CounterRow>();

  /** `producerCauses` names the counter of each producer. */
  constructor(
    private readonly workspace: Workspace,
    private readonly producerCauses: readonly string[],
    readonly classes?: ClassCounters,
    private readonly countsCycles = false,
  ) {}

  rowFor(name: string): CounterRow {
    const known = this.rows.get(name);
    if (known) return known;
    const offset = COUNTER_TABLE + this.rows.size * COUNTER_ROW_BYTES;
    const row = new CounterRow(offset, this.classes, this.countsCycles, name);
    this.workspace.bytes.fill(0, row.offset, row.offset + COUNTER_ROW_BYTES);
    this.rows.set(name, row);
    return row;
  }

  /** In halves, because a superscalar core cannot afford a bigint for each stall. */
  private read(offset: number): number {
    const { view } = this.workspace;
    return view.getUint32(offset, true) + view.getInt32(offset + 4, true) * WORD;
  }

  writeAt(offset: number, value: number): void {
    const { view } = this.workspace;
    view.setUint32(offset, value, true);
    view.setInt32(offset + 4, Math.floor(value / WORD), true);
  }

  addAt(offset: number, amount: number): void {
    this.writeAt(offset, this.read(offset) + amount);
  }

  add({ offset }: Cell, amount: number): void {
    this.addAt(offset, amount);
  }

  get instructions(): number {
    return [...this.rows.values()].reduce((sum, row) => sum + this.read(row.instructions.offset), 0);
  }

  totals(name: string): { trips: number; selfCycles: number; instructions: number } {
    const { trips, issueCycles, instructions } = this.rowFor(name);
    const { split_issue: _issuing, ...waits } = this.stalls([name]);
    return {
      trips: this.read(trips.offset),
      selfCycles: Object.values(waits).reduce((sum, cycles) => sum + cycles, this.read(issueCycles.offset)),
      instructions: this.read(instructions.offset),
    };
  }

  /** In cycles, for the named functions or for all. */
  stalls(names: Iterable<string> = this.rows.keys()): Record<string, number> {
    const totals: Record<string, number> = {};
    for (const name of names) {
      const row = this.rowFor(name);
      const counters = [
        ...this.producerCauses.map((cause, index) => [cause, row.offset + 8 * index] as const),
        ...CAUSES.map((cause) => [cause, row.stalls(cause).offset] as const),
      ];
      for (const [cause, offset] of counters) {
        if (this.read(offset) > 0) totals[cause] = (totals[cause] ?? 0) + this.read(offset) / TICKS_PER_CYCLE;
      }
    }
    return totals;
  }
}
