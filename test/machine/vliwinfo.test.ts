import { expect, test } from 'vitest';
import { familiesOf } from '../../src/machine/vliwinfo/opcodes.js';
import { load, refusal, resourcesOf, timingOf, VLIWINFO } from './foreign-samples.js';

test('equal units become one resource, held for the delay', () => {
  const machine = load(VLIWINFO);
  expect(resourcesOf(machine)).toEqual({ fu1: 1, fu2_to_fu3: 2, fu4: 1 });
  expect(timingOf(machine, 'mul')).toEqual(['fu2_to_fu3@0 fu2_to_fu3@1 = 4']);
  expect(timingOf(machine, 'fdiv')).toEqual(['fu4@0 fu4@1 = 14']);
  expect([...machine.features]).toEqual(['predication']);
  expect(Object.values(machine.registers).map(({ count, bits }) => `${count}x${bits}`)).toEqual([
    '24x32',
    '16x64',
    '8x1',
  ]);
});

test('an opcode runs on the units that list it, the fastest first', () => {
  const machine = load(VLIWINFO);
  expect(timingOf(machine, 'add')).toEqual(['fu2_to_fu3@0 = 1', 'fu1@0 = 2']);
  expect(timingOf(machine, 'sub')).toEqual(['fu2_to_fu3@0 = 1']);
});

test('a later line overrides an abbreviation, and conversions between floats follow CFI', () => {
  const latencies = ['shl', 'shr', 'cis', 'cdi', 'csd'].map(
    (name) => timingOf(load(VLIWINFO), name)[0].split(' = ')[1],
  );
  expect(latencies).toEqual(['3', '1', '6', '7', '7']);
});

// Appendix A's opcodes, and the target's class for each.
const RENAMED = { MOV: 'move', LD: 'load', FLD: 'fload', ST: 'store', FST: 'fstore', FMOV: 'fmove', JMP: 'branch' };
const CLASSES = { ...RENAMED, JMPR: 'branch_register', JSR: 'call', JSRR: 'call_register' };
const OPCODES = `ADD AND CDI CDS CID CIS CSD CSI DIV FADD FDIV FEQ FGE FGT FLD FLE FLT FMOV FMUL FNE FST FSUB JMP JMPR
  JSR JSRR LD LDA MOD MOV MUL NATIVE OR RPR SEQ SGE SGT SHL SHR SLE SLT SNE SPR SSR ST SUB XOR`.split(/\s+/);

test("each opcode's latency reaches its own class and no other", () => {
  expect(familiesOf({}).flatMap(Object.values).sort()).toEqual(OPCODES);
  for (const slow of OPCODES) {
    const machine = load(`FU 1:\n${OPCODES.map((opcode) => `${opcode} 1 ${opcode === slow ? 7 : 2}`).join('\n')}`);
    const slowed = OPCODES.filter(
      (opcode) => timingOf(machine, CLASSES[opcode] ?? opcode.toLowerCase())[0] !== 'fu1@0 = 2',
    );
    expect(slowed).toEqual([slow]);
  }
});

test.each([
  ['lower case', VLIWINFO.toLowerCase()],
  ['upper case', VLIWINFO.toUpperCase()],
  ['singulars', VLIWINFO.replace(/s$/gm, '')],
  ['tabs, indents and comments', VLIWINFO.replaceAll(' ', ' \t').replaceAll('\n', '  # note\n  ')],
  ['loose punctuation', VLIWINFO.replace(/FU (\d):/g, 'FU$1').replaceAll('-bit', ' bit')],
  ['an option given twice', `4 clusters\n${VLIWINFO}`],
  ['SIMD mode with one lane', VLIWINFO.replace('VLIW mode', 'SIMD mode')],
])('a file with %s reads like the clean one', (_, text) => {
  expect(load(text)).toEqual(load(VLIWINFO));
});

test('options that are left out take their defaults', () => {
  const { registers } = load(VLIWINFO.slice(VLIWINFO.indexOf('FU 1')));
  expect(Object.values(registers).map(({ count, bits }) => `${count}x${bits}`)).toEqual(['32x32', '32x64', '32x1']);
});

test.each([
  ['1 clusters', '4 clusters', '6:1: error: no unit can run SND, RCV'],
  ['VLIW mode', 'SIMD mode\n8 clusters', '6:1: error: no unit can run PACK, UNPACK'],
  ['1 clusters', '17 clusters', "2:1: error: the number of clusters is '17'; it must be"],
  ['24 32', '9 32', '3:1: error: too few registers: the calling convention needs 10 GPRs, not 9'],
  ['24 32', '99999999999 32', "3:1: error: the number of registers is '99999999999'; it must be"],
  ['24 32-bit', '24 16-bit', "3:4: error: these registers have 32 or 64 bits, not '16'"],
  ['24 32-bit', '24', "3:1: error: this option is written as in '32 32-bit GPRs'"],
  ['16 64-bit', '8 32-bit', '4:1: error: too few float registers'],
  ['4 functional', '5 functional', '6:1: error: this line counts 5 functional units, but the file describes 4'],
  ['functional', 'fractional', "6:3: error: unknown option 'fractional units'; the nearest is 'functional units'"],
  ['FU 3', 'FU 2', '27:4: error: FU 2 is already described on line 19'],
  ['FMUL 1 5', 'FMLU 1 5', "38:1: error: unknown opcode 'FMLU'; the nearest is 'F"],
  ['FMUL 1 5', 'FMUL 1', '38:7: error: expected a number, but found the end of the line'],
  ['FMUL 1 5', 'FMUL', "38:1: error: 'FMUL' needs a delay and a latency"],
  ['FMUL 1 5', 'FMUL 0 5', "38:6: error: the delay is '0'; it must be a whole number from 1 to 1024"],
  ['FMUL 1 5', 'FMUL 1 2.5', "38:8: error: the latency is '2.5'"],
  ['FCMP 1 2\nFMUL 1 5', '', '6:1: error: no unit can run FMUL, FCMP:'],
  ['FU 1:', '', "12:1: error: an opcode's timing must follow a line such as 'FU 1:'"],
])('%s changed to %s is refused', (before, after, message) => {
  expect(refusal(() => load(VLIWINFO.replace(before, after)))).toContain(message);
});

test('there is nothing to set', () => {
  expect(refusal(() => load(VLIWINFO, { WIDTH: 2 }))).toContain(
    "cannot set 'WIDTH': a vliwinfo file has no parameters",
  );
});

test('an endless file is refused before it is parsed', () => {
  expect(refusal(() => load(`FU 1:${'\n'.repeat(500_000)}`))).toContain('at most 500000 tokens');
});
