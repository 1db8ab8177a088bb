/** After allocation: sizes the register and memory frames, and adds the code for entry and return with its unwind notes. */
import { forEachUse, newOp } from '../../src/lcode/builder.js';
import type { Reg, StackSlot } from '../../src/lcode/ir.js';
import {
  copyOp,
  type FileName,
  fileOf,
  type MachineFunction,
  type MachineOp,
  renameRegisters,
} from '../../src/mcode/mcode.js';
import { inputError, required } from '../../src/support/diagnostics.js';
import { type Frame, HOME_BYTES, roundUp, SCRATCH_AREA, STACK_ALIGNMENT } from './frame.js';
import { fits, imm, loadImmediate } from './immediates.js';
import {
  FIRST_OUTPUT,
  FIRST_STACKED,
  fr,
  gr,
  isSpecial,
  PRESERVED_FLOATS,
  PRESERVED_PREDICATES,
  pr,
  registerName,
  rotatingSize,
  SP,
  SPECIAL,
  span,
  special,
} from './registers.js';

const MAX_FRAME_BYTES = 2 ** 40;

export interface UnwindNotes {
  /** The directive that goes before each operation of the prologue that has one. */
  readonly prologue: Map<MachineOp, string>;
  /** The operations that give the memory frame back. */
  readonly releases: Set<MachineOp>;
}

interface Usage {
  readonly registers: Readonly<Record<FileName, Set<number>>>;
  readonly opcodes: Set<string>;
  readonly slots: Set<StackSlot>;
}

function survey(func: MachineFunction): Usage {
  const usage: Usage = {
    registers: { int: new Set(), float: new Set(), predicate: new Set() },
    opcodes: new Set(),
    slots: new Set(),
  };
  const note = (reg: Reg): void => void usage.registers[fileOf(reg)].add(reg.physical ?? 0);
  for (const { ops } of func.blocks) {
    for (const op of ops) {
      forEachUse(op, note);
      op.dests.forEach(note);
      usage.opcodes.add(op.opcode);
      if (op.srcs[0]?.kind === 'slot') usage.slots.add(op.srcs[0].slot);
    }
  }
  return usage;
}

/** Offsets from the stack pointer. Small slots come first, where a short immediate reaches them. */
function layOutSlots(
  frame: Frame,
  slots: Iterable<StackSlot>,
  hasCalls: boolean,
): { offsets: Map<StackSlot, number>; size: number } {
  const offsets = new Map<StackSlot, number>();
  let end = SCRATCH_AREA + frame.outgoingBytes;
  for (const slot of [...slots].filter((each) => each !== frame.incoming).sort((a, b) => a.size - b.size)) {
    const start = roundUp(end, Math.min(slot.align, STACK_ALIGNMENT));
    offsets.set(slot, start);
    // A more strictly aligned slot is found at run time, inside a larger one.
    end = start + Math.max(slot.size, 1) + (slot.align > STACK_ALIGNMENT ? slot.align : 0);
  }
  // The caller's 16 bytes are ours to use, unless arguments go there.
  const top = roundUp(end, STACK_ALIGNMENT);
  const size = frame.needsHome ? (hasCalls || end > SCRATCH_AREA ? top : 0) + HOME_BYTES : top - SCRATCH_AREA;
  return { offsets: offsets.set(frame.incoming, size - HOME_BYTES), size };
}

/** `dest` may be used for the offset, so it must not be `base` unless `spare` is given. */
function addOffset(opcode: string, dest: Reg, base: Reg, offset: number, spare = dest): MachineOp[] {
  if (fits(offset, 14)) return [newOp(opcode === 'add' ? 'adds' : opcode, [dest], [imm(offset), base])];
  return [loadImmediate(spare, offset), newOp(opcode, [dest], [spare, base])];
}

class FrameBuilder {
  readonly entry: MachineOp[] = [];
  readonly notes: UnwindNotes = { prologue: new Map(), releases: new Set() };
  private readonly restores: (() => MachineOp[])[] = [];
  private readonly homes: Reg[] = [];

  constructor(
    private readonly func: MachineFunction,
    public nextLocal: number,
  ) {}

  newLocal(): Reg {
    this.homes.push(gr(this.func, this.nextLocal++));
    return this.homes[this.homes.length - 1];
  }

  add(ops: readonly MachineOp[], directive: string): void {
    this.entry.push(...ops);
    this.notes.prologue.set(ops[ops.length - 1], directive);
  }

  onReturn(restore: () => MachineOp[]): void {
    this.restores.push(restore);
  }

  saveSpecial(name: 'b0' | 'ar.lc' | 'ar.unat'): void {
    const [home, reg, suffix] = [this.newLocal(), special(this.func, name), name === 'ar.unat' ? '.system' : ''];
    this.add(
      [newOp(`mov.from${suffix}`, [home], [reg])],
      `.save ${name === 'b0' ? 'rp' : name}, ${registerName(home)}`,
    );
    this.onReturn(() => [newOp(`mov.to${suffix}`, [reg], [home])]);
  }

  savePredicates(): void {
    const home = this.newLocal();
    const all = (): Reg[] => span(1, 63).map((number) => pr(this.func, number));
    this.add([newOp('mov.from.pr', [home], all())], `.save pr, ${registerName(home)}`);
    this.onReturn(() => [newOp('mov.to.pr', all(), [home])]);
  }

  /** The saved registers are sources only so that this comes after the whole prologue. */
  release(ops: MachineOp[]): MachineOp[] {
    const last = ops[ops.length - 1];
    last.srcs.push(...this.homes);
    this.notes.releases.add(last);
    return ops;
  }

  epilogue(): MachineOp[] {
    return this.restores.flatMap((restore) => restore());
  }
}

function buildMemoryFrame(
  func: MachineFunction,
  frame: Frame,
  usage: Usage,
  builder: FrameBuilder,
  hasCalls: boolean,
): (op: MachineOp) => MachineOp[] {
  const savedFloats = PRESERVED_FLOATS.filter((number) => usage.registers.float.has(number));
  const saveArea: StackSlot = { id: -1, size: 16 * savedFloats.length, align: 16 };
  const { offsets, size } = layOutSlots(
    frame,
    savedFloats.length > 0 ? [saveArea, ...usage.slots] : usage.slots,
    hasCalls,
  );
  if (size > MAX_FRAME_BYTES)
    throw inputError(`the variables of '${func.name}' are too large for the stack`, func.position);
  const [sp, spare] = [gr(func, SP), gr(func, 2)];
  const framePointer = frame.isDynamic ? builder.newLocal() : undefined;
  const addressOf = (dest: Reg, offset: number): MachineOp[] =>
    framePointer ? addOffset('add', dest, framePointer, offset - size) : addOffset('add', dest, sp, offset);

  if (framePointer) builder.add([copyOp(framePointer, sp)], `.vframe ${registerName(framePointer)}`);
  if (size > 0) builder.add(addOffset('add.sp', sp, sp, -size, spare), framePointer ? '' : `.fframe ${size}`);
  for (const [index, number] of savedFloats.entries()) {
    const [address, reg] = [gr(func, 14 + (index % 4)), fr(func, number)];
    const offset = required(offsets.get(saveArea), 'save area') + 16 * index;
    builder.add(
      [...addressOf(address, offset), newOp('stf.spill', [], [address, reg])],
      `.spillpsp f${number}, ${size - offset}`,
    );
    builder.onReturn(() => [...addressOf(address, offset), newOp('ldf.fill', [reg], [address])]);
  }
  if (framePointer || size > 0) {
    builder.onReturn(() =>
      builder.release(addOffset('add.sp', sp, framePointer ?? sp, framePointer ? 0 : size, spare)),
    );
  }

  return (op) => {
    const [place] = op.srcs;
    if (op.opcode !== 'frameaddr' || place.kind !== 'slot') return [op];
    const steps = addressOf(op.dests[0], required(offsets.get(place.slot), 'slot') + Number(place.offset));
    return steps.map((step) => newOp(step.opcode, step.dests, step.srcs, op));
  };
}

export function finishFrame(func: MachineFunction, frame: Frame): UnwindNotes {
  const usage = survey(func);
  const hasCalls = usage.opcodes.has('br.call') || usage.opcodes.has('br.call.indirect');
  const rotating = rotatingSize(func);
  const stacked = [...usage.registers.int].filter((number) => number < FIRST_OUTPUT).map((number) => number + 1);
  const firstFree = Math.max(
    FIRST_STACKED + Math.max(frame.incomingRegisters, frame.tailRegisters, rotating),
    ...stacked,
  );
  const builder = new FrameBuilder(func, firstFree);

  const pfsHome = builder.newLocal();
  if (hasCalls) {
    builder.onReturn(() => [newOp('mov.to', [special(func, 'ar.pfs')], [pfsHome])]);
    builder.saveSpecial('b0');
  }
  if (usage.registers.int.has(SPECIAL['ar.lc'])) builder.saveSpecial('ar.lc');
  if (PRESERVED_PREDICATES.some((number) => usage.registers.predicate.has(number))) builder.savePredicates();
  if (usage.opcodes.has('st8.spill')) builder.saveSpecial('ar.unat');
  const resolve = buildMemoryFrame(func, frame, usage, builder, hasCalls);

  const locals = builder.nextLocal - FIRST_STACKED - frame.incomingRegisters;
  if (locals > 1 || frame.needsHome || rotating > 0 || frame.outgoingRegisters > 0) {
    const sizes = [frame.incomingRegisters, locals, frame.outgoingRegisters, rotating];
    builder.entry.unshift(newOp('alloc', [pfsHome, special(func, 'cfm')], sizes.map(imm)));
    builder.notes.prologue.set(builder.entry[0], `.save ar.pfs, ${registerName(pfsHome)}`);
  }

  const placeOutput = (reg: Reg): Reg => {
    const output = (reg.physical ?? 0) - FIRST_OUTPUT;
    return fileOf(reg) === 'int' && output >= 0 && !isSpecial(reg) ? gr(func, builder.nextLocal + output) : reg;
  };
  for (const block of func.blocks) {
    for (const op of block.ops) {
      renameRegisters(op, placeOutput);
      // These too change the frame marker, so none can share a group with `alloc`.
      if (/^br\.(call|ret|tail)/.test(op.opcode)) op.dests.push(special(func, 'cfm'));
    }
    block.ops = block.ops.flatMap((op) =>
      op.opcode === 'br.ret' || op.opcode === 'br.tail' ? [...builder.epilogue(), op] : resolve(op),
    );
  }
  func.blocks[0].ops.unshift(...builder.entry);
  return builder.notes;
}
