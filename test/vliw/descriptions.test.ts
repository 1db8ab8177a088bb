import { expect, test } from 'vitest';
import { loadMachineText } from '../../src/driver/machines.js';
import { loadMachine } from '../../src/index.js';
import { printMachine } from '../../src/machine/native/print.js';
import { namedFiles } from '../../targets/vliw/register-files.js';
import { machineWith } from './assembly.js';

test.each([
  [{ int: 'registers int 7 x 32' }, /too few int registers.*at least 8, and there are 7/],
  [{ copies: 'clusters 2\nlanes 2' }, /clusters or lanes, not both/],
  [{ copies: 'clusters 2 bus crossbar' }, /'bus' or a 'crossbar', not both/],
  [{ copies: 'clusters 2 restricted-load' }, /the nearest is 'restricted-loads'/],
  [{ copies: 'lanes 17' }, /the number of lanes/],
  [{ copies: 'lanes 2\nlanes 4' }, /'lanes' is already given/],
  [{ copies: 'lanes 2', int: 'registers int 2048 x 32' }, /at most 1024 int registers/],
  [{ buffer: 'buffer ii 8 stages 4' }, /a loop buffer needs 'rotation'/],
  [{ float: 'registers float 6 x 64' }, /too few float registers.*at least 7/],
  [{ float: 'registers float 12 x 32' }, /12 of 32 bits make 6/],
  [{ predicate: 'registers predicate 3 x 1' }, /too few predicate registers/],
  [{ int: 'registers int 16 x 32', float: '' }, /16 leave 6 once floats and predicates have their share/],
  [{ int: 'registers int 32 x 16' }, /32 or 64 bits, not 16/],
  [{ int: '' }, /'registers int COUNT x BITS' is missing/],
  [{ load: '' }, /no unit runs load/],
  [{ features: 'features rotation' }, /'rotation' needs 'predication'/],
  [{ features: 'features rotation, predication' }, /needs registers that rotate/],
  [{ features: 'features exposed-eq, exposed-le' }, /not both/],
])('%o is refused', (lines, message) => expect(() => machineWith(lines)).toThrow(message));

test('absent files take their shares of the integer registers', () => {
  // Of 64: 8 predicates, and 12 pairs for doubles. Each of those files also has two constants.
  const { int, float, predicate } = namedFiles(machineWith({ int: 'registers int 64 x 32', float: '', predicate: '' }));
  expect([int.count, float.count, predicate.count]).toEqual([32, 14, 10]);
});

test('latencies by unit survive conversion', () => {
  const machine = machineWith({ units: 'resource a, b', mul: 'operation mul latency 2 uses a | b takes 5' });
  const { operations } = loadMachineText({ file: 'copy.mdes', text: printMachine(machine) });
  expect(operations.get('mul')).toMatchObject({ latency: 5, unitLatencies: [2, 5] });
});

test.each([
  ['clusters 4', { clusters: { count: 4, interconnect: 'crossbar', restrictedLoads: false } }],
  ['clusters 1 + 1 restricted-loads bus', { clusters: { count: 2, interconnect: 'bus', restrictedLoads: true } }],
  ['clusters 1 bus\nlanes 8', { clusters: undefined, lanes: { count: 8 } }],
  ['buffer ii 16 stages 6', { loopBuffer: { maxIi: 16, maxStages: 6 } }],
  ['buffer ii 0 stages 6', { loopBuffer: undefined }],
])('%j loads, and survives conversion', (lines, parts) => {
  const machine = loadMachineText({ file: 'test.mdes', text: `machine test extends epic\n${lines}` });
  expect(machine).toMatchObject(parts);
  expect(loadMachineText({ file: 'copy.mdes', text: printMachine(machine) })).toMatchObject(parts);
});

test('a target without the instructions refuses clusters', () => {
  const text = 'machine test extends itanium2\nclusters 2';
  expect(() => loadMachineText({ file: 'test.mdes', text })).toThrow(/target ia64 has no instructions to move values/);
});

test('epic takes its parameters', () => {
  const { resources, operations, registers } = loadMachine('epic', { WIDTH: 1, LOAD_LATENCY: 9, REGISTERS: 12 });
  expect([resources[0].count, operations.get('load')?.latency, registers.int?.count]).toEqual([1, 9, 12]);
  expect(() => loadMachine('epic', { REGISTERS: 4 })).toThrow(/too few int registers/);
});
