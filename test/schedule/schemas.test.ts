/** Compiled loops under each code schema, and each kind of speculation and folding, against the host's answer. */
import { describe, expect, test } from 'vitest';
import { loadMachineText } from '../../src/driver/machines.js';
import { compile, loadMachine, simulate } from '../../src/index.js';
import { once } from '../../src/support/memo.js';
import { packageFile } from '../../src/support/package-files.js';
import { assemblyOf, run } from '../support/engines.js';
import { runOnHost } from '../support/host-program.js';

const KINDS = packageFile('test', 'schedule', 'loop-kinds.c');
const expected = once(() => runOnHost(KINDS, '').stdout);
const source = (text) => ({ file: 'test.c', text });
const schemasOf = ({ loops }) => new Set(loops.flatMap(({ schema }) => schema ?? []));

describe('loop buffers', () => {
  test('buffered loops are right, with interrupts and with failing checks too', () => {
    const machine = loadMachine('c6x-msb');
    const compiled = compile(KINDS, { machine });
    expect(schemasOf(compiled)).toContain('buffered');
    expect(schemasOf(compiled)).not.toContain('rotating');
    expect(compiled.output).toMatch(/msb\.while.*msb\.resume/s);
    for (const options of [{}, { interruptSeed: 1 }, { interruptSeed: 2, stressSeed: 2 }]) {
      const { stdout, statistics } = run({ file: 'kinds.s', text: compiled.output }, { machine, ...options });
      expect(stdout).toBe(expected());
      expect(statistics.loopBuffer.interrupts > 0).toBe('interruptSeed' in options);
    }
  });

  test('under LE latencies, with small buffers, the loops that do not fit are kernels alone', () => {
    const text = `machine small extends c6x-msb
      features predication, speculation, data-speculation, rotation, exposed-le`;
    const machine = loadMachineText({ file: 'small.mdes', text }, { BUFFER_II: 5, BUFFER_STAGES: 4 });
    const result = run(KINDS, { machine, interruptSeed: 3, stressSeed: 3 });
    expect(result.stdout).toBe(expected());
    const buffered = result.loops.filter(({ schema }) => schema === 'buffered');
    expect(buffered.length).toBeGreaterThan(0);
    expect(buffered.filter(({ ii, stages }) => ii > 5 || stages > 4)).toEqual([]);
    expect(result.loops.flatMap(({ remarks }) => remarks)).toEqual(
      expect.arrayContaining(
        [5, 4].map((n) => expect.stringContaining(`not buffered: the loop buffers hold only ${n}`)),
      ),
    );
  });

  test('SCHEMA picks the schema, and a buffered loop is its operations once, with no guard or branch', () => {
    const triad = source('void f(int *restrict a, int *b, int *c, int n) { while (n-- > 0) *a++ = *b++ * *c++; }');
    const results = [0, 1, 2].map((SCHEMA) => compile(triad, { machine: 'c6x-msb', settings: { SCHEMA } }));
    expect(results.map(({ loops }) => loops[0].schema)).toEqual(['expanded', 'rotating', 'buffered']);
    // Three accesses on two D units take 2 cycles.
    const { output, loops } = results[2];
    const body = output.slice(output.indexOf('// Pipelined'));
    expect(loops[0].ii / loops[0].unroll).toBeLessThanOrEqual(2);
    expect(body.match(/\bmul\b/g)).toHaveLength(loops[0].unroll);
    expect(body).not.toMatch(/\(p\d+\)|brtop/);
  });
});

describe('percolation', () => {
  const machine = loadMachine('epic');
  const WAYS = { restricted: ['control-speculation'], general: ['speculation-checks'], checked: [] };
  const scan = source(`__attribute__((noipa)) int length(const char *s) { int n = 0; while (s[n]) n++; return n; }
    int main(void) { return length((const char *)8); }`);
  const uses = (disabled) =>
    [/ld\w+\.silent/, /ld\w+\.s /, /chk\.s/].map((form) => form.test(assemblyOf(scan, { machine, disabled }).text));

  test('each way has its own instructions', () => {
    expect(Object.values(WAYS).map(uses)).toEqual([
      [false, false, false],
      [true, false, false],
      [false, true, true],
    ]);
  });

  test('general percolation is right for a right program', () => {
    const assembly = assemblyOf(KINDS, { machine, disabled: WAYS.general });
    expect(assembly.text).toMatch(/\.silent/);
    expect(run(assembly, { machine, stressSeed: 1 }).stdout).toBe(expected());
  });

  test('only general percolation loses a real fault', () => {
    // The second pointer is bad. A silent load through it gives 0, which ends the count at 1.
    const late = source(`__attribute__((noipa)) int count(int **p) { int n = 0; while (*p[n]) n++; return n; }
      int one = 1, *list[8] = {&one, (int *)8}; int main(void) { return count(list); }`);
    const statuses = Object.values(WAYS).map((disabled) => simulate({ files: [late], machine, disabled }).exitCode);
    expect(statuses).toEqual([128 + 11, 1, 128 + 11]);
  });
});

test.each(['epic'])('on %s, a check load repeats an advanced load that a store overtook', (machine) => {
  const program = source(`__attribute__((noipa)) void square(unsigned *out, unsigned **in, int n) {
      for (int i = 0; i < n; i++) { unsigned v = *in[i]; out[i] = v * v + v; }
    }
    unsigned a[4] = {0, 0, 0, 1}, *p[4] = {a + 3, a, a + 1, a + 2};
    int main(void) { square(a, p, 4); return a[3] != 1806; }`);
  // 1 → 2 → 6 → 42 → 1806
  const assembly = assemblyOf(program, { machine });
  expect(assembly.text).toMatch(/ld4\.c\b/);
  expect(assembly.text).not.toContain('chk.a');
  for (const stressSeed of [undefined, 1]) run(assembly, { machine, stressSeed });
});

describe('memory operands', () => {
  const machine = loadMachine('krypton');
  const codeOf = (text, disabled = []) => assemblyOf(source(text), { machine, disabled }).text;

  test.each([
    ['void f(int *p) { *p += 2; }', /add\.to4(@\d)? 2, 0\(r5\)/],
    ['void f(char *p, int x) { p[1] = x - p[1]; }', /rsub\.to1(@\d)? r6, 1\(r5\)/],
    ['int f(int *p, int x) { return x - p[1]; }', /rsub\.m4(@\d)? r9, 4\(r5\), r6/],
    ['int g(void); int f(unsigned char *p) { return *p == 7 ? g() : 3; }', /s(eq|ne)\.m1u(@\d)? p\d, p\d, 0\(r5\), 7/],
  ])('%s is folded', (text, form) => {
    expect(codeOf(text)).toMatch(form);
    expect(codeOf(text, ['memory-operands'])).not.toMatch(/\.(m|to)\d/);
  });

  test.each([
    'void f(volatile int *p) { *p += 2; }',
    'int f(int *p, int *q, int x) { int old = *p; *q = 0; return old + x; }',
  ])('%s is not', (text) => {
    expect(codeOf(text)).not.toMatch(/\.(m|to)\d/);
  });

  test('spill code is folded too, and the program is right', () => {
    const assembly = assemblyOf(KINDS, { machine });
    for (const form of [/\.to(@\d)? /, /(add|sub|xor)\.m(@\d)? /]) expect(assembly.text).toMatch(form);
    expect(assembly.text).not.toMatch(/\br(2|1\d)\b/);
    expect(run(assembly, { machine }).stdout).toBe(expected());
  });
});
