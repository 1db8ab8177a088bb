/** Rough costs of Lcode operations on a machine, for decisions that come before instruction selection. */
import type { Op } from '../lcode/ir.js';
import type { Machine } from '../machine/machine.js';
import type { PassContext } from './pass.js';

export interface Cost {
  readonly latency: number;
  /** Instructions. */
  readonly slots: number;
}

export function costOf(op: Op, { machine, traits }: PassContext): Cost {
  const isComplement = op.opcode === 'xor' && op.srcs[1].kind === 'int' && op.srcs[1].type === 'pred';
  const classes = isComplement ? [] : traits.operationClasses(op);
  const latency = classes.reduce((sum, name) => sum + (machine.operations.get(name)?.latency ?? 1), 0);
  return { latency: op.opcode === 'branch' ? 0 : latency, slots: classes.length };
}

/** Instructions in a cycle. A description has no such figure, but its most plentiful resource is its issue slots. */
export function issueWidth({ resources }: Machine): number {
  return Math.max(1, ...resources.map(({ count }) => count));
}
