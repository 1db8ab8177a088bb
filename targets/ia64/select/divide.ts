/**
 * Division and square root by Newton–Raphson steps from `frcpa` and `frsqrta`, in the sequences that Cornea,
 * Harrison and Tang prove correctly rounded. Where an operand is special, the approximation is already the answer
 * and its predicate turns the steps off.
 */
import type { Op, Operand, Reg, Type } from '../../../src/lcode/ir.js';
import { fr, pr } from '../registers.js';
import { arithmeticOperand, precisionOf } from './float.js';
import { guardOf } from './predicates.js';
import type { Selector } from './selector.js';

/** a × b + c and c − a × b, in extended precision unless `rounding` says otherwise. */
interface Steps {
  readonly one: Reg;
  mul(a: Reg, b: Reg, rounding?: string): Reg;
  fma(a: Reg, b: Reg, c: Reg): Reg;
  fnma(a: Reg, b: Reg, c: Reg): Reg;
}

function stepsUnder(s: Selector, guard?: Reg): Steps {
  return {
    one: fr(s.func, 1),
    mul: (a, b, rounding = '') => s.float(`fma${rounding}.s1`, [a, b, fr(s.func, 0)], { guard }),
    fma: (a, b, c) => s.float('fma.s1', [a, b, c], { guard }),
    fnma: (a, b, c) => s.float('fnma.s1', [a, b, c], { guard }),
  };
}

/** The operands of the last multiply-add, which alone rounds to the result's type. */
type LastStep = [Reg, Reg, Reg];

function refineQuotient({ one, mul, fma, fnma }: Steps, type: Type, a: Reg, b: Reg, y0: Reg): LastStep {
  const e = fnma(b, y0, one);
  if (type === 'f32') {
    const y = fma(fma(e, e, e), y0, y0);
    const q = mul(a, y, '.s');
    return [fnma(b, q, a), y, q];
  }
  const e2 = mul(e, e);
  if (type === 'f64') {
    const y1 = fma(e, y0, y0);
    const y2 = fma(e2, y1, y1);
    const y3 = fma(mul(e2, e2), y2, y2);
    const q = mul(a, y3, '.d');
    return [fnma(b, q, a), y3, q];
  }
  const q0 = mul(a, y0);
  const y2 = fma(fma(y0, fma(e, e, e), y0), fma(e2, e2, e), y0);
  const q1 = fma(fnma(b, q0, a), y2, q0);
  return [fnma(b, q1, a), fma(y2, fnma(b, y2, one), y2), q1];
}

function refineRoot(s: Selector, { mul, fma, fnma }: Steps, type: Type, a: Reg, y0: Reg): LastStep {
  const half = s.powerOfTwo(-1);
  let [root, halfInverse] = [mul(a, y0), mul(half, y0)];
  for (let step = 0; step < 2; step++) {
    const error = fnma(root, halfInverse, half);
    [root, halfInverse] = [fma(error, root, root), fma(error, halfInverse, halfInverse)];
  }
  if (type === 'f32') return [fnma(root, root, a), halfInverse, root];
  const closer = fma(fnma(root, root, a), halfInverse, root);
  if (type === 'f80') halfInverse = fma(fnma(root, halfInverse, half), halfInverse, halfInverse);
  return [fnma(closer, closer, a), halfInverse, closer];
}

function approximateAndRefine(
  s: Selector,
  opcode: string,
  { dests: [dest], srcs }: Op,
  refine: (steps: Steps, operands: Reg[], first: Reg) => LastStep,
): Reg {
  const operands = srcs.map((source) => arithmeticOperand(s, source));
  const [result, guard] = [s.newReg('f80'), s.newReg('pred')];
  s.push(opcode, [result, guard], [...operands]);
  s.push(`fma${precisionOf(dest)}`, [result], refine(stepsUnder(s, guard), operands, result), { guard, merges: true });
  return result;
}

function floatOf(s: Selector, operand: Operand, signed: boolean): Reg {
  return s.float(signed ? 'fcvt.xf' : 'fnorm.s1', [s.significand(s.extended(operand, signed))]);
}

/** The reciprocal is of 1, so it needs no predicate, and leaves a loop where the divisor does not change. */
function integerQuotient(s: Selector, { srcs, dests }: Op, signed: boolean): Reg {
  const { one, mul, fma, fnma } = stepsUnder(s);
  const [a, b] = srcs.map((source) => floatOf(s, source, signed));
  const y0 = s.newReg('f80');
  s.push('frcpa.s1', [y0, pr(s.func, 0)], [one, b]);
  const e = fnma(b, y0, one);
  const q0 = mul(a, y0);
  const q1 = fma(e, q0, q0);
  let quotient: Reg;
  // The bias lifts an exact quotient over its integer, and is too small to lift any other.
  if (dests[0].type === 'i32') quotient = fma(fma(e, e, s.powerOfTwo(-34)), q1, q1);
  else {
    const [e2, y1] = [mul(e, e), fma(e, y0, y0)];
    const q2 = fma(e2, q1, q1);
    quotient = fma(fnma(b, q2, a), fma(e2, y1, y1), q2);
  }
  return s.float(signed ? 'fcvt.fx.trunc.s1' : 'fcvt.fxu.trunc.s1', [quotient]);
}

function trapOnZero(s: Selector, op: Op): void {
  const divisor = op.srcs[1];
  if (divisor.kind === 'int' && divisor.value !== 0n) return;
  const guard = s.newReg('pred');
  const opcode = divisor.type === 'i32' ? 'cmp4.eq' : 'cmp.eq';
  s.push(opcode, [guard, pr(s.func, 0)], [s.zero, s.reg(divisor)], { guard: guardOf(s, op) });
  s.push('break.divide', [], [], { guard });
}

function divideIntegers(s: Selector, op: Op, signed: boolean, wantsRemainder: boolean): Reg {
  trapOnZero(s, op);
  const quotient = integerQuotient(s, op, signed);
  if (!wantsRemainder) return s.fromSignificand(quotient);
  const [a, b] = op.srcs.map((source) => s.extended(source, signed));
  const negated = s.significand(s.int('sub', [s.zero, b]));
  return s.fromSignificand(s.float('xma.l', [quotient, negated, s.significand(a)]));
}

export const DIVISION_RULES = {
  divs: (s, op) => divideIntegers(s, op, true, false),
  divu: (s, op) => divideIntegers(s, op, false, false),
  rems: (s, op) => divideIntegers(s, op, true, true),
  remu: (s, op) => divideIntegers(s, op, false, true),
  fdiv: (s, op) =>
    approximateAndRefine(s, 'frcpa', op, (steps, [a, b], y0) => refineQuotient(steps, op.dests[0].type, a, b, y0)),
  fsqrt: (s, op) =>
    approximateAndRefine(s, 'frsqrta', op, (steps, [a], y0) => refineRoot(s, steps, op.dests[0].type, a, y0)),
} satisfies Record<string, (s: Selector, op: Op) => Reg>;
