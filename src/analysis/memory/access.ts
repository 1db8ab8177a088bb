/** The memory that one operation reads or writes. */
import type { Block, MemoryAccess, Op, Operand } from '../../lcode/ir.js';
import { opcodeInfo } from '../../lcode/opcodes.js';
import { superwordOf } from '../../lcode/superwords.js';
import type { Loop } from '../loops.js';
import { type Site, sitesOf } from '../structure.js';
import type { Polynomial } from '../symbolic/polynomial.js';

export interface Access {
  readonly op: Op;
  readonly block: Block;
  readonly address: Operand;
  readonly memory: MemoryAccess;
  readonly size: bigint;
  readonly writes: boolean;
  /** Added to the address, to ask about the same access in a later iteration of an outer loop. */
  readonly shift?: Polynomial;
}

/** Of loads, stores and block operations. */
export function accessesOf({ op, block }: Site): Access[] {
  const { opcode, srcs, memory } = op;
  if (!memory) return [];
  const at = (index: number, writes: boolean): Access => ({
    op,
    block,
    address: srcs[index],
    memory,
    size: BigInt(memory.size),
    writes,
  });
  if (opcode === 'copyblock') return [at(1, false), at(0, true)];
  if (opcode === 'store' || opcode === 'clearblock') return [at(0, true)];
  return opcode === 'load' ? [at(0, false)] : [];
}

export function accessesIn(loop: Loop): Access[] {
  return sitesOf(loop).flatMap(accessesOf);
}

/** A scalar load or store that the optimiser may move, merge or remove. */
export function isPlain(op: Op): boolean {
  return (op.opcode === 'load' || op.opcode === 'store') && !op.memory?.volatile && !superwordOf(op);
}

/** Whether the operation may touch memory that `accessesOf` does not list. */
export function hasUnlistedEffects({ opcode }: Op): boolean {
  return (
    opcodeInfo(opcode).effect === 'opaque' && opcode !== 'copyblock' && opcode !== 'clearblock' && opcode !== 'prefetch'
  );
}

/** Whether two accesses overlap, where the second starts this many bytes after the first. */
export function overlapAt(first: Access, second: Access, distance: bigint): boolean {
  return -second.size < distance && distance < first.size;
}
