/**
 * From C's pointers, which count bytes, to word addresses. The shift copies the sign, so negative pointers reach the
 * devices at the top of the map. Word arithmetic equals byte arithmetic only where that does not wrap, and this rests
 * on one fact: a pointer that is really accessed lies within 2^30 bytes of zero.
 */
import { computeDominators } from '../../../src/analysis/dominators.js';
import { isWithin } from '../../../src/analysis/value-range.js';
import type { Block, Op, Operand, Reg } from '../../../src/lcode/ir.js';
import { phisOf, targetsOf } from '../../../src/opt/edit-cfg.js';
import { getOrMake } from '../../../src/support/memo.js';
import { WORD_BYTES } from '../architecture.js';
import { isOverAligned } from '../frame.js';
import type { Selector } from './selector.js';
import { shiftLeft, shiftRight } from './shifts.js';

const MAX_OFFSET = 2n ** 20n;
const MAX_INDEXED_BYTES = 2 ** 27;
const MAX_INDICES = 3;
const RAM_MASK = 2 ** 30 - 1;

/** Takes off the small constants that were added last. */
function splitOffset(s: Selector, pointer: Operand): { base: Operand; offset: bigint } {
  let [base, offset] = [pointer, 0n];
  for (
    let sum = s.definitionOf(base);
    sum?.opcode === 'add' && sum.srcs[1].kind === 'int';
    sum = s.definitionOf(base)
  ) {
    const total = offset + sum.srcs[1].value;
    if (total <= -MAX_OFFSET || total >= MAX_OFFSET) break;
    [base, offset] = [sum.srcs[0], total];
  }
  return { base: s.definitionOf(base)?.dests[0] ?? base, offset };
}

/** Which byte of its word a pointer names, where that is known. */
export function byteWithinWord(s: Selector, pointer: Operand): number | undefined {
  const { base, offset } = splitOffset(s, pointer);
  if (base.kind === 'symbol' || base.kind === 'slot') return Number((base.offset + offset) & 3n);
  if (base.kind === 'int') return Number((base.value + offset) & 3n);
  return (s.rangeOf(base).bits & 3) === 0 ? Number(offset & 3n) : undefined;
}

/** A sum of a base and a subscript that is scaled by whole words. */
function splitIndex(s: Selector, pointer: Operand): { base: Operand; index: Reg; isSmall: boolean } | undefined {
  const sum = s.definitionOf(pointer);
  if (sum?.opcode !== 'add') return undefined;
  for (const [base, scaled] of [sum.srcs, sum.srcs.toReversed()]) {
    const { opcode, srcs: [subscript, scale] = [] } = s.definitionOf(scaled) ?? {};
    if (opcode !== 'shl' || scale.kind !== 'int' || scale.value < 2n || scale.value > 26n) continue;
    const limit = MAX_INDEXED_BYTES >> Number(scale.value);
    const index = shiftLeft(s, s.reg(subscript), Number(scale.value) - 2);
    return { base, index, isSmall: isWithin(s.rangeOf(subscript), -limit, limit) };
  }
  return undefined;
}

/** `isInRam` allows a sum that may have wrapped, which a mask then puts right. */
export function wordAddressOf(s: Selector, pointer: Operand, isInRam: boolean, indices = MAX_INDICES): Reg {
  const { base, offset } = splitOffset(s, pointer);
  if (base.kind === 'symbol') return s.make('seti.word', [{ ...base, offset: base.offset + offset }]);
  if (base.kind === 'int') return s.constant(BigInt.asIntN(32, base.value + offset) >> 2n);
  if (base.kind === 'slot' && !isOverAligned(base.slot))
    return s.make('frame', [{ ...base, offset: (base.offset + offset) & ~3n }]);
  const isWhole = (offset & 3n) === 0n || (base.kind === 'reg' && byteWithinWord(s, base) === 0);
  if (!isWhole) return shiftRight(s, s.reg(pointer), 2);
  return s.plus(s.wordAddresses.get(base) ?? indexedAddress(s, base, isInRam, indices), offset >> 2n);
}

function indexedAddress(s: Selector, pointer: Operand, isInRam: boolean, indices: number): Reg {
  const parts = indices > 0 ? splitIndex(s, pointer) : undefined;
  if (!parts || !(parts.isSmall || isInRam)) return shiftRight(s, s.reg(pointer), 2);
  const { base, index, isSmall } = parts;
  const sum =
    base.kind === 'symbol'
      ? s.make('addi.word', [index, base])
      : s.make('add', [wordAddressOf(s, base, false, indices - 1), index]);
  return isSmall ? sum : s.masked(sum, RAM_MASK);
}

/** For each source of a phi: what it adds to the phi, where the word address can take that step too. */
export type Steps = readonly (Operand | undefined)[];

/**
 * The pointers that loops can keep as word addresses. Each trip must access a word through the pointer before it
 * steps: then the pointer is aligned, and a step to another valid address cannot have wrapped.
 */
export function findSteppedPointers(s: Selector): Map<Op, Steps> {
  const accessedIn = new Map<Operand, Block[]>();
  for (const block of s.source.blocks) {
    for (const { opcode, srcs, memory } of block.ops) {
      if ((opcode !== 'load' && opcode !== 'store') || memory?.size !== WORD_BYTES) continue;
      const { base, offset } = splitOffset(s, srcs[0]);
      if ((offset & 3n) === 0n) getOrMake(accessedIn, base, () => []).push(block);
    }
  }
  const dominators = computeDominators(s.source);
  const stepped = new Map<Op, Steps>();
  for (const block of s.source.blocks) {
    for (const phi of phisOf(block)) {
      const [pointer] = phi.dests;
      const steps = targetsOf(phi).map((from, arm) => {
        const sum = s.definitionOf(phi.srcs[arm]);
        const isAccessed = accessedIn.get(pointer)?.some((place) => dominators.dominates(place, from));
        return isAccessed && sum?.opcode === 'add' && sum.srcs.includes(pointer)
          ? sum.srcs[1 - sum.srcs.indexOf(pointer)]
          : undefined;
      });
      if (steps.some((step) => step)) stepped.set(phi, steps);
    }
  }
  return stepped;
}

export function steppedAddress(s: Selector, address: Reg, step: Operand): Reg {
  if (step.kind === 'int') return s.plus(address, step.value >> 2n);
  return s.make('add', [address, shiftRight(s, s.reg(step), 2)]);
}
