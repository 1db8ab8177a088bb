/** Examples from the literature on IA-64, with the figures that their authors reach by hand. */
import { expect, test } from 'vitest';
import { compile } from '../../src/index.js';
import { assemblyOf, run } from '../support/engines.js';

const source = (text) => ({ file: 'example.c', text });

test("Stallings's y[i] = x[i] + c, with a load latency of 2: II 1, 4 stages, 203 cycles for 200 trips", () => {
  const program = source(`int x[200], y[200];
    __attribute__((noipa)) void f(int *restrict y, int *restrict x, int c, long n) {
      for (long i = 0; i < n; i++) y[i] = x[i] + c;
    }
    int main(void) { f(y, x, 5, 200); return y[199] != 5; }`);
  const { loops, statistics } = run(program, { settings: { LOAD_LATENCY: 2 }, disabled: ['unroll'] });
  expect(loops).toMatchObject([{ ii: 1, stages: 4 }]);
  // The paper counts the loop alone; the function's entry and return add at most 10 cycles.
  expect(statistics.functions.f.cycles).toBeLessThanOrEqual(203 + 10);
});

test('multiprecision addition has an II of 3 or less', () => {
  const { loops } = compile(
    source(`void add(unsigned long *restrict sum, const unsigned long *a, const unsigned long *b, long n) {
      unsigned long carry = 0;
      for (long i = 0; i < n; i++) {
        unsigned long partial = a[i] + b[i];
        sum[i] = partial + carry;
        carry = partial < a[i] || partial + carry < partial;
      }
    }`),
  );
  expect(loops[0].ii / loops[0].unroll).toBeLessThanOrEqual(3);
});

test("Zahir's if (*flag) *a = *b + *c has two ld.s and one chk.s", () => {
  const { text } = assemblyOf(source('void f(int *flag, int *a, int *b, int *c) { if (*flag) *a = *b + *c; }'));
  expect(text.match(/ld4\.s|chk\.s/g)).toEqual(['ld4.s', 'ld4.s', 'chk.s']);
});
