/** What `explore` and `bench` share: several machines, where the points run, the progress bar and the reports' files. */
import { resolve } from 'node:path';
import { type Command, Option } from 'commander';
import type { CodeOptions, RunSettings } from '../study/point.js';
import type { Progress, SweepOptions } from '../study/sweep.js';
import { inputError } from '../support/diagnostics.js';
import { checkWritable, writeAtomically } from '../support/write-file.js';
import { wholeNumber } from './argument-parsers.js';
import { addCompileOptions, type CompileFlags, collect, compileOptionsOf } from './compile-options.js';
import { addCoreOptions, type CoreFlags, coreOptionsOf } from './core-options.js';

export interface SweepFlags extends Omit<CompileFlags, 'machine'>, CoreFlags, RunSettings {
  readonly machine?: string[];
  readonly measure?: string;
  readonly jobs?: number;
  readonly executor?: 'local' | 'slurm';
  readonly sbatch?: string[];
  readonly cache?: string;
  readonly quiet?: boolean;
}

const MAX_JOBS = 100_000;
const LOG_INTERVAL_MILLISECONDS = 10_000;

export function addSweepOptions(command: Command): Command {
  command
    .option('--measure <function>', 'count only this function and its callees')
    .addOption(new Option('--timing <model>', 'as for run').choices(['ideal', 'full']))
    .option('--max-cycles <n>', 'fail a run that takes more (default: 1000000000)', wholeNumber(1, 2 ** 46))
    .option('-j, --jobs <n>', 'points at once (default: one a core)', wholeNumber(1, MAX_JOBS))
    .addOption(new Option('--executor <kind>', 'where the points run').choices(['local', 'slurm']))
    .option('--sbatch <argument>', 'pass an argument to sbatch', collect)
    .option('--cache <folder>', 'where results are kept')
    .option('-q, --quiet', 'show no progress');
  addCompileOptions(addCoreOptions(command));
  for (const option of command.options) {
    if (option.long !== '--machine') continue;
    option.argParser(collect).description = 'a machine; give it again for more (default: itanium2)';
  }
  return command.hook('preAction', () => {
    const { printAfter, timePasses, sbatch, executor } = command.opts<SweepFlags>();
    if (printAfter || timePasses) command.error('error: --print-after and --time-passes need a single compilation');
    if (sbatch && executor !== 'slurm') command.error('error: --sbatch needs --executor slurm');
  });
}

/** Only those that were given. */
export function codeOptionsOf(flags: Omit<CompileFlags, 'machine'> & CoreFlags): CodeOptions {
  const { machine: _machine, settings: _settings, ...options } = compileOptionsOf(flags);
  const given = Object.entries({ ...options, ...coreOptionsOf(flags) });
  return Object.fromEntries(given.filter(([, value]) => value !== undefined));
}

/** Gives `work` its options, with a progress bar on standard error for as long as it runs. */
export async function withProgress<T>(flags: SweepFlags, work: (options: SweepOptions) => Promise<T>): Promise<T> {
  const options = {
    jobs: flags.jobs,
    executor: flags.executor,
    sbatchArguments: flags.sbatch,
    cacheFolder: flags.cache,
  };
  if (flags.quiet) return work(options);
  const { SingleBar } = (await import('cli-progress')).default;
  const bar = new SingleBar({
    format: '[{bar}] {value}/{total} points measured, {known} known already; {left}',
    barsize: 20,
    noTTYOutput: true,
    notTTYSchedule: LOG_INTERVAL_MILLISECONDS,
    linewrap: true,
    gracefulExit: false,
  });
  let start = 0;
  const onProgress = ({ total, known, measured }: Progress): void => {
    if (measured > 0) bar.update(measured, { left: timeLeft(performance.now() - start, measured, total - known) });
    else if (known < total) bar.start(total - known, 0, { known, left: 'starting' });
    start ||= performance.now();
  };
  try {
    return await work({ ...options, onProgress });
  } finally {
    bar.stop();
  }
}

/** By the mean so far: points that need a new C library are much slower than their neighbours. */
function timeLeft(milliseconds: number, done: number, total: number): string {
  if (done === total) return `took ${Math.ceil(milliseconds / 1000)} s`;
  const seconds = Math.ceil(((milliseconds / done) * (total - done)) / 1000);
  return `about ${seconds < 120 ? `${seconds} s` : `${Math.round(seconds / 60)} min`} left`;
}

/** Before the work: each report can be written, and none would replace an input or another report. */
export function checkReportFiles(reports: readonly (string | undefined)[], inputs: readonly string[]): void {
  const taken = new Set(inputs.map((file) => resolve(file)));
  for (const file of reports) {
    if (file === undefined) continue;
    if (taken.has(resolve(file))) throw inputError(`the output '${file}' is also an input or another output`);
    taken.add(resolve(file));
    if (file !== '-') checkWritable(file);
  }
}

export function writeReport(file: string, text: string): void {
  if (file === '-') process.stdout.write(text);
  else writeAtomically(file, text);
}
