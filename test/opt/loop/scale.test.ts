import { expect, it } from 'vitest';
import { countOps } from '../../../src/opt/edit.js';
import { kernelsOf, optimizeFunction } from './support.js';

it('stops copying loops in a function that has many, and still counts them all', { timeout: 300_000 }, () => {
  const sizeWith = (loops: number) => {
    const body = Array.from({ length: loops }, (_, k) => `for (int i = 0; i < n[${k}]; i++) a[i] = b[i + ${k}];`);
    const func = optimizeFunction(`void f(double *a, double *b, int *n) { ${body.join('\n')} }`, { verifyEach: false });
    expect(kernelsOf(func).filter(({ ops }) => ops.at(-1).opcode === 'loop')).toHaveLength(loops);
    return countOps(func.blocks) / loops;
  };
  expect(sizeWith(400)).toBeLessThan(0.8 * sizeWith(10));
});
