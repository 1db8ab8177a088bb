/**
 * Inserts delays so that a table's minimum average latency meets its lower bound, adding as few columns as possible
 * (Patel and Davidson, 1976). A mark keeps at least its distance from every mark of an earlier column.
 */
import type { ReservationTable, Usage } from '../../machine/machine.js';
import { tableLength } from '../../machine/tables.js';
import { forbiddenLatencies, mostMarks } from '../collisions.js';
import type { Budget } from '../ms-automaton.js';
import { averageLatency, buildStateDiagram, optimalCycle } from './state-diagram.js';

export interface DelayedTable {
  readonly table: ReservationTable;
  readonly addedCycles: number;
  /** Whether the search was complete, so that no shorter table meets the bound. */
  readonly shortest: boolean;
}

const SEARCH_STEPS = 2_000_000;
const DIAGRAM_STATES = 5000;
/** The search recurses once a mark. */
const SEARCHED_MARKS = 400;

/** Whether marks may stay where they are: asked of each prefix, with the newest mark last. */
type Test = (marks: readonly Usage[]) => boolean;

/** The delay that a mark inherits: the largest in any earlier column. */
function inheritedDelay(marks: readonly Usage[], placed: readonly Usage[]): number {
  const { cycle } = marks[placed.length];
  return placed.reduce(
    (most, at, index) => (marks[index].cycle < cycle ? Math.max(most, at.cycle - marks[index].cycle) : most),
    0,
  );
}

function delayed(mark: Usage, delay: number): Usage {
  return { ...mark, cycle: mark.cycle + delay };
}

/** Depth first, least delays first. */
function search(
  marks: readonly Usage[],
  placed: readonly Usage[],
  most: number,
  test: Test,
  budget: Budget,
): Usage[] | undefined {
  if (placed.length === marks.length) return [...placed];
  const mark = marks[placed.length];
  for (let delay = inheritedDelay(marks, placed); delay <= most && budget.steps > 0; delay++) {
    budget.steps -= placed.length + 1;
    const extended = [...placed, delayed(mark, delay)];
    const found = test(extended) && search(marks, extended, most, test, budget);
    if (found) return found;
  }
  return undefined;
}

/** One initiation every `latency` cycles needs each row's marks in different columns modulo that. */
function constantTest(latency: number): Test {
  return (marks) => {
    const newest = marks[marks.length - 1];
    return marks.every(
      (mark) => mark === newest || mark.resource !== newest.resource || (mark.cycle - newest.cycle) % latency !== 0,
    );
  };
}

/** Any cycle will do. More marks only forbid more, so a prefix that fails rules out all that extend it. */
function anyCycleTest(latency: number, budget: Budget): Test {
  const known = new Map<string, boolean>();
  function meetsBound(marks: readonly Usage[]): boolean {
    const diagram = buildStateDiagram([marks], DIAGRAM_STATES);
    budget.steps = diagram ? budget.steps - diagram.states.length * diagram.reach : 0;
    return diagram !== undefined && averageLatency(optimalCycle(diagram)) <= latency;
  }
  return (marks) => {
    budget.steps -= (marks.length ** 2) >> 3;
    const forbidden = forbiddenLatencies(marks);
    const key = forbidden.join();
    const meets = known.get(key) ?? (forbidden.every((distance) => distance % latency !== 0) || meetsBound(marks));
    known.set(key, meets);
    return meets;
  };
}

function greedily(marks: readonly Usage[], test: Test): Usage[] {
  const placed: Usage[] = [];
  for (const mark of marks) {
    let delay = inheritedDelay(marks, placed);
    while (!test([...placed, delayed(mark, delay)])) delay++;
    placed.push(delayed(mark, delay));
  }
  return placed;
}

export function insertDelays(original: ReservationTable): DelayedTable {
  const marks = original.toSorted((a, b) => a.cycle - b.cycle);
  const bound = mostMarks(marks);
  const added = (table: ReservationTable): number => tableLength(table) - tableLength(marks);
  let best = greedily(marks, constantTest(bound));
  if (marks.length > SEARCHED_MARKS) return { table: best, addedCycles: added(best), shortest: added(best) === 0 };
  // A constant latency needs the simplest control, so another cycle wins only with a shorter table.
  const [first, second] = [{ steps: SEARCH_STEPS }, { steps: SEARCH_STEPS }];
  for (const [test, budget] of [
    [constantTest(bound), first],
    [anyCycleTest(bound, second), second],
  ] as const) {
    while (added(best) > 0) {
      const shorter = search(marks, [], added(best) - 1, test, budget);
      if (!shorter) break;
      best = shorter;
    }
  }
  return { table: best, addedCycles: added(best), shortest: added(best) === 0 || second.steps > 0 };
}
