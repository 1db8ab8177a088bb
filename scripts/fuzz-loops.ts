/** The loop generator's long mode. Exits 1 at the first wrong program, which it shrinks and writes out. */
import { randomInt } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { Command } from 'commander';
import { InputError, loadMachine } from '../src/index.js';
import type { OptimizationLevel } from '../src/opt/pass.js';
import { type Configuration, failureFile, fuzz } from '../test/generator/fuzz.js';
import { disabledPass, EXIT_USAGE, optimizationLevel, positiveNumber, wholeNumber } from './script-options.js';

interface Options {
  readonly runs: number;
  readonly seed: number;
  readonly kernels: number;
  readonly machine: string;
  readonly levels: readonly OptimizationLevel[];
  readonly f: readonly string[];
  readonly interpret?: boolean;
  readonly stress?: boolean;
  readonly interrupts?: boolean;
  readonly shrinkSteps: number;
  readonly output?: string;
}

function readOptions(): Options {
  return new Command('fuzz-loops')
    .description("Compare epicc with the host's gcc on random loops.")
    .option('--runs <count>', 'programs to try', positiveNumber, 100)
    .option('--seed <number>', 'the same seed gives the same programs', wholeNumber, randomInt(1e9))
    .option('--kernels <count>', 'the most loops in a program', positiveNumber, 12)
    .option('-m, --machine <name>', 'a shipped machine or a description', 'itanium2')
    .option('--levels <list>', 'optimisation levels', (list) => list.split(',').map(optimizationLevel), [2, 3])
    .option('-f <no-pass>', 'turn a pass off, as in -fno-unroll', disabledPass, [])
    .option('--interpret', 'run the optimised Lcode instead of the assembly')
    .option('--stress', 'defer speculative loads and evict ALAT entries at random')
    .option('--interrupts', 'interrupt loops in the loop buffers at random')
    .option('--shrink-steps <count>', 'the most programs to try while shrinking', wholeNumber, 400)
    .option('-o, --output <file>', 'where a failure goes (default: fuzz-SEED.c)')
    .exitOverride((error) => process.exit(error.exitCode === 0 ? 0 : EXIT_USAGE))
    .parse()
    .opts<Options>();
}

function configurationsOf({
  levels,
  machine,
  interpret,
  stress,
  interrupts,
  seed,
  f: disabled,
}: Options): Configuration[] {
  return levels.map(
    (level): Configuration => ({
      level,
      machine,
      disabled,
      interpret,
      stressSeed: stress ? seed : undefined,
      interruptSeed: interrupts ? seed : undefined,
    }),
  );
}

function main(options: Options): number {
  loadMachine(options.machine);
  console.log(`seed ${options.seed}`);
  const onPass = (kernels: number): void => {
    if (process.stderr.isTTY) process.stderr.write(`${kernels} loops\r`);
  };
  const { kernels, failure } = fuzz({ ...options, configurations: configurationsOf(options), onPass });
  console.log(`${kernels} loops agree with the host`);
  if (!failure) return 0;
  const file = options.output ?? `fuzz-${options.seed}.c`;
  console.log(`${file}: at -O${failure.configuration.level}: ${failure.problem}`);
  writeFileSync(file, failureFile(failure));
  return 1;
}

try {
  process.exitCode = main(readOptions());
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(`fuzz-loops: ${error.message}`);
  process.exitCode = 1;
}
