/** Counts the trips of a loop such as `for (bit = 4; bit; bit >>= 1)` by running its exit test on constants. */
import { terminatorOf } from '../../analysis/cfg.js';
import type { Loop } from '../../analysis/loops.js';
import { recurrenceOf, type Structure } from '../../analysis/structure.js';
import type { Op, Operand } from '../../lcode/ir.js';
import { opcodeInfo } from '../../lcode/opcodes.js';
import { phisOf, targetsOf } from '../edit-cfg.js';
import { fold } from '../fold.js';

const MAX_DEPTH = 5;

/** For a loop whose only exit is the branch in its latch. */
export function tripsByTrial(structure: Structure, loop: Loop, limit: number): number | undefined {
  const exit = terminatorOf(loop.latches[0]);
  const phis = phisOf(loop.header);
  let values = new Map<Op, Operand | undefined>();
  const evaluate = (operand: Operand | undefined, depth = 0): Operand | undefined => {
    if (operand?.kind !== 'reg') return operand;
    const op = structure.definitionOf(operand)?.op;
    if (!op || op.opcode === 'phi') return op && values.get(op);
    if (depth > MAX_DEPTH || op.guard || opcodeInfo(op.opcode).effect !== 'pure') return undefined;
    const sources = op.srcs.flatMap((source) => evaluate(source, depth + 1) ?? []);
    return sources.length === op.srcs.length ? fold(op.opcode, operand.type, sources) : undefined;
  };
  for (let trips = 1; trips <= limit; trips++) {
    values = new Map(phis.map((phi) => [phi, evaluate(recurrenceOf(phi, loop)?.[trips === 1 ? 'initial' : 'next'])]));
    const test = evaluate(exit.srcs[0]);
    if (test?.kind !== 'int') return undefined;
    if (targetsOf(exit)[test.value === 0n ? 1 : 0] !== loop.header) return trips;
  }
  return undefined;
}
