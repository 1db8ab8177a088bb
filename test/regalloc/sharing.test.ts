/** Values under disjoint guards share registers. The expected memory comes from running the copies in JavaScript. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compile, loadMachine } from '../../src/index.js';
import { addRange } from '../../src/regalloc/live-ranges.js';
import { run } from '../support/engines.js';

const machine = loadMachine('epic', { REGISTERS: 10 });

const GUARDS = {
  a: (a) => a,
  na: (a) => !a,
  b: (_, b) => b,
  ab: (a, b) => a && b,
  anb: (a, b) => a && !b,
  nboth: (a, b) => !(a && b),
};

/** Element n of `from` goes to element n of `to` under the nth guard. Every load comes before every store. */
function copier(guards, storeOrder) {
  const access = (base, n) => `  %${base}${n}:i64 = add %${base}, ${4 * n}\n  (%${guards[n]})`;
  const text = `lcode 1 [pointer=i64, longdouble=f64, stackalign=16]
func @copy(%x:i32, %y:i32, %from:i64, %to:i64) [ssa, noipa] {
entry:
  %a:pred = ne %x, 0
  %b:pred = ne %y, 0
  %na:pred = xor %a, 1
  %nb:pred = xor %b, 1
  %ab:pred = and %a, %b
  %anb:pred = and %a, %nb
  %nboth:pred = xor %ab, 1
${guards.map((_, n) => `${access('from', n)} %v${n}:i32 = load %from${n} [size=4, volatile]`).join('\n')}
${storeOrder.map((n) => `${access('to', n)} store %to${n}, %v${n} [size=4, volatile]`).join('\n')}
  ret
}`;
  return { file: 'copy.lc', text };
}

function checker(guards) {
  const rows = [0, 1, 2, 3].map((way) => guards.map((name, n) => (GUARDS[name](way & 1, way >> 1) ? n + 1 : 0)));
  const text = `void copy(int, int, int *, int *);
    int from[] = {${guards.map((_, n) => n + 1)}}, to[4][${guards.length}];
    int wanted[4][${guards.length}] = {${rows.map((row) => `{${row}}`)}};
    int main(void) {
      for (int way = 0; way < 4; way++) {
        copy(way & 1, way >> 1, from, to[way]);
        for (int n = 0; n < ${guards.length}; n++) if (to[way][n] != wanted[way][n]) return 1;
      }
      return 0;
    }`;
  return { file: 'main.c', text };
}

/** These passes would take the values of one guard before those of another, and need no sharing. */
const options = { machine, disabled: ['schedule', 'thread-jumps'] };

const spillsOf = (source, disabled) =>
  compile(source, { machine, disabled: [...options.disabled, ...disabled] }).spills.get('copy') ?? 0;

test.each([
  ['opposite', ['a', 'na', 'a', 'na', 'a', 'na', 'a', 'na', 'a', 'na']],
  ['nested', ['ab', 'na', 'ab', 'na', 'ab', 'na', 'ab', 'na', 'ab', 'na']],
])('ten values under %s guards fit in five registers', (_, guards) => {
  const source = copier(guards, [...guards.keys()]);
  expect(spillsOf(source, ['share-registers'])).toBeGreaterThan(0);
  expect(spillsOf(source, [])).toBe(0);
  run([source, checker(guards)], options);
});

test('a value that is read only under its guard is given no other', () => {
  const text = 'void f(int c, int *p, int *q) { int x = 5; if (c) x = *p; *q = 1; if (c) p[1] = x + 1; }';
  const setsFive = (disabled) =>
    /lda r\d+, 5$/m.test(compile({ file: 'f.c', text }, { machine, disabled: ['thread-jumps', ...disabled] }).output);
  expect([setsFive(['prune-selects']), setsFive([])]).toEqual([true, false]);
});

test('values under guards that may hold together keep apart', () => {
  const guards = fc.array(fc.constantFrom(...Object.keys(GUARDS)), { minLength: 12, maxLength: 12 });
  const order = fc.shuffledSubarray([...Array(12).keys()], { minLength: 12 });
  for (const [names, stores] of fc.sample(fc.tuple(guards, order), { seed: 5, numRuns: 10, unbiased: true }))
    run([copier(names, stores), checker(names)], options);
});

test('a range grows by intervals that touch or overlap it', () => {
  const interval = fc.tuple(fc.nat(20), fc.integer({ min: 1, max: 5 }));
  const property = fc.property(fc.array(interval), (intervals) => {
    const range = [];
    for (const [start, length] of intervals) addRange(range, [start, start + length]);
    const covers = (point) => intervals.some(([start, length]) => start <= point && point < start + length);
    expect(range).toEqual([...Array(27).keys()].filter((point) => covers(point) !== covers(point - 1)));
  });
  fc.assert(property, { seed: 1 });
});
