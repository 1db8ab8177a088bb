/** Where a superword must be aligned to its whole size: what is known of each access, and what peeling can arrange. */
import type { Memory } from '../../analysis/memory/memory.js';
import { minus, type Polynomial, type Term } from '../../analysis/symbolic/polynomial.js';
import { affineIn } from '../../analysis/symbolic/symbolic.js';
import type { Op } from '../../lcode/ir.js';
import type { Lockstep } from './lockstep.js';

function isMultiple({ facts }: Memory, { coefficient, atoms: [atom, other] }: Term, bytes: number): boolean {
  if (coefficient % BigInt(bytes) === 0n) return true;
  const base = atom.kind === 'value' && !other ? atom.operand : undefined;
  if (base?.kind === 'slot') return base.offset === 0n && base.slot.align % bytes === 0;
  const object = base?.kind === 'symbol' && base.offset === 0n ? facts.dataObject(base.name) : undefined;
  return object !== undefined && object.linkage !== 'weak' && object.align % bytes === 0;
}

/** An address modulo a power of two, where that is known. */
export function residueOf(memory: Memory, address: Polynomial, bytes: number): number | undefined {
  const isKnown = address.terms.every((term) => isMultiple(memory, term, bytes));
  return isKnown ? Number(address.constant & BigInt(bytes - 1)) : undefined;
}

export function startOf({ memory, loop }: Lockstep, access: Op): Polynomial | undefined {
  return affineIn(memory, memory.modular(access.srcs[0]), loop)?.start;
}

export const sizeOf = ({ memory }: Op): number => memory?.size ?? 0;

/** Bytes past a boundary in every trip, once iterations have been peeled to align `peeledFor`, if that is given. */
export function misalignmentOf(lockstep: Lockstep, access: Op, peeledFor?: Op): number | undefined {
  const [start, origin] = [startOf(lockstep, access), peeledFor && startOf(lockstep, peeledFor)];
  if (!start || (peeledFor && sizeOf(peeledFor) !== sizeOf(access))) return undefined;
  return residueOf(lockstep.memory, origin ? minus(start, origin) : start, sizeOf(access) * lockstep.lanes);
}
