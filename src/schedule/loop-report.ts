/** What epicc says of each loop. `epicc loops --json` prints these as they are. */
import type { InstalledKernel } from './installed-kernel.js';
import type { ModuloProblem, ModuloResult, SchedulerName } from './modulo-problem.js';
import type { SchemaName } from './schemas/schema.js';

export interface LoopCodeMeasures {
  /** How many registers its code names. */
  readonly registers: number;
  /** Operations that spilling added. */
  readonly spills: number;
  /** For a loop of one block, the opcodes of each cycle. */
  readonly cycles?: readonly string[];
}

interface LoopPlace {
  readonly function: string;
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** Source iterations in one trip of the compiled loop. */
  readonly unroll: number;
  /** What other passes did to this copy of the loop. */
  readonly remarks: readonly string[];
  /** With the option `measureLoops`, where the loop is still one in the finished code. */
  readonly code?: LoopCodeMeasures;
}

/** One operation of a recurrence, and the cycles and iterations from it to the next. */
export interface RecurrenceStep {
  readonly operation: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  /** The statement, with `»` at the operator. */
  readonly source?: string;
  readonly through: 'register' | 'memory';
  readonly latency: number;
  readonly distance: number;
}

export interface PipelinedLoop extends LoopPlace {
  readonly pipelined: true;
  readonly ii: number;
  readonly resMii: number;
  readonly recMii: number;
  readonly stages: number;
  /** How the schedule became code, and how many iterations one round of the kernel's code starts. */
  readonly schema: SchemaName;
  readonly kernelCopies: number;
  readonly scheduler: SchedulerName;
  /** Whether every smaller II is proved impossible. */
  readonly optimal: boolean;
  /** What bounds the II, in a phrase that begins with `recurrence`, `resource`, `registers`, `trips` or `scheduler`. */
  readonly limit: string;
  readonly recurrence: readonly RecurrenceStep[];
  /** What the user could change to lower the II. */
  readonly advice: readonly string[];
  readonly operations: number;
  readonly rotatingRegisters: Readonly<Record<'int' | 'float' | 'predicate', number>>;
  /** The problem that the scheduler was given, its answer, and the code that was made. Not in the JSON. */
  readonly working: {
    readonly problem: ModuloProblem;
    readonly result: ModuloResult;
    readonly installed: InstalledKernel;
  };
}

export interface UnpipelinedLoop extends LoopPlace {
  readonly pipelined: false;
  readonly reason: string;
  /** Whether it is compiled as a loop that holds neither a loop nor a call. */
  readonly candidate: boolean;
}

export type LoopReport = PipelinedLoop | UnpipelinedLoop;
