/** Replaces each phi by copies through a register of its own (Sreedhar's first method), so no edge needs splitting. */
import { newReg } from '../lcode/builder.js';
import type { Reg } from '../lcode/ir.js';
import { getOrMake } from '../support/memo.js';
import { appendBeforeBranches, copyOp, type MachineBlock, type MachineFunction, type MachineOp } from './mcode.js';

export function leaveSsa(func: MachineFunction): void {
  const outgoing = new Map<MachineBlock, MachineOp[]>();
  for (const block of func.blocks) {
    for (const [index, op] of block.ops.entries()) {
      if (op.opcode !== 'phi') break;
      const carrier = newReg(func, op.dests[0].type);
      for (const [arm, from] of (op.targets ?? []).entries()) {
        getOrMake(outgoing, from, () => []).push(copyOp(carrier, op.srcs[arm] as Reg));
      }
      block.ops[index] = copyOp(op.dests[0], carrier);
    }
  }
  for (const [block, copies] of outgoing) appendBeforeBranches(block, copies);
  func.ssa = false;
}
