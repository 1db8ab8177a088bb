/** The rows of the pass table that optimise memory accesses and loops. */
import { widenInnerLoops, widenOuterLoops } from '../ilp/slp/slp.js';
import { removeDeadCode } from '../opt/dead-code.js';
import { expandConstantDivisions } from '../opt/divide-by-constant.js';
import { carryChosenElements } from '../opt/loop/chosen-element.js';
import { countStridedLoops } from '../opt/loop/count-strides.js';
import { removeDeadLoops, replaceExitValues } from '../opt/loop/exit-values.js';
import { unrollCompletely } from '../opt/loop/full-unroll.js';
import { interchangeLoops } from '../opt/loop/interchange.js';
import { hoistInvariants } from '../opt/loop/invariants.js';
import { loopPass } from '../opt/loop/loop-pass.js';
import { prefetchModule } from '../opt/loop/prefetch.js';
import { promoteLocations } from '../opt/loop/promote.js';
import { reuseAcrossIterations } from '../opt/loop/reuse.js';
import { rotateLoops } from '../opt/loop/rotate.js';
import { recordProofs } from '../opt/loop/separations.js';
import { splitRanges } from '../opt/loop/split-range.js';
import { reduceStrength } from '../opt/loop/strength-reduction.js';
import { unrollLoops } from '../opt/loop/unroll.js';
import { unrollAndJam } from '../opt/loop/unroll-and-jam.js';
import { unswitchLoops } from '../opt/loop/unswitch.js';
import { versionLoops } from '../opt/loop/version.js';
import { annotateDependences } from '../opt/memory/annotate.js';
import { removeDeadStores } from '../opt/memory/dead-stores.js';
import { memoryPass } from '../opt/memory/memory-pass.js';
import { removeRedundantLoads } from '../opt/memory/redundant-loads.js';
import { removeRestrict } from '../opt/memory/restrict-scopes.js';
import type { FunctionPass, LcodePass } from '../opt/pass.js';
import { simplify, simplifyLate } from '../opt/simplify.js';
import { simplifyCfg } from '../opt/simplify-cfg.js';

const SIMPLIFY: FunctionPass = { name: 'simplify', level: 1, onFunction: simplify };
const SIMPLIFY_CFG: FunctionPass = { name: 'simplify-cfg', level: 1, onFunction: simplifyCfg };
const DEAD_CODE: FunctionPass = { name: 'dead-code', level: 1, onFunction: removeDeadCode };
const CLEAN_UP = [SIMPLIFY, SIMPLIFY_CFG];

const REDUNDANT_LOADS = memoryPass('redundant-loads', 1, removeRedundantLoads);
const DEAD_STORES = memoryPass('dead-stores', 1, removeDeadStores);
const HOIST = loopPass('hoist-invariants', 1, hoistInvariants);
const PROMOTE = loopPass('promote-locations', 1, promoteLocations, { cleanUp: [SIMPLIFY] });
const SPLIT_RANGES = loopPass('split-ranges', 2, splitRanges, { cleanUp: [...CLEAN_UP, SIMPLIFY] });
const RECORD_PROOFS = loopPass('dependences', 1, recordProofs);
const DEAD_LOOPS = loopPass('dead-loops', 1, removeDeadLoops, { cleanUp: CLEAN_UP });
const EXIT_VALUES = loopPass('exit-values', 1, replaceExitValues, { rounds: 2, cleanUp: [SIMPLIFY] });

/** May run several times. */
export const MEMORY_PASSES: readonly LcodePass[] = [REDUNDANT_LOADS, DEAD_STORES];

/** Before if-conversion. */
export const LOOP_PASSES: readonly LcodePass[] = [
  loopPass('rotate-loops', 1, rotateLoops, { cleanUp: [...CLEAN_UP, SIMPLIFY] }),
  // Bounds that are loaded must leave the loop before it can be counted.
  HOIST,
  REDUNDANT_LOADS,
  // Before promotion, which puts a store between the two loops.
  loopPass('interchange', 2, interchangeLoops, { cleanUp: CLEAN_UP }),
  HOIST,
  PROMOTE,
  EXIT_VALUES,
  DEAD_LOOPS,
  // Before versioning, so that the checks are made for the loop that will be pipelined.
  loopPass('complete-unroll', 2, unrollCompletely, { rounds: 3, cleanUp: [...CLEAN_UP, SIMPLIFY] }),
  REDUNDANT_LOADS,
  HOIST,
  SIMPLIFY,
  // Before versioning, whose check would fail wherever the element is in the range.
  SPLIT_RANGES,
  loopPass('count-strides', 2, countStridedLoops, { cleanUp: [SIMPLIFY] }),
  loopPass('version-loops', 2, versionLoops, { cleanUp: CLEAN_UP }),
  REDUNDANT_LOADS,
  HOIST,
  PROMOTE,
  loopPass('unswitch', 2, unswitchLoops, { rounds: 2, cleanUp: CLEAN_UP }),
  // Promotion leaves a store before the loop that the one after it overwrites.
  REDUNDANT_LOADS,
  DEAD_STORES,
  ...CLEAN_UP,
  // Promotion and unswitching can leave a loop with nothing to do but count.
  EXIT_VALUES,
  DEAD_LOOPS,
];

/** After if-conversion, which makes most innermost loops one block. */
export const LATE_LOOP_PASSES: readonly LcodePass[] = [
  HOIST,
  RECORD_PROOFS,
  SPLIT_RANGES,
  loopPass('slp', 2, widenOuterLoops, { cleanUp: [...CLEAN_UP, SIMPLIFY] }),
  loopPass('unroll-and-jam', 3, unrollAndJam, { rounds: 2, cleanUp: [...CLEAN_UP, SIMPLIFY] }),
  ...MEMORY_PASSES,
  SIMPLIFY,
  RECORD_PROOFS,
  // Before values are carried in registers, which hides that their loads are consecutive.
  loopPass('slp', 2, widenInnerLoops, { cleanUp: [...CLEAN_UP, SIMPLIFY] }),
  loopPass('chosen-elements', 2, carryChosenElements, { cleanUp: [SIMPLIFY] }),
  loopPass('reuse-loads', 2, reuseAcrossIterations, { cleanUp: [SIMPLIFY] }),
  loopPass('unroll', 2, unrollLoops, { cleanUp: [...CLEAN_UP, SIMPLIFY] }),
  ...MEMORY_PASSES,
  DEAD_CODE,
  loopPass('strength-reduction', 1, reduceStrength),
  // After strength reduction, which does not count a loop that prefetches.
  { name: 'prefetch', level: 2, onModule: prefetchModule },
  // Trip counts bring divisions of their own.
  { name: 'divide-by-constant', level: 1, onFunction: expandConstantDivisions },
  { name: 'simplify-late', level: 1, onFunction: simplifyLate },
  HOIST,
];

/** Last: nothing may change an address or copy an access afterwards. */
export const ANNOTATE_PASSES: readonly LcodePass[] = [
  loopPass('preheaders', 1, () => false),
  memoryPass('dependences', 1, annotateDependences),
  { name: 'remove-restrict', level: 0, onFunction: removeRestrict },
];
