/** Gives one name to the two sides of each copy whose live ranges do not overlap, the most frequent copies first. */
import type { Reg } from '../lcode/ir.js';
import { isVirtual, type MachineFunction, type MachineOp, renameRegisters } from '../mcode/mcode.js';
import { addRange, computeLiveRanges, overlap } from './live-ranges.js';

export function isSelfCopy(op: MachineOp): boolean {
  return op.opcode === 'copy' && op.dests[0] === op.srcs[0] && !(op.guard && op.dests[0].type === 'pred');
}

function copiesByWeight(func: MachineFunction): { dest: Reg; source: Reg; weight: number }[] {
  const copies = [];
  for (const { ops, weight } of func.blocks) {
    for (const op of ops) {
      for (const { opcode, dests, srcs } of op.opcode === 'select' ? (op.inner ?? []) : [op]) {
        if (opcode !== 'copy' || !isVirtual(dests[0]) || !isVirtual(srcs[0])) continue;
        copies.push({ dest: dests[0], source: srcs[0], weight });
      }
    }
  }
  return copies.sort((a, b) => b.weight - a.weight);
}

export function coalesceCopies(func: MachineFunction): void {
  const copies = copiesByWeight(func);
  if (copies.length === 0) return;
  const ranges = computeLiveRanges(func);
  const mergedInto: (Reg | undefined)[] = new Array(func.nextRegId);
  const find = (reg: Reg): Reg => {
    let root = reg;
    for (let next = mergedInto[root.id]; next; next = mergedInto[root.id]) root = next;
    if (root !== reg) mergedInto[reg.id] = root;
    return root;
  };
  for (const { dest, source } of copies) {
    const [small, large] = [find(dest), find(source)]
      .map((reg) => ({ reg, range: ranges.get(reg) ?? [] }))
      .sort((a, b) => a.range.length - b.range.length);
    if (small.reg === large.reg || overlap(small.range, large.range)) continue;
    addRange(large.range, small.range);
    mergedInto[small.reg.id] = large.reg;
  }
  for (const block of func.blocks) {
    for (const op of block.ops) renameRegisters(op, find);
    block.ops = block.ops.filter((op) => !isSelfCopy(op));
  }
}
