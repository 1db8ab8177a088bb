/** Runs either compiler's assembly on the simulator, so that one judge times both. */
import { type Diagnostic, formatDiagnostic, type SourceText, simulate } from '../../src/index.js';
import type { SuiteProgram } from '../suites/program.js';

export const MACHINE = 'itanium2';
const MAX_CYCLES = 5_000_000_000;

export interface Run {
  /** Of the measured function, with its callees, over all its calls. */
  readonly cycles: number;
  readonly callsNothing: boolean;
  readonly output: string;
}

/** Adds up the simulator's work. The time includes reading, linking, translating and compiling uncached libc. */
export interface Meter {
  instructions: number;
  cpuSeconds: number;
}

export function describeErrors(diagnostics: readonly Diagnostic[]): string {
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  return errors.map((error) => formatDiagnostic(error)).join('\n');
}

/** Throws unless the program runs, calls the measured function and exits 0. */
export function runAssembly(files: readonly SourceText[], { measured, timing }: SuiteProgram, meter: Meter): Run {
  const start = process.cpuUsage();
  const result = simulate({ files, machine: MACHINE, timing, maxCycles: MAX_CYCLES });
  const { user, system } = process.cpuUsage(start);
  const { statistics, fault, exitCode } = result;
  if (!statistics) throw new Error(describeErrors(result.diagnostics));
  meter.instructions += statistics.instructions;
  meter.cpuSeconds += (user + system) / 1e6;
  if (fault) throw new Error(`${fault.message}, in ${fault.function} at ${fault.instruction}`);
  if (result.reachedCycleLimit) throw new Error(`still running after ${MAX_CYCLES} cycles`);
  if (exitCode !== 0) throw new Error(`exited with ${exitCode} ${result.stdout.slice(-200)}`.trim());
  const counts = statistics.functions[measured];
  if (!counts?.calls) throw new Error(`'${measured}' was never called`);
  return {
    cycles: counts.cycles,
    callsNothing: counts.cycles === counts.selfCycles,
    output: result.stdout + result.stderr,
  };
}
