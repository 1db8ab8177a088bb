/** The greatest or least of floating values, where lanes may find it in any order. */
import type { Loop } from '../../analysis/loops.js';
import { recurrenceOf, type Structure } from '../../analysis/structure.js';
import type { Operand } from '../../lcode/ir.js';
import { emit } from '../../opt/edit.js';
import type { Reduction } from '../../opt/loop/reductions.js';

/**
 * Of the form `if (x > most) most = x`, which passes over a NaN. The order then shows only in the sign of a zero,
 * and a magnitude has but one.
 */
export function findFloatExtremes(structure: Structure, loop: Loop, uses: Int32Array, fastMath: boolean): Reduction[] {
  const definitionOf = (value: Operand) => structure.definitionOf(value)?.op;
  return loop.header.ops.flatMap((phi): Reduction[] => {
    const recurrence = recurrenceOf(phi, loop);
    const choice = recurrence && definitionOf(recurrence.next);
    const test = choice?.opcode === 'select' ? definitionOf(choice.srcs[0]) : undefined;
    if (!recurrence || !choice || test?.opcode !== 'flt') return [];
    const [[best], [, candidate, otherwise]] = [phi.dests, choice.srcs];
    const place = test.srcs.indexOf(best);
    if (otherwise !== best || place < 0 || test.srcs[1 - place] !== candidate) return [];
    const isShared = loop.header.ops.some((op) => op !== phi && op.srcs.includes(recurrence.next));
    if (isShared || uses[best.id] !== 2 || uses[test.dests[0].id] !== 1) return [];
    if (!fastMath && definitionOf(candidate)?.opcode !== 'fabs') return [];
    const combine: Reduction['combine'] = (func, ops, a, b) =>
      emit(func, ops, 'select', a.type, [emit(func, ops, 'flt', 'pred', place === 0 ? [a, b] : [b, a]), b, a]);
    return [{ phi, steps: [test, choice], neutral: recurrence.initial, combine }];
  });
}
