/** Keeps the promises of `restrict` to their scopes when code is copied, and removes them at the end. */
import type { Func, Op } from '../../lcode/ir.js';

/** Scopes are numbered from the supply of register ids, which no other scope of the function can have used. */
function newScope(func: Func): number {
  return func.nextRegId++;
}

/**
 * For one inlined call: gives a function to apply to the copy of each of the callee's operations. The callee's
 * scopes get fresh numbers, and so does its whole body, to which its parameters' promises now shrink.
 */
export function inlinedScopes(caller: Func, callee: Func): (copy: Op) => void {
  const promises = callee.blocks.some(({ ops }) =>
    ops.some((op) => op.opcode === 'restrict' && op.scope === undefined),
  );
  const wholeCall = promises ? [newScope(caller)] : [];
  const renamed = new Map<number, number>();
  const rename = (scope: number): number => {
    const fresh = renamed.get(scope) ?? newScope(caller);
    renamed.set(scope, fresh);
    return fresh;
  };
  return (copy) => {
    if (copy.opcode === 'restrict') copy.scope = copy.scope === undefined ? wholeCall[0] : rename(copy.scope);
    else if (copy.memory && (promises || copy.memory.scopes)) {
      copy.memory = { ...copy.memory, scopes: [...wholeCall, ...(copy.memory.scopes ?? []).map(rename)] };
    }
  };
}

/** For a `restrict` that will run more than once on one path, as after unrolling: one scope cannot serve both. */
export function dropPromise(op: Op): void {
  if (op.opcode !== 'restrict') return;
  op.opcode = 'mov';
  op.scope = undefined;
}

export function removeRestrict(func: Func): void {
  for (const block of func.blocks) for (const op of block.ops) dropPromise(op);
}
