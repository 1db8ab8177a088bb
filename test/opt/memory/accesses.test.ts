/** Which loads and stores of straight-line code survive. That the survivors suffice is tested in ../loop/programs. */
import { describe, expect, it } from 'vitest';
import { isDereferenceable } from '../../../src/analysis/dependence.js';
import { opcodesIn, optimizeFunction } from '../loop/support.js';

const PRELUDE = `void *malloc(unsigned long); unsigned long strlen(const char *); void g(void);
  int x, y; static int hidden; extern const int limit; const int table[4] = { 1, 2, 3, 4 };
  __attribute__((noinline)) int pure(int *p) { return *p; }`;

function accesses(text: string) {
  const { load = 0, store = 0 } = opcodesIn(...optimizeFunction(`${PRELUDE}\n${text}`).blocks);
  return [load, store];
}

describe('loads and stores that are left', () => {
  it.each([
    ['distinct objects', 'int f(void) { x = 1; y = 2; return x; }', 0, 2],
    ['pointers that may alias', 'int f(int *p, int *q) { *p = 1; *q = 2; return *p; }', 1, 2],
    ['effective types', 'int f(int *p, float *q) { *p = 1; *q = 2; return *p; }', 0, 2],
    ['characters', 'int f(int *p, char *q) { *p = 1; *q = 2; return *p; }', 1, 2],
    ['restrict', 'int f(int *restrict p, int *q) { *p = 1; *q = 2; return *p; }', 0, 2],
    ['neighbours', 'int f(int *p, int i) { p[i] = 1; p[i + 1] = 2; return p[i]; }', 0, 2],
    ['odd and even', 'int f(int *p, int i, int j) { p[2 * i] = 1; p[2 * j + 1] = 2; return p[2 * i]; }', 0, 2],
    [
      'ordered subscripts',
      'int f(int *p, int i, int j) { if (i >= j) return 0; p[i] = 1; p[j] = 2; return p[i]; }',
      0,
      2,
    ],
    ['a new object', 'int *f(int *q) { int *p = malloc(8); x = 1; *p = 2; *q = x; return p; }', 0, 3],
    ['a static whose address is never taken', 'int f(int *p) { hidden = 1; *p = 2; return hidden; }', 0, 2],
    ['constant data', 'int f(int *p, int i) { *p = table[i]; g(); return table[i]; }', 1, 1],
    ['an unknown call', 'int f(int *p) { *p = 1; g(); return *p; }', 1, 1],
    [
      'a call that writes nothing',
      'int f(int *p, char *s) { *p = 1; int n = pure(p) + strlen(s); return n + *p; }',
      0,
      1,
    ],
    [
      'a local that is only lent to the library',
      'int f(int *p) { char t[9]; t[1] = 1; x = strlen(t) > 0; g(); return t[1]; }',
      0,
      2,
    ],
    ['volatile', 'int f(volatile int *p) { *p = 1; *p = 1; return *p + *p; }', 2, 2],
    [
      'a store overwritten on both paths',
      'void f(int *p, int c) { *p = 1; if (c) { *p = 2; g(); } else *p = 3; }',
      0,
      2,
    ],
    ['a store of what is there', 'void f(int *p) { *p = *p; }', 0, 0],
    ['a local array that is never read', 'void f(int i) { int t[9]; t[i] = 1; g(); }', 0, 0],
  ])('%s', (_, text, loads, stores) => {
    expect(accesses(text)).toEqual([loads, stores]);
  });
});

describe('isDereferenceable', () => {
  it.each([
    ['x', true],
    ['table[i & 3]', true],
    ['table[i & 7]', false],
    ['table[i]', false],
    ['*p', false],
    ['limit', false],
  ])('of %s is %s', (expression, safe) => {
    const func = optimizeFunction(`${PRELUDE}\nint f(int *p, int i) { return ${expression}; }`);
    const loads = func.blocks.flatMap(({ ops }) => ops).filter(({ opcode }) => opcode === 'load');
    expect(loads.map(({ memory }) => isDereferenceable(memory))).toEqual([safe]);
  });
});
