/** What is known of a function's integers and addresses. `analyseInduction` makes it; its parts consult each other. */
import { isIntType } from '../../lcode/builder.js';
import type { Block, IntType, Operand } from '../../lcode/ir.js';
import type { Loop } from '../loops.js';
import type { Structure } from '../structure.js';
import type { AtomTable } from './atoms.js';
import { type Domain, isInvariant, linearIn, type Polynomial } from './polynomial.js';

export interface TripCount {
  /** The counter's value in the last iteration: the trips less one. It fits an unsigned pointer-sized integer. */
  readonly last: Polynomial;
  /** Whether this is the count and not just a limit on it, as it is where the loop has other exits. */
  readonly exact: boolean;
}

/**
 * A polynomial for a register holds wherever the register is used, with each atom at its latest value:
 * in SSA form no atom can change between the two without the register being defined again.
 */
export interface Symbolic extends Structure {
  readonly pointer: IntType;
  readonly atoms: AtomTable;
  /** Congruent to the operand in its type. */
  modular(operand: Operand): Polynomial;
  /** The signed value, where it follows from operations that may not overflow. */
  exact(operand: Operand): Polynomial | undefined;
  /** The value, read as signed or as unsigned. */
  valueIn(operand: Operand, signed: boolean): Polynomial;
  /** The member of the domain that is congruent to the polynomial, simplified by what holds in a block. */
  wrap(p: Polynomial, domain: Domain, at: Block): Polynomial;
  tripCount(loop: Loop): TripCount | undefined;
  /** Polynomials that the branches on the way to a block show not to be negative. */
  factsAt(block: Block): readonly Polynomial[];
}

/** `start + step × counter`, with both invariant. */
export interface Affine {
  readonly start: Polynomial;
  readonly step: Polynomial;
}

export function affineIn(symbolic: Symbolic, p: Polynomial, loop: Loop): Affine | undefined {
  const line = linearIn(p, symbolic.atoms.counter(loop));
  return line && isInvariant(line.slope, loop) && isInvariant(line.rest, loop)
    ? { start: line.rest, step: line.slope }
    : undefined;
}

/** Whether the operand is an integer that advances by the same amount, perhaps none, in each iteration. */
export function isSteady(symbolic: Symbolic, operand: Operand, loop: Loop): boolean {
  return isIntType(operand.type) && affineIn(symbolic, symbolic.modular(operand), loop) !== undefined;
}
