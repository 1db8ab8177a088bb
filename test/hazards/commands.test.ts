import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { afterAll, expect, test, vi } from 'vitest';
import { registerMachineCommand } from '../../src/cli/machine.js';
import { registerPipelineCommand } from '../../src/cli/pipeline.js';
import { registerScheduleCommand } from '../../src/cli/schedule.js';
import { loadMachine } from '../../src/driver/machines.js';
import { GRAPH, RESOURCES } from '../schedule/modulo/sample-graph.js';

const folder = mkdtempSync(join(tmpdir(), 'epicc-commands-'));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name: string, content: string) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

async function epicc(...args: string[]) {
  const program = new Command().exitOverride().configureOutput({ writeErr: () => {} });
  for (const register of [registerMachineCommand, registerPipelineCommand, registerScheduleCommand]) register(program);
  const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  try {
    await program.parseAsync(args, { from: 'user' });
    return write.mock.calls.map(([text]) => text).join('');
  } finally {
    write.mockRestore();
  }
}

const table = saved('table.txt', 'x...x\n.x.x.\n..xx.');

test('pipeline prints text and JSON', async () => {
  expect(await epicc('pipeline', table)).toMatch(/Minimum average latency +3, by \(3\)/);
  expect(JSON.parse(await epicc('pipeline', table, '--ii', '6', '--json'))).toMatchObject({
    version: 1,
    forbidden: [1, 2, 4],
    lowerBound: 2,
    constantLatency: 3,
    modulo: { offsetSets: [[0, 3]], maxInitiations: 2 },
  });
  await expect(epicc('pipeline', table, '--ii', '0')).rejects.toThrow('Expected a whole number');
});

test('a grid with delays becomes a machine whose operation meets the bound', async () => {
  const output = join(folder, 'delayed.mdes');
  await epicc('pipeline', table, '-m', 'itanium2', '--operation', 'float', '-o', output);
  expect(loadMachine(output).operations.get('float').latency).toBe(6);
  expect(JSON.parse(await epicc('pipeline', '-m', output, 'float', '--json'))).toMatchObject({
    collisionVector: '10101',
    mal: 2,
  });
});

test("delays in a machine's own operation lengthen its latency and its bypasses", async () => {
  const lines = [
    'machine m extends itanium2',
    'resource a, b, c',
    'operation float_compare latency 5 uses slot F a@0,4 b@1,3 c@2..3',
  ];
  const output = join(folder, 'own.mdes');
  await epicc('pipeline', '-m', saved('m.mdes', lines.join('\n')), 'float_compare', '-o', output);
  const { operations, bypasses } = loadMachine(output);
  expect([
    operations.get('float_compare').latency,
    bypasses.findLast(({ from }) => from[0] === 'float_compare').latency,
  ]).toEqual([6, 2]);
  expect(await epicc('machine', 'show', output)).toMatch(
    /Reservation table of float_compare\n.*\n.*\n +F1\|F0 +x( \.){5}\n +a +x( \.){4} x/,
  );
});

test('schedule gives a time for each node', async () => {
  const args = ['schedule', saved('g.graphml', GRAPH), '--resources', saved('r.xml', RESOURCES)];
  expect(JSON.parse(await epicc(...args, '--json'))).toMatchObject({
    version: 1,
    ii: 4,
    resMii: 2,
    recMii: 4,
    optimal: true,
    times: { 1: 0, 2: 2, 3: 6 },
  });
  expect(await epicc(...args)).toMatch(/RecMII +4: 1 → 2 → 3 → 1/);
  await expect(epicc(...args, '--max-ii', '3')).rejects.toThrow('none below 4 is possible');
});

test('machine lists, shows and checks', async () => {
  expect(await epicc('machine', 'list')).toMatch(/^itanium2 +ia64 /m);
  expect(await epicc('machine', 'show', 'itanium2', '--set', 'LOAD_LATENCY=7')).toMatch(/^ +load +7 +slot {2}M0\|M1$/m);
  expect(await epicc('machine', 'check', 'itanium1')).toBe('itanium1: valid for target ia64\n');
});
