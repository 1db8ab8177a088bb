/**
 * Where the way into a small block decides the way out, sends that predecessor through a copy without the branch.
 * Loop headers are left alone, so that loops keep one entry.
 */
import { terminatorOf } from '../analysis/cfg.js';
import { computeDominators, type Dominators } from '../analysis/dominators.js';
import { intConstant } from '../lcode/builder.js';
import type { Block, Func, Operand } from '../lcode/ir.js';
import { OPCODES } from '../lcode/opcodes.js';
import { getOrMake } from '../support/memo.js';
import {
  type Clones,
  cloneBlocks,
  filterPhiSources,
  keepOnlyEdge,
  phisOf,
  redirect,
  removeUnreachableBlocks,
  takenTarget,
  targetsOf,
} from './edit-cfg.js';
import { fold } from './fold.js';
import { repairSsaAfterCloning } from './ssa-repair.js';

const MAX_COPIED_OPS = 8;
const MAX_COPIES = 16;

function isCandidate(block: Block, dominators: Dominators): boolean {
  const entries = dominators.predecessors[block.id];
  const { opcode } = terminatorOf(block);
  if ((opcode !== 'branch' && opcode !== 'switch') || entries.length < 2) return false;
  if (entries.some((from) => dominators.dominates(block, from))) return false;
  const body = block.ops.filter((op) => op.opcode !== 'phi');
  return (
    body.length <= MAX_COPIED_OPS &&
    body.every((op) => OPCODES[op.opcode].effect !== 'opaque' && op.opcode !== 'restrict')
  );
}

/** For each predecessor, the constants that it gives to phis, and the outcome of its own branch. */
function knownOnEntry(block: Block, entries: readonly Block[]): Map<Block, Map<Operand, Operand>> {
  const known = new Map<Block, Map<Operand, Operand>>();
  const learn = (from: Block, reg: Operand, value: Operand): unknown =>
    getOrMake(known, from, () => new Map()).set(reg, value);
  for (const from of entries) {
    const { opcode, srcs, targets = [] } = terminatorOf(from);
    const isTwoWay = opcode === 'branch' && targets[0] !== targets[1] && targets.includes(block);
    if (isTwoWay) learn(from, srcs[0], intConstant('pred', Number(targets[0] === block)));
  }
  for (const phi of phisOf(block)) {
    for (const [index, from] of targetsOf(phi).entries())
      if (phi.srcs[index].kind !== 'reg') learn(from, phi.dests[0], phi.srcs[index]);
  }
  return known;
}

function decidedTarget(block: Block, known: Map<Operand, Operand>): Block | undefined {
  const read = (operand: Operand): Operand => known.get(operand) ?? operand;
  for (const { opcode, dests, srcs } of block.ops) {
    const value = opcode !== 'phi' && OPCODES[opcode].effect === 'pure' && fold(opcode, dests[0].type, srcs.map(read));
    if (value) known.set(dests[0], value);
  }
  const condition = read(terminatorOf(block).srcs[0]);
  return condition.kind === 'int' ? takenTarget(terminatorOf(block), condition.value) : undefined;
}

function thread(func: Func, block: Block, entries: ReadonlySet<Block>, target: Block): Clones {
  const clones = cloneBlocks(func, [block]);
  for (const copy of clones.blocks.values()) {
    keepOnlyEdge(copy, target);
    filterPhiSources(copy, (from) => entries.has(from));
    for (const from of entries) redirect(from, block, copy);
  }
  filterPhiSources(block, (from) => !entries.has(from));
  return clones;
}

export function threadJumps(func: Func): void {
  const dominators = computeDominators(func);
  const copies: Clones[] = [];
  for (const block of dominators.order.filter((each) => isCandidate(each, dominators))) {
    const groups = new Map<Block, Set<Block>>();
    for (const [from, known] of knownOnEntry(block, dominators.predecessors[block.id])) {
      const target = decidedTarget(block, known);
      if (target) getOrMake(groups, target, () => new Set()).add(from);
    }
    for (const [target, entries] of [...groups].slice(0, MAX_COPIES)) copies.push(thread(func, block, entries, target));
  }
  if (copies.length === 0) return;
  removeUnreachableBlocks(func);
  repairSsaAfterCloning(func, ...copies);
}
