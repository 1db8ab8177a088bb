/** The rows of the pass table that optimise memory accesses and loops. */
import { removeRestrict } from '../opt/memory/restrict-scopes.js';
import type { LcodePass } from '../opt/pass.js';

/** May run several times. */
export const MEMORY_PASSES: readonly LcodePass[] = [];

/** Before if-conversion. */
export const LOOP_PASSES: readonly LcodePass[] = [];

/** After if-conversion, which makes most innermost loops one block. */
export const LATE_LOOP_PASSES: readonly LcodePass[] = [];

/** Last: nothing may change an address or copy an access afterwards. */
export const ANNOTATE_PASSES: readonly LcodePass[] = [
  { name: 'remove-restrict', level: 0, onFunction: removeRestrict },
];
