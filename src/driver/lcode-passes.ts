/** The passes over Lcode, in order. */
import { expandBlockOperations } from '../opt/expand-blocks.js';
import { lowerSwitches } from '../opt/lower-switch.js';
import type { LcodePass } from '../opt/pass.js';
import { constructSsa } from '../opt/ssa.js';
import { ANNOTATE_PASSES } from './loop-passes.js';

export const LCODE_PASSES: readonly LcodePass[] = [
  { name: 'ssa', level: 0, onFunction: constructSsa },
  { name: 'expand-blocks', level: 0, onFunction: expandBlockOperations },
  { name: 'lower-switch', level: 0, onFunction: lowerSwitches },
  ...ANNOTATE_PASSES,
];
