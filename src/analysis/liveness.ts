/**
 * The virtual registers that are live into each block of code without phis. Each register is followed back from
 * its uses, so the work is the size of the answer rather than blocks times registers.
 */
import { forEachUse } from '../lcode/builder.js';
import type { Block, Func, Reg } from '../lcode/ir.js';

interface Point {
  readonly block: Block<string>;
  readonly index: number;
}

/** By block id. */
export type LiveIn = readonly (readonly Reg[])[];

export function computeLiveIn(func: Func<string>): LiveIn {
  const liveIn: Reg[][] = new Array(func.nextBlockId);
  const incoming: Point[][] = new Array(func.nextBlockId);
  for (const { id } of func.blocks) [liveIn[id], incoming[id]] = [[], []];

  const exposed = new Map<Reg, Block<string>[]>();
  const kills: (Point[] | undefined)[] = new Array(func.nextRegId);
  const metIn = new Int32Array(func.nextRegId).fill(-1);
  for (const block of func.blocks) {
    const noteUse = (reg: Reg): void => {
      if (reg.physical !== undefined || metIn[reg.id] === block.id) return;
      metIn[reg.id] = block.id;
      const blocks = exposed.get(reg);
      if (blocks) blocks.push(block);
      else exposed.set(reg, [block]);
    };
    for (const [index, op] of block.ops.entries()) {
      forEachUse(op, noteUse);
      for (const { id } of op.dests) {
        if (metIn[id] === block.id) continue;
        metIn[id] = block.id;
        kills[id] ??= [];
        kills[id].push({ block, index });
      }
      if (op.targets) for (const target of op.targets) incoming[target.id].push({ block, index });
    }
  }

  const reached = new Int32Array(func.nextBlockId).fill(-1);
  const killer = new Int32Array(func.nextBlockId).fill(-1);
  const killedAt = new Int32Array(func.nextBlockId);
  for (const [reg, pending] of exposed) {
    for (const { block, index } of kills[reg.id] ?? []) [killer[block.id], killedAt[block.id]] = [reg.id, index];
    for (let block = pending.pop(); block; block = pending.pop()) {
      if (reached[block.id] === reg.id) continue;
      reached[block.id] = reg.id;
      liveIn[block.id].push(reg);
      for (const { block: from, index } of incoming[block.id]) {
        if (killer[from.id] !== reg.id || killedAt[from.id] > index) pending.push(from);
      }
    }
  }
  return liveIn;
}
