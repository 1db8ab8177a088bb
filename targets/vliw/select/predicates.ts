/** Predicates and selects. Every predicate is made with its complement, and whichever goes unread is dropped later. */
import { isFloatType, newOp } from '../../../src/lcode/builder.js';
import type { Op, Operand, Reg } from '../../../src/lcode/ir.js';
import type { Opcode } from '../../../src/lcode/opcodes.js';
import type { MachineOp } from '../../../src/mcode/mcode.js';
import { selectOp } from '../../../src/mcode/selects.js';
import { required } from '../../../src/support/diagnostics.js';
import { imm, isShort } from '../immediates.js';
import type { PredicatePair, Selector } from './selector.js';

/** The instruction, and the one for exchanged operands. */
const INTEGER_RELATIONS: Readonly<Partial<Record<Opcode, readonly [string, string]>>> = {
  eq: ['seq', 'seq'],
  ne: ['sne', 'sne'],
  lt: ['slt', 'sgt'],
  le: ['sle', 'sge'],
  ltu: ['sltu', 'sgtu'],
  leu: ['sleu', 'sgeu'],
};

const FLOAT_RELATIONS: Readonly<Partial<Record<Opcode, string>>> = {
  feq: 'feq',
  fne: 'fne',
  flt: 'flt',
  fle: 'fle',
  funordered: 'fun',
};

function complement({ ifTrue, ifFalse }: PredicatePair): PredicatePair {
  return { ifTrue: ifFalse, ifFalse: ifTrue };
}

export function compare(s: Selector, opcode: string, srcs: Operand[]): PredicatePair {
  const [ifTrue, ifFalse] = [s.newReg('pred'), s.newReg('pred')];
  s.push(opcode, [ifTrue, ifFalse], srcs);
  return { ifTrue, ifFalse };
}

export function pairOf(s: Selector, operand: Operand): PredicatePair {
  if (operand.kind === 'reg') return required(s.predicates.get(operand), 'predicate');
  return compare(s, operand.kind === 'int' && operand.value !== 0n ? 'seq' : 'sne', [s.zero, imm(0)]);
}

export function guardOf(s: Selector, { guard }: Op): Reg | undefined {
  return guard && pairOf(s, guard).ifTrue;
}

function both(s: Selector, a: PredicatePair, b: PredicatePair): PredicatePair {
  return compare(s, 'pand', [a.ifTrue, b.ifTrue]);
}

function either(s: Selector, a: PredicatePair, b: PredicatePair): PredicatePair {
  return complement(both(s, complement(a), complement(b)));
}

function selectLogic(s: Selector, { opcode, srcs }: Op): PredicatePair {
  const inverted = opcode === 'xor' ? srcs.findIndex((source) => source.kind === 'int' && source.value !== 0n) : -1;
  if (inverted >= 0) return complement(pairOf(s, srcs[1 - inverted]));
  const [a, b, c] = srcs.map((source) => pairOf(s, source));
  switch (opcode) {
    case 'and':
      return both(s, a, b);
    case 'or':
      return either(s, a, b);
    case 'xor':
      return compare(s, 'pxor', [a.ifTrue, b.ifTrue]);
    case 'select':
      return either(s, both(s, a, b), both(s, complement(a), c));
    default:
      return a;
  }
}

export function selectPredicate(s: Selector, op: Op): PredicatePair {
  const [a, b] = op.srcs;
  const floating = FLOAT_RELATIONS[op.opcode];
  if (floating) return compare(s, s.typed(floating, a.type), [s.reg(a), s.reg(b)]);
  const relation = INTEGER_RELATIONS[op.opcode];
  if (!relation) return selectLogic(s, op);
  return isShort(a) ? compare(s, relation[1], [s.reg(b), a]) : compare(s, relation[0], [s.reg(a), s.regOrShort(b)]);
}

/** With predication, two guarded moves, of which coalescing often leaves one or none. */
export function selectValue(s: Selector, { srcs: [condition, whenTrue, whenFalse], dests: [{ type }] }: Op): Reg {
  const { ifTrue, ifFalse } = pairOf(s, condition);
  if (!s.architecture.machine.features.has('predication') || (isShort(whenTrue) && isShort(whenFalse))) {
    return s.compute(type, isFloatType(type) ? 'fsel' : 'sel', [
      ifTrue,
      s.regOrShort(whenTrue),
      s.regOrShort(whenFalse),
    ]);
  }
  const dest = s.newReg(type);
  const half = (value: Operand, guard: Reg): MachineOp => {
    const details = { guard, position: s.position };
    return value.kind === 'int'
      ? newOp(s.laned('lda'), [dest], [value], details)
      : newOp('copy', [dest], [s.reg(value)], details);
  };
  s.ops.push(selectOp(dest, [half(whenFalse, ifFalse), half(whenTrue, ifTrue)]));
  return dest;
}
