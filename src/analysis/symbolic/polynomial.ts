/** Polynomials with integer coefficients over atoms: the symbolic values of induction and dependence analysis. */
import type { IntType, Reg, SlotAddress, SymbolAddress } from '../../lcode/ir.js';
import type { Loop } from '../loops.js';

/** A range of machine integers. */
export interface Domain {
  readonly type: IntType;
  readonly signed: boolean;
}

export type AtomMeaning =
  /** The signed value that the operand was last given. */
  | { readonly kind: 'value'; readonly operand: Reg | SymbolAddress | SlotAddress }
  /** How many times the loop's back edge has been taken since the loop was last entered. */
  | { readonly kind: 'counter'; readonly loop: Loop }
  /** The member of the domain that is congruent to a polynomial. */
  | { readonly kind: 'wrapped'; readonly of: Polynomial; readonly domain: Domain }
  /** Rounded down; the dividend is not negative, and fits an unsigned pointer-sized integer. */
  | { readonly kind: 'quotient'; readonly of: Polynomial; readonly divisor: bigint }
  /** The greater of two members of the domain. */
  | { readonly kind: 'max'; readonly of: Polynomial; readonly other: Polynomial; readonly domain: Domain };

/** Atoms are interned, so they compare by identity. */
export type Atom = AtomMeaning & {
  readonly id: number;
  /** Greater for an atom that is defined later; bounds on an atom are mostly in terms of earlier ones. */
  readonly rank: number;
  /** The atom changes within these loops, and so within those around them. */
  readonly loops: readonly Loop[];
};

export interface Term {
  readonly coefficient: bigint;
  /** By id, and never empty. */
  readonly atoms: readonly Atom[];
  readonly key: string;
}

export interface Polynomial {
  readonly constant: bigint;
  /** By key; no coefficient is zero. */
  readonly terms: readonly Term[];
}

export function constant(value: bigint | number): Polynomial {
  return { constant: BigInt(value), terms: [] };
}

export const ZERO = constant(0);

function termOf(coefficient: bigint, atoms: readonly Atom[]): Term {
  return { coefficient, atoms, key: atoms.map(({ id }) => id).join('*') };
}

export function product(coefficient: bigint, atoms: readonly Atom[]): Polynomial {
  if (atoms.length === 0 || coefficient === 0n) return constant(coefficient);
  return {
    constant: 0n,
    terms: [
      termOf(
        coefficient,
        atoms.toSorted((a, b) => a.id - b.id),
      ),
    ],
  };
}

export function fromAtom(atom: Atom): Polynomial {
  return product(1n, [atom]);
}

export function constantValue(p: Polynomial): bigint | undefined {
  return p.terms.length === 0 ? p.constant : undefined;
}

export function plus(p: Polynomial, q: Polynomial): Polynomial {
  const terms: Term[] = [];
  let [i, j] = [0, 0];
  while (i < p.terms.length || j < q.terms.length) {
    const [a, b] = [p.terms.at(i), q.terms.at(j)];
    if (a && b && a.key === b.key) {
      const coefficient = p.terms[i++].coefficient + q.terms[j++].coefficient;
      if (coefficient !== 0n) terms.push({ coefficient, atoms: a.atoms, key: a.key });
    } else terms.push(a && (!b || a.key < b.key) ? p.terms[i++] : q.terms[j++]);
  }
  return { constant: p.constant + q.constant, terms };
}

export function mapCoefficients(p: Polynomial, change: (value: bigint) => bigint): Polynomial {
  const terms = p.terms.map(({ coefficient, atoms, key }) => ({ coefficient: change(coefficient), atoms, key }));
  return { constant: change(p.constant), terms: terms.filter(({ coefficient }) => coefficient !== 0n) };
}

export function scale(p: Polynomial, factor: bigint): Polynomial {
  return factor === 1n ? p : mapCoefficients(p, (value) => value * factor);
}

export function negate(p: Polynomial): Polynomial {
  return scale(p, -1n);
}

export function minus(p: Polynomial, q: Polynomial): Polynomial {
  return plus(p, negate(q));
}

export function offset(p: Polynomial, by: bigint | number): Polynomial {
  return { constant: p.constant + BigInt(by), terms: p.terms };
}

export function times(p: Polynomial, q: Polynomial): Polynomial {
  let sum = plus(scale(q, p.constant), scale(variablePart(p), q.constant));
  for (const a of p.terms) {
    for (const b of q.terms) sum = plus(sum, product(a.coefficient * b.coefficient, [...a.atoms, ...b.atoms]));
  }
  return sum;
}

export function variablePart(p: Polynomial): Polynomial {
  return { constant: 0n, terms: p.terms };
}

export function keyOf(p: Polynomial): string {
  return `${p.terms.map(({ coefficient, key }) => `${coefficient}:${key}+`).join('')}${p.constant}`;
}

/** `p − q`, where that is a constant. */
export function constantDifference(p: Polynomial, q: Polynomial): bigint | undefined {
  const alike =
    p.terms.length === q.terms.length &&
    p.terms.every(
      ({ key, coefficient }, index) => key === q.terms[index].key && coefficient === q.terms[index].coefficient,
    );
  return alike ? p.constant - q.constant : undefined;
}

export function atomsOf(p: Polynomial): Atom[] {
  const found: Atom[] = [];
  for (const { atoms } of p.terms) for (const atom of atoms) if (!found.includes(atom)) found.push(atom);
  return found;
}

/** The polynomial as `slope × atom + rest`, where it is of at most the first degree in the atom. */
export function linearIn(p: Polynomial, atom: Atom): { slope: Polynomial; rest: Polynomial } | undefined {
  let slope = ZERO;
  const rest: Term[] = [];
  for (const term of p.terms) {
    if (!term.atoms.includes(atom)) {
      rest.push(term);
      continue;
    }
    const others = term.atoms.filter((factor) => factor !== atom);
    if (others.length < term.atoms.length - 1) return undefined;
    slope = plus(slope, product(term.coefficient, others));
  }
  return { slope, rest: { constant: p.constant, terms: rest } };
}

/** Replaces each atom for which there is a replacement. Does not look inside atoms. */
export function substitute(p: Polynomial, replacement: (atom: Atom) => Polynomial | undefined): Polynomial {
  let sum = constant(p.constant);
  for (const { coefficient, atoms } of p.terms) {
    const factors = atoms.map((atom) => replacement(atom) ?? fromAtom(atom));
    sum = plus(sum, factors.reduce(times, constant(coefficient)));
  }
  return sum;
}

export function variesIn(atom: Atom, loop: Loop): boolean {
  return atom.loops.some(({ header }) => loop.blocks.has(header));
}

/** The terms that pass a test, without the constant. */
export function selectTerms(p: Polynomial, keep: (term: Term) => boolean): Polynomial {
  return { constant: 0n, terms: p.terms.filter(keep) };
}

export function varyingPart(p: Polynomial, loop: Loop): Polynomial {
  return selectTerms(p, ({ atoms }) => atoms.some((atom) => variesIn(atom, loop)));
}

export function isInvariant(p: Polynomial, loop: Loop): boolean {
  return p.terms.every(({ atoms }) => !atoms.some((atom) => variesIn(atom, loop)));
}

export function absolute(value: bigint): bigint {
  return value < 0n ? -value : value;
}

export function lesser(a: bigint, b: bigint): bigint {
  return a - b < 0n ? a : b;
}

export function greater(a: bigint, b: bigint): bigint {
  return a - b > 0n ? a : b;
}

export function isPowerOfTwo(value: bigint): boolean {
  return value > 0n && (value & (value - 1n)) === 0n;
}

export function floorDivide(dividend: bigint, positiveDivisor: bigint): bigint {
  const quotient = dividend / positiveDivisor;
  return dividend % positiveDivisor < 0n ? quotient - 1n : quotient;
}

/** The greatest number that divides every variable term; 0 where there is none. */
export function commonFactor(p: Polynomial): bigint {
  let factor = 0n;
  for (const { coefficient } of p.terms) {
    for (let other = absolute(coefficient); other !== 0n; ) [factor, other] = [other, factor % other];
  }
  return factor;
}
