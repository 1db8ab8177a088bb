/** Measures the finished code of a function's loops. */
import { computeDominators } from '../analysis/dominators.js';
import { findLoops } from '../analysis/loops.js';
import { type MachineBlock, type MachineFunction, registersOf } from '../mcode/mcode.js';
import type { LoopCodeMeasures } from '../schedule/loop-report.js';

export function spillsIn(func: MachineFunction, blocks: Iterable<MachineBlock>): number {
  return [...blocks].reduce((sum, block) => sum + (func.spills.get(block) ?? 0), 0);
}

/** A superblock may go on past the branch back to its start; that part is not the loop's. */
function lastInLoop(block: MachineBlock): number {
  return block.ops.findLastIndex(({ targets }) => targets?.includes(block));
}

function cyclesOf(func: MachineFunction, block: MachineBlock): string[] {
  const groups = func.schedules.get(block) ?? [];
  const end = groups.findLastIndex(({ ops }) => ops.some(({ targets }) => targets?.includes(block)));
  const beyond = new Set(block.ops.slice(lastInLoop(block) + 1));
  return groups.slice(0, end + 1).map(({ ops }) =>
    ops
      .filter((op) => !beyond.has(op))
      .map(({ opcode }) => opcode)
      .join(' '),
  );
}

/** By the id that each loop's header had before the back end's passes. */
export function measureLoopCode(func: MachineFunction): Map<number, LoopCodeMeasures> {
  const measures = new Map<number, LoopCodeMeasures>();
  for (const { header, blocks } of findLoops(computeDominators(func)).loops) {
    const kernel = func.kernels.get(header);
    // The original block may stay behind a kernel, to run the iterations that are left over.
    if (!kernel && measures.has(header.id)) continue;
    const ops = blocks.size === 1 ? header.ops.slice(0, lastInLoop(header) + 1) : [...blocks].flatMap(({ ops }) => ops);
    measures.set(kernel?.header ?? header.id, {
      registers: registersOf(ops).size,
      spills: spillsIn(func, blocks),
      cycles: blocks.size === 1 ? cyclesOf(func, header) : undefined,
    });
  }
  return measures;
}
