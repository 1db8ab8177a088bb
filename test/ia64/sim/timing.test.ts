import { describe, expect, test } from 'vitest';
import { loadMachine } from '../../../src/driver/machines.js';
import { reported, run } from './harness.js';

const DATA = '.data\n.align 16\nself: data8 self, self\n.lcomm array, 16384, 16\n';
const SETUP = 'movl r14 = self; movl r15 = array; mov r16 = 1; mov r17 = 2; cmp.eq p6, p7 = r0, r0 ;;';
const BACK = '{ .mib\nnop.m 0; nop.i 0; br.cloop.sptk top ;; }';

/** The steady state of a loop whose body ends with its own branch to `top`. */
function cyclesPerIteration(body, { setup = '', rest = '', ...options } = {}) {
  const cycles = (count) => {
    const { fault, cycles } = run(
      `${SETUP}\nmov r2 = ${count} ;; mov ar.lc = r2; ${setup} ;;\ntop:\n${body}`,
      DATA + rest,
      options,
    );
    expect(fault).toBeUndefined();
    return cycles;
  };
  return (cycles(200) - cycles(100)) / 100;
}

/** Cycles from the issue of one instruction to that of the next group's. */
function latency(producer, consumer, options) {
  const idle = 'nop.m 0 ;;\n'.repeat(12);
  const time = (first) => run(`${SETUP}\n${idle}${first} ;;\nnext: ${consumer} ;;\n${idle}`, DATA, options).cycles;
  return 1 + time(producer) - time('nop.m 0');
}

describe('latencies', () => {
  test.each([
    ['add r18 = r16, r17', 'add r19 = r18, r17', 1],
    ['cmp.eq p8, p9 = r0, r0', '(p8) add r19 = r16, r17', 1],
    ['ld8 r14 = [r14]', 'add r19 = r14, r17', 1],
    ['ld8 r14 = [r14]', 'ld8 r19 = [r14]', 2],
    ['ld8 r18 = [r14], 8', 'ld8 r19 = [r14]', 1],
    ['ld8 r18 = [r14]', 'st8 [r15] = r18', 1],
    ['padd1 r18 = r16, r17', 'padd1 r19 = r18, r17', 2],
    ['shl r18 = r16, r17', 'shr r19 = r18, r17', 2],
    ['shl r18 = r16, r17', 'add r19 = r18, r17', 3],
    ['add r18 = r16, r17', 'shl r19 = r18, r17', 3],
    ['fma f6 = f1, f1, f1', 'fadd f7 = f6, f1', 4],
    ['xma.l f6 = f1, f1, f1', 'getf.sig r18 = f6', 4],
    ['fcvt.fx f6 = f1', 'stf8 [r15] = f6', 4],
    ['mov f6 = f1', 'mov f7 = f6', 4],
    ['fcmp.eq p8, p9 = f1, f1', '(p9) add r19 = r16, r17', 2],
    ['fcmp.eq p8, p9 = f1, f1', '(p9) br.cond.sptk finish', 1],
    ['ldfd f6 = [r15]', 'fadd f7 = f6, f1', 6],
    ['setf.sig f6 = r16', 'xma.l f7 = f6, f6, f0', 6],
    ['getf.sig r18 = f1', 'add r19 = r18, r17', 5],
    ['(p7) getf.sig r18 = f1', 'add r19 = r18, r17', 1],
    ['getf.sig r18 = f1', '(p7) add r19 = r18, r17', 1],
    ['getf.sig r18 = f1', '(p6) add r19 = r18, r17', 5],
  ])('%s, then %s: %i', (producer, consumer, expected) => {
    expect(latency(producer, consumer)).toBe(expected);
  });

  test('come from the description', () => {
    expect(latency('ldfd f6 = [r15]', 'fadd f7 = f6, f1', { machine: loadMachine('itanium1') })).toBe(9);
  });

  test('a branch shares a cycle with its compare', () => {
    const body = '{ .mib\ncmp.ne p8, p0 = 0, r2; adds r2 = -1, r2; (p8) br.cond.sptk top ;; }';
    expect(cyclesPerIteration(body)).toBe(1);
  });

  test('follow a value through rotation', () => {
    const recurrence = (from) => `{ .mfb\nnop.m 0; fadd f32 = ${from}, f1; br.ctop.sptk top ;; }`;
    expect(['f33', 'f34', 'f36'].map((from) => cyclesPerIteration(recurrence(from)))).toEqual([4, 2, 1]);
  });

  test('follow a value into a callee', () => {
    const body = `{ .mmb\ngetf.sig out0 = f1; nop.m 0; br.call.sptk b0 = leaf ;; }\n${BACK}`;
    const leaf = (source) => `.text\nleaf: { .mib\nmov r8 = ${source}; nop.i 0; br.ret.sptk b0 ;; }`;
    expect(['r0', 'r32'].map((source) => cyclesPerIteration(body, { rest: leaf(source) }))).toEqual([4, 8]);
  });

  test('an indirect branch has two bubbles', () => {
    const body = `{ .mib\nnop.m 0; nop.i 0; br.sptk b6 ;; }\nthere: ${BACK}`;
    expect(cyclesPerIteration(body, { setup: 'movl r3 = there ;; mov b6 = r3' })).toBe(4);
  });

  test('a check load costs nothing if it hits, and a load if it misses', () => {
    const body = `{ .mfb\nldfd.c.nc f6 = [r15]; fadd f7 = f6, f1; br.cloop.sptk top ;; }`;
    expect(cyclesPerIteration(body)).toBe(1);
    expect(cyclesPerIteration(body.replace('.nc', '.clr'))).toBe(7);
  });
});

describe('dispersal', () => {
  const [load, load2, load3] = [18, 19, 20].map((register) => `ld8 r${register} = [r14]`);
  const [alu, alu2, alu3, alu4, alu5] = [21, 22, 23, 24, 25].map((register) => `add r${register} = r16, r17`);
  const store = 'st8 [r15] = r16';
  const loop = 'br.cloop.sptk top';
  test.each([
    ['two loads and two stores', `.mmi ${load}; ${load2}; ${alu}`, `.mmb ${store}; ${store}; ${loop}`, 1],
    ['three loads', `.mmi ${load}; ${load2}; ${alu}`, `.mib ${load3}; ${alu2}; ${loop}`, 2],
    ['three stores', `.mmi ${store}; ${store}; ${alu}`, `.mib ${store}; ${alu2}; ${loop}`, 2],
    ['two stores and a setf', `.mmi ${store}; ${store}; ${alu}`, `.mib setf.sig f6 = r16; ${alu2}; ${loop}`, 2],
    [
      'four floating loads',
      '.mmf ldfd f6 = [r15]; ldfd f7 = [r15]; mov f8 = f1',
      `.mmb ldfd f9 = [r15]; ldfd f10 = [r15]; ${loop}`,
      1,
    ],
    ['a pair load and two loads', `.mmi ${load}; ${load2}; ${alu}`, `.mib ldfpd f6, f7 = [r15]; ${alu2}; ${loop}`, 2],
    ['two getf', '.mmb getf.sig r18 = f1; getf.sig r19 = f1', loop, 2],
    ['two floating operations', '.mfi nop.m 0; mov f6 = f1; nop.i 0', `.mfb nop.m 0; mov f7 = f1; ${loop}`, 1],
    ['five additions', `.mii ${alu}; ${alu2}; ${alu3}`, `.mib ${alu4}; ${alu5}; ${loop}`, 1],
    [
      'a third I slot that cannot overflow',
      `.mii ${alu}; ${alu2}; ${alu3}`,
      `.mib ${alu4}; sxt4 r26 = r16; ${loop}`,
      2,
    ],
    [
      'an overflowing nop that takes the last load port',
      `.mii ${load}; nop.i 0; nop.i 0`,
      `.mib ${load2}; nop.i 0; ${loop}`,
      1,
    ],
    ['extr in the first I slot', `.mii ${alu}; extr r26 = r16, 1, 2; nop.i 0`, `.mfb nop.m 0; nop.f 0; ${loop}`, 1],
    ['extr behind a nop', `.mii ${alu}; nop.i 0; extr r26 = r16, 1, 2`, `.mfb nop.m 0; nop.f 0; ${loop}`, 2],
    ['movl and a floating operation', '.mlx nop.m 0; movl r26 = 1', `.mfb nop.m 0; mov f6 = f1; ${loop}`, 1],
    ['a split pair', '.mbb nop.m 0; nop.b 0; nop.b 0', `.mib nop.m 0; nop.i 0; ${loop}`, 2],
    [
      'three bundles',
      '.mfi nop.m 0; nop.f 0; nop.i 0\n.mfi nop.m 0; nop.f 0; nop.i 0',
      `.mib nop.m 0; nop.i 0; ${loop}`,
      2,
    ],
    [
      'half a bundle and two more',
      '.mmi nop.m 0 ;; nop.m 0; nop.i 0\n.mfi nop.m 0; nop.f 0; nop.i 0',
      `.mfb nop.m 0; nop.f 0; ${loop}`,
      3,
    ],
  ])('%s', (_, first, second, expected) => {
    expect(cyclesPerIteration(`${first}\n${second} ;;`)).toBe(expected);
  });
});

describe('a[i] = b[i] + s * c[i]', () => {
  const setup = 'mov r18 = r15; mov r19 = r15; mov ar.ec = 11; mov pr.rot = 1 << 16';

  test('takes 11 cycles an element in order: 6 to load, 4 to compute and 1 to store', () => {
    const body = `.mmi ldfd f6 = [r18], 8; ldfd f7 = [r19], 8; nop.i 0 ;;
      .mmf nop.m 0; nop.m 0; fma.d f6 = f1, f6, f7 ;;
      .mib stfd [r15] = f6, 8; nop.i 0; br.cloop.sptk top ;;`;
    expect(cyclesPerIteration(body, { setup })).toBe(11);
  });

  test('takes one cycle an element when pipelined', () => {
    const body = `.mmf (p16) ldfd f32 = [r18], 8; (p16) ldfd f40 = [r19], 8; (p22) fma.d f48 = f1, f38, f46
      .mib (p26) stfd [r15] = f52, 8; nop.i 0; br.ctop.sptk top ;;`;
    expect(cyclesPerIteration(body, { setup })).toBe(1);
  });
});

describe('statistics', () => {
  const functions = `.text
    .proc outer
    outer: .mii alloc r33 = ar.pfs, 1, 2, 1, 0; mov r34 = b0; cmp.eq p6, p7 = 0, r32 ;;
    .mib adds r35 = -1, r32; nop.i 0; (p7) br.call.sptk b0 = outer ;;
    .mii nop.m 0; mov b0 = r34 ;; mov ar.pfs = r33 ;;
    .mib alloc r2 = ar.pfs, 0, 0, 0, 0; nop.i 0; br.sptk inner ;;
    .proc inner
    inner: .mmi getf.sig r8 = f1 ;; add r8 = r8, r8; nop.i 0
    .mib nop.m 0; nop.i 0; br.ret.sptk b0 ;;`;
  const result = run('mov out0 = 2; br.call.sptk b0 = outer', functions);

  test('count calls, tail calls, and a recursive function once', () => {
    expect(result.functions.inner).toEqual({
      calls: 3,
      cycles: 21,
      selfCycles: 21,
      stalls: { getf: 12, branch_bubble: 3 },
    });
    expect(result.functions.outer).toEqual({ calls: 3, cycles: 36, selfCycles: 15, stalls: {} });
    expect(result.functions._start.cycles).toBe(result.cycles);
    expect(Object.values(result.functions).reduce((sum, { selfCycles }) => sum + selfCycles, 0)).toBe(result.cycles);
  });

  test('blame stalls on their causes', () => {
    expect(result.stalls).toMatchObject({ getf: 12, branch_bubble: 3 });
  });

  test('count instructions with false guards, but not nops', () => {
    const count = (body) => run(body).instructions;
    expect(count('(p7) add r2 = r0, r0; nop.f 0; add r3 = r0, r0') - count('')).toBe(2);
  });

  test('ar.itc counts cycles', () => {
    expect(
      reported('mov r14 = ar.itc ;; nop.m 0 ;; mov r15 = ar.itc ;; sub r14 = r15, r14 ;; st8 [r5] = r14, 8'),
    ).toEqual([2]);
  });

  test('a run stops at the cycle limit', () => {
    expect(run('top: br.sptk top', '', { maxCycles: 100_000 })).toMatchObject({
      exitCode: 124,
      reachedCycleLimit: true,
      cycles: 100_000,
    });
  });
});
