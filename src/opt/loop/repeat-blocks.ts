/** Repeats the operations of each block of a loop within the block, so that one trip does several iterations. */
import { terminatorOf } from '../../analysis/cfg.js';
import type { Loop } from '../../analysis/loops.js';
import { isDefinedIn, recurrenceOf, type Structure, sitesOf } from '../../analysis/structure.js';
import { cloneOp, newOp, newReg } from '../../lcode/builder.js';
import type { Block, Op, Operand, Reg } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import { phiSource, phisOf, targetsOf } from '../edit-cfg.js';
import type { Reduction } from './reductions.js';
import { changeSeparations, separateExecution } from './separations.js';

export interface Repetition {
  readonly loop: Loop;
  readonly factor: number;
  /** Operations that give the same result in every iteration of the loop, and so are done once for all copies. */
  readonly uniform: ReadonlySet<Op>;
  readonly reductions: readonly Reduction[];
}

/** The addition of an invariant that gives a header's phi its next value, if that is all that happens to it. */
export function simpleStep(structure: Structure, phi: Op, loop: Loop): Op | undefined {
  const next = recurrenceOf(phi, loop)?.next;
  const step = next && structure.definitionOf(next)?.op;
  if (step?.opcode !== 'add' && step?.opcode !== 'sub') return undefined;
  const other =
    step.srcs[0] === phi.dests[0]
      ? step.srcs[1]
      : step.opcode === 'add' && step.srcs[1] === phi.dests[0] && step.srcs[0];
  return other && !isDefinedIn(structure, other, loop) ? step : undefined;
}

/**
 * The last copy keeps the original registers, so that code after the loop sees the latest values.
 * Gives the name of a value in each copy.
 */
export function repeatBlocks(
  structure: Structure,
  { loop, factor, uniform, reductions }: Repetition,
): (copy: number, value: Operand) => Operand {
  const { func } = structure;
  const { header, latches } = loop;
  const repeated = sitesOf(loop).flatMap(({ op }) => (uniform.has(op) ? [] : op.dests));
  const names = Array.from(
    { length: factor },
    (_, copy) => new Map(repeated.map((reg) => [reg, copy < factor - 1 ? newReg(func, reg.type) : reg])),
  );
  const regIn = (copy: number, reg: Reg): Reg => names[copy].get(reg) ?? reg;
  const valueIn = (copy: number, value: Operand): Operand => (value.kind === 'reg' ? regIn(copy, value) : value);
  const executions = names.map(() =>
    separateExecution(
      func,
      loop.children.map((inner) => inner.header),
    ),
  );
  const copyOf = (original: Op, copy: number): Op => {
    const op = cloneOp(original);
    op.dests = op.dests.map((dest) => regIn(copy, dest));
    op.srcs = op.srcs.map((source) => valueIn(copy, source));
    op.guard &&= regIn(copy, op.guard);
    changeSeparations(op, executions[copy]);
    return op;
  };
  for (const op of uniform)
    changeSeparations(op, (separation) => [...new Set(executions.map((each) => each(separation)))]);
  const carried = phisOf(header).filter((phi) => !reductions.some((reduction) => reduction.phi === phi));
  const handOver = (phi: Op, block: Block, copy: number): Op[] => {
    const step = simpleStep(structure, phi, loop);
    const dests = [regIn(copy, phi.dests[0])];
    if (step) return block === header ? [{ ...copyOf(step, copy - 1), dests }] : [];
    return block === latches[0] ? [newOp<Opcode>('mov', dests, [valueIn(copy - 1, phiSource(phi, latches[0]))])] : [];
  };
  const phiCopies = (phi: Op): Op[] => {
    if (carried.includes(phi)) return [{ ...cloneOp(phi), dests: [regIn(0, phi.dests[0])] }];
    const copies = uniform.has(phi) ? [phi] : names.map((_, copy) => copyOf(phi, copy));
    const neutral = reductions.find((reduction) => reduction.phi === phi)?.neutral;
    if (neutral) for (const part of copies.slice(1)) part.srcs[1 - targetsOf(part).indexOf(latches[0])] = neutral;
    return copies;
  };

  for (const block of loop.blocks) {
    const phis = phisOf(block);
    const body = block.ops.slice(phis.length, -1);
    const bodies = names.flatMap((_, copy) => [
      ...(copy > 0 ? carried.flatMap((phi) => handOver(phi, block, copy)) : []),
      ...body.flatMap((op) => (!uniform.has(op) ? copyOf(op, copy) : copy === 0 ? op : [])),
    ]);
    block.ops = [...phis.flatMap(phiCopies), ...bodies, terminatorOf(block)];
  }
  return valueIn;
}
