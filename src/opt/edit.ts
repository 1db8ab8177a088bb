/** Tables over a function in SSA form, and edits of its operations. */
import { forEachUse, newOp, newReg, type OpDetails, zeroOf } from '../lcode/builder.js';
import type { Block, Func, Op, Operand, Reg, Type } from '../lcode/ir.js';
import { OPCODES, type Opcode } from '../lcode/opcodes.js';

/** Both are indexed by register id. A parameter has the entry block and no operation. */
export interface Definitions {
  readonly op: (Op | undefined)[];
  readonly block: (Block | undefined)[];
}

export function computeDefinitions(func: Func): Definitions {
  const definitions: Definitions = { op: new Array(func.nextRegId), block: new Array(func.nextRegId) };
  for (const { id } of func.params) definitions.block[id] = func.blocks[0];
  for (const block of func.blocks) {
    for (const op of block.ops) {
      for (const { id } of op.dests) {
        definitions.op[id] = op;
        definitions.block[id] = block;
      }
    }
  }
  return definitions;
}

/** By register id. */
export function countUses(func: Func): Int32Array {
  const counts = new Int32Array(func.nextRegId);
  const count = ({ id }: Reg): number => counts[id]++;
  for (const block of func.blocks) for (const op of block.ops) forEachUse(op, count);
  return counts;
}

export function countOps(blocks: Iterable<Block>): number {
  let count = 0;
  for (const block of blocks) count += block.ops.length;
  return count;
}

export function hasOpcode(func: Func, opcode: Opcode): boolean {
  return func.blocks.some(({ ops }) => ops.some((op) => op.opcode === opcode));
}

export function sameOperand(a: Operand, b: Operand): boolean {
  if (a === b) return true;
  if (a.kind === 'int') return b.kind === 'int' && a.type === b.type && a.value === b.value;
  if (a.kind === 'float') return b.kind === 'float' && a.type === b.type && a.bits === b.bits;
  if (a.kind === 'symbol') return b.kind === 'symbol' && a.name === b.name && a.offset === b.offset;
  return a.kind === 'slot' && b.kind === 'slot' && a.slot === b.slot && a.offset === b.offset;
}

/** Whether an operation must stay even where nothing uses its result. */
export function hasSideEffect(op: Op): boolean {
  const { effect } = OPCODES[op.opcode];
  if (effect === 'reads') return op.memory?.volatile === true;
  return effect !== 'pure' && effect !== 'traps' && op.opcode !== 'stacksave';
}

/** Follows a chain of replacements to its end, and shortens the chain. */
export function resolve(operand: Operand, replacements: Map<Reg, Operand>): Operand {
  if (operand.kind !== 'reg') return operand;
  const first = replacements.get(operand);
  if (first?.kind !== 'reg') return first ?? operand;
  let last: Operand = first;
  for (let next = replacements.get(first); next; next = next.kind === 'reg' ? replacements.get(next) : undefined)
    last = next;
  for (let link: Operand | undefined = operand; link?.kind === 'reg' && link !== last; ) {
    const next = replacements.get(link);
    replacements.set(link, last);
    link = next;
  }
  return last;
}

/** Gives false where the guard became false: the operation then does nothing, and the caller drops it. */
export function replaceUsesIn(op: Op, replacements: Map<Reg, Operand>): boolean {
  const { srcs } = op;
  for (let index = 0; index < srcs.length; index++) srcs[index] = resolve(srcs[index], replacements);
  if (!op.guard) return true;
  const guard = resolve(op.guard, replacements);
  op.guard = guard.kind === 'reg' ? guard : undefined;
  return guard.kind !== 'int' || guard.value !== 0n;
}

/** Replaces every use of each key, in one sweep. Chains are followed, and must have no cycle. Definitions stay. */
export function replaceUses(func: Func, replacements: Map<Reg, Operand>): void {
  if (replacements.size === 0) return;
  for (const block of func.blocks) {
    let disabled: Set<Op> | undefined;
    for (const op of block.ops) {
      if (replaceUsesIn(op, replacements)) continue;
      disabled ??= new Set();
      disabled.add(op);
    }
    if (!disabled) continue;
    const undefine = (op: Op): Op[] => op.dests.map((dest) => newOp('mov', [dest], [zeroOf(dest.type)]));
    block.ops = block.ops.flatMap((op) => (disabled.has(op) ? undefine(op) : op));
  }
}

/** Appends an operation with a new destination to a list, and gives the destination. */
export function emit(
  func: Func,
  ops: Op[],
  opcode: Opcode,
  type: Type,
  srcs: Operand[],
  details?: OpDetails<Opcode>,
): Reg {
  const dest = newReg(func, type);
  ops.push(newOp(opcode, [dest], srcs, details));
  return dest;
}

export function insertBeforeTerminator(block: Block, ops: readonly Op[]): void {
  block.ops = block.ops.slice(0, -1).concat(ops, block.ops.slice(-1));
}
