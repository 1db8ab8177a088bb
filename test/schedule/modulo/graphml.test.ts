import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readGraphProblem } from '../../../src/schedule/modulo/graphml.js';
import { InputError } from '../../../src/support/diagnostics.js';
import { GRAPH, RESOURCES } from './sample-graph.js';

const read = (graph: string, resources = RESOURCES) =>
  readGraphProblem({ file: 'g', text: graph }, { file: 'r', text: resources });

test("an edge's latency is its source's plus its delay, and an unlimited resource is no resource", () => {
  const { resources, operations, edges } = read(GRAPH);
  expect(resources).toEqual([{ name: 'memory', count: 1 }]);
  expect(operations.map(({ name, alternatives }) => [name, alternatives[0].length])).toEqual([
    ['1', 1],
    ['2', 0],
    ['3', 1],
  ]);
  expect(edges.map(({ latency, distance }) => [latency, distance])).toEqual([
    [2, 0],
    [4, 0],
    [2, 2],
  ]);
});

test('keys that a graph editor declares read like plain ones', () => {
  const key = '<key id="d0" for="edge" attr.name="distance"><default>0</default></key>';
  expect(read(`\n${GRAPH.replace('<graph>', `${key}<graph>`).replaceAll('"distance">2', '"d0">2')}`)).toEqual(
    read(GRAPH),
  );
});

test.each([
  ['>adder<', '>addr<', "g:4:3: error: node '2' uses unknown resource 'addr'; the nearest is 'adder'"],
  ['"distance">2', '"distance">0', 'a dependence cycle has distance zero: 1 → 2 → 3 → 1'],
  ['"distance">2', '"distance">-1', "the distance is '-1'"],
  ['target="3"', 'target="33"', "unknown node '33'"],
  ['id="2"', 'id="1"', "node '1' is defined twice"],
  ['</graph>', '', 'malformed XML'],
])('%s as %s is refused', (good, bad, message) => {
  expect(() => read(GRAPH.replace(good, bad))).toThrow(message);
});

test('swapped files, a limit of 0 and deep nesting are refused', () => {
  expect(() => read(RESOURCES, GRAPH)).toThrow('this is no resource model');
  expect(() => read(GRAPH, RESOURCES.replace('limit="1"', 'limit="0"'))).toThrow('whose limit is 0');
  expect(() => read('<a>'.repeat(100_000))).toThrow(InputError);
});

test('a truncated graph gives a diagnostic', () => {
  const property = fc.property(fc.nat(GRAPH.length - 2), (length) => {
    expect(() => read(GRAPH.slice(0, length))).toThrow(InputError);
  });
  fc.assert(property, { seed: 1 });
});
