/** What each target needs of a description. Apart from the target registry, so that reading a machine stays quick. */
import { FVLIW_REQUIREMENTS } from '../../targets/fvliw/requirements.js';
import { IA64_REQUIREMENTS } from '../../targets/ia64/requirements.js';
import { VLIW_REQUIREMENTS } from '../../targets/vliw/requirements.js';
import type { MachineRequirements } from '../machine/machine.js';

export const MACHINE_REQUIREMENTS: readonly MachineRequirements[] = [
  IA64_REQUIREMENTS,
  VLIW_REQUIREMENTS,
  FVLIW_REQUIREMENTS,
];
