/** Takes a branch on an invariant out of an innermost loop, by making one copy of the loop for each outcome. */
import { terminatorOf } from '../../analysis/cfg.js';
import type { Loop } from '../../analysis/loops.js';
import { isDefinedIn, type Structure } from '../../analysis/structure.js';
import { intConstant } from '../../lcode/builder.js';
import type { Block, Operand } from '../../lcode/ir.js';
import { opcodeInfo } from '../../lcode/opcodes.js';
import { countOps } from '../edit.js';
import { type Clones, keepOnlyEdge, removeUnreachableBlocks, targetsOf } from '../edit-cfg.js';
import type { PassContext } from '../pass.js';
import { repairSsaAfterCloning } from '../ssa-repair.js';
import { copyOfBlock, forkLoop } from './copy.js';
import { planWithinBudget } from './growth.js';
import { addRemark, alwaysExecuted, hasCall, isInnermost, isMinor, preheader } from './shape.js';

const MAX_OPS = { 2: 40, 3: 100 };

/** The test now runs where the program might not have run it, so its arithmetic may overflow. */
function allowOverflow(structure: Structure, condition: Operand): void {
  const values = new Set([condition]);
  for (const value of values) {
    const op = structure.definitionOf(value)?.op;
    if (!op || op.opcode === 'phi' || opcodeInfo(op.opcode).effect !== 'pure') continue;
    op.noWrap = undefined;
    for (const source of op.srcs) values.add(source);
  }
}

function decide(blocks: Iterable<Block>, condition: Operand, outcome: boolean): void {
  for (const block of blocks) {
    const { opcode, srcs } = terminatorOf(block);
    if (opcode === 'branch' && srcs[0] === condition)
      keepOnlyEdge(block, targetsOf(terminatorOf(block))[outcome ? 0 : 1]);
    for (const op of block.ops)
      op.srcs = op.srcs.map((source) => (source === condition ? intConstant('pred', +outcome) : source));
  }
}

function unswitch(structure: Structure, loop: Loop): Clones | undefined {
  const test = [...loop.blocks].find((block) => {
    const { opcode, srcs } = terminatorOf(block);
    return opcode === 'branch' && srcs[0].kind === 'reg' && !isDefinedIn(structure, srcs[0], loop);
  });
  if (!test) return undefined;
  const { srcs, probability = 0.5 } = terminatorOf(test);
  const [condition] = srcs;
  if (!alwaysExecuted(structure, loop).has(test)) allowOverflow(structure, condition);
  addRemark(loop, 'one of the copies made by unswitching');
  const clones = forkLoop(structure.func, loop, preheader(structure, loop), condition, probability);
  decide(loop.blocks, condition, true);
  decide(
    [...loop.blocks].map((block) => copyOfBlock(clones, block)),
    condition,
    false,
  );
  return clones;
}

export function unswitchLoops(structure: Structure, { options }: PassContext): boolean {
  const limit = MAX_OPS[options.level === 3 ? 3 : 2];
  const candidates = structure.forest.loops.filter(
    (loop) => isInnermost(loop) && !isMinor(loop) && !hasCall(loop) && countOps(loop.blocks) <= limit,
  );
  const copies = planWithinBudget(
    candidates,
    (loop) => unswitch(structure, loop),
    () => 1,
  );
  if (copies.length === 0) return false;
  removeUnreachableBlocks(structure.func);
  repairSsaAfterCloning(structure.func, ...copies);
  return true;
}
