/** Finds the accumulators of a single-block loop that unrolling may split into independent parts. */
import type { Loop } from '../../analysis/loops.js';
import { recurrenceOf } from '../../analysis/structure.js';
import { isSteady, type Symbolic } from '../../analysis/symbolic/symbolic.js';
import { forEachUse, intConstant, isIntType, zeroOf } from '../../lcode/builder.js';
import type { Func, Op, Operand, Reg } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import { emit, sameOperand } from '../edit.js';

export interface Reduction {
  readonly phi: Op;
  /** The operations that the accumulator passes through. */
  readonly steps: readonly Op[];
  /** What a further part starts from. */
  readonly neutral: Operand;
  combine(func: Func, ops: Op[], a: Operand, b: Operand): Reg;
}

/** The operator by which a step folds something into the source at this index. */
function operatorOf({ opcode }: Op, index: number): Opcode | undefined {
  if (['add', 'mul', 'and', 'or', 'xor', 'fadd'].includes(opcode)) return opcode;
  if (opcode === 'sub' && index === 0) return 'add';
  return (opcode === 'fsub' && index === 0) || (opcode === 'fma' && index === 2) ? 'fadd' : undefined;
}

function neutralOf(operator: Opcode, { type }: Reg): Operand {
  if (!isIntType(type) && type !== 'pred') return zeroOf(type);
  return intConstant(type, operator === 'mul' ? 1 : operator === 'and' ? -1 : 0);
}

/** A minimum or maximum: the accumulator is compared with a value, and one of the two is chosen. */
function asExtreme(phi: Op, initial: Operand, [test, choice, other]: readonly Op[]): Reduction | undefined {
  if (!choice || other || !['lt', 'le', 'ltu', 'leu'].includes(test.opcode) || choice.opcode !== 'select')
    return undefined;
  const arms = choice.srcs.slice(1);
  const inOrder = arms.every((arm, index) => sameOperand(arm, test.srcs[index]));
  if (
    choice.srcs[0] !== test.dests[0] ||
    !(inOrder || arms.every((arm, index) => sameOperand(arm, test.srcs[1 - index])))
  )
    return undefined;
  const combine: Reduction['combine'] = (func, ops, a, b) =>
    emit(func, ops, 'select', a.type, [emit(func, ops, test.opcode, 'pred', [a, b]), ...(inOrder ? [a, b] : [b, a])]);
  return { phi, steps: [test, choice], neutral: initial, combine };
}

function asFold(phi: Op, steps: readonly Op[], partial: ReadonlySet<Operand>): Reduction | undefined {
  const operators = new Set<Opcode | undefined>();
  for (const step of steps) {
    const indexes = [...step.srcs.keys()].filter((index) => partial.has(step.srcs[index]));
    if (step.opcode === 'select' && indexes.join() === '1,2') continue;
    operators.add(indexes.length === 1 ? operatorOf(step, indexes[0]) : undefined);
  }
  const [operator] = operators;
  if (!operator || operators.size > 1) return undefined;
  const combine: Reduction['combine'] = (func, ops, a, b) => emit(func, ops, operator, a.type, [a, b]);
  return { phi, steps, neutral: neutralOf(operator, phi.dests[0]), combine };
}

/** `useCounts` is over the whole function. Floating sums are included only if they may be reassociated. */
export function findReductions(
  symbolic: Symbolic,
  loop: Loop,
  useCounts: Int32Array,
  reassociates: boolean,
): Reduction[] {
  const { ops } = loop.header;
  return ops.flatMap((phi) => {
    const recurrence = recurrenceOf(phi, loop);
    if (!recurrence || isSteady(symbolic, phi.dests[0], loop)) return [];
    const partial = new Set<Operand>(phi.dests);
    const steps = ops.filter((op) => {
      const isStep =
        op.opcode !== 'phi' && (op.srcs.some((source) => partial.has(source)) || (op.guard && partial.has(op.guard)));
      if (isStep) for (const dest of op.dests) partial.add(dest);
      return isStep;
    });
    // Only the last value may be seen, and only by the phi or after the loop.
    let outsideUses = [phi, ...steps]
      .flatMap(({ dests }) => dests)
      .reduce((sum, reg) => sum + (reg === recurrence.next ? 0 : useCounts[reg.id]), 0);
    for (const step of steps) forEachUse(step, (reg) => (outsideUses -= partial.has(reg) ? 1 : 0));
    const isShared = ops.some((other) => other !== phi && other.srcs.includes(recurrence.next));
    if (steps.at(-1)?.dests[0] !== recurrence.next || isShared || outsideUses !== 0) return [];
    const reduction = asExtreme(phi, recurrence.initial, steps) ?? asFold(phi, steps, partial);
    return reduction && (reassociates || reduction.neutral.kind !== 'float') ? [reduction] : [];
  });
}
