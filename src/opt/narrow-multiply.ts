/** Where both factors of a product fit in 16 bits, says so with `sext16`, for a target with a fast halfword multiplier. */
import { reversePostorder } from '../analysis/cfg.js';
import { computePhiRanges } from '../analysis/phi-ranges.js';
import { fullRange, isWithin, rangeOfConstant } from '../analysis/value-range.js';
import { intConstant } from '../lcode/builder.js';
import type { Func, Op, Operand } from '../lcode/ir.js';
import { emit, hasOpcode } from './edit.js';
import type { PassContext } from './pass.js';

export function narrowMultiplications(func: Func, { traits }: PassContext): void {
  if (!traits.halfwordMultiply || !hasOpcode(func, 'mul')) return;
  const ranges = computePhiRanges(reversePostorder(func), func.nextRegId, false);
  const isSmall = (factor: Operand): boolean =>
    isWithin(
      factor.kind === 'reg' ? (ranges[factor.id] ?? fullRange(factor.type)) : rangeOfConstant(factor),
      -(2 ** 15),
      2 ** 15 - 1,
    );
  const narrow = (op: Op): Op | Op[] => {
    if (op.opcode !== 'mul' || op.guard || !op.srcs.every(isSmall)) return op;
    const ops: Op[] = [];
    const details = { position: op.position };
    const [dest] = op.dests;
    const factors = op.srcs.map((factor) => {
      if (factor.kind === 'int') return intConstant('i32', factor.value);
      const word = dest.type === 'i32' ? factor : emit(func, ops, 'trunc', 'i32', [factor], details);
      return emit(func, ops, 'sext16', 'i32', [word], details);
    });
    const product = emit(func, ops, 'mul', 'i32', factors, details);
    if (dest.type === 'i64') emit(func, ops, 'sext', 'i64', [product], details);
    ops[ops.length - 1].dests = op.dests;
    return ops;
  };
  for (const block of func.blocks) block.ops = block.ops.flatMap(narrow);
}
