/** Loads, stores, block operations and atomics. `a` is the address's cell. */
import { InternalError, required } from '../../support/diagnostics.js';
import { SIGNALS } from '../../system/process.js';
import type { Op, Type } from '../ir.js';
import { setPair } from './integer-steps.js';
import { formatAddress, type Memory } from './memory.js';
import { copyWords, type Registers, readBits, type Step, writeBits } from './registers.js';
import { GuestFault } from './stop.js';

/** An `f80` is aligned to 16 bytes, and only its first 10 are touched. */
function accessSize(op: Op, type: Type): number {
  return type === 'f80' ? 16 : required(op.memory, `size of a ${op.opcode}`).size;
}

function loadStep(memory: Memory, w: Int32Array, d: number, a: number, size: number): Step {
  switch (size) {
    case 1:
      return () => {
        const { bytes, base } = memory.locate(w[a + 1], w[a], 1, false);
        setPair(w, d, bytes[w[a] - base], 0);
      };
    case 2:
      return () => {
        const { halves, base } = memory.locate(w[a + 1], w[a], 2, false);
        setPair(w, d, halves[(w[a] - base) >> 1], 0);
      };
    case 4:
      return () => {
        const { words, base } = memory.locate(w[a + 1], w[a], 4, false);
        setPair(w, d, words[(w[a] - base) >> 2], 0);
      };
    case 8:
      return () => {
        const { words, base } = memory.locate(w[a + 1], w[a], 8, false);
        const index = (w[a] - base) >> 2;
        setPair(w, d, words[index], words[index + 1]);
      };
    case 16:
      return () => {
        const { words, base } = memory.locate(w[a + 1], w[a], 16, false);
        copyWords(w, d, words, (w[a] - base) >> 2, 3);
      };
    default:
      throw new InternalError(`a load of ${size} bytes`);
  }
}

function storeStep(memory: Memory, w: Int32Array, a: number, value: number, size: number): Step {
  switch (size) {
    case 1:
      return () => {
        const { bytes, base } = memory.locate(w[a + 1], w[a], 1, true);
        bytes[w[a] - base] = w[value];
      };
    case 2:
      return () => {
        const { halves, base } = memory.locate(w[a + 1], w[a], 2, true);
        halves[(w[a] - base) >> 1] = w[value];
      };
    case 4:
      return () => {
        const { words, base } = memory.locate(w[a + 1], w[a], 4, true);
        words[(w[a] - base) >> 2] = w[value];
      };
    case 8:
      return () => {
        const { words, base } = memory.locate(w[a + 1], w[a], 8, true);
        setPair(words, (w[a] - base) >> 2, w[value], w[value + 1]);
      };
    case 16:
      return () => {
        const { words, halves, base } = memory.locate(w[a + 1], w[a], 16, true);
        setPair(words, (w[a] - base) >> 2, w[value], w[value + 1]);
        halves[(w[a] - base + 8) >> 1] = w[value + 2];
      };
    default:
      throw new InternalError(`a store of ${size} bytes`);
  }
}

/** The alignment that the operation claims is checked, because a target relies on it. */
function blockView(memory: Memory, w: Int32Array, a: number, op: Op, writing: boolean): () => Uint8Array {
  const { size, align = 1 } = required(op.memory, `size of a ${op.opcode}`);
  return () => {
    if (size > 0 && w[a] % align !== 0) {
      const address = formatAddress(w[a + 1], w[a]);
      throw new GuestFault(SIGNALS.SIGBUS, `block at address ${address} is not aligned to ${align} bytes`);
    }
    return memory.view(w[a + 1], w[a], size, writing);
  };
}

function atomicStep(memory: Memory, registers: Registers, op: Op): Step {
  const w = registers.words;
  const { type } = op.srcs[1];
  const size = accessSize(op, type);
  const [a, ...operands] = op.srcs.map(registers.cellOf);
  const results = op.dests.map(registers.cellOf);
  return () => {
    memory.locate(w[a + 1], w[a], size, true);
    const bytes = memory.view(w[a + 1], w[a], size, true);
    const old = bytes.reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n);
    const [first, second] = operands.map((cell) => BigInt.asUintN(8 * size, readBits(registers, cell, type)));
    const exchanged = first === old ? second : old;
    const stored = op.opcode === 'cmpxchg' ? exchanged : op.opcode === 'xchg' ? first : old + first;
    for (let index = 0; index < size; index++) bytes[index] = Number((stored >> BigInt(8 * index)) & 0xffn);
    for (const cell of results) writeBits(registers, cell, type, old);
  };
}

export function memoryStep(memory: Memory, registers: Registers, op: Op): Step {
  const { words: w, cellOf } = registers;
  const { dests, srcs } = op;
  const a = cellOf(srcs[0]);
  switch (op.opcode) {
    case 'load':
      return loadStep(memory, w, cellOf(dests[0]), a, accessSize(op, dests[0].type));
    case 'store':
      return storeStep(memory, w, a, cellOf(srcs[1]), accessSize(op, srcs[1].type));
    case 'copyblock': {
      const to = blockView(memory, w, a, op, true);
      const from = blockView(memory, w, cellOf(srcs[1]), op, false);
      return () => to().set(from());
    }
    case 'clearblock': {
      const to = blockView(memory, w, a, op, true);
      return () => to().fill(0);
    }
    default:
      return atomicStep(memory, registers, op);
  }
}
