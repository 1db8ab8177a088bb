import { describe, expect, test } from 'vitest';
import { report, reported, run } from './harness.js';

const TRUE_AND_FALSE = 'cmp.eq p6, p7 = r0, r0; cmp.eq p8, p9 = r0, r0 ;;';
const NAT = 'ld8.s r14 = [r0]; ldfd.s f6 = [r0] ;;';

describe('an instruction group', () => {
  test.each([
    ['mov r14 = 1; mov r15 = r14', /r14 is read/],
    ['mov r14 = 1; mov r14 = 2', /r14 is written/],
    ['(p6) mov r14 = 1; (p8) mov r14 = 2', /r14 is written/],
    ['(p6) mov r14 = 1; cmp.ne p6, p0 = r0, r0; mov r15 = r14', /r14 is read/],
    ['ld8 r14 = [sp], 0; mov r15 = sp', /r12 is read/],
    ['cmp.eq p10, p0 = r0, r0; (p10) mov r14 = 1', /p10 is read/],
    ['(p7) cmp.eq.unc p10, p0 = r0, r0; (p10) mov r14 = 1', /p10 is read/],
    ['cmp.eq.or p10, p0 = r0, r0; cmp.eq.and p10, p0 = r0, r0', /p10 is written/],
    ['fcmp.eq p10, p0 = f0, f1; (p10) br.cond.sptk finish', /p10 is read/],
    ['mov pr.rot = 0; cmp.eq p16, p0 = r0, r0', /p16 is written/],
    ['mov ar.lc = 0; br.cloop.sptk finish', /ar.lc is read/],
    ['mov r14 = 1; alloc r2 = ar.pfs, 0, 0, 8, 8', /first of its group/],
    [`mov r14 = 1\nlabel: ${'nop.m 0\n'.repeat(9)} mov r15 = r14; br.sptk label`, /r14 is read/],
  ])('may not hold %s', (group, message) => {
    expect(run(`${TRUE_AND_FALSE} ${group}`).fault?.message).toMatch(message);
  });

  test.each([
    'mov r15 = r14; mov r14 = 1',
    '(p6) mov r14 = 1; (p7) mov r14 = 2',
    '(p7) mov r14 = 1; mov r15 = r14',
    'cmp.eq.or p10, p0 = r0, r0; cmp.ne.orcm p10, p0 = r0, r0',
    'cmp.eq p10, p0 = r0, r0; (p10) br.cond.sptk finish',
    'movl r14 = finish ;; mov b6 = r14; br.sptk b6',
    'ld8.c.nc r14 = [sp]; mov r15 = r14',
    'ld8.a r14 = [sp]; chk.a.nc r14, finish',
    'mov r14 = 1; (p6) br.cond.sptk over; mov r14 = 2 ;; over: mov r15 = r14',
    'alloc r2 = ar.pfs, 0, 0, 90, 8; mov r120 = 1',
  ])('may hold %s', (group) => {
    expect(run(`${TRUE_AND_FALSE} ${group}`)).toMatchObject({ exitCode: 0 });
  });
});

test.each([
  [`${NAT} st8 [sp] = r14`, 4, /r14 holds a NaT/],
  [`${NAT} dep r15 = r0, r14, 0, 16 ;; ld8 r15 = [r15]`, 4, /r15 holds a NaT/],
  [`${NAT} mov b6 = r14`, 4, /r14 holds a NaT/],
  [`${NAT} stfd [sp] = f6`, 4, /f6 holds a NaT/],
  ['mov r64 = 1', 4, /r64 is outside the frame/],
  ['ld8 r14 = [r0]', 11, /read of 8 bytes at unmapped address 0x0$/],
  ['zxt4 r14 = sp ;; ld1 r14 = [r14]', 11, /unmapped/],
  ['movl r14 = text ;; st1 [r14] = r0', 11, /write of 1 byte at read-only address 0x6/],
  ['again: st8 [sp] = r0, -256 ;; br.sptk again', 11, /stack overflow/],
  ['again: alloc r2 = ar.pfs, 0, 90, 0, 0; br.call.sptk b0 = again', 11, /register stack overflow/],
  ['mov b6 = r0; br.sptk b6', 11, /branch to 0x0/],
  ['mov ar.pfs = 127; br.ret.sptk b0', 4, /ar.pfs/],
  ['ldfpd f6, f8 = [sp]', 4, /odd/],
  ['mov ar.ec = 1 ;; br.ctop.sptk finish ;; alloc r2 = ar.pfs, 0, 0, 16, 16', 4, /rotating region/],
  ['break 0', 4, /trap/],
  ['break 1', 8, /division by zero/],
  ['mov ar.fpsr = r0 ;; frcpa f6, p6 = f1, f0', 8, /zeroDivide/],
])('%s faults', (body, signal, message) => {
  const { exitCode, fault } = run(body, '.section .rodata\ntext: stringz "a"');
  expect(fault?.message).toMatch(message);
  expect([exitCode, fault?.signal]).toEqual([128 + signal, signal]);
});

test('a fault names the function, the instruction and its place', () => {
  const body = 'cmp.eq p6, p0 = r0, r0 ;;\n  (p6)\tld4 r14 = [r0] // comment';
  expect(run(body).fault).toMatchObject({
    function: '__start_program',
    instruction: '(p6) ld4 r14 = [r0]',
    position: { file: 'test.s', line: 6, column: 3 },
  });
  expect(run(`.file 1 "a b.c"\n.loc 1 12 5\n${body}`).fault?.position).toEqual({ file: 'a b.c', line: 12, column: 5 });
});

describe('the heap', () => {
  const brk = (address) => `mov out0 = ${address}; mov r15 = 1060 ;; break 0x100000 ;;`;
  const grow = (bytes) => `${brk(0)} mov loc0 = r8; movl r14 = ${bytes} ;; add loc1 = r8, r14 ;; ${brk('loc1')}`;

  test('ends at the page boundary after the break', () => {
    const readAt = (offset) =>
      run(`${grow(100)} movl r14 = ${offset} ;; add r14 = r14, loc0 ;; ld2 r14 = [r14]`).exitCode;
    expect([16382, 16383].map(readAt)).toEqual([0, 139]);
  });

  test('is zero when it is new, in every run', () => {
    const body = `${grow(8)} ld8 r14 = [loc0]; st8 [loc0] = sp ${report('r14')} ${brk('loc0')} ${brk('loc1')} ld8 r14 = [loc0] ${report('r14')} st8 [loc0] = sp`;
    expect([...reported(body), ...reported(body)]).toEqual([0, 0, 0, 0]);
  });

  test('grows to hundreds of megabytes, and no further than its limit', () => {
    const grown = (bytes) => reported(`${grow(bytes)} sub r8 = r8, loc0 ${report('r8')}`)[0];
    expect([5e8, 1e9].map(grown)).toEqual([5e8, 0]);
  });
});

test('a failed system call gives errno in r8 and -1 in r10', () => {
  expect(reported(`mov out0 = 99; mov r15 = 1029 ;; break 0x100000 ${report('r8', 'r10')}`)).toEqual([9, -1]);
});

test('the program gets its arguments', () => {
  const body = `adds r14 = 8, in1 ;; ld8 r14 = [r14]; ld8 r15 = [in2] ;; ld2 r14 = [r14]; and r16 = 15, sp ${report('in0', 'r14', 'r15', 'r16')}`;
  expect(reported(body, '', { args: ['name', 'é'] })).toEqual([2, 0xa9c3, 0, 0]);
});
