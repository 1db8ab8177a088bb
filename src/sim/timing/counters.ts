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
] as const;
export type Cause = (typeof CAUSES)[number];

export class CounterRow {
  constructor(
    readonly offset: number,
    readonly classes?: ClassCounters,
    readonly countsCycles = false,
  ) {}

  stalls(cause: Cause): Cell {
    return longAt(this.offset + 8 * (MAX_PRODUCERS + CAUSES.indexOf(cause)));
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
    const row = new CounterRow(COUNTER_TABLE + this.rows.size * COUNTER_ROW_BYTES, this.classes, this.countsCycles);
    this.workspace.bytes.fill(0, row.offset, row.offset + COUNTER_ROW_BYTES);
    this.rows.set(name, row);
    return row;
  }

  private read(offset: number): number {
    return Number(this.workspace.view.getBigInt64(offset, true));
  }

  add({ offset }: Cell, amount: number): void {
    this.workspace.view.setBigInt64(offset, BigInt(this.read(offset) + amount), true);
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
