/** The canonical form of a loop: one preheader, and one latch that is not in an inner loop. */
import { successorsOf, terminatorOf } from '../../analysis/cfg.js';
import { edgeProbability } from '../../analysis/frequencies.js';
import { exitEdges, type Loop } from '../../analysis/loops.js';
import { analyseStructure, type Structure } from '../../analysis/structure.js';
import { newBlock, newOp, newReg } from '../../lcode/builder.js';
import type { Block, Func } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import { required } from '../../support/diagnostics.js';
import {
  addPhiSource,
  filterPhiSources,
  newJump,
  phisOf,
  redirect,
  removeUnreachableBlocks,
  targetsOf,
} from '../edit-cfg.js';

/** Sends several edges into a block through one new block. */
function funnel(func: Func, from: readonly Block[], to: Block): void {
  const middle = newBlock(
    func,
    from.reduce((sum, block) => sum + block.weight * edgeProbability(block, to), 0),
  );
  const gathered = new Set(from);
  for (const phi of phisOf(to)) {
    const targets = targetsOf(phi).filter((block) => gathered.has(block));
    const sources = phi.srcs.filter((_, index) => gathered.has(targetsOf(phi)[index]));
    const merged = from.length > 1 ? newReg(func, phi.dests[0].type) : undefined;
    if (merged) middle.ops.push(newOp<Opcode>('phi', [merged], sources, { targets }));
    addPhiSource(phi, middle, merged ?? sources[0]);
  }
  middle.ops.push(newJump(to, terminatorOf(from[0]).position));
  filterPhiSources(to, (block) => !gathered.has(block));
  for (const block of from) redirect(block, to, middle);
  func.blocks.push(middle);
}

/** Gives the structure of the function as it leaves it. */
export function canonicaliseLoops(func: Func): Structure {
  removeUnreachableBlocks(func);
  const structure = analyseStructure(func);
  const { dominators, forest } = structure;
  const blockCount = func.blocks.length;
  for (const loop of forest.loops) {
    const { header, latches } = loop;
    const entries = dominators.predecessors[header.id].filter((block) => !loop.blocks.has(block));
    if (entries.length > 1 || terminatorOf(entries[0]).opcode !== 'jump') funnel(func, entries, header);
    if (latches.length > 1 || forest.innermost[latches[0].id] !== loop) funnel(func, latches, header);
  }
  return func.blocks.length === blockCount ? structure : analyseStructure(func);
}

/** Of a canonical loop, as it was when the structure was found. */
export function preheader({ dominators }: Structure, loop: Loop): Block {
  return required(dominators.parent[loop.header.id], 'preheader');
}

/** Where a loop goes when it ends, if its one exit is a two-way branch in its latch. */
export function bottomExit(loop: Loop): Block | undefined {
  const [exit, another] = exitEdges(loop);
  const isSimple = exit?.from === loop.latches[0] && !another && terminatorOf(exit.from).opcode === 'branch';
  return isSimple ? exit.to : undefined;
}

export function isInnermost(loop: Loop): boolean {
  return loop.children.length === 0;
}

export function hasCall(loop: Loop): boolean {
  return [...loop.blocks].some(({ ops }) => ops.some(({ opcode }) => opcode === 'call' || opcode === 'syscall'));
}

/** Whether the loop is, or is inside, one that is not worth more code: a spare copy, or one that never ran. */
export function isMinor(loop: Loop): boolean {
  for (let each: Loop | undefined = loop; each; each = each.parent) {
    if (each.header.fallback || each.header.maxTrips !== undefined || each.header.trips === 0) return true;
  }
  return false;
}

export function addRemark({ header }: Pick<Loop, 'header'>, remark: string): void {
  if (!header.remarks?.includes(remark)) header.remarks = [...(header.remarks ?? []), remark];
}

/** The blocks that run to their end in the first iteration whenever the loop is entered. */
export function alwaysExecuted({ dominators }: Structure, loop: Loop): Set<Block> {
  const ways = [...loop.blocks].filter((block) =>
    successorsOf(block).some((next) => next === loop.header || !loop.blocks.has(next)),
  );
  let common = ways[0];
  for (const way of ways)
    while (!dominators.dominates(common, way)) common = dominators.parent[common.id] ?? loop.header;
  const blocks = new Set<Block>();
  for (const block of loop.blocks) {
    // A call might not return.
    if (block.ops.some(({ opcode, memory }) => opcode === 'call' || opcode === 'syscall' || memory?.volatile)) break;
    if (dominators.dominates(block, common)) blocks.add(block);
  }
  return blocks;
}
