/** Rough costs of Lcode operations, for decisions that come before instruction selection. */
import { isFloatType } from '../lcode/builder.js';
import type { Op } from '../lcode/ir.js';
import type { Opcode } from '../lcode/opcodes.js';
import type { Machine } from '../machine/machine.js';

export interface Cost {
  readonly latency: number;
  /** Instructions. */
  readonly slots: number;
}

const FREE: Cost = { latency: 0, slots: 0 };
const SIMPLE: Cost = { latency: 1, slots: 1 };
const FLOATING: Cost = { latency: 4, slots: 1 };
const CONVERSION: Cost = { latency: 12, slots: 3 };
const DIVISION: Cost = { latency: 50, slots: 18 };

const COSTS: Partial<Record<Opcode, Cost>> = {
  mov: FREE,
  restrict: FREE,
  trunc: FREE,
  fneg: FREE,
  phi: FREE,
  jump: FREE,
  branch: { latency: 0, slots: 1 },
  select: SIMPLE,
  store: SIMPLE,
  divs: DIVISION,
  divu: DIVISION,
  rems: DIVISION,
  remu: DIVISION,
  fdiv: { latency: 28, slots: 10 },
  fsqrt: { latency: 36, slots: 14 },
  stof: CONVERSION,
  utof: CONVERSION,
  ftos: CONVERSION,
  ftou: CONVERSION,
  bitcast: { latency: 5, slots: 1 },
};

export function costOf({ opcode, dests, srcs }: Op, multiplyLatency: number): Cost {
  const type = dests[0]?.type ?? 'i32';
  const isByConstant = srcs[1]?.kind === 'int';
  if (opcode === 'load') return { latency: isFloatType(type) ? 6 : 2, slots: 1 };
  if (opcode === 'mul' && isByConstant) return { latency: Math.min(3, multiplyLatency), slots: 3 };
  if (opcode === 'mul' || opcode === 'mulhs' || opcode === 'mulhu') return { latency: multiplyLatency, slots: 4 };
  if (opcode === 'shl' || opcode === 'shrs' || opcode === 'shru')
    return isByConstant ? SIMPLE : { latency: 3, slots: 1 };
  if (opcode === 'xor' && type === 'pred' && isByConstant) return FREE;
  return COSTS[opcode] ?? (isFloatType(type) ? FLOATING : SIMPLE);
}

/** Instructions in a cycle. A description has no such figure, but its most plentiful resource is its issue slots. */
export function issueWidth({ resources }: Machine): number {
  return Math.max(1, ...resources.map(({ count }) => count));
}
