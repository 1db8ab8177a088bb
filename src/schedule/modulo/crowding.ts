/**
 * Rules out an II at which a recurrence and a resource conflict, although each alone allows it: the recurrence
 * confines more uses of the resource to some stretch of cycles than the stretch has room for.
 */
import type { Loop } from './bounds.js';
import { windowsAround } from './graph.js';

/** Edges visited, which limits how many anchors a large recurrence gets. */
const WORK = 200_000;

/** One use of a resource, somewhere from `first` to `last`. */
interface Claim {
  readonly first: number;
  readonly last: number;
}

/** Hall's condition on every stretch that starts and ends where a claim does. */
function isCrowded(claims: Claim[], units: number): boolean {
  if (claims.length <= units) return false;
  claims.sort((a, b) => a.last - b.last);
  for (const start of new Set(claims.map(({ first }) => first))) {
    let inside = 0;
    for (const { first, last } of claims) if (first >= start && ++inside > (last - start + 1) * units) return true;
  }
  return false;
}

/** Each resource, and each set that some kind chooses from, with the cycles in which each kind must use it. */
function pools({ model }: Loop): { units: number; cyclesOf: number[][] }[] {
  const sets = model.kinds.flatMap(({ common, varying }) => [...common.map((usage) => [usage]), varying.flat()]);
  const distinct = new Map(
    sets.map((usages) => new Set(usages.map(({ resource }) => resource))).map((set) => [[...set].sort().join(), set]),
  );
  return [...distinct.values()].map((set) => ({
    units: [...set].reduce((sum, resource) => sum + model.resources[resource].count, 0),
    cyclesOf: model.kinds.map(({ common, varying }) => {
      const [first, ...others] = varying.map((table) =>
        [...common, ...table].filter(({ resource }) => set.has(resource)).map(({ cycle }) => cycle),
      );
      const timesIn = (cycles: number[], cycle: number): number => cycles.filter((other) => other === cycle).length;
      return first.filter((cycle, index) =>
        others.every((cycles) => timesIn(cycles, cycle) > timesIn(first.slice(0, index), cycle)),
      );
    }),
  }));
}

/** Returns the test for one loop. */
export function crowdingTest(loop: Loop): (ii: number) => boolean {
  const { graph, model, problem } = loop;
  const recurrences = graph.components.filter((members) => members.length > 1);
  const resourcePools = recurrences.length > 0 ? pools(loop) : [];
  // Windows are tightest around an operation that many cycles pass through, as the ends of loop-carried edges are.
  const carried = (node: number): number =>
    [...graph.incoming[node], ...graph.outgoing[node]].filter(({ distance }) => distance > 0).length;
  const anchors = recurrences
    .flat()
    .map((node) => ({ node, edges: carried(node) }))
    .filter(({ edges }) => edges > 0)
    .sort((a, b) => b.edges - a.edges)
    .slice(0, Math.ceil(WORK / (10 * (problem.edges.length + graph.size))));
  return (ii) =>
    anchors.some(({ node }) => {
      const { earliest, latest } = windowsAround(graph, ii, node);
      return resourcePools.some(({ units, cyclesOf }) => {
        const claims: Claim[] = [];
        for (const member of graph.components[graph.componentOf[node]]) {
          for (const cycle of cyclesOf[model.kindOf[member]]) {
            claims.push({ first: earliest[member] + cycle, last: latest[member] + cycle });
          }
        }
        return isCrowded(claims, units);
      });
    });
}
