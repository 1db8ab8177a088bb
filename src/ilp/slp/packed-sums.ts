/** Reads a reduction as a sum of terms, which narrow lanes can then add into something wider. */
import { recurrenceOf } from '../../analysis/structure.js';
import type { Operand } from '../../lcode/ir.js';
import type { Reduction } from '../../opt/loop/reductions.js';
import type { Lockstep } from './lockstep.js';

export interface Addend {
  readonly value: Operand;
  readonly isSubtracted: boolean;
  /** It counts only where the predicate has this value. */
  readonly only?: { readonly where: Operand; readonly is: boolean };
}

export function addendsOf({ memory, loop }: Lockstep, { phi, steps }: Reduction): Addend[] | undefined {
  const partial = new Set<Operand>([phi, ...steps].flatMap(({ dests }) => dests));
  const stepTo = (sum: Operand): { addend: Addend; from: Operand } | undefined => {
    const op = memory.definitionOf(sum)?.op;
    if (op?.opcode === 'add' || op?.opcode === 'sub') {
      const [from, value] = partial.has(op.srcs[0]) ? op.srcs : op.srcs.toReversed();
      return { addend: { value, isSubtracted: op.opcode === 'sub' }, from };
    }
    if (op?.opcode !== 'select') return undefined;
    const [where, whenTrue, whenFalse] = op.srcs;
    for (const [taken, skipped, is] of [[whenTrue, whenFalse, true] as const, [whenFalse, whenTrue, false] as const]) {
      const step = memory.definitionOf(taken)?.op.opcode === 'select' ? undefined : stepTo(taken);
      if (step?.from === skipped) return { addend: { ...step.addend, only: { where, is } }, from: skipped };
    }
    return undefined;
  };
  const addends: Addend[] = [];
  for (let sum = recurrenceOf(phi, loop)?.next; sum !== phi.dests[0]; ) {
    const step = sum && stepTo(sum);
    if (!step) return undefined;
    addends.push(step.addend);
    sum = step.from;
  }
  return addends;
}
