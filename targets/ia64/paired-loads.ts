/**
 * `ldfps` and `ldfpd` need one odd and one even register. Rotating allocation arranges that; elsewhere a pair that the
 * allocator did not happen to place so becomes two loads.
 */
import { newOp } from '../../src/lcode/builder.js';
import type { Reg } from '../../src/lcode/ir.js';
import type { MachineFunction, MachineOp } from '../../src/mcode/mcode.js';
import { imm } from './immediates.js';

/** The bytes of one element, if the operation is a paired load. */
export function pairedSize({ opcode }: MachineOp): number | undefined {
  return opcode.startsWith('ldfp') ? (opcode[4] === 's' ? 4 : 8) : undefined;
}

/** The first load steps the address to the second, which steps it on or back. */
export function unpaired(op: MachineOp): MachineOp[] | undefined {
  const size = pairedSize(op);
  if (!size) return undefined;
  const [address] = op.srcs as Reg[];
  const steps = [size, op.opcode.endsWith('+') ? size : -size];
  return steps.map((step, index) => newOp(`ldf${op.opcode[4]}+`, [op.dests[index], address], [address, imm(step)], op));
}

export function splitMisplacedPairs(func: MachineFunction): void {
  const isMisplaced = (op: MachineOp): boolean =>
    pairedSize(op) !== undefined && ((op.dests[0].physical ?? 0) - (op.dests[1].physical ?? 0)) % 2 === 0;
  for (const block of func.blocks) {
    if (!func.kernels.has(block) && block.ops.some(isMisplaced))
      block.ops = block.ops.flatMap((op) => (isMisplaced(op) && unpaired(op)) || op);
  }
}
