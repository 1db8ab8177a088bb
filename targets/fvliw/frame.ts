/**
 * Frames and spilling. The only access with a displacement is relative to the base register, so that is the frame
 * pointer. From it upwards: outgoing arguments, slots, the return address, incoming arguments.
 */
import { intConstant, newOp, newSlot } from '../../src/lcode/builder.js';
import { ILP32 } from '../../src/lcode/data-layout.js';
import type { Reg, SlotAddress, StackSlot } from '../../src/lcode/ir.js';
import type { RegisterModel, RegisterSet } from '../../src/mcode/code-generator.js';
import type { MachineFunction, MachineOp } from '../../src/mcode/mcode.js';
import { required } from '../../src/support/diagnostics.js';
import { BASE, STACK_POINTER, WORD_BYTES } from './architecture.js';
import { rowOf } from './instruction-set.js';
import { ENTRY_SCRATCH, PRESERVED, register, SCRATCH } from './registers.js';

export interface Frame {
  readonly incoming: StackSlot;
  readonly outgoing: StackSlot;
  /** Whether `alloca` parts the stack pointer from the base. The outgoing arguments then move with it. */
  readonly isDynamic: boolean;
}

export const slotAddress = (slot: StackSlot, offset = 0): SlotAddress => ({
  kind: 'slot',
  type: 'i32',
  slot,
  offset: BigInt(offset),
});

/** Such a slot is given room to spare, and its address is rounded up at run time. */
export const isOverAligned = ({ align }: StackSlot): boolean => align > ILP32.stackAlignment;

export const roundUp = (value: number, unit: number): number => Math.ceil(value / unit) * unit;

const storeSpill = (func: MachineFunction, reg: Reg, slot: StackSlot): MachineOp =>
  newOp('sw.spill', [], [register(func, BASE), slotAddress(slot), reg]);

const loadSpill = (func: MachineFunction, reg: Reg, slot: StackSlot): MachineOp =>
  newOp('lw.spill', [reg], [register(func, BASE), slotAddress(slot)]);

const isCall = ({ opcode }: MachineOp): boolean => opcode === 'call' || opcode === 'call.indirect';

const CALL_CLOBBERS: RegisterSet = { int: new Set(SCRATCH), float: new Set(), predicate: new Set() };
const NO_CHOICE = { tiers: [[]], byHintOnly: [] };

export function registerModel(func: MachineFunction): RegisterModel {
  return {
    choices: { int: { tiers: [SCRATCH, PRESERVED], byHintOnly: [] }, float: NO_CHOICE, predicate: NO_CHOICE },
    clobbers: (op) => (isCall(op) ? CALL_CLOBBERS : undefined),
    spillSlot: () => newSlot(func, WORD_BYTES, WORD_BYTES),
    store: (reg, slot) => [storeSpill(func, reg, slot)],
    reload: (reg, slot) => [loadSpill(func, reg, slot)],
  };
}

/** From here on an operation names just the registers that its instruction touches, for the last schedule. */
function nameRealOperands(func: MachineFunction, op: MachineOp): void {
  const { neighbour } = rowOf(op);
  if (neighbour) op.dests.push(register(func, required(op.dests[0].physical, 'register') + neighbour));
  if (op.opcode === 'frame') op.srcs.push(register(func, BASE));
  if (op.opcode === 'ret') op.srcs = [register(func, STACK_POINTER)];
  if (isCall(op)) [op.dests, op.srcs] = [[], [op.srcs[0], register(func, STACK_POINTER)]];
}

/** Offsets are in bytes from the base. Small slots come first, where a short displacement reaches them. */
function layOut(slots: ReadonlySet<StackSlot>, frame: Frame): { offsets: Map<StackSlot, number>; words: number } {
  const offsets = new Map([[frame.outgoing, 0]]);
  let end = frame.outgoing.size;
  for (const slot of [...slots].sort((a, b) => a.size - b.size)) {
    if (slot === frame.incoming || slot === frame.outgoing) continue;
    const start = roundUp(end, slot.align > WORD_BYTES ? ILP32.stackAlignment : WORD_BYTES);
    offsets.set(slot, start);
    end = start + slot.size + (isOverAligned(slot) ? slot.align : 0);
  }
  const withReturnAddress = roundUp(end + WORD_BYTES, ILP32.stackAlignment);
  offsets.set(frame.incoming, withReturnAddress);
  return { offsets, words: withReturnAddress / WORD_BYTES - 1 };
}

function surround(func: MachineFunction, entry: readonly MachineOp[], exit: () => MachineOp[]): void {
  for (const block of func.blocks) block.ops = block.ops.flatMap((op) => (op.opcode === 'ret' ? [...exit(), op] : op));
  func.blocks[0].ops.unshift(...entry);
}

/** Adds the code for entry and return. Gives each slot address's distance from the base, in words. */
export function finishFrame(func: MachineFunction, frame: Frame): (address: SlotAddress) => number {
  const ops = func.blocks.flatMap((block) => block.ops);
  for (const op of ops) nameRealOperands(func, op);
  const written = new Set(ops.flatMap(({ dests }) => dests.map(({ physical }) => physical)));
  const saved = PRESERVED.filter((number) => written.has(number)).map((number) => register(func, number));
  const slots = new Set(
    ops.flatMap(({ srcs }) => srcs.flatMap((source) => (source.kind === 'slot' ? source.slot : []))),
  );
  const needsBase = slots.size > 0 || saved.length > 0 || frame.isDynamic;

  const [base, stack, scratch] = [BASE, STACK_POINTER, ENTRY_SCRATCH].map((number) => register(func, number));
  const homes = (needsBase ? [...saved, base] : []).map((reg) => ({
    reg,
    slot: newSlot(func, WORD_BYTES, WORD_BYTES),
  }));
  const { offsets, words } = layOut(new Set([...slots, ...homes.map(({ slot }) => slot)]), frame);
  const step = (dest: Reg, source: Reg, amount: number): MachineOp =>
    newOp('addi', [dest], [source, intConstant('i32', amount)]);
  if (needsBase) {
    const saves = homes.map(({ reg, slot }) => storeSpill(func, reg === base ? scratch : reg, slot));
    const entry = [step(scratch, base, 0), step(base, stack, -words), step(stack, stack, -words), ...saves];
    surround(func, entry, () => [
      step(stack, base, words),
      ...homes.map(({ reg, slot }) => loadSpill(func, reg, slot)),
    ]);
  } else if (ops.some(isCall)) surround(func, [step(stack, stack, -words)], () => [step(stack, stack, words)]);
  return ({ slot, offset }) => (required(offsets.get(slot), 'place of a slot') + Number(offset)) / WORD_BYTES;
}
