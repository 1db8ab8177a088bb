/** Scalars in registers. An integer narrower than its register is kept extended according to its sign. */
import { bitsOf, intConstant, zeroOf } from '../../lcode/builder.js';
import type { FloatType, IntType, Operand } from '../../lcode/ir.js';
import { type CType, isBool, isSigned, sizeOf } from '../types/types.js';
import { type Emitter, intTypeOf } from './emitter.js';

export function integerRegister(type: CType): IntType {
  return sizeOf(type) > 4 ? 'i64' : 'i32';
}

export function registerType(type: CType): IntType | FloatType {
  return type.kind === 'floating' ? type.format : integerRegister(type);
}

export function valueBits(type: CType): number {
  return type.kind === 'integer' ? type.bits : sizeOf(type) * 8;
}

/** Extends the type's bits over the rest of the register. */
export function normalize(out: Emitter, value: Operand, type: CType): Operand {
  if (type.kind !== 'integer') return value;
  const spare = bitsOf(integerRegister(type)) - type.bits;
  if (spare === 0) return value;
  if (!type.signed) return out.withConstant('and', value, (1n << BigInt(type.bits)) - 1n);
  if (type.bits === 8 || type.bits === 16) return out.compute(`sext${type.bits}`, value.type, [value]);
  return out.withConstant('shrs', out.withConstant('shl', value, spare), spare);
}

/** A predicate: whether the value is other than zero, or with `inverted`, whether it is zero. */
export function isNonZero(out: Emitter, value: Operand, type: CType, inverted = false): Operand {
  const opcode = type.kind === 'floating' ? (inverted ? 'feq' : 'fne') : inverted ? 'eq' : 'ne';
  return out.compute(opcode, 'pred', [value, zeroOf(value.type)]);
}

export function fromPredicate(out: Emitter, predicate: Operand): Operand {
  return out.compute('select', 'i32', [predicate, intConstant('i32', 1), intConstant('i32', 0)]);
}

function holdsEveryValueOf(to: CType, from: CType): boolean {
  if (isSigned(to) === isSigned(from)) return valueBits(to) >= valueBits(from);
  return isSigned(to) && valueBits(to) > valueBits(from);
}

function convertInteger(out: Emitter, value: Operand, from: CType, to: CType): Operand {
  const register = integerRegister(to);
  const opcode = register === 'i32' ? 'trunc' : isSigned(from) ? 'sext' : 'zext';
  const resized = intTypeOf(value) === register ? value : out.compute(opcode, register, [value]);
  return holdsEveryValueOf(to, from) ? resized : normalize(out, resized, to);
}

/** Unsigned conversions are dearer, and only a type that fills its register needs one. */
function fitsSigned(type: CType): boolean {
  return isSigned(type) || valueBits(type) < bitsOf(integerRegister(type));
}

export function convertScalar(out: Emitter, value: Operand, from: CType, to: CType): Operand {
  if (isBool(to)) return isBool(from) ? value : fromPredicate(out, isNonZero(out, value, from));
  if (to.kind === 'floating') {
    if (from.kind !== 'floating') return out.compute(fitsSigned(from) ? 'stof' : 'utof', to.format, [value]);
    return from.format === to.format ? value : out.compute('fconvert', to.format, [value]);
  }
  if (from.kind !== 'floating') return convertInteger(out, value, from, to);
  return normalize(out, out.compute(fitsSigned(to) ? 'ftos' : 'ftou', integerRegister(to), [value]), to);
}

/** A `float` or a `double` as an integer of the same bits; any other scalar is one already. */
export function toBits(out: Emitter, value: Operand, type: CType): Operand {
  return type.kind === 'floating' ? out.compute('bitcast', integerRegister(type), [value]) : value;
}

/** From bits that are extended with zeros. */
export function fromBits(out: Emitter, bits: Operand, type: CType): Operand {
  if (type.kind === 'floating') return out.compute('bitcast', type.format, [bits]);
  return isSigned(type) ? normalize(out, bits, type) : bits;
}
