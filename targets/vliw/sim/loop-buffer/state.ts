/** The registers of the buffers' control unit. Each trace of a buffered loop is made for one value of them. */
import { TARGET_STATE } from '../../../../src/sim/state.js';
import { longAt, wordAt } from '../../../../src/sim/wasm/code.js';

const BASE = TARGET_STATE + 0x1000;

/** A packed `Control`; 0 between loops. */
export const CONTROL = longAt(BASE);
/** The first point of the loop that the latest `msb` named, plus one; 0 once that loop is over. */
export const ARMED = wordAt(BASE + 8);
/** The point of the side exit that was taken. */
export const EXIT_POINT = wordAt(BASE + 12);
/** Stages since the buffers began to fill. */
export const STAGES_ISSUED = longAt(BASE + 16);
/** Cycles in which the buffers issued and nothing was fetched. */
export const BUFFER_CYCLES = longAt(BASE + 24);
export const INTERRUPTS = longAt(BASE + 32);

/** Whether iterations are being started, or else why the loop is draining. */
const PHASES = ['running', 'finishing', 'exiting', 'interrupted'] as const;

export interface Control {
  /** The Active Stages Bit Vector: bit s is set where some iteration is in stage s. */
  readonly active: number;
  readonly phase: (typeof PHASES)[number];
  /** While draining: how many more stages issue, this one included. */
  readonly left: number;
  /** The cycle of the stage, and how many of that cycle's operations have issued. */
  readonly row: number;
  readonly place: number;
}

export const FIRST_STAGE: Control = { active: 1, phase: 'running', left: 0, row: 0, place: 0 };

const FIELD_BITS = { active: 30, phase: 2, left: 5, row: 11, place: 15 } as const;
type Field = keyof typeof FIELD_BITS;
const FIELDS = Object.keys(FIELD_BITS) as Field[];

/** The first stage packs as 0. */
export function pack(control: Control): bigint {
  const numbers = { ...control, active: control.active ^ 1, phase: PHASES.indexOf(control.phase) };
  return FIELDS.reduceRight((bits, field) => (bits << BigInt(FIELD_BITS[field])) | BigInt(numbers[field]), 0n);
}

export function unpack(packed: bigint): Control {
  let rest = packed;
  const [active, phase, left, row, place] = FIELDS.map((field) => {
    const value = BigInt.asUintN(FIELD_BITS[field], rest);
    rest >>= BigInt(FIELD_BITS[field]);
    return Number(value);
  });
  return { active: active ^ 1, phase: PHASES[phase], left, row, place };
}

export function bufferStatistics(view: DataView, total: number): { cycles: number; share: number; interrupts: number } {
  const [cycles, interrupts] = [BUFFER_CYCLES, INTERRUPTS].map(({ offset }) => Number(view.getBigInt64(offset, true)));
  return { cycles, share: total > 0 ? cycles / total : 0, interrupts };
}
