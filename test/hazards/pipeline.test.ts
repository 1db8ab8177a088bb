import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MsAutomaton } from '../../src/hazards/ms-automaton.js';
import { compatibilityClasses, pickFew } from '../../src/hazards/offset-sets.js';
import { analysePipeline } from '../../src/hazards/pipeline/analysis.js';
import { readGrid } from '../../src/hazards/pipeline/grid.js';
import { analyseAtIi } from '../../src/hazards/pipeline/modulo-analysis.js';
import { reservationGrid } from '../../src/report/reservation-grid.js';
import { InputError } from '../../src/support/diagnostics.js';

const grid = (text: string) => readGrid({ file: 't.txt', text });
const analyse = (text: string, options = {}) => analysePipeline(grid(text), options);

const CO_SCHEDULING = 'x.x.x.\n.x...x\n...x..';
const DAVIDSON = 'x.......x\n.xx....x.\n...x.....';
const DAVIDSON_MULTIFUNCTION = 'A B . A B\n. A . B .\nB . AB . A';
const DELAY_LATCHES = 'x...x\n.x.x.\n..xx.';

describe("the papers' values", () => {
  test('Govindarajan et al., figures 1 to 4', () => {
    expect(analyse(CO_SCHEDULING, { ii: 9 })).toMatchObject({
      forbidden: [2, 4],
      states: 3,
      mal: 3,
      greedyCycles: [[1, 5], [3]],
      modulo: { forbidden: [0, 2, 4, 5, 7], states: 4, paths: 4, primaryPaths: 3, maxInitiations: 3 },
    });
    expect(analyse(CO_SCHEDULING, { ii: 9 }).modulo.offsetSets).toEqual([
      [0, 1],
      [0, 3, 6],
      [0, 8],
    ]);
  });

  test('Govindarajan et al., section 8: an adder and a multiplier that share stages', () => {
    const { modulo } = analyse('AM . . .\n. A . .\n. M M .\n. . A M', { ii: 4 });
    expect(modulo.permissible).toEqual([
      [
        [1, 2, 3],
        [1, 2],
      ],
      [[2, 3], [2]],
    ]);
    const sets = modulo.offsetSets.map((set, i) =>
      set.map((offset, j) => modulo.offsetFunctions[i][j] + offset).join(),
    );
    expect(sets).toContain('A0,A1,M2');
  });

  test('Davidson et al., figure 1', () => {
    expect(analyse(DAVIDSON)).toMatchObject({
      collisionVector: '10110001',
      states: 5,
      greedyCycles: [
        [3, 4],
        [2, 2, 7],
      ],
      lowerBound: 3,
      mal: 3.5,
      upperBound: 5,
      constantLatency: 7,
    });
  });

  test('Davidson et al., figure 2', () => {
    const { collisionMatrices, goodCycles, mal } = analyse(DAVIDSON_MULTIFUNCTION, {
      mix: new Map([
        ['A', 3],
        ['B', 1],
      ]),
    });
    expect(collisionMatrices).toEqual([
      ['0110', '1010'],
      ['1011', '0110'],
    ]);
    const cycles = goodCycles.map((c) => [
      c.initiations.map((i) => i.function + i.latency).join(),
      c.averageLatency,
      c.share,
    ]);
    // Three A to one B is half (A1,A4) and half (B1,A3).
    expect(cycles).toEqual([
      ['A1,A4', 2.5, 0.5],
      ['B1,B4', 2.5, 0],
      ['B1,A3', 2, 0.5],
    ]);
    expect(mal).toBe(2.25);
  });

  test('Anhar and Jamali, example 1', () => {
    const { collisionVector, mal, delays } = analyse(DELAY_LATCHES, { insertDelays: true });
    expect([collisionVector, mal]).toEqual(['1011', 3]);
    expect(delays).toMatchObject({ collisionVector: '10101', addedCycles: 1, shortest: true });
    expect(analysePipeline(delays.pipeline).mal).toBe(2);
  });

  test('buffers reach the lower bound, within the sizes that Davidson et al. prove', () => {
    const { buffering } = analyse(DAVIDSON, { buffers: true });
    expect(buffering.map(({ steady, throughput }) => [steady, throughput])).toEqual(Array(6).fill([true, 1 / 3]));
    const { buffers } = buffering.find(({ scheme }) => scheme === 'LIFO-global');
    // By hand: only the second stage has two marks in one column modulo 3, so one task waits there.
    expect(buffers).toEqual([expect.toSatisfy((size) => size <= 1), expect.toBeOneOf([1, 2]), 0]);
  });
});

function pipelines(functions: number, cycles: number, marks = 6) {
  const usage = fc.record({ resource: fc.nat(2), cycle: fc.nat(cycles - 1) });
  const table = fc.uniqueArray(usage, { minLength: 1, maxLength: marks, selector: (u) => `${u.resource}@${u.cycle}` });
  return fc
    .array(table, { minLength: 1, maxLength: functions })
    .map((tables) => ({ stages: ['a', 'b', 'c'], functions: tables.map((t, fn) => ({ name: 'AB'[fn], table: t })) }));
}

/** The most initiations in II cycles, by trying every set of offsets on the table itself. */
function mostByBruteForce(table, ii, from = 0, used = new Set()) {
  let most = 0;
  for (let offset = from; offset < ii; offset++) {
    const more = new Set([...used, ...table.map(({ resource, cycle }) => resource * ii + ((offset + cycle) % ii))]);
    if (more.size === used.size + table.length)
      most = Math.max(most, 1 + mostByBruteForce(table, ii, offset + 1, more));
  }
  return most;
}

describe('for any table', () => {
  test('primary paths and compatibility classes give the same offset sets', () => {
    const property = fc.property(pipelines(2, 6), fc.integer({ min: 1, max: 8 }), (pipeline, ii) => {
      const automaton = new MsAutomaton(
        pipeline.functions.map(({ table }) => table),
        ii,
      );
      const classes = pipeline.functions.flatMap((_, first) =>
        [...compatibilityClasses(automaton, first, { steps: Infinity })].filter((set) => set[0].fn === first),
      );
      const { offsetSets, offsetFunctions, primaryPaths } = analyseAtIi(pipeline, ii, Infinity);
      const byPaths = offsetSets.map((set, i) =>
        set.map((offset, j) => (offsetFunctions?.[i][j] ?? 'A') + offset).join(),
      );
      expect(byPaths.sort()).toEqual(
        classes.map((set) => set.map(({ fn, offset }) => 'AB'[fn] + offset).join()).sort(),
      );
      expect(primaryPaths).toBe(classes.length);
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  test('the diagram, the automaton and brute force agree on the most initiations, which MAL bounds', () => {
    const property = fc.property(pipelines(1, 7), fc.integer({ min: 1, max: 11 }), (pipeline, ii) => {
      const [{ table }] = pipeline.functions;
      const most = mostByBruteForce(table, ii);
      const { modulo, mal } = analysePipeline(pipeline, { ii });
      const automaton = new MsAutomaton([table], ii);
      expect(modulo.maxInitiations).toBe(most);
      expect([most, most + 1].map((count) => automaton.admits([count], { steps: Infinity }))).toEqual([true, false]);
      expect(most * mal).toBeLessThanOrEqual(ii + 1e-9);
    });
    fc.assert(property, { seed: 2, numRuns: 150 });
  });

  test('the cycle given for MAL is free of collisions', () => {
    const property = fc.property(pipelines(1, 10, 8), (pipeline) => {
      const { malCycle, mal, lowerBound, greedyCycles } = analysePipeline(pipeline);
      const period = malCycle.reduce((a, b) => a + b);
      const starts = malCycle.map((_, index) => malCycle.slice(0, index).reduce((a, b) => a + b, 0));
      const cells = starts.flatMap((t) =>
        pipeline.functions[0].table.map((u) => `${u.resource}@${(t + u.cycle) % period}`),
      );
      expect(new Set(cells).size).toBe(cells.length);
      expect(mal).toBe(period / malCycle.length);
      expect(mal).toBeGreaterThanOrEqual(lowerBound);
      expect(mal).toBeLessThanOrEqual(greedyCycles[0].reduce((a, b) => a + b) / greedyCycles[0].length);
    });
    fc.assert(property, { seed: 3, numRuns: 150 });
  });

  test('delays meet the lower bound, and no shorter table that keeps the order of the marks does', () => {
    const property = fc.property(pipelines(1, 6, 5), (pipeline) => {
      const { delays, lowerBound } = analysePipeline(pipeline, { insertDelays: true });
      expect(analysePipeline(delays.pipeline).mal).toBe(lowerBound);
      const marks = pipeline.functions[0].table;
      const shifts = marks.reduce(
        (all) => all.flatMap((s) => [...Array(delays.addedCycles).keys()].map((d) => [...s, d])),
        [[]],
      );
      for (const shift of shifts) {
        if (marks.some((a, i) => marks.some((b, j) => a.cycle < b.cycle && shift[i] > shift[j]))) continue;
        const table = marks.map((mark, i) => ({ ...mark, cycle: mark.cycle + shift[i] }));
        expect(analysePipeline({ ...pipeline, functions: [{ name: 'x', table }] }).mal).toBeGreaterThan(lowerBound);
      }
    });
    fc.assert(property, { seed: 4, numRuns: 150 });
  });
});

test('paths are counted, not listed: a clean pipeline takes its offsets in any order', () => {
  expect(analyse('x', { ii: 12 }).modulo).toMatchObject({ paths: 39_916_800, primaryPaths: 1, maxInitiations: 12 });
});

test('each way to pick few offset sets starts with the largest', () => {
  const offsets = [
    [0, 5, 8],
    [0, 5, 10],
    [0, 5, 12],
    [0, 1, 7, 10],
    [0, 2, 4, 11],
    [0, 3, 6, 9, 12],
    [0, 3],
  ];
  const sets = offsets.map((set) => set.map((offset) => ({ fn: 0, offset })));
  const picked = (choice) => pickFew(sets, choice, () => 0).map((set) => sets.indexOf(set));
  expect(picked('pick').slice(0, 4)).toEqual([5, 3, 4, 0]);
  expect(picked('pick-card')).toEqual([5, 3, 0, 6, 4]);
  expect(picked('rand')).toEqual([5, 3, 4, 0, 1]);
});

describe('a grid', () => {
  test.each([
    'X . X . X .\n. X . . . X\n. . . X . .\n\n',
    'x,.,x,.,x,.,\n.,x,.,.,.,x,\n.,.,.,x,.,.,',
    'x,,x,,x,\n,x,,,,x\n,,,x,,',
    '\tTime Steps\nStage\t0\t1\t2\t3\t4\t5\n1\tx\t\tx\t\tx\n2\t\tx\t\t\t\tx\n3\t\t\t\tx',
    'stage,t0,t1,t2,t3,t4,t5\nS1,X,.,X,.,X,.\nS2,.,X,.,.,.,X\nS3,.,.,.,X,.,.',
    '   012345\nS1 x.x.x.\nS2 .x...x\nS3 ...x..',
    '# adder\nStage 1: x . x . x .\nStage 2: . x . . . x\nStage 3: . . . x . .',
    'A x . x . x .\nB . x . . . x\nC . . . x . .',
    'FP Add\t\tx\t.\tx\t.\tx\t.\nexecute\t.\tx\t.\t.\t.\tx\nwrite-back\t.\t.\t.\tx\t.\t.',
    '| | 1 | 2 | 3 | 4 | 5 | 6 |\n|--|--|--|--|--|--|--|\n| S1 | x | | x | | x | |\n| S2 | | x | | | | x |\n| S3 | | | | x | | |',
    'x-x-x-\n-x---x\n---x--',
  ])('reads like a clean one: %j', (text) => {
    expect(grid(text).functions).toEqual(grid(CO_SCHEDULING).functions);
  });

  test.each(['S1', 'Stage 1', 'fetch', 'x:'])('of several functions may have the label %s', (label) => {
    const labelled = DAVIDSON_MULTIFUNCTION.replace(/^/gm, `${label} `);
    expect(grid(labelled).functions).toEqual(grid(DAVIDSON_MULTIFUNCTION).functions);
  });

  test.each([CO_SCHEDULING, DAVIDSON_MULTIFUNCTION])('reads back as it is drawn', (text) => {
    expect(grid(reservationGrid(grid(text)).join('\n'))).toEqual(grid(text));
  });

  test.each([
    ['x.x\n.x\n..x', 't.txt:2:1: error: the table is ragged: this row has 2 columns, and the one on line 1 has 3'],
    ['x . x\n. ? .', "t.txt:2:3: error: '?' is not a cell"],
    ['...\n...', 'the table is empty'],
    ['', 'the table is empty'],
    ['x'.repeat(300), 'at most 256 columns'],
    [`x${'.'.repeat(60)}x`, 'the state diagram is past the limit of 1000 states'],
  ])('that is bad is refused (%#)', (text, message) => {
    expect(() => analyse(text, { maxStates: 1000 })).toThrow(message);
  });

  test('gives only diagnostics, whatever it holds', () => {
    const property = fc.property(fc.string({ unit: fc.constantFrom(...'xX.A1 \t,|:#-\n?'), maxLength: 30 }), (text) => {
      try {
        expect(grid(text).functions.every(({ table }) => table.length > 0)).toBe(true);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    });
    fc.assert(property, { seed: 5, numRuns: 2000 });
  });
});
