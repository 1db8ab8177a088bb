/** Where each register is live, along the blocks as they are laid out. Operation n reads at 2n and writes at 2n + 1. */
import { computeLiveIn } from '../analysis/liveness.js';
import { forEachUse } from '../lcode/builder.js';
import type { Reg } from '../lcode/ir.js';
import { type MachineFunction, type MachineOp, registersOf } from '../mcode/mcode.js';

/** Disjoint half-open intervals in ascending order, as start, end, start, end… */
export type Range = number[];

/** From the last position to the first. A segment begins at its `writer`, or else at the start of a block. */
export function forEachLiveSegment(
  func: MachineFunction,
  record: (reg: Reg, start: number, end: number, writer?: MachineOp) => void,
): void {
  const liveIn = computeLiveIn(func);
  const openUntil = new Map<Reg, number>();
  let position = 2 * func.blocks.reduce((count, block) => count + block.ops.length, 0);
  const read = (reg: Reg): void => {
    if (!reg.hardwired && !openUntil.has(reg)) openUntil.set(reg, position + 1);
  };

  for (const block of func.blocks.toReversed()) {
    // A kernel's schedule is final, so sharing a register inside it must not add a dependence.
    const isKernel = func.kernels.has(block);
    if (isKernel) for (const reg of registersOf(block.ops)) openUntil.set(reg, position);
    for (const op of block.ops.toReversed()) {
      position -= 2;
      for (const target of op.targets ?? []) {
        for (const reg of liveIn[target.id]) if (!openUntil.has(reg)) openUntil.set(reg, position + 2);
      }
      for (const dest of op.dests) {
        if (dest.hardwired || isKernel) continue;
        record(dest, position + 1, openUntil.get(dest) ?? position + 2, op);
        openUntil.delete(dest);
      }
      forEachUse(op, read);
    }
    for (const [reg, end] of openUntil) record(reg, position, end);
    openUntil.clear();
  }
}

export function computeLiveRanges(func: MachineFunction): Map<Reg, Range> {
  const ranges = new Map<Reg, Range>();
  forEachLiveSegment(func, (reg, start, end) => {
    const range = ranges.get(reg);
    if (!range) ranges.set(reg, [end, start]);
    else if (range[range.length - 1] <= end) range[range.length - 1] = start;
    else range.push(end, start);
  });
  for (const range of ranges.values()) range.reverse();
  return ranges;
}

/** How many of the ascending numbers are at most `position`. */
export function countUpTo(sorted: readonly number[], position: number): number {
  let low = 0;
  for (let high = sorted.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (sorted[middle] <= position) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function overlap(a: Range, b: Range): boolean {
  if (a.length > b.length) return overlap(b, a);
  for (let index = 0; index < a.length; index += 2) {
    const passed = countUpTo(b, a[index]);
    if (passed % 2 === 1 || (passed < b.length && b[passed] < a[index + 1])) return true;
  }
  return false;
}

export function addRange(into: Range, added: Range): void {
  for (let index = 0; index < added.length; index += 2) {
    const [start, end] = [added[index], added[index + 1]];
    // The bounds that the interval covers or touches go; its own stay where they fall in a gap.
    const [first, last] = [countUpTo(into, start - 1), countUpTo(into, end)];
    into.splice(first, last - first, ...(first % 2 === 0 ? [start] : []), ...(last % 2 === 0 ? [end] : []));
  }
}

export function lengthOf(range: Range): number {
  let length = 0;
  for (let index = 0; index < range.length; index += 2) length += range[index + 1] - range[index];
  return length;
}
