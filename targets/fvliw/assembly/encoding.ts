/** Between instructions, their words and their text. */
import { INSTRUCTION_POINTER, REGISTER_COUNT } from '../architecture.js';
import { type Field, FORMS, type Form, type Role } from './forms.js';

const ENDS_GROUP = 1;
/** The next word holds the immediate, and its own field is zero. */
const IS_LONG = 2;
const REGISTER_BITS = 5;

export interface Instruction {
  readonly form: Form;
  readonly registers: Readonly<Partial<Record<Role, number>>>;
  readonly immediate?: number;
  readonly isLong: boolean;
  /** The dependence bit: the next instruction may depend on this one, or on earlier ones. */
  readonly endsGroup: boolean;
}

const widthOf = (field: Field): number => (field.kind === 'register' ? REGISTER_BITS : field.width);
const maskOf = (field: Field): number => ((1 << widthOf(field)) - 1) << field.shift;

export const immediateField = ({ fields }: Form): Field | undefined => fields.find(({ kind }) => kind === 'immediate');

export function fitsShort(form: Form, value: number): boolean {
  const field = immediateField(form);
  return field !== undefined && value >= -(2 ** (widthOf(field) - 1)) && value < 2 ** (widthOf(field) - 1);
}

/** Why an instruction cannot write this register, if it cannot. */
export function badDestination({ action }: Form, dest: number | undefined): string | undefined {
  if (dest === undefined) return undefined;
  const last = action.kind === 'arithmetic' && action.operator === 'mul' ? dest + 1 : dest;
  if (last >= REGISTER_COUNT) return 'a product fills two registers, so it cannot go to $r31';
  const isPointer = dest === INSTRUCTION_POINTER || last === INSTRUCTION_POINTER;
  return isPointer ? '$r29 is the instruction pointer, which only jumps can change' : undefined;
}

export function encode({ form, registers, immediate = 0, isLong, endsGroup }: Instruction): number[] {
  let word = form.bits | (endsGroup ? ENDS_GROUP : 0) | (isLong ? IS_LONG : 0);
  for (const field of form.fields) {
    const value = field.kind === 'register' ? (registers[field.role] ?? 0) : isLong ? 0 : immediate;
    word |= (value << field.shift) & maskOf(field);
  }
  return isLong ? [word >>> 0, immediate >>> 0] : [word >>> 0];
}

function decodeAs(form: Form, word: number, next: number | undefined): Instruction | undefined {
  const isLong = (word & IS_LONG) !== 0;
  if (isLong && (next === undefined || !immediateField(form))) return undefined;
  const registers: Partial<Record<Role, number>> = {};
  let immediate: number | undefined;
  for (const field of form.fields) {
    if (field.kind === 'register') registers[field.role] = (word & maskOf(field)) >>> field.shift;
    else immediate = isLong ? (next ?? 0) | 0 : (word << (32 - field.shift - field.width)) >> (32 - field.width);
  }
  const instruction = { form, registers, immediate, isLong, endsGroup: (word & ENDS_GROUP) !== 0 };
  return encode(instruction)[0] === word >>> 0 && !badDestination(form, registers.dest) ? instruction : undefined;
}

const FORMS_BY_OPCODE = Array.from({ length: 256 }, (_, opcode) => FORMS.filter(({ bits }) => bits >>> 24 === opcode));

/** Gives nothing for a word that no instruction encodes to, such as one with an unused bit set. */
export function decode(word: number, next: number | undefined): Instruction | undefined {
  for (const form of FORMS_BY_OPCODE[word >>> 24]) {
    const instruction = decodeAs(form, word, next);
    if (instruction) return instruction;
  }
  return undefined;
}

export const sizeOf = ({ isLong }: Pick<Instruction, 'isLong'>): number => (isLong ? 2 : 1);

/** `.l` asks for a data word where the immediate would fit without one. */
export function textOf({ form, registers, immediate = 0, isLong, endsGroup }: Instruction): string {
  const operands = form.fields.map((field) => (field.kind === 'register' ? `$r${registers[field.role]}` : immediate));
  const mnemonic = `${form.mnemonic}${isLong && fitsShort(form, immediate) ? '.l' : ''}`;
  return [mnemonic, operands.join(', '), endsGroup ? ';;' : ''].filter((part) => part !== '').join(' ');
}
