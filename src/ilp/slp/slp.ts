/**
 * Superword-level parallelism: runs neighbouring iterations of a counted loop in the lanes of superwords, where the
 * Machine says that this is faster, and leaves the rest to a copy of the loop. Requires if-converted loops whose
 * addresses are still subscripts.
 */
import { terminatorOf } from '../../analysis/cfg.js';
import type { Loop } from '../../analysis/loops.js';
import { accessesIn, isPlain } from '../../analysis/memory/access.js';
import type { Memory } from '../../analysis/memory/memory.js';
import { isDefinedIn, recurrenceOf, sitesOf } from '../../analysis/structure.js';
import { isSilent } from '../../analysis/symbolic/trip-count.js';
import { forEachUse } from '../../lcode/builder.js';
import type { Block, Op, Reg } from '../../lcode/ir.js';
import { opcodeInfo } from '../../lcode/opcodes.js';
import { superwordOf } from '../../lcode/superwords.js';
import { countOps, countUses, insertBeforeTerminator } from '../../opt/edit.js';
import { phisOf, targetsOf } from '../../opt/edit-cfg.js';
import { expectedTrips } from '../../opt/loop/estimate.js';
import { planWithinBudget } from '../../opt/loop/growth.js';
import { findReductions } from '../../opt/loop/reductions.js';
import { type Replication, replicateLoops } from '../../opt/loop/replicate.js';
import { addRemark, bottomExit, isMinor } from '../../opt/loop/shape.js';
import type { PassContext, SuperwordTraits } from '../../opt/pass.js';
import { required } from '../../support/diagnostics.js';
import { nestIteration, scalarCycles, wideCycles, wideNestCycles } from './cost.js';
import { findFloatExtremes } from './float-extremes.js';
import { type Lockstep, orderBody, orderNest } from './lockstep.js';
import { type WideLoop, Widener } from './widener.js';

/** Of the loop as unrolling would make it. */
const MAX_COPIES = 1600;
const MAX_ACCESSES = 64;
/** The share of the time that lanes must save, to pay for their code and for the errors of the estimates. */
const MIN_GAIN = 0.15;

interface Setting {
  readonly memory: Memory;
  readonly context: PassContext;
  readonly superwords: SuperwordTraits;
  readonly uses: Int32Array;
}

interface Proposal {
  readonly lockstep: Lockstep;
  readonly wide: WideLoop;
  readonly cycles: number;
}

/** The cycles of the fastest form of a loop, and that form or else why it is not in lanes. */
interface Verdict {
  readonly cycles: number;
  readonly choice: Proposal | string;
}

function isMovable(op: Op): boolean {
  const { effect } = opcodeInfo(op.opcode);
  return isPlain(op) || (!superwordOf(op) && (effect === 'pure' || effect === 'traps' || effect === 'ends'));
}

function obstacleIn(memory: Memory, loop: Loop): string | undefined {
  if (!memory.tripCount(loop)?.exact || !bottomExit(loop)) return 'its trips cannot be counted beforehand';
  if (!isSilent(loop) || !sitesOf(loop).every(({ op }) => isMovable(op))) return 'it has a call or a volatile access';
  return accessesIn(loop).length > MAX_ACCESSES ? 'it is too large' : undefined;
}

function laneCountsFor({ memory, superwords }: Setting, loop: Loop): number[] {
  const most = Math.min(expectedTrips(memory, loop), MAX_COPIES / countOps(loop.blocks));
  return superwords.laneCounts.filter((lanes) => lanes <= most);
}

/** What is read after the loop, by the program or by the copy that takes over. */
function resultsOf({ memory, uses }: Setting, loop: Loop): Set<Reg> {
  const ops = sitesOf(loop).map(({ op }) => op);
  const inside = new Map<Reg, number>();
  for (const op of ops) forEachUse(op, (reg) => inside.set(reg, (inside.get(reg) ?? 0) + 1));
  const handedOn = phisOf(loop.header).flatMap((phi) => {
    const next = recurrenceOf(phi, loop)?.next;
    return next?.kind === 'reg' && isDefinedIn(memory, next, loop) ? next : [];
  });
  return new Set([
    ...ops.flatMap(({ dests }) => dests).filter((reg) => uses[reg.id] > (inside.get(reg) ?? 0)),
    ...handedOn,
  ]);
}

function build(setting: Setting, lockstep: Lockstep): WideLoop | undefined {
  const wide = new Widener(lockstep, setting.superwords).build(resultsOf(setting, lockstep.loop));
  const ops = [wide.entry, ...wide.bodies.values(), wide.exit].flat();
  return ops.every((op) => !superwordOf(op) || setting.superwords.has(op)) ? wide : undefined;
}

function fastest(proposals: readonly Proposal[], cycles: number): Proposal | undefined {
  const [best] = proposals.toSorted((a, b) => a.cycles - b.cycles);
  return best && best.cycles < (1 - MIN_GAIN) * cycles ? best : undefined;
}

function judgeInnermost(setting: Setting, loop: Loop): Verdict {
  const { memory, context, uses } = setting;
  const { disabled, fastMath } = context.options;
  const obstacle = obstacleIn(memory, loop);
  if (obstacle) return { cycles: scalarCycles(memory, loop, context), choice: obstacle };
  const folds = disabled.has('split-reductions') ? [] : findReductions(memory, loop, uses, fastMath);
  const reductions = [
    ...folds,
    ...(disabled.has('split-reductions') ? [] : findFloatExtremes(memory, loop, uses, fastMath)),
  ];
  const cycles = scalarCycles(memory, loop, context, new Set(folds.map(({ phi }) => phi)));
  const locksteps = laneCountsFor(setting, loop).map((lanes) => orderBody(memory, loop, lanes, reductions));
  const proposals = locksteps.flatMap((lockstep): Proposal[] => {
    const wide = build(setting, lockstep);
    return wide ? [{ lockstep, wide, cycles: wideCycles(lockstep, wide, context) }] : [];
  });
  const best = fastest(proposals, cycles);
  if (best) return { cycles: best.cycles, choice: best };
  if (locksteps.length === 0) return { cycles, choice: 'it is too large, or has too few trips' };
  const isSerial = locksteps.every(({ serial }) => serial.size > 0);
  return { cycles, choice: isSerial ? 'each iteration needs the one before' : 'they would gain too little' };
}

function judgeNest(setting: Setting, loop: Loop): Proposal | undefined {
  const { memory, context } = setting;
  const locksteps = laneCountsFor(setting, loop).flatMap((lanes) => orderNest(memory, loop, lanes) ?? []);
  if (locksteps.length === 0) return undefined;
  const single = nestIteration(memory, loop, context, (inner) => scalarCycles(memory, inner, context));
  const proposals = locksteps.flatMap((lockstep): Proposal[] => {
    const wide = build(setting, lockstep);
    return wide ? [{ lockstep, wide, cycles: wideNestCycles(lockstep, wide, context, single) }] : [];
  });
  const otherwise = nestIteration(memory, loop, context, (inner) => judgeInnermost(setting, inner).cycles);
  return fastest(proposals, expectedTrips(memory, loop) * otherwise);
}

function install(loop: Loop, { entry, bodies, tests, exit }: WideLoop, before: Block, after: Block): Block {
  for (const [block, ops] of bodies) {
    const last = terminatorOf(block);
    last.srcs = tests.get(block) ?? last.srcs;
    block.ops = [...ops, last];
  }
  for (const phi of phisOf(loop.header))
    phi.targets = targetsOf(phi).map((from) => (from === loop.latches[0] ? from : before));
  insertBeforeTerminator(before, entry);
  insertBeforeTerminator(after, exit);
  return before;
}

function replicationOf({ lockstep, wide }: Proposal): Replication {
  const { memory, loop, lanes, test } = lockstep;
  return {
    ...{ loop, test, factor: lanes, uniform: new Set(), reductions: [] },
    count: required(memory.tripCount(loop), 'trip count'),
    exit: required(bottomExit(loop), 'exit'),
    remark: `${lanes} iterations ${loop.children.length > 0 ? 'of the outer loop ' : ''}run in SIMD lanes`,
    rewrite: (before, after) => install(loop, wide, before, after),
  };
}

function widenLoops(
  memory: Memory,
  context: PassContext,
  loops: readonly Loop[],
  choose: (setting: Setting, loop: Loop) => Proposal | undefined,
): boolean {
  const { superwords } = context.traits;
  if (!superwords || loops.length === 0) return false;
  const setting = { memory, context, superwords, uses: countUses(memory.func) };
  const chosen = planWithinBudget(
    loops,
    (loop) => choose(setting, loop),
    () => 1,
  );
  return replicateLoops(memory, chosen.map(replicationOf));
}

const isCandidate = (loop: Loop): boolean => !isMinor(loop) && !loop.parent?.header.ops.some(superwordOf);

/** For a loop whose inner loops have recurrences, or step across rows where it steps along one. */
export function widenOuterLoops(memory: Memory, context: PassContext): boolean {
  const isNest = (loop: Loop) => loop.children.length > 0 && loop.children.every(({ blocks }) => blocks.size === 1);
  const nests = context.traits.superwords?.shuffles ? memory.forest.loops.filter(isNest).filter(isCandidate) : [];
  return widenLoops(memory, context, nests, (setting, loop) =>
    obstacleIn(memory, loop) ? undefined : judgeNest(setting, loop),
  );
}

export function widenInnerLoops(memory: Memory, context: PassContext): boolean {
  const isScalar = (loop: Loop) => loop.blocks.size === 1 && !loop.header.ops.some(superwordOf);
  const loops = context.traits.superwords ? memory.forest.loops.filter(isScalar).filter(isCandidate) : [];
  return widenLoops(memory, context, loops, (setting, loop) => {
    const { choice } = judgeInnermost(setting, loop);
    if (typeof choice !== 'string') return choice;
    if (context.machine.lanes) addRemark(loop, `no SIMD lanes: ${choice}`);
    return undefined;
  });
}
