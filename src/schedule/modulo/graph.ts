/** A problem's dependence graph, with its recurrences and its longest paths at an II. */
import type { ModuloEdge } from '../modulo-problem.js';

export interface DependenceGraph {
  readonly size: number;
  /** Neither list holds edges from an operation to itself, which any II from RecMII up satisfies. */
  readonly incoming: readonly (readonly ModuloEdge[])[];
  readonly outgoing: readonly (readonly ModuloEdge[])[];
  /** Strongly connected components, predecessors first. Within one, edges of distance 0 mostly run forward. */
  readonly components: readonly (readonly number[])[];
  readonly componentOf: readonly number[];
  /** The components, one after another. */
  readonly order: readonly number[];
}

/** How much later than its source an edge's target must issue. */
export function delay(edge: ModuloEdge, ii: number): number {
  return edge.latency - edge.distance * ii;
}

/** Reverse postorder of a depth-first search. It keeps its own stack, since chains can be long. */
function reversePostorder(outgoing: readonly (readonly ModuloEdge[])[]): number[] {
  const finished: number[] = [];
  const nextEdge = new Int32Array(outgoing.length).fill(-1);
  for (let root = outgoing.length - 1; root >= 0; root--) {
    if (nextEdge[root] >= 0) continue;
    nextEdge[root] = 0;
    for (const stack = [root]; stack.length > 0; ) {
      const node = stack[stack.length - 1];
      const edge = outgoing[node].at(nextEdge[node]++);
      if (!edge) {
        finished.push(node);
        stack.pop();
      } else if (nextEdge[edge.to] < 0) {
        nextEdge[edge.to] = 0;
        stack.push(edge.to);
      }
    }
  }
  return finished.reverse();
}

export function buildGraph(size: number, edges: readonly ModuloEdge[]): DependenceGraph {
  const incoming = Array.from({ length: size }, (): ModuloEdge[] => []);
  const outgoing = Array.from({ length: size }, (): ModuloEdge[] => []);
  for (const edge of edges) {
    if (edge.from === edge.to) continue;
    incoming[edge.to].push(edge);
    outgoing[edge.from].push(edge);
  }
  // Kosaraju: in reverse postorder, what reaches a node and is still unassigned is its component.
  const componentOf = new Array<number>(size).fill(-1);
  const components: number[][] = [];
  for (const root of reversePostorder(outgoing)) {
    if (componentOf[root] >= 0) continue;
    const reached = new Set([root]);
    for (const node of reached) {
      componentOf[node] = components.length;
      for (const { from } of incoming[node]) if (componentOf[from] < 0) reached.add(from);
    }
    components.push([]);
  }
  const withinIteration = outgoing.map((list) => list.filter((edge) => edge.distance === 0 && edge.latency >= 0));
  for (const node of reversePostorder(withinIteration)) components[componentOf[node]].push(node);
  return { size, incoming, outgoing, components, componentOf, order: components.flat() };
}

/**
 * Raises `times` in place to the least values that satisfy the edges into `nodes`. `align` rounds a time up to one
 * that its operation may take. The edges must be satisfiable.
 */
export function pushLater(
  graph: DependenceGraph,
  ii: number,
  times: number[],
  nodes = graph.order,
  align?: (operation: number, time: number) => number,
): number[] {
  for (let changed = true; changed; ) {
    changed = false;
    for (const node of nodes) {
      let time = times[node];
      for (const edge of graph.incoming[node]) time = Math.max(time, times[edge.from] + delay(edge, ii));
      if (align) time = align(node, time);
      changed ||= time !== times[node];
      times[node] = time;
    }
  }
  return times;
}

/** Lowers `times` in place to the greatest values that satisfy the edges out of `nodes`. */
export function pullEarlier(graph: DependenceGraph, ii: number, times: number[], nodes = graph.order): number[] {
  for (let changed = true; changed; ) {
    changed = false;
    for (let index = nodes.length - 1; index >= 0; index--) {
      const node = nodes[index];
      let time = times[node];
      for (const edge of graph.outgoing[node]) time = Math.min(time, times[edge.to] - delay(edge, ii));
      changed ||= time !== times[node];
      times[node] = time;
    }
  }
  return times;
}

/** When each operation of `anchor`'s recurrence can issue, counted from the anchor. */
export function windowsAround(
  graph: DependenceGraph,
  ii: number,
  anchor: number,
): { earliest: number[]; latest: number[] } {
  const members = graph.components[graph.componentOf[anchor]];
  const unbounded = (limit: number): number[] => new Array<number>(graph.size).fill(limit).with(anchor, 0);
  return {
    earliest: pushLater(graph, ii, unbounded(-Infinity), members),
    latest: pullEarlier(graph, ii, unbounded(Infinity), members),
  };
}

export function largest(values: readonly number[], least = -Infinity): number {
  return values.reduce((a, b) => Math.max(a, b), least);
}

export function smallest(values: readonly number[]): number {
  return values.reduce((a, b) => Math.min(a, b), Infinity);
}
