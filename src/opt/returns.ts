/** One shared `ret` lets early returns be if-converted; a `ret` right after a call makes it a tail call. */
import { reversePostorder, terminatorOf } from '../analysis/cfg.js';
import { newBlock, newOp, newReg, zeroOf } from '../lcode/builder.js';
import type { Block, Func, Operand } from '../lcode/ir.js';
import { hasSideEffect } from './edit.js';
import { filterPhiSources, newJump, phiSource, phisOf, removeUnreachableBlocks, targetsOf } from './edit-cfg.js';

export function mergeReturns(func: Func): void {
  const blocks = func.blocks.filter((block) => terminatorOf(block).opcode === 'ret');
  const values = blocks.map((block): Operand | undefined => terminatorOf(block).srcs[0]);
  if (blocks.length < 2 || typeof func.signature.result === 'object') return;
  const exit = newBlock(func);
  const type = values.find((value) => value)?.type;
  const result = type ? [newReg(func, type)] : [];
  if (type)
    exit.ops.push(
      newOp(
        'phi',
        result,
        values.map((value) => value ?? zeroOf(type)),
        { targets: blocks },
      ),
    );
  exit.ops.push(newOp('ret', [], [...result], { position: terminatorOf(blocks[blocks.length - 1]).position }));
  for (const block of blocks) block.ops[block.ops.length - 1] = newJump(exit, terminatorOf(block).position);
  func.blocks.push(exit);
}

const onlyPassesOn = (block: Block): boolean =>
  block.ops.length === 1 || block.ops[block.ops.length - 2].opcode === 'phi';

export function returnAfterCalls(func: Func): void {
  const bypassed = new Set<Block>();
  for (const block of reversePostorder(func).reverse()) {
    const jump = terminatorOf(block);
    const [exit] = targetsOf(jump);
    if (jump.opcode !== 'jump' || terminatorOf(exit).opcode !== 'ret' || !onlyPassesOn(exit)) continue;
    const isJoin = onlyPassesOn(block) && block.ops.length > 1;
    if (!isJoin && block.ops.findLast((op) => op !== jump && hasSideEffect(op))?.opcode !== 'call') continue;
    const values = terminatorOf(exit).srcs.map((value) => {
      const phi = phisOf(exit).find(({ dests }) => dests[0] === value);
      return phi ? phiSource(phi, block) : value;
    });
    block.ops[block.ops.length - 1] = newOp('ret', [], values, { position: jump.position });
    bypassed.add(exit);
  }
  for (const exit of bypassed) filterPhiSources(exit, (from) => terminatorOf(from).opcode !== 'ret');
  removeUnreachableBlocks(func);
}
