import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compile, loadMachine, simulate } from '../../src/index.js';
import { once } from '../../src/support/memo.js';
import { run } from '../ia64/sim/harness.js';
import { runAssembly } from '../vliw/assembly.js';

const IN_ORDER = { core: 'in-order' };
const OUT_OF_ORDER = { core: 'out-of-order' };

/** The cycle in which each instruction of the code executes, on two slots with loads of three cycles. */
function timesOf(code, options, lines = {}) {
  const times = [];
  const onIssue = ({ cycle, executes = cycle }) => times.push(executes);
  const { error, stalls } = runAssembly(code, lines, { ...options, onIssue });
  expect(error).toBeUndefined();
  return { times: times.slice(0, -2), stalls };
}

describe('the in-order core', () => {
  test('pairs independent instructions that the compiler left apart', () => {
    const code = 'lda r5, 1; lda r6, 2; lda r7, 3; lda r8, 4';
    expect(timesOf(code, {}).times).toEqual([0, 1, 2, 3]);
    expect(timesOf(code, IN_ORDER).times).toEqual([0, 0, 1, 1]);
  });

  test('lets nothing pass a waiting instruction, but does not hold back those before it', () => {
    const code = 'ld r5, 0(r1); lda r7, 1; || add r6, r5, 1; lda r8, 2';
    expect(timesOf(code, {}).times).toEqual([0, 3, 3, 4]);
    expect(timesOf(code, IN_ORDER)).toEqual({ times: [0, 0, 3, 3], stalls: { load: 2 } });
  });

  test('keeps two writes of a register in order, unless it renames', () => {
    const code = 'ld r5, 0(r1); lda r5, 1';
    expect(timesOf(code, IN_ORDER)).toEqual({ times: [0, 3], stalls: { register_reuse: 2 } });
    expect(timesOf(code, { ...IN_ORDER, renaming: true }).times).toEqual([0, 0]);
  });

  test('ends a cycle at a taken branch, and pays its bubbles', () => {
    const branch = 'operation branch latency 1 uses slot bubbles 2';
    expect(timesOf('jmp next; next: lda r5, 1', IN_ORDER, { branch })).toEqual({
      times: [0, 3],
      stalls: { branch_bubble: 2 },
    });
  });

  test('waits for a unit that is not pipelined', () => {
    const lines = { divider: 'resource divider', mul: 'operation mul latency 4 uses slot divider@0..3' };
    expect(timesOf('mul r5, r1, r1; mul r6, r1, r1', IN_ORDER, lines)).toEqual({
      times: [0, 4],
      stalls: { busy_unit: 3 },
    });
  });

  test('moves an instruction to another unit to make room', () => {
    const lines = {
      slot: 'resource a, b',
      alu: 'operation alu latency 1 uses a | b',
      load: 'operation load latency 3 uses a',
    };
    expect(timesOf('lda r5, 1; ld r6, 0(r1)', IN_ORDER, lines).times).toEqual([0, 0]);
  });
});

describe('the out-of-order core', () => {
  const chains = 'ld r5, 0(r1); add r6, r5, 1; add r7, r6, 1; lda r8, 1; lda r10, 2';

  test('runs later instructions while earlier ones wait', () => {
    expect(timesOf(chains, OUT_OF_ORDER).times).toEqual([0, 3, 4, 1, 2]);
  });

  test('lets nothing pass once its window is full', () => {
    expect(timesOf(chains, { ...OUT_OF_ORDER, window: 1 })).toMatchObject({
      times: [0, 3, 4, 3, 4],
      stalls: { load: 2 },
    });
  });

  test('overwrites a register before its last reader has run only if it renames', () => {
    const code = 'ld r5, 0(r1); add r6, r5, r7; lda r7, 1';
    expect(timesOf(code, OUT_OF_ORDER).times).toEqual([0, 3, 1]);
    expect(timesOf(code, { ...OUT_OF_ORDER, renaming: false }).times).toEqual([0, 3, 3]);
  });

  test('holds a load for an earlier store only where they overlap', () => {
    const code = (offset) => `ld r5, 0(r1); st r5, -8(r1); ld1 r6, ${offset}(r1)`;
    expect(timesOf(code(-5), OUT_OF_ORDER).times).toEqual([0, 3, 3]);
    expect(timesOf(code(-4), OUT_OF_ORDER).times).toEqual([0, 3, 1]);
  });

  test('does not know that a guard is false before it has been computed', () => {
    const code = 'ld r5, 0(r1); seq p2, p3, r5, 77; (p2) lda r6, 1; add r7, r6, 1';
    expect(timesOf(code, OUT_OF_ORDER, { features: 'features predication' }).times).toEqual([0, 3, 4, 4]);
  });

  test('charges a wait to the function that has it, though its return has long since entered', () => {
    const chain = Array(10).fill('mul r5, r5, r5').join(';');
    const code = `jsr r3, slow; jmp done; .type slow, @function; slow: ${chain}; jr r3; .type done, @function; done:`;
    const { slow } = runAssembly(code, { mul: 'operation mul latency 4 uses slot' }, OUT_OF_ORDER).statistics.functions;
    expect(slow).toMatchObject({ cycles: 9 * 4 + 1, stalls: { mul: 9 * 3 } });
  });

  test("takes the description's window", () => {
    expect(timesOf(chains, OUT_OF_ORDER, { window: 'param CORE_WINDOW = 1' }).times).toEqual([0, 3, 4, 3, 4]);
  });

  test('starts again only after a mispredicted branch has executed', () => {
    const code = 'ld r5, 0(r1); sne p2, p3, r5, 77; (p2) jmp next; lda r6, 1; next: lda r7, 1';
    const lines = { timing: 'timing misprediction = 5' };
    expect(timesOf(code, OUT_OF_ORDER, lines).times).toEqual([0, 3, 4, 2]);
    expect(timesOf(code, { ...OUT_OF_ORDER, timing: 'full' }, lines).times).toEqual([0, 3, 4, 10]);
  });

  test('overlaps a miss with one that is earlier in the code but later in time', () => {
    const lines = {
      cache: 'cache L1 for integers size 1024 line 16 ways 1 latency 3',
      timing: 'timing memory_latency = 100\ntiming memory_interval = 10',
    };
    const code = 'ld r5, -16(r1); add r5, r5, r1; ld r6, -32(r5); ld r7, -48(r1); add r7, r7, 1';
    expect(timesOf(code, { ...OUT_OF_ORDER, timing: 'full' }, lines).times).toEqual([0, 100, 101, 1, 110]);
  });
});

/** Holm's machine, stepped a cycle at a time: two slots, of which one can load. */
function stepped(instructions, window) {
  const times = instructions.map(() => Infinity);
  const isReady = (index, cycle) =>
    instructions[index].sources.every((source) => {
      const writer = instructions.slice(0, index).findLastIndex(({ dest }) => dest === source);
      return writer < 0 || times[writer] + (instructions[writer].isLoad ? 3 : 1) <= cycle;
    });
  let [waiting, next] = [[], 0];
  for (let cycle = 0; times.includes(Infinity); cycle++) {
    const fired = [];
    const fire = (index) => {
      const hasUnit = fired.length < 2 && !(instructions[index].isLoad && fired.some(({ isLoad }) => isLoad));
      if (!hasUnit || !isReady(index, cycle)) return false;
      times[index] = cycle;
      return fired.push(instructions[index]);
    };
    waiting = waiting.filter((index) => !fire(index));
    for (let entered = 0; entered < 2 && next < instructions.length; entered++, next++) {
      if (fire(next)) continue;
      if (waiting.length === window) break;
      waiting.push(next);
    }
  }
  return times;
}

test('the cores agree with a model that steps cycle by cycle', () => {
  const register = fc.integer({ min: 5, max: 9 });
  const instruction = fc.record({ isLoad: fc.boolean(), dest: register, sources: fc.tuple(register, register) });
  const lines = { port: 'resource port', load: 'operation load latency 3 uses slot port' };
  const property = fc.property(fc.array(instruction, { minLength: 8, maxLength: 30 }), fc.nat(6), (given, window) => {
    const instructions = given.map((one) => (one.isLoad ? { ...one, sources: [] } : one));
    const code = instructions.map(({ isLoad, dest, sources: [a, b] }) =>
      isLoad ? `ld r${dest}, 0(r1)` : `add r${dest}, r${a}, r${b}`,
    );
    const options = window === 0 ? { ...IN_ORDER, renaming: true } : { ...OUT_OF_ORDER, window };
    expect(timesOf(code.join(';'), options, lines).times).toEqual(stepped(instructions, window));
  });
  fc.assert(property, { seed: 7, numRuns: 60 });
});

test('dependences follow values through rotating registers', () => {
  // Each trip adds to the sum of the trip before, which takes four cycles.
  const loop = (trips) => `mov ar.lc = ${trips - 1}; mov ar.ec = 1 ;; top: fadd f32 = f33, f1; br.ctop.sptk top ;;`;
  const cyclesOf = (trips) => run(loop(trips), '', OUT_OF_ORDER).cycles;
  expect(cyclesOf(120) - cyclesOf(100)).toBe(80);
});

const PROGRAM = `
  int table[300];
  __attribute__((noinline)) int walk(int n) { return n < 2 ? n : walk(n - 1) + table[n * 7 % 300] / n; }
  int main(void) {
    for (int i = 0; i < 300; i++) table[i] = i * i;
    return walk(60) & 127;
  }`;
/** As the host's compiler has it. */
const ANSWER = 100;

describe.each(['itanium2', 'epic', 'fvliw'])('on %s', (name) => {
  const machine = loadMachine(name);
  const assembly = once(() => compile({ file: 'walk.c', text: PROGRAM }, { machine, level: 1 }).output);
  const sum = (values) => values.reduce((total, value) => total + value, 0);

  /** Gives the cycles that were not stalls. */
  function unstalled(options) {
    const { exitCode, statistics } = simulate({ files: [{ file: 'walk.s', text: assembly() }], machine, ...options });
    const { cycles, stalls } = statistics;
    const functions = Object.values(statistics.functions);
    expect(exitCode).toBe(ANSWER);
    expect(sum(functions.map(({ selfCycles }) => selfCycles))).toBe(cycles);
    expect(sum(functions.flatMap((one) => Object.values(one.stalls)))).toBe(sum(Object.values(stalls)));
    expect('instruction_cache' in stalls).toBe(options.timing === 'full');
    return cycles - sum(Object.values(stalls));
  }

  test('the stalls account for all that full timing adds to the vliw core', () => {
    expect(unstalled({ timing: 'full' })).toBe(unstalled({}));
  });

  test.each([
    ['in-order', 'ideal'],
    ['out-of-order', 'full'],
  ])(
    'the stalls of the %s core with %s timing are the cycles in which the oldest instruction waited',
    (core, timing) => {
      const busy = new Set();
      expect(unstalled({ core, timing, onIssue: ({ cycle }) => busy.add(cycle) })).toBe(busy.size);
    },
  );
});

test('a superscalar core stops at the cycle limit, and reports illegal code', () => {
  expect(runAssembly('top: jmp top', {}, { ...OUT_OF_ORDER, maxCycles: 50 }).exitCode).toBe(124);
  expect(runAssembly('lda r5, 1; || add r6, r5, 1', {}, IN_ORDER).error).toMatch(/latency violation/);
});

test.each([
  [{ window: 8 }, /the vliw core has no window/],
  [{ ...OUT_OF_ORDER, window: 0 }, /from 1 to 4096/],
  [{ renaming: true }, /does not rename/],
  [{ core: 'inorder' }, /the nearest is 'in-order'/],
  [{ ...IN_ORDER, machine: loadMachine('epic', { CLUSTERS: 2 }) }, /lockstep/],
  [{ interruptSeed: 1 }, /no loop buffer/],
])('impossible options are refused with the reason (%#)', (options, reason) => {
  expect(runAssembly('', {}, options).error).toMatch(reason);
});
