/**
 * Builds the WebAssembly function for one trace: straight-line code with side exits, which gives the next point.
 * Counts that the translator knows are added once, at whichever exit is taken.
 */
import type { Fault } from '../system/process.js';
import { CLOCK, DEADLINE, TICKS_PER_CYCLE, TRANSFER, TRANSFERS } from './state.js';
import type { CounterRow } from './timing/counters.js';
import { Scoreboard, type TimedRegisters } from './timing/scoreboard.js';
import {
  block,
  type Code,
  call,
  discard,
  give,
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
}

/** A trace gives this when its assumptions do not hold. */
export const mismatchAt = (point: number): number => ~point;

export class Trace {
  readonly scoreboard: Scoreboard;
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
    private readonly sites: HostSite[],
    private readonly counters: CounterRow,
  ) {
    this.scoreboard = new Scoreboard(scope, registers, counters);
    this.next = scope.local('i32');
  }

  /** Counts one instruction, of the machine's class of this name. */
  issue(className: string): void {
    this.instructions++;
    if (this.counters.classes) this.classes.push(className);
  }

  callHost(action: HostAction, describe: () => Culprit, value: Operand = 0): Value {
    const { instructions, splitCycles, scoreboard, counters } = this;
    const classes = [...this.classes];
    const site =
      this.sites.push({ action, describe, cycle: scoreboard.cycle, counters, instructions, splitCycles, classes }) - 1;
    return call(CALL_HOST, site, value, scoreboard.origin);
  }

  /** For an action that always throws. */
  abort(action: HostAction, describe: () => Culprit, value?: Operand): Code {
    return [discard(this.callHost(action, describe, value)), UNREACHABLE];
  }

  /** Ends the current cycle, and goes on at a point after some bubbles. */
  leave(target: number | Value, bubbles: number, transfer: keyof typeof TRANSFERS = 'jump'): Code {
    const { origin, cycle } = this.scoreboard;
    const { counters, instructions, splitCycles } = this;
    const repeats = target === this.start && transfer === 'jump' && this.canRepeat;
    return [
      counters.instructions.increase(instructions),
      counters.countsCycles ? counters.issueCycles.increase(cycle + 1) : undefined,
      counters.classes?.increase(this.classes),
      splitCycles > 0 ? counters.stalls('split_issue').increase(splitCycles * TICKS_PER_CYCLE) : undefined,
      bubbles > 0 ? counters.stalls('branch_bubble').increase(bubbles * TICKS_PER_CYCLE) : undefined,
      origin.set(origin.add((cycle + 1 + bubbles) * TICKS_PER_CYCLE)),
      repeats ? this.again.jumpIf(origin.ltS(DEADLINE)) : undefined,
      transfer === 'jump' ? undefined : TRANSFER.set(TRANSFERS[transfer]),
      this.next.set(target),
      this.exit.jump(),
    ];
  }

  /** Where `isMismatch` holds, the trace hands over to the one that was made for this point before it, if any. */
  finish(parts: { prologue: Code; body: Code; epilogue: Code; isMismatch: Value; fallback?: Routine }): Routine {
    const { origin } = this.scoreboard;
    const refuse = parts.fallback
      ? give(call(parts.fallback))
      : [this.next.set(mismatchAt(this.start)), give(this.next)];
    const code = [
      when(parts.isMismatch, refuse),
      origin.set(CLOCK),
      parts.prologue,
      block(this.exit, loop(this.again, parts.body)),
      parts.epilogue,
      CLOCK.set(origin),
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
