/**
 * Predicates as values. Only branches compare, so a condition that is needed as a number is computed into the sign
 * of a register (Warren, Hacker's Delight, section 2-12), in fewer steps where the operands' ranges allow.
 */
import type { Op, Operand, Reg } from '../../../src/lcode/ir.js';
import type { Opcode } from '../../../src/lcode/opcodes.js';
import { InternalError, required } from '../../../src/support/diagnostics.js';
import { imm, type Rule, type Selector, type Sign } from './selector.js';
import { shiftRight, zeroExtend } from './shifts.js';

export const LEAST = -(2 ** 31);
export const GREATEST = 2 ** 31 - 1;

type SignRule = (s: Selector, a: Operand, b: Operand) => Sign;

const negative = (reg: Reg): Sign => ({ reg, isInverted: false });
const inverse = ({ reg, isInverted }: Sign): Sign => ({ reg, isInverted: !isInverted });

export function signOf(s: Selector, predicate: Operand): Sign {
  return predicate.kind === 'int' ? negative(s.constant(-predicate.value)) : required(s.signs.get(predicate), 'sign');
}

/** The difference's sign where the operands' signs agree, else that of `decider`. */
function unlessSignsDiffer(s: Selector, a: Operand, b: Operand, decider: Operand): Sign {
  const difference = s.difference(a, b);
  const change = s.make('and', [s.make('xor', [s.reg(a), s.reg(b)]), s.make('xor', [difference, s.reg(decider)])]);
  return negative(s.make('xor', [difference, change]));
}

const less: SignRule = (s, a, b) => {
  const [x, y] = [s.rangeOf(a), s.rangeOf(b)];
  if (x.min - y.max >= LEAST && x.max - y.min <= GREATEST) return negative(s.difference(a, b));
  if (y.min >= 0 || y.max < 0) return negative(s.make(y.min >= 0 ? 'or' : 'and', [s.reg(a), s.difference(a, b)]));
  if (a.kind === 'int' && a.value < GREATEST) return inverse(less(s, b, imm(a.value + 1n)));
  return unlessSignsDiffer(s, a, b, a);
};

const below: SignRule = (s, a, b) => {
  if (s.isNonNegative(a) && s.isNonNegative(b)) return negative(s.difference(a, b));
  if (s.isNonNegative(a)) return negative(s.make('or', [s.reg(b), s.difference(a, b)]));
  if (s.isNonNegative(b)) return negative(s.make('and', [s.not(s.reg(a)), s.difference(a, b)]));
  return unlessSignsDiffer(s, a, b, b);
};

const unequal: SignRule = (s, a, b) => {
  const isZero = b.kind === 'int' && b.value === 0n;
  const changed = isZero ? s.reg(a) : s.make('xor', [s.reg(a), s.reg(b)]);
  if (s.isNonNegative(a) && s.isNonNegative(b)) return negative(s.negated(changed));
  return negative(s.make('or', [changed, s.negated(changed)]));
};

const logic =
  (opcode: 'and' | 'or', dual: 'and' | 'or'): SignRule =>
  (s, a, b) => {
    const signs = [signOf(s, a), signOf(s, b)];
    const isInverted = signs.every((sign) => sign.isInverted);
    const regs = signs.map((sign) => (sign.isInverted === isInverted ? sign.reg : s.not(sign.reg)));
    return { reg: s.make(isInverted ? dual : opcode, regs), isInverted };
  };

const exclusiveOr: SignRule = (s, a, b) => {
  const [x, y] = [signOf(s, a), signOf(s, b)];
  if (b.kind === 'int') return b.value === 0n ? x : inverse(x);
  return { reg: s.make('xor', [x.reg, y.reg]), isInverted: x.isInverted !== y.isInverted };
};

const SIGN_RULES: Readonly<Partial<Record<Opcode, SignRule>>> = {
  mov: signOf,
  launder: signOf,
  eq: (s, a, b) => inverse(unequal(s, a, b)),
  ne: unequal,
  lt: less,
  le: (s, a, b) => inverse(less(s, b, a)),
  ltu: below,
  leu: (s, a, b) => inverse(below(s, b, a)),
  and: logic('and', 'or'),
  or: logic('or', 'and'),
  xor: exclusiveOr,
};

export function selectPredicate(s: Selector, { opcode, srcs }: Op): Sign {
  return required(SIGN_RULES[opcode], `rule for the predicate '${opcode}'`)(s, srcs[0], srcs[1]);
}

/** Legalising has left only selects of 1 or -1 against 0. */
export const selectFlag: Rule = (s, { dests, srcs: [condition, ifTrue] }) => {
  if (ifTrue.kind !== 'int') throw new InternalError('a general select reached selection');
  const { reg, isInverted } = signOf(s, condition);
  const mask = shiftRight(s, reg, 31);
  if (ifTrue.value < 0n) return isInverted ? s.not(mask) : mask;
  return isInverted ? s.plus(mask, 1) : zeroExtend(s, dests[0], mask, 1);
};
