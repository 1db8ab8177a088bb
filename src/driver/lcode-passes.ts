/** The passes over Lcode, in order, with the reasons for the order. */
import { ifConvert } from '../ilp/if-convert.js';
import { reduceTreeHeight } from '../ilp/tree-height.js';
import type { Func, Module } from '../lcode/ir.js';
import { scalarise } from '../lcode/scalarise.js';
import { expandConstantDivisions } from '../opt/divide-by-constant.js';
import { estimateBranches } from '../opt/estimate-branches.js';
import { expandBlockOperations, expandSmallBlockOperations } from '../opt/expand-blocks.js';
import { fuseMultiplyAdd } from '../opt/fuse-multiply-add.js';
import { inlineCalls, inlineRequiredCalls } from '../opt/inline.js';
import { dropDividendSigns } from '../opt/loop/signs.js';
import { lowerSwitches } from '../opt/lower-switch.js';
import { mergeArms } from '../opt/merge-arms.js';
import { expandConstantMultiplications } from '../opt/multiply-by-constant.js';
import { narrowMultiplications } from '../opt/narrow-multiply.js';
import type { FunctionPass, LcodePass, PassContext } from '../opt/pass.js';
import { propagateConstants } from '../opt/propagate-constants.js';
import { mergeReturns, returnAfterCalls } from '../opt/returns.js';
import { simplify, simplifyLate } from '../opt/simplify.js';
import { simplifyCfg } from '../opt/simplify-cfg.js';
import { propagateArguments, specialiseFunctions } from '../opt/specialise.js';
import { splitSlots } from '../opt/split-slots.js';
import { constructSsa } from '../opt/ssa.js';
import { convertSwitchesToTables } from '../opt/switch-tables.js';
import { removeTailRecursion } from '../opt/tail-recursion.js';
import { threadJumps } from '../opt/thread-jumps.js';
import { dropInlineDefinitions, markUnwrittenData, removeUnusedSymbols } from '../opt/whole-module.js';
import { widenVariables } from '../opt/widen.js';
import { EARLY_LEGALIZE_PASSES, FINAL_LEGALIZE_PASSES, LEGALIZE_PASSES } from './legalize-passes.js';
import { ANNOTATE_PASSES, LATE_LOOP_PASSES, LOOP_PASSES, MEMORY_PASSES } from './loop-passes.js';

const SIMPLIFY: FunctionPass = { name: 'simplify', level: 1, onFunction: simplify };
const SIMPLIFY_LATE: FunctionPass = { name: 'simplify-late', level: 1, onFunction: simplifyLate };
const SIMPLIFY_CFG: FunctionPass = { name: 'simplify-cfg', level: 1, onFunction: simplifyCfg };
const CONSTANTS: FunctionPass = { name: 'propagate-constants', level: 1, onFunction: propagateConstants };
const SPLIT_SLOTS: FunctionPass = { name: 'split-slots', level: 1, onFunction: splitSlots };
const THREAD_JUMPS: FunctionPass = { name: 'thread-jumps', level: 1, onFunction: threadJumps };
const ESTIMATE: FunctionPass = { name: 'estimate-branches', level: 0, onFunction: estimateBranches };
const TREE_HEIGHT: FunctionPass = { name: 'tree-height', level: 2, onFunction: reduceTreeHeight };
const ARGUMENTS: LcodePass = { name: 'propagate-arguments', level: 2, onModule: propagateArguments };
const UNUSED_SYMBOLS: LcodePass = { name: 'unused-symbols', level: 0, onModule: removeUnusedSymbols };

/** Constant propagation folds the offsets into slots that splitting needs; threading needs the phis that it makes. */
const CLEAN_UP: readonly FunctionPass[] = [CONSTANTS, SIMPLIFY_CFG, SPLIT_SLOTS, SIMPLIFY, THREAD_JUMPS, SIMPLIFY_CFG];

function inline(module: Module, context: PassContext): void {
  const passes = CLEAN_UP.filter(({ name }) => !context.options.disabled.has(name));
  inlineCalls(module, context, (func: Func) => {
    for (const pass of passes) pass.onFunction(func, context, module);
  });
}

export const LCODE_PASSES: readonly LcodePass[] = [
  // Headers bring many functions that no pass need look at.
  UNUSED_SYMBOLS,
  // An input file may have superwords, which only the passes after 'slp' can bear.
  { name: 'scalarise', level: 0, onFunction: scalarise },
  { name: 'ssa', level: 0, onFunction: constructSsa },
  { name: 'always-inline', level: 0, onModule: inlineRequiredCalls },

  // The inliner judges functions by their size once they are clean, and free of the recursion that is a loop.
  ...CLEAN_UP,
  { name: 'tail-recursion', level: 2, onFunction: removeTailRecursion },
  { name: 'merge-returns', level: 1, onFunction: mergeReturns },
  { name: 'switch-tables', level: 1, onModule: convertSwitchesToTables },
  // A constant function pointer makes a call direct, which can then be inlined.
  ARGUMENTS,
  { name: 'specialise', level: 3, onModule: specialiseFunctions },
  UNUSED_SYMBOLS,
  { name: 'inline', level: 1, onModule: inline },
  { name: 'drop-inline-definitions', level: 0, onModule: dropInlineDefinitions },
  ARGUMENTS,
  { name: 'unwritten-data', level: 1, onModule: markUnwrittenData },

  // What remains in memory now stays there, so copies become the loads and stores that the memory passes know.
  ...CLEAN_UP,
  { name: 'expand-small-blocks', level: 1, onFunction: expandSmallBlockOperations },
  ...MEMORY_PASSES,
  { name: 'dividend-signs', level: 2, onFunction: dropDividendSigns },
  // Before the loop passes, so that the parts of a division can leave a loop or be shared.
  { name: 'divide-by-constant', level: 1, onFunction: expandConstantDivisions },
  SIMPLIFY,
  { name: 'merge-arms', level: 2, onFunction: mergeArms },
  SIMPLIFY_CFG,
  ...LOOP_PASSES,

  // Unrolling has made subscripts constant.
  ...CLEAN_UP,
  ...MEMORY_PASSES,
  { name: 'expand-blocks', level: 0, onFunction: expandBlockOperations },
  ...EARLY_LEGALIZE_PASSES,
  ESTIMATE,
  // If-conversion tests a small switch's cases side by side, which is better than a tree of them.
  { name: 'if-convert', level: 2, onModule: ifConvert },
  { name: 'lower-switch', level: 0, onFunction: lowerSwitches },
  SIMPLIFY_CFG,
  SIMPLIFY,
  SIMPLIFY_CFG,
  { name: 'tail-returns', level: 2, onFunction: returnAfterCalls },

  // Unrolling goes by the final length of recurrences; induction variables need their multiplications whole.
  TREE_HEIGHT,
  { name: 'fuse-multiply-add', level: 1, onFunction: fuseMultiplyAdd },
  ...LATE_LOOP_PASSES,
  { name: 'multiply-by-constant', level: 1, onFunction: expandConstantMultiplications },
  ESTIMATE,
  // Strength reduction has removed the extensions of induction variables; this takes those of other recurrences.
  { name: 'widen', level: 2, onFunction: widenVariables },
  ...LEGALIZE_PASSES,
  SIMPLIFY_LATE,
  TREE_HEIGHT,
  ...FINAL_LEGALIZE_PASSES,
  // After the last simplification, which would remove its extensions.
  { name: 'narrow-multiply', level: 1, onFunction: narrowMultiplications },
  UNUSED_SYMBOLS,
  ...ANNOTATE_PASSES,
];
