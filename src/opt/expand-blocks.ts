/** Turns `copyblock` and `clearblock` into loads and stores where they are few, and otherwise into library calls. */
import { intConstant, newOp, TYPE_BYTES, zeroOf } from '../lcode/builder.js';
import type { FloatType, Func, IntType, Op, Operand } from '../lcode/ir.js';
import { emit } from './edit.js';
import { fold } from './fold.js';
import type { PassContext } from './pass.js';

/** One scalar of a block, at an offset from its start. */
export interface Piece {
  readonly offset: number;
  readonly size: number;
  readonly type: IntType | FloatType;
}

const MAX_INLINE_PIECES = 16;

export function isBlockOperation({ opcode }: Op): boolean {
  return opcode === 'copyblock' || opcode === 'clearblock';
}

/** Covers `start` to `end` with naturally aligned integers of at most `widest` bytes. */
export function integerPieces(start: number, end: number, widest: number): Piece[] {
  const pieces: Piece[] = [];
  for (let offset = start, size = widest; offset < end; offset += size) {
    for (size = widest; offset % size !== 0 || offset + size > end; ) size /= 2;
    pieces.push({ offset, size, type: size === 8 ? 'i64' : 'i32' });
  }
  return pieces;
}

/** All loads come before the stores, so that the scheduler need not prove them apart. */
export function expandIntoPieces(func: Func, op: Op, pieces: readonly Piece[], pointer: IntType): Op[] {
  const { position, guard } = op;
  const ops: Op[] = [];
  const address = (base: Operand, offset: number): Operand => {
    const srcs = [base, intConstant(pointer, offset)];
    return offset === 0 ? base : (fold('add', pointer, srcs) ?? emit(func, ops, 'add', pointer, srcs, { position }));
  };
  const details = (size: number): Partial<Op> => ({
    position,
    guard,
    memory: { ...op.memory, size, align: undefined },
  });
  const values = pieces.map(({ offset, size, type }) =>
    op.opcode === 'clearblock'
      ? zeroOf(type)
      : emit(func, ops, 'load', type, [address(op.srcs[1], offset)], details(size)),
  );
  for (const [index, { offset, size }] of pieces.entries()) {
    ops.push(newOp('store', [], [address(op.srcs[0], offset), values[index]], details(size)));
  }
  return ops;
}

function libraryCall({ opcode, srcs, position }: Op, size: number, type: IntType): Op {
  const name = opcode === 'copyblock' ? 'memcpy' : 'memset';
  const second = srcs[1] ?? zeroOf('i32');
  const args = [srcs[0], second, intConstant(type, size)];
  const signature = { params: [type, opcode === 'copyblock' ? type : 'i32', type], result: type } as const;
  return newOp('call', [], [{ kind: 'symbol', type, name, offset: 0n, isFunction: true }, ...args], {
    signature,
    position,
  });
}

function expandEach(func: Func, pointer: IntType, expandLarge: (op: Op, size: number) => Op): void {
  const expand = (op: Op): Op | Op[] => {
    if (!op.memory || !isBlockOperation(op)) return op;
    const { size, align = 1 } = op.memory;
    const widest = Math.min(align, TYPE_BYTES[pointer]);
    if (size > widest * MAX_INLINE_PIECES) return expandLarge(op, size);
    return expandIntoPieces(func, op, integerPieces(0, size, widest), pointer);
  };
  for (const block of func.blocks) if (block.ops.some(isBlockOperation)) block.ops = block.ops.flatMap(expand);
}

export function expandBlockOperations(func: Func, { layout: { pointer } }: PassContext): void {
  expandEach(func, pointer, (op, size) => libraryCall(op, size, pointer));
}

/** Leaves the large ones, whose effects alias analysis knows better than a call's. */
export function expandSmallBlockOperations(func: Func, { layout: { pointer } }: PassContext): void {
  expandEach(func, pointer, (op) => op);
}
