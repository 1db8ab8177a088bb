/**
 * Multifunction units: the good cycles, which are the corners of the lower hull of average latency over function
 * mixes, and the linear program that combines them for a given mix.
 */
import { InternalError, inputError } from '../../support/diagnostics.js';
import { LinearProgram, type Term } from '../../support/linear-program.js';
import type { Solver } from '../../support/solver.js';
import { type Arc, averageLatency, optimalCycle, period, profitableCycle, type StateDiagram } from './state-diagram.js';

type Cycle = readonly Arc[];

const MAX_PLANES = 300_000;
const SIMPLEX_ITERATIONS = 100_000;
const TOLERANCE = 1e-7;

function countsOf(cycle: Cycle, width: number): number[] {
  return Array.from({ length: width }, (_, wanted) => cycle.filter(({ fn }) => fn === wanted).length);
}

function* subsets<Item>(items: readonly Item[], size: number): Generator<Item[]> {
  if (size === 0) yield [];
  for (let last = size - 1; size > 0 && last < items.length; last++) {
    for (const others of subsets(items.slice(0, last), size - 1)) yield [...others, items[last]];
  }
}

/** The worth of each function at which these cycles all break even, by Gauss–Jordan elimination. */
function breakEven(equations: readonly (readonly number[])[]): number[] | undefined {
  let rows = equations;
  for (const column of equations.keys()) {
    const pivot = rows.findIndex((row, index) => index >= column && Math.abs(row[column]) > TOLERANCE);
    if (pivot < 0) return undefined;
    const unit = rows[pivot].map((value) => value / rows[pivot][column]);
    rows = rows
      .with(pivot, rows[column])
      .map((row, index) => (index === column ? unit : row.map((value, at) => value - row[column] * unit[at])));
  }
  return rows.map((row) => row[rows.length]);
}

/** Grows a hull from the pure cycles: each face either has a cycle below it, which joins, or is final. */
function hullCycles(diagram: StateDiagram, width: number): Cycle[] {
  const cycles: Cycle[] = Array.from({ length: width }, (_, fn) => optimalCycle(diagram, fn));
  const equationOf = (cycle: Cycle): number[] => [...countsOf(cycle, width), period(cycle)];
  const equations = cycles.map(equationOf);
  const isFace = (worth: readonly number[]): boolean =>
    equations.every((row) => worth.reduce((sum, value, fn) => sum + value * row[fn], 0) <= row[width] + TOLERANCE);
  let planes = 0;
  for (let newest = width - 1; newest < cycles.length; newest++) {
    for (const others of subsets(equations.slice(0, newest), width - 1)) {
      if (++planes > MAX_PLANES)
        throw inputError('the unit has too many good cycles; analyse fewer functions together');
      const worth = breakEven([...others, equations[newest]]);
      const below = worth && isFace(worth) && profitableCycle(diagram, worth);
      if (!below) continue;
      cycles.push(below);
      equations.push(equationOf(below));
    }
  }
  return cycles;
}

export interface Blend {
  readonly latency: number;
  /** By cycle, the share of all initiations that it makes. */
  readonly shares: readonly number[];
}

/** The least average latency for a mix, given as a count for each function; undefined where no blend has that mix. */
export function bestBlend(cycles: readonly Cycle[], mix: readonly number[], solver: Solver): Blend | undefined {
  const program = new LinearProgram();
  for (const cycle of cycles) program.addVariable('real', 0, 1, averageLatency(cycle));
  const total = mix.reduce((a, b) => a + b);
  for (const [fn, count] of mix.entries()) {
    const terms = cycles.map((cycle, index): Term => [index, countsOf(cycle, mix.length)[fn] / cycle.length]);
    program.constrain(count / total, terms, count / total);
  }
  const solution = solver.solve(program, SIMPLEX_ITERATIONS);
  if (solution.kind === 'unknown') throw new InternalError('the linear program of a function mix was not solved');
  if (solution.kind === 'infeasible') return undefined;
  const round = (value: number): number => Number(value.toFixed(9)) + 0;
  const latency = cycles.reduce((sum, cycle, index) => sum + solution.values[index] * averageLatency(cycle), 0);
  return { latency: round(latency), shares: Array.from(solution.values, round) };
}

/** An irredundant set: no blend of the others matches any one of them. */
export function goodCycles(diagram: StateDiagram, width: number, solver: Solver): Cycle[] {
  let kept = hullCycles(diagram, width);
  for (const cycle of kept.slice(width).reverse()) {
    const others = kept.filter((other) => other !== cycle);
    const blend = bestBlend(others, countsOf(cycle, width), solver);
    if (blend && blend.latency <= averageLatency(cycle) + TOLERANCE) kept = others;
  }
  return kept;
}
