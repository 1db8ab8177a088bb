/** Where comparing and branching are one instruction, a branch on the `and` or `or` of two tests becomes two. */
import { terminatorOf } from '../../analysis/cfg.js';
import { newBlock } from '../../lcode/builder.js';
import type { Block, Func, Op } from '../../lcode/ir.js';
import { computeDefinitions, countUses } from '../edit.js';
import { addPhiSource, newBranch, phiSource, phisOf, renamePredecessor, targetsOf } from '../edit-cfg.js';
import type { PassContext } from '../pass.js';

/** `decided` is where the first test can settle the matter alone. Each test gets half of that chance. */
function splitBranch(func: Func, block: Block, { opcode, srcs: [first, second] }: Op): Block {
  const branch = terminatorOf(block);
  const [ifTrue, ifFalse] = targetsOf(branch);
  const isOr = opcode === 'or';
  const [decided, other] = isOr ? [ifTrue, ifFalse] : [ifFalse, ifTrue];
  const chance = branch.probability ?? 0.5;
  const early = (isOr ? chance : 1 - chance) / 2;
  const late = early / (1 - early);
  const middle = newBlock(func, block.weight * (1 - early));
  middle.ops.push(newBranch(second, ifTrue, ifFalse, { ...branch, probability: isOr ? late : 1 - late }));
  func.blocks.push(middle);
  for (const phi of phisOf(decided)) addPhiSource(phi, middle, phiSource(phi, block));
  renamePredecessor(other, block, middle);
  branch.srcs = [first];
  branch.targets = isOr ? [decided, middle] : [middle, decided];
  branch.probability = isOr ? early : 1 - early;
  return middle;
}

export function splitCompoundBranches(func: Func, { traits: { lacks } }: PassContext): void {
  if (!lacks?.has('predicate-logic')) return;
  const definitions = computeDefinitions(func);
  const uses = countUses(func);
  const pending = [...func.blocks];
  for (const block of pending) {
    const { opcode, srcs, targets = [] } = terminatorOf(block);
    const [condition] = srcs;
    if (opcode !== 'branch' || condition.kind !== 'reg' || targets[0] === targets[1]) continue;
    const logic = uses[condition.id] === 1 ? definitions.op[condition.id] : undefined;
    if (logic?.opcode === 'and' || logic?.opcode === 'or') pending.push(block, splitBranch(func, block, logic));
  }
}
