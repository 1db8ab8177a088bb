/** Ranges that follow from the operations alone, and so hold even where a value is computed speculatively. */
import type { Operand } from '../../lcode/ir.js';
import type { Structure } from '../structure.js';
import { rangeOfConstant, rangeOfResult, type ValueRange } from '../value-range.js';
import { limitsOf } from './atoms.js';
import { lesser } from './polynomial.js';

const MAX_DEPTH = 4;

function search(structure: Structure, operand: Operand, depth: number): ValueRange {
  const op = depth <= MAX_DEPTH ? structure.definitionOf(operand)?.op : undefined;
  // Where its guard is false, an operation leaves any value at all.
  if (!op || op.opcode === 'phi' || op.guard) return rangeOfConstant(operand);
  const ofSource = (source: Operand) => search(structure, source, op.opcode === 'load' ? Infinity : depth + 1);
  return rangeOfResult(op, ofSource, false);
}

/** Of the signed value. */
export function rangeOf(structure: Structure, operand: Operand): { min: bigint; max: bigint } {
  const { min, max } = search(structure, operand, 0);
  return { min: BigInt(min), max: lesser(BigInt(max), limitsOf({ type: 'i64', signed: true }).max) };
}
