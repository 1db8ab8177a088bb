/** Runs generated programs through epicc, compares their output with the host's, and shrinks the first failure. */
import fc from 'fast-check';
import { formatDiagnostic, type SimulateOptions, simulate } from '../../src/index.js';
import { programs } from './arbitraries.js';
import { hostOutput } from './host.js';
import type { Program } from './model.js';
import { renderProgram } from './render-program.js';

/** One way to compile and run a program. */
export type Configuration = Omit<SimulateOptions, 'files' | 'contract'>;

export interface Case {
  readonly source: string;
  readonly contract: boolean;
  readonly configuration: Configuration;
}

export interface Failure extends Case {
  readonly problem: string;
}

export interface FuzzOptions {
  readonly seed: number;
  readonly runs: number;
  /** The most in one program. */
  readonly kernels: number;
  readonly configurations: readonly Configuration[];
  /** The most programs to try while shrinking. */
  readonly shrinkSteps: number;
  /** What a case prints; it throws where the case does not run. epicc's simulator by default. */
  readonly run?: (generated: Case) => string;
  readonly onPass?: (kernelsSoFar: number) => void;
}

export interface FuzzResult {
  /** How many were right in every configuration. */
  readonly kernels: number;
  readonly failure?: Failure;
}

/** Far beyond any right program's need, so that a loop that never ends is a failure like any other. */
const MAX_CYCLES = 500_000_000;

function runOnEpicc({ source, contract, configuration }: Case): string {
  const files = [{ file: 'generated.c', text: source }];
  const result = simulate({ maxCycles: MAX_CYCLES, verifyEach: true, ...configuration, contract, files });
  if (!result.built) throw new Error(result.diagnostics.map((each) => formatDiagnostic(each)).join('\n'));
  const { fault, exitCode } = result;
  if (fault) throw new Error(`${fault.message}, in ${fault.function} at ${fault.instruction}`);
  if (result.reachedCycleLimit) throw new Error('the program did not end');
  if (exitCode !== 0) throw new Error(`the program exited with ${exitCode}`);
  return result.stdout;
}

function firstDifference(actual: string, expected: string): string | undefined {
  if (actual === expected) return undefined;
  const [got, wanted] = [actual.split('\n'), expected.split('\n')];
  const line = wanted.findIndex((text, number) => text !== got[number]);
  return line < 0 ? 'printed too much' : `printed "${got[line] ?? ''}" where the host printed "${wanted[line]}"`;
}

function findFailure(
  program: Program,
  configurations: readonly Configuration[],
  run = runOnEpicc,
): Failure | undefined {
  const source = renderProgram(program);
  const expected = hostOutput(source);
  for (const configuration of configurations) {
    const generated = { source, contract: program.contract, configuration };
    try {
      const problem = firstDifference(run(generated), expected);
      if (problem) return { ...generated, problem };
    } catch (error) {
      return { ...generated, problem: error instanceof Error ? error.message : String(error) };
    }
  }
  return undefined;
}

export function fuzz(options: FuzzOptions): FuzzResult {
  let kernels = 0;
  let failure: Failure | undefined;
  // Many shrinks change a part that is not rendered. Those need no run.
  const tried = new Map<string, boolean>();

  const stillPasses = (program: Program, known: Failure): boolean => {
    const source = renderProgram(program);
    if (source === known.source) return false;
    if (tried.has(source) || tried.size >= options.shrinkSteps) return tried.get(source) ?? true;
    const smaller = findFailure(program, [known.configuration], options.run);
    tried.set(source, smaller === undefined);
    failure = smaller ?? known;
    return smaller === undefined;
  };
  const passes = (program: Program): boolean => {
    if (failure) return stillPasses(program, failure);
    failure = findFailure(program, options.configurations, options.run);
    if (failure) return false;
    kernels += program.kernels.length;
    options.onPass?.(kernels);
    return true;
  };

  const details = fc.check(fc.property(programs(options.kernels), passes), {
    seed: options.seed,
    numRuns: options.runs,
  });
  // Only the generator itself, or the host, can fail without leaving a failure.
  if (details.failed && !failure) throw details.errorInstance;
  return { kernels, failure };
}

/** The failing program, under a comment that says what went wrong and how it was run. */
export function failureFile({ source, problem, configuration }: Failure): string {
  const heading = `${problem}\n   Options: ${JSON.stringify(configuration)}`;
  return `/* ${heading.replaceAll('*/', '* /')} */\n${source}`;
}
