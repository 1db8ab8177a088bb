/** `epicc bench`: compares schedule quality with a baseline. */
import { type Command, InvalidArgumentError } from 'commander';
import { jsonDocument } from '../report/text-table.js';
import { METRICS, type Tolerances } from '../study/comparison.js';
import { unknownNameMessage } from '../support/nearest-name.js';
import {
  addSweepOptions,
  checkReportFiles,
  codeOptionsOf,
  type SweepFlags,
  withProgress,
  writeReport,
} from './sweep-options.js';

interface Flags extends SweepFlags {
  readonly baseline: string;
  readonly update?: boolean;
  readonly prune?: boolean;
  readonly tolerance?: Tolerances;
  readonly json?: boolean;
  readonly junit?: string;
  readonly markdown?: string;
}

const EXIT_REGRESSION = 1;

const EXAMPLES = `
Metrics: ${METRICS.join(', ')}.

Examples:
  epicc bench kernels/*.c -m my.mdes --baseline quality.json --update
  epicc bench kernels/*.c -m my.mdes --baseline quality.json --tolerance 2 --tolerance registers=any --junit bench.xml`;

function addTolerance(text: string, earlier: Tolerances = {}): Tolerances {
  const [, metric = 'all', percent] = /^(?:(\w+)=)?(any|\d*\.?\d+)%?$/.exec(text) ?? [];
  if (percent === undefined) throw new InvalidArgumentError("Expected PERCENT or METRIC=PERCENT; 'any' is no limit.");
  if (![...METRICS, 'all'].includes(metric))
    throw new InvalidArgumentError(unknownNameMessage('metric', metric, METRICS));
  return { ...earlier, [metric]: percent === 'any' ? Infinity : Number(percent) };
}

async function run(files: readonly string[], flags: Flags, command: Command): Promise<void> {
  const { baseline, machine: machines = [], set, measure, timing, maxCycles, update, prune, junit, markdown } = flags;
  if (prune && !update) command.error('error: --prune needs --update');
  checkReportFiles([flags.json ? '-' : undefined, junit, markdown], [baseline, ...files, ...machines]);
  const { bench } = await import('../study/bench.js');
  const { benchMarkdown, benchText } = await import('../report/bench-text.js');
  const request = { baseline, files, machines, set, measure, timing, maxCycles, update, prune };
  const result = await withProgress(flags, (options) =>
    bench({ ...request, options: codeOptionsOf(flags), tolerances: flags.tolerance }, options),
  );
  if (flags.json) process.stdout.write(jsonDocument(result));
  else if (junit !== '-' && markdown !== '-') process.stdout.write(benchText(result));
  if (junit) writeReport(junit, (await import('../report/bench-junit.js')).benchJunit(result));
  if (markdown) writeReport(markdown, benchMarkdown(result));
  if (!result.passed) process.exitCode = EXIT_REGRESSION;
}

export function registerBenchCommand(program: Command): void {
  const command = program
    .command('bench')
    .description('compare schedule quality with a baseline')
    .argument('[file...]', 'C or Lcode (.lc), each by itself (default: the shipped suite)')
    .requiredOption('--baseline <file>', 'the measures to compare with')
    .option('--update', 'write the measures to the baseline')
    .option('--prune', 'with --update, drop the entries that were not measured')
    .option('--tolerance <[metric=]percent>', 'how much worse still passes (default: 0)', addTolerance)
    .option('--json', 'print JSON')
    .option('--junit <file>', 'write JUnit XML')
    .option('--markdown <file>', 'write Markdown');
  addSweepOptions(command).addHelpText('after', EXAMPLES).action(run);
}
