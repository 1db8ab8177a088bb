/** An instruction's operands as they were written. */
import type { Expression } from '../../../src/sim/assembly/expression.js';
import type { Mark } from '../../../src/sim/assembly/scanner.js';
import type { SourcePosition } from '../../../src/support/diagnostics.js';
import type { RegisterKind } from './registers.js';

/** `[r]` is an address in a register, and `i` an expression. */
export type OperandKind = RegisterKind | '[r]' | 'i' | 'pr' | 'pr.rot' | 'ip';

export interface Operand {
  readonly kind: OperandKind;
  /** -1 if it names none. */
  readonly register: number;
  readonly value: Expression;
}

/** A branch's hint: `.sptk`, `.spnt`, `.dptk` or `.dpnt`. */
export interface Prediction {
  readonly isStatic: boolean;
  readonly isTaken: boolean;
}

export interface Statement {
  /** A predicate register. */
  readonly guard: number;
  /** Targets first. */
  readonly operands: readonly Operand[];
  readonly targetCount: number;
  /** From `.s0` to `.s3`. */
  readonly statusField: number;
  readonly prediction: Prediction;
  readonly mark: Mark;
  /** The offset in the source just after it. */
  readonly end: number;
  readonly sourcePosition: SourcePosition | undefined;
}

export function textOf({ mark, end }: Statement): string {
  return mark.source.text
    .slice(mark.offset, end)
    .replace(/\/\/.*/, '')
    .replace(/\s+/g, ' ')
    .trim();
}

/** For operands that the reader has required to be constant. */
export const numberOf = (operand: Operand): number => Number(operand.value);
