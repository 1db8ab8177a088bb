/**
 * The instructions of the feature `memory-operands`. `OP.mW` takes its first source from memory, and `OP.toW` updates
 * memory in place; W is as in `ldW` and `stW`. `rsub` subtracts what is in memory from the other source.
 */
import { newOp } from '../../src/lcode/builder.js';
import type { Operand } from '../../src/lcode/ir.js';
import type { Machine } from '../../src/machine/machine.js';
import type { Instruction } from '../../src/mcode/code-generator.js';
import type { MachineOp } from '../../src/mcode/mcode.js';
import type { MemoryOperandSupport } from '../../src/mcode/memory-operands.js';
import type { ClassName } from './operation-classes.js';

/** Each operation that can take a memory operand, and the one that does the same with its sources exchanged. */
const ARITHMETIC: Readonly<Record<string, string>> = {
  ...{ add: 'add', sub: 'rsub', rsub: 'sub', and: 'and', or: 'or', xor: 'xor' },
  ...{ 'add.w': 'add.w', 'sub.w': 'rsub.w', 'rsub.w': 'sub.w' },
};
const COMPARISONS: Readonly<Record<string, string>> = {
  ...{ seq: 'seq', sne: 'sne', slt: 'sgt', sle: 'sge', sgt: 'slt', sge: 'sle' },
  ...{ sltu: 'sgtu', sleu: 'sgeu', sgtu: 'sltu', sgeu: 'sleu' },
};
/** No width is a whole register, which only spill code names. */
const LOAD_WIDTHS = ['', '1', '1u', '2', '2u', '4', '4u', '8'];
const STORE_WIDTHS = ['', '1', '2', '4', '8'];

export interface MemoryOperandForm {
  readonly mnemonic: string;
  readonly operation: string;
  readonly width: string;
  readonly className: Extract<ClassName, `cisc_${string}`>;
}

export function memoryOperandForms(): MemoryOperandForm[] {
  const family = (
    operations: readonly string[],
    infix: string,
    widths: readonly string[],
    className: MemoryOperandForm['className'],
  ): MemoryOperandForm[] =>
    operations.flatMap((operation) =>
      widths.map((width) => ({ mnemonic: `${operation}.${infix}${width}`, operation, width, className })),
    );
  const arithmetic = Object.keys(ARITHMETIC);
  const updates = arithmetic.filter((name) => !name.endsWith('.w'));
  return [
    ...family(arithmetic, 'm', LOAD_WIDTHS, 'cisc_to_reg'),
    ...family(Object.keys(COMPARISONS), 'm', LOAD_WIDTHS, 'cisc_compare'),
    ...family(updates, 'to', STORE_WIDTHS, 'cisc_to_mem'),
  ];
}

type Entry = Instruction & Pick<MemoryOperandForm, 'mnemonic' | 'className'> & { readonly operands: string };

const OPERANDS = { cisc_to_reg: '$d0, $a2, $s1', cisc_compare: '$d0, $d1, $a2, $s1', cisc_to_mem: '$s1, $a2' } as const;

/** For the instruction table. The sources are those of a store: the base, the other operand and the displacement. */
export function memoryOperandEntries({ features }: Machine): [opcode: string, entry: Entry][] {
  if (!features.has('memory-operands')) return [];
  return memoryOperandForms().map(({ mnemonic, width, className }) => [
    mnemonic,
    {
      ...{ mnemonic, className, operands: OPERANDS[className], addresses: true, spills: width === '' },
      effect: className === 'cisc_to_mem' ? 'store' : 'load',
      complementary: className === 'cisc_compare',
    },
  ]);
}

function isSameDisplacement(a: Operand, b: Operand): boolean {
  if (a.kind === 'slot' && b.kind === 'slot') return a.slot === b.slot && a.offset === b.offset;
  return a.kind === 'int' && b.kind === 'int' && a.value === b.value;
}

/** The operation with the loaded value as its first source, and its other source. */
function turned({ dests: [value] }: MachineOp, { opcode, srcs }: MachineOp): [string, Operand] | undefined {
  const exchanged = ARITHMETIC[opcode] ?? COMPARISONS[opcode];
  if (!exchanged || srcs[0] === srcs[1]) return undefined;
  return srcs[0] === value ? [opcode, srcs[1]] : [exchanged, srcs[0]];
}

/** Where spill code keeps deferred faults, it has instructions of its own, which cannot be folded. */
export function memoryOperandSupport(spillsKeepTags: boolean): MemoryOperandSupport {
  const widthOf = ({ opcode }: MachineOp, spill: string, access: RegExp): string | undefined =>
    opcode === spill && !spillsKeepTags ? '' : access.exec(opcode)?.[1];
  const loadWidth = (load: MachineOp): string | undefined => widthOf(load, 'fill', /^ld(\du?)$/);
  return {
    fromMemory(load, user) {
      const [width, form] = [loadWidth(load), turned(load, user)];
      if (width === undefined || !form) return undefined;
      const [base, displacement] = load.srcs;
      const details = { memory: load.memory, position: user.position };
      return newOp(`${form[0]}.m${width}`, [...user.dests], [base, form[1], displacement], details);
    },
    inMemory(load, user, store) {
      const [width, form] = [widthOf(store, 'spill', /^st(\d)$/), turned(load, user)];
      if (width === undefined || !form || !(user.opcode in ARITHMETIC)) return undefined;
      const [base, value, displacement] = store.srcs;
      const isSamePlace =
        loadWidth(load)?.replace('u', '') === width &&
        load.srcs[0] === base &&
        isSameDisplacement(load.srcs[1], displacement) &&
        load.memory?.aliasClass === store.memory?.aliasClass;
      // The store drops the bits in which a `.w` operation differs, unless it is of the whole register.
      const isTooWide = user.opcode.endsWith('.w') && (width === '' || width === '8');
      if (!isSamePlace || isTooWide || value !== user.dests[0] || value === base) return undefined;
      return newOp(`${form[0].replace('.w', '')}.to${width}`, [], [base, form[1], displacement], store);
    },
  };
}
