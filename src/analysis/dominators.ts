/** The dominator tree, by Cooper, Harvey and Kennedy's iteration. */
import type { Block, Func } from '../lcode/ir.js';
import type { Opcode } from '../lcode/opcodes.js';
import { computePredecessors, reversePostorder } from './cfg.js';

/** Arrays are indexed by block id, and hold only the reachable blocks. */
export interface Dominators<O extends string = Opcode> {
  /** Reverse postorder. */
  readonly order: readonly Block<O>[];
  readonly predecessors: readonly Block<O>[][];
  readonly parent: readonly (Block<O> | undefined)[];
  readonly children: readonly Block<O>[][];
  /** The tree in preorder. */
  readonly preorder: readonly Block<O>[];
  isReachable(block: Block<O>): boolean;
  /** In constant time. A block dominates itself. */
  dominates(above: Block<O>, below: Block<O>): boolean;
}

function immediateDominators<O extends string>(
  order: readonly Block<O>[],
  predecessors: readonly Block<O>[][],
  rank: Int32Array,
): Int32Array {
  const above = new Int32Array(order.length).fill(-1);
  above[0] = 0;
  // Deepest first, so that a join of many arms climbs the tree once rather than once for each arm.
  const incoming = order.map((block) => predecessors[block.id].map(({ id }) => rank[id]).sort((a, b) => b - a));
  for (let changed = true; changed; ) {
    changed = false;
    for (let index = 1; index < order.length; index++) {
      let common = -1;
      for (let other of incoming[index]) {
        if (other < 0 || above[other] < 0) continue;
        if (common < 0) common = other;
        while (common !== other) {
          if (common > other) common = above[common];
          else other = above[other];
        }
      }
      changed ||= above[index] !== common;
      above[index] = common;
    }
  }
  return above;
}

export function computeDominators<O extends string>(func: Func<O>): Dominators<O> {
  const order = reversePostorder(func);
  const predecessors = computePredecessors(func);
  const rank = new Int32Array(func.nextBlockId).fill(-1);
  for (const [index, block] of order.entries()) rank[block.id] = index;
  const above = immediateDominators(order, predecessors, rank);

  const parent: (Block<O> | undefined)[] = new Array(func.nextBlockId);
  const children: Block<O>[][] = new Array(func.nextBlockId);
  for (const [index, block] of order.entries()) {
    children[block.id] = [];
    if (index === 0) continue;
    parent[block.id] = order[above[index]];
    children[order[above[index]].id].push(block);
  }

  const size = new Int32Array(func.nextBlockId);
  for (let index = order.length - 1; index >= 0; index--) {
    size[order[index].id]++;
    if (index > 0) size[order[above[index]].id] += size[order[index].id];
  }
  const first = new Int32Array(func.nextBlockId).fill(-1);
  const preorder: Block<O>[] = new Array(order.length);
  first[order[0].id] = 0;
  for (const block of order) {
    preorder[first[block.id]] = block;
    let next = first[block.id] + 1;
    for (const child of children[block.id]) {
      first[child.id] = next;
      next += size[child.id];
    }
  }

  return {
    order,
    predecessors,
    parent,
    children,
    preorder,
    isReachable: (block) => rank[block.id] >= 0,
    dominates: ({ id: top }, { id }) => first[top] <= first[id] && first[id] < first[top] + size[top],
  };
}
