/** A function in the form in which it runs. */
import type { Func, Op } from '../ir.js';
import type { Registers, Step } from './registers.js';

/** Straight-line operations, ended by a branch, a call or a return. */
export interface Stretch {
  readonly func: Func;
  /** For messages: the operation of each step, and then the one that ends the stretch. */
  readonly ops: Op[];
  readonly steps: Step[];
  /** The operations that it counts for. */
  cost: number;
  next(): Stretch;
}

export interface Routine {
  readonly func: Func;
  /** Shared by all activations: a recursive call saves and restores them. */
  readonly registers: Registers;
  readonly paramCells: readonly number[];
  readonly entry: Stretch;
  activations: number;
}

export interface CallSite {
  readonly op: Op;
  readonly registers: Registers;
  /** Of the sources after the callee. */
  readonly argumentCells: readonly number[];
  readonly resultCell?: number;
  readonly resume: Stretch;
}
