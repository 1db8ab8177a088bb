/**
 * Times one recurrence of a partitioned loop by running a few iterations of it alone, with its transfers, and with its
 * operations competing for their clusters' units.
 */
import { stronglyConnectedComponents } from '../../analysis/components.js';
import type { Dependence } from '../dependences.js';
import { Calendar } from './calendar.js';
import { firstOf } from './clustering.js';
import type { Demands, Route, Uses } from './demands.js';

/** Dependences that reach further back than these can show are left out. */
const ROUNDS = 4;

export interface RecurrenceMember {
  readonly group: number;
  /** By cluster. */
  readonly uses: readonly Uses[];
}

interface Step extends RecurrenceMember {
  /** `from` is a step's index. Only a value that may be sent has routes. */
  readonly incoming: { from: number; latency: number; distance: number; routes?: readonly Route[] }[];
}

/** The strongly connected parts of a loop, each as its edges. */
export function cyclesOf(size: number, edges: readonly Dependence[]): Dependence[][] {
  const near = edges.filter(({ distance }) => distance < ROUNDS - 1);
  const successors = Array.from({ length: size }, (): number[] => []);
  for (const { from, to } of near) successors[from].push(to);
  const components = stronglyConnectedComponents(successors.keys(), (op) => successors[op]);
  const componentOf = new Int32Array(size);
  for (const [index, members] of components.entries()) for (const member of members) componentOf[member] = index;
  const cycles = components.map((): Dependence[] => []);
  for (const edge of near) if (componentOf[edge.from] === componentOf[edge.to]) cycles[componentOf[edge.to]].push(edge);
  return cycles.filter(({ length }) => length > 0);
}

export class Recurrence {
  readonly size: number;
  /** The most urgent first. */
  private readonly steps: readonly Step[];
  private readonly calendar: Calendar;
  private readonly times: Int32Array;
  private readonly arrivals: Int32Array;
  /** The last answer, and where each step ran for it. */
  private readonly timedIn: Int32Array;
  private cycles = 0;

  constructor(
    private readonly demands: Demands,
    edges: readonly Dependence[],
    memberOf: (op: number) => RecurrenceMember,
    routesOf: (edge: Dependence) => readonly Route[] | undefined,
  ) {
    const heights = new Map(edges.map(({ from }) => [from, 0]));
    const heightOf = (op: number): number => heights.get(op) ?? 0;
    for (const { from, to, latency, distance } of edges.toSorted((a, b) => b.from - a.from))
      heights.set(from, Math.max(heightOf(from), latency + (distance === 0 ? heightOf(to) : 0)));
    const order = [...heights.keys()].sort((a, b) => heightOf(b) - heightOf(a) || a - b);
    const steps = order.map((op): Step => ({ ...memberOf(op), incoming: [] }));
    for (const edge of edges) {
      const { latency, distance } = edge;
      steps[order.indexOf(edge.to)].incoming.push({
        from: order.indexOf(edge.from),
        latency,
        distance,
        routes: routesOf(edge),
      });
    }
    this.steps = steps;
    this.size = steps.length > 1 ? edges.length : 1;
    this.calendar = new Calendar(demands.capacities);
    this.times = new Int32Array(ROUNDS * steps.length * demands.clusters);
    this.arrivals = new Int32Array(this.times.length);
    this.timedIn = new Int32Array(steps.length);
  }

  /** Cycles an iteration. `homes` and `runsIn` are by group. */
  time(homes: Uint8Array, runsIn: Int32Array): number {
    const { steps, timedIn } = this;
    let hasMoved = false;
    for (let index = 0; index < steps.length; index++) {
      const place = runsIn[steps[index].group] * this.demands.clusters + homes[steps[index].group];
      hasMoved ||= timedIn[index] !== place;
      timedIn[index] = place;
    }
    if (hasMoved) this.cycles = this.run(homes, runsIn);
    return this.cycles;
  }

  /** When a step's operands are ready in a cluster, in one round. */
  private readyAt({ incoming }: Step, round: number, cluster: number, homes: Uint8Array, runsIn: Int32Array): number {
    const { steps, times, arrivals } = this;
    const { clusters } = this.demands;
    let ready = 0;
    for (const { from, latency, distance, routes } of incoming) {
      if (distance > round) continue;
      const { group } = steps[from];
      const producer = ((round - distance) * steps.length + from) * clusters;
      const source = runsIn[group] & (1 << cluster) ? cluster : homes[group];
      let time = times[producer + source] + latency;
      if (routes && source !== cluster) {
        const route = routes[source * clusters + cluster];
        arrivals[producer + cluster] ||= this.calendar.reserve(route.uses, time) + route.latency;
        time = arrivals[producer + cluster];
      }
      if (time > ready) ready = time;
    }
    return ready;
  }

  private run(homes: Uint8Array, runsIn: Int32Array): number {
    const { steps, calendar, times } = this;
    const { clusters } = this.demands;
    calendar.clear();
    this.arrivals.fill(0);
    let most = 0;
    for (let round = 0; round < ROUNDS; round++) {
      for (let index = 0; index < steps.length; index++) {
        const step = steps[index];
        for (let set = runsIn[step.group]; set !== 0; set &= set - 1) {
          const cluster = firstOf(set);
          const place = (round * steps.length + index) * clusters + cluster;
          times[place] = calendar.reserve(step.uses[cluster], this.readyAt(step, round, cluster, homes, runsIn));
          if (round === ROUNDS - 1) most = Math.max(most, times[place] - times[place - 2 * steps.length * clusters]);
        }
      }
    }
    return most / 2;
  }
}
