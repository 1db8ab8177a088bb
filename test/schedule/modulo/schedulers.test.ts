import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { loadMachine } from '../../../src/driver/machines.js';
import { AutomatonCache } from '../../../src/hazards/automaton.js';
import { OFFSET_SET_CHOICES } from '../../../src/hazards/offset-sets.js';
import { analyseLoop, computeBounds, sequentialIi } from '../../../src/schedule/modulo/bounds.js';
import { checkSchedule } from '../../../src/schedule/modulo/check.js';
import { coPlacer } from '../../../src/schedule/modulo/ecs.js';
import { decide } from '../../../src/schedule/modulo/exact.js';
import { maxLive, stageCount } from '../../../src/schedule/modulo/measures.js';
import { atInterval, PartialSchedule } from '../../../src/schedule/modulo/partial-schedule.js';
import { polish } from '../../../src/schedule/modulo/polish.js';
import { moduloSchedule } from '../../../src/schedule/modulo/schedule.js';
import { SCHEDULER_NAMES } from '../../../src/schedule/modulo-problem.js';
import { Solver } from '../../../src/support/solver.js';
import { feasibleByBruteForce, leastIiByBruteForce, problems } from './problems.js';

const solver = new Solver();
afterAll(() => solver.close());

const itanium2 = loadMachine('itanium2');

/** Edges are [from, to, latency, distance], and each carries its source's value. */
function problemOf(resources, tables, edges = [], branch = undefined) {
  return {
    resources,
    operations: tables.map((alternatives, index) => ({ name: `op${index}`, alternatives })),
    edges: edges.map(([from, to, latency, distance = 0]) => ({ from, to, latency, distance, value: from })),
    branch,
  };
}

function onItanium(classes: string, edges = []) {
  const names = classes.split(' ');
  const tables = names.map((name) => itanium2.operations.get(name).alternatives);
  return problemOf(itanium2.resources, tables, edges, names.includes('branch') ? names.indexOf('branch') : undefined);
}

function onPipeline(rows: number[][], count: number, edges = []) {
  const table = rows.flatMap((cycles, resource) => cycles.map((cycle) => ({ resource, cycle })));
  return problemOf(
    rows.map((_, row) => ({ name: `stage${row}`, count: 1 })),
    Array(count).fill([table]),
    edges,
  );
}

const schedule = (problem, scheduler, more = {}) =>
  moduloSchedule(problem, { scheduler, maxIi: sequentialIi(problem), solver, ...more });
const intervalOf = (problem, ii) => atInterval(analyseLoop(problem), ii, { trials: 0, ejections: 0 });

const TRIAD = onItanium('float_load float_load float float_store branch', [
  [0, 2, 6],
  [1, 2, 6],
  [2, 3, 4],
]);

describe('bounds', () => {
  test('ResMII sees ports that classes share', () => {
    // Loads and stores fit M0, M1 and M2, M3 in one cycle; the float load needs one of the same four.
    const { resMii, criticalResources } = computeBounds(onItanium('load load store store float_load'));
    expect([resMii, criticalResources.uses]).toEqual([2, 5]);
    expect(criticalResources.resources.map((index) => itanium2.resources[index].name)).toEqual([
      'M0',
      'M1',
      'M2',
      'M3',
    ]);
  });

  test('ResMII is exact for any overlapping sets of ports', () => {
    const ports = fc.subarray([0, 1, 2, 3, 4], { minLength: 1, maxLength: 3 });
    const property = fc.property(fc.array(ports, { minLength: 1, maxLength: 30, size: 'max' }), (operations) => {
      const tables = operations.map((set) => set.map((resource) => [{ resource, cycle: 0 }]));
      const subsets = Array.from({ length: 31 }, (_, bits) =>
        [0, 1, 2, 3, 4].filter((port) => ((bits + 1) >> port) & 1),
      );
      const hall = subsets.map(
        (set) => operations.filter((o) => o.every((port) => set.includes(port))).length / set.length,
      );
      const problem = problemOf(Array(5).fill({ name: 'port', count: 1 }), tables);
      const least = Math.ceil(Math.max(...hall));
      expect([computeBounds(problem).resMii, schedule(problem, 'auto').schedule.ii]).toEqual([least, least]);
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });

  test('the most initiations tighten ResMII', () => {
    // No stage is busy more than twice, but latencies 1, 2 and 4 are forbidden: one initiation in 3 cycles.
    const bounds = computeBounds(
      onPipeline(
        [
          [0, 4],
          [1, 3],
          [2, 3],
        ],
        4,
      ),
    );
    expect([bounds.countedResMii, bounds.resMii]).toEqual([8, 12]);
  });

  test('RecMII is the least II at which the edges alone can be met, and its cycle needs that II', () => {
    const property = fc.property(problems(7), (problem) => {
      const { recMii, criticalCycle: cycle } = computeBounds(problem);
      const free = { ...problem, operations: problem.operations.map(({ name }) => ({ name, alternatives: [[]] })) };
      fc.pre(recMii < 6);
      expect(Math.max(1, recMii)).toBe(leastIiByBruteForce(free));
      if (recMii === 0) return;
      const total = (field) => cycle.reduce((sum, edge) => sum + edge[field], 0);
      expect(Math.ceil(total('latency') / total('distance'))).toBe(recMii);
      expect(cycle.map(({ to }) => to)).toEqual([...cycle.slice(1), cycle[0]].map(({ from }) => from));
    });
    fc.assert(property, { seed: 2, numRuns: 150 });
  });

  test('a recurrence that crowds a port is proved to need more than MII, without the solver', () => {
    // Three operations for I0 between two others, in a recurrence of 3 cycles: 1 + 3 + 1.
    const edges = [1, 2, 3].flatMap((middle) => [
      [0, middle, 1],
      [middle, 4, 1],
    ]);
    const result = schedule(onItanium('alu bit_field bit_field bit_field alu', [...edges, [4, 0, 1, 1]]), 'ims');
    expect(result).toMatchObject({ bounds: { resMii: 3, recMii: 3 }, schedule: { ii: 5 }, optimal: true });
  });
});

describe.each(SCHEDULER_NAMES)('%s', (name) => {
  test('runs a triad in one cycle, with the fewest stages and the shortest lifetimes', () => {
    const result = schedule(TRIAD, name);
    expect(result).toMatchObject({ schedule: { ii: 1, times: [0, 0, 6, 10, 0] }, optimal: true, vetoed: false });
    expect([stageCount(result.schedule), maxLive(TRIAD, result.schedule)]).toEqual([11, 16]);
  });

  test('sinks an early operation toward its use', () => {
    const { times } = schedule(
      onItanium('float_load float alu store', [
        [0, 1, 6],
        [1, 3, 4],
        [2, 3, 1],
      ]),
      name,
    ).schedule;
    expect(times[3] - times[2]).toBe(1);
  });

  test('fills all six slots by re-matching ports', () => {
    expect(schedule(onItanium('alu alu bit_field extend getf store'), name).schedule.ii).toBe(1);
  });

  test('raises the II past vetoes, and then claims nothing', () => {
    const result = schedule(TRIAD, name, { accept: (candidate) => maxLive(TRIAD, candidate) <= 6 });
    expect(result).toMatchObject({ schedule: { ii: 3 }, optimal: false, vetoed: true, lowerBound: 1 });
    expect(schedule(TRIAD, name, { accept: () => false })).toMatchObject({ schedule: undefined, optimal: false });
  });

  test('gives valid schedules for larger loops, by tables and by automata', () => {
    const property = fc.property(
      problems(16),
      fc.boolean(),
      fc.constantFrom(...OFFSET_SET_CHOICES),
      (problem, automata, offsetSets) => {
        const more = { offsetSets, automata: automata ? new AutomatonCache() : undefined };
        expect(checkSchedule(problem, schedule(problem, name, more).schedule)).toEqual([]);
      },
    );
    fc.assert(property, { seed: 3, numRuns: 40 });
  });
});

test('the solver gives up soon where all its schedules are turned down', () => {
  let calls = 0;
  const counting = {
    solve(program, maxIterations) {
      calls++;
      return solver.solve(program, maxIterations);
    },
  };
  schedule(TRIAD, 'exact', { solver: counting, maxIi: 100, accept: () => false });
  expect(calls).toBe(3);
});

test('after a veto, another schedule at the same II is offered', () => {
  let offers = 0;
  const result = schedule(onItanium('load load load load store store'), 'auto', { accept: () => ++offers > 2 });
  expect(result).toMatchObject({ schedule: { ii: 2 }, optimal: true, vetoed: false });
});

test("co-scheduling places the paper's three operations at 2, 5 and 8, where greedy placement gets stuck", () => {
  const interval = intervalOf(onPipeline([[0, 2, 4], [1, 5], [3]], 3), 9);
  const windows = [
    [2, 3],
    [3, 5],
    [7, 9],
  ];
  const greedy = new PartialSchedule(interval);
  expect(windows.map(([first, last], operation) => greedy.scan(operation, first, last))).toEqual([true, true, false]);
  for (const choice of OFFSET_SET_CHOICES) {
    const [place, guided] = [coPlacer(interval, choice, 0, { steps: 1000 }), new PartialSchedule(interval)];
    for (const [operation, [first, last]] of windows.entries()) place(guided, operation, { first, last });
    expect([guided.times, interval.effort.ejections]).toEqual([[2, 5, 8], 0]);
  }
});

describe('against brute force', () => {
  test('the integer program decides each II rightly', () => {
    const verdicts = { scheduled: 0, impossible: 0 };
    const property = fc.property(problems(5), (problem) => {
      const { recMii, countedResMii } = computeBounds(problem);
      for (let ii = Math.max(recMii, countedResMii); ; ii++) {
        const interval = intervalOf(problem, ii);
        const decision = decide(interval, solver, { steps: 1e9 });
        expect(decision.kind).toBe(feasibleByBruteForce(problem, ii) ? 'scheduled' : 'impossible');
        verdicts[decision.kind]++;
        if (decision.kind !== 'scheduled') continue;
        expect(checkSchedule(problem, polish(interval, decision.schedule))).toEqual([]);
        return;
      }
    });
    fc.assert(property, { seed: 4, numRuns: 200 });
    expect(verdicts.impossible).toBeGreaterThan(10);
  });

  test('exact finds the least II, no heuristic beats it, and none claims too much', () => {
    const property = fc.property(problems(5), (problem) => {
      const least = leastIiByBruteForce(problem);
      expect(schedule(problem, 'exact')).toMatchObject({ schedule: { ii: least }, optimal: true });
      for (const name of ['auto', 'ims', 'slack', 'swing', 'ecs']) {
        const result = schedule(problem, name);
        expect(result.schedule.ii).toBeGreaterThanOrEqual(least);
        expect(result.lowerBound).toBeLessThanOrEqual(least);
        if (result.optimal) expect(result.schedule.ii).toBe(least);
      }
    });
    fc.assert(property, { seed: 5, numRuns: 200 });
  });

  test('a spent budget proves nothing', () => {
    expect(decide(intervalOf(TRIAD, 1), solver, { steps: 0 })).toEqual({ kind: 'unknown' });
  });
});

test.each([
  [{ times: [0, 0, 5, 10, 1] }, 'op2 issues less than 6 cycles after op0'],
  [{ choices: [0, 0, 0, 0, 0] }, 'op1 finds no M3 in row 0'],
  [{ choices: [1, 2, 9, 0, 0] }, 'op2 has no alternative 9'],
  [{ times: [0, 0, 6, 10, 0] }, 'the branch is not in the last row'],
  [{ times: [2, 2, 8, 12, 3] }, 'the first stage is empty'],
  [{ times: [-2, 0, 6, 10, 1] }, 'op0 issues at -2'],
])('the checker finds a fault (%#)', (change, fault) => {
  const valid = { ii: 2, times: [0, 0, 6, 10, 1], choices: [1, 2, 0, 0, 0] };
  expect(checkSchedule(TRIAD, valid)).toEqual([]);
  expect(checkSchedule(TRIAD, { ...valid, ...change })).toContain(fault);
});
