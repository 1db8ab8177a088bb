/** Improves a valid schedule at its II: first fewer stages, then shorter lifetimes. */
import { Occupancy } from '../../hazards/occupancy.js';
import { modulo } from '../../hazards/resource-model.js';
import type { ModuloEdge, ModuloSchedule } from '../modulo-problem.js';
import { needsRow } from './bounds.js';
import { delay, largest, pushLater, smallest } from './graph.js';
import { lifetime, stageCount, valuesOf } from './measures.js';
import { type Interval, nextInRow } from './partial-schedule.js';

/** No schedule at this II has fewer. */
export function leastStages({ depths, ii }: Interval): number {
  return Math.floor(largest(depths, 0) / ii) + 1;
}

/** The earliest times that keep the given rows. An operation without a row may take any. */
export function earliestInRows({ loop, ii }: Interval, rows: readonly (number | undefined)[]): number[] {
  const align = (operation: number, time: number): number => nextInRow(time, rows[operation] ?? time, ii);
  return pushLater(loop.graph, ii, new Array<number>(rows.length).fill(0), loop.graph.order, align);
}

/** The same rows, rotated to start at the first operation where no branch fixes them, in the earliest stages. */
function normalise(interval: Interval, { ii, times, choices }: ModuloSchedule): ModuloSchedule {
  const { problem } = interval.loop;
  const origin = problem.branch === undefined ? smallest(times) : 0;
  const rows = times.map((time, operation) =>
    needsRow(interval.loop, operation) ? modulo(time - origin, ii) : undefined,
  );
  return { ii, times: startInFirstStage(earliestInRows(interval, rows), ii), choices };
}

function startInFirstStage(times: readonly number[], ii: number): number[] {
  const start = Math.floor(smallest(times) / ii) * ii;
  return times.map((time) => time - start);
}

type Direction = 'early' | 'late';

class Polisher {
  private readonly valuesAt: ModuloEdge[][][];
  readonly times: number[];
  readonly occupancy: Occupancy;

  constructor(
    private readonly interval: Interval,
    { ii, times, choices }: ModuloSchedule,
  ) {
    const { model, problem } = interval.loop;
    this.times = [...times];
    this.occupancy = new Occupancy(model, ii);
    for (const [operation, kind] of model.kindOf.entries()) {
      this.occupancy.adopt(operation, kind, times[operation], choices[operation]);
    }
    this.valuesAt = this.times.map(() => []);
    for (const value of valuesOf(problem)) {
      const operations = new Set<number>();
      for (const { from, to } of value) operations.add(from).add(to);
      for (const operation of operations) this.valuesAt[operation].push(value);
    }
  }

  /** Moves each operation as far as it goes within [0, end]; with `sparing`, only as far as lifetimes do not grow. */
  sweep(direction: Direction, end: number, sparing: boolean): void {
    const { graph, problem } = this.interval.loop;
    const order = graph.order.toSorted((a, b) => this.times[a] - this.times[b]);
    for (const operation of direction === 'early' ? order : order.reverse()) {
      // A late branch would delay the loop's exit.
      const staysEarly = operation === problem.branch || this.valuesAt[operation].length === 0;
      if (sparing && direction === 'late' && staysEarly) continue;
      const limit = this.limit(operation, direction, end);
      this.move(operation, sparing ? this.cheapest(operation, limit) : limit);
    }
  }

  private limit(operation: number, direction: Direction, end: number): number {
    const { loop, ii } = this.interval;
    let limit = direction === 'early' ? 0 : end;
    if (direction === 'early') {
      for (const edge of loop.graph.incoming[operation])
        limit = Math.max(limit, this.times[edge.from] + delay(edge, ii));
    } else {
      for (const edge of loop.graph.outgoing[operation]) limit = Math.min(limit, this.times[edge.to] - delay(edge, ii));
    }
    return limit;
  }

  private costAt(operation: number, time: number): number {
    const actual = this.times[operation];
    this.times[operation] = time;
    let cost = 0;
    for (const value of this.valuesAt[operation]) cost += lifetime(value, this.times, this.interval.ii);
    this.times[operation] = actual;
    return cost;
  }

  /** The furthest time towards `limit` with the least cost. Cost is convex in time, so bisection finds it. */
  private cheapest(operation: number, limit: number): number {
    const start = this.times[operation];
    const step = Math.sign(limit - start);
    let [near, far] = [0, Math.abs(limit - start)];
    while (near < far) {
      const middle = Math.ceil((near + far) / 2);
      const time = start + step * middle;
      if (this.costAt(operation, time) <= this.costAt(operation, time - step)) near = middle;
      else far = middle - 1;
    }
    return start + step * near;
  }

  /** To the time nearest `goal` that fits. Its own row always does, so at most II times are tried. */
  private move(operation: number, goal: number): void {
    const start = this.times[operation];
    if (goal === start) return;
    const { loop, ii } = this.interval;
    const step = Math.sign(start - goal);
    const mayChangeRow = operation !== loop.problem.branch;
    let time = goal;
    while ((time - start) % ii !== 0 && !(mayChangeRow && this.occupancy.tryMove(operation, time))) time += step;
    this.times[operation] = time;
  }
}

const JUSTIFICATIONS = 2;

export function polish(interval: Interval, valid: ModuloSchedule): ModuloSchedule {
  const { ii } = interval;
  if (valid.times.length === 0) return valid;
  const polisher = new Polisher(interval, normalise(interval, valid));
  const { times } = polisher;
  const stages = (): number => stageCount({ ...valid, times });
  // Packing late and then early again often closes gaps that packing early alone leaves.
  for (let round = 0; round < JUSTIFICATIONS && stages() > leastStages(interval); round++) {
    if (round > 0) polisher.sweep('late', largest(times), false);
    polisher.sweep('early', 0, false);
  }
  polisher.sweep('early', 0, true);
  polisher.sweep('late', stages() * ii - 1, true);
  const origin = interval.loop.problem.branch === undefined ? smallest(times) : 0;
  const shifted = times.map((time) => time - origin);
  return { ii, times: startInFirstStage(shifted, ii), choices: polisher.occupancy.choices() };
}
