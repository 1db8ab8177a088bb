/** The work that a loop does once a trip however far it is unrolled, and that unrolling therefore shares out. */
import type { Loop } from '../../analysis/loops.js';
import { accessesIn } from '../../analysis/memory/access.js';
import { constantValue, keyOf, variablePart } from '../../analysis/symbolic/polynomial.js';
import { affineIn, type Symbolic } from '../../analysis/symbolic/symbolic.js';
import { intConstant, newOp } from '../../lcode/builder.js';
import type { Op } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import type { PassContext } from '../pass.js';

/** Accesses a constant apart share a pointer, and reach their elements by displacements. */
function countPointers(symbolic: Symbolic, loop: Loop): number {
  const streams = accessesIn(loop).flatMap(({ address }) => {
    const value = symbolic.modular(address);
    const step = affineIn(symbolic, value, loop)?.step;
    return step && constantValue(step) ? keyOf(variablePart(value)) : [];
  });
  return new Set(streams).size;
}

export function tripOverhead(symbolic: Symbolic, loop: Loop, { machine, traits, layout }: PassContext): Op[] {
  const word = intConstant(layout.pointer, 1);
  const stepsAlone = traits.displacementAddressing && !machine.features.has('post-increment');
  const steps: Opcode[] = new Array(stepsAlone ? countPointers(symbolic, loop) : 0).fill('add');
  // Only a rotating kernel's branch counts by itself.
  const count: Opcode[] = machine.features.has('rotation') ? [] : ['add', 'lt'];
  return [...steps, ...count].map((opcode) => newOp(opcode, [], [word, word]));
}
