/** Binds each operation that does not transfer control to its cells. */
import { required } from '../../support/diagnostics.js';
import { type GuestProcess, SIGNALS } from '../../system/process.js';
import { isFloatType } from '../builder.js';
import type { Op } from '../ir.js';
import { floatStep } from './float-steps.js';
import { LONG_STEPS, setPair, WORD_STEPS } from './integer-steps.js';
import { joinWords } from './memory.js';
import { memoryStep } from './memory-steps.js';
import { moveStep, type Registers, readBits, type Step, writeBits, writeJunk } from './registers.js';
import type { Runtime } from './runtime.js';
import { GuestExit, GuestFault } from './stop.js';

function guestProcess(runtime: Runtime): GuestProcess {
  const { memory } = runtime.program;
  const upper = (address: bigint): number => Number(BigInt.asIntN(32, address >> 32n));
  const lower = (address: bigint): number => Number(BigInt.asIntN(32, address));
  return {
    memory: (address, length, writing) => memory.tryView(upper(address), lower(address), length, writing),
    setBreak: (address) =>
      joinWords(memory.upperWord, memory.setBreak(upper(address) === memory.upperWord ? lower(address) : 0)),
    cycles: () => runtime.operations,
  };
}

function syscallStep(runtime: Runtime, registers: Registers, { dests, srcs }: Op): Step {
  const guest = guestProcess(runtime);
  return () => {
    const [number, ...args] = srcs.map((source) => readBits(registers, registers.cellOf(source), source.type));
    const outcome = runtime.kernel.syscall(guest, Number(number), args);
    if (outcome.kind === 'exit') throw new GuestExit(outcome.status);
    if (outcome.kind === 'signal') {
      const name = Object.entries(SIGNALS).find(([, signal]) => signal === outcome.signal)?.[0];
      throw new GuestFault(outcome.signal, `killed by ${name ?? `signal ${outcome.signal}`}`);
    }
    for (const dest of dests) writeBits(registers, registers.cellOf(dest), dest.type, outcome.value);
  };
}

function stackStep({ stack, program }: Runtime, w: Int32Array, opcode: Op['opcode'], d: number, a: number): Step {
  const { upperWord } = program.memory;
  if (opcode === 'vastart') return () => setPair(w, d, stack.variadicArguments, upperWord);
  if (opcode === 'stacksave') return () => setPair(w, d, stack.stackPointer, upperWord);
  if (opcode === 'alloca') {
    return () => setPair(w, d, stack.allocate((w[a + 1] >>> 0) * 2 ** 32 + (w[a] >>> 0), 1), upperWord);
  }
  return () => {
    stack.stackPointer = w[a];
  };
}

function selectStep(w: Int32Array, condition: number, whenTrue: Step, whenFalse: Step): Step {
  return () => (w[condition] ? whenTrue() : whenFalse());
}

function doNothing(): void {}

function unguardedStep(runtime: Runtime, registers: Registers, op: Op): Step {
  const { opcode, dests, srcs } = op;
  const { words: w, cellOf } = registers;
  const d = dests.length > 0 ? cellOf(dests[0]) : 0;
  const a = srcs.length > 0 ? cellOf(srcs[0]) : 0;
  const b = srcs.length > 1 ? cellOf(srcs[1]) : 0;
  switch (opcode) {
    case 'mov':
    case 'restrict':
    case 'launder':
    case 'bitcast':
      return moveStep(w, d, a, dests[0].type);
    case 'select':
      return selectStep(w, a, moveStep(w, d, b, dests[0].type), moveStep(w, d, cellOf(srcs[2]), dests[0].type));
    case 'load':
    case 'store':
    case 'copyblock':
    case 'clearblock':
    case 'cmpxchg':
    case 'xchg':
    case 'fetchadd':
      return memoryStep(runtime.program.memory, registers, op);
    case 'prefetch':
    case 'fence':
    case 'barrier':
      return doNothing;
    case 'alloca':
    case 'stacksave':
    case 'stackrestore':
    case 'vastart':
      return stackStep(runtime, w, opcode, d, a);
    case 'syscall':
      return syscallStep(runtime, registers, op);
    default: {
      const { type } = srcs[0];
      if (isFloatType(type) || isFloatType(dests[0].type)) return floatStep(registers, op);
      return required((type === 'i64' ? LONG_STEPS : WORD_STEPS)[opcode], `rule for ${opcode} of ${type}`)(w, d, a, b);
    }
  }
}

/** What an operation does where its guard is false. */
export function skippedStep({ words, cellOf }: Registers, { dests, merges }: Op): Step {
  if (merges || dests.length === 0) return doNothing;
  const cell = cellOf(dests[0]);
  const { type } = dests[0];
  return () => writeJunk(words, cell, type);
}

export function stepOf(runtime: Runtime, registers: Registers, op: Op): Step {
  const step = unguardedStep(runtime, registers, op);
  return op.guard ? selectStep(registers.words, registers.cellOf(op.guard), step, skippedStep(registers, op)) : step;
}
