/** Every count of cycles here is worked out by hand, or taken from Maze's thesis. */
import { describe, expect, test } from 'vitest';
import { runAssembly } from './assembly.js';

const EQ = { features: 'features exposed-eq, predication' };
const LE = { features: 'features exposed-le' };
/** The thesis's multiplier: a new product every 2 cycles, each ready after 4. */
const MULTIPLIER = { unit: 'resource multiplier', mul: 'operation mul latency 4 uses slot multiplier@0..1' };
const TWO_UNITS = { unit: 'resource fast, slow', mul: 'operation mul latency 2 uses slot fast | slot slow takes 5' };
const ROTATING = {
  features: 'features predication, rotation, post-increment',
  int: 'registers int 32 x 32 rotating 12',
  predicate: 'registers predicate 16 x 1 rotating 8',
  slot: 'resource slot[4]',
};

describe('with interlocks', () => {
  test("the thesis's a·b + c + d·e takes 10 cycles as written, and 7 when scheduled", () => {
    const written = 'mul r10, r5, r6; add r10, r10, r7; mul r11, r8, r12; add r13, r10, r11';
    const scheduled = 'mul r10, r5, r6; mul r11, r8, r12; add r10, r10, r7; add r13, r10, r11';
    expect(runAssembly(written, MULTIPLIER)).toMatchObject({ cycles: 10, stalls: { mul: 6 } });
    expect(runAssembly(scheduled, MULTIPLIER)).toMatchObject({ cycles: 7, stalls: { busy_unit: 1, mul: 2 } });
  });

  test.each([
    ['operations of one cycle take one', 'lda r5, 1; || lda r6, 2; add r7, r5, r6', {}, 2],
    ['a load is waited for', 'ld r5, 0(r1); add r5, r5, 1', {}, 4],
    ['nop spends its count', 'ld r5, 0(r1); nop 5; add r5, r5, 1', {}, 7],
    ['a false guard waits for nothing', 'ld r5, 0(r1); (p2) add r6, r5, 1', { features: 'features predication' }, 2],
    ['a bypass to one class', 'ld r5, 0(r1); add r5, r5, 1', { bypass: 'bypass load to alu latency 2' }, 3],
    ['a bypass to addresses', 'mov r5, r1; ld r6, 0(r5)', { bypass: 'bypass alu to address latency 3' }, 4],
    [
      'a step has its own latency',
      'mov r5, r1; ld r6, 0(r5), 4; mov r7, r5',
      { features: 'features post-increment' },
      3,
    ],
    ['the faster unit', 'mul@1 r5, r6, r7; mov r6, r5', TWO_UNITS, 3],
    ['the slower unit', 'mul@2 r5, r6, r7; mov r6, r5', TWO_UNITS, 6],
    ['a second product finds the slower unit', 'mul r8, r6, r7; || mul r5, r6, r7; mov r6, r5', TWO_UNITS, 6],
    ['a missing class takes the general one', 'lda r6, 1; mod r5, r6, r6; mov r6, r5', MULTIPLIER, 6],
    // Three trips of 3 cycles, two taken branches of 2 bubbles, and the first instruction.
    [
      'taken branches cost bubbles',
      'lda r5, 3; 1: sub r5, r5, 1; sne p2, p0, r5, 0; (p2) jmp 1b',
      { branch: 'operation branch latency 1 uses slot bubbles 2' },
      14,
    ],
  ])('%s', (_, code, machine, cycles) => {
    expect(runAssembly(code, machine)).toMatchObject({ error: undefined, cycles });
  });

  test('a kernel of 4 stages at II 1 adds up 200 numbers in 203 cycles', () => {
    const code = `lda r5, numbers; || setlc 199; || setec 4; seq p8, p0, r0, 0
      1: (p8) ld r20, 0(r5), 4; || (p11) add r9, r9, r23; || brtop 1b
      .data; numbers: .word ${Array.from({ length: 200 }, (_, index) => index + 1)}; .text`;
    expect(runAssembly(code, ROTATING)).toMatchObject({ cycles: 2 + 203, stalls: {}, exitCode: 20100 % 256 });
  });

  test('a taken branch skips the rest of its cycle', () => {
    expect(runAssembly('lda r9, 1; jmp 1f; || lda r9, 2; 1:').exitCode).toBe(1);
  });
});

describe('violations name their instruction', () => {
  test.each([
    ['lda r5, 1; || add r6, r5, 1', {}, /r5 is read 1 cycle before/, 'add r6, r5, 1'],
    ['mov r5, r0; || mov r6, r0; || mov r7, r0', {}, /need more of 'slot'/, 'mov r5, r0'],
    ['ld r5, 0(r1); add r6, r5, 1', EQ, /r5 is read 2 cycles before/, 'add r6, r5, 1'],
    ['ld r5, 0(r1); jmp 1f; 1: add r6, r5, 1', EQ, /r5 is read 1 cycle before/, 'add r6, r5, 1'],
    ['ld r5, 0(r1); nop; lda r5, 1', EQ, /earlier write of r5/, 'lda r5, 1'],
    ['ld r5, 0(r1); ld r5, 4(r1)', LE, /earlier write of r5/, 'ld r5, 4(r1)'],
    ['mul r5, r6, r6; mul r7, r6, r6', { ...EQ, ...MULTIPLIER }, /unit for 'mul' is still busy/, 'mul r7, r6, r6'],
    ['ld r5, 0(r0)', {}, /read of 4 bytes at unmapped address 0x0/, 'ld r5, 0(r0)'],
    ['st r5, 2(r1)', {}, /misaligned/, 'st r5, 2(r1)'],
    ['div r5, r5, r0', {}, /division by zero/, 'div r5, r5, r0'],
    ['jmpr r0', {}, /not an instruction/, 'jmpr r0'],
  ])('%s', (code, machine, message, instruction) => {
    const { fault } = runAssembly(code, machine);
    expect(fault?.message).toMatch(message);
    expect(fault?.instruction).toBe(instruction);
  });

  test.each([
    ['ld r5, 0(r1); nop 2; add r6, r5, 1', EQ],
    ['add r5, r1, 1', { ...EQ, bypass: 'bypass alu, load to alu latency 9', exit: 'operation native latency 1' }],
    ['ld r5, 0(r1); wait; add r6, r5, 1', LE],
    ['ld r5, 0(r1); ld r5, 4(r1)', EQ],
    ['ld r5, 0(r1); nop 2; lda r5, 1', LE],
    ['(p2) ld r5, 0(r1); add r6, r5, 1', EQ],
    ['mul r5, r6, r6; nop; mul r7, r6, r6', { ...EQ, ...MULTIPLIER }],
  ])('%s is right', (code, machine) => {
    expect(runAssembly(code, machine)).toMatchObject({ error: undefined, exitCode: 0, stalls: {} });
  });
});

describe('speculation', () => {
  const machine = { features: 'features speculation, data-speculation' };
  const recovers = (code, options) => runAssembly(`${code}; jmp 2f; 1: lda r9, 1; 2:`, machine, options).exitCode === 1;

  test.each([
    ['ld.s r5, 0(r1); chk.s r5, 1f', false],
    ['ld.s r5, 0(r0); add r6, r5, 1; cid f2, r6; chk.s f2, 1f', true],
    ['ld.s r5, 0(r0); st.spill r5, -16(r1); ld.fill r6, -16(r1); chk.s r6, 1f', true],
    ['ld.a r5, -8(r1); st r0, -4(r1); chk.a r5, 1f', false],
    ['ld.a r5, -8(r1); st1 r0, -5(r1); chk.a r5, 1f', true],
    ['ld.a r5, -8(r1); mov r5, r0; chk.a r5, 1f', true],
    ['ld.sa r5, 0(r0); chk.a r5, 1f', true],
  ])('%s', (code, fails) => expect(recovers(code)).toBe(fails));

  test('a deferred fault that is stored is reported', () => {
    expect(runAssembly('ld.s r5, 0(r0); st r5, -4(r1)', machine).error).toMatch(/deferred fault in r5/);
  });

  test.each(['s', 'a'])('stress makes some of a hundred chk.%s fail, and not all', (kind) => {
    const code = `lda r6, 100; 1: ld.${kind} r5, 0(r1); chk.${kind} r5, 2f; add r9, r9, 1
      2: sub r6, r6, 1; sne p2, p0, r6, 0; (p2) jmp 1b`;
    expect(runAssembly(code, machine).exitCode).toBe(100);
    expect(runAssembly(code, machine, { stressSeed: 1 }).exitCode).toSatisfy((passed) => passed > 50 && passed < 95);
  });
});

describe('bad assembly', () => {
  test.each([
    ['addd r5, r5, 1', /unknown instruction 'addd'; the nearest is 'add'/],
    ['add r5, r5, 40000', /16 signed bits/],
    ['fadd f2, f3, r4', /expected a floating-point register/],
    ['1: || mov r5, r0', /'\|\|' must follow an operation/],
    ['mov r32, r0', /the register r32, which machine 'test' lacks/],
    ['(p2) mov r5, r0', /the feature 'predication'/],
    ['ld r5, 0(r1), 4', /the feature 'post-increment'/],
    ['fma f2, f3, f4, f5', /the feature 'fused-multiply-add'/],
    ['ld8 r5, 0(r1)', /64-bit registers/],
    ['mov@2 r5, r0', /a unit 2 for 'alu'/],
  ])('%s', (code, message) => {
    const { exitCode, error, diagnostics } = runAssembly(code);
    expect(error).toMatch(message);
    expect([exitCode, diagnostics[0].position?.line]).toEqual([125, 3]);
  });

  test("the thesis's own spelling is read", () => {
    expect(runAssembly('LDA r11, 30; ADD r9, r11, 12').exitCode).toBe(42);
  });
});
