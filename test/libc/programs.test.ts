/** Each file of programs/ prints what it prints on the host's C library. Its standard input is its own text. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { simulate } from '../../src/index.js';
import { once } from '../../src/support/memo.js';
import { HOST_HAS_F80, inTemporaryFolder, runOnHost } from '../support/host-program.js';
import { runIlp32 } from './ilp32.js';

const FOLDER = join(import.meta.dirname, 'programs');
const NEEDS_F80 = 'long-double.c';
/** The simulator needs the library optimised, which takes too long to do for every member. */
const SIMULATED = ['heap.c', 'printf.c', 'stdlib.c', 'strings.c'];
const names = readdirSync(FOLDER).filter((name) => name.endsWith('.c') && (HOST_HAS_F80 || name !== NEEDS_F80));

describe.each(names)('%s', (name) => {
  const file = join(FOLDER, name);
  const input = readFileSync(file);
  const onHost = once(() => runOnHost(file, input));
  const check = (run) => {
    const { stdout, stderr, exitCode, fault, diagnostics = [] } = inTemporaryFolder(run);
    expect({ fault, diagnostics }).toEqual({ diagnostics: [] });
    expect({ stdout, stderr, exitCode }).toEqual(onHost());
  };

  test('on the interpreter', () =>
    check((workingFolder) => simulate({ files: [file], level: 0, interpret: true, input, workingFolder })));

  if (SIMULATED.includes(name)) {
    test('on the simulator', () =>
      check((workingFolder) => simulate({ files: [file], level: 0, input, workingFolder })));
  }

  if (name !== NEEDS_F80) test('with 32-bit pointers', () => check((folder) => runIlp32(file, input, folder)));
});

const run = (text: string) => simulate({ files: [{ file: 'a.c', text }], level: 0, interpret: true });

test('a failed assertion says where, after the lines already printed', () => {
  expect(run('#include <assert.h>\n#include <stdio.h>\nint main(void) { puts("line"); assert(1 > 2); }')).toMatchObject(
    {
      exitCode: 134,
      stdout: 'line\n',
      stderr: "a.c:3: main: Assertion `1 > 2' failed.\n",
    },
  );
});

test('a program may take the names that ISO C leaves to it', () => {
  const text = `int printf(const char *, ...);
    int write = 1, read = 2, open = 3, index = 4, stpcpy = 5;
    char *strcpy(char *, const char *), text[4];
    int main(void) { printf("%s%d", strcpy(text, "sum"), write + read + open + index + stpcpy); }`;
  expect(run(text)).toMatchObject({ exitCode: 0, stdout: 'sum15' });
});

test('qsort sorts when no memory is left', () => {
  const text = `#include <stdlib.h>
    void *malloc(size_t size) { return NULL; }
    void free(void *bytes) {}
    int compare(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }
    int main(void) {
      int values[401], wrong = 0;
      for (int i = 0; i < 401; i++) values[i] = i * 157 % 401;
      qsort(values, 401, sizeof *values, compare);
      for (int i = 0; i < 401; i++) wrong |= values[i] != i;
      return wrong;
    }`;
  expect(run(text)).toMatchObject({ exitCode: 0, built: true });
});
