import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadMachine } from '../../src/index.js';
import { inTemporaryFolder } from '../support/host-program.js';
import { EXIT, resultOf, runAssembly } from './harness.js';

const OPERANDS = 'seti $r5, -7; seti $r6, 3; seti $r7, 0x80000001; seti $r8, 0x7fffffff ;;';

test.each([
  ['sub $r2, $r5, $r6', 10],
  ['subi $r2, $r6, 10', 7],
  ['mul $r2, $r5, $r6', -21],
  ['mul $r1, $r5, $r6', -1],
  ['muli $r1, $r8, 16', 7],
  ['div $r2, $r5, $r6', -2],
  ['seti $r9, 0x80000000 ;; divi $r2, $r9, -1', -(2 ** 31)],
  ['nand $r5, $r6, $r2', -2],
  ['shl $r7 ;; addi $r2, $r7, 0', 2],
  ['shr $r7 ;; addi $r2, $r7, 0', 0x40000000],
  ['rol $r7 ;; addi $r2, $r7, 0', 3],
  ['ror $r7 ;; addi $r2, $r7, 0', 0xc0000000 | 0],
  ['seti $r9, cell ;; lb $r2, $r9\n.data\ncell: .word 0x12345678\n.text', 0x12000000],
  ['sb cell, $r8 ;; lw $r2, cell\n.data\ncell: .word 0x12345678\n.text', 0x7f345678],
  ['seti $r9, 0x100201 ;; sw $r9, $r5 ;; lw $r2, $r9', -7],
  ['addi $r2, $r28, 0', 0x102201],
  ['seti $r9, 1f ;; 1: sub $r2, $r9, $r29', 0],
  ['seti $r1, 1041 ;; 1: syscall ;; subi $r2, $r27, 1b', 0],
  ['callri 1f ;; 1: lw $r9, $r31 ;; subi $r2, $r9, 1b + 5', 5],
])('%s', (code, expected) => {
  expect(resultOf(`${OPERANDS} ${code}`)).toBe(expected);
});

test.each([
  ['add $r9, $r8, $r6', 0b1010],
  ['sub $r9, $r6, $r7', 0b1000],
  ['cmp $r6, 3', 0b0100],
  ['cmp $r5, $r6', 0b0010],
  ['shr $r7', 0b0001],
])('the flags V, Z, N and C after %s', (code, flags) => {
  expect(resultOf(`${OPERANDS} ${code} ;; addi $r2, $r30, 0`)).toBe(flags << 23);
});

test.each([
  ['jleri 1f, $r5, $r6', true],
  ['jleri 1f, $r6, $r6', true],
  ['jleri 1f, $r8, $r7', false],
  ['jmei 1f, $r5, $r6', false],
  ['jnei 1f, $r5, $r6', true],
  ['cmp $r7, $r8 ;; cjleri 1f', true],
  ['cmp $r8, $r7 ;; cjleri 1f', false],
  ['cmp $r6, 3 ;; cjlei 1f', true],
  ['cmp $r6, 3 ;; cjneri 1f', false],
  ['seti $r9, 2 ;; jmr $r9', true],
  ['seti $r9, 1f ;; sub $r9, $r28, $r9 ;; jme $r9, $r5, $r5', true],
  ['seti $r28, 1f - 3 ;; jmp_i 3', true],
])('whether %s jumps', (code, isTaken) => {
  expect(resultOf(`${OPERANDS} seti $r2, 1; ${code} ;; seti $r2, 2 ;; 1:`)).toBe(isTaken ? 1 : 2);
});

test.each([
  ['seti $r1, 1; add $r2, $r1, $r1', 132, /\$r1 is read in the group in which 'seti \$r1, 1' writes it/],
  ['mul $r1, $r5, $r5; seti $r2, 0', 132, /\$r2 is written in the group/],
  ['addi $r31, $r31, -1; callri 1', 132, /\$r31 is read/],
  ['jneri 1, $r0, $r0; jneri 1, $r0, $r0', 132, /one comparison/],
  ['cmp $r0, $r0; addi $r1, $r0, 1 ;; cjmeri 1', 132, /flags are undefined/],
  ['addi $r1, $r0, 1; addi $r3, $r30, 0', 132, /\$r30 is read/],
  ['seti $r1, 0 ;; .word 0x14000008', 132, /is no instruction/],
  ['cprs', 132, /no coprocessor/],
  ['div $r1, $r0, $r0', 136, /division by zero/],
  ['lw $r1, $r0', 139, /word 0x00000000, in the ROM region/],
  ['seti $r1, 0x90000000 ;; sw $r1, $r1', 139, /reserved region/],
  ['sw 0, $r1', 139, /read-only/],
  ['jmri -1', 139, /outside the code/],
  ['1: callri 1b', 139, /stack overflow/],
])('%s is stopped', (code, status, message) => {
  const { exitCode, fault } = runAssembly(`${code}\n ;; ${EXIT}`);
  expect(fault?.message).toMatch(message);
  expect(exitCode).toBe(status);
});

test('a fault names its line', () => {
  const { fault } = runAssembly('seti $r1, 1\n  shl $r1');
  expect(fault).toMatchObject({ instruction: 'shl $r1', position: { file: 'test.s', line: 4, column: 3 } });
});

test('GPIO: input pins read the outside, and output pins what was written', () => {
  const code = `seti $r5, 0xffefffff; seti $r6, 0xfff00000; seti $r7, 0x0f; seti $r8, 0x35 ;;
    sw $r6, $r7 ;; sw $r5, $r8 ;; lw $r2, $r5 ;; sw $r5, $r0 ;; ${EXIT}`;
  const { exitCode, statistics } = runAssembly(code, { inputPins: 0xaa, settings: { WIDTH: 4 } });
  expect(exitCode).toBe(0xa5);
  expect(statistics.pins).toEqual([
    { cycle: 2, outputs: 5 },
    { cycle: 4, outputs: 0 },
  ]);
});

describe('time', () => {
  const cycles = (code, settings) => runAssembly(`${code} ;; ${EXIT}`, { settings }).statistics.cycles - 2;

  test('a group takes as many cycles as the units need', () => {
    const seven = [3, 4, 5, 6, 7, 8, 9].map((number) => `seti $r${number}, 1`).join('\n');
    expect([1, 2, 4, 8].map((WIDTH) => cycles(seven, { WIDTH }))).toEqual([7, 4, 2, 1]);
  });

  test('an instruction waits for its operand, as long as the description says', () => {
    const code = 'mul $r8, $r0, $r0 ;; add $r7, $r9, $r9';
    expect([2, 5].map((MULTIPLY_LATENCY) => cycles(code, { MULTIPLY_LATENCY }))).toEqual([3, 6]);
  });

  test('a taken branch costs its bubbles', () => {
    const code = 'seti $r7, 10 ;; 1: addi $r7, $r7, -1 ;; jneri 1b, $r7, $r0';
    expect([0, 2].map((BRANCH_BUBBLES) => cycles(code, { BRANCH_BUBBLES }))).toEqual([21, 39]);
  });
});

test('a description cannot add what the encoding lacks', () => {
  const text = 'machine more extends fvliw\nfeatures predication\nregisters int 64 x 32\n';
  inTemporaryFolder((folder) => {
    writeFileSync(join(folder, 'more.mdes'), text);
    expect(() => loadMachine(join(folder, 'more.mdes'))).toThrow(/no 'predication'[\s\S]*registers int 32 x 32/);
  });
});
