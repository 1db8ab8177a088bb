/** Loads, stores and the stack. Memory holds words, low byte first; smaller accesses extract and insert. */
import { ILP32 } from '../../../src/lcode/data-layout.js';
import type { MemoryAccess, Operand, Reg, SlotAddress } from '../../../src/lcode/ir.js';
import type { Opcode } from '../../../src/lcode/opcodes.js';
import { required } from '../../../src/support/diagnostics.js';
import { BASE, STACK_POINTER, WORD_BYTES } from '../architecture.js';
import { isOverAligned } from '../frame.js';
import { byteWithinWord, wordAddressOf } from './addresses.js';
import { imm, type Rule, type Selector } from './selector.js';
import { shiftLeft, shiftRight, zeroExtend } from './shifts.js';

type Word = Reg | SlotAddress;

/** A device is reached through a volatile pointer. */
function wordAt(s: Selector, pointer: Operand, { volatile }: MemoryAccess): Word {
  if (pointer.kind === 'slot' && !isOverAligned(pointer.slot)) return { ...pointer, offset: pointer.offset & ~3n };
  return wordAddressOf(s, pointer, !volatile);
}

function loadWord(s: Selector, word: Word, memory: MemoryAccess): Reg {
  return word.kind === 'slot'
    ? s.make('lw.frame', [s.machineReg(BASE), word], { memory })
    : s.make('lw', [word], { memory });
}

function storeWord(s: Selector, word: Word, value: Reg, memory: MemoryAccess): void {
  if (word.kind === 'slot') s.push('sw.frame', [], [s.machineReg(BASE), word, value], { memory });
  else s.push('sw', [], [word, value], { memory });
}

/** Raises the field to the top of the word, and brings it down from there. */
const load: Rule = (s, op) => {
  const memory = required(op.memory, 'size of a load');
  const [pointer] = op.srcs;
  const whole = loadWord(s, wordAt(s, pointer, memory), memory);
  if (memory.size === WORD_BYTES) return whole;
  const bits = 8 * memory.size;
  const byte = byteWithinWord(s, pointer);
  const raised =
    byte === undefined
      ? s.make('mul', [whole, s.lookUp('__bytes_to_top', s.masked(s.reg(pointer), 3), memory.size - 1)])
      : shiftLeft(s, whole, 32 - bits - 8 * byte);
  const field = zeroExtend(s, op.dests[0], shiftRight(s, raised, 32 - bits), bits);
  return byte === undefined ? field : s.masked(shiftRight(s, whole, 8 * byte), 2 ** bits - 1);
};

/** A stored value's bits in their place within the word, and the mask of the bits that stay. */
function placedField(s: Selector, [pointer, value]: readonly Operand[], size: number): { field: Reg; kept: Reg } {
  const ones = 2 ** (8 * size) - 1;
  const { min, max } = s.rangeOf(value);
  const narrowed = value.kind === 'int' ? Number(value.value) & ones : undefined;
  const low = narrowed !== undefined ? s.constant(narrowed) : s.reg(value);
  const clean = narrowed !== undefined || (min >= 0 && max <= ones) ? low : s.masked(low, ones);
  const byte = byteWithinWord(s, pointer);
  if (byte !== undefined) {
    const field = narrowed !== undefined ? s.constant(narrowed << (8 * byte)) : shiftLeft(s, clean, 8 * byte);
    return { field, kept: s.constant(~(ones << (8 * byte))) };
  }
  const place = s.lookUp('__byte_places', s.masked(s.reg(pointer), 3));
  return { field: s.make('mul', [clean, place]), kept: s.not(s.make('muli', [place, imm(ones)])) };
}

const store: Rule = (s, op) => {
  const memory = required(op.memory, 'size of a store');
  const word = wordAt(s, op.srcs[0], memory);
  if (memory.size === WORD_BYTES) return void storeWord(s, word, s.reg(op.srcs[1]), memory);
  const { field, kept } = placedField(s, op.srcs, memory.size);
  const rewrite = { ...memory, rewritesWord: true };
  storeWord(s, word, s.make('or', [s.make('and', [loadWord(s, word, rewrite), kept]), field]), rewrite);
  return undefined;
};

const stackPointer = (s: Selector): Reg => s.make('muli', [s.machineReg(STACK_POINTER), imm(WORD_BYTES)]);

const setStackPointer = (s: Selector, pointer: Reg): undefined =>
  void s.push('move-stack', [s.machineReg(STACK_POINTER)], [shiftRight(s, pointer, 2)]);

/** The outgoing arguments stay at the bottom of the stack, below the new block. */
const allocate: Rule = (s, { srcs }) => {
  const bottom = s.masked(s.make('sub', [stackPointer(s), s.reg(srcs[0])]), -ILP32.stackAlignment);
  setStackPointer(s, bottom);
  return s.plus(bottom, s.frame.outgoing.size);
};

const barrier: Rule = (s) => void s.push('barrier', [], []);

export const MEMORY_RULES: Readonly<Partial<Record<Opcode, Rule>>> = {
  load,
  store,
  alloca: allocate,
  stacksave: stackPointer,
  stackrestore: (s, { srcs }) => setStackPointer(s, s.reg(srcs[0])),
  fence: barrier,
  barrier,
  prefetch: () => undefined,
};
