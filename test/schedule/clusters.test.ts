/** Cluster assignment. The IIs are worked out by hand, and the simulator faults at any cycle that a machine cannot issue. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadMachineText } from '../../src/driver/machines.js';
import { compile } from '../../src/index.js';
import { run } from '../support/engines.js';
import { inTemporaryFolder, runOnHost } from '../support/host-program.js';

/** One unit of each kind in a cluster; a transfer takes the memory unit at both ends. */
function machineWith(clusters, registers = 32, features = 'predication') {
  const text = `machine clustered target vliw
    features ${features}
    ${clusters && `clusters ${clusters}`}
    registers int ${registers} x 32 rotating ${features.includes('rotation') ? registers / 2 : 0}
    registers float ${registers} x 64 rotating ${features.includes('rotation') ? registers / 2 : 0}
    registers predicate ${registers} x 1 rotating ${features.includes('rotation') ? registers / 2 : 0}
    resource memory, integer, fpu
    operation alu    latency 1 uses integer
    operation mul    latency 3 uses integer
    operation load   latency 3 uses memory
    operation branch latency 1 uses memory
    operation send   latency 1 uses memory
    operation float  latency 4 uses fpu
  `;
  return loadMachineText({ file: 'clustered.mdes', text });
}

function loopOf(body, machine, disabled = []) {
  const text = `#define STEP(x, k) x = ((x ^ (x >> 3)) + k) ^ (x << k)
    unsigned out[4];
    void f(int n, unsigned a, unsigned b, unsigned c, unsigned d) {
      for (int i = 0; i < n; i++) { ${body} }
      out[0] = a, out[1] = b, out[2] = c, out[3] = d;
    }`;
  return compile({ file: 'loop.c', text }, { machine, disabled: ['unroll', ...disabled] }).loops[0];
}

// A step is five operations, with a recurrence of four cycles; the count takes two more operations.
const FOUR_STEPS = 'STEP(a, 1); STEP(b, 2); STEP(c, 3); STEP(d, 4);';

test.each([
  ['', 22],
  ['2 crossbar', 11],
  ['4 crossbar', 6],
])('22 integer operations are shared out among clusters "%s"', (clusters, ii) => {
  expect(loopOf(FOUR_STEPS, machineWith(clusters)).ii).toBe(ii);
});

test('an II is called optimal only where no partition could beat it', () => {
  const four = loopOf(FOUR_STEPS, machineWith('4 crossbar'));
  expect(four).toMatchObject({ optimal: true, remarks: [expect.stringContaining('runs on 4 of 4 clusters')] });
  // By count, six clusters could reach four cycles.
  const six = loopOf(FOUR_STEPS, machineWith('6 bus'));
  expect(six.optimal).toBe(six.ii === 4);
});

test('a rotating kernel runs at its II in every cluster, with guards sent between them', () => {
  const machine = machineWith('3 crossbar', 32, 'predication, rotation');
  const fileFor = (n) => ({
    file: 'clip.c',
    text: `int a[300], b[300];
      __attribute__((noipa)) void f(int n) { for (int i = 0; i < n; i++) if (a[i] * 7 > 100) b[i] = (a[i] ^ 3) * a[i] + i; }
      int main(void) {
        for (int i = 0; i < 300; i++) a[i] = i % 31;
        f(${n});
        for (volatile int i = 0; i < 300; i++) if (b[i] != (i < ${n} && i % 31 > 14 ? (i % 31 ^ 3) * (i % 31) + i : 0)) return 1;
        return 0;
      }`,
  });
  const [few, many] = [1, 201].map((n) => run(fileFor(n), { machine, disabled: ['unroll'] }));
  const { ii, schema, remarks } = many.loops.find((loop) => loop.function === 'f');
  expect([schema, remarks.at(-1)]).toEqual(['rotating', expect.stringMatching(/^runs on 3 of 3 clusters, with [1-9]/)]);
  expect(many.statistics.functions.f.cycles - few.statistics.functions.f.cycles).toBe(200 * ii);
});

test('-fno-clusters leaves a loop in one cluster', () => {
  expect(loopOf(FOUR_STEPS, machineWith('4 crossbar'), ['clusters']).ii).toBe(22);
});

test('a recurrence that bounds the II is not lengthened by transfers', () => {
  const cyclesFor = (n) => {
    const text = `__attribute__((noipa)) unsigned f(int n, unsigned a, unsigned b, unsigned c) {
        for (int i = 0; i < n; i++) a = (a * b ^ c) * c + 1;
        return a;
      }
      int main(void) { f(${n}, 3, 5, 7); }`;
    const options = { machine: machineWith('4 crossbar'), disabled: ['unroll'] };
    return run({ file: 'chain.c', text }, options).statistics.functions.f.cycles;
  };
  expect(cyclesFor(150) - cyclesFor(50)).toBe(100 * (3 + 1 + 3 + 1));
});

test('a block without a loop is spread too', () => {
  const text = `#define STEP(x) x = (x ^ 5) + 7, x = (x ^ 9) + 3, x = (x ^ 17) + 1, x = (x ^ 33) + 5, x = (x ^ 65) + 9
    __attribute__((noipa)) unsigned f(unsigned a, unsigned b, unsigned c, unsigned d) {
      STEP(a), STEP(b), STEP(c), STEP(d);
      return (a | b) + (c | d);
    }
    int main(void) { return f(1, 2, 3, 4) == 0; }`;
  const cyclesOn = (clusters) =>
    run({ file: 'block.c', text }, { machine: machineWith(clusters) }).statistics.functions.f.cycles;
  // Alone: 43 operations. Spread: three sends, a chain of ten, and two rounds of a transfer and an operation.
  expect(cyclesOn('')).toBeGreaterThanOrEqual(43);
  expect(cyclesOn('4 crossbar')).toBeLessThanOrEqual(3 + 10 + 4 + 2);
});

/** More live values than the clusters hold, across calls that use the other clusters, in a frame that moves. */
const CROWDED = `#define EACH(DO) DO(0) DO(1) DO(2) DO(3) DO(4) DO(5) DO(6) DO(7) DO(8) DO(9) DO(10) DO(11) DO(12) DO(13) \\
    DO(14) DO(15) DO(16) DO(17) DO(18) DO(19) DO(20) DO(21) DO(22) DO(23)
  #define DECLARE(k) unsigned u##k = seed + k; double d##k = k;
  #define MIX(k) u##k = (u##k ^ table[(i + k) % size]) + (u##k >> 3); if (u##k & 4) d##k += i;
  #define GATHER(k) sum = sum * 3 + u##k + (unsigned)d##k;
  __attribute__((noipa)) unsigned crowd(unsigned seed, int size, int depth) {
    unsigned table[size], sum = 0;
    EACH(DECLARE)
    for (int i = 0; i < size; i++) table[i] = seed * i + (i << 4);
    for (int i = 0; i < 9; i++) {
      EACH(MIX)
      if (depth > 0 && i % 4 == 1) u7 += crowd(u3, size + 1, depth - 1);
    }
    EACH(GATHER)
    return sum;
  }`;

function onHost(source) {
  return inTemporaryFolder((folder) => {
    const file = join(folder, 'host.c');
    writeFileSync(file, `${source}\n#include <stdio.h>\nint main(void) { printf("%uu", crowd(7, 30, 2)); }`);
    return runOnHost(file, '').stdout;
  });
}

test.each(['3 crossbar', '4 bus restricted-loads'])('every cluster spills rightly on "%s"', (clusters) => {
  const text = `${CROWDED}\nint main(void) { return crowd(7, 30, 2) != ${onHost(CROWDED)}; }`;
  const { spills } = run({ file: 'crowded.c', text }, { machine: machineWith(clusters, 10) });
  expect(spills.get('crowd')).toBeGreaterThan(0);
});
