/** What the printer and the parser of Lcode agree on. */
import type { Type } from './ir.js';
import { OPCODES, type Opcode } from './opcodes.js';

export const FORMAT_VERSION = 1;

export function isOpcode(name: string): name is Opcode {
  return Object.hasOwn(OPCODES, name);
}

/** The type that a constant source has when none is written: that of an operand which must match it. */
export function impliedType(
  opcode: string,
  index: number,
  destType: Type | undefined,
  sourceTypes: readonly (Type | undefined)[],
): Type | undefined {
  if (opcode === 'phi') return destType;
  if (!isOpcode(opcode)) return undefined;
  const [dests, sources = ''] = OPCODES[opcode].shape.split(':');
  const letter = sources[index];
  if (letter === undefined) return undefined;
  if (letter === 'p') return 'pred';
  if (letter === dests) return destType;
  if (opcode === 'shl' || opcode === 'shrs' || opcode === 'shru') return 'i32';
  return sourceTypes.find((type, other) => type && sources[other] === letter);
}
