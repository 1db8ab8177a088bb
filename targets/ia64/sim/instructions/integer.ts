/** Integer arithmetic, logic, shifts and bit fields. */
import { select, type Value } from '../../../../src/sim/wasm/code.js';
import type { Context } from '../context.js';
import { type Form, rows, type Semantics, type Traits } from '../form.js';
import { numberOf } from '../instruction.js';
import { GR } from '../registers.js';

const unary =
  (compute: (a: Value, x: Context) => Value): Semantics =>
  (x) =>
    x.set(0, compute(x.value(1), x));
const binary =
  (compute: (a: Value, b: Value, x: Context) => Value): Semantics =>
  (x) =>
    x.set(0, compute(x.value(1), x.value(2), x));

const alu = (pattern: string) => rows(pattern, 'MI', 'alu');
const field = (pattern: string) => rows(pattern, 'I', 'bit_field');
const extend = rows('r=r', 'I', 'extend');
const variableShift = rows('r=r,r', 'I', 'media_shift');

const move = unary((a) => a);
const add = binary((a, b) => a.add(b));
/** A 32-bit sum, in the region that bits 30 and 31 of the base name. */
const swizzle = (sum: Value, base: Value): Value => sum.bits(0, 32).or(base.bits(30, 2).shl(61));

const LOW_BASE: Traits = {
  check: ([, , base]) => (base.register > GR + 3 ? 'a 22-bit immediate can be added to r0 to r3 only' : undefined),
};

const LOGIC: Readonly<Record<string, Semantics>> = {
  sub: binary((a, b) => a.sub(b)),
  and: binary((a, b) => a.and(b)),
  andcm: binary((a, b) => a.and(b.not())),
  or: binary((a, b) => a.or(b)),
  xor: binary((a, b) => a.xor(b)),
};

const arithmetic = (): Form[] => [
  alu('r=r,r')('add', add),
  alu('r=r,r,1..1')(
    'add',
    binary((a, b) => a.add(b).add(1)),
  ),
  alu('r=r,r,1..1')(
    'sub',
    binary((a, b) => a.sub(b).sub(1)),
  ),
  alu('r=s22,r')('add', add, LOW_BASE),
  alu('r=s14,r')('add', add),
  alu('r=s14,r')('adds', add),
  alu('r=s22,r')('addl', add, LOW_BASE),
  alu('r=r')('mov', move),
  alu('r=s22')('mov', move),
  rows('r=address', 'L', 'long_move')('movl', move),
  ...['r=r,r', 'r=s14,r'].map((pattern) =>
    alu(pattern)(
      'addp4',
      binary((a, b) => swizzle(a.add(b), b)),
    ),
  ),
  alu('r=r,1..4,r')('shladd', (x) => x.set(0, x.value(1).shl(x.number(2)).add(x.value(3)))),
  alu('r=r,1..4,r')('shladdp4', (x) => x.set(0, swizzle(x.value(1).shl(x.number(2)).add(x.value(3)), x.value(3)))),
  ...[alu('r=r,r'), alu('r=s8,r')].flatMap((row) => Object.entries(LOGIC).map(([name, execute]) => row(name, execute))),
];

function deposit(value: Value, into: Value, position: number, length: number): Value {
  const mask = ((1n << BigInt(length)) - 1n) << BigInt(position);
  return value.shl(position).and(mask).or(into.and(~mask));
}

function shiftPair(high: Value, low: Value, count: number): Value {
  return count === 0 ? low : low.shrU(count).or(high.shl(64 - count));
}

/** The number of elements before the first that is zero. */
function zeroIndex(value: Value, bits: number, fromLeft: boolean): Value {
  const low = bits === 8 ? 0x7f7f_7f7f_7f7f_7f7fn : 0x7fff_7fff_7fff_7fffn;
  const topBitsOfZeros = value.and(low).add(low).or(value).or(low).not();
  return (fromLeft ? topBitsOfZeros.leadingZeros() : topBitsOfZeros.trailingZeros()).divU(bits);
}

const depositZero = unary((a, x) => a.bits(0, x.number(3)).shl(x.number(2)));
const depositInto = binary((a, b, x) => deposit(a, b, x.number(3), x.number(4)));

const bitFields = (): Form[] => [
  field('r=r,u6,1..64')(
    'extr',
    unary((a, x) => a.signedBits(x.number(2), x.number(3))),
  ),
  field('r=r,u6,1..64')(
    'extr.u',
    unary((a, x) => a.bits(x.number(2), x.number(3))),
  ),
  field('r=r,u6,1..64')('dep.z', depositZero),
  field('r=s8,u6,1..64')('dep.z', depositZero),
  field('r=r,r,u6,1..16')('dep', depositInto),
  field('r=constant,r,u6,1..64')('dep', (x) => x.set(0, deposit(x.value(1), x.value(2), x.number(3), x.number(4))), {
    check: ([, bit]) => (numberOf(bit) !== 0 && numberOf(bit) !== -1 ? 'dep takes the immediate 0 or -1' : undefined),
  }),
  field('r=r,r,u6')(
    'shrp',
    binary((a, b, x) => shiftPair(a, b, x.number(3))),
  ),
  field('r=r,u6')(
    'shl',
    binary((a, b) => a.shl(b)),
  ),
  field('r=r,u6')(
    'shr',
    binary((a, b) => a.shrS(b)),
  ),
  field('r=r,u6')(
    'shr.u',
    binary((a, b) => a.shrU(b)),
  ),
  variableShift(
    'shl',
    binary((a, b) => select(b.ltU(64), a.shl(b), 0)),
  ),
  variableShift(
    'shr',
    binary((a, b) => a.shrS(select(b.ltU(64), b, 63))),
  ),
  variableShift(
    'shr.u',
    binary((a, b) => select(b.ltU(64), a.shrU(b), 0)),
  ),
  ...[1, 2, 4].flatMap((size) => [
    extend(
      `sxt${size}`,
      unary((a) => a.signedBits(0, 8 * size)),
    ),
    extend(
      `zxt${size}`,
      unary((a) => a.bits(0, 8 * size)),
    ),
  ]),
  ...[1, 2].flatMap((size) => [
    extend(
      `czx${size}.l`,
      unary((a) => zeroIndex(a, 8 * size, true)),
    ),
    extend(
      `czx${size}.r`,
      unary((a) => zeroIndex(a, 8 * size, false)),
    ),
  ]),
  rows(
    'r=r',
    'I',
    'media_multiply',
  )(
    'popcnt',
    unary((a) => a.countOnes()),
  ),
];

export const integerForms = (): Form[] => [...arithmetic(), ...bitFields()];
