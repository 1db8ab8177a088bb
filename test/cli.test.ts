/** The built command, as users and their Makefiles call it. */
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { describe, expect, test } from 'vitest';
import { packageFile } from '../src/support/package-files.js';
import { folderWith } from './study/support.js';
import { hasBinutils, hasSki } from './support/engines.js';
import { inTemporaryFolder } from './support/host-program.js';

const EPICC = packageFile('dist', 'epicc.cjs');

function withFiles(files, work) {
  inTemporaryFolder((cwd) => {
    for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
    const epicc = (args, input = '') => execaSync('node', [EPICC, ...args], { cwd, input, reject: false });
    work(epicc, (name) => readFileSync(join(cwd, name), 'utf8'), cwd);
  });
}

const ECHO = `#include <stdio.h>
int main(int argc, char **argv) { printf("%s %c\\n", argv[argc - 1], getchar()); return 3; }`;
const SUM =
  'double sum(int n, double *x) {\n  double s = 0;\n  for (int i = 0; i < n; i++) s += x[i];\n  return s;\n}\n';

describe('run', () => {
  test('passes on arguments, input and the status, and writes statistics', () => {
    withFiles({ 'é cho.c': ECHO }, (epicc, read) => {
      const result = epicc(['run', '-O1', '--stats', 's.json', 'é cho.c', '--', 'a', '-O2'], 'x');
      expect(result).toMatchObject({ stdout: '-O2 x', stderr: '', exitCode: 3 });
      const stats = JSON.parse(read('s.json'));
      expect(stats).toMatchObject({ version: 1, machine: 'itanium2', exitCode: 3, functions: { main: { calls: 1 } } });
      expect(stats.cycles).toBeGreaterThan(stats.functions.main.cycles);
    });
  });

  test.each([
    ['int *p;\nint main(void) { return *p; }', 139, /^a\.c:2:\d+: error: SIGSEGV in 'main': .*0x0.*ld4/],
    ['volatile int z;\nint main(void) { return 7 / z; }', 136, /^a\.c:2:\d+: error: SIGFPE/],
    ['int main(void) { for (;;); }', 124, /--max-cycles/],
    ['int main(void) { return x; }', 125, /^a\.c:1:25: error: /],
    ['int f(void);\nint main(void) { return f(); }', 125, /^a\.c:2:\d+: error: undefined symbol 'f'/],
  ])('%j ends with %i', (text, exitCode, message) => {
    withFiles({ 'a.c': text }, (epicc) => {
      expect(epicc(['run', '--max-cycles', '100000', 'a.c'])).toMatchObject({
        exitCode,
        stderr: expect.stringMatching(message),
      });
    });
  });

  test('runs the Lcode that --emit printed', () => {
    withFiles({ 'echo.c': ECHO }, (epicc) => {
      epicc(['--emit', 'lcode', 'echo.c', '-o', 'echo.lc']);
      expect(epicc(['run', 'echo.lc', '--', 'b'], 'y').stdout).toBe('b y');
    });
  });
});

describe('compiling', () => {
  test('an error shows its line and a caret, and leaves the old output alone', () => {
    withFiles({ 'a.c': 'int f(void) {\n  return 1 +;\n}\n', 'a.s': 'good' }, (epicc, read, cwd) => {
      const { exitCode, stderr } = epicc(['-S', 'a.c']);
      expect([exitCode, read('a.s'), readdirSync(cwd)]).toEqual([1, 'good', ['a.c', 'a.s']]);
      expect(stderr).toMatch(/^a\.c:2:13: error: .*\n {4}return 1 \+;\n {14}\^$/);
    });
  });

  test('an input is never overwritten', () => {
    withFiles({ 'a.c': SUM }, (epicc, read) => {
      expect([epicc(['-S', 'a.c', '-o', './a.c']).exitCode, read('a.c')]).toEqual([1, SUM]);
    });
  });

  test('-D and -U act in order', () => {
    withFiles({ 'a.c': 'A B' }, (epicc) => {
      expect(epicc(['-E', '-DA=1', '-UA', '-U', 'B', '-D', 'B=2', 'a.c']).stdout).toMatch(/^A 2$/m);
    });
  });

  test.each([
    [['-fno-pipelin', 'a.c'], 2, /Did you mean -fno-pipeline/],
    [['--schedular', 'ims', 'a.c'], 2, /Did you mean --scheduler/],
    [['-fshort-enums', 'a.c'], 2, /not supported/],
    [['-m', 'itanum2', 'a.c'], 1, /itanium2/],
    [['-S', 'missing.c'], 1, /cannot read 'missing.c'/],
  ])('%j is refused', (args, exitCode, message) => {
    withFiles({ 'a.c': SUM }, (epicc) => {
      expect(epicc(args)).toMatchObject({ exitCode, stderr: expect.stringMatching(message) });
    });
  });

  test.skipIf(!hasBinutils)('make CC=epicc builds a project (needs binutils-ia64-linux-gnu)', () => {
    const files = {
      Makefile: 'CFLAGS = -O2 -g -Wall -std=c99 -MMD -MP\nLDLIBS = -lm\nmain: main.o sum.o\n',
      'sum.h': 'double sum(int, double *);',
      'sum.c': SUM,
      'main.c':
        '#include <math.h>\n#include "sum.h"\nint main(void) { double x[] = {1, 2.5}; return floor(sum(2, x)); }',
    };
    withFiles(files, (_, read, cwd) => {
      execaSync('make', [`CC=${EPICC}`], { cwd });
      expect(read('main.d')).toBe('main.o: main.c sum.h\nsum.h:\n');
      expect(execaSync('ia64-linux-gnu-objdump', ['-f', 'main'], { cwd }).stdout).toMatch(
        /elf64-ia64-little[\s\S]*EXEC_P/,
      );
      if (hasSki) expect(execaSync('bski', ['-noconsole', 'main'], { cwd, reject: false }).exitCode).toBe(3);
      expect(existsSync(join(cwd, 'a.out'))).toBe(false);
    });
  });
});

test('loops names the recurrence, and follows --set', () => {
  withFiles({ 'sum.c': SUM }, (epicc) => {
    const { version, loops } = JSON.parse(epicc(['loops', '--json', '--set', 'FLOAT_LATENCY=7', 'sum.c']).stdout);
    expect({ version, loops }).toMatchObject({
      version: 1,
      loops: [
        {
          function: 'sum',
          file: 'sum.c',
          line: 3,
          pipelined: true,
          ii: 7,
          recMii: 7,
          resMii: 1,
          unroll: 1,
          optimal: true,
        },
      ],
    });
    expect(epicc(['loops', 'sum.c']).stdout).toMatch(
      /recurrence through registers: 4 cycles[\s\S]*s »\+= x\[i\][\s\S]*-ffast-math/,
    );
  });
});

test('a second run sees every change to a header, a pragma or an option, and repeats a warning', async () => {
  const { epicc, write } = folderWith({
    'a.c': '#include "a.h"\nstruct s { char c; int i; };\nint main(void) { return N + sizeof(struct s); }',
  });
  const status = async (header, ...flags) => {
    write('a.h', header);
    return (await epicc(['run', 'a.c', ...flags])).exitCode;
  };
  expect([await status('#define N 1'), await status('#define N 1'), await status('#define N 2')]).toEqual([9, 9, 10]);
  expect([await status('#define N 2\n#pragma pack(1)'), await status('', '-DN=20')]).toEqual([7, 28]);
  write('a.h', '#warning mind\n#define N 0');
  for (const _ of [1, 2]) expect((await epicc(['run', 'a.c'])).stderr).toContain('mind');
});

test('a mistyped command gets a suggestion', async () => {
  const { exitCode, stderr } = await folderWith().epicc(['explor', 'a.c']);
  expect([exitCode, stderr]).toEqual([2, "error: unknown command 'explor'; the nearest is 'explore'"]);
});

test('an empty file is told that it has no main', async () => {
  const { stderr } = await folderWith({ 'a.c': '' }).epicc(['run', 'a.c']);
  expect(stderr).toMatch(/error: there is no function 'main' in 'a.c'$/);
});
