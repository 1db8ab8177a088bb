/** Finds the rule that applies to an operation. */
import { isIntType } from '../../lcode/builder.js';
import type { Op, Operand } from '../../lcode/ir.js';
import { OPCODES, type Opcode } from '../../lcode/opcodes.js';
import { ARITHMETIC_RULES } from './arithmetic.js';
import { BIT_RULES, simplifyDemanded } from './bits.js';
import { COMPARISON_RULES } from './comparisons.js';
import { FLOATING_RULES } from './floating.js';
import { PREDICATE_RULES, throughSelect } from './predicates.js';
import { negated, type Rewriter, type Rule, widthOf } from './rule.js';

const RULE_SETS = [ARITHMETIC_RULES, BIT_RULES, COMPARISON_RULES, PREDICATE_RULES, FLOATING_RULES];
const RULES: ReadonlyMap<string, readonly Rule[]> = new Map(
  (Object.keys(OPCODES) as Opcode[]).map((opcode) => [
    opcode,
    [throughSelect, ...RULE_SETS.flatMap((rules) => rules[opcode] ?? [])],
  ]),
);

/** For a pure or trapping operation. */
export function applyRules({ opcode, dests, srcs, noWrap = false }: Op, rewriter: Rewriter): Operand | undefined {
  if (srcs.length === 0) return undefined;
  const expression = {
    opcode,
    type: dests[0].type,
    a: srcs[0],
    b: srcs[1] ?? srcs[0],
    c: srcs[srcs.length - 1],
    noWrap,
  };
  for (const rule of RULES.get(opcode) ?? []) {
    const simpler = rule(expression, rewriter);
    if (simpler) return simpler;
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
