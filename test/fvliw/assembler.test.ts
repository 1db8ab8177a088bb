import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { disassemble } from '../../targets/fvliw/assembly/disassembler.js';
import { FORMS } from '../../targets/fvliw/assembly/forms.js';
import { readImage } from '../../targets/fvliw/assembly/image-files.js';
import { EXIT, imageOf, runAssembly, wordsOf } from './harness.js';

const bits = (fields) => Number.parseInt(fields.replaceAll(' ', ''), 2);

// Worked out from the draft's formats and its table of opcodes; spaces part the fields.
test.each([
  ['add $r1, $r2, $r3', '00010101 00001 00010 00011 00001 000 0'],
  ['sub $r4, $r5, $r6 ;;', '00010101 00100 00101 00110 00010 000 1'],
  ['mul $r8, $r1, $r2', '00010101 01000 00001 00010 00011 000 0'],
  ['div $r0, $r23, $r31', '00010101 00000 10111 11111 00100 000 0'],
  ['and $r1, $r2, $r3', '00010101 00011 00001 00010 00101 000 0'],
  ['xor $r1, $r2, $r3', '00010101 00011 00001 00010 00110 000 0'],
  ['nand $r1, $r2, $r3', '00010101 00011 00001 00010 00111 000 0'],
  ['or $r1, $r2, $r3', '00010101 00011 00001 00010 01000 000 0'],
  ['addi $r1, $r2, -1', '10010110 00001 00010 111111111111 0 0'],
  ['subi $r1, $r2, 2047', '10110110 00001 00010 011111111111 0 0'],
  ['muli $r2, $r3, -2048', '11110110 00010 00011 100000000000 0 0'],
  ['divi $r2, $r3, 5 ;;', '11100110 00010 00011 000000000101 0 1'],
  ['lw $r1, $r2', '00000010 00001 00010 0000000000000 0'],
  ['lb $r1, $r2', '00000011 00001 00010 0000000000000 0'],
  ['sw $r1, $r2', '00000100 00010 00001 0000000000000 0'],
  ['sb $r1, $r2', '00000101 00010 00001 0000000000000 0'],
  ['lw $r7, -2', '00000010 00111 1111111111111110 10 0'],
  ['sw 3, $r7', '00000100 00111 0000000000000011 10 0'],
  ['seti $r3, 0x1234', '00000110 00011 0001001000110100 00 0'],
  ['jmp $r5', '00000111 000 00101 000000000000000 0'],
  ['jmp_i 100', '00001000 000 0000000001100100 0000 0'],
  ['jmr $r5', '00001001 000 00101 000000000000000 0'],
  ['jmri -1', '00001010 000 1111111111111111 0000 0'],
  ['jme $r3, $r1, $r2', '00001011 001 00001 00010 00011 00000 0'],
  ['jler $r3, $r1, $r2', '00001101 010 00001 00010 00011 00000 0'],
  ['jnei 4, $r1, $r2', '00001100 011 00001 00010 000000100 0 0'],
  ['jleri -256, $r1, $r2', '00001110 010 00001 00010 100000000 0 0'],
  ['cjme $r3', '10001011 001 00011 000000000000000 0'],
  ['cjlei 7', '10001100 010 0000000000000111 0000 0'],
  ['cjner $r3', '10001101 011 00011 000000000000000 0'],
  ['cjmeri 2', '10001110 001 0000000000000010 0000 0'],
  ['call $r9', '00001111 000 01001 000000000000000 0'],
  ['calli 1', '00010000 000 0000000000000001 0000 0'],
  ['callr $r9', '00010001 000 01001 000000000000000 0'],
  ['callri 1', '00010010 000 0000000000000001 0000 0'],
  ['cprs', '00000001 00000000000000000000000 0'],
  ['syscall', '00010011 00000000000000000000000 0'],
  ['ret ;;', '00010100 00000000000000000000000 1'],
  ['shl $r1', '00010111 00001 000000000000000000 0'],
  ['shr $r1', '00011000 00001 000000000000000000 0'],
  ['rol $r1', '00011001 00001 000000000000000000 0'],
  ['ror $r1', '00011010 00001 000000000000000000 0'],
  ['cmp $r1, $r2', '00011011 00001 00010 0000000000000 0'],
  ['cmp $r1, 9', '10011011 00001 0000000000001001 00 0'],
])('%s', (text, fields) => {
  expect(fields.replaceAll(' ', '')).toHaveLength(32);
  expect(wordsOf(text)).toEqual([bits(fields)]);
});

test('an immediate that does not fit goes into the next word', () => {
  expect(wordsOf('addi $r1, $r2, 2048 ;;')).toEqual([bits('10010110 00001 00010 000000000000 1 1'), 2048]);
  expect(wordsOf('seti.l $r1, -1')).toEqual([bits('00000110 00001 0000000000000000 01 0'), 0xffffffff]);
});

test('a label is a word address, from the start of RAM', () => {
  expect(wordsOf('seti $r1, here\nhere: .word here, 4*here, alias\n.set alias, here + 1').slice(1)).toEqual([
    0x102203, 0x102203, 0x40880c, 0x102204,
  ]);
});

describe('relaxation', () => {
  const filler = (words) => 'cprs\n'.repeat(words);

  test('a branch is short exactly while it reaches', () => {
    expect(wordsOf(`jmeri end, $r0, $r0\n${filler(254)}end: ret`)).toHaveLength(256);
    const words = wordsOf(`jmeri end, $r0, $r0\n${filler(255)}end: ret`);
    expect([words.length, words[0] & 2, words[1]]).toEqual([258, 2, 257]);
    expect(wordsOf(`top: ${filler(256)}jmeri top, $r0, $r0`)).toHaveLength(257);
    expect(wordsOf(`top: ${filler(257)}jmeri top, $r0, $r0`).at(-1) | 0).toBe(-257);
  });

  test('a branch that grows pushes another out of reach, and both still arrive', () => {
    const body = `jmeri near, $r0, $r0 ;;
      back: jmeri far, $r0, $r0 ;;
      ${filler(253)}
      near: addi $r2, $r0, 20; jmri back ;;
      ${filler(300)}
      far: addi $r2, $r2, 22 ;; ${EXIT}`;
    expect(
      wordsOf(body)
        .slice(0, 4)
        .map((word, index) => (index % 2 ? word : word & 2)),
    ).toEqual([2, 257, 2, 557]);
    expect(runAssembly(body).exitCode).toBe(42);
  });
});

test('any words disassemble to text that assembles to the same words', () => {
  const nearForm = fc
    .tuple(fc.constantFrom(...FORMS), fc.nat(0xffffff), fc.nat(3))
    .map(([{ bits: fixed, fields }, noise, flags]) => {
      const used = fields.reduce((mask, { shift, width = 5 }) => mask | (((1 << width) - 1) << shift), 0);
      return (fixed | (noise & used) | flags) >>> 0;
    });
  const word = fc.oneof({ arbitrary: nearForm, weight: 6 }, fc.nat(0xffffffff), fc.constant(0));
  fc.assert(
    fc.property(fc.array(word, { minLength: 300, maxLength: 400 }), (words) => {
      const text = disassemble(Uint32Array.from(words));
      expect(text.match(/\$r/g).length).toBeGreaterThan(100);
      expect(wordsOf(text)).toEqual(words);
    }),
    { seed: 4, numRuns: 8, endOnFailure: true },
  );
});

describe('image files', () => {
  const read = (text) => [...readImage({ file: 'a.hex', format: 'hex', content: Buffer.from(text) })];

  test('raw words have their low byte first, and hexadecimal ones a line each', () => {
    expect([...imageOf('ret ;;')]).toEqual([1, 0, 0, 0x14]);
    expect(Buffer.from(imageOf('ret ;; .word 0, 255', 'hex')).toString()).toBe('14000001\n00000000\n000000ff\n');
  });

  test('a hex file may have addresses, comments, a byte-order mark and CRLF', () => {
    expect(read('\ufeff// start\r\n1 /* two */ 0000_00Ff\r\n@3 a\r\n')).toEqual([1, 255, 0, 10]);
  });

  test('bad files are refused', () => {
    expect(() => read('1\n12x4\n')).toThrow(/a\.hex:2:1: error: expected a word/);
    expect(() => read('@ffffffff 1')).toThrow(/at most/);
    expect(() => readImage({ file: 'a.bin', format: 'raw', content: new Uint8Array(6) })).toThrow(/6 bytes/);
  });
});

test.each([
  ['ad $r1, $r2, $r3', /1:1: error: .*'ad'.*'a[dn]d'/],
  ['add $r1, $r2, 3', /expected 'add \$rN, \$rN, \$rN'/],
  ['seti $r32, 0', /1:6: error: there is no \$r32/],
  ['seti $r1, 1 << 32', /does not fit in 32 bits/],
  ['mul $r31, $r1, $r2', /fills two registers/],
  ['mul $r28, $r1, $r2', /instruction pointer/],
  ['jmri nowhere', /undefined symbol 'nowhere'/],
  ['.data\n.byte 1\nodd: .byte 2', /3:1: error: 'odd' is not at the start of a word/],
  ['.data\nret', /must be in a code section/],
  ['ret\n.global _start\n_start: ret', /'_start' must be the first word/],
])('%s is refused', (text, message) => {
  expect(() => imageOf(text)).toThrow(message);
});
