// biome-ignore-all lint/suspicious/noTemplateCurlyInString: HMDES2 writes its replacements in the same way.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, afterEach, beforeEach, expect, test, vi } from 'vitest';
import { loadMachine } from '../../src/driver/machines.js';
import { Macros } from '../../src/machine/hmdes/macros.js';
import { preprocess } from '../../src/machine/hmdes/version2/preprocess.js';
import { HMDES2, HMDES2_BODY, load, refusal, SCHEMA } from './foreign-samples.js';

function expand(text, settings = {}, environment = {}) {
  const output = preprocess({ file: 'sample.txt', text }, new Macros(settings, environment), undefined);
  return output.text.replace(/\s+/g, ' ').trim();
}

test.each([
  ['$def A 1 2 // two\n[${A}] A', '[1 2] A'],
  ['$def A {x\ny} ${A}', 'x y'],
  ['$def A 1\n$def B ${A}\n$def A 2\n${A}${B}', '21'],
  ['$def !A 5\nA AA "A" \'A\' $\\A $={A * 2}', '5 AA "5" \'A\' A 10'],
  ['$def !A 5\n$def !A 6\nA', '6'],
  ['$def A\n$?{A} $undef A\n$?{A}', '1 0'],
  ['$def I 2\n$def cost_${I} 9\n${cost_${I}}', '9'],
  ['a/* b /* nested */ $nonsense */c "//" \\$x', 'a c "//" \\$x'],
  ['$2..5 $3..1 $-1..(2-1)', '2 3 4 5 3 2 1 -1 0 1'],
  ['$def !N 0\n[$1..N] [$0..(N-1)] [$1..0]', '[] [] [1 0]'],
  ['$for (I in a {b c} "d e") {<${I}>}', '<a><b c><"d e">'],
  ['$for (I in 1 2) {$for (!J in $1..${I}) {${I}.J }}', '1.1 2.1 2.2'],
  ['$for ((I in 1 2) (J in x y)) {${I}${J} }', '1x 2y'],
  ['$def I 7\n$for (I in 1) {${I}} ${I}', '1 7'],
  ['$for (I in 1 2 3) {$if (${I} == 1) {a} /* or */\n$elif (${I} < 3) {b}\n$else {c}}', 'abc'],
  ['$if (0) {${MISSING} { } $include "none"} x', 'x'],
  ['$if (1) {$def A 3} ${A}', '3'],
  ['$.={1 / 4 + 1e1} $.={0.1 * 3}', '10.25 0.3'],
])('%j expands to %j', (text, expected) => {
  expect(expand(text)).toBe(expected);
});

test.each([
  ['2 + 3 * 4 - 5', 9],
  ['20 - 4 - 3', 13],
  ['-7 / 2', -3],
  ['-7 % 3', -1],
  ['1 << 2 + 1', 8],
  ['-9 >> 1', -5],
  ['6 & 3 | 8 ^ 9', 3],
  ['1 < 2 == 3 >= 4', 0],
  ['1 || 0 && 0', 1],
  ['!(2 != 2) + ~0 - -4', 4],
])('%s is %d, as in C', (expression, value) => {
  expect(expand(`$={${expression}}`)).toBe(String(value));
});

test('a setting beats a definition, which beats the environment', () => {
  const environment = { A: 'outer', B: 'outer', C: 'outer' };
  expect(expand('$def A a\n$def B b\n${A} ${B} ${C} $?{toString}', { A: 'set' }, environment)).toBe('set b outer 0');
});

test.each([
  ['$deff A 1', "1:1: error: unknown directive '$deff'; the nearest is '$def'"],
  ['$def WIDTH 1\n  ${WIDHT}', "2:3: error: unknown macro or environment variable 'WIDHT'; the nearest is 'WIDTH'"],
  ['$def N 1\n$={N + 1}', "2:4: error: expected a whole number, but found 'N'; a macro's value is written '${N}'"],
  ['$={4 / (2 - 2)}', '1:6: error: division by zero'],
  ['$={65536 * 65536}', '1:10: error: this number is too large'],
  ['$.={5 % 2}', "1:7: error: '%' needs whole numbers"],
  ['$for ((I in 1 2) (J in 1)) {}', "1:1: error: the lists of a '$for' must be equally long, but I has 2 and J has 1"],
  ['x $else {}', "1:3: error: unexpected '$else'"],
  ['$if (1) {\nx', "error: expected '}', but found nothing more"],
  ['x }', "1:3: error: unexpected '}'"],
  ['\n/* open', '2:1: error: this comment is never closed'],
  ['"open\n', '1:6: error: the closing quote is missing'],
  ['{'.repeat(9000), '1:65: error: brackets nest more than 64 deep'],
  [`$def A x\n${'$def A ${A}${A}\n'.repeat(60)}`, 'error: this description is too large when expanded'],
  [`${'$for (I in $1..999) {'.repeat(4)}}}}}`, 'error: this description is too large when expanded'],
])('bad directive %#', (text, message) => {
  expect(refusal(() => expand(text))).toContain(message);
});

const folder = mkdtempSync(join(tmpdir(), 'epicc-hmdes-'));
afterAll(() => rmSync(folder, { recursive: true }));
beforeEach(() => vi.stubEnv('IMPACT_REL_PATH', undefined));
afterEach(() => vi.unstubAllEnvs());

function write(name, text) {
  const file = join(folder, name);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
  return file;
}

test("IMPACT's tree is found around the file, in the environment or by --set", () => {
  const { operations } = load(HMDES2);
  const text = `$include "\${IMPACT_REL_PATH}/mdes/structure/schema.hmdes2"\n${HMDES2_BODY}`;
  write('tree/mdes/structure/schema.hmdes2', SCHEMA);
  expect(loadMachine(write('tree/mdes/mine/inside', text)).operations).toEqual(operations);
  const outside = write('outside', text);
  expect(refusal(() => loadMachine(outside))).toContain(
    "cannot find 'mdes/structure/schema.hmdes2': set IMPACT_REL_PATH",
  );
  expect(loadMachine(outside, { IMPACT_REL_PATH: join(folder, 'tree') }).operations).toEqual(operations);
  vi.stubEnv('IMPACT_REL_PATH', join(folder, 'tree'));
  expect(loadMachine(outside).operations).toEqual(operations);
});

test('an error in an included file names that file', () => {
  const inner = write('inner', `${SCHEMA}SECTION Resource { a(b()); }`);
  expect(refusal(() => loadMachine(write('outer', '\n$include "inner"')))).toContain(`${inner}:12:22: error: unknown`);
});

test('an include cycle is refused, unless an $if ends it', () => {
  const [a, b] = [write('a', '$include "b"'), write('b', '\n$include "a"')];
  expect(refusal(() => loadMachine(a))).toBe(
    `${b}:2:1: error: files include each other in a cycle: ${a} → ${b} → ${a}`,
  );
  const guarded = write('guarded', `$if (!$?{SEEN}) {\n$def SEEN\n$include "guarded"\n${HMDES2}}`);
  expect(loadMachine(guarded).operations).toEqual(load(HMDES2).operations);
});
