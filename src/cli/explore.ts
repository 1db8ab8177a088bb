/** `epicc explore`: runs programs over machines, parameters and compiler options. */
import { Command, CommanderError, InvalidArgumentError } from 'commander';
import { jsonDocument } from '../report/text-table.js';
import type { Study, Variant } from '../study/plan.js';
import type { CodeOptions } from '../study/point.js';
import { nameAndValue } from './argument-parsers.js';
import { addCompileOptions, collect } from './compile-options.js';
import { addCoreOptions } from './core-options.js';
import { EXIT_BAD_INPUT } from './findings.js';
import { respellGccArguments } from './gcc-arguments.js';
import {
  addSweepOptions,
  checkReportFiles,
  codeOptionsOf,
  type SweepFlags,
  withProgress,
  writeReport,
} from './sweep-options.js';

interface Flags extends SweepFlags {
  readonly study?: string;
  readonly benchmark?: string[];
  readonly vary?: Readonly<Record<string, string[]>>;
  readonly options?: Variant[];
  readonly json?: boolean;
  readonly csv?: string;
  readonly html?: string;
}

const EXAMPLES = `
Examples:
  epicc explore fir.c fft.c -m epic --vary WIDTH=2,4,8 --vary LOAD_LATENCY=1,3 --html widths.html
  epicc explore --benchmark blas -m itanium1 -m itanium2 --options=-O3 --options='-O3 -fno-pipeline'
  epicc explore fir.c --options='--core vliw' --options='--core out-of-order --window 16'
  epicc explore --study widths.yaml --executor slurm --cache /shared/results --csv widths.csv`;

function addAxis(text: string, earlier: Flags['vary'] = {}): Flags['vary'] {
  const [name, values] = nameAndValue(text);
  if (Object.hasOwn(earlier, name)) throw new InvalidArgumentError(`${name} is already varied.`);
  return { ...earlier, [name]: values.split(',') };
}

function addVariant(text: string, earlier: readonly Variant[] = []): Variant[] {
  const parser = addCompileOptions(addCoreOptions(new Command()))
    .helpOption(false)
    .exitOverride()
    .configureOutput({ writeErr() {} });
  try {
    parser.parse(respellGccArguments(text.split(/\s+/).filter(Boolean)), { from: 'user' });
  } catch (error) {
    throw error instanceof CommanderError ? new InvalidArgumentError(error.message.replace(/^error: /, '')) : error;
  }
  const { machine, set, printAfter, timePasses, ...flags } = parser.opts();
  if (machine || set || printAfter || timePasses)
    throw new InvalidArgumentError('Only options of the code and the core belong here.');
  return [...earlier, { name: text.trim(), options: codeOptionsOf(flags) }];
}

/** A variant's options win over the common ones, and their lists are joined. */
function combine(common: CodeOptions, { name, options }: Variant): Variant {
  const lists = (['disabled', 'macros', 'includeFolders', 'forcedIncludes'] as const)
    .filter((key) => common[key] && options[key])
    .map((key) => [key, [common[key], options[key]].flat()]);
  return { name, options: { ...common, ...options, ...Object.fromEntries(lists) } };
}

/** Flags add programs and parameters to a study file's, and replace whatever else they name. */
async function studyOf(files: readonly string[], flags: Flags): Promise<Study> {
  const written: Study = flags.study
    ? (await import('../study/study-file.js')).readStudy(flags.study)
    : { programs: [] };
  const { benchmarksNamed } = await import('../study/shipped-suite.js');
  const added = [
    ...files.map((file) => ({ name: file, files: [file] })),
    ...(flags.benchmark ?? []).flatMap(benchmarksNamed),
  ];
  const {
    machine: machines = written.machines,
    timing = written.timing,
    maxCycles = written.maxCycles,
    measure,
  } = flags;
  const without = <T>(values: Readonly<Record<string, T>> = {}, replaced: object = {}): Record<string, T> =>
    Object.fromEntries(Object.entries(values).filter(([name]) => !Object.hasOwn(replaced, name)));
  const variants = flags.options ?? (written.variants?.length ? written.variants : [{ name: '', options: {} }]);
  return {
    ...{ title: written.title, machines, timing, maxCycles },
    programs: [...written.programs, ...added].map((program) => (measure ? { ...program, measure } : program)),
    set: { ...without(written.set, flags.vary), ...flags.set },
    vary: { ...without(written.vary, flags.set), ...flags.vary },
    variants: variants.map((variant) => combine(codeOptionsOf(flags), variant)),
  };
}

async function run(files: readonly string[], flags: Flags, command: Command): Promise<void> {
  const { json, csv, html } = flags;
  if (files.length === 0 && !flags.study && !flags.benchmark)
    command.error('error: give files, --benchmark or --study');
  const study = await studyOf(files, flags);
  const { filesOf } = await import('../study/point-key.js');
  const inputs = [...study.programs.flatMap(filesOf), ...(study.machines ?? []), flags.study ?? []].flat();
  checkReportFiles([json ? '-' : undefined, csv, html], inputs);
  const { explore } = await import('../study/explore.js');
  const results = await withProgress(flags, (options) => explore(study, options));

  const { exploreCsv, exploreText, failuresText } = await import('../report/explore-text.js');
  if (csv) writeReport(csv, exploreCsv(results));
  if (html) writeReport(html, (await import('../report/html/explore-page.js')).explorePage(results, study.title));
  if (json) process.stdout.write(jsonDocument({ results }));
  else if (csv !== '-' && html !== '-') process.stdout.write(exploreText(results));
  process.stderr.write(failuresText(results));
  if (results.some(({ error }) => error !== undefined)) process.exitCode = EXIT_BAD_INPUT;
}

export function registerExploreCommand(program: Command): void {
  const command = program
    .command('explore')
    .description('run programs over machines, parameters and compiler options')
    .argument('[file...]', 'C or Lcode (.lc), each one program')
    .option('--study <file>', 'read the sweep from a study file')
    .option('--benchmark <name>', 'add shipped programs: blas/daxpy, blas or all', collect)
    .option('--vary <NAME=A,B,C>', "try each of these values of a description's parameter", addAxis)
    .option('--options <flags>', 'a set of compiler and core options to try; give it again for more', addVariant)
    .option('--json', 'print JSON')
    .option('--csv <file>', 'write CSV')
    .option('--html <file>', 'write a page with charts');
  addSweepOptions(command).addHelpText('after', EXAMPLES).action(run);
}
