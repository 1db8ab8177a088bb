/** The target registry. */
import { fvliwTarget } from '../../targets/fvliw/target.js';
import { ia64Target } from '../../targets/ia64/target.js';
import { vliwTarget } from '../../targets/vliw/target.js';
import type { Machine } from '../machine/machine.js';
import type { Target } from '../mcode/target.js';
import { required } from '../support/diagnostics.js';

const TARGETS: readonly Target[] = [ia64Target, vliwTarget, fvliwTarget];

export function targetOf(machine: Machine): Target {
  return required(
    TARGETS.find(({ name }) => name === machine.target),
    `target '${machine.target}'`,
  );
}
