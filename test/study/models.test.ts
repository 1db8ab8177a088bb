import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { loadMachine, loadMachineText } from '../../src/driver/machines.js';
import { simulate } from '../../src/driver/simulate.js';
import { machineText } from '../../src/report/machine-text.js';
import { paretoFront, summarise } from '../../src/study/designs.js';
import { energyByBlock } from '../../src/study/energy.js';
import { hardwareCost, issueLogicCost } from '../../src/study/hardware-cost.js';
import { issueWidth, unitCount } from '../../src/study/units.js';
import { AXPY } from './support.js';

const extended = (lines) =>
  loadMachineText({ file: 'my.mdes', text: `machine my extends epic\n${lines}\n` }, { WIDTH: 2 });

describe('hardware cost', () => {
  test.each([
    [2, [0.506, 3.94], [0.243, 5.52], [3.16, 7]],
    [4, [3.292, 7.08], [6.767, 9.94], [14.56, 11]],
    [5, [5.534, 7.15], [34.106, 19.12], [22.92, 11]],
  ])("gives the thesis's layouts at width %i", (width, ...expected) => {
    const cost = issueLogicCost(width, 6);
    expect(cost.blocks.map(({ area, delay }) => [area, delay])).toEqual(expected);
    expect(cost.areaExtrapolated).toBe(false);
  });

  test('marks each block from the first width that was not laid out', () => {
    const marks = (width) => issueLogicCost(width, 6).blocks.map(({ areaExtrapolated }) => Number(areaExtrapolated));
    expect([6, 7, 8, 10, 11].map((width) => marks(width).join(''))).toEqual(['010', '010', '011', '011', '111']);
    expect(issueLogicCost(10, 7).blocks[0]).toMatchObject({
      delay: 11.23,
      delayExtrapolated: false,
      areaExtrapolated: true,
    });
    expect(issueLogicCost(14, 6).blocks[2].area).toBe(4 * 40.5);
    expect(issueLogicCost(1, 6).area).toBe(0);
    expect(issueLogicCost(1024, 12).area).toBeLessThan(Infinity);
  });

  test('reads width and units from the tables', () => {
    const itanium2 = loadMachine('itanium2');
    expect(['integer', 'memory', 'float', 'branch'].map((kind) => unitCount(itanium2, kind))).toEqual([6, 4, 2, 3]);
    expect([1, 3, 16].map((WIDTH) => issueWidth(loadMachine('epic', { WIDTH })))).toEqual([1, 3, 16]);
    expect(hardwareCost(itanium2)).toMatchObject({ width: 6, registerBits: 7 });
    expect(machineText(itanium2)).toMatch(/port arbiter +~172 .*\n +queue shifter +29\.17 +15\n/);
  });
});

describe('energy', () => {
  const activity = { cycles: 100, issued: { alu: 50, load: 20, div: 5, branch: 10 } };

  test('is active plus idle energy, as worked by hand', () => {
    // Two slots and integer units, 256 registers, and one of each other unit; the divider is busy for four cycles.
    expect(energyByBlock(extended(''), activity)).toEqual({
      issue: 10 * 85 + 115,
      registers: 20 * 85 + 2 * 115,
      integer: 10 * 50 + 150,
      multiply: 25 * 20 + 2.5 * 180,
      float: 3 * 200,
      memory: 25 * 20 + 2.5 * 80,
      branch: 5 * 10 + 0.5 * 90,
    });
  });

  test("takes the description's weights, and refuses a misspelt one", () => {
    const machine = extended('param ENERGY_MEMORY = 7\nparam ENERGY_IDLE_PERCENT = 0');
    expect(energyByBlock(machine, activity)).toMatchObject({ memory: 140, float: 0 });
    expect(() => energyByBlock(extended('param ENERGY_FLAOT = 7'), activity)).toThrow("the nearest is 'ENERGY_FLOAT'");
  });

  test.each(['itanium2', 'epic'])('%s counts every instruction by class, or those of one function', (machine) => {
    const run = (countClasses) =>
      simulate({ files: [{ file: 'a.c', text: AXPY }], machine, disabled: ['pipeline', 'unroll'], countClasses })
        .statistics;
    const whole = run({});
    expect(Object.values(whole.issued).reduce((sum, count) => sum + count)).toBe(whole.instructions);
    const { issued } = run({ within: 'axpy' });
    expect([issued.float_load ?? issued.load, issued.float, issued.float_store ?? issued.store]).toEqual([
      200, 100, 100,
    ]);
  });
});

describe('designs', () => {
  test('the Pareto front is what brute force finds', () => {
    const property = fc.property(fc.array(fc.record({ time: fc.nat(6), cost: fc.nat(6) })), (items) => {
      const beats = (a, b) => a.time <= b.time && a.cost <= b.cost && (a.time < b.time || a.cost < b.cost);
      const front = paretoFront(
        items,
        ({ time }) => time,
        ({ cost }) => cost,
      );
      expect(items.map((item) => front.has(item))).toEqual(
        items.map((item) => !items.some((other) => beats(other, item))),
      );
    });
    fc.assert(property, { seed: 8 });
  });

  test('means are geometric, and a failure cannot improve one', () => {
    const row = (machine, program, cycles) => ({
      ...{ machine, program, params: {}, options: '', cycles, energy: 10, codeBytes: 10, area: 1 },
      error: cycles ? undefined : 'it failed',
    });
    const times = { slow: [80, 80, null], fast: [40, 10, null], broken: [1, null, null] };
    const summary = summarise(
      Object.entries(times).flatMap(([name, all]) => all.map((cycles, at) => row(name, `p${at}`, cycles))),
    );
    expect(summary).toMatchObject({ programs: ['p0', 'p1'], incomplete: ['broken'] });
    expect(summary.designs.map(({ speedUp, fronts }) => [Number(speedUp.toFixed(9)), fronts.length])).toEqual([
      [1, 0],
      [4, 3],
    ]);
  });
});
