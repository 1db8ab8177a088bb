/** Floating-point arithmetic, comparisons and conversions. `.s` is single precision. */
import { type Code, call, i64, type Value, when } from '../../../../src/sim/wasm/code.js';
import { add, fromNumber, multiply, toNumber } from '../../../../src/support/exact-float.js';
import type { ClassName } from '../../operation-classes.js';
import type { Context, VliwForm } from '../context.js';
import { hostArgument } from '../registers.js';
import {
  apply,
  bitsOfNumber,
  convert,
  type FloatOperation,
  FUSED_DOUBLE,
  fromBits,
  fusedSingle,
  IS_ORDINARY,
  numberOfBits,
  type Precision,
  toBits,
  truncate,
} from './ieee.js';
import { choose, form, test, withWordForm } from './integer.js';

const SINGLE_ONE = 0x3f80_0000;

/** `f1` is 1 in either precision. */
function operand(x: Context, precision: Precision, index: number): Value {
  const isSingleOne = precision === 'single' && x.register(index).number === 1;
  return fromBits(precision, isSingleOne ? i64(SINGLE_ONE) : x.source(index));
}

function sources(x: Context, precision: Precision, first: number): Value[] {
  return x.instruction.operands.slice(first).map((_, index) => operand(x, precision, first + index));
}

function fusedDouble(x: Context, [a, b, c]: readonly Value[]): Code {
  const exactly = (): bigint => {
    const [first, second, third] = [0, 1, 2].map((index) =>
      fromNumber(numberOfBits(x.run.view().getBigInt64(hostArgument(index).offset, true))),
    );
    return bitsOfNumber(toNumber(add(multiply(first, second), third)));
  };
  return when(call(IS_ORDINARY, a, b, c), x.result(toBits('double', call(FUSED_DOUBLE, a, b, c))), [
    [a, b, c].map((value, index) => hostArgument(index).set(toBits('double', value))),
    x.result(x.callHost(exactly)),
  ]);
}

function formsOf(precision: Precision): VliwForm[] {
  const isSingle = precision === 'single';
  const [suffix, letter] = isSingle ? (['.s', 's'] as const) : (['', 'd'] as const);
  const timed = (name: 'fadd' | 'fsub' | 'fmul' | 'fdiv' | 'fsqrt' | 'fma'): ClassName =>
    isSingle ? `${name}_single` : name;
  const arithmetic = (name: string, shape: string, className: ClassName, operation: FloatOperation): VliwForm =>
    form(name + suffix, shape, className, (x) => {
      const [a, b] = sources(x, precision, 1);
      return x.result(toBits(precision, apply(precision, operation, a, b)));
    });
  const fused = (name: string, negated?: number): VliwForm => {
    const execute = (x: Context): Code => {
      const values = sources(x, precision, 1).map((value, index) =>
        index === negated ? apply(precision, 'neg', value) : value,
      );
      return isSingle
        ? x.result(toBits(precision, fusedSingle(values[0], values[1], values[2])))
        : fusedDouble(x, values);
    };
    return form(name + suffix, 'f=fff', timed('fma'), execute, { needs: ['fused-multiply-add'] });
  };
  const isUnordered = (x: Context): Value => {
    const [a, b] = sources(x, precision, 2).map((value) => apply(precision, 'ne', value, value));
    return a.or(b);
  };
  const fromInteger = (sign: '' | 'u'): VliwForm[] =>
    withWordForm(`ci${letter}${sign}`, 'f=r', `ci${letter}`, (x, isWord) => {
      const low = x.source(1).narrow();
      const value = !isWord ? x.source(1) : sign ? low.wide() : low.signExtended();
      return x.result(toBits(precision, convert(precision, sign ? 'fromUnsigned' : 'fromSigned', value)));
    });
  const toInteger = (sign: '' | 'u'): VliwForm[] =>
    withWordForm(`c${letter}i${sign}`, 'r=f', `c${letter}i`, (x, isWord) => {
      const value = operand(x, precision, 1);
      const whole = truncate(isSingle ? convert('double', 'fromFloat', value) : value, sign ? 'unsigned' : 'signed');
      return x.result(isWord ? whole.narrow().signExtended() : whole);
    });
  const fromOther = isSingle ? 'cds' : 'csd';
  return [
    ...(['add', 'sub', 'mul', 'div'] as const).map((name) => arithmetic(`f${name}`, 'f=ff', timed(`f${name}`), name)),
    arithmetic('fsqrt', 'f=f', timed('fsqrt'), 'sqrt'),
    arithmetic('fneg', 'f=f', 'fmove', 'neg'),
    arithmetic('fabs', 'f=f', 'fmove', 'abs'),
    arithmetic('fsign', 'f=ff', 'fmove', 'copysign'),
    ...[fused('fma'), fused('fnma', 0), fused('fms', 2)],
    ...(['eq', 'ne', 'lt', 'le', 'gt', 'ge'] as const).flatMap((name) =>
      test(`f${name}${suffix}`, 'ff', `f${name}`, (x) =>
        apply(precision, name, operand(x, precision, 2), operand(x, precision, 3)),
      ),
    ),
    ...test(`fun${suffix}`, 'ff', 'fcompare', isUnordered),
    ...(['', 'u'] as const).flatMap((sign) => [...fromInteger(sign), ...toInteger(sign)]),
    form(fromOther, 'f=f', fromOther, (x) =>
      x.result(toBits(precision, convert(precision, 'fromFloat', operand(x, isSingle ? 'double' : 'single', 1)))),
    ),
  ];
}

export function floatForms(): VliwForm[] {
  return [
    ...formsOf('single'),
    ...formsOf('double'),
    form('fmov', 'f=f', 'fmove', (x) => x.result(x.source(1))),
    form('fli', 'f=i', 'fmove', (x) => x.result(i64(x.constant(1)))),
    form('fsel', 'f=pff', 'fmove', choose),
    ...withWordForm('mif', 'f=r', 'transfer', (x, isWord) => x.result(isWord ? x.source(1).bits(0, 32) : x.source(1))),
    ...withWordForm('mfi', 'r=f', 'transfer', (x, isWord) => x.result(x.source(1).signedBits(0, isWord ? 32 : 64))),
    form('mif.pair', 'f=rr', 'transfer', (x) => x.result(x.source(1).bits(0, 32).or(x.source(2).shl(32)))),
    form('mfi.hi', 'r=f', 'transfer', (x) => x.result(x.source(1).shrS(32))),
  ];
}
