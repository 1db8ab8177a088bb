/** For instructions that write a pair of registers, of which the code wants one: where the other must be free. */
import type { Reg } from '../lcode/ir.js';
import type { InstructionSet } from '../mcode/code-generator.js';
import type { MachineFunction, MachineOp } from '../mcode/mcode.js';
import { getOrMake } from '../support/memo.js';
import type { Range } from './live-ranges.js';

/** By the distance from a value's own register: where its definitions overwrite that one. */
export type NeighbourRanges = Map<number, Range>;

/** A kernel's schedule is final, so there the neighbour is taken throughout. Positions are those of live ranges. */
export function neighbourRanges(func: MachineFunction, isa: InstructionSet): Map<Reg, NeighbourRanges> {
  const ranges = new Map<Reg, NeighbourRanges>();
  let start = 0;
  for (const block of func.blocks) {
    const end = start + 2 * block.ops.length;
    for (const [index, op] of block.ops.entries()) {
      const { neighbour } = isa.describe(op);
      if (!neighbour) continue;
      const range = getOrMake(
        getOrMake(ranges, op.dests[0], (): NeighbourRanges => new Map()),
        neighbour,
        () => [],
      );
      if (!func.kernels.has(block)) range.push(start + 2 * index + 1, start + 2 * index + 2);
      else if (range.at(-1) !== end) range.push(start, end);
    }
    start = end;
  }
  return ranges;
}

/** How many more registers a kernel of these operations needs for its neighbours. */
export function countNeighbours(isa: InstructionSet, ops: readonly MachineOp[]): number {
  return new Set(
    ops.flatMap((op) => (isa.describe(op).neighbour ? `${op.dests[0].id} ${isa.describe(op).neighbour}` : [])),
  ).size;
}
