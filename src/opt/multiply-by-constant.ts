/** Replaces multiplications by constants with shifts and additions, where those are faster than the multiplier. */
import { findRecurrences } from '../analysis/recurrences.js';
import { analyseStructure } from '../analysis/structure.js';
import { intConstant, newOp, zeroOf } from '../lcode/builder.js';
import type { Func, Op, Operand } from '../lcode/ir.js';
import { getOrMake, memoize } from '../support/memo.js';
import { emit } from './edit.js';
import { depthOf, planMultiplication, type Recipe, stepsOf } from './multiply-recipes.js';
import type { PassContext } from './pass.js';

/** A pipelined loop hides the multiplier's latency, and pays for every step. */
const MAX_STEPS_IN_PIPELINE = 5;
const MAX_STEPS = 16;

function follow(func: Func, { dests, srcs, position }: Op, whole: Recipe): Op[] {
  const ops: Op[] = [];
  const { type } = dests[0];
  const values = new Map<Recipe, Operand>();
  const build = (recipe: Recipe): Operand =>
    getOrMake(values, recipe, () => {
      if (!('left' in recipe)) return recipe.kind === 'one' ? srcs[0] : zeroOf(type);
      const [left, right] = [build(recipe.left), build(recipe.right)];
      const shifted = emit(func, ops, 'shl', type, [left, intConstant('i32', recipe.shift)], { position });
      const terms = recipe.kind === 'subtractFrom' ? [right, shifted] : [shifted, right];
      return emit(func, ops, recipe.kind === 'add' ? 'add' : 'sub', type, terms, { position });
    });
  ops.push(newOp('mov', dests, [build(whole)]));
  return ops;
}

const isByConstant = ({ opcode, srcs }: Op): boolean => opcode === 'mul' && srcs[1].kind === 'int';

export function expandConstantMultiplications(func: Func, { traits, options }: PassContext): void {
  const blocks = func.blocks.filter(({ ops }) => ops.some(isByConstant));
  if (blocks.length === 0) return;
  const structure = analyseStructure(func);
  const recurrences = findRecurrences(structure);
  const plan = memoize((constant: bigint) => constant, planMultiplication);
  for (const block of blocks) {
    const isKernel =
      structure.forest.innermost[block.id]?.blocks.size === 1 && block.ops.every(({ opcode }) => opcode !== 'call');
    block.ops = block.ops.flatMap((op) => {
      const [, factor] = op.srcs;
      if (op.opcode !== 'mul' || factor.kind !== 'int') return op;
      const recipe = plan(factor.value);
      const isHidden = isKernel && options.level >= 2 && !recurrences.has(op.dests[0]);
      const steps = Math.min(isHidden ? MAX_STEPS_IN_PIPELINE : MAX_STEPS, traits.multiplyLatency + 1);
      return stepsOf(recipe) <= steps && depthOf(recipe) <= traits.multiplyLatency ? follow(func, op, recipe) : op;
    });
  }
}
