import { describe, expect, it } from 'vitest';
import { LIMITS } from '../../src/frontend/limits.js';
import { inTemporaryFolder } from '../support/host-program.js';
import { errorsOf, moduleOf, opsOf, writeFiles } from './harness.js';

const times = (count: number, make: (index: number) => string, separator = '') =>
  Array.from({ length: count }, (_, index) => make(index)).join(separator);
const inFunction = (body: string) => `int f(int x, long y) { ${body} }`;
const nested = (depth: number, open: string, inner: string, close: string) =>
  open.repeat(depth) + inner + close.repeat(depth);

describe('long programs', { timeout: 120_000 }, () => {
  it.each([
    ['an else-if chain', times(5000, (i) => `if (x == ${i}) y = 1;`, ' else '), 'branch', 5000],
    ['a sum of mixed types', `return ${times(10_000, (i) => (i % 2 ? 'x' : 'y'), ' + ')};`, 'add', 9999],
    ['a chain of comparisons', `return ${times(10_000, () => 'y', ' < ')};`, 'lt', 9999],
    ['a chain of ||', `return ${times(10_000, (i) => `x == ${i}`, ' || ')};`, 'branch', 10_000],
    ['a chain of ?:', `return ${times(10_000, (i) => `x == ${i} ? y : `)} 0;`, 'branch', 10_000],
    ['a chain of commas', `return ${times(10_000, () => 'x++', ', ')};`, 'add', 10_000],
    ['a run of case labels', `switch (x) { ${times(10_000, (i) => `case ${i}: `)} y++; }`, 'switch', 1],
    ['a function', times(20_000, (i) => `int v${i} = x * ${i};`, '\n'), 'mul', 20_000],
  ])('translates %s', (_, body, opcode, count) => {
    expect(opsOf(inFunction(body)).filter((op) => op.opcode === opcode)).toHaveLength(count);
  });

  it.each(['int a[] = {#};', 'int f(int i) { int a[] = {#}; return a[i]; }'])(
    'translates 100,000 values in %s',
    (text) => {
      const [{ bytes }] = moduleOf(text.replace('#', times(100_000, String, ','))).data;
      expect(Buffer.from(bytes).readInt32LE(4 * 99_999)).toBe(99_999);
    },
  );
});

describe('limits', { timeout: 120_000 }, () => {
  const NESTINGS: [string, (depth: number) => string][] = [
    ['parentheses', (depth) => inFunction(`return ${nested(depth, '(x + ', 'x', ')')};`)],
    ['calls', (depth) => inFunction(`return ${nested(depth, 'f(1, ', 'x', ')')};`)],
    ['blocks', (depth) => inFunction(nested(depth, '{', 'x++;', '}'))],
    ['loops', (depth) => inFunction(nested(depth, 'for (;x;) ', 'x++;', ''))],
    ['declarators', (depth) => `int ${nested(depth, '(*', 'p', ')')};`],
    ['structs', (depth) => nested(depth, 'struct { ', 'int x;', '} m;')],
    ['initialisers', (depth) => `int x = ${nested(depth, '{', '1', '}')};`],
    ['conditions', (depth) => `#if ${nested(depth, '(', '1', ')')}\n#endif`],
    ['unary operators', (depth) => inFunction(`return ${'- '.repeat(3 * depth)}x;`)],
    ['assignments', (depth) => inFunction(`${'x += '.repeat(3 * depth)}1;`)],
  ];

  it.each(NESTINGS)('takes %s nested almost to the limit, and refuses them far past it', (_, make) => {
    expect(errorsOf(make(LIMITS.nesting - 4))).toEqual([]);
    expect(errorsOf(make(20_000))[0]).toMatch(/deeper than the limit of \d+/);
  });

  it.each([
    ['tokens', `#define m0 x\n${times(40, (i) => `#define m${i + 1} m${i} m${i}\n`)}m40`],
    ['nothing', `#define m0\n${times(40, (i) => `#define m${i + 1} m${i} m${i}\n`)}m40`],
    ['characters', `#define p(x) x##x\n#define d(x) p(x)\n${nested(60, 'd(', 'a', ')')}`],
    ['nested calls', `#define i(x) x\n${nested(1000, 'i(', '1', ')')}`],
  ])('refuses a macro that explodes into %s', (_, text) => {
    expect(errorsOf(text)).toEqual([expect.stringMatching(/limit of \d+/)]);
  });

  it('refuses a header that includes itself', () => {
    inTemporaryFolder((folder) => {
      writeFiles(folder, { 'h.h': '#include "h.h"' });
      expect(errorsOf('#include <h.h>', { includeFolders: [folder] })).toEqual([
        '1:10: #include is nested deeper than the limit of 200',
      ]);
    });
  });

  it('refuses huge initialised data, but not huge zero data', () => {
    expect(errorsOf('char a[] = {[0 ... 2000000000] = 1};')[0]).toMatch(/limit of \d+/);
    expect(errorsOf('char a[] = {[2000000000] = 1};')[0]).toMatch(/limit of \d+ MB/);
    expect(moduleOf('char a[2000000000] = {1};').data[0].bytes).toHaveLength(1);
  });

  it('stops after many errors', () => {
    expect(errorsOf(times(1000, (i) => `int a${i} = ;`))).toHaveLength(LIMITS.errors + 1);
  });
});
