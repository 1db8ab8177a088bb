/** Iterative modulo scheduling (Rau, MICRO 1994): highest first, as early as possible, ejecting what is in the way. */
import type { ModuloSchedule } from '../modulo-problem.js';
import { delay } from './graph.js';
import { noise } from './noise.js';
import { type Interval, PartialSchedule } from './partial-schedule.js';

/** Rau's BudgetRatio: placements allowed for each operation. */
export const BUDGET_RATIO = 6;

/** Odd variants put the recurrences first, as they have the least freedom. */
function priorityOrder({ loop, heights, ii }: Interval, variant: number): number[] {
  const random = noise(variant >> 1);
  const { graph, recurrences } = loop;
  const priorities = heights.map((height) => height + random() * Math.min(ii, variant));
  const tightness = (operation: number): number => {
    const component = graph.componentOf[operation];
    return variant % 2 === 1 && graph.components[component].length > 1 ? recurrences[component].ii : 0;
  };
  return graph.order.toSorted((a, b) => tightness(b) - tightness(a) || priorities[b] - priorities[a]);
}

export function iterativeSchedule(interval: Interval, variant: number): ModuloSchedule | undefined {
  const { loop, ii, depths } = interval;
  const { graph } = loop;
  const schedule = new PartialSchedule(interval);
  const { times, placed } = schedule;
  const order = priorityOrder(interval, variant);
  const ranks = new Int32Array(graph.size);
  for (const [rank, operation] of order.entries()) ranks[operation] = rank;

  let next = 0;
  for (let budget = BUDGET_RATIO * graph.size; next < order.length; budget--) {
    if (budget === 0) return undefined;
    const operation = order[next];
    let earliest = depths[operation];
    for (const edge of graph.incoming[operation]) {
      if (placed[edge.from]) earliest = Math.max(earliest, times[edge.from] + delay(edge, ii));
    }
    const fits = schedule.scan(operation, earliest, earliest + ii - 1);
    const ejected = fits ? [] : schedule.force(operation, schedule.forcingTime(operation, earliest));
    if (!ejected) return undefined;
    for (const edge of graph.outgoing[operation]) {
      if (!placed[edge.to] || times[edge.to] >= times[operation] + delay(edge, ii)) continue;
      schedule.eject(edge.to);
      ejected.push(edge.to);
    }
    for (const other of ejected) next = Math.min(next, ranks[other]);
    while (next < order.length && placed[order[next]]) next++;
  }
  return schedule.finish();
}
