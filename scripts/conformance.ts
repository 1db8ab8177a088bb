/** Runs outside test suites and Csmith programs through epicc, and classes each program. See docs/conformance.md. */
import { mkdirSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';
import workerpool, { type Pool } from 'workerpool';
import { loadMachine } from '../src/index.js';
import type { OptimizationLevel } from '../src/opt/pass.js';
import { InputError, printable } from '../src/support/diagnostics.js';
import { OPTIMISER_FLAGS } from '../src/support/v8-flags.js';
import { type Case, type Configuration, isFailure, type Judgement, VERDICTS } from './conformance/cases.js';
import { csmithSuite, type Suite, suiteIn } from './conformance/suites.js';
import { EXIT_USAGE, optimizationLevel, positiveNumber, wholeNumber } from './script-options.js';
import { SuiteError } from './suites/program.js';

interface Options {
  readonly csmith?: number;
  readonly firstSeed: number;
  readonly csmithInclude: string;
  readonly csmithFlags: readonly string[];
  readonly levels: readonly OptimizationLevel[];
  readonly machine: string;
  readonly interpret: boolean;
  readonly jobs: number;
  readonly filter?: readonly string[];
  readonly timeout: number;
  readonly maxCycles: number;
  readonly cache: string;
  readonly quiet: boolean;
}

const command = new Command('conformance')
  .description('Runs c-testsuite, gcc.c-torture/execute, PolyBench, Embench, CoreMark or any folder of C programs.')
  .argument('[folder...]', "a suite's folder")
  .option('--csmith <count>', 'also run this many Csmith programs', positiveNumber)
  .option('--first-seed <seed>', "the first Csmith program's seed", wholeNumber, 1)
  .option('--csmith-include <folder>', 'where csmith.h is', '/usr/include/csmith')
  .option('--csmith-flags <flags>', "Csmith's own options, as one word", (text) => text.split(' '), [])
  .option('--levels <list>', 'optimisation levels', (text) => text.split(',').map(optimizationLevel), [0, 2])
  .option('-m, --machine <name>', 'a machine or a description file', 'itanium2')
  .option('--interpret', 'run the Lcode instead of the assembly', false)
  .option('-j, --jobs <count>', 'worker processes', positiveNumber, availableParallelism())
  .option('--filter <list>', 'only programs whose name contains one of these', (text) => text.split(','))
  .option('--timeout <seconds>', 'for each program', positiveNumber, 600)
  .option('--max-cycles <count>', 'for each program', positiveNumber, 20_000_000_000)
  .option('--cache <folder>', "for the host's results and Csmith's programs", join(tmpdir(), 'epicc-conformance'))
  .option('-q, --quiet', 'list only the failures', false)
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : EXIT_USAGE));

async function judgeInPool(pool: Pool, one: Case, configuration: Configuration, seconds: number): Promise<Judgement> {
  try {
    return await pool.exec('judge', [one, configuration]).timeout(seconds * 1000);
  } catch (error) {
    if (error instanceof workerpool.Promise.TimeoutError) return { verdict: 'timed out', detail: `after ${seconds} s` };
    return { verdict: 'internal error', detail: String(error).split('\n')[0] };
  }
}

/** Prints each program that does not pass as it finishes. Gives the summary, and whether all is well. */
async function runSuite(
  pool: Pool,
  suite: Suite,
  level: OptimizationLevel,
  options: Options,
): Promise<{ line: string; good: boolean }> {
  const { machine, interpret, maxCycles, timeout, quiet } = options;
  const configuration: Configuration = { level, machine, interpret, maxCycles, cacheFolder: resolve(options.cache) };
  const judgements = await Promise.all(
    suite.cases.map(async (one) => {
      const judgement = await judgeInPool(pool, one, configuration, timeout);
      if (quiet ? isFailure(judgement) : judgement.verdict !== 'pass') {
        console.log(printable(`${one.name} -O${level}: ${judgement.verdict}: ${judgement.detail}`));
      }
      return judgement;
    }),
  );
  const counts = VERDICTS.map((verdict) => `${judgements.filter((one) => one.verdict === verdict).length} ${verdict}`);
  const title = `${suite.title} -O${level} on ${machine}${interpret ? ', interpreted' : ''}`;
  return { line: `${title}: ${judgements.length} programs, ${counts.join(', ')}`, good: !judgements.some(isFailure) };
}

function chooseSuites(folders: readonly string[], options: Options): Suite[] {
  const { csmith, firstSeed, csmithInclude, csmithFlags, interpret, filter } = options;
  // Csmith points into packed structs, and the interpreter allows no misaligned access.
  const flags = interpret ? [...csmithFlags, '--no-packed-struct'] : csmithFlags;
  const suites = folders.map((folder) => suiteIn(resolve(folder)));
  if (csmith) suites.push(csmithSuite(csmith, firstSeed, resolve(csmithInclude), flags));
  if (suites.length === 0) throw new SuiteError("give a suite's folder or --csmith");
  const wanted = ({ name }: Case): boolean => !filter || filter.some((part) => name.includes(part));
  const chosen = suites
    .map((suite) => ({ ...suite, cases: suite.cases.filter(wanted) }))
    .filter(({ cases }) => cases.length > 0);
  if (chosen.length === 0) throw new SuiteError(`no program's name contains ${filter?.join(' or ')}`);
  return chosen;
}

async function main(folders: readonly string[], options: Options): Promise<number> {
  const suites = chooseSuites(folders, options);
  loadMachine(options.machine);
  mkdirSync(options.cache, { recursive: true });
  const worker = fileURLToPath(new URL('conformance/worker.ts', import.meta.url));
  const pool = workerpool.pool(worker, {
    workerType: 'process',
    maxWorkers: options.jobs,
    forkOpts: { execArgv: [...process.execArgv, ...OPTIMISER_FLAGS] },
  });
  const summaries = [];
  for (const suite of suites)
    for (const level of options.levels) summaries.push(await runSuite(pool, suite, level, options));
  await pool.terminate();
  for (const { line } of summaries) console.log(printable(line));
  return summaries.every(({ good }) => good) ? 0 : 1;
}

try {
  process.exitCode = await main(command.parse().args, command.opts<Options>());
} catch (error) {
  if (!(error instanceof SuiteError || error instanceof InputError)) throw error;
  console.error(printable(error instanceof SuiteError ? `conformance: error: ${error.message}` : error.message));
  process.exitCode = EXIT_USAGE;
}
