import { describe, expect, test } from 'vitest';
import { hasSki, program, report, reported, runOnSki, wordsOf } from './harness.js';

const DATA = '.data\n.align 16\nwords: data8 11, 22, 33, 44, 0\n.lcomm buffer, 2048, 16\n';
const predicate = (name) => `;; mov r2 = 0 ;; (${name}) mov r2 = 1 ${report('r2')}`;

/** Sums 1 to n with a frame for each, and a NaT in each frame; `bottom` runs in the deepest. */
const recursion = (bottom) => `.text
.proc sum
sum: alloc loc0 = ar.pfs, 1, 3, 2, 0; mov loc1 = b0; cmp.ne p6, p0 = 0, in0 ;;
  ld8.s loc2 = [r0]; (p6) br.cond.sptk deeper ;;
  ${bottom} ;; mov r8 = 0; br.sptk leave ;;
deeper: adds out0 = -1, in0; br.call.sptk b0 = sum ;;
  tnat.nz p6, p0 = loc2 ;; (p6) add r8 = r8, in0 ;;
leave: mov b0 = loc1; mov ar.pfs = loc0 ;; br.ret.sptk b0 ;;
.endp`;

const COPY_BUFFER = `movl r14 = buffer; movl r15 = buffer + 1040; mov ar.lc = 69 ;;
  copy: ld8 r16 = [r14], 8 ;; st8 [r15] = r16, 8; br.cloop.sptk copy ;;`;

const longjmpFrom = (depth, isCopied = false) => [
  `longjmp from ${depth} frames down${isCopied ? ', through a copied buffer' : ''}`,
  `mov loc0 = 5; mov r4 = 6; ld8.s r6 = [r0]; ld8.s loc1 = [r0]; mov f16 = f1; mov ar.lc = 9; cmp.eq p1, p0 = r0, r0
   movl out0 = buffer; br.call.sptk b0 = setjmp ;;
   cmp.ne p6, p0 = 0, r8 ;; (p6) br.cond.sptk back ;;
   mov r4 = 0; mov r6 = 0; mov f16 = f0; mov ar.lc = 0; cmp.ne p1, p0 = r0, r0; mov out0 = ${depth}; br.call.sptk b0 = sum ;;
   back: getf.exp r14 = f16; mov r15 = ar.lc; tnat.nz p6, p0 = r6; tnat.nz p7, p0 = loc1
   ${report('r8', 'loc0', 'r4', 'r14', 'r15')} ${['p1', 'p6', 'p7'].map(predicate).join('')}`,
  [1, 5, 6, 0xffff, 9, 1, 1, 1],
  recursion(`${COPY_BUFFER} movl out0 = buffer + ${isCopied ? 1040 : 0}; mov out1 = 0; br.call.sptk b0 = longjmp`),
];

const SCENARIOS = [
  [
    'a counted pipeline delays values by its stages',
    `movl r14 = words; mov ar.lc = 3; mov ar.ec = 3; mov pr.rot = 1 << 16 ;;
     top: (p16) ld8 r32 = [r14], 8; (p17) add r36 = 1, r33; (p18) st8 [r5] = r37, 8; br.ctop.sptk top ;;
     mov r14 = ar.lc; mov r15 = ar.ec ${report('r14', 'r15')}`,
    [12, 23, 34, 45, 0, 0],
  ],
  [
    'br.cexit leaves after the epilogue',
    `mov r14 = 0; mov ar.lc = 4; mov ar.ec = 2 ;;
     top: adds r14 = 1, r14; br.cexit.sptk out ;; br.sptk top ;; out: ${report('r14')}`,
    [6],
  ],
  [
    'br.wtop runs until its predicate fails, then drains',
    `movl r14 = words; mov r15 = 0; mov ar.ec = 3 ;;
     top: ld8 r32 = [r14]; adds r15 = 1, r15 ;; cmp.ne p17, p0 = 0, r32 ;; (p17) adds r14 = 8, r14; (p17) br.wtop.sptk top ;;
     ${report('r15', 'r36')}`,
    [7, 44],
  ],
  [
    'br.wexit with no epilogue does not rotate',
    `mov r32 = 1; mov r33 = 2; mov ar.ec = 0 ;; (p7) br.wexit.sptk out ;; mov r33 = 9 ;; out: ${report('r33')}`,
    [2],
  ],
  [
    'a call keeps the rotation, and the callee sees none',
    `mov r14 = 7; mov ar.lc = 2; mov ar.ec = 1; mov pr.rot = 1 << 16 ;; mov r32 = r14; setf.sig f32 = r14 ;;
     top: br.ctop.sptk top ;; br.call.sptk b0 = peek ;; getf.sig r14 = f35; mov r15 = pr ;; shr.u r15 = r15, 60
     ${report('r35', 'r14', 'r8', 'r15')} ${predicate('p19')} clrrrb.pr ${predicate('p16')} clrrrb ${report('r32')}`,
    [7, 7, 7, 12, 1, 1, 7],
    '.text\npeek: getf.sig r8 = f32; br.ret.sptk b0 ;;',
  ],
  ['deep recursion', `movl out0 = 3000; br.call.sptk b0 = sum ${report('r8')}`, [4501500], recursion('nop.m 0')],
  [
    'frames come back from the backing store',
    `mov out0 = 500; br.call.sptk b0 = sum ${report('r8')}`,
    [125250],
    recursion('flushrs'),
  ],
  [
    'ar.bsp skips the words of NaT bits',
    `mov loc0 = ar.bsp; mov out0 = 62; br.call.sptk b0 = sum ;; sub r9 = r9, loc0 ${report('r9')}`,
    [8 * (24 + 62 * 4 + 4)],
    recursion('mov r9 = ar.bsp'),
  ],
  [
    'loadrs brings stored registers back',
    `mov out0 = 20; br.call.sptk b0 = sum ${report('r8')}`,
    [210],
    recursion('flushrs ;; mov ar.rsc = 0 ;; loadrs ;; mov ar.rsc = 3'),
  ],
  ...[0, 3, 200].map((depth) => longjmpFrom(depth)),
  longjmpFrom(3, true),
  [
    'chk.s recovers from a deferred load, through its uses',
    `movl r14 = words; ld8.s r15 = [r0] ;; add r15 = 1, r15; ldfd.s f6 = [r0] ;; fadd f6 = f6, f1; chk.s r15, first ;;
     one: chk.s f6, second ;; two: getf.sig r16 = f6; ld8.s r17 = [r14] ;; chk.s r17, finish ${report('r15', 'r16', 'r17')}`,
    [3, 4, 11],
    '.text\nfirst: mov r15 = 3; br.sptk one ;;\nsecond: mov r2 = 4 ;; setf.sig f6 = r2; br.sptk two ;;',
  ],
  [
    'a check load sees an overlapping store',
    `movl r14 = words ;; ld8.a r15 = [r14]; adds r16 = 1, r14; mov r17 = 1 ;; st1 [r16] = r17 ;; ld8.c.clr r15 = [r14] ${report('r15')}`,
    [267],
  ],
  [
    'chk.a branches after a store, and after invala',
    `movl r14 = words; mov r16 = 0 ;; ld8.a r15 = [r14] ;; st8 [r14] = r0 ;; chk.a.clr r15, one ;; br.sptk finish ;;
     one: ld8.a r15 = [r14] ;; invala ;; chk.a.nc r15, two ;; br.sptk finish ;; two: ${report('r15')}`,
    [0],
  ],
  [
    'a jump table and a function descriptor',
    `addl r14 = @ltoff(table), gp; addl r16 = @ltoff(@fptr(nine)), gp ;; ld8 r14 = [r14]; ld8 r16 = [r16] ;; adds r14 = 8, r14 ;; ld8 r15 = [r14] ;;
     add r15 = r15, r14 ;; mov b6 = r15; br.sptk b6 ;;
     zero: br.sptk finish ;; one: ld8 r17 = [r16], 8 ;; ld8 r18 = [r16]; mov b6 = r17; br.call.sptk b0 = b6 ;;
     sub r18 = r18, gp; addl r19 = @gprel(small), gp ;; ld4 r19 = [r19] ;;
     here: mov r20 = ip; movl r21 = here ;; sub r20 = r20, r21 ${report('r8', 'r18', 'r19', 'r20')}`,
    [9, 0, 77, 0],
    '.text\n.proc nine\nnine: mov r8 = 9; br.ret.sptk b0 ;;\n.endp\n.section .rodata\n.align 8\ntable: data8 @pcrel(zero), @pcrel(one)\n.sdata\nsmall: data4 77',
  ],
  [
    'fchkf branches when a status field has raised a new flag',
    `fclrf.s2 ;; fchkf.s2 finish ;; frcpa.s2 f6, p6 = f1, f0 ;; fchkf.s2 raised ;; br.sptk finish ;; raised: ${predicate('p6')}`,
    [0],
  ],
];

describe.each(SCENARIOS)('%s', (_, body, expected, rest = '') => {
  test('on the simulator', () => {
    expect(reported(body, `${rest}\n${DATA}`)).toEqual(expected);
  });

  test.skipIf(!hasSki)('on Ski (needs bski on PATH)', () => {
    const { output, runtimeWarnings } = runOnSki(program(body, `${rest}\n${DATA}`));
    expect(runtimeWarnings).toBe('');
    expect(wordsOf(output).map(Number)).toEqual(expected);
  });
});

test.each([
  ['padd1.sss r8 = r14, r15', 0x7f8001ff40c00010n, 0x01ff02ff40c00020n, 0x7f8003fe7f800030n],
  ['psub1.sss r8 = r14, r15', 0x7f8001ff00000010n, 0xff0102ff80000020n, 0x7f80ff007f0000f0n],
  ['padd2.sss r8 = r14, r15', 0x7fff800000010100n, 0x0001fffffffe0200n, 0x7fff8000ffff0300n],
  ['psub2.sss r8 = r14, r15', 0x7fff800000000300n, 0xffff000180000100n, 0x7fff80007fff0200n],
  ['pshladd2 r8 = r14, 2, r15', 0x2000d00010000003n, 0xffff000170000001n, 0x7fff80007fff000dn],
  ['pshradd2 r8 = r14, 1, r15', 0x7ffe8000fffd0008n, 0x4001bfff00000001n, 0x7fff8000fffe0005n],
  ['pack2.sss r8 = r14, r15', 0x0100ff00007fff80n, 0x0001ffff0080ff7fn, 0x01ff7f807f807f80n],
  ['pack4.sss r8 = r14, r15', 0x00008000ffff7fffn, 0x00000005fffffffen, 0x0005fffe7fff8000n],
])('%s saturates', (instruction, a, b, expected) => {
  const body = `movl r14 = ${a}; movl r15 = ${b}; movl r16 = ${expected} ;; ${instruction} ;; xor r8 = r8, r16 ${report('r8')}`;
  expect(reported(body)).toEqual([0]);
});

test('frcpa finishes a division that refinement could not', () => {
  const body = `movl r14 = 0x1fffd; movl r15 = 0x1fffa ;; setf.exp f6 = r14; setf.exp f7 = r15 ;;
    frcpa.s1 f8, p6 = f7, f6 ;; getf.exp r8 = f8 ${report('r8')} ${predicate('p6')}`;
  expect(reported(body)).toEqual([0xffff - 3, 0]);
});

test('the register stack holds 300,000 frames', () => {
  expect(reported(`movl out0 = 300000; br.call.sptk b0 = sum ${report('r8')}`, recursion('nop.m 0'))).toEqual([
    45000150000,
  ]);
});

test('accesses may be misaligned', () => {
  expect(reported(`movl r14 = words + 7 ;; ld2 r8 = [r14] ${report('r8')}`, DATA)).toEqual([22 << 8]);
});

test('a function runs in frames of different shapes', () => {
  const call = (outputs) =>
    `alloc r32 = ar.pfs, 0, 1, ${outputs}, 0 ;; mov r33 = ${outputs}; br.call.sptk b0 = twice ${report('r8')}`;
  const twice =
    '.text\ntwice: cmp.lt p6, p0 = 1, r32 ;; (p6) add r33 = r32, r32; mov r8 = 0 ;; (p6) mov r8 = r33; br.ret.sptk b0 ;;';
  expect(reported([2, 1, 3, 1].map(call).join(''), twice)).toEqual([4, 0, 6, 0]);
});

describe('the ALAT', () => {
  const survives = (between, options) =>
    reported(
      `movl r14 = buffer + 64; mov r8 = 0 ;; ld8.a r15 = [r14] ;; ${between} ;; chk.a.nc r15, lost ;; mov r8 = 1 ;; lost: ${report('r8')}`,
      DATA,
      options,
    )[0];
  const storeAt = (offset, store = 'st8 [r16] = r0') => `adds r16 = ${offset}, r14 ;; ${store}`;
  const otherLoads = (count) =>
    Array.from({ length: count }, (_, index) => `ldfd.a f${32 + index} = [r14] ;;`).join('\n');

  test('loses an entry only to a store that overlaps it', () => {
    expect([-8, -7, 7, 8].map((offset) => survives(storeAt(offset)))).toEqual([1, 0, 0, 1]);
    expect([-16, -15].map((offset) => survives(storeAt(offset, 'stf.spill [r16] = f0')))).toEqual([1, 0]);
  });

  test('has 32 entries', () => {
    expect([31, 32].map((count) => survives(otherLoads(count)))).toEqual([1, 0]);
  });

  test('under stress, evicts entries and defers loads as the seed says', () => {
    const seeds = Array.from({ length: 24 }, (_, stressSeed) => ({ stressSeed }));
    const evictions = seeds.map((options) => survives('', options));
    const deferrals = seeds.map(
      (options) => reported(`ld8.s r8 = [sp] ;; tnat.nz p6, p0 = r8 ${predicate('p6')}`, '', options)[0],
    );
    expect([new Set(evictions).size, new Set(deferrals).size]).toEqual([2, 2]);
    expect(seeds.map((options) => survives('', options))).toEqual(evictions);
  });
});
