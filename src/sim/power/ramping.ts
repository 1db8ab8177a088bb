/** How a run throttles the clocks of the floating units, from its options and the description. */
import type { Machine } from '../../machine/machine.js';
import { inputError } from '../../support/diagnostics.js';
import type { Ramping, RunOptions } from '../../system/process.js';
import { modelParameters } from '../parameters.js';

/** From an instruction's fetch to its execution. */
export const FETCH_CYCLES = 2;
/** The most that a ramp-up instruction can ask for, in units or in cycles of delay. */
export const MAX_RAMP_OPERAND = 255;

export interface RampTimes {
  /** To wake or to fall asleep: the paper's Tr. */
  readonly ramp: number;
  /** For which a unit stays awake with nothing to do: Ta. */
  readonly wait: number;
  /** By which the prescan or a ramp-up instruction is ahead of a floating instruction: Tp. */
  readonly lead: number;
  /** The amendment: one unit stays awake while the machine waits for a load. */
  readonly holdsForLoads: boolean;
}

/** Throws an `InputError` at a parameter that is misspelt or out of range. */
export function rampTimes(machine: Machine): RampTimes {
  const ramp = { usual: 10, least: 1, most: MAX_RAMP_OPERAND };
  const given = modelParameters(machine, 'RAMP_', {
    RAMP_CYCLES: ramp,
    RAMP_WAIT: { usual: 16, most: 4096 },
    RAMP_LEAD: { usual: Math.max(0, (machine.params.RAMP_CYCLES ?? ramp.usual) - FETCH_CYCLES), most: ramp.most },
    RAMP_HOLD_FOR_LOADS: { usual: 1, most: 1 },
  });
  const { RAMP_CYCLES, RAMP_WAIT, RAMP_LEAD, RAMP_HOLD_FOR_LOADS } = given;
  return { ramp: RAMP_CYCLES, wait: RAMP_WAIT, lead: RAMP_LEAD, holdsForLoads: RAMP_HOLD_FOR_LOADS === 1 };
}

export const isGradual = (ramping: Ramping): boolean => ramping === 'prescan' || ramping === 'compiler';

/** The machine that code is compiled for: it has ramp-up instructions exactly if that ramping is asked for. */
export function withRamping(machine: Machine, ramping: Ramping | undefined): Machine {
  if (ramping === undefined || machine.features.has('ramp-up') === (ramping === 'compiler')) return machine;
  const others = [...machine.features].filter((feature) => feature !== 'ramp-up');
  return { ...machine, features: new Set(ramping === 'compiler' ? [...others, 'ramp-up'] : others) };
}

export function rampingOf({ features }: Machine, { ramping }: Pick<RunOptions, 'ramping'>): Ramping {
  return ramping ?? (features.has('ramp-up') ? 'compiler' : 'gated');
}

/** Throws an `InputError` where the ramping does not suit the machine. */
export function checkRamping({ name, clusters }: Machine, ramping: Ramping, floatUnits: number): void {
  if (isGradual(ramping) && floatUnits === 0)
    throw inputError(`machine '${name}' has no floating units whose clocks could ramp`);
  if (ramping === 'compiler' && clusters)
    throw inputError(`machine '${name}' has clusters, whose floating units only the prescan can wake`);
}
