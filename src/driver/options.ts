/** The options of every call that compiles C. */
import type { MacroOption } from '../frontend/options.js';
import type { Machine } from '../machine/machine.js';
import type { OptimizationLevel } from '../opt/pass.js';
import type { SchedulerName } from '../schedule/modulo-problem.js';
import { normalizeText, readSourceText, type SourceText } from '../support/source-text.js';
import type { Ramping } from '../system/process.js';
import type { ProfileOptions } from './profile-feedback.js';

/** A path, or a text with a name. The name's ending tells C from Lcode (`.lc`) and assembly (`.s`). */
export type Input = string | SourceText;

export interface CompileOptions extends ProfileOptions {
  /** A shipped machine's name, a description's path, or a loaded machine. `itanium2` by default. */
  readonly machine?: string | Machine;
  /** Values for the description's parameters, as `--set` gives them. */
  readonly settings?: Readonly<Record<string, number | string>>;
  /** 2 by default. */
  readonly level?: OptimizationLevel;
  /** Passes to leave out, as `-fno-` names them. */
  readonly disabled?: readonly string[];
  /** Prefetches even in loops that are not known to outgrow the caches. Full timing turns it on. */
  readonly prefetch?: boolean;
  /** With `compiler`, the code wakes the floating units itself, by ramp-up instructions. */
  readonly ramping?: Ramping;
  readonly scheduler?: SchedulerName;
  /** What answers the schedulers' questions about resources; reservation tables by default. */
  readonly hazards?: 'tables' | 'automata';

  readonly includeFolders?: readonly string[];
  readonly macros?: readonly MacroOption[];
  readonly forcedIncludes?: readonly string[];
  readonly standard?: string;
  readonly fastMath?: boolean;
  /** Whether a multiply and an add may fuse; they may by default. */
  readonly contract?: boolean;
  readonly wrapv?: boolean;
  /** On by default. */
  readonly strictAliasing?: boolean;
  /** Whether standard functions are known by their names; they are by default. */
  readonly builtins?: boolean;

  /** Adds the registers, spills and schedule of its finished code to each loop's report. */
  readonly measureLoops?: boolean;
  /** Runs the verifier after each Lcode pass. */
  readonly verifyEach?: boolean;
  /** Passes after which the code is written to the result's `dumps`. */
  readonly printAfter?: readonly string[];
}

export type InputKind = 'c' | 'lcode' | 'assembly' | 'object';

export function kindOf(input: Input): InputKind {
  const file = typeof input === 'string' ? input : input.file;
  if (/\.lc$/i.test(file)) return 'lcode';
  if (/\.s$/i.test(file)) return 'assembly';
  return /\.[oa]$/.test(file) ? 'object' : 'c';
}

export function readInput(input: Input): SourceText {
  return typeof input === 'string' ? readSourceText(input) : { file: input.file, text: normalizeText(input.text) };
}
