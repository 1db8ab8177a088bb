/**
 * Floating-point operations that the target lacks become operations on their bits, or calls of the exact routines
 * in libc/src/helpers. So do the division of 64-bit integers, and their conversions, where the target lacks `i64`.
 */
import { bitsOf } from '../../lcode/builder.js';
import type { FloatType, Func, IntType, Op, Operand, Type } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import type { Missing, PassContext } from '../pass.js';
import { type Emitter, expandOperations } from './emitter.js';

type Call = (routine: string, result: IntType | FloatType, args: Operand[]) => Operand;
type Rule = (e: Emitter, op: Op, call: Call) => Operand;

export const bitsTypeOf = (type: Type): IntType => (type === 'f32' ? 'i32' : 'i64');
const floatTypeOf = ({ type }: Operand): FloatType => (type === 'f32' ? 'f32' : 'f64');
const signBit = ({ type }: Operand): bigint => 1n << BigInt(bitsOf(bitsTypeOf(type)) - 1);

const arithmetic =
  (name: string): Rule =>
  (_, { dests: [dest], srcs }, call) =>
    call(`__soft_${name}_${dest.type}`, floatTypeOf(dest), srcs);

const comparison =
  (name: string, test: 'eq' | 'ne' = 'ne'): Rule =>
  (e, { srcs }, call) =>
    e.apply(test, call(`__soft_${name}_${srcs[0].type}`, 'i32', srcs), 0);

const onBits =
  (compute: (e: Emitter, bits: Operand[], sign: bigint) => Operand): Rule =>
  (e, { dests: [dest], srcs }) => {
    const bits = srcs.map((source) => e.make('bitcast', bitsTypeOf(source.type), [source]));
    return e.make('bitcast', dest.type, [compute(e, bits, signBit(dest))]);
  };

const fromInteger =
  (name: string, extension: Opcode): Rule =>
  (e, { dests: [dest], srcs }, call) =>
    call(`__soft_${name}_${dest.type}`, floatTypeOf(dest), [
      srcs[0].type === 'i64' ? srcs[0] : e.make(extension, 'i64', srcs),
    ]);

/** In range, one routine serves signed and unsigned results of both widths. */
const toInteger: Rule = (e, { dests: [dest], srcs }, call) => {
  const wide = call(`__soft_truncate_${srcs[0].type}`, 'i64', srcs);
  return dest.type === 'i64' ? wide : e.make('trunc', 'i32', [wide]);
};

const FLOAT_RULES: Readonly<Partial<Record<Opcode, Rule>>> = {
  fadd: arithmetic('add'),
  fsub: (e, { dests: [dest], srcs: [a, b] }, call) =>
    call(`__soft_add_${dest.type}`, floatTypeOf(dest), [a, e.make('fneg', dest.type, [b])]),
  fmul: arithmetic('multiply'),
  fdiv: arithmetic('divide'),
  fma: arithmetic('fma'),
  fsqrt: arithmetic('sqrt'),
  fneg: onBits((e, [a], sign) => e.apply('xor', a, sign)),
  fabs: onBits((e, [a], sign) => e.apply('and', a, ~sign)),
  fcopysign: onBits((e, [a, b], sign) => e.apply('or', e.apply('and', a, ~sign), e.apply('and', b, sign))),
  feq: comparison('equal'),
  fne: comparison('equal', 'eq'),
  flt: comparison('less'),
  fle: comparison('less_or_equal'),
  funordered: comparison('unordered'),
  fconvert: (e, op, call) => (op.dests[0].type === op.srcs[0].type ? op.srcs[0] : arithmetic('convert')(e, op, call)),
  stof: fromInteger('from_signed', 'sext'),
  utof: fromInteger('from_unsigned', 'zext'),
  ftos: toInteger,
  ftou: toInteger,
};

const division =
  (routine: string): Rule =>
  (e, { srcs }, call) =>
    call(routine, 'i64', [srcs[0], e.safeDivisor()]);

const remainder =
  (quotient: Opcode): Rule =>
  (e, { srcs: [dividend] }) => {
    const divisor = e.safeDivisor();
    return e.apply('sub', dividend, e.apply('mul', e.apply(quotient, dividend, divisor), divisor));
  };

const WIDE_RULES: Readonly<Partial<Record<Opcode, Rule>>> = {
  divs: division('__wide_divide_signed'),
  divu: division('__wide_divide_unsigned'),
  rems: remainder('divs'),
  remu: remainder('divu'),
};

function ruleFor({ opcode, dests, srcs }: Op, lacks: ReadonlySet<Missing>): Rule | undefined {
  const isTooWide = lacks.has('i64') && (dests[0]?.type === 'i64' || srcs[0]?.type === 'i64');
  if (isTooWide) return WIDE_RULES[opcode] ?? FLOAT_RULES[opcode];
  return lacks.has('float') || lacks.has(opcode) ? FLOAT_RULES[opcode] : undefined;
}

export function callLibraryRoutines(func: Func, { traits: { lacks }, layout }: PassContext): void {
  if (!lacks) return;
  expandOperations(func, (e, op) =>
    ruleFor(op, lacks)?.(e, op, (routine, result, args) => e.call(routine, layout.pointer, result, args)),
  );
}
