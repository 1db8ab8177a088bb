/** Floating-point identities. They keep every result but a NaN's sign and payload, unless `fastMath` is on. */
import { floatConstant, isFloatType } from '../../lcode/builder.js';
import type { Operand, Type } from '../../lcode/ir.js';
import { compare, divide, FLOAT_FORMATS, fromInteger, isZero } from '../../support/exact-float.js';
import { exactLog2, valueOfFloat } from '../fold.js';
import { eitherOrder } from './arithmetic.js';
import type { Rewriter, Rule, Rules } from './rule.js';

const precisionOf = (type: Type): number => (isFloatType(type) ? FLOAT_FORMATS[type].precision : 0);

function equals(operand: Operand, value: bigint): boolean {
  return operand.kind === 'float' && compare(valueOfFloat(operand), fromInteger(value)) === 0;
}

const addZero: Rule = ({ opcode, a, b }, r) => {
  if (b.kind !== 'float' || !isZero(valueOfFloat(b))) return undefined;
  return r.context.options.fastMath || valueOfFloat(b).negative === (opcode === 'fadd') ? a : undefined;
};

const addNegated: Rule = ({ opcode, type, a, b }, r) => {
  const inner = r.match(b, 'fneg');
  return inner && r.make(opcode === 'fadd' ? 'fsub' : 'fadd', type, [a, inner.srcs[0]]);
};

const multiplyByUnit: Rule = ({ type, a, b }, r) => {
  if (equals(b, 1n)) return a;
  if (equals(b, -1n)) return r.make('fneg', type, [a]);
  return r.context.options.fastMath && equals(b, 0n) ? b : undefined;
};

const divideByConstant: Rule = ({ type, a, b }, r) => {
  if (b.kind !== 'float') return undefined;
  const divisor = valueOfFloat(b);
  if (divisor.kind !== 'finite' || isZero(divisor)) return undefined;
  const reciprocal = divide(fromInteger(1n), divisor);
  const rounded = floatConstant(b.type, reciprocal);
  const value = valueOfFloat(rounded);
  const isExact = exactLog2(divisor.significand) !== undefined && compare(value, reciprocal) === 0;
  const isUsable = isExact || (r.context.options.fastMath && value.kind === 'finite' && !isZero(value));
  return isUsable ? r.make('fmul', type, [a, rounded]) : undefined;
};

const signOfSign: Rule = ({ opcode, type, a }, r) => {
  if (opcode === 'fneg') return r.match(a, 'fneg')?.srcs[0];
  const inner = r.match(a, 'fneg') ?? r.match(a, 'fabs');
  return inner && r.make('fabs', type, [inner.srcs[0]]);
};

/** The operand as a value of a narrower type, where it is exactly one. */
function narrowed(r: Rewriter, operand: Operand, type: Type): Operand | undefined {
  if (operand.kind === 'float' && isFloatType(type)) {
    const constant = floatConstant(type, valueOfFloat(operand));
    return compare(valueOfFloat(constant), valueOfFloat(operand)) === 0 ? constant : undefined;
  }
  const source = r.match(operand, 'fconvert')?.srcs[0];
  return source?.type === type && precisionOf(type) < precisionOf(operand.type) ? source : undefined;
}

const convert: Rule = ({ type, a }, r) => {
  if (a.type === type) return a;
  const op = r.definitionOf(a);
  if (!op) return undefined;
  if (op.opcode === 'fconvert')
    return precisionOf(op.srcs[0].type) < precisionOf(a.type) ? r.make('fconvert', type, [op.srcs[0]]) : undefined;
  // Rounding twice is harmless for these where the wider type has at least 2p + 2 bits (Figueroa).
  if (
    type !== 'f32' ||
    !['fadd', 'fsub', 'fmul', 'fdiv', 'fsqrt', 'fneg', 'fabs'].includes(op.opcode) ||
    !r.isSingleUse(a)
  )
    return undefined;
  const srcs = op.srcs.map((source) => narrowed(r, source, type));
  return srcs.every((source) => source !== undefined) ? r.make(op.opcode, type, srcs) : undefined;
};

export const FLOATING_RULES: Rules = {
  fadd: [addZero, eitherOrder(addNegated)],
  fsub: [addZero, addNegated],
  fmul: [multiplyByUnit],
  fdiv: [divideByConstant],
  fneg: [signOfSign],
  fabs: [signOfSign],
  fconvert: [convert],
};
