/** The rows of the pass table that rewrite what a target lacks. For a target that lacks nothing they do nothing. */

import { eraseFloatTypes } from '../opt/legalize/erase-floats.js';
import { expandIntegerOperations } from '../opt/legalize/expand-integers.js';
import { callLibraryRoutines } from '../opt/legalize/library-calls.js';
import { makeAtomicsPlain } from '../opt/legalize/plain-atomics.js';
import { removeSelects } from '../opt/legalize/remove-selects.js';
import { splitCompoundBranches } from '../opt/legalize/split-branches.js';
import { splitWideIntegers } from '../opt/legalize/split-wide.js';
import type { FunctionPass } from '../opt/pass.js';

const LIBRARY_CALLS: FunctionPass = { name: 'library-calls', level: 0, onFunction: callLibraryRoutines };

/** Before if-conversion and unrolling, which must see which loops have calls. */
export const EARLY_LEGALIZE_PASSES: readonly FunctionPass[] = [
  { name: 'plain-atomics', level: 0, onFunction: makeAtomicsPlain },
  LIBRARY_CALLS,
  { name: 'erase-floats', level: 0, onFunction: eraseFloatTypes },
];

/** After the loop passes, which need their induction variables whole; and again after whatever may undo them. */
export const LEGALIZE_PASSES: readonly FunctionPass[] = [
  LIBRARY_CALLS,
  { name: 'split-wide', level: 0, onFunction: splitWideIntegers },
  { name: 'expand-integers', level: 0, onFunction: expandIntegerOperations },
];

/** After the last simplification. */
export const FINAL_LEGALIZE_PASSES: readonly FunctionPass[] = [
  ...LEGALIZE_PASSES,
  { name: 'remove-selects', level: 0, onFunction: removeSelects },
  { name: 'split-branches', level: 1, onFunction: splitCompoundBranches },
];
