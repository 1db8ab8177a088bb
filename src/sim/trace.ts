/**
 * Builds the WebAssembly function for one trace: straight-line code with side exits, which gives the next point.
 * Counts that the translator knows are added once, at whichever exit is taken.
 */
import type { Fault } from '../system/process.js';
import type { Core } from './core/core.js';
import { Recorder } from './core/recorder.js';
import type { Metering } from './power/meter.js';
import {
  CLOCK,
  DEADLINE,
  FROZEN_TICKS,
  SCHEDULE_CLOCK,
  TICKS_PER_CYCLE,
  TRANSFER,
  TRANSFERS,
  UNUSED_COUNTERS,
} from './state.js';
import { wideName } from './timing/class-counters.js';
import { type Cause, CounterRow } from './timing/counters.js';
import type { DynamicModel } from './timing/dynamics.js';
import { Penalties } from './timing/penalties.js';
import type { Probe } from './timing/probe.js';
import { Scoreboard, type TimedRegisters } from './timing/scoreboard.js';
import {
  block,
  type Code,
  call,
  discard,
  give,
  i64,
  Label,
  type Local,
  loop,
  type Operand,
  type Routine,
  type Scope,
  UNREACHABLE,
  type Value,
  when,
} from './wasm/code.js';
import { CALL_HOST } from './wasm/workspace.js';

/** A host action throws this to end the program with a signal. */
export class Trap extends Error {
  constructor(
    readonly signal: number,
    message: string,
  ) {
    super(message);
  }
}

export type Culprit = Pick<Fault, 'function' | 'instruction' | 'position'>;
export type HostAction = (value: bigint) => bigint | undefined;

/** A place in translated code that calls JavaScript, with what the trace has counted up to there. */
export interface HostSite {
  readonly action: HostAction;
  readonly describe: () => Culprit;
  readonly cycle: number;
  readonly counters: CounterRow;
  readonly instructions: number;
  readonly splitCycles: number;
  readonly classes: readonly string[];
  /** With a superscalar core: times what came before the instruction, or at the end that too, and gives the cycles. */
  readonly catchUp: ((isEnd: boolean) => number) | undefined;
}

/** What a run's traces share. */
export interface TraceHost {
  readonly sites: HostSite[];
  readonly dynamic: DynamicModel | undefined;
  readonly core: Core | undefined;
  readonly metering: Metering | undefined;
  readonly isExposed: boolean;
  countersAt(point: number): CounterRow;
}

/** A trace gives this when its assumptions do not hold. */
export const mismatchAt = (point: number): number => ~point;

export class Trace {
  readonly scoreboard: Scoreboard;
  readonly probe: Probe | undefined;
  readonly counters: CounterRow;
  /** A superscalar core counts time itself; the scoreboard then only checks that the code is legal. */
  private readonly recorder: Recorder | undefined;
  private readonly times: CounterRow;
  /** Nops are not counted. */
  instructions = 0;
  /** Cycles in which a group went on issuing. */
  splitCycles = 0;
  /** Whether a jump to the start may skip the prologue. */
  canRepeat = true;
  /** The class of each instruction so far, where classes are counted. */
  private readonly classes: string[] = [];
  private readonly next: Local;
  private readonly exit = new Label();
  private readonly again = new Label();

  constructor(
    private readonly scope: Scope,
    readonly start: number,
    registers: TimedRegisters,
    readonly host: TraceHost,
  ) {
    const { core, dynamic, metering } = host;
    this.counters = host.countersAt(start);
    this.times = core ? new CounterRow(UNUSED_COUNTERS) : this.counters;
    this.scoreboard = new Scoreboard(scope, registers, this.times);
    this.recorder = core && new Recorder(this, dynamic, core, registers);
    this.probe = this.recorder ?? (dynamic || metering ? new Penalties(this, scope.local('i64')) : undefined);
    this.next = scope.local('i32');
  }

  /** The time by which units are reserved, in ticks. */
  get unitTime(): Value {
    const { now } = this.scoreboard;
    return this.host.isExposed ? now.sub(FROZEN_TICKS) : now;
  }

  /** Holds up what follows the latest instruction, with ideal timing too. */
  hold(cause: Cause, cycles: number): Code {
    return this.probe ? this.probe.hold(cause, cycles) : this.stall(cause, i64(cycles * TICKS_PER_CYCLE));
  }

  /** Stalls the VLIW core. Without interlocks, whatever is late stops the whole machine. */
  stall(cause: Cause, ticks: Value): Code {
    return this.host.isExposed ? this.scoreboard.freeze(cause, ticks) : this.scoreboard.stall(cause, ticks);
  }

  /** Counts one instruction, of the machine's class of this name. A wide one works in every lane. */
  issue(className: string, isWide = false): void {
    this.instructions++;
    if (this.counters.classes) this.classes.push(isWide ? wideName(className) : className);
  }

  callHost(action: HostAction, describe: () => Culprit, value: Operand = 0): Value {
    const { instructions, splitCycles, scoreboard, counters } = this;
    const classes = [...this.classes];
    const [cycle, catchUp] = [scoreboard.cycle, this.recorder?.catchUp];
    const site = { action, describe, cycle, counters, instructions, splitCycles, classes, catchUp };
    return call(CALL_HOST, this.host.sites.push(site) - 1, value, scoreboard.origin);
  }

  /** For an action that always throws. */
  abort(action: HostAction, describe: () => Culprit, value?: Operand): Code {
    return [discard(this.callHost(action, describe, value)), UNREACHABLE];
  }

  /** Takes a branch: ends the current cycle, and goes on at a point after some bubbles. */
  leave(target: number | Value, bubbles: number, transfer: keyof typeof TRANSFERS = 'jump'): Code {
    return [this.probe?.resolve(true), this.probe?.leave(bubbles), this.exitTo(target, bubbles, transfer)];
  }

  /** Ends the trace after the current cycle, where no branch does. */
  fallThrough(point: number): Code {
    return [this.probe?.leave(), this.exitTo(point, 0, 'jump')];
  }

  private exitTo(target: number | Value, bubbles: number, transfer: keyof typeof TRANSFERS): Code {
    const { origin, cycle } = this.scoreboard;
    const { counters, times, instructions, splitCycles } = this;
    const repeats = target === this.start && transfer === 'jump' && this.canRepeat;
    return [
      counters.instructions.increase(instructions),
      times.countsCycles ? times.issueCycles.increase(cycle + 1) : undefined,
      counters.classes?.increase(this.classes),
      splitCycles > 0 ? times.stalls('split_issue').increase(splitCycles * TICKS_PER_CYCLE) : undefined,
      bubbles > 0 ? times.stalls('branch_bubble').increase(bubbles * TICKS_PER_CYCLE) : undefined,
      origin.set(origin.add((cycle + 1 + bubbles) * TICKS_PER_CYCLE)),
      repeats ? this.again.jumpIf((this.recorder ? CLOCK : origin).ltS(DEADLINE)) : undefined,
      transfer === 'jump' ? undefined : TRANSFER.set(TRANSFERS[transfer]),
      this.next.set(target),
      this.exit.jump(),
    ];
  }

  /** Where `isMismatch` holds, the trace hands over to the one that was made for this point before it, if any. */
  finish(parts: { prologue: Code; body: Code; epilogue: Code; isMismatch: Value; fallback?: Routine }): Routine {
    const { origin } = this.scoreboard;
    const clock = this.recorder ? SCHEDULE_CLOCK : CLOCK;
    const refuse = parts.fallback
      ? give(call(parts.fallback))
      : [this.next.set(mismatchAt(this.start)), give(this.next)];
    const code = [
      when(parts.isMismatch, refuse),
      origin.set(clock),
      parts.prologue,
      block(this.exit, loop(this.again, parts.body)),
      parts.epilogue,
      clock.set(origin),
      this.next,
    ];
    return onceOnly({ locals: this.scope.locals, code });
  }
}

/** A routine that lets go of its tree once it has been compiled. */
function onceOnly(body: ReturnType<Routine['define']>): Routine {
  const pending = [body];
  return { params: [], result: 'i32', define: () => pending.splice(0)[0] };
}
