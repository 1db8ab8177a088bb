/** Fast routines for comparing, classifying, converting, approximating and multiplying integers. */
import {
  type Code,
  give,
  i32,
  i64,
  type Routine,
  routine,
  select,
  squareRoot,
  type Value,
  when,
} from '../../../../src/sim/wasm/code.js';
import { type RegisterRecord, recordAt } from '../state/layout.js';
import { FLAGS } from './environment.js';
import { type Conversion, RELATIONS } from './exact.js';
import { DONE, declineIf, loadStatus, multiplyHigh, raiseFlags } from './fast-common.js';
import { BIAS, INTEGER_EXPONENT, LEADING_BIT, NAT_EXPONENT, SIGN_BIT, SPECIAL_EXPONENT } from './format.js';
import { isNatValue, setInteger } from './transfer.js';

const exponentOf = ({ tag }: RegisterRecord): Value => tag.and(SPECIAL_EXPONENT);
const isZero = (record: RegisterRecord): Value => record.value.isZero().and(exponentOf(record).isZero());
const isInfinite = (record: RegisterRecord): Value =>
  record.value.eq(LEADING_BIT).and(exponentOf(record).eq(SPECIAL_EXPONENT));
const isNormal = (record: RegisterRecord): Value =>
  record.value.ltS(0).and(exponentOf(record).sub(1).ltU(NAT_EXPONENT));
const isNormalWithin = (record: RegisterRecord, limit: Value): Value =>
  record.value.ltS(0).and(exponentOf(record).sub(BIAS).add(limit).leU(limit.shl(1)));

/** Gives one of `RELATIONS`. The third argument is `SIGN_BIT`, or 0 to compare magnitudes. */
export const FAST_RELATE = routine(['i32', 'i32', 'i32'], 'i32', (scope, first, second, signMask) => {
  const [a, b] = [recordAt(first), recordAt(second)];
  const isSmaller = scope.local('i32');
  const isOrdinary = (record: RegisterRecord): Value => isNormal(record).or(isZero(record)).or(isInfinite(record));
  const isSame = a.value.eq(b.value).and(exponentOf(a).eq(exponentOf(b)));
  const signsDiffer = a.tag.xor(b.tag).and(signMask).ne(0);
  return [
    declineIf(isOrdinary(a).and(isOrdinary(b)).isZero()),
    when(isSame.and(signsDiffer.isZero().or(a.value.isZero())), give(i32(RELATIONS.equal))),
    isSmaller.set(select(exponentOf(a).eq(exponentOf(b)), a.value.ltU(b.value), exponentOf(a).ltU(exponentOf(b)))),
    select(isSmaller.and(signsDiffer.isZero()).xor(a.tag.and(signMask).ne(0)), i32(RELATIONS.less), RELATIONS.greater),
  ];
});

/** The bits of `fclass`'s operand. */
export const CLASSES = {
  pos: 1,
  neg: 2,
  zero: 4,
  unorm: 8,
  norm: 0x10,
  inf: 0x20,
  snan: 0x40,
  qnan: 0x80,
  nat: 0x100,
} as const;

export const IS_IN_CLASSES = routine(['i32', 'i32'], 'i32', (_, address, wanted) => {
  const record = recordAt(address);
  const has = (bit: Value | number): Value => wanted.and(bit).ne(0);
  const nan = select(record.value.shl(1).ltS(0), i32(CLASSES.qnan), CLASSES.snan);
  const finite = select(isNormal(record), i32(CLASSES.norm), select(isZero(record), i32(CLASSES.zero), CLASSES.unorm));
  return [
    when(isNatValue(record), give(has(CLASSES.nat))),
    when(
      exponentOf(record).eq(SPECIAL_EXPONENT).and(isInfinite(record).isZero()),
      give(has(nan).and(record.value.ltS(0))),
    ),
    has(select(isInfinite(record), i32(CLASSES.inf), finite)).and(
      has(select(record.tag.and(SIGN_BIT), i32(CLASSES.neg), CLASSES.pos)),
    ),
  ];
});

/** Takes the target, the source and the status field's position. */
export function fastToInteger({ bits, isSigned, truncates }: Conversion): Routine {
  return routine(['i32', 'i32', 'i32'], 'i32', (scope, target, source, position) => {
    const from = recordAt(source);
    const [status, shift] = scope.several('i32', 2);
    const [whole, lost] = scope.several('i64', 2);
    const isNegative = from.tag.and(SIGN_BIT).ne(0);
    const largest = (1n << BigInt(isSigned ? bits - 1 : bits)) - 1n;
    return [
      loadStatus(status, position),
      declineIf(isNormal(from).or(isZero(from)).isZero().or(exponentOf(from).gtU(INTEGER_EXPONENT))),
      shift.set(i32(INTEGER_EXPONENT).sub(exponentOf(from))),
      when(
        shift.ltU(64),
        [whole.set(from.value.shrU(shift)), lost.set(from.value.shl(1).shl(shift.not()))],
        lost.set(select(shift.eq(64), from.value, from.value.ne(0))),
      ),
      truncates ? undefined : whole.set(whole.add(lost.or(whole.and(1)).gtU(LEADING_BIT))),
      declineIf(whole.gtU(largest).or(isSigned ? 0 : isNegative.and(whole.ne(0)))),
      setInteger(recordAt(target), select(isNegative, i64(0).sub(whole), whole)),
      raiseFlags(select(lost.ne(0), i32(FLAGS.inexact), 0), position),
      i32(DONE),
    ];
  });
}

export const FROM_INTEGER = routine(['i32', 'i64'], undefined, (scope, target, bits) => {
  const { value, tag } = recordAt(target);
  const magnitude = scope.local('i64');
  const exponent = select(bits.isZero(), i32(0), i32(INTEGER_EXPONENT).sub(magnitude.leadingZeros().narrow()));
  return [
    magnitude.set(select(bits.ltS(0), i64(0).sub(bits), bits)),
    value.set(magnitude.shl(magnitude.leadingZeros())),
    tag.set(exponent.or(select(bits.ltS(0), i32(SIGN_BIT), 0))),
  ];
});

/** What the approximations give instead of `DONE` when the result is not yet final. */
export const NEEDS_REFINEMENT = 2;

function setApproximation({ value, tag }: RegisterRecord, twiceEntry: Value, newTag: Value): Code {
  return [value.set(twiceEntry.add(1).shrU(1).wide().shl(53)), tag.set(newTag), i32(NEEDS_REFINEMENT)];
}

/** Takes the target, the dividend, the divisor, and the largest exponent that is surely safe. */
export const FAST_RECIPROCAL = routine(['i32', 'i32', 'i32', 'i32'], 'i32', (_, target, top, bottom, limit) => {
  const [to, dividend, divisor] = [target, top, bottom].map(recordAt);
  const middle = divisor.value.shrU(54).narrow().or(1);
  const tag = i32(2 * BIAS - 1)
    .sub(exponentOf(divisor))
    .or(divisor.tag.and(SIGN_BIT));
  return [
    declineIf(isNormalWithin(divisor, limit).isZero()),
    when(isZero(dividend), [to.tag.set(dividend.tag.xor(divisor.tag).and(SIGN_BIT)), to.value.set(0), give(i32(DONE))]),
    declineIf(isNormalWithin(dividend, limit).isZero()),
    setApproximation(to, i32(1 << 21).divU(middle), tag),
  ];
});

export const FAST_RECIPROCAL_ROOT = routine(['i32', 'i32', 'i32'], 'i32', (_, target, source, limit) => {
  const operand = recordAt(source);
  const magnitude = operand.tag.sub(BIAS);
  const middle = operand.value.shrU(55).or(1).shl(magnitude.and(1));
  return [
    declineIf(isNormalWithin(operand, limit).isZero().or(operand.tag.and(SIGN_BIT))),
    setApproximation(
      recordAt(target),
      squareRoot(
        i64(1n << 32n)
          .divU(middle)
          .narrow(),
      ),
      i32(BIAS - 1).sub(magnitude.shrS(1)),
    ),
  ];
});

/** The high half of a × b + c. */
export function multiplyAddHigh(isSigned: boolean): Routine {
  return routine(['i64', 'i64', 'i64'], 'i64', (scope, a, b, c) => {
    const high = scope.local('i64');
    const unsigned = high.add(a.mul(b).add(c).ltU(c));
    return [
      multiplyHigh(scope, high, a, b),
      isSigned ? unsigned.sub(a.shrS(63).and(b)).sub(b.shrS(63).and(a)) : unsigned,
    ];
  });
}
