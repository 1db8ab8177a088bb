/**
 * The Mcode opcodes of the generic target. An access's sources are its base, the value that it stores, its
 * displacement and its step, where it has them.
 */
import type { Machine } from '../../src/machine/machine.js';
import type { Instruction, InstructionEffect } from '../../src/mcode/code-generator.js';
import { fileOf, type MachineOp } from '../../src/mcode/mcode.js';
import { required } from '../../src/support/diagnostics.js';
import { memoryOperandEntries } from './memory-operands.js';
import { type ClassName, classOn } from './operation-classes.js';

export interface Row extends Instruction {
  readonly mnemonic: string;
  /** `$dN` and `$sN` are operands, `$*` is all of them, `$aN` is source N from base source 0, and `$t` the target. */
  readonly operands: string;
  /** How many of its sources it reads itself, where the others are there for the code that it leads to. */
  readonly ownSources?: number;
}

export type InstructionTable = (op: MachineOp) => Row;

type Entry = Omit<Row, 'operationClass'> & { readonly className?: ClassName };
type Entries = [opcode: string, entry: Entry][];

function entry(
  opcode: string,
  className: ClassName | undefined,
  effect: InstructionEffect = 'pure',
  details: Partial<Entry> = {},
): Entries[number] {
  return [opcode, { mnemonic: opcode, operands: '$*', className, effect, ...details }];
}

function named(names: string, className: ClassName | undefined, effect?: InstructionEffect): Entries {
  return names.split(' ').map((name) => entry(name, className, effect));
}

/** `.w` works on the low 32 bits of 64-bit registers, and extends the result's sign. */
function withWordForms(entries: Entries): Entries {
  return entries.flatMap(([opcode, { className, effect }]) =>
    [opcode, `${opcode}.w`].map((name) => entry(name, className, effect)),
  );
}

const INTEGER: Entries = [
  ...withWordForms([
    ...(['add', 'sub', 'shl', 'shr', 'ssr', 'mul'] as const).map((name) => entry(name, name)),
    ...named('mulh mulhu', 'mul_high'),
    ...named('div divu', 'div', 'effect'),
    ...named('mod modu', 'mod', 'effect'),
    ...named('popcnt clz ctz bswap', 'bit_count'),
    ...(['cis', 'cid', 'csi', 'cdi'] as const).flatMap((name) => named(`${name} ${name}u`, name)),
    ...named('mif mfi', 'transfer'),
  ]),
  ...(['and', 'or', 'xor', 'lda'] as const).map((name) => entry(name, name)),
  ...['', 'u', '.w', 'u.w'].flatMap((kind) => [entry(`div${kind}.silent`, 'div'), entry(`mod${kind}.silent`, 'mod')]),
  ...named('mif.pair mfi.hi', 'transfer'),
  ...named('sxt1 sxt2 zxt2 zxt4', 'extend'),
  entry('lea', 'lda', 'pure', { mnemonic: 'lda', operands: '$d0, $a1' }),
  entry('setsp', 'lda', 'fence', { mnemonic: 'lda', operands: '$d0, $a1' }),
  entry('sel', 'select'),
];

const COMPARISONS: Entries = [
  ...(['seq', 'sne', 'feq', 'fne', 'flt', 'fle'] as const).map((name) => entry(name, name)),
  ...(['slt', 'sle', 'sgt', 'sge'] as const).flatMap((name) => named(`${name} ${name}u`, name)),
  ...(['feq', 'fne', 'flt', 'fle'] as const).map((name) => entry(`${name}.s`, name)),
  ...named('fun fun.s', 'fcompare'),
  entry('pand', 'predicate', 'pure', { conjoins: true }),
  entry('pxor', 'predicate'),
].map(([opcode, row]) => [opcode, { ...row, complementary: true }]);

const FLOAT: Entries = [
  ...(['fadd', 'fsub', 'fmul', 'fdiv', 'fsqrt'] as const).flatMap((name) => [
    entry(name, name),
    entry(`${name}.s`, `${name}_single`),
  ]),
  ...named('fma fms fnma', 'fma'),
  ...named('fma.s fms.s fnma.s', 'fma_single'),
  ...named('fneg fneg.s fabs fabs.s fsign fsign.s fli fsel', 'fmove'),
  entry('csd', 'csd'),
  entry('cds', 'cds'),
];

function loads(names: string, className: ClassName): Entries {
  const load = (opcode: string, details: Partial<Entry>): Entries[number] =>
    entry(opcode, className, 'load', { addresses: true, operands: '$d0, $a1', ...details });
  return names
    .split(' ')
    .flatMap((name) => [
      load(name, {}),
      load(`${name}+`, { mnemonic: name, operands: '$d0, $a1, $s2', increments: true }),
      load(`${name}.s`, { deferring: true }),
      load(`${name}.silent`, { deferring: true }),
      load(`${name}.c`, { effect: 'check' }),
      load(`${name}.a`, { advanced: true }),
      load(`${name}.sa`, { deferring: true, advanced: true }),
    ]);
}

function stores(names: string, className: ClassName): Entries {
  const store = (opcode: string, details: Partial<Entry>): Entries[number] =>
    entry(opcode, className, 'store', { addresses: true, operands: '$s1, $a2', ...details });
  return names
    .split(' ')
    .flatMap((name) => [
      store(name, {}),
      store(`${name}+`, { mnemonic: name, operands: '$s1, $a2, $s3', increments: true }),
    ]);
}

const MEMORY: Entries = [
  ...loads('ld1 ld1u ld2 ld2u ld4 ld4u ld8', 'load'),
  ...loads('fld4 fld8', 'fload'),
  ...stores('st1 st2 st4 st8', 'store'),
  ...stores('fst4 fst8', 'fstore'),
  ...['chk.s', 'chk.a'].map((name) => entry(name, 'check', 'check', { operands: '$s0, $t' })),
];

/** Where loads can defer their faults, a spilled register's tag goes with it. */
function spills(keepsTags: boolean): Entries {
  const [spill, fill] = keepsTags ? ['.spill', '.fill'] : ['', ''];
  const store = { addresses: true, spills: true, operands: '$s1, $a2' };
  const load = { addresses: true, spills: true, operands: '$d0, $a1' };
  return [
    entry('spill', 'store', 'store', { ...store, mnemonic: `st${spill}` }),
    entry('fspill', 'fstore', 'store', { ...store, mnemonic: `fst${spill}` }),
    entry('fill', 'load', 'load', { ...load, mnemonic: `ld${fill}` }),
    entry('ffill', 'fload', 'load', { ...load, mnemonic: `fld${fill}` }),
  ];
}

const CONTROL: Entries = [
  entry('jump', 'branch', 'branch', { mnemonic: 'jmp', operands: '$t', ownSources: 0 }),
  entry('jmpr', 'branch_register', 'branch', { operands: '$s0' }),
  entry('jr', 'branch_register', 'branch', { operands: '$s0', ownSources: 1 }),
  entry('jsr', 'call', 'call', { operands: 'r3, $s0', ownSources: 1 }),
  entry('jsrr', 'call_register', 'call', { operands: 'r3, $s0', ownSources: 1 }),
  entry('trap', 'branch', 'branch'),
  entry('native', 'native', 'fence'),
  entry('spr', 'spr', 'effect', { operands: '$d0, $s0' }),
  entry('rpr', 'rpr', 'effect', { operands: '$s0, $s1' }),
  entry('ramp', 'move', 'effect'),
  entry('setlc', 'move', 'effect'),
  entry('setec', 'move', 'effect', { operands: '$s0' }),
  entry('brloop', 'loop', 'branch', { operands: '$t', counted: true }),
  entry('brtop', 'loop', 'branch', { operands: '$t', counted: true }),
  entry('brwtop', 'loop', 'branch', { operands: '$t' }),
  ...['msb', 'msb.while'].map((name) => entry(name, 'move', 'effect', { operands: '$t, $*' })),
  entry('brmsb', 'loop', 'effect'),
  entry('msb.stage', undefined, 'branch'),
];

const SHARED: Entries = [
  entry('copy int', 'move', 'pure', { mnemonic: 'mov' }),
  entry('copy float', 'fmove', 'pure', { mnemonic: 'fmov' }),
  entry('copy predicate', 'predicate', 'pure', { mnemonic: 'pand', operands: '$d0, p0, $s0, p1' }),
  ...named('phi select', undefined),
  entry('barrier', undefined, 'fence'),
  entry('fallthrough', undefined, 'branch', { ownSources: 0 }),
  entry('loop', 'branch', 'branch', { counted: true }),
];

export function keepsTags({ features }: Machine): boolean {
  return features.has('speculation');
}

export function instructionTable(machine: Machine): InstructionTable {
  const entries = [
    ...INTEGER,
    ...COMPARISONS,
    ...FLOAT,
    ...MEMORY,
    ...memoryOperandEntries(machine),
    ...spills(keepsTags(machine)),
    ...CONTROL,
    ...SHARED,
  ];
  const rows = new Map<string, Row>(
    entries.map(([opcode, { className, ...row }]) => [
      opcode,
      { ...row, operationClass: className && classOn(machine, className).name },
    ]),
  );
  return ({ opcode, dests }) =>
    rows.get(opcode === 'copy' ? `copy ${fileOf(dests[0])}` : opcode) ??
    required<Row>(undefined, `instruction '${opcode}'`);
}

export function isRotating({ opcode }: MachineOp): boolean {
  return opcode === 'brtop' || opcode === 'brwtop' || opcode === 'msb.stage';
}
