/** Dependence tests on the addresses of two accesses. Unknown means dependent. */
import { bitsOf } from '../../lcode/builder.js';
import type { Loop } from '../loops.js';
import { reduce } from '../symbolic/atoms.js';
import { lowerBound, provesAtMost, provesNonNegative, upperBound } from '../symbolic/inequalities.js';
import {
  absolute,
  commonFactor,
  constant,
  constantDifference,
  constantValue,
  floorDivide,
  fromAtom,
  greater,
  minus,
  negate,
  offset,
  type Polynomial,
  plus,
  scale,
  times,
  varyingPart,
} from '../symbolic/polynomial.js';
import { type Affine, affineIn, type Symbolic } from '../symbolic/symbolic.js';
import { type Access, overlapAt } from './access.js';

/** Addresses with a greater stride could wrap round a 32-bit memory in a few iterations. */
const MAX_STRIDE = 1n << 24n;

export function addressOf(symbolic: Symbolic, { address, shift }: Access): Polynomial {
  return shift ? plus(symbolic.modular(address), shift) : symbolic.modular(address);
}

function addressGap(symbolic: Symbolic, a: Access, b: Access): Polynomial {
  return reduce(minus(addressOf(symbolic, b), addressOf(symbolic, a)), symbolic.pointer);
}

/** How far `b` starts after `a`, where that is the same at any one moment. */
export function constantGap(symbolic: Symbolic, a: Access, b: Access): bigint | undefined {
  const gap = constantDifference(addressOf(symbolic, b), addressOf(symbolic, a));
  return gap && BigInt.asIntN(bitsOf(symbolic.pointer), gap);
}

function residue(value: bigint, modulus: bigint): bigint {
  return value - floorDivide(value, modulus) * modulus;
}

/** The GCD test: whether `b` falls between the places of `a`, where the gap is known up to multiples of a period. */
function interleave(a: Access, b: Access, gap: Polynomial): boolean {
  const period = commonFactor(gap);
  if (period === 0n) return !overlapAt(a, b, gap.constant);
  const phase = residue(gap.constant, period);
  return period <= MAX_STRIDE && phase >= a.size && phase + b.size <= period;
}

/** Nothing can be proved of the distance between two pointers, and most pairs are such: a quick way out. */
function spansTwoPointers({ terms }: Polynomial): boolean {
  const hasPointer = (sign: bigint): boolean =>
    terms.some(
      ({ coefficient, atoms: [atom] }) => coefficient === sign && atom.kind === 'value' && atom.operand.type === 'i64',
    );
  return hasPointer(1n) && hasPointer(-1n);
}

/** Whether the addresses may overlap at one moment: with no atom of either changed between the accesses. */
export function addressesOverlap(symbolic: Symbolic, a: Access, b: Access): boolean {
  const gap = addressGap(symbolic, a, b);
  if (spansTwoPointers(gap)) return true;
  if (interleave(a, b, gap)) return false;
  const at = symbolic.dominators.dominates(a.block, b.block) ? b.block : a.block;
  return !provesAtMost(symbolic, constant(a.size), gap, at) && !provesAtMost(symbolic, gap, constant(-b.size), at);
}

/** An access in every iteration of one execution of a loop; without a loop, at one moment. */
export interface Sweep {
  readonly access: Access;
  readonly loop: Loop | undefined;
}

/** At least this many bytes lie between the end of one sweep and the start of the other. */
export function roomBetween(symbolic: Symbolic, low: Sweep, high: Sweep): Polynomial | undefined {
  const edge = ({ access, loop }: Sweep, bound: typeof lowerBound): Polynomial | undefined =>
    loop ? bound(symbolic, addressOf(symbolic, access), loop, access.block) : addressOf(symbolic, access);
  const top = edge(low, upperBound);
  const bottom = top && edge(high, lowerBound);
  return top && bottom && offset(minus(bottom, top), -low.access.size);
}

function isBelow(symbolic: Symbolic, low: Sweep, high: Sweep): boolean {
  const room = roomBetween(symbolic, low, high);
  const blocks = new Set([low.access.block, high.access.block]);
  return room !== undefined && [...blocks].some((block) => provesNonNegative(symbolic, room, block));
}

export function sweepsOverlap(symbolic: Symbolic, a: Sweep, b: Sweep): boolean {
  const gap = minus(addressOf(symbolic, b.access), addressOf(symbolic, a.access));
  if (spansTwoPointers(gap)) return true;
  // The varying terms do not cancel, since each access has its own iteration.
  const varying = [a, b].flatMap(({ access, loop }) =>
    loop ? varyingPart(addressOf(symbolic, access), loop).terms : [],
  );
  if (interleave(a.access, b.access, { constant: gap.constant, terms: [...gap.terms, ...varying] })) return false;
  return !isBelow(symbolic, a, b) && !isBelow(symbolic, b, a);
}

/** Whether the addresses may overlap in any two iterations, equal or not, of one execution of a loop. */
export function addressesEverOverlap(symbolic: Symbolic, a: Access, b: Access, loop: Loop): boolean {
  return sweepsOverlap(symbolic, { access: a, loop }, { access: b, loop });
}

/** The least d ≥ 1 for which `gap + stride × d` makes the accesses overlap. */
function leastDistance(a: Access, b: Access, gap: bigint, stride: bigint): bigint | undefined {
  if (stride < 0n) return leastDistance(b, a, -gap, -stride);
  const reaches = stride === 0n ? 1n : floorDivide(-b.size - gap, stride) + 1n;
  const distance = greater(reaches, 1n);
  return overlapAt(a, b, gap + stride * distance) ? distance : undefined;
}

/** For accesses with one symbolic stride that are a whole number of strides apart, give or take a constant. */
function distanceInStrides(symbolic: Symbolic, a: Access, b: Access, gap: Polynomial, stride: Polynomial) {
  const [lead] = stride.terms;
  const strides = (gap.terms.find(({ key }) => key === lead.key)?.coefficient ?? 0n) / lead.coefficient;
  const rest = constantValue(minus(gap, scale(stride, strides)));
  if (rest === undefined) return 1n;
  const wide = constant(absolute(rest) + greater(a.size, b.size));
  if (![stride, negate(stride)].some((length) => provesAtMost(symbolic, wide, length, a.block))) return 1n;
  return strides < 0n && overlapAt(a, b, rest) ? -strides : undefined;
}

/** Whether `b`, in the iterations after the present one, stays to one side of where `a` is now. */
function staysClear(symbolic: Symbolic, a: Access, b: Access, line: Affine, loop: Loop): boolean {
  const holds = (p: Polynomial) => provesNonNegative(symbolic, p, a.block);
  const rising = holds(line.step);
  if (!rising && !holds(negate(line.step))) return false;
  const last = symbolic.tripCount(loop)?.last;
  const gapIn = (iteration: Polynomial) => minus(plus(line.start, times(line.step, iteration)), addressOf(symbolic, a));
  const ends = [gapIn(offset(fromAtom(symbolic.atoms.counter(loop)), 1)), last && gapIn(last)];
  const [least, greatest] = rising ? ends : ends.toReversed();
  return (
    (least !== undefined && holds(offset(least, -a.size))) ||
    (greatest !== undefined && holds(offset(negate(greatest), -b.size)))
  );
}

/** Whether the gap is a whole number of rows and a constant, and the loop does not run for the length of a row. */
function staysInRow(symbolic: Symbolic, a: Access, b: Access, gap: Polynomial, stride: bigint, loop: Loop): boolean {
  if (stride < 0n) return staysInRow(symbolic, b, a, negate(gap), -stride, loop);
  const row = commonFactor(gap);
  const last = symbolic.tripCount(loop)?.last;
  if (!last || row === 0n || row > MAX_STRIDE) return false;
  const phase = residue(gap.constant, row);
  return (
    phase + stride >= a.size && provesAtMost(symbolic, scale(last, stride), constant(row - b.size - phase), loop.header)
  );
}

/** Of an innermost loop: the least d ≥ 1 such that `b` may touch what `a` touched d iterations earlier. */
export function addressDistance(symbolic: Symbolic, a: Access, b: Access, loop: Loop): number | undefined {
  const [first, second] = [a, b].map((access) => affineIn(symbolic, addressOf(symbolic, access), loop));
  let distance: bigint | undefined = 1n;
  if (first && second && constantValue(minus(first.step, second.step)) === 0n) {
    const gap = reduce(minus(second.start, first.start), symbolic.pointer);
    const stride = constantValue(first.step);
    if (stride === undefined) distance = distanceInStrides(symbolic, a, b, gap, first.step);
    else if (absolute(stride) > MAX_STRIDE) return 1;
    else if (gap.terms.length === 0) distance = leastDistance(a, b, gap.constant, stride);
    else if (staysInRow(symbolic, a, b, gap, stride, loop)) return undefined;
  }
  if (distance === undefined) return undefined;
  const last = symbolic.tripCount(loop)?.last;
  if (last && provesAtMost(symbolic, last, constant(distance - 1n), loop.header)) return undefined;
  if (second && staysClear(symbolic, a, b, second, loop)) return undefined;
  return addressesEverOverlap(symbolic, a, b, loop) ? Number(distance) : undefined;
}
