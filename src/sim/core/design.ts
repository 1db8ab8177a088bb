/** Which superscalar core a run asks for, from its options and the description. */
import type { Machine } from '../../machine/machine.js';
import { issueWidth } from '../../machine/widths.js';
import { inputError } from '../../support/diagnostics.js';
import { unknownNameMessage } from '../../support/nearest-name.js';
import { CORES, MAX_WINDOW, RAMPINGS, type RunOptions } from '../../system/process.js';
import { modelParameters } from '../parameters.js';
import { isGradual, rampingOf } from '../power/ramping.js';

export interface CoreDesign {
  /** Instructions that enter in one cycle. */
  readonly width: number;
  /** Instructions that may wait while later ones enter; none on an in-order core. */
  readonly window: number;
  readonly renaming: boolean;
}

const PARAMETERS = { CORE_WINDOW: { usual: 32, least: 1, most: MAX_WINDOW } };

export type CoreOptions = Pick<RunOptions, 'core' | 'window' | 'renaming' | 'ramping'>;

/** Why the options cannot go together on any machine. */
export function coreProblem({ core = 'vliw', window, renaming, ramping = 'gated' }: CoreOptions): string | undefined {
  if (!CORES.includes(core)) return unknownNameMessage('core', core, CORES);
  if (!RAMPINGS.includes(ramping)) return unknownNameMessage('ramping', ramping, RAMPINGS);
  if (core === 'vliw' && renaming) return 'the vliw core does not rename registers; the superscalar cores can';
  if (core === 'out-of-order' && isGradual(ramping))
    return `ramping '${ramping}' wakes units in the order of the code, so it needs the vliw or the in-order core`;
  if (window === undefined) return undefined;
  if (core !== 'out-of-order') return `the ${core} core has no window; only the out-of-order core has one`;
  const isValid = Number.isInteger(window) && window >= 1 && window <= MAX_WINDOW;
  return isValid ? undefined : `the window is ${window}; it must be a whole number from 1 to ${MAX_WINDOW}`;
}

/** Gives nothing for the VLIW core. Throws an `InputError` where the options do not suit each other or the machine. */
export function coreDesign(machine: Machine, options: CoreOptions): CoreDesign | undefined {
  const { core = 'vliw', window, renaming } = options;
  const problem = coreProblem({ ...options, ramping: rampingOf(machine, options) });
  if (problem) throw inputError(problem);
  if (core === 'vliw') return undefined;
  if (machine.clusters) {
    throw inputError(
      `machine '${machine.name}' cannot have the ${core} core: its clusters exchange values only by issuing in lockstep`,
    );
  }
  const width = issueWidth(machine);
  if (core === 'in-order') return { width, window: 0, renaming: renaming ?? false };
  const { CORE_WINDOW } = modelParameters(machine, 'CORE_', PARAMETERS);
  return { width, window: window ?? CORE_WINDOW, renaming: renaming ?? true };
}
