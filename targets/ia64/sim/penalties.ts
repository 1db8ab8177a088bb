/** The time that full timing adds for the register stack's spills and fills. */
import type { Probe } from '../../../src/sim/timing/probe.js';
import { type Code, type Value, when } from '../../../src/sim/wasm/code.js';
import { MAX_FRAME } from './registers.js';
import { FRAME_BASE, RECORD_BYTES, RECORD_SHIFT, SPILLED_UP_TO } from './state/layout.js';

function moveRegisters(probe: Probe | undefined, from: Value, to: Value, spilledUpTo: Value): Code {
  const rate = probe?.dynamic?.timings.stack_registers_per_cycle;
  if (!rate) return undefined;
  const cycles = to
    .sub(from)
    .shrU(RECORD_SHIFT)
    .add(rate - 1)
    .divU(rate);
  return when(to.gtU(from), [probe.hold('register_stack', cycles), SPILLED_UP_TO.set(spilledUpTo)]);
}

/** After `alloc`: the oldest registers are spilled until the frame fits in the physical ones. */
export function spillPenalty(probe: Probe | undefined, frameSize: number): Code {
  const lowest = FRAME_BASE.sub((MAX_FRAME - frameSize) * RECORD_BYTES);
  return moveRegisters(probe, SPILLED_UP_TO, lowest, lowest);
}

/** After a return. */
export function fillPenalty(probe: Probe | undefined): Code {
  return moveRegisters(probe, FRAME_BASE, SPILLED_UP_TO, FRAME_BASE);
}
