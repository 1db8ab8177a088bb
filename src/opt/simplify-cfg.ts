/**
 * Tidies the control-flow graph: decides constant branches, drops unreachable blocks, bypasses empty ones and joins
 * chains. A loop's header stays the same object. Leaves the blocks in reverse postorder.
 */

import { computePredecessors, reversePostorder, successorsOf, terminatorOf } from '../analysis/cfg.js';
import { unlessIdle } from '../analysis/unchanged.js';
import type { Block, Func, Op, Operand, Reg } from '../lcode/ir.js';
import { replaceUses, sameOperand } from './edit.js';
import { filterPhiSources, newJump, phisOf, takenTarget, targetsOf } from './edit-cfg.js';

const isDeadEnd = (block: Block): boolean => block.ops[0].opcode === 'unreachable';

function onlyTarget(terminator: Op): Block | undefined {
  if (terminator.opcode !== 'branch' && terminator.opcode !== 'switch') return undefined;
  const [condition] = terminator.srcs;
  if (condition.kind === 'int') return takenTarget(terminator, condition.value);
  const targets = targetsOf(terminator);
  const first = targets.find((target) => !isDeadEnd(target)) ?? targets[0];
  return targets.every((target) => target === first || isDeadEnd(target)) ? first : undefined;
}

/** Also drops what the branches no longer reach. */
function decideBranches(func: Func): boolean {
  const lostEdges = new Set<Block>();
  const decided = new Map<Block, Block>();
  for (const block of func.blocks) {
    const terminator = terminatorOf(block);
    const target = onlyTarget(terminator);
    if (!target) continue;
    for (const other of targetsOf(terminator)) lostEdges.add(other);
    decided.set(block, target);
    block.ops[block.ops.length - 1] = newJump(target, terminator.position);
  }
  const order = reversePostorder(func);
  const reachable = new Set(order);
  for (const block of func.blocks)
    if (!reachable.has(block)) for (const next of successorsOf(block)) lostEdges.add(next);
  for (const block of lostEdges)
    filterPhiSources(block, (from) => reachable.has(from) && (decided.get(from) ?? block) === block);
  func.blocks = order;
  return decided.size > 0;
}

/** For each predecessor of a block, the values that it gives the block's phis. */
class PhiTables {
  private readonly tables = new Map<Block, Map<Block, Operand[]>>();

  of(block: Block): Map<Block, Operand[]> {
    const cached = this.tables.get(block);
    if (cached) return cached;
    const table = new Map<Block, Operand[]>();
    for (const phi of phisOf(block)) {
      for (const [index, from] of targetsOf(phi).entries()) {
        if (table.get(from)?.push(phi.srcs[index]) === undefined) table.set(from, [phi.srcs[index]]);
      }
    }
    this.tables.set(block, table);
    return table;
  }

  writeBack(): void {
    for (const [block, table] of this.tables) {
      for (const [index, phi] of phisOf(block).entries()) {
        phi.targets = [...table.keys()];
        phi.srcs = Array.from(table.values(), (values) => values[index]);
      }
    }
  }
}

/** An empty block stays on an edge whose phi sources differ from those of a parallel edge. */
function bypassEmptyBlocks(func: Func): boolean {
  const tables = new PhiTables();
  const rank = new Map(func.blocks.map((block, index) => [block, index]));
  const isEmpty = (block: Block): boolean => block.ops[0].opcode === 'jump' && !block.loopPosition;
  let changed = false;
  const bypass = (block: Block, empty: Block): Block => {
    if (!isEmpty(empty) || (rank.get(empty) ?? 0) <= (rank.get(block) ?? 0)) return empty;
    const [target] = targetsOf(empty.ops[0]);
    if (target === empty) return empty;
    if (target.ops[0].opcode === 'phi') {
      const table = tables.of(target);
      const values = table.get(empty) ?? [];
      if (table.get(block)?.some((value, index) => !sameOperand(value, values[index]))) return empty;
      table.set(block, values);
    }
    changed = true;
    return target;
  };
  // Backwards, so that an empty block already leads to the end of its chain.
  for (const block of func.blocks.toReversed()) {
    const terminator = terminatorOf(block);
    terminator.targets &&= terminator.targets.map((target) => bypass(block, target));
  }
  tables.writeBack();
  return changed;
}

function joinChains(func: Func): boolean {
  const predecessors = computePredecessors(func);
  const replacements = new Map<Reg, Operand>();
  const joinedTo = new Map<Block, Block>();
  for (const block of func.blocks) {
    if (joinedTo.has(block)) continue;
    for (let jump = terminatorOf(block); jump.opcode === 'jump'; jump = terminatorOf(block)) {
      const [next] = targetsOf(jump);
      if (predecessors[next.id].length > 1) break;
      block.ops.pop();
      for (const op of next.ops) {
        if (op.opcode === 'phi') replacements.set(op.dests[0], op.srcs[0]);
        else block.ops.push(op);
      }
      joinedTo.set(next, block);
    }
  }
  if (joinedTo.size === 0) return false;
  func.blocks = func.blocks.filter((block) => !joinedTo.has(block));
  for (const phi of func.blocks.flatMap(phisOf)) phi.targets = targetsOf(phi).map((from) => joinedTo.get(from) ?? from);
  replaceUses(func, replacements);
  return true;
}

/** Each round undoes one level of empty nested conditions; the bound keeps the pass linear. */
const MAX_ROUNDS = 8;

function simplifyInRounds(func: Func): void {
  decideBranches(func);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    joinChains(func);
    if (!bypassEmptyBlocks(func)) return;
    decideBranches(func);
  }
}

export function simplifyCfg(func: Func): void {
  unlessIdle(func, simplifyCfg, () => simplifyInRounds(func));
}
