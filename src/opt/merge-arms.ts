/**
 * Does once what all arms of a condition do: a computation or load moves up to the branch, and a store down to the
 * join. If-conversion would otherwise issue every copy, and the loop passes would take them for conditional.
 */
import { terminatorOf } from '../analysis/cfg.js';
import { computeDominators } from '../analysis/dominators.js';
import { newOp, newReg, operandKey } from '../lcode/builder.js';
import type { Block, Func, Op, Operand, Reg } from '../lcode/ir.js';
import { OPCODES, type Opcode } from '../lcode/opcodes.js';
import { hasSideEffect, insertBeforeTerminator, replaceUses, resolve } from './edit.js';
import { phisOf, targetsOf } from './edit-cfg.js';

/** Only the start of a long arm is searched. */
const MAX_SEARCH = 48;

function accessKey({ memory }: Op): string {
  return memory
    ? `${memory.size} ${memory.aliasClass} ${memory.scopes} ${memory.separations?.map(({ group }) => group)}`
    : '';
}

/** The operations that could be the arm's first, if their sources were ready. */
function movableOps(arm: Block): Op[] {
  let isAfterEffect = false;
  return arm.ops.slice(0, MAX_SEARCH).filter((op) => {
    isAfterEffect ||= hasSideEffect(op);
    if (op.guard || op.opcode === 'phi' || op.opcode === 'restrict' || OPCODES[op.opcode].effect === 'opaque')
      return false;
    return !isAfterEffect || OPCODES[op.opcode].effect === 'pure';
  });
}

/** Two operations have equal keys only where their sources come from above the branch, or have moved there. */
function hoist(block: Block, [first, second]: readonly Block[], replacements: Map<Reg, Operand>): void {
  const keyOf = (op: Op): string =>
    `${op.opcode} ${op.dests[0].type} ${accessKey(op)} ${op.srcs.map((source) => operandKey(resolve(source, replacements)))}`;
  const candidates = new Map(movableOps(first).map((op) => [keyOf(op), op]));
  const moved = new Set<Op>();
  const dropped = new Set<Op>();
  for (const op of movableOps(second)) {
    const twin = candidates.get(keyOf(op));
    if (!twin) continue;
    twin.noWrap &&= op.noWrap;
    replacements.set(op.dests[0], twin.dests[0]);
    moved.add(twin);
    dropped.add(op);
  }
  if (moved.size === 0) return;
  first.ops = first.ops.filter((op) => !moved.has(op));
  second.ops = second.ops.filter((op) => !dropped.has(op));
  insertBeforeTerminator(block, [...moved]);
}

/** The store that ends an arm, but for pure operations. */
function finalStore(arm: Block): Op | undefined {
  const last = arm.ops.findLast((op) => op.opcode !== 'jump' && OPCODES[op.opcode].effect !== 'pure');
  return last?.opcode === 'store' && !last.guard && !last.memory?.volatile ? last : undefined;
}

function sinkStore(func: Func, join: Block, arms: readonly Block[]): boolean {
  const stores = arms.flatMap((arm) => finalStore(arm) ?? []);
  const keys = new Set(stores.map((op) => `${operandKey(op.srcs[0])} ${op.srcs[1].type} ${accessKey(op)}`));
  if (stores.length < arms.length || keys.size > 1) return false;
  for (const [index, arm] of arms.entries()) arm.ops.splice(arm.ops.lastIndexOf(stores[index]), 1);
  const [store] = stores;
  const value = newReg(func, store.srcs[1].type);
  const phi = newOp<Opcode>(
    'phi',
    [value],
    stores.map(({ srcs }) => srcs[1]),
    { targets: [...arms] },
  );
  store.srcs[1] = value;
  join.ops.splice(phisOf(join).length, 0, phi, store);
  return true;
}

export function mergeArms(func: Func): void {
  if (func.attributes.has('calls_setjmp')) return;
  const { order, predecessors, dominates } = computeDominators(func);
  const replacements = new Map<Reg, Operand>();
  for (const block of order.toReversed()) {
    const terminator = terminatorOf(block);
    const arms = targetsOf(terminator);
    const isFork =
      terminator.opcode === 'branch' && arms[0] !== arms[1] && arms.every(({ id }) => predecessors[id].length === 1);
    if (isFork) hoist(block, arms, replacements);
  }
  replaceUses(func, replacements);
  for (const join of order) {
    const arms = predecessors[join.id];
    const isJoin = arms.length > 1 && !arms.some((arm) => dominates(join, arm));
    for (let count = 0; isJoin && count < MAX_SEARCH && sinkStore(func, join, arms); ) count++;
  }
}
