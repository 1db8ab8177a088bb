/** Plans the run-time checks that would remove the doubtful dependences of a loop nest. */
import type { Loop } from '../../analysis/loops.js';
import { type Access, accessesIn } from '../../analysis/memory/access.js';
import { areUnrelated, carriedDistance, everOverlaps, type Memory } from '../../analysis/memory/memory.js';
import { constantGap } from '../../analysis/memory/subscripts.js';
import { lowerBound, provesAtMost, provesNonNegative, upperBound } from '../../analysis/symbolic/inequalities.js';
import {
  absolute,
  constant,
  constantDifference,
  constantValue,
  greater,
  isInvariant,
  keyOf,
  minus,
  negate,
  offset,
  type Polynomial,
  scale,
  varyingPart,
  ZERO,
} from '../../analysis/symbolic/polynomial.js';
import { affineIn } from '../../analysis/symbolic/symbolic.js';

/** Holds all that some accesses touch in one execution of a loop. */
export interface Region {
  readonly loop: Loop;
  readonly accesses: Access[];
  low: Polynomial;
  /** Just past the last byte. */
  high: Polynomial;
}

export interface Inequality {
  readonly less: Polynomial;
  readonly more: Polynomial;
}

/** The regions are apart if any of the inequalities holds. */
export interface Check {
  readonly regions: readonly [Region, Region];
  readonly either: readonly Inequality[];
  /** It also passes where the regions start at one address, as in `add(a, a, b)`. */
  readonly inPlace?: boolean;
}

/** Everything in it is invariant in `top`, before which it is tested. */
export interface Plan {
  readonly top: Loop;
  readonly checks: Check[];
  /** None may be negative: they are the signs and sizes of strides. */
  readonly assumptions: Map<string, Polynomial>;
}

export type Pair = readonly [Access, Access];

function pairsOf(accesses: readonly Access[]): Pair[] {
  return accesses.flatMap((a, index) =>
    accesses.slice(index + 1).flatMap((b): Pair[] => (a.writes || b.writes ? [[a, b]] : [])),
  );
}

/** Runs a search that may assume things, and keeps the assumptions only if it finds something. */
function assuming<T>(
  memory: Memory,
  plan: Plan,
  search: (assume: (p: Polynomial) => boolean) => T | undefined,
): T | undefined {
  const made: Polynomial[] = [];
  const found = search(
    (p) => isInvariant(p, plan.top) && !provesAtMost(memory, p, constant(-1), plan.top.header) && made.push(p) > 0,
  );
  if (found) for (const p of made) plan.assumptions.set(keyOf(p), p);
  return found;
}

function isAssumed(memory: Memory, plan: Plan, nonNegative: Polynomial): boolean {
  return assuming(memory, plan, (assume) => assume(nonNegative) || undefined) ?? false;
}

/** A skipped access may range over all of a 32-bit memory, unless one that is never skipped moves at least as fast. */
function mayWrapRound(memory: Memory, access: Access, loop: Loop): boolean {
  const home = memory.forest.innermost[access.block.id] ?? loop;
  const isCertain = ({ block }: Access): boolean => memory.dominators.dominates(block, home.latches[0]);
  if (isCertain(access)) return false;
  const movementOf = ({ address }: Access): Polynomial => varyingPart(memory.modular(address), loop);
  const own = movementOf(access);
  const outruns = (other: Access): boolean =>
    [1n, 2n, 4n, 8n].some((times) => constantDifference(scale(own, times), movementOf(other)) === 0n);
  return own.terms.length > 0 && !accessesIn(home).some((other) => isCertain(other) && outruns(other));
}

function regionOf(memory: Memory, plan: Plan, access: Access, loop: Loop): Region | undefined {
  if (memory.pointer === 'i32' && mayWrapRound(memory, access, loop)) return undefined;
  return assuming(memory, plan, (assume) => {
    const [low, high] = [lowerBound, upperBound].map((bound) =>
      bound(memory, memory.modular(access.address), loop, access.block, assume),
    );
    return low && high && { loop, accesses: [access], low, high: offset(high, access.size) };
  });
}

/** Widens a region to hold another, where it is known which ends lie further out. */
function absorb(memory: Memory, region: Region, other: Region): boolean {
  const ordered = (p: Polynomial, q: Polynomial): Polynomial[] | undefined => {
    if (provesAtMost(memory, p, q, region.loop.header)) return [p, q];
    return provesAtMost(memory, q, p, region.loop.header) ? [q, p] : undefined;
  };
  const [lows, highs] = [ordered(region.low, other.low), ordered(region.high, other.high)];
  if (!lows || !highs) return false;
  [region.low, region.high] = [lows[0], highs[1]];
  region.accesses.push(...other.accesses);
  return true;
}

/** Gives the region of an access in a loop, shared with earlier accesses that `belongs` puts it with. */
function regionFinder(memory: Memory, plan: Plan, loop: Loop, belongs: (a: Access, b: Access) => boolean) {
  const found = new Map<Access['op'], Region | undefined>();
  const regions: Region[] = [];
  return (access: Access): Region | undefined => {
    if (found.has(access.op)) return found.get(access.op);
    const own = regionOf(memory, plan, access, loop);
    const shared = own && regions.find((region) => belongs(region.accesses[0], access) && absorb(memory, region, own));
    if (own && !shared) regions.push(own);
    found.set(access.op, shared ?? own);
    return shared ?? own;
  };
}

/** The ways in which two regions can be apart throughout the plan's nest, without those that surely fail. */
function waysApart(memory: Memory, plan: Plan, a: Region, b: Region): Inequality[] {
  const { top } = plan;
  return [
    [a, b],
    [b, a],
  ].flatMap(([below, above]) => {
    const room = minus(above.low, below.high);
    const isHopeless = (p: Polynomial) => provesNonNegative(memory, offset(negate(p), -1), a.loop.header);
    if (a.loop === top) return isHopeless(room) ? [] : [{ less: below.high, more: above.low }];
    const least = assuming(memory, plan, (assume) => lowerBound(memory, room, top, a.loop.header, assume));
    // Unknown sizes are positive, so this would fail even if each execution of the inner loop would pass.
    const isUnlikely = (p: Polynomial) =>
      p.constant <= 0n && p.terms.length > 0 && p.terms.every(({ coefficient }) => coefficient < 0n);
    return least && !isHopeless(least) && !isUnlikely(least) ? [{ less: ZERO, more: least }] : [];
  });
}

/** Adds checks for the pairs, and gives those that it has none for. */
function separate(
  memory: Memory,
  plan: Plan,
  pairs: readonly Pair[],
  find: (access: Access) => Region | undefined,
): Pair[] {
  const located = pairs.map((pair) => ({ pair, regions: pair.map(find) }));
  const isChecked = (a: Region, b: Region) =>
    plan.checks.some(({ regions }) => regions.includes(a) && regions.includes(b));
  return located.flatMap(({ pair, regions: [a, b] }) => {
    if (!a || !b || a === b) return [pair];
    const either = isChecked(a, b) ? undefined : waysApart(memory, plan, a, b);
    if (either?.length) plan.checks.push({ regions: [a, b], either });
    return either?.length === 0 ? [pair] : [];
  });
}

/** Whether each iteration loads one element of a region, and only afterwards stores to one like it in the other. */
function canWorkInPlace(memory: Memory, loop: Loop, regions: Check['regions']): boolean {
  const [read, written] = regions[0].accesses.some(({ writes }) => writes) ? regions.toReversed() : regions;
  const strideOf = ({ accesses: [first, ...others] }: Region): bigint | undefined => {
    const line = affineIn(memory, memory.modular(first.address), loop);
    const isOneElement = others.every((other) => other.size === first.size && constantGap(memory, first, other) === 0n);
    return line && isOneElement ? constantValue(line.step) : undefined;
  };
  const [stride, { size }] = [strideOf(read), read.accesses[0]];
  if (!stride || stride !== strideOf(written) || size !== written.accesses[0].size || absolute(stride) < size)
    return false;
  const order = accessesIn(loop).map(({ op }) => op);
  const places = (accesses: readonly Access[]) => accesses.map(({ op }) => order.indexOf(op));
  const firstStore = Math.min(...places(written.accesses.filter(({ writes }) => writes)));
  return read.accesses.every(({ writes }) => !writes) && Math.max(...places(read.accesses)) < firstStore;
}

/** For neighbours that move by one unknown stride: they stay apart from later iterations if it is long enough. */
function assumeLongStride(memory: Memory, plan: Plan, [a, b]: Pair, loop: Loop): boolean {
  const stride = affineIn(memory, memory.modular(a.address), loop)?.step;
  const gap = constantGap(memory, a, b);
  if (gap === undefined || !stride || stride.terms.length === 0) return true;
  const length = stride.terms[0].coefficient > 0n ? stride : negate(stride);
  return isAssumed(memory, plan, offset(length, -absolute(gap) - greater(a.size, b.size)));
}

/**
 * How far a load is ahead of a store that moves with it through one array, where the signs suggest that it is, as in
 * `a[i] = a[i + k]`. Their ranges would overlap, but no store reaches a load that is ahead.
 */
function leadOfLoad(memory: Memory, pair: Pair, loop: Loop): Polynomial | undefined {
  const [load, store] = pair[0].writes ? pair.toReversed() : pair;
  const [read, written] = [load, store].map(({ address }) => affineIn(memory, memory.modular(address), loop));
  const stride = read && written && constantDifference(read.step, written.step) === 0n && constantValue(read.step);
  if (!read || !written || !stride || load.writes || load.size !== store.size || absolute(stride) < load.size)
    return undefined;
  const lead = scale(minus(read.start, written.start), stride / absolute(stride));
  return lead.terms.every(({ coefficient }) => coefficient > 0n) ? lead : undefined;
}

/** Dependences between the iterations of an innermost loop, where some of them lead from a store to a load. */
export function conflictsOf(memory: Memory, loop: Loop): Pair[] {
  const accesses = accessesIn(loop);
  if (accesses.some(({ op, memory: { volatile } }) => volatile || (op.opcode !== 'load' && op.opcode !== 'store')))
    return [];
  const pairs = pairsOf(accesses).filter(
    ([a, b]) => carriedDistance(memory, a, b, loop) ?? carriedDistance(memory, b, a, loop),
  );
  const flows = (from: Access, to: Access) => from.writes && !to.writes && carriedDistance(memory, from, to, loop);
  return pairs.some(([a, b]) => flows(a, b) || flows(b, a)) ? pairs : [];
}

/** For pairs of one array, in one execution of an innermost loop. Gives those that it can do nothing for. */
function separateWithinArrays(memory: Memory, plan: Plan, loop: Loop, pairs: readonly Pair[]): Pair[] {
  const areNeighbours = (a: Access, b: Access) => constantGap(memory, a, b) !== undefined;
  const apart = pairs.filter((pair) => !areNeighbours(...pair));
  const needRanges = apart.filter((pair) => !leadOfLoad(memory, pair, loop));
  // Where two ranges are compared anyway, that settles all their pairs, and in both directions.
  const byRange = apart.filter((pair) =>
    needRanges.some((other) => pair.every((access) => other.some((twin) => areNeighbours(access, twin)))),
  );
  const left = pairs.filter((pair) => {
    if (areNeighbours(...pair)) return !assumeLongStride(memory, plan, pair, loop);
    const lead = byRange.includes(pair) ? undefined : leadOfLoad(memory, pair, loop);
    return lead && !isAssumed(memory, plan, lead);
  });
  return [...left, ...separate(memory, plan, byRange, regionFinder(memory, plan, loop, areNeighbours))];
}

/**
 * Accesses through unrelated pointers are kept apart over the whole nest; those to one array only over each
 * execution of their inner loop. Gives the plan and the conflicts that it leaves. With `thorough`, it also covers the
 * nest's other unrelated pairs, which lets outer loops be transformed.
 */
export function planChecks(
  memory: Memory,
  top: Loop,
  conflicts: ReadonlyMap<Loop, readonly Pair[]>,
  thorough: boolean,
) {
  const plan: Plan = { top, checks: [], assumptions: new Map() };
  const isUnrelated = ([a, b]: Pair) => areUnrelated(memory, a, b);
  const isPlain = ({ op }: Access) => op.opcode === 'load' || op.opcode === 'store';
  const wanted = [...conflicts.values()].flat().filter(isUnrelated);
  const others = thorough && wanted.length > 0 ? pairsOf(accessesIn(top).filter(isPlain)) : [];
  const extra = others.filter((pair) => isUnrelated(pair) && everOverlaps(memory, pair[0], pair[1], top));
  const inNest = regionFinder(memory, plan, top, (a, b) => !areUnrelated(memory, a, b));
  const left = separate(memory, plan, [...wanted, ...extra], inNest).filter((pair) => wanted.includes(pair));
  for (const [index, check] of (top.children.length === 0 ? plan.checks : []).entries())
    plan.checks[index] = { ...check, inPlace: canWorkInPlace(memory, top, check.regions) };
  for (const [loop, pairs] of conflicts) {
    left.push(
      ...separateWithinArrays(
        memory,
        plan,
        loop,
        pairs.filter((pair) => !isUnrelated(pair)),
      ),
    );
  }
  return { plan, left };
}

/** Keeps pairs of unrelated accesses apart over a whole nest, if it can be done for them all. */
export function planApart(
  memory: Memory,
  top: Loop,
  pairs: readonly Pair[],
  conditions: readonly Polynomial[],
): Plan | undefined {
  const plan: Plan = { top, checks: [], assumptions: new Map(conditions.map((p) => [keyOf(p), p])) };
  const inNest = regionFinder(memory, plan, top, (a, b) => !areUnrelated(memory, a, b));
  return separate(memory, plan, pairs, inNest).length === 0 ? plan : undefined;
}
