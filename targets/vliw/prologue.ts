/**
 * The code for entry and return, and the layout of the frame. From the stack pointer up: outgoing arguments, slots,
 * then the caller's arguments. The frame pointer, where there is one, points at those.
 */
import { cloneOp, newOp } from '../../src/lcode/builder.js';
import type { Reg, SlotAddress, StackSlot } from '../../src/lcode/ir.js';
import type { FileName, MachineFunction, MachineOp } from '../../src/mcode/mcode.js';
import { required } from '../../src/support/diagnostics.js';
import { getOrMake } from '../../src/support/memo.js';
import { roundUp } from './abi.js';
import { type Frame, fillOp, slotAddress, slotBase, spillOp, spillSlot } from './frame.js';
import { copyFrameBases } from './frame-bases.js';
import { imm } from './immediates.js';
import { ARGUMENTS, FRAME_POINTER, RESULTS, RETURN_ADDRESS, register, STACK_POINTER } from './registers.js';

/** A slot's distance from the stack pointer or the frame pointer. */
export type Displacements = (address: SlotAddress, base: Reg) => bigint;

interface Saves {
  readonly entry: MachineOp[];
  readonly exit: MachineOp[];
}

function writtenRegisters(func: MachineFunction, { architecture, isDynamic }: Frame): Set<Reg> {
  const written = new Set<Reg>(isDynamic ? [register(func, 'int', FRAME_POINTER)] : []);
  for (const op of func.blocks.flatMap(({ ops }) => ops)) {
    for (const { dests } of [op, ...(op.inner ?? [])]) for (const dest of dests) written.add(dest);
    if (architecture.rowOf(op).effect === 'call') written.add(register(func, 'int', RETURN_ADDRESS));
  }
  return written;
}

/** The callees that a longjmp abandons have not restored what they saved, so a caller of setjmp saves everything. */
function registersToSave(func: MachineFunction, frame: Frame, file: FileName, written: ReadonlySet<Reg>): Reg[] {
  const preserved = frame.architecture.roles[file].preserved.map((number) => register(func, file, number));
  return func.attributes.has('calls_setjmp') ? preserved : preserved.filter((reg) => written.has(reg));
}

/** The scratch integers that nothing in the function touches. */
function idleIntegers(func: MachineFunction, { architecture }: Frame, written: ReadonlySet<Reg>): Reg[] {
  const ops = func.blocks.flatMap((block) => block.ops);
  if (ops.some((op) => architecture.rowOf(op).effect === 'call')) return [];
  const read = new Set(ops.flatMap(({ srcs }) => srcs));
  const scratch = architecture.roles.int.scratch.map((number) => register(func, 'int', number));
  return scratch.filter((reg) => !written.has(reg) && !read.has(reg));
}

/** Predicates are saved a word at a time: in an idle register, or else in the frame. */
function savePredicates(func: MachineFunction, frame: Frame, written: ReadonlySet<Reg>, saves: Saves): void {
  const { architecture } = frame;
  const words = new Map<number, Reg[]>();
  for (const reg of registersToSave(func, frame, 'predicate', written)) {
    getOrMake(words, Math.floor((reg.physical ?? 0) / (8 * architecture.wordBytes)), () => []).push(reg);
  }
  const idle = words.size > 0 ? idleIntegers(func, frame, written) : [];
  const [sp, link] = [STACK_POINTER, RETURN_ADDRESS].map((number) => register(func, 'int', number));
  // An argument register that holds no result is free at a return.
  const freeAtExit = register(func, 'int', ARGUMENTS.int[3]);
  const isResultAddressPassed = typeof func.signature.result === 'object';
  const freeAtEntry = isResultAddressPassed ? link : register(func, 'int', RESULTS.int[0]);
  for (const [word, predicates] of words) {
    const save = (holder: Reg): MachineOp => newOp('spr', [holder], [imm(word), ...predicates]);
    const restore = (holder: Reg): MachineOp => newOp('rpr', predicates, [holder, imm(word)]);
    const holder = idle.pop();
    if (holder) {
      saves.entry.push(save(holder));
      saves.exit.push(restore(holder));
      continue;
    }
    const slot = spillSlot(func, architecture, link);
    saves.entry.push(save(freeAtEntry), spillOp(freeAtEntry, sp, slot));
    saves.exit.push(fillOp(freeAtExit, sp, slot), restore(freeAtExit));
  }
}

function saveRegisters(func: MachineFunction, frame: Frame): Saves {
  const written = writtenRegisters(func, frame);
  // Every other scratch register may hold an argument, so predicates go to memory through the return address's.
  if (typeof func.signature.result === 'object') written.add(register(func, 'int', RETURN_ADDRESS));
  const sp = register(func, 'int', STACK_POINTER);
  const saves: Saves = { entry: [], exit: [] };
  for (const reg of (['int', 'float'] as const).flatMap((file) => registersToSave(func, frame, file, written))) {
    const slot = spillSlot(func, frame.architecture, reg);
    saves.entry.push(spillOp(reg, sp, slot));
    saves.exit.push(fillOp(reg, sp, slot));
  }
  savePredicates(func, frame, written, saves);
  return saves;
}

/** A slot that is aligned beyond the stack has room to round its address up. */
function layOut(used: ReadonlySet<StackSlot>, frame: Frame): { offsets: Map<StackSlot, number>; size: number } {
  const { stackAlignment } = frame.architecture.layout;
  const offsets = new Map<StackSlot, number>();
  let end = frame.outgoingBytes;
  for (const slot of [...used].filter((one) => one !== frame.incoming).sort((a, b) => a.size - b.size || a.id - b.id)) {
    const start = roundUp(end, Math.min(slot.align, stackAlignment));
    offsets.set(slot, start);
    end = start + Math.max(1, slot.size) + (slot.align > stackAlignment ? slot.align : 0);
  }
  const size = roundUp(end, stackAlignment);
  return { offsets: offsets.set(frame.incoming, size), size };
}

export function finishFrame(func: MachineFunction, frame: Frame): Displacements {
  const { entry, exit } = saveRegisters(func, frame);
  const base = slotBase(func, frame);
  const used = new Set<StackSlot>();
  for (const op of [...func.blocks.flatMap(({ ops }) => ops), ...entry].flatMap((one) => [one, ...(one.inner ?? [])])) {
    for (const source of op.srcs) if (source.kind === 'slot') used.add(source.slot);
    if (op.opcode === 'lda' && op.srcs[0].kind === 'slot')
      [op.opcode, op.srcs] = ['lea', [slotBase(func, frame, op.dests[0].cluster), op.srcs[0]]];
  }
  const { offsets, size } = layOut(used, frame);

  const sp = register(func, 'int', STACK_POINTER);
  const moveStack = (from: Reg, by: number): MachineOp[] =>
    from === sp && by === 0 ? [] : [newOp('setsp', [sp], [from, imm(by)])];
  const pointAtTop = frame.isDynamic ? [newOp('lea', [base], [sp, slotAddress(frame.incoming)])] : [];
  const epilogue = [...(frame.isDynamic ? moveStack(base, -size) : []), ...exit, ...moveStack(sp, size)];
  for (const block of func.blocks) {
    block.ops = block.ops.flatMap((op) => (op.opcode === 'jr' ? [...epilogue.map(cloneOp), returning(func, op)] : op));
  }
  if (frame.architecture.machine.clusters) copyFrameBases(func, frame);
  func.blocks[0].ops.unshift(...moveStack(sp, -size), ...entry, ...pointAtTop);
  return ({ slot, offset }, from) =>
    BigInt(required(offsets.get(slot), 'slot') - ((from.cluster ? base : from) === sp ? 0 : size)) + offset;
}

/** Until now the return address is left out, so that the allocator may use its register. */
function returning(func: MachineFunction, op: MachineOp): MachineOp {
  return newOp('jr', [], [register(func, 'int', RETURN_ADDRESS), ...op.srcs], op);
}
