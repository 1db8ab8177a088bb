/**
 * What the fast floating-point routines share. They cover ordinary operands when rounding is to nearest and traps are
 * off. Otherwise they give `DECLINED` before changing any register, and the exact operation runs.
 */
import { type Code, give, i32, type Local, type Scope, type Value, when } from '../../../../src/sim/wasm/code.js';
import { APPLICATION } from '../registers.js';
import { fixedRecord } from '../state/layout.js';
import { ALL_FLAGS, CONTROLS } from './environment.js';

export const DECLINED = 0;
export const DONE = 1;
export const FPSR = fixedRecord(APPLICATION.fpsr).value;

export const declineIf = (condition: Value): Code => when(condition, give(i32(DECLINED)));

/** Loads the status field at `position` into `status`, and declines unless its mode is the ordinary one. */
export function loadStatus(status: Local, position: Value): Code {
  const trapsAreOff = FPSR.narrow().and(ALL_FLAGS).eq(ALL_FLAGS).or(status.bits(CONTROLS.trapsOff, 1));
  return [
    status.set(FPSR.shrU(position).narrow()),
    declineIf(status.bits(CONTROLS.rounding, 2).or(trapsAreOff.isZero())),
  ];
}

export function raiseFlags(flags: Value, position: Value): Code {
  return FPSR.set(FPSR.or(flags.wide().shl(position.add(CONTROLS.flags))));
}

/** The high half of an unsigned 128-bit product, from four 32-bit products. */
export function multiplyHigh(scope: Scope, result: Local, a: Value, b: Value): Code {
  const [first, second] = scope.several('i64', 2);
  const low = (value: Value): Value => value.narrow().wide();
  const high = (value: Value): Value => value.shrU(32);
  return [
    first.set(
      high(a)
        .mul(low(b))
        .add(high(low(a).mul(low(b)))),
    ),
    second.set(low(a).mul(high(b)).add(low(first))),
    result.set(high(a).mul(high(b)).add(high(first)).add(high(second))),
  ];
}
