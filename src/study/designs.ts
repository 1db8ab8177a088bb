/** Sums up a sweep by design, which is a machine with its parameters and a set of options; and finds Pareto fronts. */
import { getOrMake } from '../support/memo.js';
import type { ExploreResult, MeasuredResult } from './explore.js';

export const COSTS = ['energy', 'codeBytes', 'area'] as const;
export type Cost = (typeof COSTS)[number];

/** Speed-up, energy and code are geometric means of each program's ratio to the first design. */
export interface Design extends Readonly<Record<Cost, number>> {
  readonly label: string;
  readonly machine: string;
  readonly speedUp: number;
  readonly speedUps: ReadonlyMap<string, number>;
  readonly areaExtrapolated: boolean;
  /** The costs against which no other design is both as fast and as cheap, and better in one of the two. */
  readonly fronts: readonly Cost[];
}

export interface Summary {
  /** Those that ran on some design. */
  readonly programs: readonly string[];
  /** Only the designs on which all those programs ran, so that a failure cannot improve a mean. */
  readonly designs: readonly Design[];
  readonly incomplete: readonly string[];
}

export function designLabel({
  machine,
  params,
  options,
}: Pick<ExploreResult, 'machine' | 'params' | 'options'>): string {
  return [machine, ...Object.entries(params).map(([name, value]) => `${name}=${value}`), options].join(' ').trim();
}

function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** Less is better in both. Equal points are on the front together. */
export function paretoFront<T>(items: readonly T[], time: (item: T) => number, cost: (item: T) => number): Set<T> {
  const front = new Set<T>();
  let last: T | undefined;
  for (const item of items.toSorted((a, b) => time(a) - time(b) || cost(a) - cost(b))) {
    if (last === undefined || cost(item) < cost(last) || (cost(item) === cost(last) && time(item) === time(last))) {
      front.add(item);
      last = item;
    }
  }
  return front;
}

function designOf(results: readonly MeasuredResult[], first: readonly MeasuredResult[]): Omit<Design, 'fronts'> {
  const mean = (field: 'cycles' | 'energy' | 'codeBytes'): number =>
    geometricMean(results.map((result, index) => Math.max(1, result[field]) / Math.max(1, first[index][field])));
  const [{ machine, area, areaExtrapolated }] = results;
  return {
    ...{ label: designLabel(results[0]), machine, area, areaExtrapolated },
    ...{ speedUp: 1 / mean('cycles'), energy: mean('energy'), codeBytes: mean('codeBytes') },
    speedUps: new Map(results.map(({ program, cycles }, index) => [program, first[index].cycles / cycles])),
  };
}

export function summarise(results: readonly ExploreResult[]): Summary {
  const byDesign = new Map<string, MeasuredResult[]>();
  const ran = new Set<string>();
  for (const result of results) {
    const measured = getOrMake(byDesign, designLabel(result), () => []);
    if (result.error !== undefined) continue;
    measured.push(result);
    ran.add(result.program);
  }
  const isComplete = ({ length }: readonly MeasuredResult[]): boolean => length > 0 && length === ran.size;
  const complete = [...byDesign.values()].filter(isComplete);
  const designs = complete.map((measured) => designOf(measured, complete[0]));
  const fronts = COSTS.map((cost) =>
    paretoFront(
      designs,
      ({ speedUp }) => -speedUp,
      (design) => design[cost],
    ),
  );
  return {
    programs: [...ran],
    designs: designs.map((design) => ({ ...design, fronts: COSTS.filter((_, index) => fronts[index].has(design)) })),
    incomplete: [...byDesign].filter(([, measured]) => !isComplete(measured)).map(([label]) => label),
  };
}
