/** Removes the operations that no side effect depends on, dead cycles of phis included, and unused slots. */
import { forEachUse } from '../lcode/builder.js';
import type { Func, Op, Reg, StackSlot } from '../lcode/ir.js';
import { computeDefinitions, hasSideEffect } from './edit.js';

export function removeDeadCode(func: Func): void {
  const definitions = computeDefinitions(func).op;
  const live = new Uint8Array(func.nextRegId);
  const slots = new Set<StackSlot>();
  const pending: Op[] = [];
  const markLive = ({ id }: Reg): void => {
    const definition = definitions[id];
    if (definition && !live[id]) pending.push(definition);
    live[id] = 1;
  };
  for (const block of func.blocks) for (const op of block.ops) if (hasSideEffect(op)) pending.push(op);
  for (let op = pending.pop(); op; op = pending.pop()) {
    forEachUse(op, markLive);
    for (const source of op.srcs) if (source.kind === 'slot') slots.add(source.slot);
  }
  const isNeeded = (op: Op): boolean => (op.dests.length > 0 && live[op.dests[0].id] === 1) || hasSideEffect(op);
  for (const block of func.blocks) block.ops = block.ops.filter(isNeeded);
  func.slots = func.slots.filter((slot) => slots.has(slot));
}
