/** What an algebraic rule may ask and do. */
import type { ValueRange } from '../../analysis/value-range.js';
import { intConstant } from '../../lcode/builder.js';
import type { IntConstant, Op, Operand, Type } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import type { ConstantData } from '../constant-data.js';
import type { PassContext } from '../pass.js';

export interface Rewriter {
  readonly context: PassContext;
  readonly data: ConstantData;
  /** False once loops have their final induction variables, whose sums must then stay as they are. */
  readonly mayReassociate: boolean;
  /** The operation that defines an operand, where it has this opcode and no guard. */
  match(operand: Operand, opcode: Opcode): Op | undefined;
  definitionOf(operand: Operand): Op | undefined;
  rangeOf(operand: Operand): ValueRange;
  /** The result of an integer comparison, where ranges or earlier branches settle it. */
  decide(opcode: Opcode, a: Operand, b: Operand): boolean | undefined;
  /** An estimate: good for judging profit, never correctness. */
  isSingleUse(operand: Operand): boolean;
  /** The depth of the innermost loop in which a value changes. */
  levelOf(operand: Operand): number;
  /** The value of an operation, itself simplified and numbered. */
  make(opcode: Opcode, type: Type, srcs: Operand[], noWrap?: boolean): Operand;
  /** The register that already holds the value of an operation, if one does. */
  find(opcode: Opcode, type: Type, srcs: Operand[]): Operand | undefined;
}

/** An unguarded operation, with any constant of a commutative pair second. */
export interface Expression {
  readonly opcode: Opcode;
  readonly type: Type;
  readonly a: Operand;
  readonly b: Operand;
  readonly c: Operand;
  readonly noWrap: boolean;
}

/** Gives an equal, simpler value, or nothing. */
export type Rule = (expression: Expression, rewriter: Rewriter) => Operand | undefined;
export type Rules = Partial<Record<Opcode, readonly Rule[]>>;

export function integer(type: Type, value: bigint | number | boolean): IntConstant {
  return intConstant(type === 'i32' || type === 'pred' ? type : 'i64', BigInt(value));
}

export function isInteger(operand: Operand, value: bigint): boolean {
  return operand.kind === 'int' && operand.value === value;
}

export function widthOf(type: Type): number {
  return type === 'i32' ? 32 : 64;
}

export function fits(type: Type, value: bigint): boolean {
  return BigInt.asIntN(widthOf(type), value) === value;
}

export interface WithConstant {
  readonly x: Operand;
  readonly constant: bigint;
  readonly noWrap: boolean;
}

/** Matches `x OPCODE constant`; for a shift, only a count within the width. */
export function withConstant(rewriter: Rewriter, operand: Operand, opcode: Opcode): WithConstant | undefined {
  const op = rewriter.match(operand, opcode);
  if (op?.srcs[1].kind !== 'int') return undefined;
  const { value } = op.srcs[1];
  const isShift = opcode === 'shl' || opcode === 'shrs' || opcode === 'shru';
  if (isShift && (value < 0n || value >= widthOf(operand.type))) return undefined;
  return { x: op.srcs[0], constant: value, noWrap: op.noWrap === true };
}

export function negation(rewriter: Rewriter, predicate: Operand): Operand {
  return rewriter.make('xor', 'pred', [predicate, integer('pred', 1)]);
}

/** The predicate that this one negates, if it is a negation. */
export function negated(rewriter: Rewriter, predicate: Operand): Operand | undefined {
  const op = rewriter.match(predicate, 'xor');
  return op && predicate.type === 'pred' && isInteger(op.srcs[1], 1n) ? op.srcs[0] : undefined;
}
