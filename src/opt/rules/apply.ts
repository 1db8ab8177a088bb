/** Finds the rule that applies to an operation. */
import { isIntType } from '../../lcode/builder.js';
import type { Op, Operand } from '../../lcode/ir.js';
import { ARITHMETIC_RULES } from './arithmetic.js';
import { BIT_RULES, simplifyDemanded } from './bits.js';
import { COMPARISON_RULES } from './comparisons.js';
import { FLOATING_RULES } from './floating.js';
import { PREDICATE_RULES, throughSelect } from './predicates.js';
import { negated, type Rewriter, widthOf } from './rule.js';

const RULE_SETS = [ARITHMETIC_RULES, BIT_RULES, COMPARISON_RULES, PREDICATE_RULES, FLOATING_RULES];

/** For a pure or trapping operation. */
export function applyRules({ opcode, dests, srcs, noWrap = false }: Op, rewriter: Rewriter): Operand | undefined {
  if (srcs.length === 0) return undefined;
  const [a, b = a, c = b] = srcs;
  const expression = { opcode, type: dests[0].type, a, b, c, noWrap };
  const chosen = throughSelect(expression, rewriter);
  if (chosen) return chosen;
  for (const rules of RULE_SETS) {
    for (const rule of rules[opcode] ?? []) {
      const simpler = rule(expression, rewriter);
      if (simpler) return simpler;
    }
  }
  return undefined;
}

/** For the operations that stay where they are: a narrow store ignores high bits, and a branch absorbs a negation. */
export function simplifyInPlace(op: Op, rewriter: Rewriter): void {
  const [first, value] = op.srcs;
  if (op.opcode === 'store' && op.memory && isIntType(value.type) && 8 * op.memory.size < widthOf(value.type)) {
    op.srcs[1] = simplifyDemanded(rewriter, value, (1n << BigInt(8 * op.memory.size)) - 1n);
  }
  const inverse = op.opcode === 'branch' ? negated(rewriter, first) : undefined;
  if (!inverse) return;
  op.srcs[0] = inverse;
  op.targets = op.targets?.toReversed();
  if (op.probability !== undefined) op.probability = 1 - op.probability;
}
