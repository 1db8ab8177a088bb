/**
 * For machines without predication. A select of integers becomes a mask, one of predicates logic, and one of floats a
 * branch. What is left selects 1 or -1 against 0. The simplifier would undo this, so it must not run afterwards.
 */
import { isFloatType, isIntType, newOp } from '../../lcode/builder.js';
import type { Func, Operand } from '../../lcode/ir.js';
import { newBranch, splitBlock, splitEdge } from '../edit-cfg.js';
import type { PassContext } from '../pass.js';
import { type Expansion, expandOperations } from './emitter.js';

const is = (operand: Operand, value: bigint): boolean => operand.kind === 'int' && operand.value === value;

const selectByMask: Expansion = (e, { opcode, srcs: [condition, a, b] }) => {
  if (opcode !== 'select' || isFloatType(a.type)) return undefined;
  if (!isIntType(a.type)) return e.apply('xor', b, e.apply('and', condition, e.apply('xor', a, b)));
  if (is(b, 0n) && (is(a, 1n) || is(a, -1n))) return undefined;
  const mask = e.flag(condition, a.type, -1);
  if (is(a, 0n)) return e.apply('and', e.apply('xor', mask, -1), b);
  return is(b, 0n) ? e.apply('and', mask, a) : e.apply('xor', e.apply('and', mask, e.apply('xor', a, b)), b);
};

function selectFloatsByBranches(func: Func): void {
  // The blocks that this adds are visited in their turn.
  for (const block of func.blocks) {
    const index = block.ops.findIndex(({ opcode, dests }) => opcode === 'select' && isFloatType(dests[0].type));
    if (index < 0) continue;
    const { dests, srcs, position } = block.ops[index];
    const rest = splitBlock(func, block, index);
    const detour = splitEdge(func, block, rest);
    detour.weight /= 2;
    block.ops[index] = newBranch(srcs[0], detour, rest, { position, probability: 0.5 });
    rest.ops[0] = newOp('phi', dests, srcs.slice(1), { targets: [detour, block] });
  }
}

export function removeSelects(func: Func, { traits: { lacks } }: PassContext): void {
  if (!lacks?.has('select')) return;
  expandOperations(func, selectByMask);
  selectFloatsByBranches(func);
}
