/** The state diagram of a pipeline and its cycles (Davidson, Shar, Thomas and Patel, 1975). */
import type { ReservationTable } from '../../machine/machine.js';
import { forbiddenLatencies } from '../collisions.js';

/** An initiation of function `fn`, `latency` cycles after the one before. */
export interface Arc {
  readonly from: number;
  readonly to: number;
  readonly fn: number;
  readonly latency: number;
}

export interface StateDiagram {
  /** The largest forbidden latency. An arc labelled one more stands for all longer ones. */
  readonly reach: number;
  /** Collision matrices: bit `(latency − 1) × functions + fn` forbids that initiation. */
  readonly states: readonly bigint[];
  /** By state, in ascending order of latency. */
  readonly arcs: readonly (readonly Arc[])[];
}

/** Undefined where it has more than `maxStates`. */
export function buildStateDiagram(functions: readonly ReservationTable[], maxStates: number): StateDiagram | undefined {
  const width = functions.length;
  const bit = (fn: number, latency: number): bigint => 1n << BigInt((latency - 1) * width + fn);
  const forbidden = functions.map((earlier) => functions.map((later) => forbiddenLatencies(earlier, later)));
  const reach = Math.max(0, ...forbidden.flat(2));
  const matrices = forbidden.map((rows) =>
    rows.flatMap((latencies, fn) => latencies.map((latency) => bit(fn, latency))).reduce((a, b) => a | b, 0n),
  );
  const states: bigint[] = [];
  const indices = new Map<string, number>();
  function indexOf(state: bigint): number {
    const key = state.toString(32);
    const index = indices.get(key) ?? states.push(state) - 1;
    indices.set(key, index);
    return index;
  }

  for (const matrix of matrices) indexOf(matrix);
  const arcs: Arc[][] = [];
  for (const [from, state] of states.entries()) {
    if (states.length > maxStates) return undefined;
    arcs.push([]);
    for (let latency = 1; latency <= reach + 1; latency++) {
      for (const [fn, matrix] of matrices.entries()) {
        if (state & bit(fn, latency)) continue;
        arcs[from].push({ from, to: indexOf((state >> BigInt(latency * width)) | matrix), fn, latency });
      }
    }
  }
  return { reach, states, arcs };
}

export function period(cycle: readonly Arc[]): number {
  return cycle.reduce((sum, { latency }) => sum + latency, 0);
}

export function averageLatency(cycle: readonly Arc[]): number {
  return period(cycle) / cycle.length;
}

/** The rotation that starts with the smallest latencies. */
function canonical(cycle: readonly Arc[]): Arc[] {
  let best = 0;
  const at = (index: number): Arc => cycle[index % cycle.length];
  for (let start = 1; start < cycle.length; start++) {
    const order = (step: number): number =>
      at(start + step).latency - at(best + step).latency || at(start + step).fn - at(best + step).fn;
    const differing = cycle.findIndex((_, step) => order(step) !== 0);
    if (differing >= 0 && order(differing) < 0) best = start;
  }
  return [...cycle.slice(best), ...cycle.slice(0, best)];
}

/** The cycles of a graph in which each node has at most one successor, each as a list of nodes. */
function cyclesOf(size: number, next: (node: number) => number | undefined): number[][] {
  const walkOf = new Int32Array(size).fill(-1);
  const cycles: number[][] = [];
  for (let start = 0; start < size; start++) {
    const walk: number[] = [];
    let node: number | undefined = start;
    for (; node !== undefined && walkOf[node] < 0; node = next(node)) {
      walkOf[node] = start;
      walk.push(node);
    }
    if (node !== undefined && walkOf[node] === start) cycles.push(walk.slice(walk.indexOf(node)));
  }
  return cycles;
}

/** Where each task starts as soon as it can, and functions arrive in `order` over and over. Best first. */
export function greedyCycles({ arcs }: StateDiagram, order: readonly number[]): Arc[][] {
  const arcAt = (node: number): Arc =>
    arcs[Math.floor(node / order.length)].filter(({ fn }) => fn === order[node % order.length])[0];
  const next = (node: number): number => arcAt(node).to * order.length + ((node + 1) % order.length);
  return cyclesOf(arcs.length * order.length, next)
    .map((nodes) => canonical(nodes.map(arcAt)))
    .sort((a, b) => averageLatency(a) - averageLatency(b) || a[0].latency - b[0].latency);
}

const TOLERANCE = 1e-9;

/** A cycle that takes less time than its initiations are worth, by Bellman and Ford. Each function has a worth. */
export function profitableCycle({ arcs }: StateDiagram, worth: readonly number[]): Arc[] | undefined {
  const costs = new Float64Array(arcs.length);
  const best = new Array<Arc | undefined>(arcs.length).fill(undefined);
  for (let changed = true; changed; ) {
    changed = false;
    for (let state = arcs.length - 1; state >= 0; state--) {
      for (const arc of arcs[state]) {
        const cost = arc.latency - worth[arc.fn] + costs[arc.to];
        if (cost >= costs[state] - TOLERANCE) continue;
        [costs[state], best[state], changed] = [cost, arc, true];
      }
    }
    const [cycle] = cyclesOf(arcs.length, (state) => best[state]?.to);
    if (cycle) return canonical(cycle.flatMap((state) => best[state] ?? []));
  }
  return undefined;
}

/** A cycle of minimum average latency among those of one function. */
export function optimalCycle(diagram: StateDiagram, fn = 0): Arc[] {
  const pure = { ...diagram, arcs: diagram.arcs.map((list) => list.filter((arc) => arc.fn === fn)) };
  for (let [best] = greedyCycles(pure, [fn]); ; ) {
    const better = profitableCycle(pure, new Array<number>(fn + 1).fill(averageLatency(best)));
    if (!better) return best;
    best = better;
  }
}

export function leastConstantLatency(forbidden: readonly number[]): number {
  let latency = 1;
  while (forbidden.some((distance) => distance % latency === 0)) latency++;
  return latency;
}
