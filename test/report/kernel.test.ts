import { expect, test } from 'vitest';
import { kernelGrid } from '../../src/report/kernel-text.js';
import { loopKernelView, stageOf } from '../../src/report/kernel-view.js';
import { explained, FILTER, LARGE } from './loops.js';

const uses = (...pairs) => [pairs.map(([resource, cycle]) => ({ resource, cycle }))];

test('a schedule made by hand is folded into cycles by units', () => {
  const operations = [
    { name: 'ld', alternatives: uses([0, 0], [1, 0]) },
    { name: 'mul', alternatives: uses([0, 0], [2, 0], [2, 1]) },
    { name: 'st', alternatives: uses([0, 0], [1, 0]) },
    { name: 'phi', alternatives: [[]] },
  ];
  const resources = Object.entries({ slot: 4, mem: 2, mul: 1, div: 1 }).map(([name, count]) => ({ name, count }));
  expect(
    kernelGrid({
      problem: { resources, operations, edges: [] },
      schedule: { ii: 8, times: [0, 7, 16, 9], choices: [0, 0, 0, 0] },
      bounds: { resMii: 2, recMii: 0, criticalResources: { resources: [2] } },
      operations,
    }),
  ).toEqual([
    'cycle  mem.0  mem.1  mul!    no unit.0  slot',
    '0      ld[0]  st[2]  (mul)   .          2/4',
    '1      .      .      .       phi[1]     0/4',
    '2–6    .      .      .       .          0/4',
    '7      .      .      mul[0]  .          1/4',
    'idle: div',
  ]);
});

test.each([
  ['itanium2', {}],
  ['epic', {}],
  ['epic', { REGISTERS: 16 }],
  ['hazards', {}],
])('on %s %j, every operation of a kernel is tied to its own line of assembly', (machine, settings) => {
  const { loops, listings } = explained(FILTER, { machine, settings });
  const pipelined = loops.filter((loop) => loop.pipelined);
  expect(pipelined.length).toBeGreaterThan(0);
  for (const loop of pipelined) {
    const { instances } = loop.working.installed;
    expect(instances.filter((copies) => copies.length === 0)).toEqual([]);
    expect(instances.flat().filter((op) => !listings.get(loop).textOf.has(op))).toEqual([]);
    const view = loopKernelView(loop, listings.get(loop));
    expect([view.schedule.ii, view.stages]).toEqual([loop.ii, loop.stages]);
  }
});

test('the stage that is shown is the one whose predicate guards the instruction', () => {
  const { loops, listings } = explained(FILTER);
  const view = loopKernelView(loops[0], listings.get(loops[0]));
  const guarded = view.operations.flatMap(({ name, text }, index) =>
    name === 'br.ctop' ? [] : [[name, Number(/^\(p(\d+)\)/.exec(text)[1]) - 16 - stageOf(view, index)]],
  );
  expect(guarded).toEqual([
    ['ldfd', 0],
    ['fma.d', 0],
    ['stfd', 0],
  ]);
});

test('an operation in another cluster is named by its mnemonic', () => {
  const { loops, listings } = explained(LARGE, { machine: 'epic', settings: { CLUSTERS: 2, WIDTH: 2 } });
  const { operations } = loopKernelView(loops[0], listings.get(loops[0]));
  const remote = operations.filter(({ text }) => text.startsWith('[c1]'));
  expect(remote.map(({ name }) => name)).toContain('fma');
  expect(remote.filter(({ name }) => !/^[a-z]/.test(name))).toEqual([]);
});
