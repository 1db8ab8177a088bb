/** Runs a linked program: translates each point when it is first reached, and chains the traces in WebAssembly. */
import { isExposed, type Machine, type UnitKind } from '../machine/machine.js';
import { inputError } from '../support/diagnostics.js';
import { EXIT_AT_CYCLE_LIMIT, type GuestProcess, type RunOptions, type RunResult } from '../system/process.js';
import type { Flow } from './code-loops.js';
import { Core } from './core/core.js';
import { coreDesign } from './core/design.js';
import type { GuestMemory } from './guest-memory.js';
import { Observer } from './observer.js';
import { EnergyAccount, needsAccount } from './power/account.js';
import type { Metering } from './power/meter.js';
import { ENTER_FUNCTION, functionAt, Profile, type ProfiledFunction } from './profile.js';
import type { SimulationResult } from './simulator.js';
import {
  CLOCK,
  CURRENT_FUNCTION,
  DEADLINE,
  MAX_FUNCTIONS,
  MAX_POINTS,
  POINT_BYTES,
  POINT_TABLE,
  TICKS_PER_CYCLE,
  TIMING_AREA,
  TRANSFER,
} from './state.js';
import type { TimingArea } from './timing/area.js';
import { ClassCounters } from './timing/class-counters.js';
import { type CounterRow, Counters } from './timing/counters.js';
import type { DynamicModel } from './timing/dynamics.js';
import type { Latencies } from './timing/latencies.js';
import { type HostSite, mismatchAt, type TraceHost, Trap } from './trace.js';
import { block, call, callTable, Label, loop, type Routine, routine, TRUE, when, wordAt } from './wasm/code.js';
import type { Workspace } from './wasm/workspace.js';

/** V8 swaps in optimised code only between calls, so runs are made in slices. */
const SLICE_CYCLES = 1 << 14;

/** Runs traces from a point until the deadline, an untranslated point or a mismatch, and gives the point. */
const DISPATCH = routine(['i32'], 'i32', (scope, point) => {
  const entry = scope.local('i32');
  const [done, again] = [new Label(), new Label()];
  const step = [
    when(TRANSFER.or(functionAt(point).ne(CURRENT_FUNCTION)), call(ENTER_FUNCTION, point)),
    entry.set(wordAt(POINT_TABLE, point.mul(POINT_BYTES))),
    done.jumpIf(entry.isZero()),
    point.set(callTable(entry)),
    again.jumpIf(point.geS(0).and(CLOCK.ltS(DEADLINE))),
  ];
  return [block(done, loop(again, step)), point];
});

export interface Program {
  readonly machine: Machine;
  readonly unitKindOf: (className: string) => UnitKind;
  /** With full timing only. */
  readonly dynamic: DynamicModel | undefined;
  readonly memory: GuestMemory;
  readonly latencies: Latencies;
  readonly area: TimingArea;
  readonly functions: readonly ProfiledFunction[];
  /** Execution may also reach the point just past these. */
  readonly pointCount: number;
  /** Asked only for a profile of loops. */
  readonly flowAt: (point: number) => Flow | undefined;
}

/** Makes the trace that starts at a point, for the state as it now is. */
export type Translate = (point: number, fallback: Routine | undefined) => Routine;

class ProgramEnd extends Error {
  constructor(readonly result: RunResult) {
    super('the program has ended');
  }
}

const AT_CYCLE_LIMIT: RunResult = { exitCode: EXIT_AT_CYCLE_LIMIT, reachedCycleLimit: true };

export class Engine implements GuestProcess, TraceHost {
  readonly sites: HostSite[] = [];
  readonly dynamic: DynamicModel | undefined;
  readonly core: Core | undefined;
  readonly metering: Metering | undefined;
  readonly isExposed: boolean;
  readonly profile: Profile;
  readonly counters: Counters;
  readonly observer: Observer;
  private readonly energy: EnergyAccount | undefined;
  private readonly traces = new Map<number, Routine>();
  private tableEntries = 1;

  /** The latest time seen, in cycles: at the end of a slice, or of the cycle that is calling the host. */
  private clock = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly program: Program,
    private readonly options: RunOptions,
  ) {
    if (program.pointCount >= MAX_POINTS || program.functions.length >= MAX_FUNCTIONS) {
      throw inputError(`the simulator takes at most ${MAX_POINTS} instructions and ${MAX_FUNCTIONS} functions`);
    }
    if (options.interruptSeed !== undefined && !program.machine.loopBuffer)
      throw inputError(`machine '${program.machine.name}' has no loop buffer whose loops could be interrupted`);
    this.profile = new Profile(workspace, program.functions, program.pointCount);
    const { machine, unitKindOf, latencies, dynamic } = program;
    const design = coreDesign(machine, options);
    const within = options.countClasses?.within;
    const isCounting = within ? this.profile.watch(within) : () => true;
    this.energy = needsAccount(machine, options)
      ? new EnergyAccount(machine, unitKindOf, design, options, isCounting)
      : undefined;
    const meter = this.energy?.meter;
    const isLoad = latencies.all.map(({ operation }) => unitKindOf(operation.name) === 'memory');
    this.metering = meter && { meter, isLoad, cycles: () => this.clock };
    const classes = this.energy && new ClassCounters(workspace, within ? this.profile.isActive(within) : TRUE);
    this.counters = new Counters(workspace, program.latencies.causes, classes, options.profileLoops);
    const { profile, counters } = this;
    const { flowAt, functions } = program;
    const observed = { profile, counters, flowAt, functionCount: functions.length, cycles: () => this.clock };
    this.observer = new Observer(observed, options);
    const { traces, report } = this.observer;
    this.core =
      design &&
      new Core(design, {
        workspace,
        machine,
        latencies,
        counters,
        caches: dynamic?.caches,
        metering: this.metering,
        traces,
        report,
      });
    this.dynamic = dynamic;
    this.isExposed = isExposed(machine);
    program.latencies.writeBypassTable(workspace.view);
    workspace.bytes.fill(0, TIMING_AREA, program.area.end);
  }

  countersAt(point: number): CounterRow {
    return this.observer.countersAt(point);
  }

  memory(address: bigint, length: number, writing: boolean): Uint8Array | undefined {
    return this.program.memory.bytes(address, length, writing);
  }

  setBreak(address: bigint): bigint {
    return this.program.memory.setBreak(address);
  }

  cycles(): number {
    return this.clock;
  }

  /** For a host action. Gives the result or a negated `errno`, and does not return if the program ends. */
  syscall(number: number, args: readonly bigint[]): bigint {
    if (this.clock > (this.options.maxCycles ?? Infinity)) throw new ProgramEnd(AT_CYCLE_LIMIT);
    const outcome = this.options.kernel.syscall(this, number, args);
    if (outcome.kind === 'return') return outcome.value;
    const exitCode = outcome.kind === 'exit' ? outcome.status : 128 + outcome.signal;
    throw new ProgramEnd({ exitCode, reachedCycleLimit: false });
  }

  run(entry: number, translate: Translate): SimulationResult {
    const { workspace } = this;
    workspace.host = (site, value, origin) => this.serve(this.sites[site], value, origin);
    try {
      this.execute(entry, translate);
      return this.report(AT_CYCLE_LIMIT);
    } catch (error) {
      if (error instanceof ProgramEnd) return this.report(error.result);
      throw error;
    } finally {
      workspace.host = undefined;
      for (let index = 1; index < this.tableEntries; index++) workspace.table.set(index, null);
    }
  }

  private execute(entry: number, translate: Translate): void {
    const { workspace } = this;
    const dispatch = workspace.compile(DISPATCH);
    const maxCycles = this.options.maxCycles ?? Infinity;
    for (let point = entry; this.clock < maxCycles; ) {
      if (point < 0 || !this.traces.has(point)) {
        point = point < 0 ? mismatchAt(point) : point;
        this.install(point, translate(point, this.traces.get(point)));
      }
      const deadline = Math.min(this.clock + SLICE_CYCLES, Math.ceil(maxCycles));
      workspace.view.setBigInt64(DEADLINE.offset, BigInt(deadline * TICKS_PER_CYCLE), true);
      point = dispatch(point);
      this.clock = Number(workspace.view.getBigInt64(CLOCK.offset, true)) / TICKS_PER_CYCLE;
    }
  }

  private install(point: number, trace: Routine): void {
    const { table, view } = this.workspace;
    if (this.tableEntries === table.length) table.grow(table.length);
    table.set(this.tableEntries, this.workspace.compile(trace));
    view.setUint32(POINT_TABLE + point * POINT_BYTES, this.tableEntries++, true);
    this.traces.set(point, trace);
  }

  private serve(site: HostSite, value: bigint, origin: bigint): bigint {
    this.clock = site.catchUp ? Math.max(1, site.catchUp(false)) : Number(origin) / TICKS_PER_CYCLE + site.cycle + 1;
    try {
      return site.action(value) ?? 0n;
    } catch (error) {
      this.counters.add(site.counters.instructions, site.instructions);
      if (site.catchUp) {
        this.clock = site.catchUp(true);
      } else {
        this.counters.add(site.counters.issueCycles, site.cycle + 1);
        this.counters.add(site.counters.stalls('split_issue'), site.splitCycles * TICKS_PER_CYCLE);
      }
      this.counters.classes?.addLast(site.classes);
      if (!(error instanceof Trap)) throw error;
      const fault = { signal: error.signal, message: error.message, ...site.describe() };
      throw new ProgramEnd({ exitCode: 128 + error.signal, fault, reachedCycleLimit: false });
    }
  }

  private report(result: RunResult): SimulationResult {
    const { counters, clock, observer } = this;
    const profiled = this.profile.statistics(clock);
    const within = this.options.countClasses?.within;
    const counts = counters.classes?.totals();
    const counted = within ? (profiled[within]?.cycles ?? 0) : clock;
    const functions = Object.entries(profiled).map(([name, times]) => [
      name,
      { ...times, stalls: counters.stalls(observer.rowsOf(name)) },
    ]);
    return {
      ...result,
      cycles: clock,
      instructions: counters.instructions,
      stalls: counters.stalls(),
      functions: Object.fromEntries(functions),
      ...(this.options.profileLoops && { loops: observer.loopStatistics() }),
      ...(counts && { issued: counts.issued, energy: this.energy?.statistics({ ...counts, cycles: counted }, clock) }),
    };
  }
}
