import { describe, expect, test } from 'vitest';
import { runAssembly } from './assembly.js';

const BUFFERED = {
  features: 'features predication, speculation, rotation, post-increment, exposed-eq',
  int: 'registers int 32 x 32 rotating 16',
  float: 'registers float 32 x 64 rotating 16',
  predicate: 'registers predicate 32 x 1 rotating 16',
  slot: 'resource slot[4]',
  load: 'operation load latency 2 uses slot',
  mul: 'operation mul latency 2 uses slot',
  buffer: 'buffer ii 4 stages 4',
};

const run = (code, options = {}, lines = {}) => runAssembly(code, { ...BUFFERED, ...lines }, options);
const words = (...values) => `.data;table: .word ${values.join(', ')};.text;lda r5, table`;

// Section 2.3 of the paper: two loads, a multiply, an add and a shift, in 3 stages at II 2.
const paperLoop = (trips) => `${words(1, 2, 3, 4, 5, 6)}
  || setlc ${trips - 1}
  || msb body, 2, 6
body: ld r16, 0(r5), 4
  ld r18, 0(r5), 4
  nop
  mul r20, r17, r19
  nop
  add r9, r9, r21
  || shl r6, r21, 1`;

describe("the paper's example", () => {
  test('three iterations take 10 cycles, the last 4 from the buffers alone', () => {
    const { exitCode, cycles, statistics } = run(paperLoop(3));
    expect({ exitCode, loop: cycles - 1 }).toEqual({ exitCode: 1 * 2 + 3 * 4 + 5 * 6, loop: 10 });
    expect(statistics.loopBuffer).toEqual({ cycles: 4, share: 4 / 13, interrupts: 0 });
    expect(statistics.instructions).toBe(3 + 3 * 5 + 2);
  });

  test.each([
    [1, 2, 6],
    [2, 14, 8],
  ])('%i iterations, too few to fill the stages, give %i in %i cycles', (trips, sum, time) => {
    const { exitCode, cycles } = run(paperLoop(trips));
    expect([exitCode, cycles - 1]).toEqual([sum, time]);
  });
});

describe('exits', () => {
  // Loads in stage 0, tests in stage 2, and sums in stage 4: the paper's speculative, exit and later stages.
  const scan = (exit, after = '') => `${words(5, 6, 7, 0, 100, 100, 100, 100)}
    || msb.while body, 1, 5
  body: ld.s r16, 0(r5)
    || add r5, r5, 4
    nop
    sne p16, p22, r18, 0
    ${exit}
    add r9, r9, 10
    ${after}`;
  const deep = { buffer: 'buffer ii 4 stages 5', slot: 'resource slot[5]' };

  test('a while loop finishes the iteration that stops it, and squashes the later ones', () => {
    const { exitCode, cycles } = run(scan('brmsb p17'), {}, deep);
    expect([exitCode, cycles - 1]).toEqual([4 * 10, 4 + 4]);
  });

  test('a side exit finishes only the earlier iterations, and then goes to its target', () => {
    const { exitCode, cycles } = run(scan('(p23) jmp out', 'add r9, r9, 100;out:'), {}, deep);
    expect([exitCode, cycles - 1]).toEqual([3 * 10, 3 + 4]);
  });

  test('a counted loop leaves by its count or by a side exit, whichever comes first', () => {
    const counted = (trips) =>
      run(`setlc ${trips - 1};${scan('(p23) jmp out', 'add r9, r9, 100;out:').replace('msb.while', 'msb')}`, {}, deep);
    expect([2, 3, 4, 7].map((trips) => counted(trips).exitCode)).toEqual([120, 130, 30, 30]);
  });
});

describe('latencies', () => {
  // Each load writes r6 while the one before it is still in flight.
  const overlapping = `${words(1, 2, 3)};|| setlc 2;|| msb body, 1, 1;body: ld r6, 0(r5), 4;multi_nop 1;mov r9, r6`;

  test('under EQ, one register may have several results on their way', () => {
    expect(run(overlapping).exitCode).toBe(3);
  });

  test('under LE, it may not', () => {
    const { error } = run(overlapping, {}, { features: BUFFERED.features.replace('exposed-eq', 'exposed-le') });
    expect(error).toContain('an earlier write of r6 may arrive after this one');
  });

  test('a multi_nop may reach past the iteration, and the rest is spent after the loop', () => {
    expect(run('setlc 2;|| msb body, 1, 2;body: add r9, r9, 1;multi_nop 4').cycles).toBe(1 + 4 + 3);
  });
});

describe('interrupts', () => {
  // The count is carried in r16 and r17, and by the end of a drain it has reached r19. `other` is written in stage 2.
  const counting = (other) => `lda r17, 0;|| setlc 199;|| msb body, 1, 3
  body: add r16, r17, 1
    nop
    lda ${other}, 0
    mov r9, r19`;

  test('a loop drains, and resumes with its carried values', () => {
    const { exitCode, cycles, statistics } = run(counting('r24'), { interruptSeed: 1 });
    const { interrupts } = statistics.loopBuffer;
    expect(exitCode).toBe(200);
    expect(interrupts).toBeGreaterThan(3);
    // Each costs the two stages of a drain, and a cycle for the last result.
    expect(cycles).toBe(1 + 202 + 1 + 3 * interrupts);
  });

  test('a carried value whose register is reused during the drain is lost', () => {
    const code = `${counting('r18').replace('mov r9, r19', '')}`.replace(
      'add r16, r17, 1',
      'add r16, r17, 1;|| mov r9, r17',
    );
    expect(run(code).exitCode).toBe(199);
    expect(run(code, { interruptSeed: 1 }).exitCode).toBeLessThan(199);
  });
});

test('recovery code runs while the buffers stand still', () => {
  const code = `jmp begin
  recover: wait;ld r18, 0(r26);wait;add r7, r7, 1;msb.resume
  begin: ${words(...Array.from({ length: 20 }, (_, index) => index))};|| setlc 19;|| msb body, 1, 3
  body: ld.s r16, 0(r5)
    || mov r24, r5
    || add r5, r5, 4
    nop
    chk.s r18, recover
    || add r9, r9, r18
    seq p2, p0, r7, 0
    (p2) lda r9, 0`;
  expect(run(code, { stressSeed: 1 }, { slot: 'resource slot[5]' }).exitCode).toBe(190);
});

test.each([
  ['msb body, 5, 5;body: nop 5', 'the loop buffers take an II from 1 to 4'],
  ['msb body, 2, 9;body: nop 9', 'of a length from 1 to 8'],
  ['msb body, 2, 8;body: nop', "the code ends within this loop's 8 cycles"],
  ['msb table, 1, 1;.data;table: .word 1;.text', "expected the label of a loop's first instruction"],
  ['msb body, 1, 1;body: jsr r3, body', "'jsr' cannot be in a buffered loop"],
  ['msb.while body, 1, 1;body: nop', "neither 'brmsb' nor a side exit"],
  ['msb.while body, 1, 2;body: (p2) jmp out;brmsb p2;out:', 'must all be in one stage'],
  ['msb.while body, 1, 1;body: brmsb p2;|| mov r9, r0', "'brmsb' must end its cycle"],
  ['jmp body;msb body, 1, 1;body: nop', "a buffered loop is entered without its 'msb'"],
  ['brmsb p2', "'brmsb' is outside a buffered loop"],
  ['msb.resume', 'no buffered loop is waiting'],
  [
    'setlc 3;|| msb body, 1, 2;body: mov r6, r0;|| mov r7, r0;|| mov r8, r0;mov r9, r0;|| mov r5, r0',
    'structural hazard',
  ],
])('%s is refused', (code, message) => {
  expect(run(code).error).toContain(message);
});

test('a machine without buffers refuses their instructions', () => {
  expect(run('msb body, 1, 1;body: nop', {}, { buffer: '' }).error).toContain('this needs loop buffers');
});
