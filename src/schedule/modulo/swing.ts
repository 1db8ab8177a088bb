/**
 * Swing modulo scheduling (Llosa, González, Ayguadé and Valero, PACT 1996): order the operations so that each has
 * placed neighbours on one side only, then put each as near to them as it fits. It never ejects.
 */
import type { ModuloSchedule } from '../modulo-problem.js';
import { noise } from './noise.js';
import { type Interval, PartialSchedule } from './partial-schedule.js';
import { Windows } from './windows.js';

type Direction = 'down' | 'up';
type Neighbours = Readonly<Record<Direction, readonly (readonly number[])[]>>;

/** The graph without the edges that close its recurrences. */
function acyclicNeighbours({ loop: { graph } }: Interval): Neighbours {
  const position = new Int32Array(graph.size);
  for (const [index, operation] of graph.order.entries()) position[operation] = index;
  return {
    down: graph.outgoing.map((edges, from) => edges.map(({ to }) => to).filter((to) => position[to] > position[from])),
    up: graph.incoming.map((edges, to) =>
      edges.map(({ from }) => from).filter((from) => position[to] > position[from]),
    ),
  };
}

function reachable(from: Iterable<number>, neighbours: Neighbours[Direction]): Set<number> {
  const reached = new Set(from);
  for (const node of reached) for (const next of neighbours[node]) reached.add(next);
  return reached;
}

/** Recurrences, tightest first, each with the operations on paths to those before it; then everything else. */
function prioritySets({ loop: { graph, recurrences } }: Interval, neighbours: Neighbours): number[][] {
  const tightestFirst = [...graph.components.keys()]
    .filter((component) => graph.components[component].length > 1)
    .sort((a, b) => recurrences[b].ii - recurrences[a].ii);
  const taken = new Set<number>();
  const sets = tightestFirst.map((component) => {
    const ends = [...taken, ...graph.components[component]];
    const below = reachable(ends, neighbours.down);
    const set = [...reachable(ends, neighbours.up)].filter((node) => below.has(node) && !taken.has(node));
    for (const node of set) taken.add(node);
    return set;
  });
  return [...sets, graph.order.filter((node) => !taken.has(node))];
}

function swingOrder(interval: Interval, neighbours: Neighbours, variant: number): Set<number> {
  const random = noise(variant);
  const jitter = (value: number): number => value + random() * Math.min(interval.ii, variant);
  const urgency = { down: interval.heights.map(jitter), up: interval.depths.map(jitter) };
  const pathThrough = (node: number): number => urgency.down[node] + urgency.up[node];
  const mostUrgent = (nodes: Iterable<number>, direction: Direction): number =>
    [...nodes].reduce((a, b) =>
      (urgency[direction][b] - urgency[direction][a] || pathThrough(b) - pathThrough(a)) > 0 ? b : a,
    );
  const ordered = new Set<number>();

  for (const set of prioritySets(interval, neighbours)) {
    const left = new Set(set);
    const frontier = (direction: Direction): number[] =>
      [...left].filter((node) =>
        neighbours[direction === 'up' ? 'down' : 'up'][node].some((next) => ordered.has(next)),
      );
    while (left.size > 0) {
      const [above, below] = [frontier('up'), frontier('down')];
      const direction = above.length === 0 && below.length > 0 ? 'down' : 'up';
      const ready = new Set(direction === 'up' ? above : below);
      if (ready.size === 0) ready.add(mostUrgent(left, 'up'));
      while (ready.size > 0) {
        const node = mostUrgent(ready, direction);
        ordered.add(node);
        ready.delete(node);
        left.delete(node);
        for (const next of neighbours[direction][node]) if (left.has(next)) ready.add(next);
      }
    }
  }
  return ordered;
}

export function swingSchedule(interval: Interval, variant: number): ModuloSchedule | undefined {
  const neighbours = acyclicNeighbours(interval);
  const schedule = new PartialSchedule(interval);
  const windows = new Windows(schedule);
  const isPlaced = (operation: number): boolean => schedule.placed[operation];
  for (const operation of swingOrder(interval, neighbours, variant)) {
    const [earliest, latest] = [windows.earliest[operation], windows.latest[operation]];
    const onlySuccessors = neighbours.down[operation].some(isPlaced) && !neighbours.up[operation].some(isPlaced);
    let [first, last] = [earliest, latest];
    if (onlySuccessors || (earliest === -Infinity && latest < Infinity)) [first, last] = [latest, earliest];
    else if (earliest === -Infinity) first = interval.depths[operation];
    if (!schedule.scan(operation, first, last)) return undefined;
    windows.narrow(operation);
  }
  return schedule.finish();
}
