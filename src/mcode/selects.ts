/** A `select` is one operation until copies are coalesced, so that its result can share a register with any source. */
import { newOp } from '../lcode/builder.js';
import type { Reg } from '../lcode/ir.js';
import { isSelfCopy } from '../regalloc/coalesce.js';
import { operationClassOf, type ScheduleContext } from './code-generator.js';
import { countRegisters, isVirtual, type MachineFunction, type MachineOp, readsOf } from './mcode.js';

/** Both halves write `dest`. The first should be the one whose guard costs more to compute. */
export function selectOp(dest: Reg, halves: MachineOp[]): MachineOp {
  return newOp('select', [dest], readsOf(halves), { inner: halves, position: halves[0].position });
}

/** Where a half copies a value that nothing else reads, computes the value there instead. */
export function sinkIntoSelects(func: MachineFunction, context: ScheduleContext): void {
  const { uses, definitions } = countRegisters(func);
  const latencyOf = (op: MachineOp): number => operationClassOf(context, op)?.latency ?? 0;
  const isFixed = (reg: Reg): boolean => reg.hardwired || (isVirtual(reg) && definitions[reg.id] === 1);
  for (const block of func.blocks) {
    const movable = new Map<unknown, { op: MachineOp; stores: number | undefined }>();
    const sunk = new Set<MachineOp>();
    let stores = 0;
    const sink = (half: MachineOp, other: MachineOp): MachineOp => {
      const found = half.opcode === 'copy' && half.srcs[0] !== other.srcs[0] ? movable.get(half.srcs[0]) : undefined;
      if (!found || (found.stores ?? stores) !== stores) return half;
      const { op } = found;
      if (op.guard ? op.guard !== half.guard : latencyOf(op) > latencyOf(half)) return half;
      if (other.srcs.includes(op.dests[0])) return half;
      sunk.add(op);
      return newOp(op.opcode, half.dests, op.srcs, { ...op, guard: half.guard });
    };
    for (const op of block.ops) {
      const { effect } = context.isa.describe(op);
      if (op.inner) {
        op.inner[0] = sink(op.inner[0], op.inner[1]);
        op.inner[1] = sink(op.inner[1], op.inner[0]);
        op.srcs = readsOf(op.inner);
      } else if (effect !== 'pure' && (effect !== 'load' || op.memory?.volatile)) stores++;
      else if (op.opcode !== 'phi' && op.dests.length === 1 && uses[op.dests[0].id] === 1) {
        const isPlain = isFixed(op.dests[0]) && readsOf([op]).every((reg) => reg === op.guard || isFixed(reg));
        if (isPlain) movable.set(op.dests[0], { op, stores: effect === 'load' ? stores : undefined });
      }
    }
    if (sunk.size > 0) block.ops = block.ops.filter((op) => !sunk.has(op));
  }
}

export function expandSelects(func: MachineFunction, { isa }: ScheduleContext): void {
  const { definedBy } = countRegisters(func);
  const expand = ([first, second]: MachineOp[], dest: Reg): MachineOp[] => {
    const halves = [first, second].filter((half) => !isSelfCopy(half));
    for (const half of halves) half.merges = true;
    if (halves.length < 2 || second.srcs.includes(dest)) return halves;
    first.merges = false;
    // Guards from one comparison let both halves share a cycle; any other costs more than it saves.
    const isFree = first.guard && second.guard && definedBy[first.guard.id] === definedBy[second.guard.id];
    if (!isFree && isa.describe(first).effect === 'pure') first.guard = undefined;
    return halves;
  };
  for (const block of func.blocks) {
    block.ops = block.ops.flatMap((op) => (op.opcode === 'select' && op.inner ? expand(op.inner, op.dests[0]) : op));
  }
}
