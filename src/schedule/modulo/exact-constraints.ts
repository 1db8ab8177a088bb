/**
 * Reduces a problem at one II to what a solver must decide. An edge outside every recurrence is met by adding
 * stages, and an operation without resources goes wherever its neighbours allow, so neither needs deciding.
 */
import { type Loop, needsRow } from './bounds.js';
import { buildGraph, type DependenceGraph, delay, largest, windowsAround } from './graph.js';

/** time[to] ≥ time[from] + cycles. */
export interface Separation {
  readonly from: number;
  readonly to: number;
  readonly cycles: number;
}

export interface Window {
  readonly first: number;
  readonly last: number;
}

export interface Constraints {
  /** The operations whose times constrain each other's rows. The rest may take any row. */
  readonly windows: ReadonlyMap<number, Window>;
  readonly separations: readonly Separation[];
}

/** Reducing a recurrence takes cubic time in its operations with resources. */
const LARGEST_RECURRENCE = 400;

/** Leaves out edges so loose that no cycle through them binds, even if each operation waits II − 1 for its row. */
function bindingGraph({ graph }: Loop, ii: number): DependenceGraph {
  const edges = graph.components.flatMap((members, component) => {
    const inner = members.map((node) => graph.outgoing[node].filter(({ to }) => graph.componentOf[to] === component));
    const longest = inner.reduce(
      (sum, list) =>
        sum +
        largest(
          list.map((edge) => delay(edge, ii)),
          0,
        ) +
        ii -
        1,
      0,
    );
    return inner.flat().filter((edge) => delay(edge, ii) + longest > 0);
  });
  return buildGraph(graph.size, edges);
}

/** Drops each pair that a third operation implies, unless that one is rigidly tied to either and so is no witness. */
function essentialSeparations(members: readonly number[], paths: readonly (readonly number[])[]): Separation[] {
  const isRigid = (a: number, b: number): boolean => paths[a][b] + paths[b][a] === 0;
  const isImplied = (a: number, b: number): boolean =>
    paths[a].some((leg, via) => leg + paths[via][b] >= paths[a][b] && !isRigid(a, via) && !isRigid(via, b));
  return members.flatMap((from, a) =>
    members.flatMap((to, b) => (a === b || isImplied(a, b) ? [] : [{ from, to, cycles: paths[a][b] }])),
  );
}

/** Undefined where the problem is too large to reduce. */
export function reduceToConstraints(loop: Loop, ii: number): Constraints | undefined {
  const graph = bindingGraph(loop, ii);
  const recurrences = graph.components
    .map((members) => members.filter((operation) => needsRow(loop, operation)))
    .filter(({ length }) => length > 1)
    .sort((a, b) => b.length - a.length);
  if (recurrences.some(({ length }) => length > LARGEST_RECURRENCE)) return undefined;
  const windows = new Map<number, Window>();
  const separations = recurrences.flatMap((members, index) => {
    const paths = members.map((from) => {
      const { earliest } = windowsAround(graph, ii, from);
      return members.map((to) => earliest[to]);
    });
    const spreads = paths.map((row, a) => row.reduce((sum, length, b) => sum - length - paths[b][a], 0));
    const anchor = spreads.indexOf(Math.min(...spreads));
    // A whole schedule can be rotated, which fixes the first anchor, and each recurrence can move by stages.
    const play = index === 0 ? 0 : ii - 1;
    for (const [a, member] of members.entries()) {
      windows.set(member, { first: paths[anchor][a], last: play - paths[a][anchor] });
    }
    return essentialSeparations(members, paths);
  });
  return { windows, separations };
}
