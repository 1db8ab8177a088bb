/**
 * Scalar replacement of aggregates: a slot that is only loaded, stored, copied and cleared, at constant offsets,
 * becomes one register for each of its fields. Narrower accesses to a field become shifts and masks.
 */
import { intConstant, isFloatType, newOp, newReg, TYPE_BYTES } from '../lcode/builder.js';
import type { Func, IntType, Op, Operand, Reg, SlotAddress, StackSlot, Type } from '../lcode/ir.js';
import type { Opcode } from '../lcode/opcodes.js';
import { scalarType } from '../lcode/superwords.js';
import { getOrMake } from '../support/memo.js';
import { emit } from './edit.js';
import { expandIntoPieces, integerPieces, isBlockOperation, type Piece } from './expand-blocks.js';
import type { PassContext } from './pass.js';
import { repairSsa } from './ssa-repair.js';

const MAX_BLOCK_PIECES = 32;
/** Fields reach a slot through at most this many copies from the slot that names them. */
const MAX_COPY_CHAIN = 4;

/** For each slot that can be split, the distinct scalars that are accessed in it. */
type Accesses = Map<StackSlot, Map<string, Piece>>;

const widestPiece = ({ memory }: Op, pointer: IntType): number => Math.min(memory?.align ?? 1, TYPE_BYTES[pointer]);

function pieceOf(op: Op, address: SlotAddress): Piece {
  const type = scalarType((op.dests[0] ?? op.srcs[1]).type);
  return { offset: Number(address.offset), size: op.memory?.size ?? 0, type: type === 'pred' ? 'i32' : type };
}

function isSplittableUse(op: Op, index: number, { slot, offset }: SlotAddress, pointer: IntType): boolean {
  const { memory } = op;
  if (!memory || memory.volatile || op.guard || offset < 0n || Number(offset) + memory.size > slot.size) return false;
  if (isBlockOperation(op)) {
    const widest = widestPiece(op, pointer);
    return memory.size <= MAX_BLOCK_PIECES * widest && Number(offset) % widest === 0;
  }
  return (op.opcode === 'load' || op.opcode === 'store') && index === 0 && Number(offset) % memory.size === 0;
}

function note(accesses: Accesses, slot: StackSlot, piece: Piece): void {
  accesses.get(slot)?.set(`${piece.offset} ${piece.size} ${piece.type}`, piece);
}

function findAccesses(func: Func, pointer: IntType): Accesses {
  const accesses: Accesses = new Map(func.slots.map((slot) => [slot, new Map()]));
  for (const block of func.blocks) {
    for (const op of block.ops) {
      for (const [index, source] of op.srcs.entries()) {
        if (source.kind !== 'slot') continue;
        if (!isSplittableUse(op, index, source, pointer)) accesses.delete(source.slot);
        else if (!isBlockOperation(op)) note(accesses, source.slot, pieceOf(op, source));
      }
    }
  }
  return accesses;
}

/** Aligned accesses nest, so the outermost ones are the fields. Where types disagree, a field is an integer. */
function fieldsOf(pieces: Iterable<Piece>): Piece[] | undefined {
  const fields: Piece[] = [];
  for (const piece of [...pieces].sort((a, b) => a.offset - b.offset || b.size - a.size)) {
    const last = fields.at(-1);
    if (!last || piece.offset >= last.offset + last.size) fields.push(piece);
    else if (last.size === piece.size && last.type === piece.type) continue;
    else if (last.type === 'f80') return undefined;
    else fields[fields.length - 1] = { ...last, type: last.size === 8 ? 'i64' : 'i32' };
  }
  return fields;
}

/** The known fields within a block operation, relative to its start. An `f80` does not carry all of its bytes. */
function fieldsWithin(op: Op, accesses: Accesses): Piece[] {
  const { size = 0, align = 1 } = op.memory ?? {};
  const pieces = op.srcs.flatMap((address) =>
    address.kind === 'slot'
      ? Array.from(accesses.get(address.slot)?.values() ?? [], (piece) => ({
          ...piece,
          offset: piece.offset - Number(address.offset),
        }))
      : [],
  );
  const isUsable = (piece: Piece): boolean =>
    piece.offset >= 0 &&
    piece.offset + piece.size <= size &&
    piece.size <= Math.min(align, 8) &&
    piece.offset % piece.size === 0;
  return fieldsOf(pieces.filter(isUsable)) ?? [];
}

function splitBlockOperations(func: Func, accesses: Accesses, pointer: IntType): void {
  const isToSplit = (op: Op): boolean =>
    isBlockOperation(op) && op.srcs.some((each) => each.kind === 'slot' && accesses.has(each.slot));
  const operations = func.blocks.flatMap(({ ops }) => ops.filter(isToSplit));
  for (let round = 0; round < MAX_COPY_CHAIN; round++) {
    for (const op of operations.reverse()) {
      for (const field of fieldsWithin(op, accesses)) {
        for (const side of op.srcs)
          if (side.kind === 'slot') note(accesses, side.slot, { ...field, offset: field.offset + Number(side.offset) });
      }
    }
  }
  const split = (op: Op): Op[] => {
    const pieces: Piece[] = [];
    let end = 0;
    for (const field of fieldsWithin(op, accesses)) {
      pieces.push(...integerPieces(end, field.offset, widestPiece(op, pointer)), field);
      end = field.offset + field.size;
    }
    return expandIntoPieces(
      func,
      op,
      pieces.concat(integerPieces(end, op.memory?.size ?? 0, widestPiece(op, pointer))),
      pointer,
    );
  };
  if (operations.length > 0)
    for (const block of func.blocks) block.ops = block.ops.flatMap((op) => (isToSplit(op) ? split(op) : op));
}

/** A field's register may hold anything above the field's size. */
function accessField(func: Func, op: Op, piece: Piece, field: Piece, variable: Reg): Op[] {
  const { position } = op;
  const ops: Op[] = [];
  const make = (opcode: Opcode, type: Type, ...srcs: Operand[]): Reg =>
    emit(func, ops, opcode, type, srcs, { position });
  const resize = (value: Operand, type: IntType): Operand =>
    value.type === type ? value : make(type === 'i64' ? 'zext' : 'trunc', type, value);
  const move = (dest: Reg, value: Operand): Op[] => [
    ...ops,
    newOp(dest.type === value.type ? 'mov' : 'bitcast', [dest], [value], { position }),
  ];
  const { type } = field;
  if (isFloatType(type)) return op.opcode === 'load' ? move(op.dests[0], variable) : move(variable, op.srcs[1]);

  const pieceType = TYPE_BYTES[piece.type] === 8 ? 'i64' : 'i32';
  const shift = intConstant('i32', 8 * (piece.offset - field.offset));
  const mask = (1n << BigInt(8 * piece.size)) - 1n;
  if (op.opcode === 'load') {
    const bits = make('and', type, make('shru', type, variable, shift), intConstant(type, mask));
    return move(op.dests[0], resize(bits, pieceType));
  }
  const value = resize(isFloatType(piece.type) ? make('bitcast', pieceType, op.srcs[1]) : op.srcs[1], type);
  if (piece.size === field.size) return move(variable, value);
  const kept = make('and', type, variable, intConstant(type, ~(mask << shift.value)));
  return move(
    variable,
    make('or', type, kept, make('shl', type, make('and', type, value, intConstant(type, mask)), shift)),
  );
}

export function splitSlots(func: Func, { layout: { pointer } }: PassContext): void {
  if (func.slots.length === 0 || func.attributes.has('calls_setjmp')) return;
  splitBlockOperations(func, findAccesses(func, pointer), pointer);
  const fieldAt = new Map<StackSlot, Map<number, Piece>>();
  for (const [slot, pieces] of findAccesses(func, pointer)) {
    const fields = fieldsOf(pieces.values());
    const bytesOf = (field: Piece): [number, Piece][] =>
      Array.from({ length: field.size }, (_, index) => [field.offset + index, field]);
    if (fields) fieldAt.set(slot, new Map(fields.flatMap(bytesOf)));
  }
  if (fieldAt.size === 0) return;
  const variables = new Map<Piece, Reg>();
  const promote = (op: Op): Op | Op[] => {
    const [address] = op.srcs;
    const field = address?.kind === 'slot' && fieldAt.get(address.slot)?.get(Number(address.offset));
    if (!field) return op;
    return accessField(
      func,
      op,
      pieceOf(op, address),
      field,
      getOrMake(variables, field, () => newReg(func, field.type)),
    );
  };
  for (const block of func.blocks) block.ops = block.ops.flatMap(promote);
  func.slots = func.slots.filter((slot) => !fieldAt.has(slot));
  repairSsa(func, variables.values());
}
