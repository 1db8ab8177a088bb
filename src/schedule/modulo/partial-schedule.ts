/** A schedule under construction at one II: what every heuristic places operations into and ejects them from. */
import type { AutomatonCache } from '../../hazards/automaton.js';
import { AutomatonHazards, factorModel } from '../../hazards/automaton-state.js';
import { Occupancy } from '../../hazards/occupancy.js';
import { type HazardState, modulo } from '../../hazards/resource-model.js';
import type { ModuloEffort, ModuloSchedule } from '../modulo-problem.js';
import type { Loop } from './bounds.js';
import { pullEarlier, pushLater } from './graph.js';

/** A loop at one II. */
export interface Interval {
  readonly loop: Loop;
  readonly ii: number;
  /** The earliest time of each operation, by dependences alone. */
  readonly depths: readonly number[];
  /** The longest path from each operation to any other. */
  readonly heights: readonly number[];
  readonly effort: ModuloEffort;
  newHazards(): HazardState;
}

/** Variant 0 of a heuristic is the published one; others break its ties and near ties differently. */
export type Heuristic = (interval: Interval, variant: number) => ModuloSchedule | undefined;

/** The first time from `time` on that lies in `row`. */
export function nextInRow(time: number, row: number, ii: number): number {
  return time + modulo(row - time, ii);
}

export function atInterval(loop: Loop, ii: number, effort: ModuloEffort, automata?: AutomatonCache): Interval {
  const { graph, model, problem } = loop;
  const zeros = (): number[] => new Array<number>(graph.size).fill(0);
  const align = (operation: number, time: number): number =>
    operation === problem.branch ? nextInRow(time, ii - 1, ii) : time;
  const factoring = automata && factorModel(model, automata, ii);
  return {
    loop,
    ii,
    depths: pushLater(graph, ii, zeros(), graph.order, align),
    heights: pullEarlier(graph, ii, zeros()).map((time) => 0 - time),
    effort,
    newHazards: () => (factoring ? new AutomatonHazards(factoring) : new Occupancy(model, ii)),
  };
}

/** The branch holds its resources in the last row throughout, so placing it only picks its stage. */
export class PartialSchedule {
  /** Meaningful for placed operations; for ejected ones, where they last were. */
  readonly times: number[];
  readonly placed: boolean[];
  private readonly hazards: HazardState;
  private readonly branch?: number;
  /** When each operation was last placed, on a clock that counts placements; 0 for never. */
  private readonly stamps: number[];
  private clock = 0;

  constructor(readonly interval: Interval) {
    const { graph, model, problem } = interval.loop;
    this.times = new Array<number>(graph.size).fill(0);
    this.stamps = [...this.times];
    this.placed = new Array<boolean>(graph.size).fill(false);
    this.hazards = interval.newHazards();
    this.branch = problem.branch;
    if (this.branch !== undefined) this.hazards.tryPlace(this.branch, model.kindOf[this.branch], interval.ii - 1);
  }

  tryPlace(operation: number, time: number): boolean {
    if (!this.reserve(operation, time)) return false;
    this.times[operation] = time;
    this.placed[operation] = true;
    this.stamps[operation] = ++this.clock;
    return true;
  }

  /** Tries times from `first` towards `last`, at most II of them, skipping those that `worthTrying` refuses. */
  scan(operation: number, first: number, last: number, worthTrying?: (time: number) => boolean): boolean {
    const step = last < first ? -1 : 1;
    const count = Math.min(Math.abs(last - first) + 1, this.interval.ii);
    for (let time = first, left = count; left > 0; time += step, left--) {
      if (worthTrying?.(time) === false) continue;
      this.interval.effort.trials++;
      if (this.tryPlace(operation, time)) return true;
    }
    return false;
  }

  eject(operation: number): void {
    if (operation !== this.branch) this.hazards.remove(operation);
    this.placed[operation] = false;
    this.interval.effort.ejections++;
  }

  /** Where to force an operation: never where it last was, which keeps two operations from trading one place. */
  forcingTime(operation: number, earliest: number): number {
    return this.stamps[operation] === 0 ? earliest : Math.max(earliest, this.times[operation] + 1);
  }

  /**
   * Places an operation at `time`, or as soon after as the branch allows, and ejects as few rivals as it can,
   * those placed longest ago first. Returns them, or undefined where no row can hold it beside the branch.
   */
  force(operation: number, time: number): number[] | undefined {
    for (let at = time; at < time + this.interval.ii; at++) {
      if (this.tryPlace(operation, at)) return [];
      if (operation === this.branch) continue;
      const rivals = this.rivalsOf(operation, at).sort((a, b) => this.stamps[b] - this.stamps[a]);
      for (const rival of rivals) this.hazards.remove(rival);
      const fits = this.tryPlace(operation, at);
      const ejected = rivals.filter((rival) => !this.reserve(rival, this.times[rival]));
      for (const rival of ejected) this.eject(rival);
      if (fits) return ejected;
      if (ejected.length > 0) return undefined;
    }
    return undefined;
  }

  /** Every operation must be placed. Times may start anywhere. */
  finish(): ModuloSchedule {
    return { ii: this.interval.ii, times: [...this.times], choices: this.hazards.choices() };
  }

  private reserve(operation: number, time: number): boolean {
    const { ii, loop } = this.interval;
    if (operation === this.branch) return modulo(time, ii) === ii - 1;
    return this.hazards.tryPlace(operation, loop.model.kindOf[operation], time);
  }

  /** Placed operations that may want a resource in a row where this one may. */
  private rivalsOf(operation: number, time: number): number[] {
    const { ii, loop } = this.interval;
    const { kinds, kindOf } = loop.model;
    const cell = (resource: number, at: number): number => resource * ii + modulo(at, ii);
    const wanted = new Set(
      kinds[kindOf[operation]].footprint.map(({ resource, cycle }) => cell(resource, time + cycle)),
    );
    const reach = kinds[kindOf[operation]].length;
    return loop.graph.order.filter((other) => {
      if (!this.placed[other] || other === this.branch) return false;
      const { footprint, length } = kinds[kindOf[other]];
      const gap = modulo(this.times[other] - time, ii);
      if (gap >= reach && ii - gap >= length) return false;
      return footprint.some(({ resource, cycle }) => wanted.has(cell(resource, this.times[other] + cycle)));
    });
  }
}
