/** Everything that `epicc pipeline` reports, as plain data. */
import { inputError, required } from '../../support/diagnostics.js';
import { unknownNameMessage } from '../../support/nearest-name.js';
import { withSolver } from '../../support/solver.js';
import { forbiddenLatencies } from '../collisions.js';
import { analyseBuffering, type BufferingResult } from './buffering.js';
import { insertDelays } from './delays.js';
import { bestBlend, goodCycles } from './good-cycles.js';
import { analyseAtIi, LISTED_STATES, type ListedArc, type ModuloAnalysis } from './modulo-analysis.js';
import { arrivalOrder, busiestStage, type Pipeline } from './pipeline.js';
import {
  type Arc,
  averageLatency,
  buildStateDiagram,
  greedyCycles,
  leastConstantLatency,
  optimalCycle,
  type StateDiagram,
} from './state-diagram.js';

export const DEFAULT_MAX_STATES = 100_000;
const MAX_MIX = 200;

export interface PipelineOptions {
  readonly ii?: number;
  /** Tasks of each function in one period; equal shares by default. A function left out has none. */
  readonly mix?: ReadonlyMap<string, number>;
  readonly insertDelays?: boolean;
  readonly buffers?: boolean;
  readonly maxStates?: number;
}

export interface GoodCycle {
  readonly initiations: readonly { readonly function: string; readonly latency: number }[];
  readonly averageLatency: number;
  /** Of all initiations, in the best blend for the mix. */
  readonly share: number;
}

export interface DelayAnalysis {
  readonly pipeline: Pipeline;
  readonly addedCycles: number;
  readonly shortest: boolean;
  readonly forbidden: readonly number[];
  readonly collisionVector: string;
  readonly mal: number;
}

/** With several functions, the latencies are those of `mix`, and `forbidden` is between any two. */
export interface PipelineAnalysis {
  readonly pipeline: Pipeline;
  readonly forbidden: readonly number[];
  /** The largest latency first. */
  readonly collisionVector: string;
  readonly states: number;
  readonly lowerBound: number;
  /** No greedy cycle is worse. */
  readonly upperBound: number;
  readonly mal: number;
  readonly constantLatency: number;
  readonly greedyCycles: readonly (readonly number[])[];
  /** For one function. */
  readonly malCycle?: readonly number[];
  /** For several: by earlier function, a collision vector for each later one. */
  readonly collisionMatrices?: readonly (readonly string[])[];
  readonly mix?: readonly number[];
  readonly goodCycles?: readonly GoodCycle[];
  /** Each state has a collision vector for each function. */
  readonly diagram?: readonly { readonly vectors: readonly string[]; readonly arcs: readonly ListedArc[] }[];
  readonly modulo?: ModuloAnalysis;
  readonly delays?: DelayAnalysis;
  readonly buffering?: readonly BufferingResult[];
}

function collisionVector(reach: number, isForbidden: (latency: number) => boolean): string {
  return Array.from({ length: reach }, (_, index) => Number(isForbidden(reach - index))).join('');
}

function vectorOf(forbidden: readonly number[], reach = forbidden.at(-1) ?? 0): string {
  return collisionVector(reach, (latency) => forbidden.includes(latency));
}

function latenciesOf(cycle: readonly Arc[]): number[] {
  return cycle.map(({ latency }) => latency);
}

function countsOfMix(names: readonly string[], mix: PipelineOptions['mix']): number[] {
  if (!mix) return names.map(() => 1);
  const counts = names.map(() => 0);
  for (const [name, count] of mix) {
    const fn = names.includes(name) ? names.indexOf(name) : names.indexOf(name.toUpperCase());
    if (fn < 0) throw inputError(unknownNameMessage('function', name, names));
    counts[fn] = count;
  }
  const total = counts.reduce((a, b) => a + b);
  if (total < 1 || total > MAX_MIX)
    throw inputError(`the counts of a mix must add up to 1 to ${MAX_MIX}, not ${total}`);
  return counts;
}

function listStates({ states, arcs, reach }: StateDiagram, names: readonly string[]): PipelineAnalysis['diagram'] {
  if (states.length > LISTED_STATES) return undefined;
  return states.map((state, index) => ({
    vectors: names.map((_, fn) =>
      collisionVector(reach, (latency) => ((state >> BigInt((latency - 1) * names.length + fn)) & 1n) === 1n),
    ),
    arcs: arcs[index].map(({ fn, latency, to }) => ({ function: names[fn], latency, to })),
  }));
}

function analyseMix(
  diagram: StateDiagram,
  names: readonly string[],
  mix: readonly number[],
): Pick<PipelineAnalysis, 'mal' | 'mix' | 'goodCycles'> {
  return withSolver(undefined, (solver) => {
    const cycles = goodCycles(diagram, names.length, solver);
    const { latency, shares } = required(bestBlend(cycles, mix, solver), 'blend of the pure cycles');
    const listed = cycles.map((cycle, index) => ({
      initiations: cycle.map((arc) => ({ function: names[arc.fn], latency: arc.latency })),
      averageLatency: averageLatency(cycle),
      share: shares[index],
    }));
    return { mal: latency, mix, goodCycles: listed };
  });
}

function analyseSingle(diagram: StateDiagram): Pick<PipelineAnalysis, 'mal' | 'malCycle'> {
  const cycle = optimalCycle(diagram);
  return { mal: averageLatency(cycle), malCycle: latenciesOf(cycle) };
}

function analyseDelays(original: Pipeline): DelayAnalysis {
  if (original.functions.length > 1) {
    throw inputError('delays are inserted for one function at a time: no one pattern need suit every mix');
  }
  const { table, addedCycles, shortest } = insertDelays(original.functions[0].table);
  const pipeline = { ...original, functions: [{ ...original.functions[0], table }] };
  const forbidden = forbiddenLatencies(table);
  const mal = busiestStage(pipeline, [1]);
  return { pipeline, addedCycles, shortest, forbidden, collisionVector: vectorOf(forbidden), mal };
}

/** Throws an `InputError` where a diagram is past the state limit. */
export function analysePipeline(pipeline: Pipeline, options: PipelineOptions = {}): PipelineAnalysis {
  const { ii, maxStates = DEFAULT_MAX_STATES } = options;
  const [names, tables] = [pipeline.functions.map(({ name }) => name), pipeline.functions.map(({ table }) => table)];
  const mix = countsOfMix(names, options.mix);
  const diagram = buildStateDiagram(tables, maxStates);
  if (!diagram) throw inputError(`the state diagram is past the limit of ${maxStates} states; --max-states raises it`);
  const pairs = tables.map((earlier) => tables.map((later) => forbiddenLatencies(earlier, later)));
  const forbidden = [...new Set(pairs.flat(2))].sort((a, b) => a - b);
  const order = arrivalOrder(mix);
  const greedy = new Map(
    greedyCycles(diagram, order)
      .map(latenciesOf)
      .map((cycle) => [cycle.join(), cycle]),
  );
  const isSingle = names.length === 1;
  return {
    pipeline,
    forbidden,
    collisionVector: vectorOf(forbidden),
    collisionMatrices: isSingle ? undefined : pairs.map((rows) => rows.map((row) => vectorOf(row, diagram.reach))),
    states: diagram.states.length,
    lowerBound: Math.max(1, busiestStage(pipeline, mix) / order.length),
    upperBound: forbidden.length + 1,
    ...(isSingle ? analyseSingle(diagram) : analyseMix(diagram, names, mix)),
    constantLatency: leastConstantLatency(forbidden),
    greedyCycles: [...greedy.values()],
    diagram: listStates(diagram, names),
    modulo: ii === undefined ? undefined : analyseAtIi(pipeline, ii, maxStates),
    delays: options.insertDelays ? analyseDelays(pipeline) : undefined,
    buffering: options.buffers ? analyseBuffering(pipeline, mix) : undefined,
  };
}
