/** `epicc schedule`: modulo-schedules a dependence graph alone. */
import { type Command, Option } from 'commander';
import { LARGEST_II, scheduleGraph } from '../driver/schedule-graph.js';
import { OFFSET_SET_CHOICES, type OffsetSetChoice } from '../hazards/offset-sets.js';
import { graphPage } from '../report/html/graph-page.js';
import { scheduleJson, scheduleText } from '../report/schedule-text.js';
import { SCHEDULER_NAMES, type SchedulerName } from '../schedule/modulo-problem.js';
import { wholeNumber } from './argument-parsers.js';
import { deliver, htmlOption } from './html-option.js';

interface ScheduleOptions {
  readonly resources: string;
  readonly scheduler: SchedulerName;
  readonly offsetSets: OffsetSetChoice;
  readonly maxIi?: number;
  readonly json?: boolean;
  readonly html?: string;
}

const EXAMPLES = `
An edge means t(target) + distance × II ≥ t(source) + latency(source) + delay. A limit of -1 is unlimited.

Examples:
  epicc schedule graph1.graphml --resources graph1_RM.xml
  epicc schedule graph1.graphml --resources graph1_RM.xml --scheduler swing --json`;

export function registerScheduleCommand(program: Command): void {
  program
    .command('schedule')
    .description("modulo-schedule a dependence graph, given in HatScheT's formats")
    .argument('<graph>', 'the graph, in GraphML')
    .requiredOption('--resources <model>', 'the resource model, in XML')
    .addOption(new Option('--scheduler <name>', 'the modulo scheduler').choices(SCHEDULER_NAMES).default('auto'))
    .addOption(
      new Option('--offset-sets <choice>', 'the sets that ecs uses').choices(OFFSET_SET_CHOICES).default('all'),
    )
    .option('--max-ii <n>', 'give up beyond this II', wholeNumber(1, LARGEST_II))
    .addOption(htmlOption())
    .option('--json', 'print JSON')
    .addHelpText('after', EXAMPLES)
    .action(async (graph: string, { resources, json, html, ...options }: ScheduleOptions) => {
      const result = scheduleGraph(graph, resources, options);
      const report = (json ? scheduleJson : scheduleText)(result);
      await deliver(html, [graph, resources], () => graphPage(result, graph), report);
    });
}
