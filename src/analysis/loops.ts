/** Natural loops and their nesting. A cycle with several entries is no loop here. */
import type { Block } from '../lcode/ir.js';
import type { Opcode } from '../lcode/opcodes.js';
import { successorsOf } from './cfg.js';
import type { Dominators } from './dominators.js';

export interface Loop<O extends string = Opcode> {
  readonly header: Block<O>;
  /** The blocks that branch back to the header. */
  readonly latches: readonly Block<O>[];
  /** In reverse postorder, those of inner loops included. */
  readonly blocks: Set<Block<O>>;
  readonly children: Loop<O>[];
  parent?: Loop<O>;
  /** 1 for an outermost loop. */
  depth: number;
}

export interface LoopForest<O extends string = Opcode> {
  /** Each loop comes before the loops around it. */
  readonly loops: readonly Loop<O>[];
  /** By block id. */
  readonly innermost: readonly (Loop<O> | undefined)[];
}

export function findLoops<O extends string>(dominators: Dominators<O>): LoopForest<O> {
  const { order, predecessors } = dominators;
  const loops: Loop<O>[] = [];
  const innermost: (Loop<O> | undefined)[] = new Array(predecessors.length);
  for (const header of order.toReversed()) {
    const latches = predecessors[header.id].filter((block) => dominators.dominates(header, block));
    if (latches.length === 0) continue;
    const loop: Loop<O> = { header, latches, blocks: new Set(), children: [], depth: 1 };
    loops.push(loop);
    innermost[header.id] = loop;
    const pending = [...latches];
    for (let block = pending.pop(); block; block = pending.pop()) {
      if (!dominators.isReachable(block)) continue;
      let inner = innermost[block.id];
      while (inner?.parent) inner = inner.parent;
      if (inner === loop) continue;
      if (inner) {
        inner.parent = loop;
        loop.children.push(inner);
      } else innermost[block.id] = loop;
      for (const earlier of predecessors[(inner?.header ?? block).id]) pending.push(earlier);
    }
  }
  for (const loop of loops.toReversed()) loop.depth = (loop.parent?.depth ?? 0) + 1;
  for (const block of order) for (let loop = innermost[block.id]; loop; loop = loop.parent) loop.blocks.add(block);
  return { loops, innermost };
}

export function exitEdges<O extends string>(loop: Loop<O>): { from: Block<O>; to: Block<O> }[] {
  return [...loop.blocks].flatMap((from) =>
    successorsOf(from)
      .filter((to) => !loop.blocks.has(to))
      .map((to) => ({ from, to })),
  );
}

/** The one block outside the loop that leads to its header, if it leads nowhere else. */
export function preheaderOf<O extends string>(loop: Loop<O>, dominators: Dominators<O>): Block<O> | undefined {
  const entries = dominators.predecessors[loop.header.id].filter((block) => !loop.blocks.has(block));
  return entries.length === 1 && successorsOf(entries[0]).length === 1 ? entries[0] : undefined;
}
