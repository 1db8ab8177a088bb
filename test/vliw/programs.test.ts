/** C on `epic` and on machines that differ from it. The benchmarks check their own answers. */
import { describe, expect, test } from 'vitest';
import { shippedPrograms } from '../../scripts/suites/shipped.js';
import { loadMachineText } from '../../src/driver/machines.js';
import { compile, loadMachine } from '../../src/index.js';
import { packageFile } from '../../src/support/package-files.js';
import { assemblyOf, run } from '../support/engines.js';
import { runOnHost } from '../support/host-program.js';

const varied = (lines, settings = {}) =>
  loadMachineText({ file: 'varied.mdes', text: `machine varied extends epic\n${lines}\n` }, settings);

const MACHINES = {
  epic: loadMachine('epic'),
  '12 registers of 32 bits': loadMachine('epic', { REGISTERS: 12, BITS: 32, WIDTH: 4 }),
  'exposed, with no features': varied('features exposed-le', { REGISTERS: 32, LOAD_LATENCY: 4 }),
};

/** Each machine takes a different part of the suite; EPICC_ALL=1 gives each all of it. */
const STRIDE = process.env.EPICC_ALL ? 1 : 22;
const CONVENTIONS = packageFile('test', 'vliw', 'conventions.c');

for (const [place, [name, machine]] of Object.entries(MACHINES).entries()) {
  describe(name, () => {
    const programs = shippedPrograms().filter((_, index) => index % STRIDE === place % STRIDE);
    test.each(programs)('$name', ({ files }) => {
      expect(run(files, { machine, stressSeed: 1 }).stdout).toMatch(/ ok\n$/);
    });

    test('calls, frames and arithmetic agree with the host', () => {
      expect(run(CONVENTIONS, { machine, contract: false }).stdout).toBe(runOnHost(CONVENTIONS, '').stdout);
    });
  });
}

const TRIAD = `double a[4000], b[4000], c[4000];
  __attribute__((noipa)) void triad(int n) { for (int i = 0; i < n; i++) a[i] = b[i] + 3 * c[i]; }`;

test.each([
  ['with rotation', MACHINES.epic],
  ['on an exposed pipeline with rotation', varied('features predication, rotation, exposed-eq')],
  ['by modulo variable expansion', MACHINES['exposed, with no features']],
])('a loop runs at its reported II %s', (_, machine) => {
  const fileFor = (n) => ({ file: 'triad.c', text: `${TRIAD}\nint main(void) { triad(${n}); return 0; }` });
  const cycles = (n) => run(fileFor(n), { machine }).statistics.functions.triad.cycles;
  const [{ pipelined, ii, unroll, stages }] = compile(fileFor(1), { machine }).loops;
  expect(pipelined && stages > 1).toBe(true);
  // Whatever the kernel's length is, it divides the difference of these trip counts.
  expect(cycles(1000 + 2520) - cycles(1000)).toBe((2520 * ii) / unroll);
});

test('a loop that needs no spill in order gets none from scheduling, with 12 registers', () => {
  const terms = Array.from({ length: 24 }, (_, index) => `q[${index}] = p[${index}] * 3 + 1;`).join('');
  const file = { file: 'wide.c', text: `void scale(int *restrict q, int *restrict p) { ${terms} }` };
  const { text } = assemblyOf(file, { machine: MACHINES['12 registers of 32 bits'] });
  const savedOrSpilled = text.match(/st\.spill r\d+/g) ?? [];
  // At most r2, r3, r4 and r10 are saved for the caller.
  expect(savedOrSpilled.length).toBeLessThanOrEqual(4);
  expect(text.match(/\bst4/g)).toHaveLength(24);
});

test("a pipelined loop's stage predicates are not lent to the code before it", () => {
  // It compares sums between the clearing of those predicates and the loop.
  run(packageFile('benchmarks', 'livermore', '12-first-difference.c'), { machine: MACHINES.epic });
});
