import { describe, expect, test } from 'vitest';
import { simulate } from '../../src/driver/simulate.js';
import { profileText } from '../../src/report/profile-text.js';
import { TraceWriter } from '../../src/report/trace-text.js';
import { loopsByPoint } from '../../src/sim/code-loops.js';
import { run } from '../ia64/sim/harness.js';

/**
 * By hand: the inner loop makes 3 × 10 trips of two cycles, and waits 3 in each for the first `fma`. The outer loop
 * issues in three cycles of its own. `cold` jumps backwards, but closes no loop.
 */
const NEST = `mov r14 = 3; br.sptk cold ;;
.file 1 "nest.c"
outer:
.loc 1 5
{ .mii; nop.m 0; mov ar.lc = 9; adds r14 = -1, r14 ;; }
inner:
.loc 1 6
{ .mfi; nop.m 0; fma f6 = f1, f1, f1; nop.i 0 ;; }
.loc 1 7
{ .mfb; nop.m 0; fma f7 = f6, f1, f1; br.cloop.sptk inner ;; }
.loc 1 8
{ .mii; cmp.ne p6, p7 = 0, r14; nop.i 0; nop.i 0 ;; }
{ .mib; nop.m 0; nop.i 0; (p6) br.cond.sptk outer ;; }
br.sptk finish ;;
cold: br.sptk outer ;;`;

/** Enough cases for a jump table. */
const SWITCH = `volatile int sink;
__attribute__((noinline)) void visit(int n) {
  for (int i = 0; i < n; i++)
    switch (i % 13) {
      case 0: sink = 3; break;
      case 1: sink += 5; break;
      case 2: sink ^= i; break;
      case 3: sink *= 3; break;
      case 4: sink -= 9; break;
      case 5: sink <<= 1; break;
      case 6: sink |= 64; break;
      case 7: sink &= 255; break;
      case 8: sink >>= 2; break;
      case 9: sink = -sink; break;
      case 10: sink = ~sink; break;
      case 11: sink += i; break;
      default: sink = i;
    }
}
int main(void) { visit(70); visit(30); return 0; }`;

const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

describe('the profile', () => {
  test('counts a nest as by hand', () => {
    const result = run(NEST, '', { profileLoops: true });
    expect(result.loops).toMatchObject([
      { file: 'nest.c', line: 6, lastLine: 7, depth: 2, trips: 30, selfCycles: 150, instructions: 90 },
      { file: 'nest.c', line: 5, lastLine: 8, depth: 1, trips: 3, selfCycles: 9, instructions: 12 },
    ]);
    expect(result.loops.map(({ stalls }) => stalls)).toEqual([{ float: 90 }, {}]);
    expect(profileText(result)).toMatch(/nest\.c:6-7 +__start_program +2 +30 +150 +[\d.]+% +5\.00 +90 +float 90\n/);
  });

  test('of a run that faults has the cycles up to the fault', () => {
    const { loops } = run('top: { .mib; ld8 r14 = [r0]; nop.i 0; br.sptk top ;; }', '', { profileLoops: true });
    expect(loops).toMatchObject([{ trips: 1, selfCycles: 1 }]);
  });

  test('finds a loop whose body only a computed jump reaches', () => {
    const steps = [{ target: 'computed' }, { target: 0 }, { target: 0 }, {}];
    const position = { file: 'a.c', line: 1, column: 1 };
    const loops = loopsByPoint(0, 4, (point) => ({ position, fallsThrough: false, ...steps[point] }));
    expect(loops.map((loop) => loop?.header)).toEqual([0, 0, 0, undefined]);
  });
});

test('the trace lists cycles, stalls and false guards', () => {
  let text = '';
  const writer = new TraceWriter((lines) => {
    text += lines;
  });
  run(NEST, '', { onIssue: writer.add, tracedFunctions: ['__start_program'] });
  writer.flush();
  const start = Number(/(\d+) +mov ar.lc/.exec(text)[1]);
  const lines = text.split('\n').map((line) => line.trim().replace(/^\d+/, (cycle) => cycle - start));
  expect(lines[0]).toBe('__start_program:');
  expect(lines.join('\n')).toContain(`0  mov ar.lc = 9 | adds r14 = -1, r14
1  fma f6 = f1, f1, f1
-- stalled 3 on float
5  fma f7 = f6, f1, f1 | br.cloop.sptk inner
6  fma f6 = f1, f1, f1`);
  expect(lines.filter((line) => line.includes('(p6)'))).toEqual([
    '52  (p6) br.cond.sptk outer',
    '105  (p6) br.cond.sptk outer',
    '158  ~(p6) br.cond.sptk outer',
  ]);
});

test.each([
  ['itanium2', 'ideal'],
  ['itanium2', 'full'],
  ['epic', 'ideal'],
])('on %s with %s timing, watching a run changes none of its figures', (machine, timing) => {
  const options = {
    files: [{ file: 'switch.c', text: SWITCH }],
    machine,
    timing,
    disabled: ['unroll', 'if-convert', 'pipeline'],
  };
  const plain = simulate(options).statistics;
  const issues = [];
  const watched = simulate({ ...options, profileLoops: true, onIssue: (issue) => issues.push(issue) });
  const { loops, ...rest } = watched.statistics;
  expect(rest).toEqual(plain);
  expect(loops.filter((loop) => loop.function === 'visit')).toMatchObject([{ trips: 100, depth: 1 }]);
  expect(
    issues.some(({ function: name, instruction }) => name === 'visit' && /\b(br\.cond\S* b\d|jmpr )/.test(instruction)),
  ).toBe(true);
  expect(issues.length).toBe(plain.instructions);
  expect(issues.at(-1).cycle).toBe(plain.cycles - 1);
  const { split_issue: _issuing, ...waits } = plain.stalls;
  expect(sum(issues.flatMap(({ stalls }) => Object.values(stalls)))).toBe(sum(Object.values(waits)));
});
