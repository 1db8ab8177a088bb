/** RecMII, exactly: raise the II to what a violated cycle needs until no cycle is violated. */
import { InternalError, required } from '../../support/diagnostics.js';
import type { ModuloEdge } from '../modulo-problem.js';
import { type DependenceGraph, delay } from './graph.js';

export interface RecurrenceBound {
  /** 0 without a cycle of positive latency. */
  readonly ii: number;
  readonly cycle: readonly ModuloEdge[];
}

function cycleAmong(parents: ReadonlyMap<number, ModuloEdge>): ModuloEdge[] | undefined {
  const walkOf = new Map<number, number>();
  for (const start of parents.keys()) {
    let node: number | undefined = start;
    for (; node !== undefined && !walkOf.has(node); node = parents.get(node)?.from) walkOf.set(node, start);
    if (node === undefined || walkOf.get(node) !== start) continue;
    const cycle: ModuloEdge[] = [];
    for (let at = node; cycle.length === 0 || at !== node; at = cycle[cycle.length - 1].from) {
      cycle.push(required(parents.get(at), 'edge of a cycle'));
    }
    return cycle.reverse();
  }
  return undefined;
}

/** Bellman and Ford: a cycle among the edges that last lengthened each path has a positive total delay. */
function violatedCycle(edges: readonly ModuloEdge[], ii: number, lengths: Float64Array): ModuloEdge[] | undefined {
  const parents = new Map<number, ModuloEdge>();
  for (const { to } of edges) lengths[to] = 0;
  for (;;) {
    let changed = false;
    for (const edge of edges) {
      const length = lengths[edge.from] + delay(edge, ii);
      if (length <= lengths[edge.to]) continue;
      lengths[edge.to] = length;
      parents.set(edge.to, edge);
      changed = true;
    }
    if (!changed) return undefined;
    const cycle = cycleAmong(parents);
    if (cycle) return cycle;
  }
}

function iiOf(cycle: readonly ModuloEdge[]): number {
  const distance = cycle.reduce((sum, edge) => sum + edge.distance, 0);
  if (distance <= 0) {
    throw new InternalError(`a dependence cycle has distance zero: operations ${cycle.map(({ from }) => from)}`);
  }
  return Math.ceil(cycle.reduce((sum, edge) => sum + edge.latency, 0) / distance);
}

/** The same cycle, ending with an edge to a later iteration, which is how a reader follows it. */
function inReadingOrder(cycle: readonly ModuloEdge[]): ModuloEdge[] {
  const start = cycle.findLastIndex(({ distance }) => distance > 0) + 1;
  return [...cycle.slice(start), ...cycle.slice(0, start)];
}

/** The bound of each of the graph's components. `edges` include those from an operation to itself. */
export function recurrenceBounds(graph: DependenceGraph, edges: readonly ModuloEdge[]): RecurrenceBound[] {
  const lengths = new Float64Array(graph.size);
  const bounds = graph.components.map((members, component): RecurrenceBound => {
    let bound: RecurrenceBound = { ii: 0, cycle: [] };
    if (members.length === 1) return bound;
    const inner = members.flatMap((node) =>
      graph.incoming[node].filter(({ from }) => graph.componentOf[from] === component),
    );
    for (let cycle = violatedCycle(inner, 0, lengths); cycle; cycle = violatedCycle(inner, bound.ii, lengths)) {
      bound = { ii: iiOf(cycle), cycle: inReadingOrder(cycle) };
    }
    return bound;
  });
  for (const edge of edges) {
    const component = graph.componentOf[edge.from];
    if (edge.from !== edge.to || delay(edge, bounds[component].ii) <= 0) continue;
    bounds[component] = { ii: iiOf([edge]), cycle: [edge] };
  }
  return bounds;
}
