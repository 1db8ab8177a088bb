/** What selection decides about a function's frame, and what the allocator may do with the registers. */
import { terminatorOf } from '../../src/analysis/cfg.js';
import { newOp, newReg, newSlot } from '../../src/lcode/builder.js';
import type { Func, Reg, SlotAddress, StackSlot } from '../../src/lcode/ir.js';
import type { RegisterChoices, RegisterModel, RegisterSet } from '../../src/mcode/code-generator.js';
import {
  copyOp,
  type FileName,
  fileOf,
  type MachineFunction,
  type MachineOp,
  machineReg,
  newRegLike,
} from '../../src/mcode/mcode.js';
import { endOf, placeArguments, roundUp } from './abi.js';
import type { Architecture } from './architecture.js';
import { integerToPredicate, predicateToInteger } from './instruction-set.js';
import { isRotating, keepsTags } from './instructions.js';
import {
  type FileRoles,
  FRAME_POINTER,
  RETURN_ADDRESS,
  register,
  rotatingPredicates,
  STACK_POINTER,
} from './registers.js';

const FEWEST_FOR_TURNS = 10;

export interface Frame {
  readonly architecture: Architecture;
  /** The caller's block of arguments. */
  readonly incoming: StackSlot;
  readonly outgoingBytes: number;
  /** Whether the stack pointer moves in the body, so that slots are reached from the frame pointer. */
  readonly isDynamic: boolean;
}

export function planFrame(source: Func, architecture: Architecture): Frame {
  const { wordBytes, layout } = architecture;
  let [outgoing, isDynamic] = [0, false];
  for (const { opcode, signature } of source.blocks.flatMap(({ ops }) => ops)) {
    isDynamic ||= opcode === 'alloca' || opcode === 'stackrestore';
    const placements = opcode === 'call' && signature ? placeArguments(signature, wordBytes) : [];
    outgoing = Math.max(
      outgoing,
      endOf(
        placements.filter(({ inMemory }) => inMemory),
        wordBytes,
      ),
    );
  }
  const incoming = newSlot(source, 0, layout.stackAlignment);
  return { architecture, incoming, outgoingBytes: roundUp(outgoing, layout.stackAlignment), isDynamic };
}

export function slotAddress(slot: StackSlot, offset: number | bigint = 0): SlotAddress {
  return { kind: 'slot', type: 'i64', slot, offset: BigInt(offset) };
}

/** Another cluster keeps a copy of the first one's base in its own `r1`. */
export function slotBase(func: MachineFunction, { isDynamic }: Frame, cluster = 0): Reg {
  if (cluster > 0) return machineReg(func, 'int', STACK_POINTER, false, cluster);
  return register(func, 'int', isDynamic ? FRAME_POINTER : STACK_POINTER);
}

/** A tag takes the second half of sixteen bytes. */
export function spillSlot(func: MachineFunction, { machine, wordBytes }: Architecture, reg: Reg): StackSlot {
  const size = fileOf(reg) === 'float' ? 8 : wordBytes;
  return newSlot(func, (func.lanes ?? 1) * (keepsTags(machine) ? 16 : size), size);
}

export function spillOp(reg: Reg, base: Reg, slot: StackSlot): MachineOp {
  return newOp(fileOf(reg) === 'float' ? 'fspill' : 'spill', [], [base, reg, slotAddress(slot)]);
}

export function fillOp(reg: Reg, base: Reg, slot: StackSlot): MachineOp {
  return newOp(fileOf(reg) === 'float' ? 'ffill' : 'fill', [reg], [base, slotAddress(slot)]);
}

function registerSet(
  { roles }: Architecture,
  members: (roles: FileRoles, file: FileName) => readonly number[],
): RegisterSet {
  const setOf = (file: FileName): ReadonlySet<number> => new Set(members(roles[file], file));
  return { int: setOf('int'), float: setOf('float'), predicate: setOf('predicate') };
}

/** The rotating predicates are cleared some way before a kernel, and nothing else may be put in them from there on. */
export function holdStagePredicates(func: MachineFunction, { machine, roles }: Architecture): void {
  const cleared = rotatingPredicates(func, machine, roles);
  const rotating = new Set(
    [...func.kernels].flatMap(([block, { stageOf }]) => (!stageOf && block.ops.some(isRotating) ? block : [])),
  );
  for (const block of func.blocks) {
    const last = terminatorOf(block);
    if (last.targets?.some((target) => rotating.has(target))) last.srcs = [...last.srcs, ...cleared];
  }
}

export function registerModel(func: MachineFunction, frame: Frame): RegisterModel {
  const { architecture } = frame;
  const base = slotBase(func, frame);
  const rotated = registerSet(architecture, ({ rotating }) => rotating);
  // A longjmp restores no registers, so a function that calls setjmp keeps nothing in them across a call.
  const keepsNothing = func.attributes.has('calls_setjmp');
  const byCalls = registerSet(architecture, ({ rotating, scratch, preserved }, file) => [
    ...rotating,
    ...scratch,
    // A callee restores only one lane of a mask.
    ...(keepsNothing || (func.lanes && file === 'predicate') ? preserved : file === 'int' ? [RETURN_ADDRESS] : []),
  ]);

  const remote = registerSet(architecture, (roles) => Object.values(roles).flat());

  function choices(file: FileName): RegisterChoices {
    const { rotating, scratch, preserved } = architecture.roles[file];
    const saved = preserved.filter((number) => file !== 'int' || number !== base.physical);
    const free = [...rotating, ...scratch];
    // Taking turns scatters short ranges over a small file, until no register is free for a longer one.
    const isPacked = file !== 'predicate' && free.length < FEWEST_FOR_TURNS;
    return { tiers: isPacked ? [[], free, saved] : [free, saved].filter(({ length }) => length > 0), byHintOnly: [] };
  }

  function remoteChoices(file: FileName): RegisterChoices {
    const all = [...remote[file]];
    return { tiers: all.length < FEWEST_FOR_TURNS ? [[], all] : [all], byHintOnly: [] };
  }

  /** The register of the first cluster through which a value must pass to reach memory. */
  const relayOf = (reg: Reg): Reg | undefined =>
    reg.cluster && architecture.machine.clusters?.restrictedLoads ? newReg(func, reg.type) : undefined;

  function store(reg: Reg, slot: StackSlot): MachineOp[] {
    if (reg.type === 'pred') {
      const flag = newRegLike(func, reg, architecture.word);
      return [predicateToInteger(func, flag, reg), ...store(flag, slot)];
    }
    const relay = relayOf(reg);
    return relay
      ? [copyOp(relay, reg), ...store(relay, slot)]
      : [spillOp(reg, slotBase(func, frame, reg.cluster), slot)];
  }

  function reload(reg: Reg, slot: StackSlot): MachineOp[] {
    if (reg.type === 'pred') {
      const flag = newRegLike(func, reg, architecture.word);
      return [...reload(flag, slot), integerToPredicate(func, reg, flag)];
    }
    const relay = relayOf(reg);
    return relay
      ? [...reload(relay, slot), copyOp(reg, relay)]
      : [fillOp(reg, slotBase(func, frame, reg.cluster), slot)];
  }

  return {
    remoteChoices: architecture.machine.clusters && {
      int: remoteChoices('int'),
      float: remoteChoices('float'),
      predicate: remoteChoices('predicate'),
    },
    choices: { int: choices('int'), float: choices('float'), predicate: choices('predicate') },
    remoteClobbers: (set) => (set === byCalls ? remote : set),
    clobbers(op) {
      if (isRotating(op)) return rotated;
      return architecture.rowOf(op).effect === 'call' ? byCalls : undefined;
    },
    spillSlot: (reg) => spillSlot(func, architecture, reg),
    store,
    reload,
  };
}
