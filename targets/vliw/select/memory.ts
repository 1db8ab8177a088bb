/** Loads, stores and the stack. */
import type { Op, Reg } from '../../../src/lcode/ir.js';
import { required } from '../../../src/support/diagnostics.js';
import { imm } from '../immediates.js';
import { register, STACK_POINTER } from '../registers.js';
import { guardOf } from './predicates.js';
import type { Selector } from './selector.js';

function sizeOf(s: Selector, { memory }: Op): number {
  return s.laneSize(required(memory, 'memory access').size);
}

function allocate(s: Selector, { srcs: [size] }: Op): Reg {
  const sp = register(s.func, 'int', STACK_POINTER);
  const lowered = s.int('and', [s.int('sub', [sp, s.reg(size)]), imm(-s.architecture.layout.stackAlignment)]);
  s.push('setsp', [sp], [lowered, imm(0)]);
  return s.plus(lowered, s.frame.outgoingBytes);
}

export const MEMORY_RULES = {
  load: (s, op) =>
    s.load(op.dests[0].type, sizeOf(s, op), s.address(op.srcs[0]), { guard: guardOf(s, op), memory: op.memory }),
  store: (s, op) =>
    s.store(s.reg(op.srcs[1]), sizeOf(s, op), s.address(op.srcs[0]), { guard: guardOf(s, op), memory: op.memory }),
  prefetch: () => undefined,
  fence: (s) => void s.push('barrier', [], []),
  barrier: (s) => void s.push('barrier', [], []),
  alloca: allocate,
  stacksave: (s) => s.int('copy', [register(s.func, 'int', STACK_POINTER)]),
  stackrestore: (s, { srcs }) =>
    void s.push('setsp', [register(s.func, 'int', STACK_POINTER)], [s.reg(srcs[0]), imm(0)]),
} satisfies Record<string, (s: Selector, op: Op) => unknown>;
