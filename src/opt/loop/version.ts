/**
 * Versions a loop nest on run-time overlap checks, made as far out as they can be. The original becomes the fast
 * version, whose accesses record what the checks showed; a copy runs where they fail.
 */
import type { Loop } from '../../analysis/loops.js';
import { accessesIn } from '../../analysis/memory/access.js';
import { areUnrelated, type Memory } from '../../analysis/memory/memory.js';
import { isDefinedIn } from '../../analysis/structure.js';
import type { Operand } from '../../lcode/ir.js';
import { countOps } from '../edit.js';
import type { Clones } from '../edit-cfg.js';
import type { PassContext } from '../pass.js';
import { repairSsaAfterCloning } from '../ssa-repair.js';
import { copyOfBlock, forkLoop } from './copy.js';
import { expectedTrips } from './estimate.js';
import { Expander } from './expand.js';
import { planWithinBudget } from './growth.js';
import { conflictsOf, type Pair, type Plan, planChecks } from './overlap-checks.js';
import { emitTest } from './overlap-test.js';
import { recordApart } from './separations.js';
import { addRemark, hasCall, isInnermost, isMinor, preheader } from './shape.js';
import { findCrossing } from './split-range.js';

const LIMITS = { 2: { ops: 300, checks: 24 }, 3: { ops: 700, checks: 64 } };
const MAX_ACCESSES = 100;
const MIN_TRIPS = 4;
const CHANCE_OF_PASSING = 0.999;

type Conflicts = Map<Loop, ReturnType<typeof conflictsOf>>;

/** A check would fail wherever the fixed element is in the range. `split-ranges` acts once the loop is one block. */
function awaitsSplitting(memory: Memory, loop: Loop, pair: Pair, { machine, options }: PassContext): boolean {
  const willMerge =
    loop.blocks.size > 1 && machine.features.has('predication') && !options.disabled.has('split-ranges');
  return willMerge && !areUnrelated(memory, ...pair) && pair.some((access) => findCrossing(memory, loop, access));
}

function findConflicts(memory: Memory, loop: Loop, found: Conflicts, context: PassContext): Conflicts {
  for (const child of loop.children) findConflicts(memory, child, found, context);
  const isCandidate = isInnermost(loop) && !isMinor(loop) && !hasCall(loop) && memory.tripCount(loop)?.exact;
  const all = isCandidate && accessesIn(loop).length <= MAX_ACCESSES ? conflictsOf(memory, loop) : [];
  const pairs = all.filter((pair) => !awaitsSplitting(memory, loop, pair, context));
  if (pairs.length > 0) found.set(loop, pairs);
  return found;
}

/** A plan for an innermost loop alone, if it would remove every conflict or free a location to live in a register. */
function planAlone(memory: Memory, loop: Loop, conflicts: Conflicts, maxChecks: number) {
  const pairs = conflicts.get(loop) ?? [];
  const { plan, left } = planChecks(memory, loop, new Map([[loop, pairs]]), false);
  const isFreed = (access: (typeof pairs)[number][number]) => !left.some((pair) => pair.includes(access));
  const helps = pairs.some((pair) =>
    pair.some((access) => isFreed(access) && (!access.writes || !isDefinedIn(memory, access.address, loop))),
  );
  const isCheap = plan.checks.length <= maxChecks && plan.checks.length + plan.assumptions.size > 0;
  return helps && isCheap && expectedTrips(memory, loop) >= MIN_TRIPS ? { plan, left: left.length } : undefined;
}

function planNests(memory: Memory, root: Loop, context: PassContext): Plan[] {
  const limits = LIMITS[context.options.level === 3 ? 3 : 2];
  const all = findConflicts(memory, root, new Map(), context);
  const alone = new Map([...all.keys()].map((loop) => [loop, planAlone(memory, loop, all, limits.checks)]));

  const planFrom = (top: Loop): Plan[] => {
    const conflicts: Conflicts = new Map([...all].filter(([loop]) => alone.get(loop) && top.blocks.has(loop.header)));
    if (conflicts.size === 0) return [];
    if (countOps(top.blocks) > limits.ops || hasCall(top) || accessesIn(top).length > MAX_ACCESSES)
      return top.children.flatMap(planFrom);
    const unavoidable = [...conflicts.keys()].reduce((sum, loop) => sum + (alone.get(loop)?.left ?? 0), 0);
    for (const thorough of isInnermost(top) ? [false] : [true, false]) {
      const { plan, left } = planChecks(memory, top, conflicts, thorough);
      if (left.length <= unavoidable && plan.checks.length <= limits.checks) return [plan];
    }
    return top.children.flatMap(planFrom);
  };
  return planFrom(root);
}

/** Forks the nest on the plan's test. Finish with `repairSsaAfterCloning`. */
export function version(memory: Memory, plan: Plan, test: Operand): Clones {
  const clones = forkLoop(memory.func, plan.top, preheader(memory, plan.top), test, CHANCE_OF_PASSING);
  for (const header of [...plan.top.blocks].filter((block) => memory.forest.innermost[block.id]?.header === block)) {
    const copy = copyOfBlock(clones, header);
    copy.fallback = true;
    addRemark({ header: copy }, 'runs only where the run-time overlap check fails');
    addRemark({ header }, 'versioned on a run-time overlap check');
  }
  for (const inStep of [false, true]) {
    const checks = plan.checks.filter(({ inPlace = false }) => inPlace === inStep);
    recordApart(
      memory.func,
      checks.map(({ regions }) => regions),
      inStep,
    );
  }
  return clones;
}

export function versionLoops(memory: Memory, context: PassContext): boolean {
  const roots = memory.forest.loops.filter(({ parent }) => !parent);
  const plans = planWithinBudget(
    roots,
    (root) => planNests(memory, root, context),
    (nests) => Math.min(1, nests.length),
  ).flat();
  if (plans.length === 0) return false;
  const expander = new Expander(memory);
  const tests = plans.map((plan) => emitTest(memory, expander, plan));
  expander.finish();
  repairSsaAfterCloning(memory.func, ...plans.map((plan, index) => version(memory, plan, tests[index])));
  return true;
}
