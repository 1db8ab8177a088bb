/** One run of the compiler: its options resolved against a machine, and what it has to report. */
import type { Machine } from '../machine/machine.js';
import type { MachineFunction } from '../mcode/mcode.js';
import type { Target } from '../mcode/target.js';
import type { PassContext } from '../opt/pass.js';
import type { LoopReport } from '../schedule/loop-report.js';
import { withRamping } from '../sim/power/ramping.js';
import { type Diagnostic, InputError } from '../support/diagnostics.js';
import { loadMachine } from './machines.js';
import type { CompileOptions } from './options.js';
import { targetOf } from './targets.js';

export const DEFAULT_MACHINE = 'itanium2';

export interface Findings {
  readonly diagnostics: Diagnostic[];
  readonly loops: LoopReport[];
  /** How many operations spilling added, for each function that has any. */
  readonly spills: Map<string, number>;
  /** Every header that was read. */
  readonly includedFiles: string[];
  /** Milliseconds by pass, in the order in which they first ran. */
  readonly passTimes: Map<string, number>;
  /** The code after each pass of `printAfter`. */
  readonly dumps: string[];
}

export interface Compilation {
  readonly options: CompileOptions;
  readonly machine: Machine;
  readonly target: Target;
  readonly context: PassContext;
  readonly findings: Findings;
  /** Sees each function with its assembly. */
  readonly onEmitted?: (func: MachineFunction, assembly: string) => void;
}

export function newFindings(): Findings {
  return { diagnostics: [], loops: [], spills: new Map(), includedFiles: [], passTimes: new Map(), dumps: [] };
}

export function beginCompilation(options: CompileOptions, findings: Findings = newFindings()): Compilation {
  const { machine: wanted = DEFAULT_MACHINE, level = 2, fastMath = false, contract = true } = options;
  const described = typeof wanted === 'string' ? loadMachine(wanted, options.settings) : wanted;
  const machine = withRamping(described, options.ramping);
  const target = targetOf(machine);
  const context: PassContext = {
    machine,
    layout: target.layout(machine),
    traits: target.traits(machine),
    options: { level, disabled: new Set(options.disabled), fastMath, contract, prefetch: options.prefetch },
  };
  return { options, machine, target, context, findings };
}

/** Gives `undefined` where the input is bad, with the reasons added to the findings. */
export function reportingInputErrors<T>(findings: Findings, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    findings.diagnostics.push(...error.diagnostics);
    return undefined;
  }
}

/** Works on every item before it gives up, so that one run reports the errors of all files. */
export function mapReportingAll<T, R>(items: readonly T[], work: (item: T) => R): R[] {
  const failures = newFindings();
  const results = items.map((item) => reportingInputErrors(failures, () => work(item)));
  if (failures.diagnostics.length > 0) throw new InputError(failures.diagnostics);
  return results as R[];
}
