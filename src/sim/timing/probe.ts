/**
 * What a translator tells the models beyond ideal timing, in terms of no instruction set. A trace has a probe only if
 * the run needs one, so ideal timing on the VLIW core pays for none of this.
 */
import type { AccessKind, OperationClass } from '../../machine/machine.js';
import type { Culprit } from '../trace.js';
import { type Code, i32, type Operand, type Value, when } from '../wasm/code.js';
import type { Cause } from './counters.js';
import type { DynamicModel } from './dynamics.js';
import type { Producer } from './latencies.js';
import type { Use } from './scoreboard.js';

export interface Prediction {
  /** Whether the hint alone decides; otherwise it is what the predictor starts from. */
  readonly isStatic: boolean;
  readonly isTaken: boolean;
}

export interface Result {
  readonly register: number;
  readonly producer: Producer;
  /** By default it is written where the guard holds. */
  readonly written?: 'always' | 'if-loaded';
  /** Writes of this kind combine, in any order. */
  readonly merges?: boolean;
}

/** Asks for some floating units to start waking after a delay. */
export interface RampUp {
  readonly units: number;
  readonly delay: number;
}

export interface ProbedInstruction {
  readonly point: number;
  /** Of its encoding, in the workspace's memory. */
  readonly offset: number;
  readonly operation: OperationClass;
  /** The alternative that it must take, where they differ in latency. */
  readonly unit?: number;
  readonly guard: Value;
  readonly uses: readonly Use[];
  readonly results: readonly Result[];
  /** For a branch that may go either way and is not counted; a `check` is expected to fall through. */
  readonly prediction?: Prediction | 'check';
  /** Whether it waits for all before it, as a system call does. */
  readonly isSerial?: boolean;
  /** Whether it works in every lane. */
  readonly isWide?: boolean;
  readonly cluster?: number;
  readonly rampUp?: RampUp;
  readonly describe: () => Culprit;
}

export interface MemoryAccess {
  readonly kind: Exclude<AccessKind, 'instructions'> | 'prefetch';
  /** In the workspace's memory. */
  readonly offset: Value;
  readonly bytes: number;
}

export abstract class Probe {
  protected current: ProbedInstruction | undefined;

  constructor(readonly dynamic: DynamicModel | undefined) {}

  /** Goes before a cycle's waits, for the code from one offset to another, inclusive. */
  abstract fetch(first: number, last: number): Code;

  /** Goes after an instruction's waits, and before its stamps and semantics. What follows is about this instruction. */
  begin(instruction: ProbedInstruction): Code {
    this.current = instruction;
    return this.issue(instruction);
  }

  protected abstract issue(instruction: ProbedInstruction): Code;

  /** Goes where an access is known to be made; for a load, after its results' stamps. */
  abstract access(access: MemoryAccess): Code;

  /** Holds up the instructions after this one for some cycles. */
  abstract hold(cause: Cause, cycles: Operand): Code;

  /** Goes at an exit; `bubbles` is there if a taken branch leads to it. */
  abstract leave(bubbles?: number): Code;

  failedCheck(kind: 'failed_check' | 'failed_check_load'): Code {
    const cycles = this.dynamic?.timings[kind];
    return cycles ? this.hold('failed_check', cycles) : undefined;
  }

  /** The trace calls this for a branch that is taken, and the translator after one that was not. */
  resolve(wasTaken: boolean): Code {
    if (!this.current?.prediction || !this.dynamic) return undefined;
    const { prediction, point } = this.current;
    if (prediction === 'check') return wasTaken ? this.failedCheck('failed_check') : undefined;
    const { predictor, timings } = this.dynamic;
    if (timings.misprediction === undefined) return undefined;
    const followsHint = prediction.isTaken === wasTaken;
    const isWrong = prediction.isStatic ? i32(followsHint ? 0 : 1) : predictor.isMispredicted(point, followsHint);
    return when(isWrong, this.hold('misprediction', timings.misprediction));
  }
}
