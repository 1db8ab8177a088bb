/** The operations that are one instruction, or none. */
import type { Operand } from '../../../src/lcode/ir.js';
import type { Opcode } from '../../../src/lcode/opcodes.js';
import { constantHalves } from '../../../src/opt/legalize/split-wide.js';
import { required } from '../../../src/support/diagnostics.js';
import type { Mnemonic } from '../instruction-set.js';
import type { Rule, Selector } from './selector.js';

/** The Lcode operands that make up a value of one word or two. */
export function wordsOf(s: Selector, value: Operand): readonly Operand[] {
  if (value.type !== 'i64') return [value];
  return value.kind === 'int' ? constantHalves(value.value) : required(s.pairs.get(value), 'halves');
}

const isImmediate = ({ kind }: Operand): boolean => kind === 'int' || kind === 'symbol';

const commutative =
  (onRegisters: Mnemonic, withImmediate: Mnemonic): Rule =>
  (s, { srcs }) => {
    const [a, b] = isImmediate(srcs[0]) ? srcs.toReversed() : srcs;
    return isImmediate(b) ? s.make(withImmediate, [s.reg(a), b]) : s.make(onRegisters, [s.reg(a), s.reg(b)]);
  };

const logic =
  (opcode: Mnemonic): Rule =>
  (s, { srcs: [a, b] }) =>
    s.make(opcode, [s.reg(a), s.reg(b)]);

const add: Rule = (s, op) => {
  for (const [a, b] of [op.srcs, op.srcs.toReversed()]) {
    const negation = s.negations.get(b);
    if (negation) return isImmediate(a) ? s.make('subi', [negation, a]) : s.make('sub', [s.reg(a), negation]);
  }
  return commutative('add', 'addi')(s, op);
};

const subtract: Rule = (s, { srcs: [a, b] }) => {
  const negation = s.negations.get(b);
  return negation ? s.make('add', [s.reg(a), negation]) : s.difference(a, b);
};

/** A mask that keeps only bits of a field makes it needless to clear those above the field first. */
const and: Rule = (s, op) => {
  const [value, mask] = op.srcs;
  const field = s.signExtensions.get(value);
  const isWithin = field && mask.kind === 'int' && mask.value >= 0n && mask.value < 2 ** field.bits;
  return isWithin ? s.masked(field.reg, mask.value) : logic('and')(s, op);
};

const copy: Rule = (s, { dests: [dest], srcs: [source] }) => {
  if (dest.type !== 'i64') return s.reg(source);
  s.pairs.set(dest, wordsOf(s, source));
  return undefined;
};

export const ARITHMETIC_RULES: Readonly<Partial<Record<Opcode, Rule>>> = {
  mov: copy,
  launder: copy,
  join: (s, { dests, srcs }) => void s.pairs.set(dests[0], srcs),
  lowhalf: (s, { srcs }) => s.reg(wordsOf(s, srcs[0])[0]),
  highhalf: (s, { srcs }) => s.reg(wordsOf(s, srcs[0])[1]),
  add,
  sub: subtract,
  mul: commutative('mul', 'muli'),
  mulhs: commutative('mul.high', 'muli.high'),
  divs: (s, { srcs: [a, b] }) =>
    b.kind === 'int' && b.value !== 0n ? s.make('divi', [s.reg(a), b]) : s.make('div', [s.reg(a), s.reg(b)]),
  and,
  or: logic('or'),
  xor: logic('xor'),
};
