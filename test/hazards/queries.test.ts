import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { loadMachine } from '../../src/driver/machines.js';
import { AutomatonCache } from '../../src/hazards/automaton.js';
import { AutomatonHazards, factorModel } from '../../src/hazards/automaton-state.js';
import { issueTrackers } from '../../src/hazards/issue-tracker.js';
import { Occupancy } from '../../src/hazards/occupancy.js';
import { buildResourceModel } from '../../src/hazards/resource-model.js';
import { tablesOver } from '../schedule/modulo/problems.js';

/** Tries every choice of alternatives. Each item is [alternatives, time]. */
function fitTogether(resources, items, ii, used = new Map()) {
  if (items.length === 0) return true;
  const [[alternatives, time], ...rest] = items;
  return alternatives.some((table) => {
    const more = new Map(used);
    const fits = table.every(({ resource, cycle }) => {
      const cell = `${resource}@${ii ? (time + cycle) % ii : time + cycle}`;
      return more.set(cell, (more.get(cell) ?? 0) + 1).get(cell) <= resources[resource].count;
    });
    return fits && fitTogether(resources, rest, ii, more);
  });
}

const ports = fc
  .subarray([0, 1, 2, 3], { minLength: 1 })
  .map((choices) => choices.map((resource) => [{ resource, cycle: 0 }]));

describe.each([
  ['ports', ports],
  ['reservation tables', tablesOver(4, 4, 3)],
])('on %s', (_, alternatives) => {
  const scenario = fc.record({
    counts: fc.array(fc.constantFrom(1, 1, 2), { minLength: 4, maxLength: 4 }),
    kinds: fc.array(alternatives, { minLength: 3, maxLength: 3 }),
    ii: fc.option(fc.integer({ min: 1, max: 6 }), { nil: undefined, freq: 3 }),
    queries: fc.array(fc.tuple(fc.nat(2), fc.nat(6), fc.nat(4)), { minLength: 4, maxLength: 9 }),
  });

  test('automata, tables and brute force agree on every query', () => {
    const property = fc.property(scenario, ({ counts, kinds, ii, queries }) => {
      const resources = counts.map((count) => ({ name: 'r', count }));
      const model = buildResourceModel(
        resources,
        kinds.map((tables) => ({ alternatives: tables })),
      );
      const states = [new Occupancy(model, ii), new AutomatonHazards(factorModel(model, new AutomatonCache(), ii))];
      const placed = new Map();
      let now = 0;
      for (const [item, [kind, at, action]] of queries.entries()) {
        now = ii ? at : now + Math.max(0, at - 4);
        const fits = fitTogether(resources, [...placed.values(), [kinds[kind], now]], ii);
        expect(states.map((state) => state.tryPlace(item, model.kindOf[kind], now))).toEqual([fits, fits]);
        if (fits) placed.set(item, [kinds[kind], now]);
        if (action === 0 && placed.delete(item >> 1)) for (const state of states) state.remove(item >> 1);
      }
      for (const choices of states.map((state) => state.choices())) {
        const chosen = [...placed].map(([item, [tables, time]]) => [[tables[choices[item]]], time]);
        expect(fitTogether(resources, chosen, ii)).toBe(true);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

test('tables take over where the states explode', () => {
  const resources = Array.from({ length: 24 }, () => ({ name: 'port', count: 1 }));
  const model = buildResourceModel(resources, [
    { alternatives: resources.map((_, resource) => [{ resource, cycle: 0 }]) },
  ]);
  const factoring = factorModel(model, new AutomatonCache(), 1);
  const state = new AutomatonHazards(factoring);
  expect(Array.from({ length: 25 }, (_, item) => state.tryPlace(item, 0, 0)).indexOf(false)).toBe(24);
  expect(factoring.factors[0].automaton.exploded).toBe(true);
  expect(new Set(state.choices()).size).toBe(24);
});

test.each([undefined, new AutomatonCache()])('an Itanium 2 cycle moves additions off the I ports (%#)', (automata) => {
  const { resources, operations } = loadMachine('itanium2');
  const tracker = issueTrackers(resources, operations.values(), automata)();
  for (const name of ['alu', 'alu', 'load', 'bit_field']) tracker.issue(operations.get(name));
  expect(tracker.canIssue(operations.get('test_bit'))).toBe(false);
  expect(['extend', 'store', 'float', 'branch'].map((name) => tracker.tryIssue(operations.get(name)))).toEqual([
    true,
    true,
    false,
    false,
  ]);
  tracker.advance();
  expect(tracker.canIssue(operations.get('test_bit'))).toBe(true);
});
