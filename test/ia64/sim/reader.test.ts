import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/support/diagnostics.js';
import { packageFile } from '../../../src/support/package-files.js';
import { program, read, report, reported, runFiles, wordsOf } from './harness.js';
import { generator } from './random-cases.js';

function diagnosticsOf(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof InputError) return error.diagnostics;
    throw error;
  }
  return [];
}

test.each([
  ['  frob r1 = r2', 3, /unknown instruction 'frob'/],
  ['add r1 = r2', 1, /wrong operands for add, which takes r=r,r/],
  ['adds r1 = 8192, r2', 1, /8192 is not between -8192 and 8191/],
  ['addl r1 = 1, r4', 1, /r0 to r3/],
  ['mov r0 = 1', 1, /cannot be written/],
  ['ld8 r2 = [r2], 8', 1, /its own target/],
  ['cmp.lt.or p6, p7 = r2, r3', 1, /with r0/],
  ['add.s1 r1 = r2, r3', 1, /unknown instruction/],
  ['mov r2 = loc0', 10, /no register 'loc0'/],
  ['(p1) br.ctop x', 1, /cannot have a guard/],
  ['(r1) nop 0', 2, /predicate register/],
  ['{ .mii; mov f2 = f3 }', 9, /does not fit in this .mii bundle/],
  ['{ .mfi; nop.m 0 ;; nop.f 0 }', 20, /after the stop/],
  ['{ .mii', 1, /not closed/],
  ['br .', 1, /cannot refer to '.'/],
  ['br .L9', 4, /undefined label '.L9'/],
  ['x: x:', 4, /already defined on line 2/],
  ['data1 256', 7, /does not fit/],
  ['data8 1 / 0', 12, /division by zero/],
  ['data8 09', 7, /not a number/],
  ['stringz "abc', 9, /unterminated string/],
  ['.align 3', 8, /power of two/],
  ['.skip 1 << 40', 7, /limit/],
  ['.macro x', 1, /unknown directive/],
  ['movl r2 = @tprel(x)', 11, /not supported/],
  ['/* open', 1, /unterminated comment/],
])('%s is refused', (line, column, message) => {
  expect(diagnosticsOf(() => read(`// first\n${line}\n`))).toEqual([
    {
      severity: 'error',
      message: expect.stringMatching(message),
      position: { file: 'test.s', line: 2, column },
      sourceLine: line,
    },
  ]);
});

test('several errors are reported together', () => {
  expect(diagnosticsOf(() => read('frob\nnop 0\nfrob')).map(({ position }) => position.line)).toEqual([1, 3]);
});

test('damaged files give diagnostics or run, and never crash', () => {
  const random = generator(1);
  const texts = [
    readFileSync(packageFile('targets/ia64/runtime/setjmp.s'), 'utf8'),
    program('movl r2 = @fptr(x) + 1', 'x = y - 8\ny: data8 x\n'),
  ];
  let refused = 0;
  for (let round = 0; round < 600; round++) {
    const text = random.pick(texts);
    const [at, from] = [random.below(text.length), random.below(text.length)];
    const damaged = text.slice(0, at) + text.slice(from, from + random.below(6)) + text.slice(at + random.below(4));
    if (diagnosticsOf(() => runFiles([damaged], { maxCycles: 1000 })).length > 0) refused++;
  }
  expect(refused).toBeGreaterThan(300);
  expect(diagnosticsOf(() => read(`data8 ${'('.repeat(100_000)}`))[0].message).toMatch(/terms/);
});

test('data directives lay out bytes as GNU as does', () => {
  const data = String.raw`.data
    bytes: data1 1, -1; data4 2; data2.ua 0x304; stringz "a\n\101;//"; .ascii "é"; .skip 2, 7; .align 8
    data8 2 + 3 * 4 | 1, end - bytes; real4 1.5
    end:`;
  const body = `mov out0 = 1; movl out1 = bytes; mov out2 = end - bytes; mov r15 = 1027 ;; break 0x100000`;
  expect(runFiles([program(body, data)]).output.toString('hex')).toBe(
    '01ff0000020000000403610a413b2f2f00c3a90707000000' + '0f00000000000000' + '2c00000000000000' + '0000c03f',
  );
});

test('a file with a byte-order mark and CRLF reads like a clean one', () => {
  const text = program(`mov r8 = 5 ${report('r8')}`);
  expect(wordsOf(runFiles([`\ufeff${text.replaceAll('\n', '\r\n')}`]).output)).toEqual([5n]);
});

test('hand-written code may name registers, number labels and leave stops to .auto', () => {
  const body = `.auto
    total = r14
    .rotr value[2]
    mov total = 0; mov ar.lc = 2; mov ar.ec = 1; mov value[1] = 1
    1: add value[0] = value[1], value[1]; add total = total, value[0]; br.ctop.sptk 1b
    br 1f; mov total = 0
    1: st8 [r5] = total, 8`;
  expect(reported(body)).toEqual([14]);
});

describe('linking', () => {
  const main = program(`movl r14 = value ;; ld8 r8 = [r14] ${report('r8')}`);
  const defining = (binding, value) => `.data\n.${binding} value#\nvalue: data8 ${value}`;
  const valueWith = (...others) => Number(wordsOf(runFiles([main, ...others]).output)[0]);

  test('prefers a strong definition, then a common one, then the first weak one', () => {
    expect(valueWith(defining('weak', 1), defining('global', 2), '.common value, 8, 8')).toBe(2);
    expect(valueWith(defining('weak', 1), '.common value, 8, 8', '.common value, 4, 4')).toBe(0);
    expect(valueWith(defining('weak', 1), defining('weak', 3))).toBe(1);
  });

  test('follows aliases, and keeps local names apart', () => {
    expect(valueWith('.data\nvalue: data8 4', '.data\n.global value\nvalue = other + 8\nother: data8 5, 6')).toBe(6);
  });

  test('lists what an object defines and needs', () => {
    const object = read('.weak a, b\n.global c, d\na: c: data8 b, d, e, f, __gp\nf:');
    expect([object.defines, object.needs]).toEqual([
      ['a', 'c'],
      ['d', 'e'],
    ]);
  });

  test('makes a pointer to a missing weak function null', () => {
    expect(reported(`.weak absent\nmovl r8 = @fptr(absent) ${report('r8')}`)).toEqual([0]);
  });

  test.each([
    [[], /undefined symbol 'value'/],
    [[defining('global', 1), defining('global', 2)], /'value' is already defined in test1.s/],
    [['.global value\nvalue = other\nother = value'], /in terms of itself/],
    [
      [`${defining('global', 1)}\n.skip 1 << 22\n.text\naddl r2 = @gprel(value), gp`],
      /not between -2097152 and 2097151/,
    ],
  ])('refuses %j', (others, message) => {
    expect(diagnosticsOf(() => valueWith(...others))[0].message).toMatch(message);
  });
});
