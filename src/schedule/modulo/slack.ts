/**
 * Lifetime-sensitive slack scheduling (Huff, PLDI 1993): the operation with the least slack goes next, early or
 * late in its window, whichever stretches fewer lifetimes.
 */
import type { ModuloEdge, ModuloSchedule } from '../modulo-problem.js';
import { largest } from './graph.js';
import { BUDGET_RATIO } from './ims.js';
import { noise } from './noise.js';
import { type Interval, PartialSchedule } from './partial-schedule.js';
import { Windows } from './windows.js';

/** The times to try for an operation, from `first` towards `last`. */
export interface SearchRange {
  readonly first: number;
  readonly last: number;
}

/** Places an operation in its range, or says that it must be forced. Co-scheduling replaces this step. */
export type Placer = (schedule: PartialSchedule, operation: number, range: SearchRange) => boolean;

/** Edges visited in recomputing windows after ejections, which is most of the time spent on a large loop. */
const RECOMPUTATION_BUDGET = 2_000_000;
/** Huff calls a resource critical when it is busy for this share of the II. */
const CRITICAL_SHARE = 0.9;

function usesCriticalResource({ loop, ii }: Interval): boolean[] {
  const { resMii, criticalResources } = loop.bounds;
  const isCritical = loop.model.kinds.map(
    ({ common, varying }) =>
      resMii >= CRITICAL_SHARE * ii &&
      varying.every((table) =>
        [...common, ...table].some((usage) => criticalResources.resources.includes(usage.resource)),
      ),
  );
  return loop.model.kindOf.map((kind) => isCritical[kind]);
}

function prefersEarly({ interval, placed, times }: PartialSchedule, operation: number, latest: number): boolean {
  const { loop, ii } = interval;
  const [incoming, outgoing] = [loop.graph.incoming[operation], loop.graph.outgoing[operation]];
  // An input is not stretched if another use, already placed, outlives any time that this one can take.
  const isStretchable = ({ from, value, distance }: ModuloEdge): boolean =>
    !loop.graph.outgoing[from].some(
      (use) => use.value === value && placed[use.to] && times[use.to] + use.distance * ii >= latest + distance * ii,
    );
  const countValues = (edges: readonly ModuloEdge[]): number => new Set(edges.map(({ value }) => value)).size;
  const inputs = countValues(incoming.filter((edge) => edge.value !== undefined && isStretchable(edge)));
  const outputs = countValues(outgoing.filter((edge) => edge.value !== undefined));
  if (inputs !== outputs || inputs === 0) return inputs >= outputs;
  // On a tie it goes towards the side that is more fully placed.
  const placedBefore = incoming.filter(({ from }) => placed[from]).length / incoming.length;
  return placedBefore >= outgoing.filter(({ to }) => placed[to]).length / outgoing.length;
}

function leastSlack({ placed }: PartialSchedule, { earliest, latest }: Windows, weights: readonly number[]): number {
  let best = -1;
  let least = Infinity;
  for (let operation = 0; operation < placed.length; operation++) {
    if (placed[operation]) continue;
    const slack = (latest[operation] - earliest[operation]) * weights[operation];
    if (slack > least || (slack === least && latest[operation] >= latest[best])) continue;
    best = operation;
    least = slack;
  }
  return best;
}

const scanRange: Placer = (schedule, operation, { first, last }) => schedule.scan(operation, first, last);

export function slackSchedule(interval: Interval, variant: number, place = scanRange): ModuloSchedule | undefined {
  const { loop, ii, depths, heights, effort } = interval;
  const schedule = new PartialSchedule(interval);
  const windows = new Windows(schedule);
  const random = noise(variant);
  const weights = usesCriticalResource(interval).map((critical) => (critical ? 0.5 : 1) * (1 + random()));
  // The iteration ends with a whole stage, and grows by stages when an operation is forced past its end.
  const endOfStage = (time: number): number => (Math.floor(time / ii) + 1) * ii - 1;
  let end = endOfStage(largest(depths, 0));
  const resetWindows = (): void =>
    windows.reset(
      (operation) => depths[operation],
      (operation) => end - heights[operation],
    );
  resetWindows();

  let recomputations = RECOMPUTATION_BUDGET / (loop.problem.edges.length + loop.graph.size);
  // An operation wedged within its own iteration gains nothing from a larger II, only from more ejections.
  const ratio = BUDGET_RATIO + Math.min(3 * BUDGET_RATIO, ii - Math.max(loop.bounds.resMii, loop.bounds.recMii));
  for (let budget = ratio * loop.graph.size; budget >= 0 && recomputations > 0; budget--) {
    const operation = leastSlack(schedule, windows, weights);
    if (operation < 0) return schedule.finish();
    const [earliest, latest] = [windows.earliest[operation], windows.latest[operation]];
    const isEarly = prefersEarly(schedule, operation, latest);
    const range = isEarly ? { first: earliest, last: latest } : { first: latest, last: earliest };
    const ejections = effort.ejections;
    const fits = place(schedule, operation, range);
    if (!fits && !schedule.force(operation, schedule.forcingTime(operation, earliest))) return undefined;
    if (!fits || effort.ejections > ejections) {
      end = Math.max(end, endOfStage(schedule.times[operation] + heights[operation]));
      windows.narrow(operation);
      resetWindows();
      recomputations--;
    } else {
      windows.narrow(operation);
    }
  }
  return undefined;
}
