/** The order of the blocks, and the jumps that the order makes needless. */
import { computePredecessors, reversePostorder, successorsOf, terminatorOf } from '../analysis/cfg.js';
import { computeLiveIn } from '../analysis/liveness.js';
import type { Block, Func, Op } from '../lcode/ir.js';
import type { InstructionSet } from './code-generator.js';
import { isVirtual, type MachineBlock, type MachineFunction, type MachineOp } from './mcode.js';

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

/** Which way a `branch` jumps, so that it falls through to `next` where it can, and a loop's jump goes back. */
export function orientBranch(
  { targets: [first, second] = [], probability: chance = 0.5 }: Op,
  block: Block,
  next: Block | undefined,
): { inverts: boolean; taken: Block; other: Block; probability: number } {
  const inverts = second === block || (first !== block && (first === next || (second !== next && chance < 0.5)));
  const [taken, other] = inverts ? [second, first] : [first, second];
  return { inverts, taken, other, probability: inverts ? 1 - chance : chance };
}

export function removeUnreachable(func: MachineFunction): void {
  const reachable = new Set(reversePostorder(func));
  func.blocks = func.blocks.filter((block) => reachable.has(block));
}

/** Sends branches past the blocks that only jump, but for the ways into and out of a kernel. */
export function skipEmptyBlocks(func: MachineFunction): void {
  const forwardOf = ({ ops: [op] }: MachineBlock): MachineBlock | undefined =>
    op.opcode === 'jump' && !op.guard && op.srcs.length === 0 ? op.targets?.[0] : undefined;
  const predecessors = computePredecessors(func);
  const skipped = new Map<MachineBlock, MachineBlock>();
  for (const block of reversePostorder(func).reverse()) {
    const onward = forwardOf(block);
    const leavesKernel = predecessors[block.id].some((from) => func.kernels.has(from));
    if (onward && !leavesKernel && !func.kernels.has(onward)) skipped.set(block, skipped.get(onward) ?? onward);
  }
  for (const { ops } of func.blocks) {
    for (const op of ops) op.targets &&= op.targets.map((target) => skipped.get(target) ?? target);
  }
  removeUnreachable(func);
}

/** More than these would cost the other way a cycle. */
const MAX_EDGE_OPERATIONS = 3;

/** Empties the small blocks behind taken branches, where their work does no harm before the branch. */
export function hoistEdgeBlocks(func: MachineFunction, isa: InstructionSet): void {
  const liveIn = computeLiveIn(func);
  const predecessors = computePredecessors(func);
  for (const block of func.blocks) {
    const [branch, onward] = block.ops.slice(-2);
    const [edge] = (branch.opcode === 'jump' && onward?.targets && branch.targets) || [];
    if (!edge || predecessors[edge.id].length > 1 || func.kernels.has(block) || terminatorOf(edge).opcode !== 'jump')
      continue;
    const moves = edge.ops.slice(0, -1);
    const isHarmless = (op: MachineOp): boolean =>
      isa.describe(op).effect === 'pure' &&
      op.dests.every(
        (dest) =>
          isVirtual(dest) && dest.type !== 'pred' && !onward.targets?.some(({ id }) => liveIn[id].includes(dest)),
      ) &&
      !op.dests.some((dest) => branch.srcs.includes(dest));
    if (moves.length > MAX_EDGE_OPERATIONS || !moves.every(isHarmless)) continue;
    block.ops.splice(-2, 0, ...moves);
    edge.ops = edge.ops.slice(-1);
  }
}

/** After allocation, which empties the blocks that held only copies. */
export function tidyJumps(func: MachineFunction): void {
  skipEmptyBlocks(func);
  for (const [index, block] of func.blocks.entries()) {
    const last = terminatorOf(block);
    if (last.opcode === 'jump' && last.targets?.[0] === func.blocks[index + 1]) last.opcode = 'fallthrough';
  }
}
