/** What the printer and the parser of Lcode agree on. */
import type { ScalarType, Type } from './ir.js';
import { OPCODES, type Opcode } from './opcodes.js';
import { scalarType } from './superwords.js';

export const FORMAT_VERSION = 1;

export function isOpcode(name: string): name is Opcode {
  return Object.hasOwn(OPCODES, name);
}

/** The type that a constant source has when none is written: that of an operand which must match it. */
export function impliedType(
  opcode: string,
  index: number,
  dest: Type | undefined,
  sourceTypes: readonly (Type | undefined)[],
): ScalarType | undefined {
  const destType = dest && scalarType(dest);
  if (opcode === 'phi' || opcode === 'splat' || opcode === 'pack') return destType;
  if (!isOpcode(opcode)) return undefined;
  const [dests, sources = ''] = OPCODES[opcode].shape.split(':');
  const letter = sources[index];
  if (letter === undefined) return undefined;
  if (letter === 'p') return 'pred';
  if (letter === dests) return destType;
  if (/^v?sh(l|rs|ru)$/.test(opcode)) return 'i32';
  const matching = sourceTypes.find((type, other) => type && sources[other] === letter);
  return matching && scalarType(matching);
}
