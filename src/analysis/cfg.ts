/** The control-flow graph of Lcode or Mcode. Nothing is cached: the branches are the graph. */
import type { Block, Func, Op } from '../lcode/ir.js';

export function terminatorOf<O extends string>(block: Block<O>): Op<O> {
  return block.ops[block.ops.length - 1];
}

/** Each successor once, side exits included. */
export function successorsOf<O extends string>(block: Block<O>): Block<O>[] {
  const found = new Set<Block<O>>();
  for (const op of block.ops) {
    if (op.targets && op.opcode !== 'phi') for (const target of op.targets) found.add(target);
  }
  return [...found];
}

/** Indexed by block id; each predecessor once. */
export function computePredecessors<O extends string>(func: Func<O>): Block<O>[][] {
  const predecessors: Block<O>[][] = new Array(func.nextBlockId);
  for (const block of func.blocks) predecessors[block.id] = [];
  for (const block of func.blocks) for (const next of successorsOf(block)) predecessors[next.id].push(block);
  return predecessors;
}

/** The reachable blocks. Iterative, as are all walks of the graph, because functions can be very long. */
export function reversePostorder<O extends string>(func: Func<O>): Block<O>[] {
  const seen = new Uint8Array(func.nextBlockId);
  const order: Block<O>[] = [];
  const stack: { block: Block<O>; pending: Block<O>[] }[] = [];
  const enter = (block: Block<O>): void => {
    seen[block.id] = 1;
    stack.push({ block, pending: successorsOf(block) });
  };
  enter(func.blocks[0]);
  while (stack.length > 0) {
    const { block, pending } = stack[stack.length - 1];
    const next = pending.pop();
    if (!next) {
      order.push(block);
      stack.pop();
    } else if (!seen[next.id]) enter(next);
  }
  return order.reverse();
}
