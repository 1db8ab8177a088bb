/** The instructions of the modulo schedule buffers. What they do inside a buffered loop is in `issue.ts`. */
import type { Code } from '../../../../src/sim/wasm/code.js';
import { SIGNALS } from '../../../../src/system/process.js';
import { type Context, INSTRUCTION_BYTES, type VliwForm } from '../context.js';
import { form } from '../instructions/integer.js';
import { ARMED, CONTROL, FIRST_STAGE, pack } from './state.js';

/** The point that a label operand names. Labels in and of buffered loops are checked before the run. */
export function pointOf(x: Context, index: number): number {
  return Number(x.constant(index) - x.run.codeStart) / INSTRUCTION_BYTES;
}

function arm(x: Context): Code {
  return [ARMED.set(pointOf(x, 0) + 1), CONTROL.set(pack(FIRST_STAGE))];
}

function outsideLoop(x: Context): Code {
  return x.fault(SIGNALS.SIGILL, () => `'${x.instruction.form.mnemonic}' is outside a buffered loop`);
}

function resume(x: Context): Code {
  const isIdle = CONTROL.eq(pack(FIRST_STAGE));
  return [
    x.faultIf(isIdle, SIGNALS.SIGILL, () => 'no buffered loop is waiting for recovery code'),
    x.site.trace.leave(ARMED.sub(1), x.site.bubbles),
  ];
}

export function bufferForms(): VliwForm[] {
  return [
    form('multi_nop', '=+', undefined, () => undefined),
    form('msb', '=iii', 'move', arm),
    form('msb.while', '=iii', 'move', arm),
    form('brmsb', '=p', 'loop', outsideLoop),
    form('msb.resume', '=', 'branch', resume, { leaves: 'always' }),
  ];
}
