/** The built commands, with their worker threads. */
import { existsSync, readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { AXPY, folderWith, SUM } from './support.js';

const SWEEP = [
  'explore',
  'a.c',
  's.c',
  '--vary',
  'FLOAT_LATENCY=4,5',
  '--options=-O2',
  '--options',
  '-O2 -fno-pipeline',
  '--json',
];

test('a killed sweep resumes, beside another on the same cache, and both equal an uninterrupted one', async () => {
  const { epicc, cacheFolder } = folderWith({ 'a.c': AXPY, 's.c': SUM });
  const whole = await epicc([...SWEEP, '--cache', 'other', '--jobs', '1']);
  expect(JSON.parse(whole.stdout).results.map(({ energy }) => energy > 0)).toEqual(Array(8).fill(true));

  const victim = epicc([...SWEEP, '--cache', 'cache', '--jobs', '1']);
  const entries = () =>
    (existsSync(cacheFolder) ? readdirSync(cacheFolder, { recursive: true }) : []).filter((name) =>
      /^..\/\w+$/.test(name),
    );
  while (entries().length < 2 && victim.exitCode === null) await sleep(5);
  victim.kill('SIGKILL');
  await victim;
  const resumed = await Promise.all(['1', '2'].map((jobs) => epicc([...SWEEP, '--cache', 'cache', '--jobs', jobs])));
  for (const run of resumed) {
    expect(run).toMatchObject({ stdout: whole.stdout, exitCode: 0 });
    expect(run.stderr).not.toMatch(' 0 known already');
  }
});

test('bench writes its reports, and exits 1 at a regression', async () => {
  const { epicc, read } = folderWith({ 's.c': SUM.replace(/int main.*/, '') });
  const bench = (...args) => epicc(['bench', 's.c', '--baseline', 'b.json', '-q', ...args]);
  expect(await bench('--update')).toMatchObject({ exitCode: 0, stderr: '' });
  expect(await bench('-fno-pipeline', '--junit', 'j.xml', '--markdown', 'm.md')).toMatchObject({ exitCode: 1 });
  expect(read('j.xml')).toContain('<failure');
  expect(read('m.md')).toContain('no longer pipelined');
  expect(await bench('-fno-pipeline', '--tolerance', 'any')).toMatchObject({ exitCode: 0 });
});

test.each([
  [['explore', 'a.c', '--options=-fno-pipelin'], 2, 'Did you mean -fno-pipeline?'],
  [['explore', 'a.c', '--csv', 'a.c'], 1, "the output 'a.c' is also an input"],
  [['explore', 'a.c', '--html', 'no/page.html'], 1, "cannot write 'no/page.html'"],
  [['bench', 'a.c', '--baseline', 'b.json', '--tolerance', 'cycle=2'], 2, "the nearest is 'cycles'"],
])('%j is refused', async (args, exitCode, message) => {
  const result = await folderWith({ 'a.c': AXPY }).epicc(args);
  expect(result).toMatchObject({ exitCode, stdout: '', stderr: expect.stringContaining(message) });
});
