import { describe, expect, test } from 'vitest';
import { loadMachineText } from '../../../src/driver/machines.js';
import { itanium2, run } from './harness.js';

const variant = (text) => loadMachineText({ file: 'variant.mdes', text: `machine variant extends itanium2\n${text}` });
const DATA = '.lcomm array, 1 << 24, 128\n';

/** The stalls of `body`, which runs as a function of its own with r14 at the start of a large array. */
function stallsOf(body, options = {}) {
  const kernel = `.text\n.proc kernel\nkernel: ${body} ;;\nleave: br.ret.sptk b0 ;;\n${DATA}`;
  const { fault, functions } = run('movl r14 = array; br.call.sptk b0 = kernel', kernel, {
    timing: 'full',
    ...options,
  });
  expect(fault).toBeUndefined();
  return functions.kernel.stalls;
}

const repeat = (count, body, label = 'top') =>
  `movl r2 = ${count - 1} ;; mov ar.lc = r2 ;;\n${label}: ${body} ;; br.cloop.sptk ${label} ;;`;

describe('caches', () => {
  const [integer, float] = ['ld8 r15 = [r14] ;; add r16 = r15, r15', 'ldfd f6 = [r14] ;; fadd f7 = f6, f6'];
  /** The wait of one load of each line of a region, in the third pass over it. */
  function delayPerLine(bytes, load) {
    const pass = (label) => `movl r14 = array ;; ${repeat(bytes / 128, `${load}; adds r14 = 128, r14`, label)}`;
    const total = (labels) => stallsOf(labels.map(pass).join('\n')).data_cache;
    return (total(['a', 'b', 'c']) - total(['a', 'b'])) / (bytes / 128);
  }

  test.each([
    [8 << 10, 0],
    [128 << 10, 4],
    [1 << 20, 11],
    [8 << 20, 149],
  ])('an integer load from a region of %i bytes takes %i more cycles', (bytes, delay) => {
    expect(delayPerLine(bytes, integer)).toBeCloseTo(delay, 1);
  });

  test('floating-point loads start at the second level', () => {
    expect(delayPerLine(128 << 10, float)).toBe(0);
    expect(delayPerLine(1 << 20, float)).toBeCloseTo(12, 1);
  });

  const withoutFetch = {
    machine: variant(
      ['L1I', 'L2', 'L3'].map((name) => `cache ${name} for stores size 64 line 64 ways 1 latency 1`).join('\n'),
    ),
  };

  test('a miss stalls only its consumer, and a prefetch hides the time that it is early by', () => {
    expect(stallsOf('ld8 r15 = [r14]', withoutFetch).data_cache).toBeUndefined();
    expect(stallsOf(integer, withoutFetch).data_cache).toBe(149);
    expect(stallsOf(`lfetch [r14] ;; ${'nop.m 0 ;;'.repeat(99)} ${integer}`, withoutFetch).data_cache).toBe(49);
  });

  test('a stream that is prefetched far enough ahead runs as fast as memory can deliver it', () => {
    const walk = (lines, prefetch) =>
      stallsOf(`adds r17 = 2048, r14 ;; ${repeat(lines, `${prefetch} ${integer}; adds r14 = 128, r14`)}`, withoutFetch);
    const perLine = (prefetch) => (walk(1500, prefetch).data_cache - walk(500, prefetch).data_cache) / 1000;
    // A trip takes three cycles without its stalls.
    expect([perLine(''), perLine('lfetch [r17], 128;')]).toEqual([149, 20 - 3]);
  });

  test.each(['vliw', 'out-of-order'])('stores stall the %s core once 16 misses are queued', (core) => {
    const fill = (lines) => stallsOf(repeat(lines, 'st8 [r14] = r0, 128'), { ...withoutFetch, core }).data_cache;
    expect(fill(16)).toBeUndefined();
    // The store takes one cycle, and the branch another.
    expect((fill(1500) - fill(500)) / 1000).toBe(20 - 2);
  });

  test('misses overlap, as far as the bandwidth allows', () => {
    const body = 'ld8 r15 = [r14], 128 ;; ld8 r16 = [r14] ;; add r16 = r15, r16';
    expect(stallsOf(body, withoutFetch).data_cache).toBe(20 + 150 - 2);
  });

  test('replacement drops the least recently used line', () => {
    const visit = (ways) => ways.map((way) => `movl r14 = array + ${way * 4096} ;; ${integer} ;;`).join('\n');
    const misses = (ways) => stallsOf(visit(ways), withoutFetch).data_cache / 149;
    expect([misses([0, 1, 2, 3, 0, 4, 0]), misses([0, 1, 2, 3, 0, 4, 1])]).toEqual([5, 6]);
  });

  test('a loop larger than the instruction cache misses on every line', () => {
    const bundles = (count) => '.mfi nop.m 0; nop.f 0; nop.i 0 ;;\n'.repeat(count - 1);
    const perPass = (count) =>
      stallsOf(repeat(3, bundles(count))).instruction_cache - stallsOf(repeat(2, bundles(count))).instruction_cache;
    expect(perPass(512)).toBe(0);
    expect(Math.abs(perPass(2048) - 512 * 4)).toBeLessThanOrEqual(4);
  });
});

describe('branches', () => {
  const mispredictions = (hint, bit) =>
    stallsOf(
      `mov r15 = 0 ;; ${repeat(1024, `adds r15 = 1, r15 ;; tbit.nz p6, p0 = r15, ${bit} ;; (p6) br.cond.${hint} over ;; over: nop.m 0`)}`,
    ).misprediction / 6;

  test('a static hint is wrong whenever the branch goes the other way', () => {
    expect([mispredictions('spnt', 0), mispredictions('sptk', 10)]).toEqual([512, 1023]);
  });

  test('the predictor learns a short pattern, and misses twice in a long one', () => {
    expect(mispredictions('dptk', 0)).toBeLessThan(8);
    expect(mispredictions('dptk', 5) - 1024 / 32).toBeLessThan(12);
    expect(mispredictions('dptk', 5)).toBeGreaterThanOrEqual(1024 / 32);
  });
});

test('failed checks pay their penalties', () => {
  expect(stallsOf('ld8.s r15 = [r0] ;; chk.s r15, leave').failed_check).toBe(18);
  expect(stallsOf('ld8.c.clr r15 = [r14]').failed_check).toBe(8);
  expect(stallsOf('ld8.a r15 = [r14] ;; ld8.c.nc r15 = [r14] ;; chk.a.clr r15, leave').failed_check).toBeUndefined();
});

test('a frame that does not fit spills registers, and the return fills them', () => {
  // The caller has 24 locals.
  const cycles = (size) => stallsOf(`alloc r2 = ar.pfs, 0, ${size}, 0, 0`).register_stack;
  expect([72, 82, 96].map(cycles)).toEqual([undefined, 10, 24]);
});

test('the stalls account for all the time that full timing adds', () => {
  const body = `movl r14 = array ;; ${repeat(500, 'ld8 r15 = [r14], 64 ;; cmp.eq p6, p0 = 0, r15 ;; (p6) br.cond.dpnt over ;; over: nop.m 0')}`;
  const busy = ({ cycles, stalls }) => Object.values(stalls).reduce((rest, lost) => rest - lost, cycles);
  const [ideal, full] = ['ideal', 'full'].map((timing) => run(body, DATA, { timing }));
  expect(full.cycles).toBeGreaterThan(5 * ideal.cycles);
  expect(busy(full)).toBe(busy(ideal));
});

test('a machine that describes no caches gets the usual ones, over a memory of 100 cycles', () => {
  const machine = { ...itanium2, dynamics: undefined };
  expect(stallsOf('ld8 r15 = [r14] ;; add r16 = r15, r15', { machine }).data_cache).toBe(99);
});

test.each([
  ['round@0..3', 4],
  ['round@3,5', 2],
  ['round@1', 1],
])('with ideal timing too, a unit used as %s takes an operation every %i cycles', (table, interval) => {
  const machine = variant(`resource round\noperation float uses slot F ${table}`);
  const cycles = (count) =>
    run(`mov ar.lc = ${count} ;;\ntop: .mfb nop.m 0; fadd f6 = f1, f1; br.cloop.sptk top`, '', { machine }).cycles;
  expect((cycles(120) - cycles(20)) / 100).toBe(interval);
});
