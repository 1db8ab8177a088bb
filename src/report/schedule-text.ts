/** Views of a graph's modulo schedule for `epicc schedule`. */

import type { ScheduledGraph } from '../driver/schedule-graph.js';
import { maxLive, stageCount } from '../schedule/modulo/measures.js';
import { joinLines, jsonDocument, section, textTable } from './text-table.js';

function criticalResourceNames({ problem, bounds }: ScheduledGraph): string[] {
  return bounds.criticalResources.resources.map((index) => problem.resources[index].name);
}

function criticalCycleNames({ problem, bounds }: ScheduledGraph): string[] {
  return bounds.criticalCycle.map(({ from }) => problem.operations[from].name);
}

export function scheduleJson(result: ScheduledGraph): string {
  const { problem, schedule, bounds, optimal, lowerBound, scheduler } = result;
  return jsonDocument({
    ii: schedule.ii,
    resMii: bounds.resMii,
    recMii: bounds.recMii,
    optimal,
    lowerBound,
    scheduler,
    stages: stageCount(schedule),
    maxLive: maxLive(problem, schedule),
    criticalResources: criticalResourceNames(result),
    criticalCycle: criticalCycleNames(result),
    times: Object.fromEntries(problem.operations.map(({ name }, index) => [name, schedule.times[index]])),
  });
}

export function scheduleText(result: ScheduledGraph): string {
  const { problem, schedule, bounds, optimal, lowerBound } = result;
  const [resources, cycle] = [criticalResourceNames(result), criticalCycleNames(result)];
  const byTime = new Map<number, string[]>();
  for (const index of [...problem.operations.keys()].sort((a, b) => schedule.times[a] - schedule.times[b])) {
    const time = schedule.times[index];
    byTime.set(time, [...(byTime.get(time) ?? []), problem.operations[index].name]);
  }
  const places = [...byTime.keys()].map((time) => [time, Math.floor(time / schedule.ii), time % schedule.ii]);
  const nodes = ['Nodes', ...[...byTime.values()].map((names) => names.join(' '))];
  const columns = textTable([['Cycle', 'Stage', 'Row'], ...places]);
  const width = columns.reduce((most, { length }) => Math.max(most, length), 0);
  return joinLines([
    ...textTable([
      ['II', `${schedule.ii}, ${optimal ? 'proved optimal' : `and none below ${lowerBound} is possible`}`],
      [
        'ResMII',
        bounds.resMii +
          (resources.length > 0 ? `: ${bounds.criticalResources.uses} uses of ${resources.join(', ')}` : ''),
      ],
      ['RecMII', bounds.recMii + (cycle.length > 0 ? `: ${[...cycle, cycle[0]].join(' → ')}` : '')],
      ['Stages', stageCount(schedule)],
      ['MaxLive', maxLive(problem, schedule)],
      ['Scheduler', result.scheduler],
    ]),
    ...section(
      'Schedule',
      columns.map((line, index) => `${line.padEnd(width)}  ${nodes[index]}`),
    ),
  ]);
}
