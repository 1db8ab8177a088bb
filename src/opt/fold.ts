/** The value of an operation whose sources are constants. What would trap or is unspecified is left alone. */
import { bitsOf, floatConstant, intConstant, isFloatType, isIntType } from '../lcode/builder.js';
import type { FloatConstant, IntConstant, IntType, Operand, SlotAddress, SymbolAddress, Type } from '../lcode/ir.js';
import type { Opcode } from '../lcode/opcodes.js';
import { isSuperword } from '../lcode/superwords.js';
import * as exact from '../support/exact-float.js';

type IntegerRule = (a: bigint, b: bigint, bits: number) => bigint | boolean | undefined;
type FloatRule = (a: exact.ExactFloat, b: exact.ExactFloat, c: exact.ExactFloat) => exact.ExactFloat | boolean;

const unsigned = BigInt.asUintN;
const isCount = (count: bigint, bits: number): boolean => count >= 0n && count < bits;
const divides = (a: bigint, b: bigint, bits: number): boolean =>
  b !== 0n && (b !== -1n || a !== -(1n << BigInt(bits - 1)));

export function countTrailingZeros(value: bigint): number {
  return exact.bitLength(value & -value) - 1;
}

/** The exponent, where the value is a power of two. */
export function exactLog2(value: bigint): number | undefined {
  return value > 0n && (value & (value - 1n)) === 0n ? countTrailingZeros(value) : undefined;
}

function swapBytes(value: bigint, bits: number): bigint {
  let swapped = 0n;
  for (let shift = 0; shift < bits; shift += 8) swapped = (swapped << 8n) | ((value >> BigInt(shift)) & 0xffn);
  return swapped;
}

const INTEGER_RULES: Partial<Record<Opcode, IntegerRule>> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  mulhs: (a, b, bits) => (a * b) >> BigInt(bits),
  mulhu: (a, b, bits) => (unsigned(bits, a) * unsigned(bits, b)) >> BigInt(bits),
  divs: (a, b, bits) => (divides(a, b, bits) ? a / b : undefined),
  rems: (a, b, bits) => (divides(a, b, bits) ? a % b : undefined),
  divu: (a, b, bits) => (b === 0n ? undefined : unsigned(bits, a) / unsigned(bits, b)),
  remu: (a, b, bits) => (b === 0n ? undefined : unsigned(bits, a) % unsigned(bits, b)),
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  shl: (a, b, bits) => (isCount(b, bits) ? a << b : undefined),
  shrs: (a, b, bits) => (isCount(b, bits) ? a >> b : undefined),
  shru: (a, b, bits) => (isCount(b, bits) ? unsigned(bits, a) >> b : undefined),
  sext8: (a) => BigInt.asIntN(8, a),
  sext16: (a) => BigInt.asIntN(16, a),
  sext: (a) => a,
  zext: (a) => unsigned(32, a),
  trunc: (a) => a,
  join: (a, b) => unsigned(32, a) | (b << 32n),
  lowhalf: (a) => a,
  highhalf: (a) => a >> 32n,
  popcount: (a, _, bits) => BigInt(unsigned(bits, a).toString(2).replaceAll('0', '').length),
  clz: (a, _, bits) => (a === 0n ? undefined : BigInt(bits - exact.bitLength(unsigned(bits, a)))),
  ctz: (a) => (a === 0n ? undefined : BigInt(countTrailingZeros(a))),
  bswap: (a, _, bits) => swapBytes(a, bits),
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  lt: (a, b) => a < b,
  le: (a, b) => a <= b,
  ltu: (a, b, bits) => unsigned(bits, a) < unsigned(bits, b),
  leu: (a, b, bits) => unsigned(bits, a) <= unsigned(bits, b),
};

const FLOAT_RULES: Partial<Record<Opcode, FloatRule>> = {
  fadd: exact.add,
  fsub: exact.subtract,
  fmul: exact.multiply,
  fdiv: exact.divide,
  fma: (a, b, c) => exact.add(exact.multiply(a, b), c),
  fsqrt: exact.squareRoot,
  fneg: exact.negate,
  fabs: (a) => ({ ...a, negative: false }),
  fcopysign: (a, b) => ({ ...a, negative: b.negative }),
  fconvert: (a) => a,
  feq: (a, b) => exact.compare(a, b) === 0,
  fne: (a, b) => exact.compare(a, b) !== 0,
  flt: (a, b) => (exact.compare(a, b) ?? 1) < 0,
  fle: (a, b) => (exact.compare(a, b) ?? 1) <= 0,
  funordered: (a, b) => exact.compare(a, b) === undefined,
};

export function valueOfFloat({ type, bits }: FloatConstant): exact.ExactFloat {
  return exact.decodeFloat(bits, exact.FLOAT_FORMATS[type]);
}

function foldIntegers(opcode: Opcode, type: Type, a: IntConstant, b: bigint): Operand | undefined {
  const bits = a.type === 'i32' ? 32 : 64;
  if (isFloatType(type)) {
    if (opcode === 'bitcast') return { kind: 'float', type, bits: unsigned(bits, a.value) };
    if (opcode !== 'stof' && opcode !== 'utof') return undefined;
    return floatConstant(type, exact.fromInteger(opcode === 'stof' ? a.value : unsigned(bits, a.value)));
  }
  const result = INTEGER_RULES[opcode]?.(a.value, b, bits);
  return result === undefined || isSuperword(type) ? undefined : intConstant(type, BigInt(result));
}

function floatToInteger(opcode: Opcode, type: IntType, source: FloatConstant): Operand | undefined {
  if (opcode === 'bitcast') return intConstant(type, source.bits);
  const value = exact.truncateToInteger(valueOfFloat(source));
  const wrap = opcode === 'ftos' ? BigInt.asIntN : unsigned;
  return value !== undefined && wrap(bitsOf(type), value) === value ? intConstant(type, value) : undefined;
}

function foldFloats(opcode: Opcode, type: Type, sources: readonly FloatConstant[]): Operand | undefined {
  if (isIntType(type)) return floatToInteger(opcode, type, sources[0]);
  const [a, b, c] = sources.map(valueOfFloat);
  const result = FLOAT_RULES[opcode]?.(a, b, c);
  if (typeof result === 'boolean') return intConstant('pred', BigInt(result));
  return result && isFloatType(type) ? floatConstant(type, result) : undefined;
}

export function isAddress(operand: Operand): operand is SymbolAddress | SlotAddress {
  return operand.kind === 'symbol' || operand.kind === 'slot';
}

/** An offset beyond this stays an addition, which every assembler and linker can take. */
const MAX_OFFSET = 1n << 30n;

function offsetAddress(address: SymbolAddress | SlotAddress, distance: bigint): Operand | undefined {
  const offset = address.offset + distance;
  if (address.kind === 'symbol' && address.isFunction) return undefined;
  return offset > -MAX_OFFSET && offset < MAX_OFFSET ? { ...address, offset } : undefined;
}

function foldAddresses(opcode: Opcode, type: Type, a: Operand, b: Operand): Operand | undefined {
  if (opcode === 'add' && a.kind === 'int' && isAddress(b)) return offsetAddress(b, a.value);
  if (!isAddress(a)) return undefined;
  if (b.kind === 'int')
    return opcode === 'add' || opcode === 'sub' ? offsetAddress(a, opcode === 'add' ? b.value : -b.value) : undefined;
  const sameObject =
    a.kind === 'slot' ? b.kind === 'slot' && a.slot === b.slot : b.kind === 'symbol' && a.name === b.name;
  if (!sameObject || !isAddress(b) || (opcode !== 'sub' && type !== 'pred')) return undefined;
  const signed = opcode === 'ltu' ? 'lt' : opcode === 'leu' ? 'le' : opcode;
  return foldIntegers(signed, type, intConstant('i64', a.offset), b.offset);
}

/** For pure and trapping operations with one destination, of the given type. */
export function fold(opcode: Opcode, type: Type, sources: readonly Operand[]): Operand | undefined {
  if (sources.length === 0 || sources.some(({ kind }) => kind === 'reg')) return undefined;
  const [a, b = a, c] = sources;
  if (opcode === 'mov') return a;
  if (opcode === 'select') return a.kind === 'int' && a.value === 0n ? c : b;
  if (a.kind === 'int' && b.kind === 'int') return foldIntegers(opcode, type, a, b.value);
  if (sources.every((source) => source.kind === 'float')) return foldFloats(opcode, type, sources);
  return foldAddresses(opcode, type, a, b);
}
