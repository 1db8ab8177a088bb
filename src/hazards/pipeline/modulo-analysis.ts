/** What MS-pipeline theory says of a pipeline at one II, as plain data. */
import { inputError } from '../../support/diagnostics.js';
import { cyclicForbiddenLatencies, foldsOntoItself, mostMarks } from '../collisions.js';
import { MsAutomaton } from '../ms-automaton.js';
import type { OffsetSet } from '../offset-sets.js';
import { buildMsDiagram, initiationsIn, type MsDiagram, measurePaths, PrimaryPaths } from './ms-diagram.js';
import type { Pipeline } from './pipeline.js';

/** Diagrams and lists larger than these are only counted. */
export const LISTED_STATES = 200;
const LISTED_OFFSET_SETS = 20_000;

export interface ListedArc {
  readonly function: string;
  readonly latency: number;
  /** An index into the list of states. */
  readonly to: number;
}

export interface ListedMsState {
  /** The permissible latencies are those of the arcs. */
  readonly arcs: readonly (ListedArc & { readonly primary: boolean })[];
}

export interface ModuloAnalysis {
  readonly ii: number;
  /** The cyclic reservation tables. */
  readonly pipeline: Pipeline;
  /** Functions that collide with their own next iteration, and so cannot run at this II. */
  readonly selfColliding: readonly string[];
  /** Between any two functions. */
  readonly forbidden: readonly number[];
  /** By earlier function, then by later function. */
  readonly permissible: readonly (readonly (readonly number[])[])[];
  readonly states: number;
  /** Rounded beyond 2⁵³; `exactPaths` has every digit. */
  readonly paths: number;
  readonly exactPaths: string;
  readonly reducedStates: number;
  /** Also the number of offset sets, of which only the first 20,000 are listed. */
  readonly primaryPaths: number;
  readonly offsetSets: readonly (readonly number[])[];
  /** With several functions, the one at each offset of `offsetSets`. */
  readonly offsetFunctions?: readonly (readonly string[])[];
  readonly maxInitiations: number;
  /** For one function: the bound from its permissible latencies and its busiest stage. */
  readonly initiationBound?: number;
  readonly diagram?: readonly ListedMsState[];
}

function firstSets(primary: PrimaryPaths): OffsetSet[] {
  const sets: OffsetSet[] = [];
  for (const set of primary.offsetSets()) if (sets.push(set) === LISTED_OFFSET_SETS) break;
  return sets;
}

function listStates({ arcs }: MsDiagram, primary: PrimaryPaths, names: readonly string[]): ListedMsState[] {
  return arcs.map((list) => ({
    arcs: list.map((arc) => ({
      function: names[arc.fn],
      latency: arc.latency,
      to: arc.to,
      primary: primary.arcs.has(arc),
    })),
  }));
}

export function analyseAtIi({ stages, functions }: Pipeline, ii: number, maxStates: number): ModuloAnalysis {
  const [names, tables] = [functions.map(({ name }) => name), functions.map(({ table }) => table)];
  const automaton = new MsAutomaton(tables, ii);
  const diagram = buildMsDiagram(automaton, maxStates);
  if (!diagram) {
    throw inputError(
      `the MS-state diagram at II ${ii} is past the limit of ${maxStates} states; --max-states raises it`,
    );
  }
  const { paths, maxInitiations } = measurePaths(diagram);
  const primary = new PrimaryPaths(diagram, ii);
  const sets = firstSets(primary);
  const forbidden = tables.flatMap((earlier) =>
    tables.flatMap((later) => cyclicForbiddenLatencies(earlier, later, ii)),
  );
  const permissible = automaton.after.map((state) =>
    names.map((_, later) =>
      initiationsIn(automaton, state).flatMap(({ fn, offset }) => (fn === later ? [offset] : [])),
    ),
  );
  const folded = functions.map(({ name, table }) => ({
    name,
    table: table.map(({ resource, cycle }) => ({ resource, cycle: cycle % ii })),
  }));
  const isSingle = functions.length === 1;
  return {
    ii,
    pipeline: { stages, functions: folded },
    selfColliding: names.filter((_, fn) => foldsOntoItself(tables[fn], ii)),
    forbidden: [...new Set(forbidden)].sort((a, b) => a - b),
    permissible,
    states: diagram.states.length,
    paths: Math.min(Number(paths), Number.MAX_VALUE),
    exactPaths: String(paths),
    reducedStates: new Set([...diagram.roots.map(({ state }) => state), ...[...primary.arcs].map(({ to }) => to)]).size,
    primaryPaths: Number(primary.count),
    offsetSets: sets.map((set) => set.map(({ offset }) => offset)),
    offsetFunctions: isSingle ? undefined : sets.map((set) => set.map(({ fn }) => names[fn])),
    maxInitiations,
    initiationBound: isSingle
      ? Math.min(permissible[0][0].length + 1, Math.floor(ii / mostMarks(tables[0])))
      : undefined,
    diagram: diagram.states.length <= LISTED_STATES ? listStates(diagram, primary, names) : undefined,
  };
}
