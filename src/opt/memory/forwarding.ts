/** Gets the value of a load from a value that is known to be in memory. */
import { intConstant, isIntType, TYPE_BYTES } from '../../lcode/builder.js';
import type { Func, Op, Operand, Type } from '../../lcode/ir.js';
import { isSuperword } from '../../lcode/superwords.js';
import { emit } from '../edit.js';

/** `size` bytes of memory hold the low bytes of `value`. */
export interface Contents {
  readonly value: Operand;
  readonly size: bigint;
  /** Whether the rest of the value is zero, as it is after a load. */
  readonly extended: boolean;
}

/** The part of the contents that a load reads. */
export interface Part {
  readonly type: Type;
  readonly offset: bigint;
  readonly size: bigint;
}

function bytesOf(type: Type): bigint {
  return type === 'pred' || isSuperword(type) ? 0n : BigInt(TYPE_BYTES[type]);
}

export function canExtract({ value, size }: Contents, part: Part): boolean {
  if (part.offset < 0n || part.offset + part.size > size) return false;
  if (isIntType(value.type) && isIntType(part.type)) return true;
  return part.size === size && bytesOf(value.type) === size && bytesOf(part.type) === size;
}

/** Appends the operations that are needed, if any. */
export function extract(func: Func, ops: Op[], contents: Contents, { type, offset, size }: Part): Operand {
  let { value } = contents;
  const from = value.type;
  if (!isIntType(from) || !isIntType(type)) return from === type ? value : emit(func, ops, 'bitcast', type, [value]);
  if (offset > 0n) value = emit(func, ops, 'shru', from, [value, intConstant(from, 8n * offset)]);
  if (from !== type) value = emit(func, ops, type === 'i64' ? 'zext' : 'trunc', type, [value]);
  const isClean =
    size === bytesOf(type) || size === bytesOf(from) || (contents.extended && offset + size === contents.size);
  return isClean ? value : emit(func, ops, 'and', type, [value, intConstant(type, (1n << (8n * size)) - 1n)]);
}

/** In place, so that tables of definitions stay right. */
export function turnIntoCopy(op: Op, source: Operand): void {
  op.opcode = 'mov';
  op.srcs = [source];
  op.memory = undefined;
  op.guard = undefined;
}
