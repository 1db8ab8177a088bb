/**
 * A ramp-up instruction is a nop with a marked immediate, which the architecture leaves to software. So the code still
 * runs on processors that know nothing of it.
 */
import type { RampUp } from '../../src/sim/timing/probe.js';

export const FIRST_RAMP_UP = 0x1f_0000;
export const LAST_RAMP_UP = 0x1f_ffff;

/** As a row of the instruction table writes it, from the units and the delay. */
export const RAMP_UP_TEXT = `nop 0x${FIRST_RAMP_UP.toString(16)} + 256 * $s0 + $s1`;

export const decodeRampUp = (immediate: number): RampUp => ({
  units: (immediate >> 8) & 0xff,
  delay: immediate & 0xff,
});
