/** The cycles through registers that carry values from one iteration of a loop to the next. */
import type { Operand, Reg } from '../lcode/ir.js';
import { stronglyConnectedComponents } from './components.js';
import type { Structure } from './structure.js';

export interface Recurrences {
  has(operand: Operand): boolean;
  /** Whether both lie on one cycle, within their innermost loop. */
  together(a: Operand, b: Operand): boolean;
}

export function findRecurrences({ forest, definitionOf }: Structure): Recurrences {
  const loopOf = (operand: Operand): unknown => forest.innermost[definitionOf(operand)?.block.id ?? -1];
  const inputsOf = (reg: Reg): Reg[] => {
    const { srcs = [], guard } = definitionOf(reg)?.op ?? {};
    return [...srcs, guard].filter((input): input is Reg => input?.kind === 'reg' && loopOf(input) === loopOf(reg));
  };
  const phis = forest.loops.flatMap(({ header }) => header.ops.flatMap((op) => (op.opcode === 'phi' ? op.dests : [])));
  const cycles = new Map<Operand, Reg[]>();
  for (const component of stronglyConnectedComponents(phis, inputsOf)) {
    if (component.length > 1) for (const reg of component) cycles.set(reg, component);
  }
  return {
    has: (operand) => cycles.has(operand),
    together: (a, b) => cycles.has(a) && cycles.get(a) === cycles.get(b),
  };
}
