import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { ILP32 } from '../../src/lcode/data-layout.js';
import { packageFile } from '../../src/support/package-files.js';
import { moduleOf, opsOf } from './harness.js';

const accesses = (text: string, options = {}) => opsOf(text, options).flatMap(({ memory }) => memory ?? []);
const opcodes = (text: string, options = {}) => opsOf(text, options).map(({ opcode }) => opcode);

describe('what the optimiser is told', () => {
  it('gives alias classes only where the type is trustworthy', () => {
    const text = `typedef int __attribute__((may_alias)) any; union u { int a[2]; };
      void f(int *i, unsigned *n, float *x, char *c, any *m, union u *u) { *i = 0; *n = 0; *x = 0; *c = 0; *m = 0; u->a[1] = 0; }`;
    const none = undefined;
    expect(accesses(text).map(({ aliasClass }) => aliasClass)).toEqual(['int32', 'int32', 'f32', none, none, none]);
    expect(accesses(text, { strictAliasing: false }).some(({ aliasClass }) => aliasClass)).toBe(false);
  });

  it('marks signed arithmetic as not wrapping, unless -fwrapv', () => {
    const text = 'int f(int a, unsigned b) { return (a * a) ^ (b * b); }';
    const marks = (options) => opsOf(text, options).flatMap((op) => (op.opcode === 'mul' ? [op.noWrap === true] : []));
    expect(marks({})).toEqual([true, false]);
    expect(marks({ wrapv: true })).toEqual([false, false]);
  });

  it('limits a restrict local to its block, and drops a restrict pointer that is reassigned', () => {
    const ops = opsOf('void f(int *a) { { int *restrict p = a; *p++ = 1; } *a = 2; }');
    const { scope } = ops.find(({ opcode }) => opcode === 'restrict');
    expect(ops.flatMap(({ memory }) => (memory ? [memory.scopes] : []))).toEqual([[scope], undefined]);
    expect(opcodes('void f(int *restrict p, int *q) { p = q; }')).not.toContain('restrict');
    expect(opcodes('void f(int *restrict p) { p = p + 1; }')).toContain('restrict');
  });

  it('places loops and expected branches', () => {
    const text = 'void f(int n) {\n  while (!__builtin_expect(n > 9, 1)) n++;\n  do n++; while (0);\n}';
    const headers = moduleOf(text).functions[0].blocks.filter(({ loopPosition }) => loopPosition);
    expect(headers.map(({ loopPosition }) => loopPosition)).toEqual([{ file: 'a.c', line: 2, column: 3 }]);
    expect(headers[0].ops.at(-1)?.probability).toBe(0.9);
  });

  it('turns library calls into operations only where it may', () => {
    const text = 'double sqrt(double); double f(double x) { return sqrt(x); }';
    expect(opcodes(text)).toContain('fsqrt');
    expect(opcodes(text, { builtins: false })).not.toContain('fsqrt');
    expect(opcodes(`static ${text}`)).not.toContain('fsqrt');
  });
});

it('stores a bit-field without touching the member beside it', () => {
  const text = 'struct s { int bits : 20; char after; }; void f(struct s *p) { p->bits = 1; }';
  expect(opsOf(text).flatMap((op) => (op.opcode === 'store' ? [op.memory.size] : []))).toEqual([2, 1]);
});

it.each([
  ['gnu11', 'inline', true],
  ['gnu11', 'extern inline', false],
  ['gnu89', 'inline', false],
  ['gnu89', 'extern inline', true],
])('in %s, a used %s function is only for inlining: %s', (standard, words, only) => {
  const [func] = moduleOf(`${words} int f(void) { return 1; } int g(void) { return f(); }`, { standard }).functions;
  expect(func.attributes.has('inline_only')).toBe(only);
});

it('leaves out what only unused inline functions need', () => {
  const { functions, data } = moduleOf('static inline char *f(void) { static int n; n++; return "s"; }');
  expect([...functions, ...data]).toEqual([]);
});

it('reports the alignment asked of a function', () => {
  const text = 'void f(void) __attribute__((aligned(64))); char a[__alignof__(f)];';
  expect(moduleOf(text).data[0].size).toBe(64);
});

it('aligns arrays for what programs may keep in them', () => {
  const { data, functions } = moduleOf(
    'char a[2000], b[9], c[3]; struct { char m[9]; } s; void f(void) { char d[64]; d[0] = 0; }',
  );
  expect([...data, ...functions[0].slots].map(({ align }) => align)).toEqual([16, 8, 2, 8, 16]);
});

it('keeps the target of a computed goto whose label is in dead code', () => {
  expect(opcodes('void f(void *p) { p = 0 ? ({ dead: &&dead; }) : p; goto *p; }')).toEqual([
    'mov',
    'mov',
    'switch',
    'trap',
    'trap',
  ]);
});

it('lays out ILP32 types', () => {
  const text = 'struct { char c; long l; void *p; long double d; } s; char n[sizeof(4000000000) + sizeof(1L)];';
  expect(moduleOf(text, { layout: ILP32 }).data.map(({ size }) => size)).toEqual([24, 12]);
});

it.each(readdirSync(packageFile('test', 'programs')))('lowers %s to valid ILP32 Lcode', (name) => {
  const { functions } = moduleOf(readFileSync(packageFile('test', 'programs', name), 'utf8'), { layout: ILP32 });
  expect(functions.map((func) => func.name)).toContain('main');
});
