/** On one processor without interrupts, an atomic operation is a load and a store. */
import { newOp } from '../../lcode/builder.js';
import type { Func, Op, Operand } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import { required } from '../../support/diagnostics.js';
import { emit } from '../edit.js';
import type { PassContext } from '../pass.js';
import { type Emitter, expandOperations } from './emitter.js';

type Update = (e: Emitter, old: Operand, op: Op) => Operand;

const exchangeIfEqual: Update = (e, old, { srcs: [, expected, wanted], memory }) => {
  const compared = e.apply('and', expected, (1n << BigInt(8 * required(memory, 'size').size)) - 1n);
  return e.select(e.apply('eq', old, compared), wanted, old);
};

const UPDATES: Readonly<Partial<Record<Opcode, Update>>> = {
  cmpxchg: exchangeIfEqual,
  xchg: (_, _old, { srcs }) => srcs[1],
  fetchadd: (e, old, { srcs }) => e.apply('add', old, srcs[1]),
};

export function makeAtomicsPlain(func: Func, { traits: { lacks } }: PassContext): void {
  if (!lacks?.has('atomics')) return;
  expandOperations(func, (e, op) => {
    const update = UPDATES[op.opcode];
    if (!update) return undefined;
    const details = () => ({ ...op, memory: { size: required(op.memory, 'size').size, volatile: true } });
    const old = emit(func, e.ops, 'load', op.dests[0].type, [op.srcs[0]], details());
    const updated = update(e, old, op);
    e.ops.push(newOp('store', [], [op.srcs[0], updated], details()));
    return old;
  });
}
