import { readdirSync } from 'node:fs';
import { parseXml } from '@rgrove/parse-xml';
import { describe, expect, test } from 'vitest';
import { benchJunit } from '../../src/report/bench-junit.js';
import { benchMarkdown, benchText } from '../../src/report/bench-text.js';
import { bench } from '../../src/study/bench.js';
import { compareEntries, verdictOf } from '../../src/study/comparison.js';
import { AXPY, folderWith, SUM } from './support.js';

async function withBaseline(files, names = Object.keys(files)) {
  const folder = folderWith(files);
  const run = (more = {}) => bench({ files: names.map(folder.path), baseline: folder.path('b.json'), ...more }, folder);
  expect(await run({ update: true })).toMatchObject({ updated: true, passed: true });
  return { ...folder, run };
}

describe('against its own baseline', () => {
  test('passes, and fails without pipelining or with a raised latency', async () => {
    const { run, read, write, path } = await withBaseline({ 'sum.c': SUM });
    const [entry] = JSON.parse(read('b.json')).programs;
    expect(entry).toMatchObject({ program: 'sum.c', machine: 'itanium2', spills: 0 });
    expect(entry.loops).toMatchObject([
      { function: 'sum', ii: 4, bound: 4, source: 'for (int i = 0; i < n; i++) s += p[i];' },
    ]);
    expect(benchText(await run())).toBe('Passed: 1 unchanged.\n');

    const plain = await run({ options: { disabled: ['pipeline'] } });
    expect(plain.passed).toBe(false);
    expect(benchText(plain)).toMatch(
      /sum\.c:4, in sum: for .*\n.*no longer pipelined[\s\S]*\n +- .*br\.ctop[\s\S]*\n +\+ .*br\.cloop/,
    );

    write('slow.mdes', 'machine slow extends itanium2\nparam FLOAT_LATENCY = 5\n');
    const machines = [path('slow.mdes')];
    expect(benchText(await run({ machines }))).toMatch(/II per iteration +4 → 5 +\+25% +regressed/);
    expect((await run({ machines, tolerances: { all: 100, ii: 24.9 } })).passed).toBe(false);
    expect((await run({ machines, tolerances: { all: 100, ii: 25 } })).passed).toBe(true);
  });

  test('a loop stays itself under new lines, a new loop with the same first line, and CRLF', async () => {
    const loops = (first) => `void f(int n, double *restrict a, double *restrict b, double *restrict c) {${first}
  for (int i = 0; i < n; i++)
    a[0] += b[i];
}`;
    const { run, read, write } = await withBaseline({ 'f.c': loops('') });
    const before = read('b.json');
    write('f.c', `\ufeff// moved\n\n${loops('')}`.replaceAll('\n', '\r\n'));
    await run({ update: true });
    expect(read('b.json')).toBe(before);

    write('f.c', loops('\n  for (int i = 0; i < n; i++)\n    c[i] = 0.5;'));
    const [{ addedLoops, removedLoops, loops: changed }] = (await run()).cases;
    expect(new Set(addedLoops.map(({ line }) => line))).toEqual(new Set([2]));
    expect(removedLoops).toEqual([]);
    expect(changed.flatMap(({ changes }) => changes.filter(({ metric }) => metric === 'ii'))).toEqual([]);
  });

  test('an update keeps other entries and a stable order, and writes nothing where a program fails', async () => {
    const { run, read, write, path } = await withBaseline({ 'z.c': SUM, 'a.c': AXPY });
    const before = read('b.json');
    expect(JSON.parse(before).programs.map(({ program }) => program)).toEqual(['a.c', 'z.c']);
    expect(await run({ update: true, files: [path('a.c')] })).toMatchObject({ skipped: 1 });
    expect(read('b.json')).toBe(before);
    write('z.c', 'int main(void) { return nothing; }');
    expect(await run({ update: true })).toMatchObject({ updated: false, passed: false });
    expect(read('b.json')).toBe(before);
    await run({ update: true, prune: true, files: [path('a.c')] });
    expect(JSON.parse(read('b.json')).programs).toHaveLength(1);
  });

  test('counts spills', async () => {
    const names = Array.from({ length: 24 }, (_, index) => `v${index}`);
    const text = `void f(int n, volatile int *p) { int ${names.map((name) => `${name} = *p`)};
      while (n--) { ${names.map((name) => `${name} += *p;`).join('')} } ${names.map((name) => `*p = ${name};`).join('')} }`;
    const { read, path, cacheFolder } = folderWith({ 'f.c': text });
    const spills = async (REGISTERS) => {
      const request = { files: [path('f.c')], baseline: path('b.json'), machines: ['epic'], set: { REGISTERS } };
      await bench({ ...request, update: true }, { cacheFolder });
      const [{ spills, loops }] = JSON.parse(read('b.json')).programs;
      return [spills, loops[0].spills];
    };
    expect(await spills(128)).toEqual([0, 0]);
    // At least eight of the 24 sums are in memory, each loaded and stored in every trip.
    expect(Math.min(...(await spills(16)))).toBeGreaterThanOrEqual(16);
  });
});

test.each([
  ['{ "version": 2, "programs": [] }', /b\.json:1:3: error: this baseline has version 2; epicc reads version 1/],
  [
    '{ "version": 1, "programs": [\n{ "program": 7 }] }',
    /b\.json:2:3: error: .*'programs\.0\.program': expected string, not 7/,
  ],
  ['{ "version": 1, "programs": [', /b\.json:1:\d+: error: this is not a baseline/],
  ['my notes', /this is not a baseline: it has no 'version'/],
])('refuses the baseline %j before any work, and leaves it alone', async (text, message) => {
  const folder = folderWith({ 'a.c': AXPY, 'b.json': text });
  for (const update of [false, true]) {
    await expect(
      bench({ files: [folder.path('a.c')], baseline: folder.path('b.json'), update }, folder),
    ).rejects.toThrow(message);
  }
  expect([folder.read('b.json'), readdirSync(folder.path('.')).sort()]).toEqual([text, ['a.c', 'b.json']]);
});

test('a baseline that shares nothing with the run is refused, not passed', async () => {
  const folder = folderWith({ 'a.c': AXPY, 'b.json': '{ "version": 1, "programs": [] }' });
  await expect(bench({ files: [folder.path('a.c')], baseline: folder.path('b.json') }, folder)).rejects.toThrow(
    'has none of',
  );
});

test.each([
  [{ ii: 3, stages: 5 }, 'worse'],
  [{ stages: 5 }, 'regressed'],
  [{ ii: 6, unroll: 2 }, 'better'],
  [{ spills: 1 }, 'regressed'],
  [{ bound: 3 }, 'changed'],
  [{ ii: undefined, stages: undefined }, 'regressed'],
  [{ ii: undefined, stages: undefined, registers: undefined }, 'changed'],
  [{ source: 'edited', digest: 'other', ii: 5 }, 'regressed'],
])('a loop that changes by %j is %s', (change, verdict) => {
  const loop = {
    function: 'f',
    source: 'for',
    digest: 'd',
    unroll: 1,
    ii: 4,
    bound: 4,
    stages: 3,
    registers: 9,
    spills: 0,
  };
  const entry = (one) => ({ codeBytes: 1, spills: 0, loops: [one] });
  expect(verdictOf(compareEntries(entry(loop), entry({ ...loop, ...change }), {}))).toBe(verdict);
});

test("users' text stays text in XML and Markdown", () => {
  const [program, error] = ['<b>&amp;`x`".c', '```\n]]><i>&lt;\u0001'];
  const result = {
    cases: [{ program, machine: 'm', kind: 'failed', error }],
    skipped: 0,
    updated: false,
    passed: false,
  };
  const element = ({ children }) => children.find(({ type }) => type === 'element');
  const suites = parseXml(benchJunit(result)).root;
  expect(suites.attributes).toMatchObject({ tests: '1', errors: '1', failures: '0' });
  expect(element(element(suites)).attributes.name).toBe(program);
  expect(element(element(element(suites))).text).toBe('```\n]]><i>&lt;\ufffd');
  expect(benchMarkdown(result)).toContain(
    '### `` <b>&amp;`x`".c `` on ` m `: failed\n\n````diff\n```\n]]><i>&lt;\ufffd\n````\n',
  );
});
