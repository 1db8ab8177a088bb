import { describe, expect, test } from 'vitest';
import { summarize } from '../../scripts/compare/comparison.js';
import { outputDifference } from '../../scripts/compare/outputs.js';

describe('comparing outputs', () => {
  test.each([
    ['fft: checksum 1.128098e+03 ok\n', 'fft: checksum 1.128098e+03 ok\n'],
    ['0.12 3.00 ', '0.13 2.99 '],
    ['-0.00', '0.00'],
  ])('accepts %j beside %j', (own, peer) => expect(outputDifference(own, peer)).toBeUndefined());

  test.each([
    ['0.12', '0.14'],
    ['12', '13'],
    ['1.128098e+03', '1.128099e+03'],
    ['0.10', 'nan'],
    ['1 2', '1 2 3'],
    ['1 2 3', '1 2'],
  ])('rejects %j beside %j', (own, peer) => expect(outputDifference(own, peer)).toBeDefined());
});

test("a suite's means are geometric, and leave out the programs that failed", () => {
  const row = (cycles, codeBytes, pipelined) => ({
    program: 'p',
    epicc: { cycles: 100, codeBytes },
    gcc: { cycles, codeBytes: 100 },
    gccBest: { cycles: cycles / 2, flags: '-O2' },
    loops: { pipelined, candidates: 4 },
    iis: [],
  });
  const summary = summarize([row(200, 50, 3), { program: 'q', error: 'exited with 1' }, row(800, 450, 4)]);
  expect(summary).toEqual({
    programs: 2,
    failed: 1,
    speedup: expect.closeTo(4),
    speedupOverBest: expect.closeTo(2),
    sizeRatio: expect.closeTo(1.5),
    loops: { pipelined: 7, candidates: 8 },
  });
});
