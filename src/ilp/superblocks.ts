/**
 * Joins the blocks that follow one another in the layout into superblocks, with one entry and side exits. A small
 * block that has other entries is duplicated onto the end of a frequent predecessor. Requires Mcode without phis.
 */
import { reversePostorder, successorsOf, terminatorOf } from '../analysis/cfg.js';
import { cloneOp } from '../lcode/builder.js';
import type { MachineBlock, MachineFunction } from '../mcode/mcode.js';

/** Operations in a block that is worth duplicating: in code that runs often, and elsewhere. */
const HOT_TAIL = 12;
const TAIL = 3;
const MAX_DUPLICATIONS = 2;

/** The chance of reaching a block's last operation. */
function chanceOfFinishing({ ops }: MachineBlock): number {
  return ops.reduce((chance, op) => (op.targets && op.guard ? chance * (1 - (op.probability ?? 0.5)) : chance), 1);
}

function cycleEntries(func: MachineFunction): Set<MachineBlock> {
  const seen = new Set<MachineBlock>();
  return new Set(
    reversePostorder(func).flatMap((block) => seen.add(block) && successorsOf(block).filter((next) => seen.has(next))),
  );
}

export function formSuperblocks(func: MachineFunction, duplicate: boolean): void {
  const entries = new Int32Array(func.nextBlockId);
  const countEntries = (ops: MachineBlock['ops'], change: number): void => {
    for (const op of ops) for (const target of op.targets ?? []) entries[target.id] += change;
  };
  for (const block of func.blocks) countEntries(block.ops, 1);
  const rank = new Map(func.blocks.map((block, index) => [block, index]));
  // What is known of two accesses holds only within one iteration, so no superblock may cross a back edge.
  const headers = cycleEntries(func);
  const absorbed = new Set<MachineBlock>();

  const mayDuplicate = (block: MachineBlock, tail: MachineBlock): boolean => {
    const flow = block.weight * chanceOfFinishing(block);
    if (tail.ops.length > (flow > 2 * func.blocks[0].weight ? HOT_TAIL : TAIL) || flow < 0.2 * tail.weight)
      return false;
    const entersKernel = tail.ops.some((op) => op.targets?.some((target) => func.kernels.has(target)));
    const hasTable = tail.ops.some((op) => op.targets && op.opcode !== 'jump');
    return !entersKernel && !headers.has(tail) && !hasTable;
  };

  for (const block of func.blocks) {
    if (absorbed.has(block) || func.kernels.has(block)) continue;
    for (let duplications = 0; ; ) {
      const { opcode, targets: [tail] = [] } = terminatorOf(block);
      if (opcode !== 'jump' || tail === block || func.kernels.has(tail)) break;
      if (entries[tail.id] === 1 && (rank.get(tail) ?? 0) > (rank.get(block) ?? 0)) {
        absorbed.add(tail);
        block.ops.pop();
        for (const op of tail.ops) block.ops.push(op);
      } else if (duplicate && entries[tail.id] > 1 && duplications++ < MAX_DUPLICATIONS && mayDuplicate(block, tail)) {
        tail.weight = Math.max(0, tail.weight - block.weight * chanceOfFinishing(block));
        entries[tail.id]--;
        countEntries(tail.ops, 1);
        block.ops.splice(-1, 1, ...tail.ops.map(cloneOp));
      } else break;
    }
  }
  func.blocks = func.blocks.filter((block) => !absorbed.has(block));
}
