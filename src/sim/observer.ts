/**
 * The profile by loop and the trace of issued instructions. Both are compiled into the traces, so a run that asks for
 * neither has none of their code.
 */
import { getOrMake } from '../support/memo.js';
import type { RunOptions } from '../system/process.js';
import { type CodeLoop, type Flow, loopsByPoint } from './code-loops.js';
import type { Profile } from './profile.js';
import type { LoopStatistics } from './simulator.js';
import { MAX_FUNCTIONS } from './state.js';
import type { CounterRow, Counters } from './timing/counters.js';
import type { Culprit, Trace } from './trace.js';
import { type Code, discard, type Value } from './wasm/code.js';

export interface Observed {
  readonly profile: Profile;
  readonly counters: Counters;
  readonly functionCount: number;
  readonly flowAt: (point: number) => Flow | undefined;
  /** Up to the end of the cycle that is calling the host. */
  readonly cycles: () => number;
}

export class Observer {
  private readonly loopsByEntry = new Map<number, (CodeLoop | undefined)[]>();
  /** The loops that have run, with their rows' names. */
  private readonly loopRows = new Map<CodeLoop, { readonly function: string; readonly row: string }>();
  private readonly reportedStalls = new Map<string, Record<string, number>>();
  private latest: { readonly cycle: number; readonly row: string } | undefined;

  constructor(
    private readonly observed: Observed,
    private readonly options: RunOptions,
  ) {}

  private loopAt(point: number): CodeLoop | undefined {
    if (!this.options.profileLoops) return undefined;
    const [start, end] = this.observed.profile.extentAt(point);
    return getOrMake(this.loopsByEntry, start, () => loopsByPoint(start, end, this.observed.flowAt))[point - start];
  }

  /** Once the rows run out, further loops count as their function. */
  private rowNameAt(point: number): string {
    const [name, loop] = [this.observed.profile.nameAt(point), this.loopAt(point)];
    if (loop && this.loopRows.size + this.observed.functionCount + 1 < MAX_FUNCTIONS) {
      this.loopRows.set(loop, { function: name, row: `${name}\n${loop.header}` });
    }
    return (loop && this.loopRows.get(loop)?.row) ?? name;
  }

  /** For the trace that starts at a point. */
  countersAt(point: number): CounterRow {
    return this.observed.counters.rowFor(this.rowNameAt(point));
  }

  /** Whether a trace from `start` must end before `point`, so that it counts for one loop alone. */
  separates(start: number, point: number): boolean {
    return this.loopAt(start) !== this.loopAt(point);
  }

  /** The code that observes an instruction; it goes after the instruction's waits. */
  issue(trace: Trace, point: number, describe: () => Culprit, guard: Value): Code {
    const { counters } = this.observed;
    const isHeader = this.loopAt(point)?.header === point;
    const trip = isHeader ? counters.rowFor(this.rowNameAt(point)).trips.increase(1) : undefined;
    // A superscalar core reports its instructions itself.
    if (!this.traces(point) || trace.host.core) return trip;
    const row = trace.counters;
    const report = (value: bigint): undefined => {
      const cycle = this.observed.cycles() - 1;
      this.report(describe(), row, cycle, cycle, value !== 0n);
    };
    return [trip, discard(trace.callHost(report, describe, guard.ne(0).wide()))];
  }

  readonly traces = (point: number): boolean => {
    const { onIssue, tracedFunctions } = this.options;
    return onIssue !== undefined && tracedFunctions?.includes(this.observed.profile.nameAt(point)) !== false;
  };

  readonly report = (what: Culprit, row: CounterRow, cycle: number, executes: number, guard: boolean): void => {
    const stalls = this.stallsBefore(cycle, row.name);
    this.options.onIssue?.({ ...what, cycle, guard, stalls, ...(executes < cycle && { executes }) });
  };

  /** A branch's bubbles are charged where it was, and a wait where the waiting instruction is. */
  private stallsBefore(cycle: number, row: string): Record<string, number> {
    const { latest } = this;
    this.latest = { cycle, row };
    const stalls: Record<string, number> = {};
    // A sleeping unit can split a cycle in two, which leaves no gap to show for the stall.
    if (latest && cycle <= latest.cycle + (this.options.ramping ? 0 : 1)) return stalls;
    for (const name of new Set([latest?.row ?? row, row])) {
      const { split_issue: _issuing, ...totals } = this.observed.counters.stalls([name]);
      for (const [cause, total] of Object.entries(totals)) {
        const lost = total - (this.reportedStalls.get(name)?.[cause] ?? 0);
        if (lost > 0) stalls[cause] = (stalls[cause] ?? 0) + lost;
      }
      this.reportedStalls.set(name, totals);
    }
    return stalls;
  }

  /** The names of the rows that count for a function. */
  rowsOf(name: string): string[] {
    return [name, ...[...this.loopRows.values()].filter((loop) => loop.function === name).map(({ row }) => row)];
  }

  loopStatistics(): LoopStatistics[] {
    const { counters } = this.observed;
    const loops = [...this.loopRows].map(([{ header: _header, ...place }, { row, function: name }]) => ({
      function: name,
      ...place,
      ...counters.totals(row),
      stalls: counters.stalls([row]),
    }));
    return loops.filter(({ trips }) => trips > 0).sort((a, b) => b.selfCycles - a.selfCycles);
  }
}
