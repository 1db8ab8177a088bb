/** Floating-point instructions that only move or combine bits, and integer multiplication. */
import { type Code, call, type Value, when } from '../../../../src/sim/wasm/code.js';
import type { Context } from '../context.js';
import { multiplyAddHigh } from '../float/fast.js';
import { SIGN_BIT, SPECIAL_EXPONENT } from '../float/format.js';
import { DOUBLE, EXPONENT, isNatValue, SIGNIFICAND, SINGLE, setInteger, setNatValue } from '../float/transfer.js';
import { type Form, rows, type Semantics } from '../form.js';
import { unlessNatValue } from './float-common.js';

const [one, two] = ['f=f', 'f=f,f'].map((pattern) => rows(pattern, 'F', 'float_misc'));

const last = (x: Context): number => x.statement.operands.length - 1;

/** Combines the significands of the first and last sources, which may be the same. */
function significands(compute: (a: Value, b: Value, x: Context) => Value): Semantics {
  return (x) => unlessNatValue(x, setInteger(x.record(0), compute(x.value(1), x.value(last(x)), x)));
}

/** The last source, with a new sign and exponent. */
function retag(compute: (a: Value, b: Value) => Value): Semantics {
  return (x) => {
    const [to, a, b] = [x.record(0), x.record(1), x.record(last(x))];
    return unlessNatValue(x, [to.tag.set(compute(a.tag, b.tag)), to.value.set(b.value)]);
  };
}

const copy: Semantics = (x): Code => [x.record(0).tag.set(x.record(1).tag), x.record(0).value.set(x.value(1))];
const blend = (mask: number | bigint, a: Value, b: Value): Value => a.xor(b).and(mask).xor(b);

function merges(): Form[] {
  const negated = retag((a, b) => blend(SIGN_BIT, a.not(), b));
  return [
    two(
      'fmerge.s',
      retag((a, b) => blend(SIGN_BIT, a, b)),
    ),
    two('fmerge.ns', negated),
    two(
      'fmerge.se',
      retag((a) => a),
    ),
    one('mov', copy),
    one('fneg', negated),
    one(
      'fabs',
      retag((a) => a.and(SPECIAL_EXPONENT)),
    ),
    one(
      'fnegabs',
      retag((a) => a.or(SIGN_BIT)),
    ),
  ];
}

const [LEFT_SIGN, RIGHT_SIGN] = [1n << 63n, 1n << 31n];
const SIGNS = LEFT_SIGN | RIGHT_SIGN;
const SIGNS_AND_EXPONENTS = 0xff80_0000_ff80_0000n;
const left = (value: Value): Value => value.shrU(32);
const right = (value: Value): Value => value.bits(0, 32);
const join = (high: Value, low: Value): Value => high.shl(32).or(low);

function pairs(): Form[] {
  const negated = significands((a, b) => blend(SIGNS, a.not(), b));
  const swap = (signs: bigint): Semantics => significands((a, b) => join(b, left(a)).xor(signs));
  return [
    two(
      'fpmerge.s',
      significands((a, b) => blend(SIGNS, a, b)),
    ),
    two('fpmerge.ns', negated),
    two(
      'fpmerge.se',
      significands((a, b) => blend(SIGNS_AND_EXPONENTS, a, b)),
    ),
    one('fpneg', negated),
    one(
      'fpabs',
      significands((a) => a.and(~SIGNS)),
    ),
    one(
      'fpnegabs',
      significands((a) => a.or(SIGNS)),
    ),
    two(
      'fmix.l',
      significands((a, b) => join(left(a), left(b))),
    ),
    two(
      'fmix.r',
      significands((a, b) => join(a, right(b))),
    ),
    two(
      'fmix.lr',
      significands((a, b) => join(left(a), right(b))),
    ),
    two(
      'fsxt.l',
      significands((a, b) => join(a.shrS(63), left(b))),
    ),
    two(
      'fsxt.r',
      significands((a, b) => join(a.signedBits(31, 1), right(b))),
    ),
    two('fswap', swap(0n)),
    two('fswap.nl', swap(LEFT_SIGN)),
    two('fswap.nr', swap(RIGHT_SIGN)),
    two(
      'fpack',
      significands((_a, _b, x) => join(SINGLE.pack(x.record(1)), SINGLE.pack(x.record(2)))),
    ),
  ];
}

const logic = (): Form[] => [
  two(
    'fand',
    significands((a, b) => a.and(b)),
  ),
  two(
    'fandcm',
    significands((a, b) => a.and(b.not())),
  ),
  two(
    'for',
    significands((a, b) => a.or(b)),
  ),
  two(
    'fxor',
    significands((a, b) => a.xor(b)),
  ),
  rows(
    'f=f,f,f',
    'F',
    'float_misc',
  )(
    'fselect',
    significands((a, mask, x) => a.and(mask).or(x.value(2).and(mask.not()))),
  ),
];

function multiplications(): Form[] {
  const [signed, unsigned] = [multiplyAddHigh(true), multiplyAddHigh(false)];
  const low = (a: Value, b: Value, c: Value | 0): Value => a.mul(b).add(c);
  const halves = {
    l: low,
    lu: low,
    h: (a: Value, b: Value, c: Value | 0) => call(signed, a, b, c),
    hu: (a: Value, b: Value, c: Value | 0) => call(unsigned, a, b, c),
  };
  return Object.entries(halves).flatMap(([name, compute]) => [
    rows(
      'f=f,f,f',
      'F',
      'multiply',
    )(
      `xma.${name}`,
      significands((a, c, x) => compute(a, x.value(2), c)),
    ),
    rows(
      'f=f,f',
      'F',
      'multiply',
    )(
      `xmpy.${name}`,
      significands((a, b) => compute(a, b, 0)),
    ),
  ]);
}

function transfers(): Form[] {
  return Object.entries({ s: SINGLE, d: DOUBLE, sig: SIGNIFICAND, exp: EXPONENT }).flatMap(
    ([name, { pack, unpack }]) => [
      rows(
        'f=r',
        'M',
        'setf',
      )(`setf.${name}`, (x) => when(x.nat(1), setNatValue(x.record(0)), unpack(x.record(0), x.value(1)))),
      rows('r=f', 'M', 'getf')(`getf.${name}`, (x) => x.set(0, pack(x.record(1)), isNatValue(x.record(1)))),
    ],
  );
}

export const floatBitForms = (): Form[] => [...merges(), ...pairs(), ...logic(), ...multiplications(), ...transfers()];
