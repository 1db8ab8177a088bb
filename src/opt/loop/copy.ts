/** Copies of loops. Each pass finishes its batch of copies with `repairSsaAfterCloning`. */
import type { Loop } from '../../analysis/loops.js';
import { newOp } from '../../lcode/builder.js';
import type { Block, Func, Operand } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import { required } from '../../support/diagnostics.js';
import { type Clones, cloneBlocks, splitEdge } from '../edit-cfg.js';
import { changeSeparations } from './separations.js';

export function copyOfBlock({ blocks }: Clones, block: Block): Block {
  return required(blocks.get(block), 'copy of a block');
}

/** As `cloneBlocks`, with what run-time checks established for the loops carried over to their copies. */
export function copyLoop(func: Func, loop: Loop): Clones {
  const clones = cloneBlocks(func, loop.blocks);
  for (const [block, copy] of clones.blocks) {
    copy.fallback = block.fallback;
    copy.maxTrips = block.maxTrips;
    for (const op of copy.ops)
      changeSeparations(op, (each) => ({ ...each, header: clones.blocks.get(each.header) ?? each.header }));
  }
  return clones;
}

export function scaleWeights(blocks: Iterable<Block>, factor: number): void {
  for (const block of blocks) block.weight *= factor;
}

/** Makes the preheader choose: the loop itself where the condition is true, else a copy of it. */
export function forkLoop(func: Func, loop: Loop, entry: Block, condition: Operand, probability: number): Clones {
  const clones = copyLoop(func, loop);
  const copy = copyOfBlock(clones, loop.header);
  const details = { targets: [loop.header, copy], probability, position: loop.header.loopPosition };
  entry.ops[entry.ops.length - 1] = newOp<Opcode>('branch', [], [condition], details);
  splitEdge(func, entry, loop.header);
  splitEdge(func, entry, copy);
  scaleWeights(loop.blocks, probability);
  scaleWeights(clones.blocks.values(), 1 - probability);
  return clones;
}
