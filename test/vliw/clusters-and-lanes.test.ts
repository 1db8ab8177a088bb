/** Every value and count of cycles here is worked out by hand, or taken from Maze's thesis. */
import { describe, expect, test } from 'vitest';
import { runAssembly } from './assembly.js';

const features = (...more) => ({ features: `features ${['predication', ...more].join(', ')}` });
/** The thesis's multiplier: a new product every 2 cycles, each ready after 4. */
const MULTIPLIER = { unit: 'resource multiplier', mul: 'operation mul latency 4 uses slot multiplier@0..1' };
const ROTATING = {
  ...features('rotation'),
  int: 'registers int 32 x 32 rotating 12',
  predicate: 'registers predicate 16 x 1 rotating 8',
};

describe('clusters', () => {
  const run = (code, lines = {}) => runAssembly(code, { ...features(), copies: 'clusters 3', ...lines });
  const FETCH = '[c1] snd r5; || rcv r9, r5, 1';
  const BROADCAST = 'snd r5; || [c1] rcv r5, r5, 0; || [c2] rcv r5, r5, 0';

  test.each([
    ['each has its own registers', 'lda r9, 3; || [c1] lda r9, 4; || [c2] lda r9, 5', {}, 3, 1],
    ['each has its own units', 'lda r9, 3; || lda r8, 1; || [c1] lda r9, 4; || [c1] lda r8, 5', {}, 3, 1],
    ['a transfer takes a cycle', `[c1] lda r5, 7; ${FETCH}; add r9, r9, 1`, {}, 8, 3],
    [
      'or the latency of a receive',
      `[c1] lda r5, 7; ${FETCH}; add r9, r9, 1`,
      { rcv: 'operation receive latency 3 uses slot' },
      8,
      5,
    ],
    ['a transfer waits for its source', `[c1] lda r5, 3; [c1] mul r5, r5, r5; ${FETCH}`, MULTIPLIER, 9, 6],
    ['a stall holds up every cluster', 'ld r5, 0(r1); add r5, r5, 1; || [c1] lda r5, 2; [c1] mov r6, r5', {}, 0, 5],
    ["one cluster's load delays no other", 'ld r5, 0(r1); [c1] add r5, r5, 1', {}, 0, 2],
    ['nor does its busy unit', 'mul r5, r6, r6; [c1] mul r5, r6, r6; [c1] mul r7, r6, r6', MULTIPLIER, 0, 4],
    ['one send feeds two receives', `lda r5, 6; ${BROADCAST}; [c2] snd r5; || rcv r9, r5, 2`, {}, 6, 3],
    ['guards are local', `seq p2, p3, r0, 0; [c1] (p2) lda r5, 7; ${FETCH}`, {}, 0, 3],
    ['a receive obeys its guard', '[c1] lda r5, 7; [c1] snd r5; || (p2) rcv r9, r5, 1', {}, 0, 2],
    ['predicates travel', '[c1] seq p2, p3, r0, 0; prcv p5, p2, 1; || [c1] psnd p2; (p5) lda r9, 1', {}, 1, 3],
    ['floats travel', '[c2] fadd f5, f1, f1; [c2] fsnd f5; || frcv f3, f5, 2; cdi r9, f3', {}, 2, 3],
    ['any cluster branches', '[c1] seq p2, p3, r0, 0; [c1] (p2) jmp 1f; || lda r9, 1; lda r9, 2; 1:', {}, 0, 2],
    [
      'memory is shared',
      'snd r1; || [c1] rcv r1, r1, 0; || [c1] lda r5, 9; [c1] st r5, -8(r1); ld r9, -8(r1); nop 3',
      {},
      9,
      6,
    ],
    [
      'stage predicates are fed everywhere',
      `setlc 4; || setec 1; 1: [c1] (p8) add r5, r5, 1; || brtop 1b; ${FETCH}`,
      ROTATING,
      4,
      7,
    ],
  ])('%s', (_, code, machine, exitCode, cycles) => {
    expect(run(code, machine)).toMatchObject({ error: undefined, exitCode, cycles });
  });

  test('a deferred fault travels', () => {
    const code = `[c1] ld.s r5, 0(r0); ${FETCH}; chk.s r9, 1f; trap; 1: lda r9, 5`;
    expect(run(code, features('speculation'))).toMatchObject({ error: undefined, exitCode: 5 });
  });

  test.each([
    ['[c3] lda r5, 1', {}, /needs cluster 3/],
    ['snd r5; || rcv r5, r5, 3', {}, /needs cluster 3/],
    ['snd r5', { copies: '' }, /needs clusters/],
    ['[1] lda r5, 1', {}, /expected a cluster such as c1/],
    ['rcv r9, r5, 1', {}, /nothing sends r5 of cluster 1/],
    ['[c1] snd r5; rcv r9, r5, 1', {}, /nothing sends/],
    ['[c2] snd r5; || rcv r9, r5, 1', {}, /nothing sends/],
    ['snd r5; || rcv r9, r5, 0', {}, /cannot receive from itself/],
    [BROADCAST, { copies: 'clusters 3 bus' }, /the bus carries one transfer a cycle/],
    ['[c1] ld r5, 0(r1)', { copies: 'clusters 2 restricted-loads' }, /path from cluster 1 to memory/],
    ['[c1] st r5, 0(r1)', { copies: 'clusters 2 restricted-loads' }, /path from cluster 1 to memory/],
    [`[c1] lda r6, 1; || [c1] lda r7, 1; || ${FETCH}`, {}, /more of 'slot'/],
    [`[c1] lda r5, 1; || ${FETCH}`, {}, /r5 of cluster 1 is read 1 cycle before/],
    [`[c1] mul r5, r6, r6; ${FETCH}`, { ...MULTIPLIER, ...features('exposed-eq') }, /read 3 cycles before/],
  ])('%s is an error', (code, machine, message) => expect(run(code, machine).error).toMatch(message));
});

describe('lanes', () => {
  const run = (code, lines = {}) => runAssembly(code, { ...features(), copies: 'lanes 4', ...lines });
  const DATA = '.data; .align 8; words: .word 1, 2, 3, 4; bytes: .byte 9, 255, 7, 128; out: .word 0, 0, 0, 0, 0; .text';
  /** `r10` starts as 1, 2, 3, 4, and `p2` holds in the last two lanes. */
  const SETUP = `${DATA}; lda r5, words; vld r10, 0(r5); vsgt p2, p3, r10, 2`;
  const PRINT = 'lda r6, out; vst r11, 0(r6); lda r31, 1027; lda r7, 1; lda r8, 16; native r0, r31, r7, r6, r8, r0';

  /** The lanes of `r11` afterwards, each of which must be from 0 to 127. */
  function lanesAfter(code, lines) {
    const { error, stdout } = run(`${SETUP}; ${code}; ${PRINT}`, lines);
    return error ?? [...new Int32Array(Uint8Array.from(Buffer.from(stdout)).buffer)];
  }

  test.each([
    ['vadd r11, r10, 10', [11, 12, 13, 14]],
    ['vmul r11, r10, r10', [1, 4, 9, 16]],
    ['vlda r11, 7; lda r11, 1', [1, 7, 7, 7]],
    ['vlda r11, 7; (p2) vmov r11, r10', [7, 7, 3, 4]],
    ['vlda r11, 7; (p2) vmov r11, r10 {1, 3}', [7, 7, 7, 4]],
    ['(p2) lda r11, 7; (p3) add r11, r11, 1', [1, 0, 0, 0]],
    ['seq p4, p5, r10, 1; (p4) vmov r11, r10', [1, 2, 3, 4]],
    ['vsel r11, p3, r10, 9', [1, 2, 9, 9]],
    ['vsne p4, p5, r10, 3; vpand p4, p5, p4, p2; vsel r11, p5, 1, 0', [1, 1, 1, 0]],
    ['seq p4, p5, r0, 0; (p2) vsne p4, p5, r10, 3; vsel r11, p4, 1, 0', [1, 1, 0, 1]],
    ['seq p4, p5, r0, 0; (p2) vsne.unc p4, p5, r10, 3; vsel r11, p4, 1, 0', [0, 0, 0, 1]],
    ['(p2) vseq.unc p2, p3, r10, 3; vsel r11, p3, 1, 0', [0, 0, 0, 1]],
    ['spr r12, 0; rpr r12, 0; vsel r11, p3, 1, 0', [1, 1, 1, 1]],
    ['vsub r12, r10, 1; vlda r13, 12; (p2) vdiv r11, r13, r12', [0, 0, 6, 4]],
    ['vcid f3, r10; vfadd f3, f3, f1; vfmul f3, f3, f3; vcdi r11, f3', [4, 9, 16, 25]],
    ['vcis f3, r10; vfadd.s f3, f3, f1; vfst4 f3, -20(r1); vfld4 f4, -20(r1); vcsi r11, f4', [2, 3, 4, 5]],
    ['vld1u r11, 16(r5); vshr r11, r11, 1', [4, 127, 3, 64]],
    ['vld1 r11, 16(r5); vshr r11, r11, 31', [0, 1, 0, 1]],
    ['(p2) vst1 r10, 16(r5); vld1u r11, 16(r5); vand r11, r11, 15', [9, 15, 3, 4]],
    ['mov r11, r5; vld r11, 0(r11)', [1, 2, 3, 4]],
    ['(p2) vld2 r11, 0(r5), 4; ld r11, 0(r5)', [2, 0, 2, 0]],
    ['(p4) vld r11, 0(r0), 4', [0, 0, 0, 0]],
    ['splat r11, r10[2]', [3, 3, 3, 3]],
    ['vmov r11, r10; pack r11, r11[3], r11, r0', [4, 1, 0, 4]],
    ['unpack r11[2], r0, r12, r11, r10; add r11, r11, r12', [7, 0, 1, 0]],
    ['vmov r11, r10; unpack r11[1], r11, r11', [2, 1, 3, 4]],
    ['vcid f3, r10; fextract f4, f3[3]; fpack f5, f4, f1; vcdi r11, f5', [4, 1, 0, 0]],
    ['vst.spill r10, -64(r1); vld.fill r11, -64(r1)', [1, 2, 3, 4]],
    [
      'vlda r13, 5; vld.s r12, 0(r0); vst.spill r12, -64(r1); vld.fill r12, -64(r1); vadd r13, r10, r12; chk.s r13, 1f; trap; 1:',
      [0, 0, 0, 0],
    ],
  ])('%s', (code, lanes) => expect(lanesAfter(code, features('post-increment', 'speculation'))).toEqual(lanes));

  test('a stage predicate guards every lane', () => {
    const loop = 'setlc 3; || setec 1; 1: (p8) vadd r11, r11, r10; || brtop 1b';
    expect(lanesAfter(loop, ROTATING)).toEqual([3, 6, 9, 12]);
  });

  test("the thesis's a·b + c + d·e takes nine cycles", () => {
    // The multiply issues in cycle 2 and the add in 6; unpack and the last add follow.
    const operands = 'lda r5, 2; lda r6, 3; lda r7, 4; lda r8, 5; lda r10, 6';
    const code = `pack r14, r5, r8; pack r15, r6, r10; vmul r16, r14, r15 {0, 1}; pack r17, r7, r0;
      vadd r18, r16, r17 {0, 1}; unpack r11, r12, r18; add r9, r11, r12`;
    expect(run(`${operands}; ${code}`, MULTIPLIER)).toMatchObject({ error: undefined, exitCode: 40, cycles: 5 + 9 });
  });

  test.each([
    ['vadd r5, r5, 1', { copies: '' }, /needs SIMD lanes/],
    ['vadd r5, r5, 1 {0, 4}', {}, /needs lane 4/],
    ['splat r5, r6[4]', {}, /needs lane 4/],
    ['pack r5, r6, r6, r6, r6, r6', {}, /needs lane 4/],
    ['pack r5[1], r6', {}, /r5 is used whole/],
    ['pack r5', {}, /expected ','/],
    ['pack r5, f6', {}, /expected an integer register/],
    ['add r5, r5, 1 {0}', {}, /expected the end of the statement/],
    ['vld r5, 2(r1)', {}, /misaligned/],
    ['vlda r5, 1; pack r5, r5, r0; vdiv r6, r5, r5', {}, /division by zero/],
    ['ld.s r5, 0(r0); pack r6, r0, r5; vst r6, -16(r1)', features('speculation'), /deferred fault/],
    ['vld r5, -16(r1); extract r6, r5[1]', features('exposed-eq'), /read 2 cycles before/],
  ])('%s is an error', (code, machine, message) => expect(run(code, machine).error).toMatch(message));
});
