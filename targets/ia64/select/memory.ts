/** Loads, stores, atomic operations and the stack. */
import type { Op, Reg } from '../../../src/lcode/ir.js';
import { required } from '../../../src/support/diagnostics.js';
import { SCRATCH_AREA, STACK_ALIGNMENT } from '../frame.js';
import { imm } from '../immediates.js';
import { gr, SP, special } from '../registers.js';
import { guardOf } from './predicates.js';
import { type Selector, unsignedWidth } from './selector.js';

function sizeOf({ memory }: Op): number {
  return required(memory, 'memory access').size;
}

/** `cmpxchg` and `xchg` only acquire, so a fence before them makes them sequentially consistent. */
function atomic(s: Selector, op: Op, name: string, srcs: Op['srcs']): Reg {
  s.push('mf', [], []);
  return s.int(`${name}${sizeOf(op)}`, srcs, unsignedWidth(8 * sizeOf(op)));
}

function compareAndExchange(s: Selector, op: Op): Reg {
  const [address, expected, desired] = op.srcs.map((source) => s.reg(source));
  const ccv = special(s.func, 'ar.ccv');
  s.push(
    'mov.to.system',
    [ccv],
    [sizeOf(op) < 8 ? s.int('extr.u', [expected, imm(0), imm(8 * sizeOf(op))]) : expected],
  );
  return atomic(s, op, 'cmpxchg', [address, desired, ccv]);
}

/** The instruction has only these steps, and only for words and longs. */
export function isDirectFetchAdd(op: Op): boolean {
  const step = op.srcs[1];
  return (
    sizeOf(op) >= 4 && step.kind === 'int' && [1n, 4n, 8n, 16n].includes(step.value < 0n ? -step.value : step.value)
  );
}

function allocate(s: Selector, { srcs: [size] }: Op): Reg {
  const sp = gr(s.func, SP);
  const drop = s.int('and', [imm(-STACK_ALIGNMENT), s.int('sub', [s.zero, s.reg(size)])]);
  s.frame.isDynamic = true;
  s.push('add.sp', [sp], [drop, sp]);
  return s.plus(sp, SCRATCH_AREA + s.frame.outgoingBytes);
}

/** Gives the first lane; `lane` finds the second beside it. */
function loadPair(s: Selector, op: Op): Reg {
  const [first, second] = [s.newReg('f80'), s.newReg('f80')];
  const details = { guard: guardOf(s, op), memory: op.memory };
  s.push(sizeOf(op) === 8 ? 'ldfps' : 'ldfpd', [first, second], [s.reg(op.srcs[0])], details);
  s.pairs.set(first, [first, second]);
  return first;
}

export const MEMORY_RULES = {
  load: (s, op) =>
    op.memory?.paired
      ? loadPair(s, op)
      : s.load(op.dests[0].type, sizeOf(op), s.reg(op.srcs[0]), { guard: guardOf(s, op), memory: op.memory }),
  store(s, op) {
    const [address, value] = op.srcs;
    s.store(value.type, sizeOf(op), s.reg(address), s.reg(value), { guard: guardOf(s, op), memory: op.memory });
  },
  prefetch: (s, op) => void s.push('lfetch', [], [s.reg(op.srcs[0])], { guard: guardOf(s, op) }),
  cmpxchg: compareAndExchange,
  xchg: (s, op) =>
    atomic(
      s,
      op,
      'xchg',
      op.srcs.map((source) => s.reg(source)),
    ),
  fetchadd: (s, op) => atomic(s, op, 'fetchadd', [s.reg(op.srcs[0]), op.srcs[1]]),
  fence: (s) => void s.push('mf', [], []),
  barrier: (s) => void s.push('barrier', [], []),
  alloca: allocate,
  stacksave: (s) => s.int('copy', [gr(s.func, SP)]),
  stackrestore(s, { srcs }) {
    s.frame.isDynamic = true;
    s.push('add.sp', [gr(s.func, SP)], [imm(0), s.reg(srcs[0])]);
  },
} satisfies Record<string, (s: Selector, op: Op) => unknown>;
