/** Each scheduler, and each way of answering hazard queries, on compiled loops. */
import { expect, test } from 'vitest';
import { SCHEDULER_NAMES } from '../../src/schedule/modulo-problem.js';
import { run } from '../support/engines.js';

// With x[i] = i and y[i] = 2, the sum of 3i + 2 below 100 is 15050, and the sum of 99i is 99 × 4950.
const PROGRAM = {
  file: 'loops.c',
  text: `double x[100], y[100]; int k[100];
    __attribute__((noipa)) double f(int n, int *total) {
      double s = 0; int t = 0;
      for (int i = 0; i < n; i++) { y[i] += 3 * x[i]; s += y[i]; t += k[i] * k[99]; }
      *total = t;
      return s;
    }
    int main(void) {
      int total;
      for (int i = 0; i < 100; i++) x[i] = k[i] = i, y[i] = 2;
      return f(100, &total) != 15050 || total != 99 * 4950;
    }`,
};

const kernelOf = (options) => run(PROGRAM, options).loops.find((loop) => loop.function === 'f');

test.each(['itanium2', 'hazards'])('on %s every scheduler gives right code, and none beats exact', (machine) => {
  const intervals = SCHEDULER_NAMES.map((scheduler) => kernelOf({ machine, scheduler }).ii);
  expect(intervals[SCHEDULER_NAMES.indexOf('exact')]).toBe(Math.min(...intervals));
});

test.each(['itanium2', 'hazards'])('on %s automata and tables give one II', (machine) => {
  expect(kernelOf({ machine, hazards: 'automata' }).ii).toBe(kernelOf({ machine }).ii);
});
