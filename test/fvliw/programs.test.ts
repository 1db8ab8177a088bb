import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { build } from '../../src/driver/build.js';
import { newFindings } from '../../src/driver/compilation.js';
import { simulate } from '../../src/index.js';
import { packageFile } from '../../src/support/package-files.js';
import { fuzz } from '../generator/fuzz.js';
import { run } from '../support/engines.js';
import { inTemporaryFolder, runOnHost } from '../support/host-program.js';

const machine = 'fvliw';
const own = (name) => join(import.meta.dirname, name);

test.each([0, 2])('word addresses, byte stores and the calling convention, at -O%i', (level) => {
  expect(run(own('addresses.c'), { machine, level }).stdout).toBe(runOnHost(own('addresses.c'), '').stdout);
});

test('C reaches the pins', () => {
  const { exitCode, statistics } = simulate({ files: [own('gpio.c')], machine, inputPins: 0x2a00 });
  expect(statistics.pins.map(({ outputs }) => outputs)).toEqual([1, 2, 4, 8]);
  expect(exitCode).toBe(0x2a);
});

test.each([
  ['dsp/fir-fixed', 'fir.hex'],
  ['blas/daxpy', 'daxpy.bin'],
])('one image of %s prints what the host prints on 1, 2, 4 and 8 units, and gains from them', async (name, output) => {
  const file = packageFile('benchmarks', `${name}.c`);
  const [{ content }] = await build({ files: [file], product: 'executable', output }, { machine }, newFindings());
  const runs = inTemporaryFolder((folder) => {
    writeFileSync(join(folder, output), content);
    return [1, 2, 4, 8].map((WIDTH) => run(join(folder, output), { machine, settings: { WIDTH } }));
  });
  expect(runs.map(({ stdout }) => stdout)).toEqual(Array(4).fill(runOnHost(file, '').stdout));
  expect(runs[0].statistics.cycles / runs[2].statistics.cycles).toBeGreaterThan(1.5);
});

test('a pipelined loop steps word addresses, and runs at its II', () => {
  const text = (trips) => `int a[4000], b[4000];
    __attribute__((noipa)) int dot(int *x, int *y, int n) { int s = 0; while (n--) s += *x++ * *y++; return s; }
    int main(void) { return dot(a, b, ${trips}); }`;
  const [short, long] = [1200, 3600].map((trips) => run({ file: 'dot.c', text: text(trips) }, { machine }));
  const { ii, unroll, schema } = long.loops.find((loop) => loop.function === 'dot');
  // Two loads, two steps, a product, a sum, the count and the branch, on two units.
  expect({ schema, cycles: ii / unroll }).toEqual({ schema: 'expanded', cycles: 4 });
  const measured = (long.statistics.cycles - short.statistics.cycles) / 2400;
  expect(measured).toBeCloseTo(ii / unroll, 1);
});

test('generated loops print what the host prints', () => {
  const configurations = [{ machine, level: 2 }] as const;
  const { kernels, failure } = fuzz({ seed: 4, runs: 2, kernels: 8, configurations, shrinkSteps: 0 });
  expect(failure).toBeUndefined();
  expect(kernels).toBeGreaterThan(2);
});
