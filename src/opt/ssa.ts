/**
 * Takes any valid Lcode, and leaves it in plain SSA form: no guards, side exits, `loop` operations or unreachable
 * blocks. A register that a path never assigns reads as 0 there.
 */
import { successorsOf, terminatorOf } from '../analysis/cfg.js';
import { forEachUse, intConstant, newBlock, newOp } from '../lcode/builder.js';
import type { Block, Func, IntType, Op, Reg } from '../lcode/ir.js';
import { emit } from './edit.js';
import { newBranch, newJump, removeUnreachableBlocks, renamePredecessor, targetsOf } from './edit-cfg.js';
import { repairSsa } from './ssa-repair.js';

function branchAroundGuards(func: Func, block: Block): void {
  const { ops } = block;
  let current = block;
  current.ops = [];
  for (const op of ops) {
    const { guard, position, probability } = op;
    if (!guard) {
      current.ops.push(op);
      continue;
    }
    const rest = newBlock(func, block.weight);
    const taken = op.opcode === 'jump' ? targetsOf(op)[0] : newBlock(func, block.weight);
    if (op.opcode !== 'jump') {
      op.guard = op.merges = undefined;
      taken.ops.push(op, newJump(rest, position));
      func.blocks.push(taken);
    }
    current.ops.push(newBranch(guard, taken, rest, { position, probability }));
    func.blocks.push(rest);
    current = rest;
  }
  for (const next of successorsOf(current)) renamePredecessor(next, block, current);
}

function expandLoopBranch(func: Func, block: Block, type: IntType): void {
  const { dests, srcs, targets = [], position, probability } = terminatorOf(block);
  block.ops.pop();
  const more = emit(func, block.ops, 'ne', 'pred', [srcs[0], intConstant(type, 0)], { position });
  block.ops.push(newOp('add', dests, [srcs[0], intConstant(type, -1)], { position }));
  block.ops.push(newBranch(more, targets[0], targets[1], { position, probability }));
}

/** All but the temporaries, which one block defines once and then uses. */
function findVariables(func: Func): Set<Reg> {
  const variables = new Set<Reg>();
  const definedIn = new Int32Array(func.nextRegId).fill(-1);
  for (const { id } of func.params) definedIn[id] = func.blocks[0].id;
  for (const block of func.blocks) {
    const use = (reg: Reg): unknown => definedIn[reg.id] === block.id || variables.add(reg);
    for (const op of block.ops) {
      forEachUse(op, use);
      for (const dest of op.dests) {
        if (definedIn[dest.id] >= 0) variables.add(dest);
        definedIn[dest.id] = block.id;
      }
    }
  }
  return variables;
}

export function constructSsa(func: Func): void {
  for (const block of [...func.blocks]) {
    const { opcode, dests }: Op = terminatorOf(block);
    if (opcode === 'loop') expandLoopBranch(func, block, dests[0].type === 'i32' ? 'i32' : 'i64');
    if (block.ops.some(({ guard }) => guard)) branchAroundGuards(func, block);
  }
  removeUnreachableBlocks(func);
  repairSsa(func, findVariables(func));
  func.ssa = true;
}
