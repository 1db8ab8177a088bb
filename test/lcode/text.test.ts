import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { printModule } from '../../src/lcode/printer.js';
import { InputError } from '../../src/support/diagnostics.js';
import { ALL_PASSES, contextFor, parse, runPass } from '../opt/harness.js';

const EVERYTHING = String.raw`lcode 1 [file="a \"b\".c", pointer=i64, longdouble=f80, stackalign=16]

data @"naïve name" [local, readonly, size=40, align=8] = "text\n",
  zero 3,
  func @f,
  @other-8,
  #00ff

func @f(%0:i32, %1:{16, 8, f64}, ...) -> f32 [weak, noinline] at "a.c":1:2 {
  slot $3 [size=24, align=16]
b0:
  %2:i64 = restrict %1 [scope=9] at "b.h":7:1
  %4:pred = lt %0, -5
  (%4) %5:f80 = load $3+8 [merges, size=16, volatile, class="long double", scope=9] at 3:4
  (%4) jump -> b2 [probability=0.25]
  call data @other, #7ff8000000000001:f64, -0.0:f64, %6:i32 [signature=(f64, ..., f64, i32)]
  switch %0 -> b2, -1: b7
b7: [weight=12.5, unroll=2, maxtrips=3, fallback, remark="kept"] at 5:1
  %0:i32 = add %0, 1 [nowrap]
  jump -> b7
b2:
  ret 0.1:f32
}
`;

test('text with every feature prints as it was read', () => {
  expect(printModule(parse(EVERYTHING))).toBe(EVERYTHING);
});

test('a byte-order mark, CRLF and no final newline change nothing', () => {
  expect(printModule(parse(`\ufeff${EVERYTHING.trimEnd().replaceAll('\n', '\r\n')}`))).toBe(EVERYTHING);
});

test('every floating constant reads back with its bits', () => {
  const property = fc.property(fc.constantFrom(32, 64, 80), fc.bigInt(0n, 1n << 80n), (width, random) => {
    const bits = BigInt.asUintN(width, random);
    const module = parse(`lcode 1\nfunc @f() -> f${width} {\nentry:\nret #${bits.toString(16)}\n}`);
    expect(parse(printModule(module)).functions[0].blocks[0].ops[0].srcs[0]).toEqual({
      kind: 'float',
      type: `f${width}`,
      bits,
    });
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

const inFunction = (body: string, attributes = '') => `lcode 1\nfunc @f(%x:i32) ${attributes} {\nentry:\n${body}\n}\n`;

test.each([
  ['', "1:1: error: expected 'lcode'"],
  ['lcode 2\n', '1:7: error: this is Lcode version 2'],
  ['lcode 1\ndata @d = "open\n', '2:11: error: the string does not end'],
  ['lcode 1\ndata @d [size=1] = 5\n', '2:6: error: 4 bytes do not fit'],
  ['lcode 1\ndata @d\ndata @d\n', "3:6: error: 'd' is defined twice"],
  [inFunction('frob %x'), "4:1: error: unknown opcode 'frob'"],
  [inFunction('%y = mov %x'), "4:1: error: '%y' has no type"],
  [inFunction('%x:i64 = mov 1'), "4:1: error: '%x' is i32 elsewhere"],
  [inFunction('%x = add %x, 4294967296'), '4:14: error: the number does not fit in 32 bits'],
  [inFunction('jump -> nowhere'), "4:9: error: 'nowhere' is not a block"],
  [inFunction('jump -> entry'), '4:1: error: no branch may lead to the entry'],
  [inFunction('%x = mov 1'), '3:1: error: the block does not end'],
  [inFunction('%y:f64 = add %x, %x\nret'), "4:10: error: 'add' cannot take (i32, i32) and give (f64)"],
  [inFunction('store @d, %x [size=8]\nret'), '4:1: error: an access of i32 has size 1 or 2 or 4'],
  [inFunction('ret %x'), '4:1: error: the function returns nothing'],
  [inFunction('%x = mov 1\nret', '[ssa]'), '4:6: error: the destination already has a definition'],
  [inFunction('%y:i32 = add %y, 1\nret', '[ssa]'), '4:10: error: the definition of %1 does not dominate'],
  [
    inFunction('jump -> b\nb:\n%y:i32 = phi b: 1\nret', '[ssa]'),
    '6:10: error: a phi has one source for each predecessor',
  ],
])('refuses %j', (text, message) => {
  expect(() => parse(text)).toThrow(`test.lc:${message}`);
});

test('mutated text is refused with a place, or else goes through every pass', () => {
  const folder = new URL('../opt/cases/', import.meta.url);
  const samples = [EVERYTHING, ...readdirSync(folder).map((name) => readFileSync(new URL(name, folder), 'utf8'))];
  const split = (text: string) => text.replace(/^;.*\n/gm, '').match(/[%@$#]?[\w.]+|\s+|./g) ?? [];
  const counts = { refused: 0, compiled: 0 };
  const places = fc.noBias(fc.nat());
  const property = fc.property(fc.constantFrom(...samples), places, places, fc.nat(5), (sample, at, from, kind) => {
    const words = split(sample);
    const place = at % words.length;
    const alike = split(kind === 0 ? samples[from % samples.length] : sample).filter(
      (word) => kind === 0 || /\w/.test(word[0]) === /\w/.test(words[place][0]),
    );
    words[place] = kind === 1 ? '' : alike[from % alike.length];
    try {
      const module = parse(words.join(''));
      for (const pass of ALL_PASSES) runPass(pass, module, contextFor(module));
      counts.compiled++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      expect(error.diagnostics[0].position?.line).toBeGreaterThan(0);
      counts.refused++;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
  expect(Math.min(counts.refused, counts.compiled)).toBeGreaterThan(100);
});
