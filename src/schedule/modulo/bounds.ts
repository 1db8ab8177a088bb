/** What is known about a loop before it is scheduled: its graph, its resources and the lower bounds on its II. */
import { MsAutomaton } from '../../hazards/ms-automaton.js';
import { Occupancy } from '../../hazards/occupancy.js';
import { buildResourceModel, type ResourceModel } from '../../hazards/resource-model.js';
import { type HazardUnit, hazardUnits } from '../../hazards/units.js';
import type { ReservationTable } from '../../machine/machine.js';
import { oversubscribedUsage, tableLength } from '../../machine/tables.js';
import { InternalError } from '../../support/diagnostics.js';
import type { ModuloBounds, ModuloProblem } from '../modulo-problem.js';
import { buildGraph, type DependenceGraph, largest } from './graph.js';
import { type RecurrenceBound, recurrenceBounds } from './recurrence-bound.js';
import { type ResourceBound, resourceBound } from './resource-bound.js';

export interface Loop {
  readonly problem: ModuloProblem;
  readonly graph: DependenceGraph;
  readonly model: ResourceModel;
  readonly units: readonly HazardUnit[];
  /** By component of the graph. */
  readonly recurrences: readonly RecurrenceBound[];
  readonly bounds: ModuloBounds;
}

/** Whether it matters in which row of the kernel an operation issues. */
export function needsRow({ model, problem }: Loop, operation: number): boolean {
  return operation === problem.branch || model.kinds[model.kindOf[operation]].length > 0;
}

const AUTOMATON_STEPS = 20_000;
/** The automaton's search recurses once an initiation, on states of II bits for each function. */
const AUTOMATON_INITIATIONS = 1000;
const AUTOMATON_BITS = 16_384;

export function isWithinAutomatonLimits({ counts }: HazardUnit, ii: number): boolean {
  return counts.reduce((a, b) => a + b) <= AUTOMATON_INITIATIONS && counts.length * ii <= AUTOMATON_BITS;
}

function collidesWithItself(model: ResourceModel, kind: number, ii: number): boolean {
  const { common, varying, length } = model.kinds[kind];
  const folded = (table: ReservationTable): ReservationTable =>
    [...common, ...table].map(({ resource, cycle }) => ({ resource, cycle: cycle % ii }));
  return length > ii && varying.every((table) => oversubscribedUsage(folded(table), model.resources));
}

/** Resources whose structural hazards rule out an II. A larger II may be ruled out where a smaller one is not. */
export function hazardAt({ model, units }: Pick<Loop, 'model' | 'units'>, ii: number): readonly number[] | undefined {
  const folding = model.kinds.find((_, kind) => collidesWithItself(model, kind, ii));
  if (folding) return [...new Set(folding.footprint.map(({ resource }) => resource))];
  const isOverfull = (unit: HazardUnit): boolean =>
    isWithinAutomatonLimits(unit, ii) &&
    new MsAutomaton(unit.functions, ii).admits(unit.counts, { steps: AUTOMATON_STEPS }) === false;
  return units.find(isOverfull)?.resources;
}

/** Raises a counted bound to the first II at which each pipeline has room for its initiations. */
function tighten(counted: ResourceBound, model: ResourceModel, units: readonly HazardUnit[]): ResourceBound {
  let { ii, resources } = counted;
  for (let found = hazardAt({ model, units }, ii); found; found = hazardAt({ model, units }, ++ii)) resources = found;
  if (ii === counted.ii) return counted;
  const usesOf = (kind: number): number =>
    model.kinds[kind].common.filter((u) => resources.includes(u.resource)).length;
  return { ii, resources, uses: model.kindOf.reduce((sum, kind) => sum + usesOf(kind), 0) };
}

export function analyseLoop(problem: ModuloProblem): Loop {
  const graph = buildGraph(problem.operations.length, problem.edges);
  const model = buildResourceModel(problem.resources, problem.operations);
  const unrunnable = model.kinds.findIndex((_, kind) => !new Occupancy(model).tryPlace(0, kind, 0));
  if (unrunnable >= 0) {
    throw new InternalError(`no unit can run ${problem.operations[model.kindOf.indexOf(unrunnable)].name}`);
  }
  const units = hazardUnits(model);
  const recurrences = recurrenceBounds(graph, problem.edges);
  const recMii = largest(
    recurrences.map(({ ii }) => ii),
    0,
  );
  const counted = resourceBound(model);
  const { ii: resMii, ...criticalResources } = tighten(counted, model, units);
  const criticalCycle = recurrences.find(({ ii }) => ii === recMii)?.cycle ?? [];
  const bounds = { resMii, recMii, countedResMii: counted.ii, criticalResources, criticalCycle };
  return { problem, graph, model, units, recurrences, bounds };
}

export function computeBounds(problem: ModuloProblem): ModuloBounds {
  return analyseLoop(problem).bounds;
}

/** An II that is certainly enough: the operations can run one after another, each waiting out its every edge. */
export function sequentialIi({ operations, edges }: ModuloProblem): number {
  const spans = operations.map(({ alternatives }) => Math.max(1, tableLength(alternatives.flat())));
  for (const { from, latency } of edges) spans[from] = Math.max(spans[from], latency);
  return spans.reduce((a, b) => a + b, 1);
}
