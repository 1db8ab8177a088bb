import { existsSync, readdirSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { exploreCsv } from '../../src/report/explore-text.js';
import { explore } from '../../src/study/explore.js';
import { planStudy } from '../../src/study/plan.js';
import { readStudy } from '../../src/study/study-file.js';
import { packageFile } from '../../src/support/package-files.js';
import { folderWith, SUM } from './support.js';

async function counted(study, cacheFolder) {
  const reports = [];
  const results = await explore(study, { cacheFolder, onProgress: (progress) => reports.push(progress) });
  return { results, measured: reports.at(-1).measured };
}

test('measures only what is new, changed or damaged', async () => {
  const { program, write, cacheFolder } = folderWith({
    'sum.c': `#include "n.h"\n${SUM.replace('(100,', '(N,')}`,
    'n.h': '#define N 100\n',
  });
  const sweep = (...values) =>
    counted({ programs: [program('sum.c', { measure: 'sum' })], vary: { FLOAT_LATENCY: values } }, cacheFolder);
  const first = await sweep(4);
  expect(await sweep(4)).toEqual({ ...first, measured: 0 });

  const { results, measured } = await sweep(4, 5);
  expect([measured, results[0]]).toEqual([1, first.results[0]]);
  expect(Math.round((results[1].cycles - results[0].cycles) / 100)).toBe(1);

  const entries = readdirSync(cacheFolder, { recursive: true }).map((name) => join(cacheFolder, name));
  for (const file of entries.filter((entry) => statSync(entry).isFile())) truncateSync(file, 80);
  expect(await sweep(4)).toEqual(first);

  write('n.h', '#define N 50\n');
  expect((await sweep(4)).results[0].cycles).toBe(results[0].cycles - 50 * 4);
});

test("a set of options chooses the core and the ramping, and energy is the measured function's", async () => {
  const { program, cacheFolder } = folderWith({ 'sum.c': SUM });
  const choices = [{}, { ramping: 'prescan' }, { ramping: 'always-on' }, { core: 'out-of-order', window: 8 }];
  const variants = choices.map((options, index) => ({ name: `${index}`, options }));
  const results = await explore({ programs: [program('sum.c', { measure: 'sum' })], variants }, { cacheFolder });
  const [gated, ramped, always] = results.map(({ energyByBlock }) => energyByBlock.float);
  // Of two units, the chain of additions keeps one awake, and the other asleep at a tenth of the power.
  expect(always).toBe(2 * 30 * results[2].cycles);
  expect(ramped / always).toBeCloseTo(1.1 / 2, 1);
  expect(gated).toBeLessThan(ramped);
  expect(results.map(({ energyByBlock }) => 'scheduling' in energyByBlock)).toEqual([false, false, false, true]);
});

test('records each kind of failure, and goes on', async () => {
  const cases = {
    'syntax.c': ['int main(void) { return x; }', /syntax\.c:1:25: error/],
    'fault.c': ['int *p; int main(void) { return *p; }', /fault\.c:1: signal 11 in 'main'/],
    'endless.c': ['int main(void) { for (;;); }', /stopped after/],
    // These two stand for faults of the optimiser and of the back end.
    'optimised.c': [
      'int main(void) {\n#ifdef __OPTIMIZE__\nreturn 1;\n#endif\n}',
      /wrong answer: its exit status is 1, and the interpreter's is 0/,
    ],
    'address.c': [
      '#include <unistd.h>\nint main(void) { void *p = &p; write(1, &p, 8); }',
      /wrong answer: its output differs/,
    ],
    'status.c': ['int main(void) { return 3; }', /^none$/],
    'fused.c': ['volatile double a = 0.1, b = 10; int main(void) { return a * b - 1 != 0; }', /^none$/],
  };
  const { program, cacheFolder } = folderWith(
    Object.fromEntries(Object.entries(cases).map(([name, [text]]) => [name, text])),
  );
  const results = await explore(
    { programs: Object.keys(cases).map((name) => program(name)), maxCycles: 10_000 },
    { cacheFolder },
  );
  expect(results.map(({ error = 'none' }) => error)).toEqual(
    Object.values(cases).map(([, error]) => expect.stringMatching(error)),
  );
  expect(results[3].cycles).toBeNull();
});

test('a parameter applies where it exists, and an impossible machine fails only its own points', async () => {
  const { program, cacheFolder } = folderWith({ 'sum.c': SUM });
  const results = await explore(
    { programs: [program('sum.c')], machines: ['epic', 'itanium2'], vary: { WIDTH: [0, 2] } },
    { cacheFolder },
  );
  expect(results.map(({ machine, params, error }) => [machine, params, error !== undefined])).toEqual([
    ['epic', { WIDTH: 0 }, true],
    ['epic', { WIDTH: 2 }, false],
    ['itanium2', {}, false],
  ]);
});

test("a study's arguments, input and data reach the program and its key", async () => {
  const { path, write, cacheFolder } = folderWith({
    'in/read.c': `#include <fcntl.h>\n#include <unistd.h>
      int main(int argc, char **argv) {
        char a, b;
        if (read(0, &a, 1) != 1 || read(open(argv[1], O_RDONLY), &b, 1) != 1 || a != b) return *(volatile int *)0;
      }`,
    'in/first': 'x',
    'in/second': 'x',
    'in/s.yaml':
      '\ufeffversion: 1\r\nprograms:\r\n  - { files: [read.c], args: [second], input: first, data: [second] }\r\n',
  });
  const run = async () => (await explore(readStudy(path('in/s.yaml')), { cacheFolder }))[0].error;
  expect(await run()).toBeUndefined();
  write('in/second', 'y');
  expect(await run()).toMatch('signal 11');
});

describe('refuses before any work', () => {
  test.each([
    ['version: 3', /s\.yaml:1:1: error: this study has version 3/],
    ['version: 1\nmachnes: [epic]', /s\.yaml:2:1: .*no such key; the nearest is 'machines'/],
    ['version: 1\nprograms:\n  - files: [a.c]\n    mesure: f', /s\.yaml:4:5: .*the nearest is 'measure'/],
    ['version: 1\nvary:\n  WIDTH: 4', /s\.yaml:3:3: .*'vary\.WIDTH': expected Array, not 4/],
    ['version: 1\nvary: [1', /s\.yaml:2:\d+: error: this is not a study/],
    ['version: 1\nbenchmarks: [blas/daxpi]', /s\.yaml:2:14: .*the nearest is 'blas\/daxpy'/],
    ['version: 1', /no programs/],
    ['version: 1\nprograms: [a.c]\noptions: { small: { window: 8 } }', /options 'small': the vliw core has no window/],
    ['version: 1\nprograms: [gone.c]', /cannot read '.*gone\.c': no such file/],
    ['version: 1\nprograms: [a.c, a.c]', /the program 'a\.c' is given twice/],
    [
      'version: 1\nprograms: [a.c]\nmachines: [epic]\nvary: { WIDHT: [2] }',
      /unknown parameter 'WIDHT'; the nearest is 'WIDTH'/,
    ],
    ['version: 1\nprograms: [a.c]\nvary: { LOAD_LATENCY: [1.5] }', /takes a whole number/],
    ['version: 1\nprograms: [a.c]\noptions: { x: { disable: [pipelin] } }', /the nearest is 'pipeline'/],
  ])('%j', async (text, message) => {
    const { path, cacheFolder } = folderWith({ 's.yaml': text, 'a.c': SUM });
    await expect(async () => explore(readStudy(path('s.yaml')), { cacheFolder })).rejects.toThrow(message);
    expect(existsSync(cacheFolder)).toBe(false);
  });
});

test.each(readdirSync(packageFile('studies')).filter((name) => name.endsWith('.yaml')))(
  'the study %s compares designs',
  (name) => {
    const { configurations, variants } = planStudy(readStudy(packageFile('studies', name)));
    expect(configurations.length * variants.length).toBeGreaterThan(1);
  },
);

test('CSV holds no formulas, and keeps numbers as numbers', () => {
  const row = {
    program: '=1+1,"a".c',
    machine: '@m',
    params: { BIAS: -1 },
    options: '-O3',
    cycles: null,
    error: ' +x\ny',
  };
  expect(exploreCsv([row]).replace(/^.*\n/, '')).toBe(`"'=1+1,""a"".c",'@m,-1,'-O3,,,,,,,,"' +x\ny"\n`);
});
