/** Folds the step of a pointer into the access that uses it. Requires phis; coalescing removes the copy it makes. */
import { forEachUse, newOp } from '../lcode/builder.js';
import type { Reg } from '../lcode/ir.js';
import type { InstructionSet } from './code-generator.js';
import {
  copyOp,
  countRegisters,
  isVirtual,
  type MachineBlock,
  type MachineFunction,
  type MachineOp,
  type RegisterCounts,
} from './mcode.js';

function fuseInBlock(
  block: MachineBlock,
  isa: InstructionSet,
  counts: RegisterCounts,
  carried: ReadonlySet<Reg>,
): void {
  const users = new Map<Reg, number[]>();
  const definedAt = new Map<Reg, number>();
  for (const [index, op] of block.ops.entries()) {
    for (const dest of op.dests) definedAt.set(dest, index);
    if (op.opcode !== 'phi') forEachUse(op, (reg) => users.get(reg)?.push(index) ?? users.set(reg, [index]));
  }
  const replaced = new Map<number, MachineOp[]>();
  for (const [index, access] of block.ops.entries()) {
    const [pointer] = access.srcs;
    if (!isa.describe(access).addresses || access.guard || !isVirtual(pointer) || !carried.has(pointer)) continue;
    const other = users.get(pointer)?.find((user) => user !== index);
    if (counts.uses[pointer.id] !== 2 || other === undefined || replaced.has(other)) continue;
    const addition = block.ops[other];
    const step = addition.guard ? undefined : isa.stepOf(addition, pointer);
    const opcode = step && isa.incrementing(access, step);
    const [stepped] = addition.dests;
    if (!opcode || !isVirtual(stepped) || counts.definitions[stepped.id] !== 1) continue;
    const stepIsLate = step.kind === 'reg' && (definedAt.get(step) ?? -1) >= index;
    if (stepIsLate || users.get(stepped)?.some((user) => user <= index)) continue;
    const fused = newOp(opcode, [...access.dests, stepped], [stepped, ...access.srcs.slice(1), step], access);
    replaced.set(index, [copyOp(stepped, pointer), fused]).set(other, []);
  }
  if (replaced.size > 0) block.ops = block.ops.flatMap((op, index) => replaced.get(index) ?? [op]);
}

export function fusePostIncrements(func: MachineFunction, isa: InstructionSet): void {
  const counts = countRegisters(func);
  for (const block of func.blocks) {
    // Outside loops the steps are better done side by side than in a chain.
    const carried = new Set(block.ops.flatMap((op) => (op.opcode === 'phi' ? op.dests : [])));
    if (carried.size > 0) fuseInBlock(block, isa, counts, carried);
  }
}
