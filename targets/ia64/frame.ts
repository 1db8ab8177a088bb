/**
 * The memory frame, from the stack pointer up: 16 bytes for callees, outgoing arguments, slots, and, where argument
 * registers need a home, the part of it that the caller's 16 bytes do not cover.
 */
import { newOp, newReg, newSlot } from '../../src/lcode/builder.js';
import type { Reg, SlotAddress, StackSlot } from '../../src/lcode/ir.js';
import type { RegisterModel, RegisterSet } from '../../src/mcode/code-generator.js';
import { fileOf, type MachineFunction, type MachineOp } from '../../src/mcode/mcode.js';
import { integerToPredicate, predicateToInteger } from './instruction-set.js';
import { rowOf } from './instructions.js';
import {
  ARGUMENT_REGISTERS,
  CALL_CLOBBERS,
  FIRST_OUTPUT,
  FIRST_STACKED,
  LAST_ALLOCATABLE,
  PRESERVED_FLOATS,
  PRESERVED_PREDICATES,
  ROTATING_FLOATS,
  ROTATING_PREDICATES,
  rotatingSize,
  SCRATCH_FLOATS,
  SCRATCH_INTEGERS,
  SCRATCH_PREDICATES,
  span,
  special,
} from './registers.js';

export const SCRATCH_AREA = 16;
export const STACK_ALIGNMENT = 16;
export const HOME_BYTES = 8 * ARGUMENT_REGISTERS - SCRATCH_AREA;

export interface Frame {
  /** Argument slot n is at offset 8n of this, whether it came in a register or in memory. */
  readonly incoming: StackSlot;
  readonly incomingRegisters: number;
  readonly outgoingRegisters: number;
  readonly outgoingBytes: number;
  /** The most argument slots of a tail call, all of which must be in the register frame. */
  tailRegisters: number;
  /** Whether argument registers are stored in `incoming`. */
  needsHome: boolean;
  /** Whether the stack pointer moves in the body. */
  isDynamic: boolean;
}

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

export function slotAddress(slot: StackSlot, offset: number | bigint = 0): SlotAddress {
  return { kind: 'slot', type: 'i64', slot, offset: BigInt(offset) };
}

const EVERYTHING: RegisterSet = {
  int: new Set(span(0, 127)),
  float: new Set(span(0, 127)),
  predicate: new Set(span(0, 63)),
};

/** An integer is stored with `st8.spill`, because one that a false guard left alone may be a NaT. */
function spillCode(func: MachineFunction, reg: Reg, slot: StackSlot, direction: 'store' | 'reload'): MachineOp[] {
  if (reg.type === 'pred') {
    const flag = newReg(func, 'i64');
    const moves = spillCode(func, flag, slot, direction);
    return direction === 'store'
      ? [...predicateToInteger(flag, reg), ...moves]
      : [...moves, integerToPredicate(func, reg, flag)];
  }
  const isFloat = fileOf(reg) === 'float';
  const address = isFloat || direction === 'store' ? newReg(func, 'i64') : reg;
  const access =
    direction === 'store'
      ? newOp(isFloat ? 'stf.spill' : 'st8.spill', isFloat ? [] : [special(func, 'ar.unat')], [address, reg])
      : newOp(isFloat ? 'ldf.fill' : 'ld8', [reg], [address]);
  return [newOp('frameaddr', [address], [slotAddress(slot)]), access];
}

export function registerModel(func: MachineFunction, frame: Frame): RegisterModel {
  const rotated: RegisterSet = {
    int: new Set(span(FIRST_STACKED, FIRST_STACKED + rotatingSize(func) - 1)),
    float: new Set(ROTATING_FLOATS),
    predicate: new Set(ROTATING_PREDICATES),
  };
  // After a longjmp the stacked registers are as some later call left them.
  const byCalls = func.attributes.has('calls_setjmp') ? EVERYTHING : CALL_CLOBBERS;
  return {
    choices: {
      int: {
        tiers: [SCRATCH_INTEGERS, span(FIRST_STACKED, LAST_ALLOCATABLE)],
        byHintOnly: span(FIRST_OUTPUT, FIRST_OUTPUT + frame.outgoingRegisters - 1),
      },
      float: { tiers: [[...SCRATCH_FLOATS, ...ROTATING_FLOATS], PRESERVED_FLOATS], byHintOnly: [] },
      predicate: { tiers: [SCRATCH_PREDICATES, PRESERVED_PREDICATES], byHintOnly: [] },
    },
    clobbers(op) {
      if (op.opcode === 'br.ctop' || op.opcode === 'br.wtop') return rotated;
      return rowOf(op).effect === 'call' ? byCalls : undefined;
    },
    spillSlot: (reg) => (fileOf(reg) === 'float' ? newSlot(func, 16, 16) : newSlot(func, 8, 8)),
    store: (reg, slot) => spillCode(func, reg, slot, 'store'),
    reload: (reg, slot) => spillCode(func, reg, slot, 'reload'),
  };
}
