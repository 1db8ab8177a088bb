/** An atomic addition that a target has no instruction for becomes a loop around a compare-and-exchange. */
import { newOp, newReg, zeroOf } from '../lcode/builder.js';
import type { Func, Op } from '../lcode/ir.js';
import { emit } from '../opt/edit.js';
import { splitBlock } from '../opt/edit-cfg.js';

/** Keeps the layout: the loop and the rest of the block come right after it. */
export function expandFetchAdds(func: Func, isDirect: (op: Op) => boolean): void {
  for (let place = 0; place < func.blocks.length; place++) {
    const block = func.blocks[place];
    const index = block.ops.findIndex((op) => op.opcode === 'fetchadd' && !isDirect(op));
    if (index < 0) continue;
    const { dests, srcs, memory, position } = block.ops[index];
    const [found] = dests;
    const loop = splitBlock(func, block, index);
    const rest = splitBlock(func, loop, 1);
    func.blocks.splice(place + 1, 0, ...func.blocks.splice(-2));

    // The first exchange is a guess, and tells what the memory holds.
    const expected = newReg(func, found.type);
    const ops = [newOp('phi', [expected], [zeroOf(found.type), found], { targets: [block, loop] })];
    const sum = emit(func, ops, 'add', found.type, [expected, srcs[1]], { position });
    ops.push(newOp('cmpxchg', [found], [srcs[0], expected, sum], { memory, position }));
    const failed = emit(func, ops, 'ne', 'pred', [found, expected], { position });
    loop.ops = [...ops, newOp('branch', [], [failed], { targets: [loop, rest], position })];
  }
}
