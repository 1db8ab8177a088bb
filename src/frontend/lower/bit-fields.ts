/** Reads and writes a run of bits with aligned accesses. A misaligned scalar is treated as such a run too. */
import { bitsOf } from '../../lcode/builder.js';
import type { Operand } from '../../lcode/ir.js';
import { alignAt, type BitField, isSigned, sizeOf } from '../types/types.js';
import { isVolatile, rawAccess } from './access.js';
import type { Lowerer, MemoryPlace } from './context.js';
import { integerRegister, normalize } from './scalars.js';

interface Piece {
  readonly offset: number;
  readonly size: number;
  /** Where the field's lowest bit is, counted from the piece's. Negative where the field began earlier. */
  readonly shift: number;
}

/** One access if the field's region allows it, of the declared size if possible; else several that cover its bytes. */
function piecesOf({ type, align }: MemoryPlace, { bitOffset, width, regionStart, regionEnd }: BitField): Piece[] {
  const [first, end] = [Math.floor(bitOffset / 8), Math.ceil((bitOffset + width) / 8)];
  const piece = (offset: number, size: number): Piece => ({ offset, size, shift: bitOffset - 8 * offset });
  const largest = Math.min(sizeOf(type), align);
  for (let size = largest; size >= 1; size /= 2) {
    const offset = first - (first % size);
    if (offset >= regionStart && offset + size >= end && offset + size <= regionEnd) return [piece(offset, size)];
  }
  const pieces: Piece[] = [];
  for (let offset = first; offset < end; ) {
    let size = alignAt(largest, offset);
    while (offset + size > end) size /= 2;
    pieces.push(piece(offset, size));
    offset += size;
  }
  return pieces;
}

function loadPiece(lw: Lowerer, place: MemoryPlace, address: Operand, size: number): Operand {
  return lw.out.compute('load', integerRegister(place.type), [address], {
    memory: rawAccess(lw, size, isVolatile(place.type)),
  });
}

export function loadBits(lw: Lowerer, place: MemoryPlace, field: BitField): Operand {
  const { out } = lw;
  const pieces = piecesOf(place, field);
  const read = ({ offset, size }: Piece): Operand => loadPiece(lw, place, out.offset(place.address, offset), size);
  if (pieces.length === 1 && isSigned(place.type)) {
    const spare = bitsOf(integerRegister(place.type)) - field.width;
    return out.withConstant('shrs', out.withConstant('shl', read(pieces[0]), spare - pieces[0].shift), spare);
  }
  const parts = pieces.map((piece) =>
    out.withConstant(piece.shift < 0 ? 'shl' : 'shru', read(piece), Math.abs(piece.shift)),
  );
  const joined = parts.reduce((low, high) => out.compute('or', low.type, [low, high]));
  return normalize(out, joined, place.type);
}

export function storeBits(lw: Lowerer, place: MemoryPlace, field: BitField, value: Operand): void {
  const { out } = lw;
  for (const { offset, size, shift } of piecesOf(place, field)) {
    const address = out.offset(place.address, offset);
    const whole = (1n << BigInt(8 * size)) - 1n;
    const mask = (((1n << BigInt(field.width)) - 1n) << BigInt(shift)) & whole;
    let bits = out.withConstant(shift < 0 ? 'shru' : 'shl', value, Math.abs(shift));
    if (mask !== whole) {
      const others = out.withConstant('and', loadPiece(lw, place, address, size), ~mask);
      bits = out.compute('or', bits.type, [others, out.withConstant('and', bits, mask)]);
    }
    out.emit('store', [], [address, bits], { memory: rawAccess(lw, size, isVolatile(place.type)) });
  }
}
