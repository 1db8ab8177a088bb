/** Where the Linux ABI puts arguments and results. Arguments fill 8-byte slots, of which the first eight are registers. */
import { isFloatType, TYPE_BYTES } from '../../src/lcode/builder.js';
import type { FloatType, PassedType, Signature } from '../../src/lcode/ir.js';
import { ARGUMENT_REGISTERS, FIRST_RESULT } from './registers.js';

const REGISTER_BYTES = 8 * ARGUMENT_REGISTERS;
const MAX_RESULT_BYTES = 32;

/** Some bytes of a value, in one register. A general register is numbered by its slot. */
export interface Part {
  readonly offset: number;
  readonly size: number;
  readonly register: number;
  /** Set for a floating-point register. */
  readonly float?: FloatType;
}

export interface Placement {
  /** Of its first slot, from the first argument's. */
  readonly start: number;
  readonly size: number;
  readonly parts: readonly Part[];
  /** The bytes from this offset on are in memory. */
  readonly inRegisters: number;
}

function shapeOf(type: PassedType): { size: number; align: number; element?: FloatType } {
  if (typeof type !== 'string') return { size: type.size, align: type.align, element: type.homogeneous };
  return { size: TYPE_BYTES[type], align: TYPE_BYTES[type], element: isFloatType(type) ? type : undefined };
}

function floatParts(element: FloatType, bytes: number, firstRegister: number): Part[] {
  const size = TYPE_BYTES[element];
  const count = Math.min(Math.floor(bytes / size), FIRST_RESULT + ARGUMENT_REGISTERS - firstRegister);
  return Array.from({ length: count }, (_, index) => ({
    offset: index * size,
    size,
    register: firstRegister + index,
    float: element,
  }));
}

/** A float that is left over in the middle of a slot goes in the low half of its register, as GCC has it. */
function generalParts(from: number, to: number, firstRegister: number): Part[] {
  const parts: Part[] = [];
  for (let offset = from; offset < to; offset += 8 - (offset % 8)) {
    parts.push({
      offset,
      size: Math.min(8 - (offset % 8), to - offset),
      register: firstRegister + Math.floor(offset / 8),
    });
  }
  return parts;
}

/** An unnamed floating argument goes in both kinds of register, since the callee may look in either. */
export function placeArguments({ params, namedParams = params.length }: Signature): Placement[] {
  let start = 0;
  let nextFloat = FIRST_RESULT;
  return params.map((type, index) => {
    const { size, align, element } = shapeOf(type);
    if (align > 8 && start % 16 !== 0) start += 8;
    const inRegisters = Math.max(0, Math.min(size, REGISTER_BYTES - start));
    const floats = element ? floatParts(element, inRegisters, nextFloat) : [];
    nextFloat += floats.length;
    const covered = index < namedParams ? floats.reduce((bytes, part) => bytes + part.size, 0) : 0;
    const placement = {
      start,
      size,
      inRegisters,
      parts: [...floats, ...generalParts(covered, inRegisters, start / 8)],
    };
    start += 8 * Math.ceil(size / 8);
    return placement;
  });
}

export function slotsOf(placements: readonly Placement[]): number {
  const last = placements[placements.length - 1];
  return last ? Math.ceil((last.start + last.size) / 8) : 0;
}

/** Gives nothing for a result that goes to memory, at the address that the caller passes in r8. */
export function placeResult(type: PassedType): Part[] | undefined {
  const { size, element } = shapeOf(type);
  if (element && size <= ARGUMENT_REGISTERS * TYPE_BYTES[element]) return floatParts(element, size, FIRST_RESULT);
  return size <= MAX_RESULT_BYTES ? generalParts(0, size, FIRST_RESULT) : undefined;
}
