/** Loops in SIMD lanes must give the host's answers, on the simulators, the interpreter and Ski. */
import { describe, expect, test } from 'vitest';
import { loadMachineText } from '../../src/driver/machines.js';
import { compile } from '../../src/index.js';
import { packageFile } from '../../src/support/package-files.js';
import { assemblerMessages, hasBinutils, hasSki, outputOnSki, run } from '../support/engines.js';
import { runOnHost } from '../support/host-program.js';

const KERNELS = packageFile('test', 'slp', 'kernels.c');
const PRINTF = packageFile('test', 'vliw', 'small-printf.c');
const EXPECTED = runOnHost(KERNELS, '').stdout;
const NAMES = EXPECTED.match(/^\w+/gm);

const ONE_UNIT = loadMachineText({
  file: 'one-unit.mdes',
  text: `machine one-unit target vliw
    features predication
    lanes 4
    registers int 32 x 32
    registers float 32 x 64
    registers predicate 32 x 1
    resource unit
    operation alu latency 1 uses unit
    operation load latency 3 uses unit
    operation float latency 4 uses unit`,
});

const inLanes = ({ loops }) =>
  loops.flatMap((loop) => (loop.remarks.some((remark) => remark.includes('run in SIMD lanes')) ? loop.function : []));

function loopsOf(text, options = {}) {
  return compile({ file: 'loop.c', text }, { machine: ONE_UNIT, verifyEach: true, ...options }).loops;
}

describe('a machine with lanes', () => {
  test('runs every kernel in them, rightly', () => {
    const result = run([KERNELS, PRINTF], { machine: ONE_UNIT, verifyEach: true, builtins: false });
    expect(result.stdout).toBe(EXPECTED);
    expect(NAMES.filter((name) => !inLanes(result).includes(name))).toEqual([]);
  });

  test('keeps superwords across calls, and through spills', () => {
    const text = `
      int a[40], b[40];
      __attribute__((noinline)) void mix(int k) {
        for (int i = 0; i < 40; i++) b[i] += (a[i] ^ k) * (k + 1) + (a[i] & (k + 2)) + (a[i] | (k + 3)) * (k + 4);
      }
      __attribute__((noinline)) void steps(int count, int x, int y) {
        for (int t = 0; t < count; t++) {
          for (int i = 0; i < 40; i++) a[i] = (b[i] & 7) > y ? (a[i] + x + i) & 63 : (a[i] ^ y) & 63;
          mix(t);
        }
      }
      int main(void) {
        steps(5, 3, 2);
        unsigned sum = 0;
        for (int i = 0; i < 40; i++) sum = sum * 3 + b[i];
        return sum % 251 != REMAINDER;
      }`;
    const [a, b] = [new Array(40).fill(0), new Array(40).fill(0)];
    for (let k = 0; k < 5; k++) {
      for (let i = 0; i < 40; i++) {
        a[i] = (b[i] & 7) > 2 ? (a[i] + 3 + i) & 63 : (a[i] ^ 2) & 63;
        b[i] += (a[i] ^ k) * (k + 1) + (a[i] & (k + 2)) + (a[i] | (k + 3)) * (k + 4);
      }
    }
    const remainder = b.reduce((sum, value) => (sum * 3 + value) % 2 ** 32, 0) % 251;
    const file = {
      file: 'calls.c',
      text: text.replace('REMAINDER', remainder).replaceAll('noinline', 'noinline, noipa'),
    };
    const result = run(file, { machine: 'epic', settings: { LANES: 4, REGISTERS: 12 } });
    expect(inLanes(result)).toEqual(expect.arrayContaining(['mix', 'steps']));
  });

  test.each([
    ['for (int i = 1; i < n; i++) x[i] = x[i - 1] * 3;', 'each iteration needs the one before'],
    ['for (int i = 0; x[i]; i++) x[i] = 1;', 'its trips cannot be counted beforehand'],
    ['for (int i = 0; i < n; i++) ((volatile int *)x)[i] = 1;', 'it has a call or a volatile access'],
  ])('says why it leaves %s', (loop, reason) => {
    const remarks = loopsOf(`void f(int *x, int n) { ${loop} }`).flatMap((each) => each.remarks);
    expect(remarks).toContain(`no SIMD lanes: ${reason}`);
  });

  test('uses them for a dependence as long as a trip, but not under -fno-slp', () => {
    const text = 'void f(int *x, int n) { for (int i = 4; i < n; i++) x[i] = x[i - 4] * 3 + 1; }';
    expect(inLanes({ loops: loopsOf(text) })).toEqual(['f']);
    expect(inLanes({ loops: loopsOf(text, { disabled: ['slp'] }) })).toEqual([]);
  });
});

describe("IA-64's multimedia instructions", () => {
  const options = { level: 3, builtins: false };

  test('give the right answers at every alignment', () => {
    const { output: text } = compile(KERNELS, options);
    const files = [{ file: 'kernels.s', text }, PRINTF];
    for (const name of 'padd1 psub1 pcmp1.gt pmin1.u pmax2 psad1 pmpyshr2 pmpyshr2.u pshr4.u fpma fpack'.split(' '))
      expect(text).toContain(`${name} `);
    expect(run(files, options).stdout).toBe(EXPECTED);
    if (hasBinutils) expect(assemblerMessages(files[0])).toEqual([]);
    if (hasSki) expect(outputOnSki(files, options)).toBe(EXPECTED);
  });

  test('load aligned doubles in pairs, so that four ports serve five accesses a cycle', () => {
    const text = `double a[999], b[999], c[999], d[999], e[999];
      __attribute__((noipa)) void f(void) { for (int i = 0; i < 999; i++) a[i] = b[i] * c[i] + d[i] * e[i]; }
      int main(void) {
        for (int i = 0; i < 999; i++) b[i] = i, c[i] = i + 1, d[i] = i + 2, e[i] = 3;
        f();
        for (int i = 0; i < 999; i++) if (a[i] != i * i + 4 * i + 6) return 1;
        return 0;
      }`;
    const assembly = { file: 'pairs.s', text: compile({ file: 'pairs.c', text }).output };
    expect(assembly.text.match(/ldfpd/g)).toHaveLength(4);
    expect(run(assembly).statistics.functions.f.cycles).toBeLessThan(1100);
    if (hasBinutils) expect(assemblerMessages(assembly)).toEqual([]);
    if (hasSki) expect(outputOnSki(assembly)).toBe('');
  });

  test('are written as Lcode that reads back, and that the interpreter runs', () => {
    const { output: text } = compile(KERNELS, { ...options, emit: 'lcode' });
    expect(text).toMatch(/:i8x8 = vadd/);
    expect(run([{ file: 'kernels.lc', text }, PRINTF], { ...options, level: 0, interpret: true }).stdout).toBe(
      EXPECTED,
    );
  });
});
