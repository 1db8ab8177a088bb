/** When interchange and range splitting act. programs/ and random-nests.test.ts check their results. */
import { expect, test } from 'vitest';
import { compile } from '../../../src/index.js';
import { packageFile } from '../../../src/support/package-files.js';
import { run } from '../../support/engines.js';

const loopsIn = (text) => compile({ file: 'loops.c', text }).loops;
const hasRemark = (loops, start) => loops.some(({ remarks }) => remarks.some((remark) => remark.startsWith(start)));

test.each([
  ['a recurrence along the rows', 'a[i][j] = a[i][j - 1] * 3 + 1', true],
  ['a dependence that would be reversed', 'a[i][j] = a[i][j - 1] * 3 + a[i - 1][j + 1]', false],
  ['a nest that is already in the best order', 'a[i][j] = a[i - 1][j] * 3 + 1', false],
])('interchange of %s', (_, body, isInterchanged) => {
  const text = `double a[99][99]; void f(void) { for (int i = 1; i < 98; i++) for (int j = 1; j < 98; j++) ${body}; }`;
  expect(hasRemark(loopsIn(text), 'interchanged')).toBe(isInterchanged);
});

test('without rotation, a cascade of an unknown number of filters stays outside its samples', () => {
  const machine = packageFile('studies', 'machines', 'units.mdes');
  const { loops } = compile(packageFile('benchmarks', 'dsp', 'iir-biquad.c'), { machine });
  const own = loops.filter((loop) => loop.function === 'kernel');
  expect([own.some(({ pipelined }) => pipelined), hasRemark(own, 'interchanged')]).toEqual([true, false]);
});

test.each(['restrict', ''])(
  "Floyd and Warshall's loop on %j pointers is as fast with `k` in its range",
  (qualifier) => {
    const cyclesFor = (k) => {
      const text = `__attribute__((noipa)) void f(int n, int *${qualifier} row, int *${qualifier} via, int k) {
        for (int j = 0; j < n; j++) row[j] = row[j] < row[k] + via[j] ? row[j] : row[k] + via[j];
      }
      int row[1001], via[1001];
      int main(void) { f(1000, row, via, ${k}); }`;
      return run({ file: 'paths.c', text }).statistics.functions.f.cycles;
    };
    // Seven instructions on six slots, and some cycles to fill two pipelines.
    for (const k of [500, 1000]) expect(cyclesFor(k)).toBeLessThan(2 * 1000 + 80);
  },
);
