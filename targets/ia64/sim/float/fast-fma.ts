/** Fused multiply-add in 64-bit integers: a 128-bit product, an aligned sum with a sticky word, and one rounding. */
import {
  type Code,
  give,
  i32,
  i64,
  type Local,
  type Routine,
  routine,
  type Scope,
  select,
  type Value,
  when,
} from '../../../../src/sim/wasm/code.js';
import { recordAt } from '../state/layout.js';
import { CONTROLS, FLAGS, PRECISIONS, type Precision } from './environment.js';
import { DONE, declineIf, loadStatus, multiplyHigh, raiseFlags } from './fast-common.js';
import { BIAS, LEADING_BIT, NAT_EXPONENT, SIGN_BIT, SPECIAL_EXPONENT } from './format.js';

/** `sum` has f1 as its multiplier, `product` has f0 as its addend, and `copy` has both. */
export type FusedShape = 'fused' | 'sum' | 'product' | 'copy';

/** A zero gets this exponent, so that it is always the smaller operand of a sum. */
const ZERO_EXPONENT = -(1 << 20);

/** ±(high + low / 2^64) × 2^(exponent − BIAS − 63), with the top bit of `high` set unless it is zero. */
class Wide {
  readonly high: Local;
  readonly low: Local;
  readonly exponent: Local;
  /** `SIGN_BIT` or 0. */
  readonly sign: Local;

  constructor(scope: Scope) {
    [this.high, this.low] = scope.several('i64', 2);
    [this.exponent, this.sign] = scope.several('i32', 2);
  }
}

function load({ high, exponent, sign }: Wide, address: Value, flags: Local): Code {
  const { value, tag } = recordAt(address);
  const normalise = [exponent.set(exponent.sub(high.leadingZeros().narrow())), high.set(high.shl(high.leadingZeros()))];
  return [
    high.set(value),
    exponent.set(tag.and(SPECIAL_EXPONENT)),
    sign.set(tag.and(SIGN_BIT)),
    when(high.geS(0).or(exponent.sub(1).geU(NAT_EXPONENT)), [
      declineIf(exponent.geU(NAT_EXPONENT).or(exponent.isZero().and(high.ne(0)))),
      when(exponent, flags.set(FLAGS.unnormal)),
      when(high.isZero(), exponent.set(ZERO_EXPONENT), normalise),
    ]),
  ];
}

function multiply(scope: Scope, a: Wide, b: Wide): Code {
  const shift = scope.local('i64');
  return [
    a.low.set(a.high.mul(b.high)),
    multiplyHigh(scope, a.high, a.high, b.high),
    shift.set(a.high.geS(0)),
    a.high.set(a.high.shl(shift).or(a.low.shrU(63).and(shift))),
    a.low.set(a.low.shl(shift)),
    a.exponent.set(
      a.exponent
        .add(b.exponent)
        .sub(shift.narrow())
        .sub(BIAS - 1),
    ),
    a.sign.set(a.sign.xor(b.sign)),
  ];
}

/** The bits that a right shift by `count`, which may be 0, moves into the next lower word. */
const spilled = (word: Value, count: Value): Value => word.shl(1).shl(count.not());

/** Shifts `small` right by `distance`. Beyond one place, only whether `sticky` is zero matters. */
function align({ high, low }: Wide, distance: Local, sticky: Local): Code {
  return [
    when(distance.geU(64), [
      sticky.set(low.ne(0)),
      low.set(high),
      high.set(0),
      distance.set(distance.sub(64)),
      when(distance.geU(64), [sticky.set(sticky.or(low.ne(0))), low.set(0)]),
    ]),
    sticky.set(sticky.or(spilled(low, distance))),
    low.set(low.shrU(distance).or(spilled(high, distance))),
    high.set(high.shrU(distance)),
  ];
}

function addMagnitudes({ high, low, exponent }: Wide, small: Wide, sticky: Local, carry: Local): Code {
  return [
    low.set(low.add(small.low)),
    carry.set(low.ltU(small.low)),
    small.high.set(small.high.add(high)),
    small.low.set(small.high.ltU(high)),
    high.set(small.high.add(carry)),
    carry.set(small.low.or(high.ltU(carry))),
    sticky.set(sticky.or(low.and(carry))),
    low.set(low.shrU(carry).or(high.and(carry).shl(63))),
    high.set(high.shrU(carry).or(carry.shl(63))),
    exponent.set(exponent.add(carry.narrow())),
  ];
}

function subtractMagnitudes({ high, low, exponent, sign }: Wide, small: Wide, sticky: Local, scratch: Local): Code {
  const nextWord = [high.set(low), low.set(sticky), sticky.set(0), exponent.set(exponent.sub(64))];
  return [
    scratch.set(sticky.ne(0)),
    sticky.set(i64(0).sub(sticky)),
    high.set(high.sub(small.high).sub(low.ltU(small.low).or(low.sub(small.low).ltU(scratch)))),
    low.set(low.sub(small.low).sub(scratch)),
    when(high.isZero(), [nextWord, when(high.isZero(), [nextWord, when(high.isZero(), sign.set(0))])]),
    scratch.set(high.leadingZeros()),
    high.set(high.shl(scratch).or(low.shrU(1).shrU(scratch.not()))),
    low.set(low.shl(scratch).or(sticky.shrU(1).shrU(scratch.not()))),
    sticky.set(sticky.shl(scratch)),
    exponent.set(exponent.sub(scratch.narrow())),
  ];
}

/** Leaves the sum in `a`. The addend has no low word. */
function add(scope: Scope, a: Wide, addend: Wide, sticky: Local): Code {
  const small = new Wide(scope);
  const [swaps, differs, distance] = scope.several('i32', 3);
  const scratch = scope.local('i64');
  const parts = (['high', 'low', 'exponent'] as const).map((part) => [
    small[part].set(select(swaps, a[part], addend[part])),
    a[part].set(select(swaps, addend[part], a[part])),
  ]);
  return [
    swaps.set(addend.exponent.gtS(a.exponent).or(addend.exponent.eq(a.exponent).and(addend.high.gtU(a.high)))),
    differs.set(a.sign.xor(addend.sign)),
    a.sign.set(select(swaps, addend.sign, a.sign)),
    parts,
    distance.set(a.exponent.sub(small.exponent)),
    align(small, distance, sticky),
    when(differs, subtractMagnitudes(a, small, sticky, scratch), addMagnitudes(a, small, sticky, scratch)),
  ];
}

/** To nearest, ties to even. Leaves the lost bits, left-aligned, in `low`. */
function round({ high, low, exponent }: Wide, sticky: Value, bits: number): Code {
  const lost = bits === 64 ? low.or(sticky.ne(0)) : high.shl(bits).or(low.or(sticky).ne(0));
  const kept = high.shrU(64 - bits);
  return [
    low.set(lost),
    high.set(kept.add(low.or(kept.and(1)).gtU(LEADING_BIT)).shl(64 - bits)),
    when(high.isZero(), [high.set(LEADING_BIT), exponent.set(exponent.add(1))]),
  ];
}

/** Takes the target, the three sources, the status field's position, and what to xor into the two signs. */
function fusedRoutine(precision: Precision, shape: FusedShape): Routine {
  const [bits, narrowLargest] = PRECISIONS[precision];
  return routine(
    Array(7).fill('i32'),
    'i32',
    (scope, target, first, second, third, position, productSign, addendSign) => {
      const [a, b, c] = [new Wide(scope), new Wide(scope), new Wide(scope)];
      const [status, flags, largest] = scope.several('i32', 3);
      const sticky = scope.local('i64');
      const { value, tag } = recordAt(target);
      const finish = (exponent: Value): Code => [
        value.set(a.high),
        tag.set(a.sign.or(exponent)),
        raiseFlags(flags, position),
      ];
      return [
        loadStatus(status, position),
        precision === 'dynamic' ? declineIf(status.bits(CONTROLS.precision, 2).ne(3)) : undefined,
        load(a, first, flags),
        a.sign.set(a.sign.xor(productSign)),
        shape === 'fused' || shape === 'product' ? [load(b, second, flags), multiply(scope, a, b)] : undefined,
        shape === 'fused' || shape === 'sum'
          ? [load(c, third, flags), c.sign.set(c.sign.xor(addendSign)), add(scope, a, c, sticky)]
          : undefined,
        when(a.high.isZero(), [finish(i32(0)), give(i32(DONE))]),
        round(a, sticky, bits),
        largest.set(
          precision === 'paired' ? narrowLargest : select(status.bits(CONTROLS.wideRange, 1), i32(BIAS), narrowLargest),
        ),
        declineIf(
          a.exponent
            .sub(BIAS + 1)
            .add(largest)
            .geU(largest.shl(1)),
        ),
        flags.set(flags.or(select(a.low.ne(0), i32(FLAGS.inexact), 0))),
        finish(a.exponent),
        i32(DONE),
      ];
    },
  );
}

function byShape(precision: Precision): Record<FusedShape, Routine> {
  const make = (shape: FusedShape): Routine => fusedRoutine(precision, shape);
  return { fused: make('fused'), sum: make('sum'), product: make('product'), copy: make('copy') };
}

export const FAST_FUSED: Readonly<Record<Precision, Record<FusedShape, Routine>>> = {
  dynamic: byShape('dynamic'),
  single: byShape('single'),
  double: byShape('double'),
  paired: byShape('paired'),
};
