/** The order of the blocks, and the jumps that the order makes needless. */
import { computePredecessors, reversePostorder, successorsOf, terminatorOf } from '../analysis/cfg.js';
import type { Block, Func } from '../lcode/ir.js';
import type { MachineBlock, MachineFunction } from './mcode.js';

/** A chain that runs this rarely, for each entry to the function, goes to the end. */
const COLD = 0.02;

function edgeWeight(from: Block, to: Block, ways: number): number {
  const { probability, targets = [] } = terminatorOf(from);
  if (probability === undefined || targets.length !== 2) return Math.min(from.weight / ways, to.weight);
  return from.weight * (to === targets[0] ? probability : 1 - probability);
}

/** Pettis and Hansen's chains: the most frequent forward edges become fall-throughs. */
export function layOutBlocks(func: Func): void {
  const order = reversePostorder(func);
  const rank = new Int32Array(func.nextBlockId);
  for (const [index, block] of order.entries()) rank[block.id] = index;
  const edges = order.flatMap((from) => {
    const successors = successorsOf(from);
    const forward = successors.filter((to) => rank[to.id] > rank[from.id]);
    return forward.map((to) => ({ from, to, weight: edgeWeight(from, to, successors.length) }));
  });
  const next = new Map<Block, Block>();
  const followers = new Set<Block>();
  for (const { from, to } of edges.sort((a, b) => b.weight - a.weight)) {
    if (next.has(from) || followers.has(to)) continue;
    next.set(from, to);
    followers.add(to);
  }
  const heads = order.filter((block) => !followers.has(block));
  const isCold = (block: Block): boolean => block !== order[0] && block.weight < COLD * order[0].weight;
  func.blocks = [];
  for (const head of [...heads.filter((block) => !isCold(block)), ...heads.filter(isCold)]) {
    for (let block: Block | undefined = head; block; block = next.get(block)) func.blocks.push(block);
  }
}

export function removeUnreachable(func: MachineFunction): void {
  const reachable = new Set(reversePostorder(func));
  func.blocks = func.blocks.filter((block) => reachable.has(block));
}

/** Sends branches past the blocks that only jump, unless the block is the way on from the one above it. */
function skipEmptyBlocks(func: MachineFunction): void {
  const forwardOf = ({ ops: [op] }: MachineBlock): MachineBlock | undefined =>
    op.opcode === 'jump' && !op.guard && op.srcs.length === 0 ? op.targets?.[0] : undefined;
  const predecessors = computePredecessors(func);
  const skipped = new Map<MachineBlock, MachineBlock>();
  for (const block of reversePostorder(func).reverse()) {
    const onward = forwardOf(block);
    const leavesKernel = predecessors[block.id].some((from) => func.kernels.has(from));
    if (onward && !leavesKernel) skipped.set(block, skipped.get(onward) ?? onward);
  }
  for (const { ops } of func.blocks) {
    for (const op of ops) op.targets &&= op.targets.map((target) => skipped.get(target) ?? target);
  }
  removeUnreachable(func);
}

/** After allocation, which empties the blocks that held only copies. */
export function tidyJumps(func: MachineFunction): void {
  skipEmptyBlocks(func);
  for (const [index, block] of func.blocks.entries()) {
    const last = terminatorOf(block);
    if (last.opcode === 'jump' && last.targets?.[0] === func.blocks[index + 1]) last.opcode = 'fallthrough';
  }
}
