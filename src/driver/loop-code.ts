/** Measures the finished code of a function's loops. */
import { computeDominators } from '../analysis/dominators.js';
import { findLoops } from '../analysis/loops.js';
import { type MachineBlock, type MachineFunction, registersOf } from '../mcode/mcode.js';
import type { LoopCodeMeasures } from '../schedule/loop-report.js';

export function spillsIn(func: MachineFunction, blocks: Iterable<MachineBlock>): number {
  return [...blocks].reduce((sum, block) => sum + (func.spills.get(block) ?? 0), 0);
}

function cyclesOf(func: MachineFunction, block: MachineBlock): string[] | undefined {
  return func.schedules.get(block)?.map(({ ops }) =>
    ops
      .map(({ opcode }) => opcode)
      .filter((opcode) => opcode !== 'fallthrough')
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
    measures.set(kernel?.header ?? header.id, {
      registers: registersOf([...blocks].flatMap(({ ops }) => ops)).size,
      spills: spillsIn(func, blocks),
      cycles: blocks.size === 1 ? cyclesOf(func, header) : undefined,
    });
  }
  return measures;
}
