/** Decides whether a loop should run in lanes: builds each form that the machine allows, and compares their costs. */
import type { Loop } from '../../analysis/loops.js';
import { type Access, accessesIn, isPlain } from '../../analysis/memory/access.js';
import type { Memory } from '../../analysis/memory/memory.js';
import { isDefinedIn, recurrenceOf, sitesOf } from '../../analysis/structure.js';
import { constantValue } from '../../analysis/symbolic/polynomial.js';
import { affineIn } from '../../analysis/symbolic/symbolic.js';
import { isSilent } from '../../analysis/symbolic/trip-count.js';
import { forEachUse } from '../../lcode/builder.js';
import type { Op, Reg } from '../../lcode/ir.js';
import { opcodeInfo } from '../../lcode/opcodes.js';
import { superwordOf } from '../../lcode/superwords.js';
import { countOps } from '../../opt/edit.js';
import { phisOf } from '../../opt/edit-cfg.js';
import { constantTrips, expectedTrips } from '../../opt/loop/estimate.js';
import { findReductions } from '../../opt/loop/reductions.js';
import { bottomExit } from '../../opt/loop/shape.js';
import type { PassContext, SuperwordTraits } from '../../opt/pass.js';
import { residueOf } from './alignment.js';
import { type Cost, cyclesFor, nestIteration, scalarCost, wideCost, wideNestCost } from './cost.js';
import { findFloatExtremes } from './float-extremes.js';
import { type Lockstep, orderBody, orderNest } from './lockstep.js';
import { PackedWidener } from './packed-widener.js';
import { type WideLoop, Widener } from './widener.js';

/** Of the loop as unrolling would make it. */
const MAX_COPIES = 1600;
const MAX_ACCESSES = 64;
/** The share of the time that lanes must save, to pay for their code and for the errors of the estimates. */
const MIN_GAIN = 0.15;
/** Where a test turns short loops away, those that pass are this many times as long as a loop is expected to be. */
const LONGER_WHEN_TESTED = 3;

export interface Setting {
  readonly memory: Memory;
  readonly context: PassContext;
  readonly superwords: SuperwordTraits;
  readonly uses: Int32Array;
}

export interface Proposal {
  readonly lockstep: Lockstep;
  readonly wide: WideLoop;
  readonly cost: Cost;
  /** With fewer than this, known only at run time, the scalar loop is faster and is run instead. */
  readonly fewestTrips?: number;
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

/**
 * Lanes that share a word are as wide as the loop's elements, or twice that for the arithmetic on bytes. Doubles are
 * only loaded in pairs.
 */
function packedCounts(memory: Memory, loop: Loop): number[] {
  const accesses = accessesIn(loop);
  const widest = Math.max(...accesses.map(({ size }) => Number(size)));
  const isConsecutive = accesses.every(({ address, size }) => {
    const step = affineIn(memory, memory.modular(address), loop)?.step;
    return step && (constantValue(step) === size || constantValue(step) === 0n);
  });
  if (accesses.length === 0 || !isConsecutive) return [];
  const isPair = ({ op, address, writes }: Access): boolean => {
    const start = !writes && op.dests[0].type === 'f64' && affineIn(memory, memory.modular(address), loop)?.start;
    return !!start && residueOf(memory, start, 16) === 0;
  };
  if (widest === 8) return accesses.some(isPair) ? [2] : [];
  return widest === 1 ? [8, 4] : [8 / widest];
}

function laneCountsFor({ memory, superwords }: Setting, loop: Loop): number[] {
  const isPacked = superwords.kind === 'packed';
  const counts = isPacked
    ? packedCounts(memory, loop).filter((lanes) => superwords.laneCounts.includes(lanes))
    : superwords.laneCounts;
  if (counts.length === 0) return [];
  // Peeling may take all but one of a trip's iterations.
  const most = Math.min(expectedTrips(memory, loop) / (isPacked ? 2 : 1), MAX_COPIES / countOps(loop.blocks));
  return counts.filter((lanes) => lanes <= most);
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
  const readOutside = ops.flatMap(({ dests }) => dests).filter((reg) => uses[reg.id] > (inside.get(reg) ?? 0));
  return new Set([...readOutside, ...handedOn]);
}

function propose(setting: Setting, lockstep: Lockstep, price: (wide: WideLoop) => Cost): Proposal[] {
  const { superwords } = setting;
  const widener =
    superwords.kind === 'packed' ? new PackedWidener(lockstep, superwords) : new Widener(lockstep, superwords);
  const wide = widener.build(resultsOf(setting, lockstep.loop));
  const body = [...wide.bodies.values()].flat();
  const isKnown = (op: Op): boolean => {
    const type = superwordOf(op);
    return !type || superwords.has(op.opcode, type);
  };
  return body.some(superwordOf) && [...wide.entry, ...body, ...wide.exit].every(isKnown)
    ? [{ lockstep, wide, cost: price(wide) }]
    : [];
}

function fastest(proposals: readonly Proposal[], trips: number, otherwise: number): Proposal | undefined {
  const [best] = proposals.toSorted((a, b) => cyclesFor(a.cost, trips) - cyclesFor(b.cost, trips));
  return best && cyclesFor(best.cost, trips) < (1 - MIN_GAIN) * otherwise ? best : undefined;
}

/** Gives the loop in lanes, or else why it is not. */
export function judgeInnermost(setting: Setting, loop: Loop): Proposal | string {
  const { memory, context, superwords, uses } = setting;
  const { disabled, fastMath, level } = context.options;
  const obstacle = obstacleIn(memory, loop);
  if (obstacle) return obstacle;
  // Packed lanes are slow to start, so an unknown count is tested, and the scalar loop is kept whole beside them.
  const testsTrips = superwords.kind === 'packed' && constantTrips(memory, loop) === undefined;
  const counts = testsTrips && level < 3 ? [] : laneCountsFor(setting, loop);
  if (counts.length === 0) return 'it is too large, or has too few trips';

  const splits = !disabled.has('split-reductions');
  const folds = splits ? findReductions(memory, loop, uses, fastMath) : [];
  const reductions = splits ? [...folds, ...findFloatExtremes(memory, loop, uses, fastMath)] : [];
  const scalar = scalarCost(memory, loop, context, new Set(folds.map(({ phi }) => phi)));
  const locksteps = counts.map((lanes) => orderBody(memory, loop, lanes, reductions));
  const proposals = locksteps
    .filter(({ serial }) => superwords.kind === 'lanes' || serial.size === 0)
    .flatMap((lockstep) => propose(setting, lockstep, (wide) => wideCost(lockstep, wide, context)));
  const expected = expectedTrips(memory, loop);
  const trips = testsTrips && loop.header.trips === undefined ? LONGER_WHEN_TESTED * expected : expected;
  const best = fastest(proposals, trips, cyclesFor(scalar, trips));
  if (!best)
    return locksteps.every(({ serial }) => serial.size > 0)
      ? 'each iteration needs the one before'
      : 'they would gain too little';
  const breakEven = (best.cost.fixed - scalar.fixed) / (scalar.each - best.cost.each);
  return testsTrips ? { ...best, fewestTrips: Math.max(2 * best.lockstep.lanes, Math.ceil(breakEven)) } : best;
}

export function judgeNest(setting: Setting, loop: Loop): Proposal | undefined {
  const { memory, context } = setting;
  const counts = obstacleIn(memory, loop) ? [] : laneCountsFor(setting, loop);
  const locksteps = counts.flatMap((lanes) => orderNest(memory, loop, lanes) ?? []);
  if (locksteps.length === 0) return undefined;
  const iteration = (costOf: (inner: Loop) => Cost) =>
    nestIteration(memory, loop, context, (inner) => cyclesFor(costOf(inner), expectedTrips(memory, inner)));
  const single = iteration((inner) => scalarCost(memory, inner, context));
  const otherwise = iteration((inner) => {
    const choice = judgeInnermost(setting, inner);
    return typeof choice === 'string' ? scalarCost(memory, inner, context) : choice.cost;
  });
  const proposals = locksteps.flatMap((lockstep) =>
    propose(setting, lockstep, (wide) => wideNestCost(lockstep, wide, context, single)),
  );
  const trips = expectedTrips(memory, loop);
  return fastest(proposals, trips, trips * otherwise);
}
