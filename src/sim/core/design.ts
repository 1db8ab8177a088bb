/** Which superscalar core a run asks for, from its options and the description. */
import type { Machine } from '../../machine/machine.js';
import { issueWidth } from '../../machine/widths.js';
import { inputError } from '../../support/diagnostics.js';
import { unknownNameMessage } from '../../support/nearest-name.js';
import { CORES, MAX_WINDOW, type RunOptions } from '../../system/process.js';
import { modelParameters } from '../parameters.js';

export interface CoreDesign {
  /** Instructions that enter in one cycle. */
  readonly width: number;
  /** Instructions that may wait while later ones enter; none on an in-order core. */
  readonly window: number;
  readonly renaming: boolean;
}

const PARAMETERS = { CORE_WINDOW: { usual: 32, least: 1, most: MAX_WINDOW } };

export type CoreOptions = Pick<RunOptions, 'core' | 'window' | 'renaming'>;

/** Gives nothing for the VLIW core. Throws an `InputError` where the options do not suit each other or the machine. */
export function coreDesign(machine: Machine, { core = 'vliw', window, renaming }: CoreOptions): CoreDesign | undefined {
  if (!CORES.includes(core)) throw inputError(unknownNameMessage('core', core, CORES));
  if (window !== undefined && core !== 'out-of-order')
    throw inputError(`the ${core} core has no window; only the out-of-order core has one`);
  if (core === 'vliw') {
    if (renaming) throw inputError('the vliw core does not rename registers; the in-order and out-of-order cores can');
    return undefined;
  }
  if (window !== undefined && !(Number.isInteger(window) && window >= 1 && window <= MAX_WINDOW))
    throw inputError(`the window is ${window}; it must be a whole number from 1 to ${MAX_WINDOW}`);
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
