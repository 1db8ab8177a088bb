/** Ranges that follow from the operations alone, and so hold even where a value is computed speculatively. */
import { bitsOf, isIntType } from '../../lcode/builder.js';
import type { IntType, Op, Operand } from '../../lcode/ir.js';
import type { Structure } from '../structure.js';
import { limitsOf } from './atoms.js';
import { greater, lesser } from './polynomial.js';

/** Of the signed value. */
export interface ValueRange {
  readonly min: bigint;
  readonly max: bigint;
}

const MAX_DEPTH = 6;

export function rangeOf(structure: Structure, operand: Operand, depth = 0): ValueRange {
  if (operand.kind === 'int') return { min: operand.value, max: operand.value };
  const type = isIntType(operand.type) ? operand.type : 'i64';
  const limits = limitsOf({ type, signed: true });
  const op = structure.definitionOf(operand)?.op;
  if (!op || depth > MAX_DEPTH) return limits;
  const range = rangeOfResult(op, type, (index) => rangeOf(structure, op.srcs[index], depth + 1));
  return range && range.min >= limits.min && range.max <= limits.max ? range : limits;
}

function spanning(...values: bigint[]): ValueRange {
  return { min: values.reduce(lesser), max: values.reduce(greater) };
}

function unsignedBits(bits: number): ValueRange {
  return { min: 0n, max: (1n << BigInt(bits)) - 1n };
}

/** Without regard to overflow, which the caller looks for. */
function rangeOfResult(op: Op, type: IntType, source: (index: number) => ValueRange): ValueRange | undefined {
  const second = op.srcs.at(1);
  const literal = second?.kind === 'int' && second.value >= 0n ? second.value : undefined;
  const count = literal !== undefined && literal < bitsOf(type) ? literal : undefined;
  const map = (change: (value: bigint) => bigint): ValueRange => {
    const { min, max } = source(0);
    return spanning(change(min), change(max));
  };
  switch (op.opcode) {
    case 'load':
      return op.memory && unsignedBits(8 * op.memory.size);
    case 'mov':
    case 'sext':
    case 'trunc':
      return source(0);
    case 'zext':
      return source(0).min >= 0n ? source(0) : unsignedBits(32);
    case 'sext8':
      return { min: -128n, max: 127n };
    case 'sext16':
      return { min: -32768n, max: 32767n };
    case 'and': {
      const masks = [source(0), source(1)].filter(({ min }) => min >= 0n).map(({ max }) => max);
      return masks.length > 0 ? { min: 0n, max: spanning(...masks).min } : undefined;
    }
    case 'or':
    case 'xor': {
      const { min, max } = spanning(...[source(0), source(1)].flatMap((range) => [range.min, range.max]));
      return min >= 0n ? unsignedBits(max.toString(2).length) : undefined;
    }
    case 'add': {
      const [a, b] = [source(0), source(1)];
      return { min: a.min + b.min, max: a.max + b.max };
    }
    case 'mul':
      return literal === undefined ? undefined : map((value) => value * literal);
    case 'shl':
      return count === undefined ? undefined : map((value) => value << count);
    case 'shrs':
      return count === undefined ? undefined : map((value) => value >> count);
    case 'shru':
      if (count === undefined) return undefined;
      return source(0).min >= 0n ? map((value) => value >> count) : unsignedBits(bitsOf(type) - Number(count));
    case 'remu':
      return literal ? { min: 0n, max: literal - 1n } : undefined;
    default:
      return undefined;
  }
}
