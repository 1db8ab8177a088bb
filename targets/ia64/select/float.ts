/** Floating-point operations. Each is one multiply-add, rounded to its type; f1 is 1.0 and f0 is 0.0. */
import { isFloatType } from '../../../src/lcode/builder.js';
import type { FloatType, Op, Operand, Reg, Type } from '../../../src/lcode/ir.js';
import { fr } from '../registers.js';
import type { Selector } from './selector.js';

const PRECISIONS: Readonly<Record<FloatType, string>> = { f32: '.s', f64: '.d', f80: '' };
const RANKS: readonly Type[] = ['f32', 'f64', 'f80'];

export function precisionOf({ type }: Operand): string {
  return isFloatType(type) ? PRECISIONS[type] : '';
}

function isWidening({ dests, srcs }: Op): boolean {
  return RANKS.indexOf(dests[0].type) >= RANKS.indexOf(srcs[0].type);
}

/** A narrower value needs no conversion to be computed with, only to be stored. */
export function arithmeticOperand(s: Selector, operand: Operand): Reg {
  const conversion = s.match(operand, 'fconvert');
  return s.reg(conversion && isWidening(conversion) ? conversion.srcs[0] : operand);
}

function signed(s: Selector, operand: Operand): { reg: Reg; negated: boolean } {
  const negation = s.match(operand, 'fneg');
  return { reg: arithmeticOperand(s, negation?.srcs[0] ?? operand), negated: negation !== undefined };
}

function fusedMultiplyAdd(s: Selector, { dests, srcs }: Op): Reg {
  const [a, b, c] = srcs.map((source) => signed(s, source));
  const negatesProduct = a.negated !== b.negated;
  // No instruction negates both, and an addend of f0 would mean that there is none.
  const addend = negatesProduct && c.negated ? s.reg(srcs[2]) : c.reg;
  const name = negatesProduct ? 'fnma' : c.negated ? 'fms' : 'fma';
  return s.float(name + precisionOf(dests[0]), [a.reg, b.reg, withoutF0(s, addend)]);
}

/** As an addend, f0 keeps the product's sign where it is zero; a real +0.0 would not. */
function withoutF0(s: Selector, addend: Reg): Reg {
  return addend === fr(s.func, 0) ? s.float('fmerge.s', [addend, addend]) : addend;
}

function sum(s: Selector, name: string, { dests, srcs: [a, b] }: Op): Reg {
  const addend = withoutF0(s, arithmeticOperand(s, b));
  return s.float(name + precisionOf(dests[0]), [arithmeticOperand(s, a), fr(s.func, 1), addend]);
}

function product(s: Selector, { dests, srcs }: Op): Reg {
  const [a, b] = srcs.map((source) => signed(s, source));
  return s.float((a.negated === b.negated ? 'fma' : 'fnma') + precisionOf(dests[0]), [a.reg, b.reg, fr(s.func, 0)]);
}

const SIGNIFICANT_BITS: Readonly<Partial<Record<Type, number>>> = { f32: 24, f64: 53, f80: 64 };

function fromInteger(s: Selector, { dests: [dest], srcs }: Op, isSigned: boolean): Reg {
  const whole = s.extended(srcs[0], isSigned);
  const { bits, nonNegative } = s.widthOf(whole);
  const round = (value: Reg): Reg => s.float(`fnorm${precisionOf(dest)}`, [value]);
  if (!isSigned || nonNegative) return round(s.significand(whole));
  const exact = s.float('fcvt.xf', [s.significand(whole)]);
  return bits <= (SIGNIFICANT_BITS[dest.type] ?? 0) ? exact : round(exact);
}

function toInteger(s: Selector, { dests, srcs }: Op, isSigned: boolean): Reg {
  const opcode = isSigned || dests[0].type === 'i32' ? 'fcvt.fx.trunc' : 'fcvt.fxu.trunc';
  return s.fromSignificand(s.float(opcode, [arithmeticOperand(s, srcs[0])]));
}

function bitcast(s: Selector, { dests: [dest], srcs: [source] }: Op): Reg {
  if (isFloatType(dest.type)) return s.float(`setf${precisionOf(dest)}`, [s.reg(source)]);
  return s.int(`getf${precisionOf(source)}`, [s.reg(source)]);
}

export const FLOAT_RULES = {
  fadd: (s, op) => sum(s, 'fma', op),
  fsub: (s, op) => sum(s, 'fms', op),
  fmul: product,
  fma: fusedMultiplyAdd,
  fneg: (s, { srcs: [value] }) => s.float('fmerge.ns', [s.reg(value), s.reg(value)]),
  fabs: (s, { srcs: [value] }) => s.float('fmerge.s', [fr(s.func, 0), s.reg(value)]),
  fcopysign: (s, { srcs: [magnitude, sign] }) => s.float('fmerge.s', [s.reg(sign), s.reg(magnitude)]),
  fconvert: (s, { dests, srcs }) => s.float(`fnorm${precisionOf(dests[0])}`, [arithmeticOperand(s, srcs[0])]),
  stof: (s, op) => fromInteger(s, op, true),
  utof: (s, op) => fromInteger(s, op, false),
  ftos: (s, op) => toInteger(s, op, true),
  ftou: (s, op) => toInteger(s, op, false),
  bitcast,
} satisfies Record<string, (s: Selector, op: Op) => Reg>;
