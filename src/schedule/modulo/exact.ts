/**
 * Decides whether a schedule exists at one II, by a time-indexed integer program. Operations in recurrences get a
 * variable for each cycle, "has issued by then", which makes dependences as tight as a linear program can have them.
 * All other operations of one kind are interchangeable, so the program only counts them in each row.
 */
import type { Budget } from '../../hazards/ms-automaton.js';
import { modulo } from '../../hazards/resource-model.js';
import { required } from '../../support/diagnostics.js';
import { LinearProgram, type Term } from '../../support/linear-program.js';
import type { Solver } from '../../support/solver.js';
import type { ModuloSchedule } from '../modulo-problem.js';
import { needsRow } from './bounds.js';
import { type Constraints, reduceToConstraints, type Window } from './exact-constraints.js';
import { delay } from './graph.js';
import { type Interval, nextInRow } from './partial-schedule.js';
import { earliestInRows } from './polish.js';

export type Decision =
  | { readonly kind: 'scheduled'; readonly schedule: ModuloSchedule }
  | { readonly kind: 'impossible' }
  | { readonly kind: 'unknown' };

/** For one loop, over all IIs. A step is one simplex iteration on one nonzero of the matrix. */
export const SOLVER_STEPS = 600_000_000;
/** What presolving is charged, in iterations. Its time grows about as the square of the program's size. */
const setupIterations = (nonzeros: number): number => Math.max(1000, nonzeros / 3);
const MAX_NONZEROS = 150_000;

function range(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

class Formulation {
  readonly program = new LinearProgram();
  /** By kind, row and alternative: the variable that counts such issues. */
  readonly issues: number[][][];
  private readonly never = this.program.addVariable('integer', 0, 0);
  private readonly always = this.program.addVariable('integer', 1, 1);
  private readonly issued = new Map<number, Window & { readonly variables: readonly number[] }>();

  constructor(
    private readonly interval: Interval,
    { windows, separations }: Constraints,
  ) {
    for (const [operation, window] of windows) {
      const variables = range(window.first, window.last - 1).map(() => this.program.addVariable('integer', 0, 1));
      this.issued.set(operation, { ...window, variables });
      this.separate(operation, operation, -1);
    }
    for (const { from, to, cycles } of separations) this.separate(from, to, cycles);
    this.issues = interval.loop.model.kinds.map((_, kind) => this.countIssues(kind));
    this.limitResources();
  }

  /** The time that a solution gives an operation of a recurrence. */
  timeOf(operation: number, values: Float64Array): number | undefined {
    const window = this.issued.get(operation);
    return window && window.last - window.variables.filter((variable) => values[variable] > 0.5).length;
  }

  private issuedBy(operation: number, time: number): number {
    const { first, last, variables } = required(this.issued.get(operation), 'window');
    if (time < first) return this.never;
    return time >= last ? this.always : variables[time - first];
  }

  private separate(from: number, to: number, cycles: number): void {
    const { first, last } = required(this.issued.get(to), 'window');
    for (const time of range(first, last)) {
      const before = this.issuedBy(from, time - cycles);
      if (before === this.always) return;
      const terms: Term[] = [
        [before, 1],
        [this.issuedBy(to, time), -1],
      ];
      this.program.constrain(0, terms, Infinity);
    }
  }

  private countIssues(kind: number): number[][] {
    const { loop, ii } = this.interval;
    const operations = loop.graph.order.filter((op) => loop.model.kindOf[op] === kind && needsRow(loop, op));
    const issues = range(0, ii - 1).map(() =>
      loop.model.kinds[kind].varying.map(() => this.program.addVariable('integer', 0, operations.length)),
    );
    const rows = issues.map((variables) => variables.map((variable): Term => [variable, 1]));
    this.program.constrain(operations.length, rows.flat(), operations.length);
    for (const operation of operations) {
      const window = this.issued.get(operation);
      for (const time of window ? range(window.first, window.last) : []) {
        rows[modulo(time, ii)].push([this.issuedBy(operation, time), -1], [this.issuedBy(operation, time - 1), 1]);
      }
    }
    const spare = operations.every((operation) => this.issued.has(operation)) ? 0 : Infinity;
    for (const terms of rows) this.program.constrain(0, terms, spare);
    return issues;
  }

  private limitResources(): void {
    const { loop, ii } = this.interval;
    const cells = loop.model.resources.map(() => range(0, ii - 1).map((): Term[] => []));
    for (const [kind, { common, varying }] of loop.model.kinds.entries()) {
      for (const [choice, table] of varying.entries()) {
        for (const { resource, cycle } of [...common, ...table]) {
          for (const [row, issues] of this.issues[kind].entries())
            cells[resource][(row + cycle) % ii].push([issues[choice], 1]);
        }
      }
    }
    for (const [resource, { count }] of loop.model.resources.entries()) {
      for (const terms of cells[resource]) if (terms.length > 0) this.program.constrain(0, terms, count);
    }
  }
}

/** Hands each kind's issues to its operations: the fixed ones first, then the others, each the next that is left. */
function scheduleOf(interval: Interval, formulation: Formulation, values: Float64Array): ModuloSchedule {
  const { loop, ii } = interval;
  const { graph, model, problem } = loop;
  const left = formulation.issues.map((rows) =>
    rows.map((issues) =>
      issues.flatMap((variable, choice) => new Array<number>(Math.round(values[variable])).fill(choice)),
    ),
  );
  const rows = model.kindOf.map((): number | undefined => undefined);
  const choices = rows.map(() => 0);
  function take(operation: number, from: number): number {
    const issues = left[model.kindOf[operation]];
    const row = range(from, from + ii - 1)
      .map((time) => modulo(time, ii))
      .find((at) => issues[at].length > 0);
    rows[operation] = required(row, 'issue in the solution');
    choices[operation] = issues[rows[operation]].pop() ?? 0;
    return rows[operation];
  }

  for (const operation of graph.order) {
    const time = formulation.timeOf(operation, values);
    if (time !== undefined) take(operation, time);
  }
  const origin = problem.branch === undefined ? 0 : (rows[problem.branch] ?? take(problem.branch, 0)) + 1;
  const estimates = rows.map(() => origin);
  for (const operation of graph.order) {
    let time = interval.depths[operation] + origin;
    for (const edge of graph.incoming[operation]) time = Math.max(time, estimates[edge.from] + delay(edge, ii));
    estimates[operation] = needsRow(loop, operation)
      ? nextInRow(time, rows[operation] ?? take(operation, time), ii)
      : time;
  }
  const rotated = rows.map((row) => (row === undefined ? row : modulo(row - origin, ii)));
  return { ii, times: earliestInRows(interval, rotated), choices };
}

function estimateNonzeros({ loop, ii }: Interval, { windows, separations }: Constraints): number {
  const width = ({ first, last }: Window): number => last - first;
  const usages = loop.model.kinds.flatMap(({ common, varying }) =>
    varying.map((table) => 2 + common.length + table.length),
  );
  const sizes = [
    ...usages.map((count) => count * ii),
    ...[...windows.values()].map((window) => 4 * width(window)),
    ...separations.map(({ to }) => width(required(windows.get(to), 'window'))),
  ];
  return sizes.reduce((a, b) => a + b, 0);
}

/** The II must be at least RecMII. */
export function decide(interval: Interval, solver: Solver, budget: Budget): Decision {
  const constraints = budget.steps > 0 ? reduceToConstraints(interval.loop, interval.ii) : undefined;
  if (!constraints || estimateNonzeros(interval, constraints) > MAX_NONZEROS) return { kind: 'unknown' };
  const formulation = new Formulation(interval, constraints);
  const nonzeros = formulation.program.values.length + 1;
  const solution = solver.solve(formulation.program, budget.steps / nonzeros);
  budget.steps -= (setupIterations(nonzeros) + solution.iterations) * nonzeros;
  if (solution.kind !== 'solved') return { kind: solution.kind === 'infeasible' ? 'impossible' : 'unknown' };
  return { kind: 'scheduled', schedule: scheduleOf(interval, formulation, solution.values) };
}
