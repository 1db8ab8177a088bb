/** Interchange reverses a dependence that goes forward in one loop and backward in the other; no other is harmed. */
import type { Access } from '../../analysis/memory/access.js';
import { areUnrelated, everOverlaps, type Memory } from '../../analysis/memory/memory.js';
import { provesNonNegative } from '../../analysis/symbolic/inequalities.js';
import {
  absolute,
  constantDifference,
  constantValue,
  floorDivide,
  greater,
  isInvariant,
  linearIn,
  minus,
  negate,
  offset,
  type Polynomial,
  scale,
} from '../../analysis/symbolic/polynomial.js';
import { type Pair, type Plan, planApart } from './overlap-checks.js';
import type { PerfectNest } from './perfect-nest.js';

/** Rows shorter than this many bytes are more likely a sliding window, which would fail a test of their length. */
const SHORTEST_ROW = 64n;
const MAX_CHECKS = 24;

/** An address as `start + outer × i + inner × j`. */
export interface Strides {
  readonly start: Polynomial;
  readonly outer: Polynomial;
  readonly inner: Polynomial;
}

export function stridesOf(memory: Memory, nest: PerfectNest, { address }: Access): Strides | undefined {
  const across = linearIn(memory.modular(address), memory.atoms.counter(nest.outer));
  const along = across && linearIn(across.rest, memory.atoms.counter(nest.inner));
  const strides = across && along && { start: along.rest, outer: across.slope, inner: along.slope };
  return strides && Object.values(strides).every((p) => isInvariant(p, nest.outer)) ? strides : undefined;
}

/** The gap as a whole number of rows, and bytes that are left over. */
function inRows(gap: Polynomial, row: Polynomial): { rows: bigint; bytes: bigint } | undefined {
  const [lead] = row.terms;
  const rows = lead
    ? (gap.terms.find(({ key }) => key === lead.key)?.coefficient ?? 0n) / lead.coefficient
    : floorDivide(2n * gap.constant + row.constant, 2n * row.constant);
  const bytes = constantValue(minus(gap, scale(row, rows)));
  return bytes === undefined ? undefined : { rows, bytes };
}

const isFalling = (p: Polynomial): boolean => (p.terms.at(0)?.coefficient ?? p.constant) < 0n;

/**
 * One loop steps from row to row, and the other along a row. Where the steps stay within their row, the two accesses
 * meet at one distance in rows and about one in steps. Gives false if their signs differ; else what must not be
 * negative for the steps to stay within their row.
 */
function keepsOrder(memory: Memory, nest: PerfectNest, [a, b]: Pair): Polynomial | false {
  const [first, second] = [stridesOf(memory, nest, a), stridesOf(memory, nest, b)];
  if (!first || !second) return false;
  if (constantDifference(first.outer, second.outer) !== 0n || constantDifference(first.inner, second.inner) !== 0n)
    return false;
  const [outerStep, innerStep] = [constantValue(first.outer), constantValue(first.inner)];
  const outerIsRow = outerStep === undefined || (innerStep !== undefined && absolute(outerStep) > absolute(innerStep));
  const [stride, step, along] = outerIsRow
    ? [first.outer, innerStep, nest.inner]
    : [first.inner, outerStep, nest.outer];
  const last = memory.tripCount(along)?.last;
  if (step === undefined || !last || constantValue(stride) === 0n) return false;
  const row = isFalling(stride) ? negate(stride) : stride;
  const gap = inRows(minus(second.start, first.start), row);
  if (!gap) return false;

  // They meet where `b` is this many iterations after `a` in the loop over rows.
  const rowsLater = isFalling(stride) ? gap.rows : -gap.rows;
  const backwards = rowsLater > 0n ? -step : step;
  // Going against the rows by one step or more, `b` must start clear of `a` and only move further away.
  const nearest = gap.bytes + backwards;
  const isClear = (backwards >= 0n && nearest >= a.size) || (backwards <= 0n && nearest <= -b.size);
  if (rowsLater !== 0n && !isClear) return false;
  const room = offset(minus(row, scale(last, absolute(step))), -absolute(gap.bytes) - greater(a.size, b.size));
  const isLikely = (constantValue(row) ?? SHORTEST_ROW) >= SHORTEST_ROW && room.terms.length > 0;
  return (isLikely || provesNonNegative(memory, room, nest.inner.header)) && room;
}

/** What must be tested before the nest for interchange to be right; nothing where no test would do. */
export function planInterchangeTest(memory: Memory, nest: PerfectNest): Plan | undefined {
  const { outer, inner, accesses } = nest;
  const pairs = accesses
    .flatMap((a, index) => accesses.slice(index).map((b): Pair => [a, b]))
    .filter(([a, b]) => (a.writes || b.writes) && everOverlaps(memory, a, b, outer));
  const unrelated = pairs.filter(([a, b]) => a !== b && areUnrelated(memory, a, b));
  const conditions: Polynomial[] = [];
  for (const pair of pairs.filter((each) => !unrelated.includes(each))) {
    const condition = keepsOrder(memory, nest, pair);
    if (!condition) return undefined;
    if (!provesNonNegative(memory, condition, inner.header)) conditions.push(condition);
  }
  const plan = planApart(memory, outer, unrelated, conditions);
  return plan && plan.checks.length <= MAX_CHECKS ? plan : undefined;
}
