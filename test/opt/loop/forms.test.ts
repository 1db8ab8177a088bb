/** The loops that the passes hand to the back end. */
import { describe, expect, it } from 'vitest';
import { dependenceDistance } from '../../../src/analysis/dependence.js';
import { kernelsOf, loopsOf, opcodesIn, optimizeFunction } from './support.js';

const kernels = (text: string, options = {}) => kernelsOf(optimizeFunction(text, options));
const work = (text: string, options = {}) => kernels(text, options).map((block) => opcodesIn(block));

/** The least distance from a store to a load. */
function recurrenceThroughMemory({ ops }) {
  const [stores, loads] = ['store', 'load'].map((kind) => ops.filter(({ opcode }) => opcode === kind));
  return Math.min(...stores.flatMap((a) => loads.map((b) => dependenceDistance(a.memory, b.memory) ?? Infinity)));
}

const triad = (qualifier: string, index = 'int') =>
  `void f(double *${qualifier} a, double *${qualifier} b, double *${qualifier} c, double s, ${index} n) {
     for (${index} i = 0; i < n; i++) a[i] = b[i] + s * c[i]; }`;

describe('strength reduction', () => {
  it.each(['int', 'unsigned', 'long', 'unsigned long'])(
    'leaves one stepped pointer an access, with an index of %s',
    (index) => {
      const [kernel, ...others] = kernels(triad('restrict', index));
      expect([opcodesIn(kernel), others]).toEqual([{ load: 2, fma: 1, store: 1, add: 3, loop: 1 }, []]);
      const phis = kernel.ops.filter(({ opcode }) => opcode === 'phi').map(({ dests }) => dests[0]);
      expect(new Set(kernel.ops.filter(({ memory }) => memory).map(({ srcs }) => phis.indexOf(srcs[0]))).size).toBe(3);
      expect(recurrenceThroughMemory(kernel)).toBe(Infinity);
    },
  );

  it.each([
    'for (double *p = a; p < a + n; p++) *p = 1;',
    'for (double *p = a; p != a + n; p++) *p = 1;',
    'while (n--) *a++ = 1;',
    'for (int i = n; i >= 0; i -= 3) a[i] = 1;',
    'for (unsigned long i = 0; i + 4 <= n; i += 4) a[i] = 1;',
    'int i = 0; do a[i] = 1; while (++i < n);',
  ])('counts %s', (loop) => {
    expect(work(`void f(double *a, int n) { ${loop} }`, { disabled: ['unroll'] })).toEqual([
      { store: 1, add: 1, loop: 1 },
    ]);
  });

  it('leaves no multiplication in a nest', () => {
    const func = optimizeFunction(`void f(int n, double (*restrict a)[n], double (*restrict b)[n]) {
      for (int i = 0; i < n; i++) for (int j = 0; j < n; j++) a[i][j] = b[j][i]; }`);
    expect(Object.keys(opcodesIn(...loopsOf(func).flatMap(({ blocks }) => [...blocks])))).not.toContain('mul');
  });
});

describe('exit values', () => {
  it('lets a loop that only counts be removed', () => {
    expect(
      loopsOf(optimizeFunction('int f(int n) { int k = 3; for (int i = 0; i < n; i++) k += 5; return k; }')),
    ).toEqual([]);
  });

  it('keeps a loop that may never end', () => {
    expect(loopsOf(optimizeFunction('void f(unsigned n) { for (;;) if ((n *= 3) == 1) break; }'))).toHaveLength(1);
  });
});

describe('versioning', () => {
  it('removes the dependences of pointers that may overlap', () => {
    const func = optimizeFunction(triad(''));
    const [fallback] = loopsOf(func).filter(({ header }) => header.fallback);
    expect([kernelsOf(func)[0], fallback.header].map(recurrenceThroughMemory)).toEqual([Infinity, 1]);
    expect(fallback.header.loopPosition).toEqual(kernelsOf(func)[0].loopPosition);
  });

  it('checks once for a nest, and keeps the sum of a matrix product in a register', () => {
    const func = optimizeFunction(
      `void f(int n, double c[n][n], double a[n][n], double b[n][n]) {
      for (int i = 0; i < n; i++) for (int j = 0; j < n; j++) for (int k = 0; k < n; k++) c[i][j] += a[i][k] * b[k][j]; }`,
      { disabled: ['interchange'] },
    );
    expect(loopsOf(func).filter(({ header }) => header.fallback)).toHaveLength(3);
    expect(kernelsOf(func).map((block) => opcodesIn(block))).toEqual([{ load: 2, fma: 1, add: 2, loop: 1 }]);
  });

  it.each([
    ['a load that is ahead of the store', 'for (int i = 0; i < n; i++) a[i] = a[i + k] + 1;'],
    ['a subscript that only some iterations step', 'for (int i = 0; i < n; i++) if (b[i] > 0) a[k++] = b[i];'],
    [
      'the halves of a butterfly',
      'for (int i = 0; i < n; i++) { double t = a[i + k]; a[i + k] = a[i] - t; a[i] += t; }',
    ],
    ['an unknown stride', 'for (int i = 0; i < n; i++) a[i * k] *= 2;'],
  ])('frees %s', (_, loop) => {
    expect(kernels(`void f(double *a, double *b, int k, int n) { ${loop} }`).map(recurrenceThroughMemory)).toEqual([
      Infinity,
    ]);
  });

  it('needs no check where the bounds keep the parts of one array apart', () => {
    const func = optimizeFunction(`void f(int n, double a[][99]) {
      for (int i = 0; i < n; i++) for (int j = 0; j < i; j++) for (int k = 0; k < j; k++) a[i][j] -= a[i][k] * a[k][j]; }`);
    expect(loopsOf(func)).toHaveLength(3);
    expect(opcodesIn(...kernelsOf(func)).store).toBeUndefined();
  });
});

describe('reuse across iterations', () => {
  it('carries a recurrence in a register', () => {
    expect(work('void f(double *x, int n) { for (int i = 1; i < n; i++) x[i] += x[i - 1]; }')).toEqual([
      { load: 1, fadd: 1, store: 1, add: 2, loop: 1 },
    ]);
  });

  it('carries the least element beside its index', () => {
    const search =
      'int f(double *x, int n) { int m = 0; for (int i = 1; i < n; i++) if (x[i] < x[m]) m = i; return m; }';
    expect(work(search).map(({ load }) => load)).toEqual([1]);
  });

  it('loads each sample of an unrolled filter once', () => {
    const filter = `void f(int *restrict y, int *restrict x, int n) {
      for (int i = 0; i < n; i++) { int s = 0; for (int k = 0; k < 3; k++) s ^= x[i + k]; y[i] = s; } }`;
    expect(work(filter, { disabled: ['unroll'] })).toEqual([{ load: 1, xor: 2, store: 1, add: 2, loop: 1 }]);
  });
});

describe('unrolling', () => {
  const dot =
    'double f(double *a, double *b, int n) { double s = 0; for (int i = 0; i < n; i++) s += a[i] * b[i]; return s; }';

  it('unrolls a loop whose few trips only a trial can count', () => {
    const func = optimizeFunction('void f(int *a) { for (int bit = 8; bit; bit >>= 1) a[bit] = 1; }');
    expect([loopsOf(func), opcodesIn(...func.blocks).store]).toEqual([[], 4]);
  });

  it('splits a floating sum only under -ffast-math', () => {
    expect(kernels(dot, { level: 3 })[0].unroll).toBeUndefined();
    expect(kernels(dot, { level: 3, fastMath: true })[0].unroll).toBeGreaterThanOrEqual(4);
  });

  it('jams the rows of a matrix-vector product, and loads the vector once', () => {
    const [kernel] = kernels(
      `void f(int n, double *y, double a[n][n], double *x) {
         for (int i = 0; i < n; i++) { double s = 0; for (int j = 0; j < n; j++) s += a[i][j] * x[j]; y[i] = s; } }`,
      { level: 3 },
    );
    expect(kernel.unroll).toBeGreaterThanOrEqual(4);
    expect(opcodesIn(kernel)).toMatchObject({ fma: kernel.unroll, load: kernel.unroll + 1 });
  });
});

describe('unswitching', () => {
  it('makes a loop for each outcome', () => {
    const loops = work(
      'void f(double *a, int up, int n) { for (int i = 0; i < n; i++) a[i] = up ? a[i] * 3 : a[i] - 1; }',
      { disabled: ['unroll'] },
    );
    expect(loops.map((counts) => Object.keys(counts).length)).toEqual([5, 5]);
    expect(loops.filter(({ fmul }) => fmul)).toHaveLength(1);
  });
});
