/** The instructions that are made from ordinary ones: memory operands, check loads and silent operations. */
import { expect, test } from 'vitest';
import { runAssembly } from './assembly.js';

const LINES = { features: 'features memory-operands, speculation, data-speculation' };
const run = (code, lines = {}) =>
  runAssembly(`.data;cell: .word 0x1f0, 7;.text;lda r5, cell;lda r6, 10;${code}`, { ...LINES, ...lines });

test.each([
  ['add.m4 r9, 4(r5), r6', 17],
  ['sub.m r9, 4(r5), 2', 5],
  ['rsub.m4 r9, 4(r5), r6', 3],
  ['slt.m1 p2, p3, 0(r5), 0;sel r9, p2, 1, 2', 1],
  ['slt.m1u p2, p3, 0(r5), 0;sel r9, p2, 1, 2', 2],
  ['rsub.to4 r6, 4(r5);ld r9, 4(r5)', 3],
  ['add.to1 0x20, 0(r5);ld r9, 0(r5);shr r9, r9, 4', 0x11],
  ['or.to4 1, 0(r0)', 128 + 11],
  ['lda r9, 5;ld.silent r9, 0(r0);add r9, r9, 4;st r9, 0(r5)', 4],
  ['ld.silent r9, 4(r5)', 7],
  ['lda r9, 5;div.silent r9, r6, r0', 0],
  ['lda r7, 4;modu.silent r9, r6, r7', 2],
  ['ld.sa r9, 0(r0);ld.c r9, 0(r0)', 128 + 11],
])('%s gives %i', (code, status) => {
  expect(run(code).exitCode).toBe(status);
});

test('a check load is free where no store overtook its load, and else costs the latency of a load', () => {
  const [kept, lost] = [0, 4].map((offset) =>
    run(`ld.a r9, 4(r5);st r6, ${offset}(r5);nop;ld.c r9, 4(r5);|| add r9, r9, 1`),
  );
  expect([kept.exitCode, kept.cycles]).toEqual([8, 6]);
  expect([lost.exitCode, lost.cycles, lost.stalls]).toEqual([11, 9, { failed_check: 3 }]);
});

test('a memory operand needs its feature, and has a latency of its own', () => {
  expect(run('add.m4 r9, 0(r5), 1', { features: '' }).error).toContain("the feature 'memory-operands'");
  const { stalls } = run('add.m4 r9, 4(r5), 1;add r9, r9, 1', { fold: 'operation cisc_to_reg latency 5 uses slot' });
  expect(stalls).toEqual({ cisc_to_reg: 4 });
});
