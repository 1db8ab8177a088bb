/** One comparison, as an instruction that can be emitted under any guard, for either outcome. */
import type { Op, Operand, Reg } from '../../../src/lcode/ir.js';
import { imm } from '../immediates.js';
import { arithmeticOperand } from './float.js';
import { bitsIn, constantOf, constantShift, ordered } from './integer.js';
import type { Selector } from './selector.js';

export interface Comparison {
  /** The opcodes that test for it and for its opposite. */
  readonly opcodes: readonly [string, string];
  readonly srcs: readonly Operand[];
  /** Whether it has `.and` and `.or` forms. */
  readonly parallel: boolean;
}

const OPPOSITES: Readonly<Record<string, string>> = { eq: 'ne', lt: 'ge', le: 'gt', ltu: 'geu', leu: 'gtu' };
const MIRRORS: Readonly<Record<string, string>> = { eq: 'eq', ne: 'ne', lt: 'gt', le: 'ge', ltu: 'gtu', leu: 'geu' };

const FLOAT_RELATIONS: Readonly<Record<string, readonly [string, string]>> = {
  feq: ['fcmp.eq', 'fcmp.neq'],
  fne: ['fcmp.neq', 'fcmp.eq'],
  flt: ['fcmp.lt', 'fcmp.nlt'],
  fle: ['fcmp.le', 'fcmp.nle'],
  funordered: ['fcmp.unord', 'fcmp.ord'],
};

function oppositeOf(relation: string): string {
  return OPPOSITES[relation] ?? Object.keys(OPPOSITES).find((key) => OPPOSITES[key] === relation) ?? relation;
}

export function isComparison({ opcode }: Op): boolean {
  return opcode in MIRRORS || opcode in FLOAT_RELATIONS;
}

function bitTest(s: Selector, op: Op): Comparison | undefined {
  const [value, other] = ordered(op);
  const masking = constantOf(other) === 0n && s.isUsedOnce(value) ? s.match(value, 'and') : undefined;
  if (!masking) return undefined;
  const [tested, mask] = ordered(masking);
  const bit = BigInt.asUintN(bitsIn(mask), constantOf(mask) ?? 0n);
  if (bit === 0n || (bit & (bit - 1n)) !== 0n) return undefined;
  const place = bit.toString(2).length - 1;
  const shift = constantShift(s, tested, 'shru') ?? constantShift(s, tested, 'shrs');
  const isInside = shift && shift.count + place < bitsIn(mask);
  const srcs = isInside ? [s.reg(shift.value), imm(shift.count + place)] : [s.reg(tested), imm(place)];
  return { opcodes: op.opcode === 'eq' ? ['tbit.z', 'tbit.nz'] : ['tbit.nz', 'tbit.z'], srcs, parallel: true };
}

/** The assembler makes some relations from others by taking 1 from the immediate, so it must stay off the ends. */
function firstOperand(s: Selector, operand: Operand, relation: string): Operand {
  const value = constantOf(operand);
  const least = relation.endsWith('u') ? 1n : -127n;
  return value !== undefined && value !== 0n && value >= least && value <= 127n ? operand : s.reg(operand);
}

export function comparisonOf(s: Selector, op: Op): Comparison {
  const floating = FLOAT_RELATIONS[op.opcode];
  if (floating)
    return { opcodes: floating, srcs: op.srcs.map((source) => arithmeticOperand(s, source)), parallel: false };
  const isEquality = op.opcode === 'eq' || op.opcode === 'ne';
  const tested = isEquality && bitTest(s, op);
  if (tested) return tested;
  const mirrored = op.srcs[1].kind === 'int';
  const [a, b] = mirrored ? op.srcs.toReversed() : op.srcs;
  const relation = mirrored ? MIRRORS[op.opcode] : op.opcode;
  const stem = bitsIn(a) === 32 ? 'cmp4' : 'cmp';
  const srcs: [Operand, Reg] = [firstOperand(s, a, relation), s.reg(b)];
  const parallel = isEquality || (srcs[0] === s.zero && !relation.endsWith('u'));
  return { opcodes: [`${stem}.${relation}`, `${stem}.${oppositeOf(relation)}`], srcs, parallel };
}
