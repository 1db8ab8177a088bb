/** Dependence distances of random subscripts, against a search of all pairs of iterations. */
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { dependenceDistance, mayOverlap } from '../../src/analysis/dependence.js';
import { kernelsOf, optimize } from '../opt/loop/support.js';

const TYPES = { 1: 'char', 2: 'short', 4: 'int', 8: 'long' };
const ROW = 12;
const RESHAPING = [
  'redundant-loads',
  'dead-stores',
  'hoist-invariants',
  'promote-locations',
  'complete-unroll',
  'version-loops',
  'reuse-loads',
  'unroll',
];

/** Element `(inner + symbolic × s) × j + outer × i + offset`. */
const subscripts = fc.record({
  size: fc.constantFrom(1, 2, 4, 4, 4, 8),
  inner: fc.constantFrom(-2, -1, 0, 1, 1, 1, 2, 3, ROW),
  symbolic: fc.constantFrom(0, 0, 0, 1),
  outer: fc.constantFrom(0, 0, 1, -1, ROW),
  offset: fc.integer({ min: -5, max: 5 }),
});
const nests = fc.record({
  a: subscripts,
  b: subscripts,
  alike: fc.boolean(),
  from: fc.constantFrom('0', '1', 'i', 'i + 1'),
  to: fc.constantFrom('n', 'i', '3', '9'),
  leastStride: fc.constantFrom(-3, 0, 1, 4),
});

function source({ a, b, from, to, leastStride }) {
  const element = ({ size, inner, symbolic, outer, offset }) =>
    `((${TYPES[size]} *)p)[${inner} * j + ${symbolic} * s * j + ${outer} * i + ${offset}]`;
  return `void f(char *p, int n, int s) { if (s >= ${leastStride})
    for (int i = 0; i < n; i++) for (int j = ${from}; j < ${to}; j++) { ${element(a)} = j; ${element(b)} = i + j; } }`;
}

/** The distances, 0 included, at which `second` touches what `first` touched. */
function search({ from, to, leastStride }, first, second) {
  const found = new Set();
  const n = 45;
  for (let s = leastStride; s < leastStride + 7; s++) {
    for (let i = 0; i < n; i += i < 12 ? 1 : 16) {
      const bound = (text) => ({ n, i, 'i + 1': i + 1 })[text] ?? Number(text);
      const start = (access, j) =>
        access.size * ((access.inner + access.symbolic * s) * j + access.outer * i + access.offset);
      for (let j = bound(from); j < bound(to); j++) {
        for (let k = j; k < bound(to); k++) {
          const gap = start(second, k) - start(first, j);
          if (-second.size < gap && gap < first.size) found.add(k - j);
        }
      }
    }
  }
  return found;
}

describe('dependence distances', () => {
  it('are never too great, and are exact for subscripts that differ by a constant', { timeout: 120_000 }, () => {
    let exact = 0;
    const check = (drawn) => {
      const nest = drawn.alike ? { ...drawn, b: { ...drawn.a, offset: drawn.b.offset } } : drawn;
      const [func] = optimize(source(nest), { strictAliasing: false, disabled: RESHAPING }).functions;
      const stores = kernelsOf(func)[0]?.ops.filter(({ opcode }) => opcode === 'store') ?? [];
      fc.pre(stores.length === 2);
      const accesses = [nest.a, nest.b].map((subscript, index) => ({ subscript, memory: stores[index].memory }));
      if (search(nest, nest.a, nest.b).has(0)) expect(mayOverlap(stores[0].memory, stores[1].memory)).toBe(true);
      for (const first of accesses) {
        for (const second of accesses) {
          const truth = Math.min(
            ...[...search(nest, first.subscript, second.subscript)].filter((distance) => distance > 0),
          );
          const claim = dependenceDistance(first.memory, second.memory) ?? Infinity;
          expect(claim).toBeLessThanOrEqual(truth);
          if (!nest.alike || nest.a.symbolic || nest.to === 'i') continue;
          expect(claim).toBe(truth);
          exact++;
        }
      }
    };
    fc.assert(fc.property(nests, check), { seed: 1, numRuns: Number(process.env.RUNS ?? 150) });
    expect(exact).toBeGreaterThan(50);
  });
});
