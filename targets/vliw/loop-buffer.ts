/** The instructions that drive the modulo schedule buffers, and the layout of a kernel as one sequential iteration. */
import { terminatorOf } from '../../src/analysis/cfg.js';
import { newOp } from '../../src/lcode/builder.js';
import type { LoopBuffer } from '../../src/machine/machine.js';
import type { BufferSupport } from '../../src/mcode/code-generator.js';
import type { IssueGroup, MachineBlock, MachineFunction, MachineOp } from '../../src/mcode/mcode.js';
import { required } from '../../src/support/diagnostics.js';
import { imm } from './immediates.js';

type Cycles = readonly Pick<IssueGroup, 'ops' | 'units'>[];

export function bufferSupport(buffer: LoopBuffer): BufferSupport {
  return {
    ...buffer,
    enter: (isCounted) => newOp(isCounted ? 'msb' : 'msb.while', [], []),
    decide: (condition) => newOp('brmsb', [], [condition]),
    close: (kernel) => newOp('msb.stage', [], [], { targets: [kernel] }),
  };
}

const closes = ({ opcode }: MachineOp): boolean => opcode === 'msb.stage';

/** `rows` is the kernel. A decision ends its cycle, because it squashes whatever comes after it. */
function sequential(rows: Cycles, stageOf: ReadonlyMap<MachineOp, number>): Cycles {
  const stages = Math.max(...stageOf.values()) + 1;
  const cycles = Array.from({ length: stages * rows.length }, () => ({
    ops: [] as MachineOp[],
    units: [] as number[],
  }));
  for (const [row, { ops, units }] of rows.entries()) {
    const rank = (place: number): number => Number(ops[place].opcode === 'brmsb');
    for (const place of [...ops.keys()].sort((a, b) => rank(a) - rank(b))) {
      if (closes(ops[place])) continue;
      const cycle = cycles[required(stageOf.get(ops[place]), 'stage') * rows.length + row];
      cycle.ops.push(ops[place]);
      cycle.units.push(units?.[place] ?? 0);
    }
  }
  return cycles.slice(0, cycles.findLastIndex(({ ops }) => ops.length > 0) + 1);
}

/** Takes the final schedules, and also tells each `msb` of the loop that follows it. */
export function layOutForBuffers(
  func: MachineFunction,
  schedules: ReadonlyMap<MachineBlock, Cycles>,
): ReadonlyMap<MachineBlock, Cycles> {
  const laidOut = new Map(schedules);
  for (const [kernel, { stageOf }] of func.kernels) {
    if (!stageOf) continue;
    const cycles = required(schedules.get(kernel), 'schedule');
    const ii = cycles.findIndex(({ ops }) => ops.some(closes)) + 1;
    const iteration = sequential(cycles.slice(0, ii), stageOf);
    laidOut.set(kernel, [...iteration, ...cycles.slice(ii)]);

    const preheader = required(
      func.blocks.find((block) => block !== kernel && terminatorOf(block).targets?.includes(kernel)),
      'preheader',
    );
    const aimed = (op: MachineOp): MachineOp =>
      op.opcode === 'msb' || op.opcode === 'msb.while'
        ? { ...op, srcs: [imm(ii), imm(iteration.length)], targets: [kernel] }
        : op;
    const before = required(laidOut.get(preheader), 'schedule');
    laidOut.set(
      preheader,
      before.map(({ ops, units }) => ({ ops: ops.map(aimed), units })),
    );
  }
  return laidOut;
}
