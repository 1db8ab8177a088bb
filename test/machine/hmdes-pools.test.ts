import fc from 'fast-check';
import { expect, test } from 'vitest';
import { poolTrees } from '../../src/machine/hmdes/pools.js';

const place = { source: { file: 'trees', text: '' }, line: 1, column: 1 };

/** Tries every way to give each `{ time, options }` one of its options, each a list of `{ unit, cycle }`. */
function fits([need, ...rest], capacity, busy = []) {
  if (!need) return true;
  return need.options.some((option) => {
    const cells = [...busy, ...option.map(({ unit, cycle }) => ({ unit, cycle: cycle + need.time }))];
    const load = (cell) => cells.filter(({ unit, cycle }) => unit === cell.unit && cycle === cell.cycle).length;
    return cells.every((cell) => load(cell) <= capacity(cell.unit)) && fits(rest, capacity, cells);
  });
}

const units = fc.constantFrom('a1 a2', 'a1 a2', 'a1 a2', 'b1 b2', 'b1 b2 b3', 'a2 b1', 'b3');
const cycles = fc.constantFrom([0], [1], [0, 1], [1, 2, 3], [0, 2], [0, 1, 3], [-1]);
const tied = fc.constantFrom(false, false, false, true);
const choice = fc
  .tuple(units, cycles, tied)
  .map(([names, held, withStage]) =>
    names
      .split(' ')
      .map((unit) => [
        ...held.map((cycle) => ({ unit, cycle })),
        ...(withStage ? [{ unit: `s${unit}`, cycle: 1 }] : []),
      ]),
  );
const tree = fc
  .array(choice, { minLength: 1, maxLength: 2 })
  .map((choices) => ({ name: { text: 't', place }, choices }));
const issues = fc.array(fc.tuple(fc.nat(), fc.nat(3)), { minLength: 2, maxLength: 5 });

test('pooled tables allow exactly the schedules that the trees allow', () => {
  const outcomes = new Set();
  const property = fc.property(fc.array(tree, { minLength: 1, maxLength: 3 }), issues, (trees, issued) => {
    const { resources, tablesOf } = poolTrees(trees, place);
    const schedule = issued.map(([nth, time]) => ({ time, tree: trees[nth % trees.length] }));
    const original = schedule.flatMap(({ time, tree }) => tree.choices.map((options) => ({ time, options })));
    const pooled = schedule.map(({ time, tree }) => ({
      time,
      options: tablesOf(tree).map((table) => table.map(({ resource, cycle }) => ({ unit: resource, cycle }))),
    }));
    const expected = fits(original, () => 1);
    expect(fits(pooled, (unit) => resources[unit].count)).toBe(expected);
    if (resources.some(({ count }) => count > 1)) outcomes.add(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 600 });
  expect(outcomes.size).toBe(2);
});

test('units that are held with a gap stay apart', () => {
  // Issued in cycles 0, 1 and 2, these collide in pairs: two units cannot serve them, though no cycle needs three.
  const options = ['u1', 'u2'].map((unit) => [0, 1, 3].map((cycle) => ({ unit, cycle })));
  const { resources } = poolTrees([{ name: { text: 't', place }, choices: [options] }], place);
  expect(resources.map(({ count }) => count)).toEqual([1, 1]);
});
