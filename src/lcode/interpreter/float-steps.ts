/** Floating-point operations: on the host's doubles where those give the exact answer, else on bigints. */
import { required } from '../../support/diagnostics.js';
import * as exact from '../../support/exact-float.js';
import { bitsOf, isFloatType, isIntType } from '../builder.js';
import type { FloatType, Op, Operand } from '../ir.js';
import type { Opcode } from '../opcodes.js';
import { fusedDouble, fusedSingle } from './fused-multiply-add.js';
import { copyWords, type Registers, readBits, type Step, TYPE_WORDS, writeBits } from './registers.js';

type Floats = Float32Array | Float64Array;
type Table<T> = Readonly<Partial<Record<Opcode, T>>>;

function set(f: Floats, d: number, value: number): void {
  f[d] = value;
}

/** A double has more than twice a single's precision, so rounding these twice does no harm. */
const ARITHMETIC: Table<(f: Floats, d: number, a: number, b: number, c: number) => Step> = {
  fadd: (f, d, a, b) => () => set(f, d, f[a] + f[b]),
  fsub: (f, d, a, b) => () => set(f, d, f[a] - f[b]),
  fmul: (f, d, a, b) => () => set(f, d, f[a] * f[b]),
  fdiv: (f, d, a, b) => () => set(f, d, f[a] / f[b]),
  fsqrt: (f, d, a) => () => set(f, d, Math.sqrt(f[a])),
  fma: (f, d, a, b, c) =>
    f instanceof Float32Array
      ? () => set(f, d, fusedSingle(f[a], f[b], f[c]))
      : () => set(f, d, fusedDouble(f[a], f[b], f[c])),
};

const COMPARISONS: Table<(x: number, y: number) => boolean> = {
  feq: (x, y) => x === y,
  fne: (x, y) => x !== y,
  flt: (x, y) => x < y,
  fle: (x, y) => x <= y,
  funordered: (x, y) => Number.isNaN(x) || Number.isNaN(y),
};

const EXACT_ARITHMETIC: Table<(...values: exact.ExactFloat[]) => exact.ExactFloat> = {
  fadd: exact.add,
  fsub: exact.subtract,
  fmul: exact.multiply,
  fdiv: exact.divide,
  fsqrt: exact.squareRoot,
  fma: (a, b, c) => exact.add(exact.multiply(a, b), c),
  fconvert: (a) => a,
  stof: (a) => a,
  utof: (a) => a,
};

/** The new sign, from those of the sources. */
const SIGNS: Table<(first: number, last: number) => number> = {
  fneg: (sign) => ~sign,
  fabs: () => 0,
  fcopysign: (_, sign) => sign,
};

const SIGN_PLACES: Readonly<Record<FloatType, { word: number; mask: number }>> = {
  f32: { word: 0, mask: 1 << 31 },
  f64: { word: 1, mask: 1 << 31 },
  f80: { word: 2, mask: 1 << 15 },
};

function floatTypeOf({ type }: Operand): FloatType {
  return required(isFloatType(type) ? type : undefined, 'floating operand');
}

/** The view that holds an `f32` or `f64`, and its index there. */
function hostFloat(registers: Registers, operand: Operand): [Floats, number] {
  const cell = registers.cellOf(operand);
  return operand.type === 'f32' ? [registers.singles, cell] : [registers.doubles, cell >> 1];
}

function exactReader(registers: Registers, operand: Operand, signed = true): () => exact.ExactFloat {
  const { type } = operand;
  const cell = registers.cellOf(operand);
  if (isFloatType(type)) return () => exact.decodeFloat(readBits(registers, cell, type), exact.FLOAT_FORMATS[type]);
  const width = isIntType(type) && signed ? bitsOf(type) : 65;
  return () => exact.fromInteger(BigInt.asIntN(width, readBits(registers, cell, type)));
}

function exactStep(registers: Registers, { opcode, dests: [dest], srcs }: Op): Step {
  const readers = srcs.map((source) => exactReader(registers, source, opcode !== 'utof'));
  const d = registers.cellOf(dest);
  const test = COMPARISONS[opcode];
  if (test) {
    return () => {
      registers.words[d] = test(exact.compare(readers[0](), readers[1]()) ?? Number.NaN, 0) ? 1 : 0;
    };
  }
  if (opcode === 'ftos' || opcode === 'ftou') {
    return () => writeBits(registers, d, dest.type, exact.truncateToInteger(readers[0]()) ?? 1n << 63n);
  }
  const compute = required(EXACT_ARITHMETIC[opcode], `rule for ${opcode}`);
  const format = exact.FLOAT_FORMATS[floatTypeOf(dest)];
  return () => writeBits(registers, d, dest.type, exact.encodeFloat(compute(...readers.map((read) => read())), format));
}

function signStep(registers: Registers, { dests: [dest], srcs }: Op, sign: (a: number, b: number) => number): Step {
  const w = registers.words;
  const [d, a, b] = [dest, srcs[0], srcs[srcs.length - 1]].map(registers.cellOf);
  const { word, mask } = SIGN_PLACES[floatTypeOf(dest)];
  const count = TYPE_WORDS[dest.type];
  return () => {
    const signed = (w[a + word] & ~mask) | (sign(w[a + word], w[b + word]) & mask);
    copyWords(w, d, w, a, count);
    w[d + word] = signed;
  };
}

function fromIntegerStep(registers: Registers, op: Op): Step {
  const w = registers.words;
  const a = registers.cellOf(op.srcs[0]);
  const [f, d] = hostFloat(registers, op.dests[0]);
  const signed = op.opcode === 'stof';
  if (signed && op.srcs[0].type === 'i32') return () => set(f, d, w[a]);
  const general = exactStep(registers, op);
  return () => {
    const rounded = (signed ? w[a + 1] : w[a + 1] >>> 0) * 2 ** 32 + (w[a] >>> 0);
    if (Number.isSafeInteger(rounded)) set(f, d, rounded);
    else general();
  };
}

function toIntegerStep(registers: Registers, op: Op): Step {
  const w = registers.words;
  const [f, a] = hostFloat(registers, op.srcs[0]);
  const d = registers.cellOf(op.dests[0]);
  const wide = op.dests[0].type === 'i64';
  return () => {
    const whole = Math.trunc(f[a]);
    w[d] = whole;
    if (wide) w[d + 1] = Math.floor(whole / 2 ** 32);
  };
}

/** For any operation that has a floating operand and is not a mere copy. */
export function floatStep(registers: Registers, op: Op): Step {
  const { opcode, dests, srcs } = op;
  const sign = SIGNS[opcode];
  if (sign) return signStep(registers, op, sign);
  if (dests[0].type === 'f80' || srcs[0].type === 'f80') return exactStep(registers, op);
  if (opcode === 'stof' || opcode === 'utof') return fromIntegerStep(registers, op);
  if (opcode === 'ftos' || opcode === 'ftou') return toIntegerStep(registers, op);

  const [f] = hostFloat(registers, srcs[0]);
  const [a, b, c] = srcs.map((source) => hostFloat(registers, source)[1]);
  const test = COMPARISONS[opcode];
  if (test) {
    const p = registers.cellOf(dests[0]);
    return () => {
      registers.words[p] = test(f[a], f[b]) ? 1 : 0;
    };
  }
  const [g, d] = hostFloat(registers, dests[0]);
  if (opcode === 'fconvert') return () => set(g, d, f[a]);
  return required(ARITHMETIC[opcode], `rule for ${opcode}`)(f, d, a, b, c);
}
