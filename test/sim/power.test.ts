import { describe, expect, test } from 'vitest';
import { compile, simulate } from '../../src/index.js';
import { hasSki, program, report, runOnSki, wordsOf } from '../ia64/sim/harness.js';
import { runAssembly } from '../vliw/assembly.js';

/** Two slots and two floating units of weight 100; no other block spends anything. */
const MACHINE = {
  fpu: 'resource fpu[2]',
  fadd: 'operation float latency 1 uses slot fpu',
  weights: ['ISSUE', 'REGISTERS', 'INTEGER', 'MEMORY'].map((name) => `param ENERGY_${name} = 0`).join('\n'),
  weight: 'param ENERGY_FLOAT = 100',
  times: 'param RAMP_CYCLES = 4\nparam RAMP_WAIT = 3',
};
const ADD = 'fadd f5, f1, f1';
const idle = (cycles) => Array(cycles).fill('lda r5, 0').join(';');

function measure(code, options, lines = {}) {
  const { error, statistics } = runAssembly(code, { ...MACHINE, ...lines }, options);
  expect(error).toBeUndefined();
  return { ...statistics, ...statistics.energy, lost: statistics.stalls.ramp_up ?? 0 };
}

describe('one addition in twenty cycles', () => {
  const code = `${idle(8)}; ${ADD}; ${idle(9)}`;

  test('with gated clocks takes one unit from idle to active and back', () => {
    expect(measure(code, { stepPower: true })).toMatchObject({
      cycles: 20,
      blocks: { float: { active: 100, idle: 390 } },
      stepPower: { float: { peak: 90, mean: expect.closeTo(180 / 19, 2) } },
    });
  });

  test('with clocks that are always on has no steps and saves nothing', () => {
    const always = measure(code, { stepPower: true, ramping: 'always-on' });
    expect(always).toMatchObject({ total: 4000, floatSaving: 0, stepPower: { all: { peak: 0 } } });
  });

  // Waking, working, waiting and falling asleep.
  const awake = (1 + 2 + 3 + 4) / 4 + 1 + 3 + (3 + 2 + 1) / 4;

  test('with the prescan loses no time, and steps a quarter as far', () => {
    expect(measure(code, { ramping: 'prescan' })).toMatchObject({
      cycles: 20,
      total: 400 + 90 * awake,
      stepPower: { float: { peak: 22.5 } },
    });
  });

  test('with a ramp-up instruction does the same, and without one waits for the whole ramp', () => {
    const [lines, options] = [{ features: 'features ramp-up' }, {}];
    const asked = (before, delay) => `${idle(before)}; ramp 1, ${delay}; ${idle(7 - before)}; ${ADD}; ${idle(9)}`;
    expect(measure(asked(6, 0), options, lines)).toMatchObject({ cycles: 20, total: 400 + 90 * awake });
    expect(measure(asked(3, 3), options, lines)).toMatchObject({ cycles: 20, total: 400 + 90 * awake });
    expect(measure(asked(6, 1), options, lines).lost).toBe(1);
    expect(measure(code, options, lines)).toMatchObject({ cycles: 24, lost: 4 });
  });
});

describe('ramping', () => {
  const unasked = { features: 'features ramp-up' };

  test('keeps a unit awake for the waiting time, and wakes it from where it has got to', () => {
    const lost = (gap) => measure(`${ADD}; ${idle(gap)}; ${ADD}`, {}, unasked).lost - 4;
    expect([3, 4, 5, 9].map(lost)).toEqual([0, 1, 2, 4]);
  });

  test('lets a second instruction take the unit that is awake, a cycle later', () => {
    expect(measure(`${ADD}; ${ADD}; || fadd f6, f1, f1`, {}, unasked).lost).toBe(4 + 1);
  });

  test.each(['vliw', 'in-order'])('holds one unit while the %s core waits for a load', (core) => {
    const lost = (holds) =>
      measure(
        `${ADD}; fld f6, 0(r1); fadd f7, f6, f6`,
        { core },
        { ...unasked, load: 'operation load latency 30 uses slot', hold: `param RAMP_HOLD_FOR_LOADS = ${holds}` },
      ).lost - 4;
    expect([lost(1), lost(0)]).toEqual([0, 4]);
  });

  test('cannot prescan past a mispredicted branch', () => {
    const code = `${idle(8)}; seq p2, p3, r0, 0; (p2) jmp next; nop; next: ${ADD}`;
    const lost = (timing) => measure(code, { ramping: 'prescan', timing }, { miss: 'timing misprediction = 1' }).lost;
    expect([lost('ideal'), lost('full')]).toEqual([0, 3]);
  });

  test.each([
    [{ ramping: 'prescan', core: 'out-of-order' }, MACHINE, /needs the vliw or the in-order core/],
    [{ ramping: 'prescan' }, {}, /no floating units/],
    [{ ramping: 'prescan' }, { ...MACHINE, times: 'param RAMP_CYCELS = 1' }, /the nearest is 'RAMP_CYCLES'/],
    [{ ramping: 'prescan' }, { ...MACHINE, times: 'param RAMP_CYCLES = 0' }, /must be 1 to 255/],
  ])('is refused with the reason where it is impossible (%#)', (options, lines, reason) => {
    expect(runAssembly('', lines, options).error).toMatch(reason);
  });
});

test('a superscalar core spends on finding what to issue', () => {
  const active = (options) => measure(ADD, { countClasses: {}, ...options }).blocks.scheduling?.active;
  // For the addition, and the two instructions that end the program.
  expect([{}, { core: 'in-order' }, { core: 'out-of-order', window: 64 }].map(active)).toEqual([
    undefined,
    3 * 5,
    3 * (5 + 5 + 20),
  ]);
});

test('a vector instruction spends in every lane, and a scalar one in the first', () => {
  const active = (code) => measure(code, { countClasses: {} }, { lanes: 'lanes 4' }).blocks.float.active;
  expect([active(ADD), active(`v${ADD}`)]).toEqual([100, 400]);
});

/** An integer phase and a floating one take turns. */
const PHASES = `
  double samples[256];
  int main(void) {
    unsigned state = 1;
    double sum = 0;
    for (int round = 0; round < 10; round++) {
      for (int i = 0; i < 240; i++) state = (state << 5) ^ (state >> 3) ^ i;
      for (int i = 0; i < 256; i++) sum += samples[i] = samples[i] * 0.5 + (state & 7);
    }
    return (int)sum & 127;
  }`;
/** As the host's compiler has it. */
const ANSWER = 43;

/** A trip takes 40 cycles or more, and has one floating operation. */
const SLOW_LOOP = `
  double values[128];
  int main(void) {
    unsigned long state = 1;
    for (int i = 0; i < 100; i++) {
      ${'state ^= state + 77; state += state >> 9;'.repeat(10)}
      values[state & 127] += values[i];
    }
    return 0;
  }`;

describe.each(['itanium2', 'epic'])('on %s', (machine) => {
  const files = [{ file: 'phases.c', text: PHASES }];
  const runWith = (options) => {
    const { exitCode, statistics } = simulate({ files, machine, ...options });
    expect(exitCode).toBe(ANSWER);
    return statistics;
  };

  test.each(['prescan', 'compiler'])(
    'ramping by the %s saves 0.3 of the floating energy, for under 0.01 of the time',
    (ramping) => {
      const [always, ramped] = [runWith({ ramping: 'always-on' }), runWith({ ramping })];
      const floatEnergy = ({ energy: { blocks } }) => blocks.float.active + blocks.float.idle;
      expect(ramped.cycles / always.cycles).toBeLessThan(1.01);
      expect(floatEnergy(ramped) / floatEnergy(always)).toBeLessThan(0.7);
    },
  );

  test.each([[[]], [['pipeline']]])(
    'ramp-up instructions wake a unit on each trip of a slow loop (without %j)',
    (off) => {
      const source = { file: 'slow.c', text: SLOW_LOOP };
      const lost = (ramping) => {
        const { output } = compile(source, { machine, ramping, disabled: ['unroll', ...off] });
        const { statistics } = simulate({ files: [{ file: 'slow.s', text: output }], machine, ramping: 'compiler' });
        return statistics.stalls.ramp_up ?? 0;
      };
      expect(lost('gated')).toBeGreaterThanOrEqual(100 * 10);
      expect(lost('compiler')).toBeLessThanOrEqual(2 * 10);
    },
  );
});

test.skipIf(!hasSki)("IA-64's ramp-up instruction is a nop to GNU as and Ski", () => {
  const { output } = compile({ file: 'slow.c', text: SLOW_LOOP }, { ramping: 'compiler' });
  const [ramp] = /nop 0x1f0000[^;\n]*/.exec(output);
  const body = `{ .mii; ${ramp}; mov r14 = 7; ${ramp} ;; }\n${report('r14')}`;
  expect(wordsOf(runOnSki(program(body)).output)).toEqual([7n]);
});
