/** `epicc pipeline`: analyses a reservation table. */
import { type Command, Option } from 'commander';
import { loadMachine } from '../driver/machines.js';
import { type PipelineRequest, studyPipeline } from '../driver/pipelines.js';
import { DEFAULT_MAX_STATES } from '../hazards/pipeline/analysis.js';
import type { Settings } from '../machine/format.js';
import { pipelinePage } from '../report/html/pipeline-page.js';
import { pipelineText } from '../report/pipeline-text.js';
import { jsonDocument } from '../report/text-table.js';
import { writeAtomically } from '../support/write-file.js';
import { nameAndValue, setOption, wholeNumber } from './argument-parsers.js';
import { deliver, htmlOption } from './html-option.js';

interface PipelineCommandOptions extends Omit<PipelineRequest, 'machine'> {
  readonly machine?: string;
  readonly set?: Settings;
  readonly output?: string;
  readonly json?: boolean;
  readonly html?: string;
}

const EXAMPLES = `
A grid has a row for each stage, with 'x' or a function's letter for busy and '.' for free:
  x . x . x .
  . x . . . x
  . . . x . .

Examples:
  epicc pipeline table.txt --ii 9
  epicc pipeline two-functions.txt --mix A=3,B=1 --buffers
  epicc pipeline -m hazards fmul --insert-delays -o delayed.mdes
  epicc pipeline table.txt --insert-delays -m itanium2 --operation float -o delayed.mdes`;

function parseMix(text: string): Map<string, number> {
  return new Map(
    text
      .split(',')
      .map(nameAndValue)
      .map(([name, count]) => [name, wholeNumber(0, 100)(count)]),
  );
}

async function run(
  table: string,
  { machine, set, output, json, html, ...options }: PipelineCommandOptions,
  command: Command,
): Promise<void> {
  if (machine === undefined && (set || options.operation)) command.error('error: --set and --operation need -m');
  const study = studyPipeline(table, {
    ...options,
    machine: machine === undefined ? undefined : loadMachine(machine, set),
  });
  if (output !== undefined) {
    if (study.description === undefined) command.error('error: -o with a grid needs -m and --operation');
    if (output !== '-') writeAtomically(output, study.description);
  }
  const description = output === '-' ? study.description : undefined;
  const report = json ? jsonDocument(study) : (description ?? pipelineText(study));
  await deliver(html, [table, machine ?? table], () => pipelinePage(study, table), report);
}

export function registerPipelineCommand(program: Command): void {
  program
    .command('pipeline')
    .description('analyse a reservation table')
    .argument('<table>', "a grid's file ('-' is standard input) or, with -m, operations separated by commas")
    .option('-m, --machine <name|file>', 'take the table from this machine')
    .addOption(setOption())
    .option('--ii <n>', 'analyse modulo scheduling at this initiation interval', wholeNumber(1, 512))
    .option('--mix <A=n,B=n>', 'the tasks of each function (default: equal shares)', parseMix)
    .option('--insert-delays', 'find the shortest table that meets the lower bound')
    .option('--operation <name>', "the machine's operation that is to run on the grid")
    .addOption(new Option('-o, --output <file>', 'write the machine with the delays').implies({ insertDelays: true }))
    .option('--buffers', 'simulate the six schemes of internal buffering')
    .option('--max-states <n>', 'the limit on a diagram', wholeNumber(1, 2_000_000), DEFAULT_MAX_STATES)
    .addOption(htmlOption())
    .option('--json', 'print JSON')
    .addHelpText('after', EXAMPLES)
    .action(run);
}
