/** Removes the operations that nothing needs. Selection relies on it: it emits whatever might be needed. */
import { forEachUse } from '../lcode/builder.js';
import type { Reg } from '../lcode/ir.js';
import type { InstructionSet } from './code-generator.js';
import { isVirtual, type MachineFunction, type MachineOp } from './mcode.js';

function isRemovable(isa: InstructionSet, op: MachineOp): boolean {
  const { effect } = isa.describe(op);
  if (effect !== 'pure' && (effect !== 'load' || op.memory?.volatile)) return false;
  return op.dests.every((dest) => isVirtual(dest) || dest.hardwired);
}

/** Gives the registers that are read. `wanted` are read by something outside the operations. */
export function sweep(
  isa: InstructionSet,
  lists: readonly { ops: MachineOp[] }[],
  wanted: Iterable<Reg> = [],
): ReadonlySet<Reg> {
  const definitions = new Map<Reg, MachineOp[]>();
  const read = new Set(wanted);
  const noteRead = (reg: Reg): void => void read.add(reg);
  const kept = new Set<MachineOp>();
  for (const { ops } of lists) {
    for (const op of ops) {
      if (isRemovable(isa, op)) {
        for (const dest of op.dests) {
          if (dest.hardwired) continue;
          const earlier = definitions.get(dest);
          if (earlier) earlier.push(op);
          else definitions.set(dest, [op]);
        }
      } else {
        kept.add(op);
        forEachUse(op, noteRead);
      }
    }
  }
  for (const reg of read) {
    for (const op of definitions.get(reg) ?? []) {
      kept.add(op);
      forEachUse(op, noteRead);
    }
  }
  for (const list of lists) list.ops = list.ops.filter((op) => kept.has(op));
  return read;
}

export function discardUnreadPredicates(ops: readonly MachineOp[], read: ReadonlySet<Reg>, sink: Reg): void {
  for (const { dests } of ops) {
    for (const [index, dest] of dests.entries()) {
      if (dest.type === 'pred' && isVirtual(dest) && !read.has(dest)) dests[index] = sink;
    }
  }
}

export function removeDeadMcode(func: MachineFunction, isa: InstructionSet): void {
  const read = sweep(isa, func.blocks);
  const sink = isa.discardedPredicate(func);
  for (const { ops } of func.blocks) discardUnreadPredicates(ops, read, sink);
}
