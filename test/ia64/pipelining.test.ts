import { describe, expect, test } from 'vitest';
import { loadMachineText } from '../../src/driver/machines.js';
import { compile, loadMachine, simulate } from '../../src/index.js';
import { printMachine } from '../../src/machine/native/print.js';
import { packageFile } from '../../src/support/package-files.js';
import { assemblyOf, run } from '../support/engines.js';
import { runOnHost } from '../support/host-program.js';

const source = (text) => ({ file: 'loop.c', text });

const withoutRotation = loadMachineText({
  file: 'plain.mdes',
  text: printMachine(loadMachine('itanium2')).replace('rotation, ', ''),
});

describe('a[i] = b[i] + s * c[i]', () => {
  const program = source(`double a[500], b[500], c[500];
    __attribute__((noinline)) void f(int n, double *restrict a, double *restrict b, double *restrict c, double s) {
      for (int i = 0; i < n; i++) a[i] = b[i] + s * c[i];
    }
    int main(void) { b[499] = 1; c[499] = 2; f(500, a, b, c, 3); return a[499] != 7; }`);

  test('has II 1, and takes at most 575 cycles for 500 elements', () => {
    const { loops, statistics } = run(program);
    // A load takes 6 cycles and the multiply-add 4, so the store is in the eleventh stage.
    expect(loops).toMatchObject([{ function: 'f', line: 3, pipelined: true, ii: 1, stages: 11, optimal: true }]);
    expect(statistics.functions.f.cycles).toBeLessThanOrEqual(575);
  });

  test('has a comment above its kernel', () => {
    expect(assemblyOf(program).text).toMatch(/\/\/ Pipelined loop at loop\.c:3: II 1, MII 1 .*stages 11\n\S+:\n/);
  });
});

const BODIES = {
  copy: 'a[i] = b[i];',
  sum: 's += x[i];',
  'dot product of integers': 'k += a[i] * b[i];',
  stencil: 'x[i] = (y[i] + y[i + 1] + y[i + 2]) * 0.25;',
  recurrence: 'x[i + 2] = x[i] * 0.5 + y[i];',
  division: 'x[i] = y[i] / (x[i] + 1);',
  'integer division': 'a[i] = b[i] / (a[i] | 1);',
  'square root': 'x[i] = __builtin_sqrt(y[i]);',
  shifts: 'a[i] = (b[i] << (a[i] & 7)) ^ (b[i] >> 5);',
  gather: 'x[i] = y[b[i] & 63];',
  conversion: 'a[i] = y[i] * b[i];',
  maximum: 'if (b[i] > k) k = b[i];',
  clipping: 'a[i] = b[i] > 9 ? 9 : b[i] < 2 ? 2 : b[i];',
  'early exit': 'if (b[i] < 0) break; a[i] = b[i];',
  'floating exit': 'if (y[i] * y[i] < 0) break; k++;',
};

describe.each([
  ['itanium2', loadMachine('itanium2')],
  ['itanium1', loadMachine('itanium1')],
])('the steady state on %s', (_, machine) => {
  const names = Object.keys(BODIES);
  const functions = Object.values(BODIES).flatMap((body, index) =>
    ['few', 'many'].map(
      (trips) => `__attribute__((noinline)) double ${trips}${index}(int n, long *restrict a, long *restrict b,
        double *restrict x, double *restrict y) { long k = 0; double s = 0; for (int i = 0; i < n; i++) { ${body} } return s + k; }`,
    ),
  );
  const calls = names.map((_, index) => `few${index}(240, a, b, x, y); many${index}(480, a, b, x, y);`);
  const program = source(`${functions.join('\n')}
    long a[500], b[500]; double x[500], y[500];
    int main(void) { __builtin_memset(b, 1, sizeof b); __builtin_memset(y, 0x40, sizeof y); ${calls.join(' ')} }`);

  test('is the reported II', () => {
    const { loops, statistics } = run(program, { machine });
    const cycles = (name) => statistics.functions[name].cycles;
    const measured = names.map((name, index) => [name, (cycles(`many${index}`) - cycles(`few${index}`)) / 240]);
    const reported = names.map((name, index) => {
      const { ii, unroll } = loops.find((loop) => loop.function === `many${index}`);
      return [name, ii / unroll];
    });
    expect(measured).toEqual(reported);
  });
});

describe('without rotating registers', () => {
  const file = packageFile('test', 'programs', 'pipelined-loops.c');

  test('loops are pipelined by modulo variable expansion, and are right at every trip count', () => {
    const { loops, stdout } = run(file, { machine: withoutRotation, contract: false });
    expect(stdout).toBe(runOnHost(file, '').stdout);
    expect(loops.find((loop) => loop.function === 'triad')).toMatchObject({ pipelined: true, schema: 'expanded' });
  });
});

describe('speculation', () => {
  const scan = `#include <stdint.h>
    #include <string.h>
    #include <unistd.h>
    __attribute__((noinline)) long scan(const char *p, const double *weights) {
      long n = 0;
      while (weights[(unsigned char)p[n]] * 2 < 1) n++;
      return n;
    }
    double weights[256] = {1};
    int main(int argc, char **argv) {
      sbrk(16384 + (-(uintptr_t)sbrk(0) & 16383));
      char *end = sbrk(0);
      memset(end - 100, 'x', 100);
      if (argc == 1) end[-1] = 0;
      return scan(end - 100, weights) != 99;
    }`;

  test('scans a string that ends at the last mapped byte', () => {
    expect(assemblyOf(source(scan)).text).toMatch(/ld1\.s[\s\S]*br\.wtop/);
    run(source(scan));
  });

  test('still reports a real fault', () => {
    const { fault } = simulate({ files: [source(scan)], args: ['unterminated'] });
    expect(fault).toMatchObject({ signal: 11, function: 'scan', position: { line: 6 } });
  });

  test('checks a function pointer before it reaches a branch register', () => {
    const program = source(`struct ops { int (*f)(void); };
      static int seven(void) { return 7; }
      __attribute__((noinline)) int call(struct ops **table, int n) {
        int sum = 0;
        for (int i = 0; i < n; i++) if (table[i]) sum += table[i]->f();
        return sum;
      }
      int main(void) { struct ops o = {seven}, *t[] = {&o, 0, &o}; return call(t, 3) != 14; }`);
    for (const stressSeed of [1, 2, 3]) run(program, { stressSeed });
  });
});

test.each([
  ['void g(int); void f(int n) { while (n--) g(n); }', {}, /calls a function/],
  ['void f(int n, int *a) { while (n--) a[n] = n; }', { level: 1 }, /begins at -O2/],
  ['void f(int n, int *a) { while (n--) a[n] = n; }', { disabled: ['pipeline'] }, /turned off/],
  ['void f(int *a) { for (int i = 0; i < 2; i++) a[i] = i; }', {}, /unrolled completely/],
])('says why a loop is not pipelined: %s', (text, options, reason) => {
  expect(compile(source(text), options).loops).toMatchObject([
    { pipelined: false, reason: expect.stringMatching(reason) },
  ]);
});
