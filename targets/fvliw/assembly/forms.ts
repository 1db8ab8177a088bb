/** The draft's instructions: each form's mnemonic, opcode and fields. */
import type { Condition } from '../registers.js';

/** `a` and `b` are the draft's $s1 and $s2; of an access, the address and the data. */
export type Role = 'dest' | 'a' | 'b' | 'target';

export type Field =
  | { readonly kind: 'register'; readonly role: Role; readonly shift: number }
  | { readonly kind: 'immediate'; readonly shift: number; readonly width: number };

export type Arithmetic = 'add' | 'sub' | 'mul' | 'div' | 'and' | 'xor' | 'nand' | 'or';
export type Shift = 'shl' | 'shr' | 'rol' | 'ror';

export interface Transfer {
  readonly kind: 'jump' | 'call';
  readonly isRelative: boolean;
  readonly condition?: Condition;
  /** Whether the condition is read from the flags, rather than from two registers. */
  readonly onFlags?: boolean;
}

export type Action =
  | { readonly kind: 'arithmetic'; readonly operator: Arithmetic }
  | { readonly kind: 'shift'; readonly operator: Shift }
  | { readonly kind: 'load' | 'store'; readonly isByte: boolean }
  | Transfer
  | { readonly kind: 'seti' | 'cmp' | 'ret' | 'syscall' | 'cprs' };

export interface Form {
  readonly mnemonic: string;
  /** The opcode, and whatever else is fixed. */
  readonly bits: number;
  /** In the order of the assembly. */
  readonly fields: readonly Field[];
  readonly action: Action;
}

const reg = (role: Role, shift: number): Field => ({ kind: 'register', role, shift });
const immediate = (shift: number, width: number): Field => ({ kind: 'immediate', shift, width });
const form = (mnemonic: string, opcode: number, fields: Field[], action: Action, fixed = 0): Form => ({
  mnemonic,
  bits: (opcode << 24) | fixed,
  fields,
  action,
});

/** Both forms of an access have one opcode, so the unused bit 2 tells them apart. */
const HAS_ADDRESS = 1 << 2;
const ON_FLAGS = 0x80;
const VALUE = immediate(3, 16);
const OFFSET = immediate(5, 16);

function accesses(): Form[] {
  return (['w', 'b'] as const).flatMap((size, index) => {
    const isByte = size === 'b';
    const [load, store] = [{ kind: 'load', isByte } as const, { kind: 'store', isByte } as const];
    return [
      form(`l${size}`, 0x02 + index, [reg('dest', 19), reg('a', 14)], load),
      form(`l${size}`, 0x02 + index, [reg('dest', 19), VALUE], load, HAS_ADDRESS),
      form(`s${size}`, 0x04 + index, [reg('a', 14), reg('b', 19)], store),
      form(`s${size}`, 0x04 + index, [VALUE, reg('b', 19)], store, HAS_ADDRESS),
    ];
  });
}

/** Four consecutive opcodes: absolute by register and by immediate, then relative by each. */
function transfers(): Form[] {
  return ['', 'i', 'r', 'ri'].flatMap((suffix, index) => {
    const [isRelative, isImmediate] = [suffix.includes('r'), suffix.includes('i')];
    const target = isImmediate ? OFFSET : reg('target', 16);
    const compared = [isImmediate ? immediate(2, 9) : reg('target', 6), reg('a', 16), reg('b', 11)];
    const conditions = [['jme', 'eq'] as const, ['jle', 'le'] as const, ['jne', 'ne'] as const];
    return [
      form(['jmp', 'jmp_i', 'jmr', 'jmri'][index], 0x07 + index, [target], { kind: 'jump', isRelative }),
      form(`call${suffix}`, 0x0f + index, [target], { kind: 'call', isRelative }),
      ...conditions.flatMap(([stem, condition], code) => {
        const action: Transfer = { kind: 'jump', isRelative, condition };
        return [
          form(`${stem}${suffix}`, 0x0b + index, compared, action, (code + 1) << 21),
          form(`c${stem}${suffix}`, ON_FLAGS + 0x0b + index, [target], { ...action, onFlags: true }, (code + 1) << 21),
        ];
      }),
    ];
  });
}

function arithmetic(): Form[] {
  const [dest, a, b] = [reg('dest', 19), reg('a', 14), reg('b', 9)];
  const onRegisters = (['add', 'sub', 'mul', 'div', 'and', 'xor', 'nand', 'or'] as const).map((operator, index) =>
    form(operator, 0x15, index < 4 ? [dest, a, b] : [a, b, dest], { kind: 'arithmetic', operator }, (index + 1) << 4),
  );
  const opcodes = { add: 0x96, sub: 0xb6, mul: 0xf6, div: 0xe6 };
  const onImmediates = (['add', 'sub', 'mul', 'div'] as const).map((operator) =>
    form(`${operator}i`, opcodes[operator], [dest, a, immediate(2, 12)], { kind: 'arithmetic', operator }),
  );
  const shifts = (['shl', 'shr', 'rol', 'ror'] as const).map((operator, index) =>
    form(operator, 0x17 + index, [dest], { kind: 'shift', operator }),
  );
  return [...onRegisters, ...onImmediates, ...shifts];
}

export const FORMS: readonly Form[] = [
  form('cprs', 0x01, [], { kind: 'cprs' }),
  ...accesses(),
  form('seti', 0x06, [reg('dest', 19), VALUE], { kind: 'seti' }),
  ...transfers(),
  form('syscall', 0x13, [], { kind: 'syscall' }),
  form('ret', 0x14, [], { kind: 'ret' }),
  ...arithmetic(),
  // The draft gives `cmp` two formats and no opcode.
  form('cmp', 0x1b, [reg('a', 19), reg('b', 14)], { kind: 'cmp' }),
  form('cmp', 0x9b, [reg('a', 19), VALUE], { kind: 'cmp' }),
];
