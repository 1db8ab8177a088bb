/** One point of a sweep: a program, a machine and options; and what measuring it gives. All of it is plain data. */
import type { CompileOptions } from '../driver/options.js';
import type { Machine } from '../machine/machine.js';
import type { LoopCodeMeasures } from '../schedule/loop-report.js';
import type { RunOptions } from '../system/process.js';

export interface Program {
  readonly name: string;
  /** Paths of C and Lcode files. */
  readonly files: readonly string[];
  readonly args?: readonly string[];
  /** The file that is its standard input. */
  readonly input?: string;
  /** Files that it opens. It runs in a folder that holds copies of these, and nothing else. */
  readonly data?: readonly string[];
  /** The function whose cycles and energy count, with its callees'; by default the whole run's do. */
  readonly measure?: string;
}

/** How a program is compiled, and the core that runs it. */
export type CodeOptions = Omit<CompileOptions, 'machine' | 'settings' | 'printAfter' | 'measureLoops'> &
  Pick<RunOptions, 'core' | 'window' | 'renaming' | 'ramping'>;

export interface RunSettings {
  readonly timing?: 'ideal' | 'full';
  readonly maxCycles?: number;
}

export interface Point extends RunSettings {
  readonly program: Program;
  readonly machine: Machine;
  readonly options: CodeOptions;
  /** `loops` also reports each loop, and takes a program that has no `main`, without running it. */
  readonly detail: 'totals' | 'loops';
}

export interface LoopMeasures extends Partial<LoopCodeMeasures> {
  readonly function: string;
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly unroll: number;
  readonly schedule?: { readonly ii: number; readonly bound: number; readonly stages: number };
  /** Why it has no modulo schedule. */
  readonly reason?: string;
}

export interface RunMeasures {
  readonly cycles: number;
  readonly instructions: number;
  readonly energyByBlock: Readonly<Record<string, number>>;
}

export interface Measurement {
  /** Of the program's own files, without the C library. */
  readonly codeBytes: number;
  readonly spills: number;
  readonly run?: RunMeasures;
  readonly loops?: readonly LoopMeasures[];
}

export type Outcome =
  ({ readonly kind: 'measured' } & Measurement) | { readonly kind: 'failed'; readonly error: string };

export function failure(cause: unknown): Outcome {
  return { kind: 'failed', error: cause instanceof Error ? cause.message : String(cause) };
}
