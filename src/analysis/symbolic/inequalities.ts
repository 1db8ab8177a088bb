/**
 * Proves inequalities between polynomials by replacing one atom after another with a bound on it,
 * the latest atom first, as in Blume and Eigenmann's range test.
 */
import type { Block, Operand } from '../../lcode/ir.js';
import type { Loop } from '../loops.js';
import { limitsOf } from './atoms.js';
import { extremeOfDrift } from './drift.js';
import {
  type Atom,
  absolute,
  atomsOf,
  constant,
  constantValue,
  fromAtom,
  linearIn,
  minus,
  negate,
  offset,
  type Polynomial,
  plus,
  scale,
  times,
  variesIn,
  ZERO,
} from './polynomial.js';
import type { Symbolic } from './symbolic.js';
import { rangeOf } from './value-range.js';

/** Substitutions that one proof may try. */
const FUEL = 80;

function factsOfQuotient(quotient: Polynomial, dividend: Polynomial, divisor: bigint): Polynomial[] {
  const remainder = minus(dividend, scale(quotient, divisor));
  return [remainder, minus(constant(divisor - 1n), remainder)];
}

/** Of a register that a right shift or an unsigned division by a small constant defines. */
function factsOfShift(symbolic: Symbolic, operand: Operand, self: Polynomial): Polynomial[] {
  const op = symbolic.definitionOf(operand)?.op;
  const by = op?.srcs.at(1);
  if (!op || op.guard || by?.kind !== 'int' || by.value < 1n || by.value > 16n) return [];
  const signed = op.opcode === 'shrs';
  const divisor = signed || op.opcode === 'shru' ? 1n << by.value : op.opcode === 'divu' ? by.value : 1n;
  return divisor > 1n ? factsOfQuotient(self, symbolic.valueIn(op.srcs[0], signed), divisor) : [];
}

/** Polynomials that are never negative, by the meaning of the atom. */
function factsOfAtom(symbolic: Symbolic, atom: Atom): Polynomial[] {
  const self = fromAtom(atom);
  const within = ({ min, max }: { min: bigint; max: bigint }) => [offset(self, -min), offset(negate(self), max)];
  switch (atom.kind) {
    case 'value':
      return [...factsOfShift(symbolic, atom.operand, self), ...within(rangeOf(symbolic, atom.operand))];
    case 'counter': {
      const count = symbolic.tripCount(atom.loop);
      return count ? [self, minus(count.last, self)] : [self];
    }
    case 'wrapped':
      return within(limitsOf(atom.domain));
    case 'quotient':
      return [self, ...factsOfQuotient(self, atom.of, atom.divisor)];
    case 'max':
      return [minus(self, atom.of), minus(self, atom.other), ...within(limitsOf(atom.domain))];
  }
}

function latestAtom(atoms: readonly Atom[]): Atom {
  return atoms.reduce((a, b) => (b.rank > a.rank || (b.rank === a.rank && b.id > a.id) ? b : a));
}

export function provesNonNegative(symbolic: Symbolic, goal: Polynomial, at: Block): boolean {
  if (goal.terms.length === 0) return goal.constant >= 0n;
  const facts = symbolic.factsAt(at);
  let fuel = FUEL;

  const prove = (p: Polynomial, used: readonly Polynomial[]): boolean => {
    if (p.terms.length === 0) return p.constant >= 0n;
    if (fuel-- <= 0) return false;
    const atom = latestAtom(atomsOf(p));
    const slope = linearIn(p, atom)?.slope;
    if (!slope) return false;
    const rising = prove(slope, []);
    if (!rising && !prove(negate(slope), [])) return false;
    return [...facts, ...factsOfAtom(symbolic, atom)].some((fact) => {
      const weight = constantValue(linearIn(fact, atom)?.slope ?? ZERO);
      if (!weight || weight > 0n !== rising || used.includes(fact)) return false;
      const rest = minus(scale(p, absolute(weight)), times(rising ? slope : negate(slope), fact));
      return prove(rest, [...used, fact]);
    });
  };
  return prove(goal, []);
}

export function provesAtMost(symbolic: Symbolic, p: Polynomial, q: Polynomial, at: Block): boolean {
  return provesNonNegative(symbolic, minus(q, p), at);
}

/** An atom whose range is wider than this is taken to be unbounded. */
const WIDEST_USEFUL_RANGE = 1n << 17n;

/** The least (or greatest) value of an atom, in terms of earlier atoms. */
function extremeOfAtom(symbolic: Symbolic, atom: Atom, least: boolean): Polynomial | undefined {
  if (atom.kind === 'counter') return least ? ZERO : symbolic.tripCount(atom.loop)?.last;
  if (atom.kind === 'max') return least ? atom.of : undefined;
  if (atom.kind === 'quotient') return least ? ZERO : undefined;
  if (atom.kind === 'wrapped') return undefined;
  const drifting = extremeOfDrift(symbolic, atom.operand, least);
  if (drifting) return drifting;
  const { min, max } = rangeOf(symbolic, atom.operand);
  return max - min > WIDEST_USEFUL_RANGE ? undefined : constant(least ? min : max);
}

/**
 * A polynomial that is invariant in a loop and is never more than `p` is at a block within it. Where the sign of a
 * slope cannot be proved, `assume` is asked to make sure that a polynomial is not negative, and says if it will.
 */
export function lowerBound(
  symbolic: Symbolic,
  p: Polynomial,
  loop: Loop,
  at: Block,
  assume?: (nonNegative: Polynomial) => boolean,
): Polynomial | undefined {
  for (let bound = p; ; ) {
    const varying = atomsOf(bound).filter((atom) => variesIn(atom, loop));
    if (varying.length === 0) return bound;
    const atom = latestAtom(varying);
    const line = linearIn(bound, atom);
    if (!line) return undefined;
    let rising = provesNonNegative(symbolic, line.slope, at);
    if (!rising && !provesNonNegative(symbolic, negate(line.slope), at)) {
      // Strides are nearly always positive, so the coefficient is the best guess at the sign.
      rising = line.slope.terms[0].coefficient > 0n;
      if (!assume?.(rising ? line.slope : negate(line.slope))) return undefined;
    }
    const extreme = extremeOfAtom(symbolic, atom, rising);
    if (!extreme) return undefined;
    bound = plus(line.rest, times(line.slope, extreme));
  }
}

export function upperBound(
  symbolic: Symbolic,
  p: Polynomial,
  loop: Loop,
  at: Block,
  assume?: (nonNegative: Polynomial) => boolean,
): Polynomial | undefined {
  const bound = lowerBound(symbolic, negate(p), loop, at, assume);
  return bound && negate(bound);
}
