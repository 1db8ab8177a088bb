/** Fuses a product into the sums that use it, where nothing else does, so that every use sees the same product. */
import { findRecurrences } from '../analysis/recurrences.js';
import { analyseStructure, type Structure } from '../analysis/structure.js';
import { newOp } from '../lcode/builder.js';
import type { Block, Func, Op, Operand } from '../lcode/ir.js';
import { removeDeadCode } from './dead-code.js';
import { emit, hasOpcode } from './edit.js';
import type { PassContext } from './pass.js';

const isSum = ({ opcode, guard }: Op): boolean => (opcode === 'fadd' || opcode === 'fsub') && !guard;

/** The multiplication behind an operand or its negation. One that has left the loop stays outside. */
function productOf({ definitionOf, forest }: Structure, operand: Operand, user: Block): Op | undefined {
  const outer = definitionOf(operand);
  const site = outer?.op.opcode === 'fneg' ? definitionOf(outer.op.srcs[0]) : outer;
  const isNear = site && forest.innermost[site.block.id] === forest.innermost[user.id];
  return isNear && site.op.opcode === 'fmul' && !site.op.guard ? site.op : undefined;
}

function findNeededProducts(structure: Structure): Set<Op | undefined> {
  const needed = new Set<Op | undefined>();
  for (const block of structure.func.blocks) {
    for (const op of block.ops) {
      if (!isSum(op) && op.opcode !== 'fneg')
        for (const source of op.srcs) needed.add(productOf(structure, source, block));
    }
  }
  return needed;
}

function fuse(func: Func, sum: Op, index: number, product: Op): Op[] {
  const { position } = sum;
  const ops: Op[] = [];
  const signed = (value: Operand, negate: boolean): Operand =>
    negate ? emit(func, ops, 'fneg', value.type, [value], { position }) : value;
  const isSubtracted = (place: number): boolean => sum.opcode === 'fsub' && place === 1;
  const [a, b] = product.srcs;
  const factor = signed(b, isSubtracted(index) !== (sum.srcs[index] !== product.dests[0]));
  const addend = signed(sum.srcs[1 - index], isSubtracted(1 - index));
  return [...ops, newOp('fma', sum.dests, [a, factor, addend], { position })];
}

export function fuseMultiplyAdd(func: Func, { options, machine }: PassContext): void {
  if (!options.contract || !machine.features.has('fused-multiply-add') || !hasOpcode(func, 'fmul')) return;
  const structure = analyseStructure(func);
  const recurrences = findRecurrences(structure);
  const needed = findNeededProducts(structure);
  for (const block of func.blocks) {
    const depths = new Map<Operand, number>();
    block.ops = block.ops.flatMap((op) => {
      if (op.dests[0] && op.opcode !== 'phi')
        depths.set(op.dests[0], 1 + op.srcs.reduce((most, each) => Math.max(most, depths.get(each) ?? 0), 0));
      if (!isSum(op)) return op;
      const products = op.srcs.map((source) => productOf(structure, source, block));
      // A product less itself must stay 0, and not become its own rounding error.
      if (products[0] === products[1]) return op;
      // Of two products, the one that is ready last gains most from taking one step instead of two.
      const [first, second] = op.srcs.map((source, index) => {
        if (!products[index] || needed.has(products[index])) return -1;
        return recurrences.together(source, op.dests[0]) ? Infinity : (depths.get(source) ?? 0);
      });
      const index = second > first ? 1 : 0;
      const product = Math.max(first, second) >= 0 && products[index];
      return product ? fuse(func, op, index, product) : op;
    });
  }
  removeDeadCode(func);
}
