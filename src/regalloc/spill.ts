/** Keeps values in memory, or makes them again, with a short-lived register at each operation that names them. */
import { computePredecessors, terminatorOf } from '../analysis/cfg.js';
import { cloneOp, forEachUse } from '../lcode/builder.js';
import type { Reg, StackSlot } from '../lcode/ir.js';
import type { InstructionSet, RegisterModel } from '../mcode/code-generator.js';
import {
  countRegisters,
  isVirtual,
  type MachineBlock,
  type MachineFunction,
  type MachineOp,
  newRegLike,
  renameRegisters,
} from '../mcode/mcode.js';
import { required } from '../support/diagnostics.js';
import { getOrMake } from '../support/memo.js';

/** The registers that one operation sets from constants, with that operation. */
export function rematerializable(func: MachineFunction, isa: InstructionSet): Map<Reg, MachineOp> {
  const { definitions, definedBy } = countRegisters(func);
  const found = new Map<Reg, MachineOp>();
  for (const op of definedBy) {
    if (!op || op.guard || op.merges || op.dests.length !== 1 || definitions[op.dests[0].id] !== 1) continue;
    const fromConstants = op.srcs.every((source) => source.kind !== 'reg' || source.hardwired);
    if (fromConstants && isa.describe(op).effect === 'pure') found.set(op.dests[0], op);
  }
  return found;
}

export function spill(
  func: MachineFunction,
  model: RegisterModel,
  spilled: ReadonlySet<Reg>,
  cheap: ReadonlyMap<Reg, MachineOp>,
): void {
  const firstNewId = func.nextRegId;
  const slots = new Map<Reg, StackSlot>();
  const slotOf = (reg: Reg): StackSlot => getOrMake(slots, reg, () => model.spillSlot(reg));
  const fetch = (reg: Reg, into: Reg): MachineOp[] => {
    const definition = cheap.get(reg);
    return definition ? [{ ...cloneOp(definition), dests: [into] }] : model.reload(into, slotOf(reg));
  };

  /** Renames the spilled registers of operations that run as one, and gives the code for either side of them. */
  const rewrite = (block: MachineBlock, ops: readonly MachineOp[]): { before: MachineOp[]; after: MachineOp[] } => {
    const read = new Set<Reg>();
    const written = new Set<Reg>();
    for (const op of ops) {
      forEachUse(op, (reg) => spilled.has(reg) && read.add(reg));
      for (const dest of op.dests) if (spilled.has(dest)) written.add(dest);
    }
    if (read.size + written.size === 0) return { before: [], after: [] };
    const temporaries = new Map<Reg, Reg>();
    const standIn = (reg: Reg): Reg =>
      spilled.has(reg) ? getOrMake(temporaries, reg, () => newRegLike(func, reg)) : reg;
    for (const op of ops) renameRegisters(op, standIn);
    const before = [...read].flatMap((reg) => fetch(reg, standIn(reg)));
    const after = [...written].flatMap((reg) => model.store(standIn(reg), slotOf(reg)));
    func.spills.set(block, (func.spills.get(block) ?? 0) + before.length + after.length);
    return { before, after };
  };

  const remade = new Set([...spilled].map((reg) => cheap.get(reg)));
  for (const block of func.blocks) {
    if (func.kernels.has(block)) continue;
    block.ops = block.ops.flatMap((op) => {
      if (remade.has(op)) return [];
      const { before, after } = rewrite(block, [op]);
      return [...before, op, ...after];
    });
  }

  // A kernel's schedule is final, so its values are fetched before it and stored after it.
  const predecessors = computePredecessors(func);
  for (const kernel of func.kernels.keys()) {
    const { before, after } = rewrite(kernel, kernel.ops);
    const preheader = predecessors[kernel.id].find((block) => block !== kernel);
    required(preheader, 'preheader').ops.splice(-1, 0, ...before);
    required(terminatorOf(kernel).targets, 'exit')[0].ops.unshift(...after);
  }

  for (const { ops } of func.blocks) {
    for (const { dests } of ops) {
      for (const dest of dests) if (isVirtual(dest) && dest.id >= firstNewId) func.unspillable.add(dest);
    }
  }
}
