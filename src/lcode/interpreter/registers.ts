/**
 * A function's operands, each in a cell of one buffer: registers and slot addresses first, then constants.
 * A cell is named by the index of its first 32-bit word, and has two words, or four for an `f80`.
 * A 32-bit value leaves the second word zero, so that addresses of both widths are read alike.
 */
import { required } from '../../support/diagnostics.js';
import type { FloatConstant, Func, IntConstant, Operand, StackSlot, SymbolAddress, Type } from '../ir.js';
import { alignUp } from './memory.js';

/** One operation, bound to its cells. */
export type Step = () => void;

/** The words that hold a value. */
export const TYPE_WORDS: Readonly<Record<Type, number>> = { pred: 1, i32: 1, f32: 1, i64: 2, f64: 2, f80: 4 };

/** Views of the same cells. */
export interface Cells {
  readonly words: Int32Array;
  readonly singles: Float32Array;
  readonly doubles: Float64Array;
  readonly longs: BigInt64Array;
}

export interface Registers extends Cells {
  cellOf(operand: Operand): number;
  /** The leading words that belong to one activation of the function. */
  readonly activationWords: number;
  /** The cells that a call fills with addresses in its frame. */
  readonly slotAddresses: readonly { readonly cell: number; readonly offset: bigint; readonly nearOffset?: number }[];
  readonly frameBytes: number;
  readonly frameAlignment: number;
}

/** An offset within this reach changes only the lower word of a stack address. */
const NEAR = 0x4000_0000n;

function layOutFrame(slots: Iterable<StackSlot>): { offsets: Map<number, number>; bytes: number; alignment: number } {
  const frame = { offsets: new Map<number, number>(), bytes: 0, alignment: 1 };
  for (const { id, size, align } of slots) {
    const offset = alignUp(frame.bytes, align);
    frame.offsets.set(id, offset);
    frame.bytes = offset + Math.max(size, 1);
    frame.alignment = Math.max(frame.alignment, align);
  }
  return frame;
}

function forEachOperand(func: Func, visit: (operand: Operand) => void): void {
  for (const param of func.params) visit(param);
  for (const block of func.blocks) {
    for (const op of block.ops) {
      for (const dest of op.dests) visit(dest);
      for (const source of op.srcs) visit(source);
      if (op.guard) visit(op.guard);
    }
  }
}

/** Takes any integer, or a float's encoding. */
export function writeBits({ words, longs }: Cells, cell: number, type: Type, bits: bigint): void {
  longs[cell >> 1] = bits;
  if (type === 'f80') longs[(cell >> 1) + 1] = bits >> 64n;
  else if (TYPE_WORDS[type] === 1) words[cell + 1] = 0;
}

/** The value as an unsigned integer, or a float's encoding. */
export function readBits({ words, longs }: Cells, cell: number, type: Type): bigint {
  const low = BigInt.asUintN(64, longs[cell >> 1]);
  return type === 'f80' ? low | (BigInt(words[cell + 2] & 0xffff) << 64n) : low;
}

export function allocateRegisters(func: Func, addressOf: (symbol: SymbolAddress) => bigint): Registers {
  const frame = layOutFrame(func.slots);
  const registerCells = new Map<number, number>();
  const slotCells = new Map<bigint, number>();
  const otherCells = new Map<Operand, number>();
  const constants: (IntConstant | FloatConstant | SymbolAddress)[] = [];
  let size = 0;
  const take = (type: Type): number => {
    const cell = size;
    size += type === 'f80' ? 4 : 2;
    return cell;
  };
  forEachOperand(func, (operand) => {
    if (operand.kind === 'reg') {
      if (!registerCells.has(operand.id)) registerCells.set(operand.id, take(operand.type));
    } else if (operand.kind === 'slot') {
      const offset = BigInt(required(frame.offsets.get(operand.slot.id), `slot of ${func.name}`)) + operand.offset;
      const cell = slotCells.get(offset) ?? take(operand.type);
      slotCells.set(offset, cell);
      otherCells.set(operand, cell);
    } else constants.push(operand);
  });
  const activationWords = size;
  for (const constant of constants) if (!otherCells.has(constant)) otherCells.set(constant, take(constant.type));

  const buffer = new ArrayBuffer(size * 4);
  const registers: Registers = {
    words: new Int32Array(buffer),
    singles: new Float32Array(buffer),
    doubles: new Float64Array(buffer),
    longs: new BigInt64Array(buffer),
    cellOf: (operand) =>
      required(operand.kind === 'reg' ? registerCells.get(operand.id) : otherCells.get(operand), 'cell'),
    activationWords,
    slotAddresses: Array.from(slotCells, ([offset, cell]) => ({
      cell,
      offset,
      nearOffset: -NEAR < offset && offset < NEAR ? Number(offset) : undefined,
    })),
    frameBytes: frame.bytes,
    frameAlignment: frame.alignment,
  };
  for (const each of constants) {
    const bits = each.kind === 'symbol' ? addressOf(each) : each.kind === 'int' ? each.value : each.bits;
    writeBits(registers, registers.cellOf(each), each.type, bits);
  }
  return registers;
}

export function copyWords(to: Int32Array, toCell: number, from: Int32Array, fromCell: number, count: number): void {
  for (let word = 0; word < count; word++) to[toCell + word] = from[fromCell + word];
}

export function moveStep(w: Int32Array, d: number, a: number, type: Type): Step {
  if (type === 'f80') return () => copyWords(w, d, w, a, 4);
  return () => {
    w[d] = w[a];
    w[d + 1] = w[a + 1];
  };
}

const JUNK = 0xdeadbeef | 0;

/** A value that no correct program uses. A predicate has none, so it changes each time instead. */
export function writeJunk(words: Int32Array, cell: number, type: Type): void {
  if (type === 'pred') words[cell] ^= 1;
  else for (let word = 0; word < TYPE_WORDS[type]; word++) words[cell + word] = JUNK;
}
