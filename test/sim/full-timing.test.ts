/** Full timing on the generic target and FVLIW; IA-64's is in test/ia64/sim. */
import { expect, test } from 'vitest';
import { simulate } from '../../src/index.js';
import { runAssembly } from '../vliw/assembly.js';

const MEMORY = {
  cache: 'cache L1 for integers, stores size 1024 line 32 ways 1 latency 3',
  latency: 'timing memory_latency = 50',
};

function stallsOf(code, lines) {
  const { error, stalls } = runAssembly(code, lines, { timing: 'full' });
  expect(error).toBeUndefined();
  return stalls;
}

test('a miss stalls its consumer, and brings in the whole line', () => {
  expect(stallsOf('ld r5, 0(r1); lda r6, 1', MEMORY)).toEqual({});
  expect(stallsOf('ld r5, 0(r1); add r6, r5, 1; ld r5, 4(r1); add r6, r5, 1', MEMORY)).toEqual({
    data_cache: 49,
    load: 2,
  });
});

test('a wide load misses once for the lanes of one line', () => {
  expect(stallsOf('vld r5, 0(r1); add r6, r5, 1', { ...MEMORY, lanes: 'lanes 4' })).toEqual({ data_cache: 49 });
});

test('without interlocks a miss stops the whole machine, its units too', () => {
  // Three cycles late, the second multiplication would meet the first in the shared stage.
  const lines = {
    ...MEMORY,
    latency: 'timing memory_latency = 6',
    features: 'features exposed-eq',
    stage: 'resource stage',
    mul: 'operation mul latency 5 uses slot stage@0,4',
  };
  expect(stallsOf('mul r6, r1, r1; || ld r5, 0(r1); mul r7, r1, r1', lines)).toEqual({ data_cache: 3 });
});

test('branches are first predicted by their direction', () => {
  const lines = { timing: 'timing misprediction = 7' };
  const loop = 'lda r5, 10; top: sub r5, r5, 1; sne p2, p3, r5, 0; (p2) jmp top';
  expect(stallsOf(loop, lines)).toEqual({ misprediction: 7 });
  expect(stallsOf(`${loop}; (p2) jmp out; (p3) jmp out; nop; out:`, lines)).toEqual({ misprediction: 14 });
});

test('a failed check pays its penalty', () => {
  const lines = { features: 'features speculation', timing: 'timing failed_check = 9' };
  const check = (base) => `ld.s r5, 0(${base}); nop 2; chk.s r5, next; next:`;
  expect(stallsOf(check('r1'), lines)).toEqual({});
  expect(stallsOf(check('r0'), lines)).toEqual({ failed_check: 9 });
});

test('on FVLIW, each new line of a chain of loads costs the usual memory latency', () => {
  const missesOf = (lines) => {
    const text = `volatile int words[32 * 64];
      int main(void) { int at = 0; for (int i = 0; i < ${lines}; i++) at += 32 + words[at]; return 0; }`;
    const options = { machine: 'fvliw', timing: 'full', disabled: ['unroll', 'pipeline'], level: 1 };
    return simulate({ files: [{ file: 'chain.c', text }], ...options }).statistics.functions.main.stalls.data_cache;
  };
  // 99 cycles more than a hit, which itself keeps its consumer waiting for one at most.
  expect([99, 100]).toContain((missesOf(60) - missesOf(50)) / 10);
});
