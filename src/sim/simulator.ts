/** What a target's simulator offers the driver. It sees assembly text and a Machine, and nothing of the compiler. */
import type { Machine } from '../machine/machine.js';
import type { SourceText } from '../support/source-text.js';
import type { Ramping, RunOptions, RunResult } from '../system/process.js';
import type { LineRange } from './code-loops.js';
import type { BlockEnergy } from './power/energy.js';

/** One assembly file, read. A target extends this with its instructions and data. */
export interface AssemblyObject {
  readonly file: string;
  /** Global symbols that it defines. */
  readonly defines: readonly string[];
  /** Symbols that it needs from elsewhere. */
  readonly needs: readonly string[];
  readonly codeBytes: number;
}

export interface FunctionStatistics {
  readonly calls: number;
  /** With callees; a recursive function's cycles count once. */
  readonly cycles: number;
  readonly selfCycles: number;
  /** Among its own cycles, by cause. */
  readonly stalls?: Readonly<Record<string, number>>;
}

/** A loop of the assembly, and the source lines that its instructions come from. */
export interface LoopStatistics extends LineRange {
  readonly function: string;
  readonly depth: number;
  /** A kernel's trips include those that fill and drain its pipeline. */
  readonly trips: number;
  /** These three leave out inner loops and callees. */
  readonly selfCycles: number;
  readonly instructions: number;
  readonly stalls: Readonly<Record<string, number>>;
}

/** The levels of a machine's output pins, a bit each, from a cycle on. */
export interface PinChange {
  readonly cycle: number;
  readonly outputs: number;
}

/** The difference in power between one cycle and the next. */
export interface StepPower {
  readonly mean: number;
  readonly peak: number;
}

/** Relative, in the units of the description's weights. */
export interface EnergyStatistics {
  readonly total: number;
  readonly blocks: Readonly<Record<string, BlockEnergy>>;
  readonly ramping: Ramping;
  /** The share of their energy that the floating units save, against being always on for as many cycles. */
  readonly floatSaving: number;
  /** With `stepPower` or ramping: of the whole machine, and of its floating units. */
  readonly stepPower?: { readonly all: StepPower; readonly float: StepPower };
}

export interface SimulationResult extends RunResult {
  readonly cycles: number;
  /** Without nops; those with a false guard count. */
  readonly instructions: number;
  /** Cycles in which no new instruction group began, by cause. */
  readonly stalls: Readonly<Record<string, number>>;
  readonly functions: Readonly<Record<string, FunctionStatistics>>;
  /** With `profileLoops`: the loops that ran, the costliest first. */
  readonly loops?: readonly LoopStatistics[];
  /** Where the program changed its output pins. */
  readonly pins?: readonly PinChange[];
  /** On a machine with a loop buffer: the cycles issued from it, their share of all, and the interrupts taken. */
  readonly loopBuffer?: { readonly cycles: number; readonly share: number; readonly interrupts: number };
  /** With `countClasses`: the instructions, by the name of the machine's operation class. */
  readonly issued?: Readonly<Record<string, number>>;
  /** With `countClasses`, `stepPower` or `ramping`. */
  readonly energy?: EnergyStatistics;
}

export interface Simulator<Assembled extends AssemblyObject = AssemblyObject> {
  /** Throws an `InputError` at bad assembly. */
  read(source: SourceText): Assembled;
  /** Links the objects and runs from `_start`. Throws an `InputError` at an undefined or duplicate symbol. */
  run(objects: readonly Assembled[], machine: Machine, options: RunOptions): SimulationResult;
}
