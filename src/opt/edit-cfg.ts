/** Edits of the control-flow graph that keep phis right. Blocks have no side exits here. */
import { reversePostorder, successorsOf, terminatorOf } from '../analysis/cfg.js';
import { edgeProbability } from '../analysis/frequencies.js';
import { cloneOp, newBlock, newOp, newReg, type OpDetails } from '../lcode/builder.js';
import type { Block, Func, Op, Operand, Reg } from '../lcode/ir.js';
import type { Opcode } from '../lcode/opcodes.js';
import { required, type SourcePosition } from '../support/diagnostics.js';

export function phisOf(block: Block): Op[] {
  let count = 0;
  while (block.ops[count]?.opcode === 'phi') count++;
  return block.ops.slice(0, count);
}

export function targetsOf(op: Op): Block[] {
  return op.targets ?? [];
}

export function phiSource(phi: Op, from: Block): Operand {
  return required(phi.srcs[targetsOf(phi).indexOf(from)], 'source of a phi');
}

export function addPhiSource(phi: Op, from: Block, value: Operand): void {
  phi.targets ??= [];
  phi.targets.push(from);
  phi.srcs.push(value);
}

/** Keeps, in each phi of the block, the sources from the predecessors that pass the test. */
export function filterPhiSources(block: Block, keep: (from: Block) => boolean): void {
  for (const phi of phisOf(block)) {
    const from = targetsOf(phi);
    phi.srcs = phi.srcs.filter((_, index) => keep(from[index]));
    phi.targets = from.filter(keep);
  }
}

export function renamePredecessor(block: Block, from: Block, to: Block): void {
  for (const phi of phisOf(block)) {
    const index = targetsOf(phi).indexOf(from);
    if (index >= 0) targetsOf(phi)[index] = to;
  }
}

export function newJump(target: Block, position?: SourcePosition): Op {
  return newOp<Opcode>('jump', [], [], { targets: [target], position });
}

export function newBranch(condition: Operand, ifTrue: Block, ifFalse: Block, details?: OpDetails<Opcode>): Op {
  return newOp<Opcode>('branch', [], [condition], { ...details, targets: [ifTrue, ifFalse] });
}

/** Where a terminator goes when its source is this constant. */
export function takenTarget(terminator: Op, value: bigint): Block {
  const targets = targetsOf(terminator);
  return terminator.cases ? targets[terminator.cases.indexOf(value) + 1] : targets[value === 0n ? 1 : 0];
}

/** Changes only the terminator; the phis of both blocks are the caller's concern. */
export function redirect(block: Block, from: Block, to: Block): void {
  const terminator = terminatorOf(block);
  terminator.targets = targetsOf(terminator).map((target) => (target === from ? to : target));
}

/** Replaces the terminator by a jump to one of its targets. */
export function keepOnlyEdge(block: Block, target: Block): void {
  for (const other of successorsOf(block)) if (other !== target) filterPhiSources(other, (each) => each !== block);
  block.ops[block.ops.length - 1] = newJump(target, terminatorOf(block).position);
}

/** Puts an empty block on an edge. It goes last in `func.blocks`, whose order means nothing before layout. */
export function splitEdge(func: Func, from: Block, to: Block): Block {
  const middle = newBlock(func, from.weight * edgeProbability(from, to));
  middle.ops.push(newJump(to, terminatorOf(from).position));
  func.blocks.push(middle);
  redirect(from, to, middle);
  renamePredecessor(to, from, middle);
  return middle;
}

/** Moves the operations from `index` on, which follow the phis, to a new block, and jumps to it. */
export function splitBlock(func: Func, block: Block, index: number): Block {
  const rest = newBlock(func, block.weight);
  rest.ops = block.ops.splice(index);
  block.ops.push(newJump(rest, rest.ops[0].position));
  func.blocks.push(rest);
  for (const next of successorsOf(rest)) renamePredecessor(next, block, rest);
  return rest;
}

/** Gives whether there were any. */
export function removeUnreachableBlocks(func: Func): boolean {
  const order = reversePostorder(func);
  if (order.length === func.blocks.length) return false;
  const reachable = new Set(order);
  func.blocks = func.blocks.filter((block) => reachable.has(block));
  for (const block of func.blocks) filterPhiSources(block, (from) => reachable.has(from));
  return true;
}

/** A new block with the weight of another, and with all that it says of its loop. */
export function emptyCopyOf(func: Func, block: Block): Block {
  return { ...block, ...newBlock(func, block.weight), remarks: block.remarks?.slice() };
}

export interface Clones {
  readonly blocks: Map<Block, Block>;
  /** For each register that the originals define, the one that the copies define. */
  readonly registers: Map<Reg, Reg>;
}

/**
 * Copies blocks, with new registers, and appends them to the function. Edges among them join the copies; the phis
 * of blocks that they exit to gain sources. Nothing enters the copies yet: their phis still name the outside
 * predecessors. Where other code uses the originals' values, finish with `repairSsaAfterCloning`.
 */
export function cloneBlocks(func: Func, originals: Iterable<Block>): Clones {
  const clones: Clones = { blocks: new Map(), registers: new Map() };
  for (const block of [...originals]) {
    clones.blocks.set(block, emptyCopyOf(func, block));
    for (const op of block.ops) for (const dest of op.dests) clones.registers.set(dest, newReg(func, dest.type));
  }
  const mapReg = (reg: Reg): Reg => clones.registers.get(reg) ?? reg;
  const mapOperand = (operand: Operand): Operand => (operand.kind === 'reg' ? mapReg(operand) : operand);
  for (const [block, copy] of clones.blocks) {
    copy.ops = block.ops.map((original) => {
      const op = cloneOp(original);
      op.dests = op.dests.map(mapReg);
      op.srcs = op.srcs.map(mapOperand);
      op.guard &&= mapReg(op.guard);
      op.targets &&= op.targets.map((target) => clones.blocks.get(target) ?? target);
      return op;
    });
    func.blocks.push(copy);
    for (const exit of successorsOf(block)) {
      if (!clones.blocks.has(exit))
        for (const phi of phisOf(exit)) addPhiSource(phi, copy, mapOperand(phiSource(phi, block)));
    }
  }
  return clones;
}
