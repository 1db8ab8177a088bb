/** Integer operations. Each tries the patterns that fold its operands' definitions; what is left unread is removed later. */
import type { Op, Operand, Reg } from '../../../src/lcode/ir.js';
import { fits, imm } from '../immediates.js';
import { fr } from '../registers.js';
import { ANY_WIDTH, type Selector, signedWidth, unsignedWidth, type Width } from './selector.js';

export function bitsIn({ type }: Operand): number {
  return type === 'i32' ? 32 : 64;
}

export function constantOf(operand: Operand): bigint | undefined {
  return operand.kind === 'int' ? operand.value : undefined;
}

/** The sources of a commutative operation, a constant last. */
export function ordered({ srcs: [a, b] }: Op): [Operand, Operand] {
  return a.kind === 'int' ? [b, a] : [a, b];
}

function widened(a: Width, b: Width, bits: number): Width {
  return bits < 64 ? { bits, nonNegative: a.nonNegative && b.nonNegative } : ANY_WIDTH;
}

export function eitherWidth(a: Width, b: Width): Width {
  return widened(a, b, Math.max(a.bits, b.bits));
}

/** A shift by a constant that is within the type. */
export function constantShift(
  s: Selector,
  operand: Operand,
  opcode: 'shl' | 'shru' | 'shrs',
): { value: Operand; count: number } | undefined {
  const shift = s.match(operand, opcode);
  const count = shift && constantOf(shift.srcs[1]);
  return shift && count !== undefined && count > 0n && count < bitsIn(operand)
    ? { value: shift.srcs[0], count: Number(count) }
    : undefined;
}

/** n, for a mask of the n low bits. */
function maskLength(mask: Operand): number | undefined {
  const value = mask.kind === 'int' ? BigInt.asUintN(bitsIn(mask), mask.value) : 0n;
  return value > 0n && (value & (value + 1n)) === 0n ? value.toString(2).length : undefined;
}

/** The register whose low 16 bits, read as signed, are the operand. */
function halfword(s: Selector, operand: Operand): Reg | undefined {
  const extension = s.match(operand, 'sext16');
  if (extension) return s.reg(s.match(extension.srcs[0], 'sext16')?.srcs[0] ?? extension.srcs[0]);
  const reg = s.reg(operand);
  return s.widthOf(reg).bits <= 16 ? reg : undefined;
}

function multiplyAdd(s: Selector, { srcs }: Op, addend: Reg, width?: Width): Reg {
  return s.fromSignificand(s.float('xma.l', [...srcs.map((source) => s.significand(s.reg(source))), addend]), width);
}

function multiply(s: Selector, op: Op): Reg {
  const [a, b] = op.srcs.map((source) => s.widthOf(s.reg(source)));
  const [x, y] = op.dests[0].type === 'i32' ? op.srcs.map((source) => halfword(s, source)) : [];
  if (x && y) return s.int('pmpy2.r', [x, y]);
  return multiplyAdd(s, op, fr(s.func, 0), widened(a, b, a.bits + b.bits));
}

function multiplyHigh(s: Selector, { srcs, dests }: Op, signed: boolean): Reg {
  const factors = [...srcs.map((source) => s.significand(s.extended(source, signed))), fr(s.func, 0)];
  if (dests[0].type === 'i64') return s.fromSignificand(s.float(signed ? 'xma.h' : 'xma.hu', factors));
  return extract(s, s.fromSignificand(s.float('xma.l', factors)), 32, 32, signed);
}

function add(s: Selector, op: Op): Reg {
  const [a, b] = ordered(op);
  const [x, y] = [s.reg(a), s.reg(b)];
  const either = eitherWidth(s.widthOf(x), s.widthOf(y));
  const width = widened(either, either, either.bits + 1);
  if (b.kind === 'int') return s.plus(x, b.value, width);
  for (const [term, other] of [
    [a, y],
    [b, x],
  ] as const) {
    const shift = constantShift(s, term, 'shl');
    if (shift && shift.count <= 4) return s.int('shladd', [s.reg(shift.value), imm(shift.count), other], width);
    const product = s.match(term, 'mul');
    const addend = s.significands.get(other);
    if (product && addend && s.isUsedOnce(term) && s.significands.has(s.reg(term)))
      return multiplyAdd(s, product, addend, width);
  }
  return s.int('add', [x, y], width);
}

function subtract(s: Selector, { srcs: [a, b] }: Op): Reg {
  const [x, y] = [s.reg(a), s.reg(b)];
  const width = signedWidth(eitherWidth(s.widthOf(x), s.widthOf(y)).bits + 1);
  if (b.kind === 'int') return s.plus(x, imm(-b.value).value, width);
  return s.int('sub', [a.kind === 'int' && fits(a.value, 8) ? a : x, y], width);
}

function extract(s: Selector, value: Reg, position: number, length: number, signed: boolean): Reg {
  const known = s.widthOf(value);
  const bits = Math.max(1, Math.min(length, known.bits - position));
  const isUnsigned = !signed || (known.nonNegative && known.bits <= position + length);
  const width = isUnsigned ? unsignedWidth(known.nonNegative ? Math.min(length, bits) : length) : signedWidth(bits);
  return s.int(signed ? 'extr' : 'extr.u', [value, imm(position), imm(length)], width);
}

function mask(s: Selector, value: Operand, length: number): Reg | undefined {
  const shift = constantShift(s, value, 'shru') ?? constantShift(s, value, 'shrs');
  if (shift && s.isUsedOnce(value) && shift.count + length <= bitsIn(value))
    return extract(s, s.reg(shift.value), shift.count, length, false);
  const reg = s.reg(value);
  const { bits, nonNegative } = s.widthOf(reg);
  if (nonNegative && bits <= length + 1) return reg;
  if (length === 32) return s.int('addp4', [reg, s.zero], unsignedWidth(32));
  // In a loop the mask is a register that is set once, and `and` has more units than these.
  if (length < 8 || s.inLoopBody) return undefined;
  return length === 8 || length === 16
    ? s.int(`zxt${length / 8}`, [reg], unsignedWidth(length))
    : extract(s, reg, 0, length, false);
}

function bitwise(s: Selector, opcode: string, op: Op, width: Width): Reg {
  const [a, b] = ordered(op);
  return s.int(opcode, [b.kind === 'int' && fits(b.value, 8) ? b : s.reg(b), s.reg(a)], width);
}

function and(s: Selector, op: Op): Reg {
  const [a, b] = ordered(op);
  const length = maskLength(b);
  const masked = length !== undefined && length < bitsIn(b) ? mask(s, a, length) : undefined;
  if (masked) return masked;
  const widths = op.srcs.map((source) => s.widthOf(s.reg(source)));
  const [least] = widths.filter(({ nonNegative }) => nonNegative).sort((x, y) => x.bits - y.bits);
  const width = least ?? eitherWidth(widths[0], widths[1]);
  for (const [kept, inverted] of [
    [a, b],
    [b, a],
  ]) {
    const inversion = s.match(inverted, 'xor');
    if (!inversion || constantOf(ordered(inversion)[1]) !== -1n) continue;
    return s.int('andcm', [s.reg(kept), s.reg(ordered(inversion)[0])], width);
  }
  return bitwise(s, 'and', op, width);
}

/** Two shifts that meet are a funnel shift, and a rotation where they shift one value. */
function funnel(s: Selector, high: Operand, low: Operand): Reg | undefined {
  const [left, right] = [constantShift(s, high, 'shl'), constantShift(s, low, 'shru')];
  if (!left || !right || left.count + right.count !== bitsIn(high)) return undefined;
  if (bitsIn(high) === 64) return s.int('shrp', [s.reg(left.value), s.reg(right.value), imm(right.count)]);
  const raised = s.int('dep.z', [s.reg(right.value), imm(32), imm(32)]);
  return s.int('shrp', [s.reg(left.value), raised, imm(32 + right.count)]);
}

function merge(s: Selector, op: Op): Reg {
  const [a, b] = op.srcs;
  const width = eitherWidth(s.widthOf(s.reg(a)), s.widthOf(s.reg(b)));
  return funnel(s, a, b) ?? funnel(s, b, a) ?? bitwise(s, op.opcode, op, width);
}

function shiftLeft(s: Selector, { srcs: [value, count] }: Op): Reg {
  const reg = s.reg(value);
  if (count.kind !== 'int') return s.int('shl', [reg, s.extended(count, false)]);
  const places = Number(count.value & 63n);
  const known = s.widthOf(reg);
  const width = widened(known, known, known.bits + places);
  if (places === 0) return reg;
  if (places <= 4) return s.int('shladd', [reg, imm(places), s.zero], width);
  const masking = s.match(value, 'and');
  const length = masking && maskLength(ordered(masking)[1]);
  if (!masking || !length) return s.int('dep.z', [reg, imm(places), imm(64 - places)], width);
  return s.int(
    'dep.z',
    [s.reg(ordered(masking)[0]), imm(places), imm(Math.min(length, 64 - places))],
    unsignedWidth(length + places),
  );
}

function shiftRight(s: Selector, { srcs: [value, count] }: Op, signed: boolean): Reg {
  const bits = bitsIn(value);
  if (count.kind !== 'int') {
    const whole = s.extended(value, signed);
    const known = s.widthOf(whole);
    return s.int(
      signed ? 'shr' : 'shr.u',
      [whole, s.extended(count, false)],
      signed || known.nonNegative ? known : ANY_WIDTH,
    );
  }
  const places = Number(count.value & BigInt(bits - 1));
  const inner = constantShift(s, value, 'shl');
  if (inner && inner.count <= places)
    return extract(s, s.reg(inner.value), places - inner.count, bits - places, signed);
  return places === 0 ? s.reg(value) : extract(s, s.reg(value), places, bits - places, signed);
}

function signExtend(s: Selector, { srcs: [value] }: Op, bytes: number): Reg {
  const reg = s.reg(value);
  return s.widthOf(reg).bits <= 8 * bytes ? reg : s.int(`sxt${bytes}`, [reg], signedWidth(8 * bytes));
}

/** Normalising the number leaves its length in the exponent. */
function leadingZeros(s: Selector, { srcs: [value] }: Op): Reg {
  const exponent = s.int('getf.exp', [s.float('fnorm.s1', [s.significand(s.extended(value, false))])]);
  return s.int('sub', [s.constant(0xffff + bitsIn(value) - 1), exponent]);
}

function trailingZeros(s: Selector, { srcs: [value] }: Op): Reg {
  const reg = s.reg(value);
  return s.int('popcnt', [s.int('andcm', [s.plus(reg, -1), reg])], unsignedWidth(7));
}

function swapBytes(s: Selector, { srcs: [value] }: Op): Reg {
  const reversed = s.int('mux1.rev', [s.reg(value)]);
  return value.type === 'i32' ? extract(s, reversed, 32, 32, false) : reversed;
}

export const INTEGER_RULES = {
  add,
  sub: subtract,
  mul: multiply,
  mulhs: (s, op) => multiplyHigh(s, op, true),
  mulhu: (s, op) => multiplyHigh(s, op, false),
  and,
  lowbits: and,
  or: merge,
  xor: merge,
  shl: shiftLeft,
  shrs: (s, op) => shiftRight(s, op, true),
  shru: (s, op) => shiftRight(s, op, false),
  sext8: (s, op) => signExtend(s, op, 1),
  sext16: (s, op) => signExtend(s, op, 2),
  sext: (s, { srcs }) => s.extended(srcs[0], true),
  zext: (s, { srcs }) => s.extended(srcs[0], false),
  trunc: (s, { srcs }) => s.reg(srcs[0]),
  popcount: (s, { srcs }) => s.int('popcnt', [s.extended(srcs[0], false)], unsignedWidth(7)),
  clz: leadingZeros,
  ctz: trailingZeros,
  bswap: swapBytes,
} satisfies Record<string, (s: Selector, op: Op) => Reg>;
