/** Interns the atoms of one function's polynomials, and simplifies the derived ones as it makes them. */
import { bitsOf, operandKey } from '../../lcode/builder.js';
import type { IntType, Reg, SlotAddress, SymbolAddress } from '../../lcode/ir.js';
import type { Loop } from '../loops.js';
import type { Structure } from '../structure.js';
import {
  type Atom,
  type AtomMeaning,
  atomsOf,
  commonFactor,
  constant,
  constantDifference,
  type Domain,
  floorDivide,
  fromAtom,
  keyOf,
  mapCoefficients,
  offset,
  type Polynomial,
  substitute,
} from './polynomial.js';

export interface AtomTable {
  value(operand: Reg | SymbolAddress | SlotAddress): Polynomial;
  counter(loop: Loop): Atom;
  wrapped(of: Polynomial, domain: Domain): Polynomial;
  quotient(of: Polynomial, divisor: bigint): Polynomial;
  max(of: Polynomial, other: Polynomial, domain: Domain): Polynomial;
}

export function limitsOf({ type, signed }: Domain): { min: bigint; max: bigint } {
  const count = 1n << BigInt(bitsOf(type));
  return signed ? { min: -count / 2n, max: count / 2n - 1n } : { min: 0n, max: count - 1n };
}

/** The simplest polynomial that is congruent to this one in a type. */
export function reduce(p: Polynomial, type: IntType): Polynomial {
  const bits = bitsOf(type);
  const contents = (atom: Atom): Polynomial | undefined =>
    atom.kind === 'wrapped' && bitsOf(atom.domain.type) >= bits ? atom.of : undefined;
  const unwrapped = p.terms.some(({ atoms }) => atoms.some(contents)) ? substitute(p, contents) : p;
  return mapCoefficients(unwrapped, (value) => BigInt.asIntN(bits, value));
}

export function newAtomTable({ dominators, forest, definitionOf }: Structure): AtomTable {
  const known = new Map<string, Atom>();
  const blockRanks = new Map(dominators.order.map((block, index) => [block, 2 * index]));

  const intern = (key: string, meaning: AtomMeaning, rank: number, loops: readonly Loop[]): Atom => {
    const atom = known.get(key) ?? { ...meaning, id: known.size, rank, loops };
    known.set(key, atom);
    return atom;
  };
  const derived = (key: string, meaning: AtomMeaning, ...parts: Polynomial[]): Polynomial => {
    const atoms = parts.flatMap(atomsOf);
    const rank = Math.max(...atoms.map((atom) => atom.rank)) + 1 / 64;
    const loops = [...new Set(atoms.flatMap((atom) => atom.loops))];
    return fromAtom(intern(`${key}(${parts.map(keyOf).join()})`, meaning, rank, loops));
  };

  return {
    value(operand) {
      if (operand.kind !== 'reg') {
        const base = { ...operand, offset: 0n };
        return offset(fromAtom(intern(operandKey(base), { kind: 'value', operand: base }, -2, [])), operand.offset);
      }
      const block = definitionOf(operand)?.block;
      const loop = block && forest.innermost[block.id];
      const rank = block ? (blockRanks.get(block) ?? 0) + 1 : -1;
      return fromAtom(intern(operandKey(operand), { kind: 'value', operand }, rank, loop ? [loop] : []));
    },
    counter: (loop) =>
      intern(`loop${loop.header.id}`, { kind: 'counter', loop }, blockRanks.get(loop.header) ?? 0, [loop]),
    wrapped(whole, domain) {
      const of = reduce(whole, domain.type);
      if (of.terms.length === 0) return domain.signed ? of : constant(BigInt.asUintN(bitsOf(domain.type), of.constant));
      return derived(`${domain.type}${domain.signed}`, { kind: 'wrapped', of, domain }, of);
    },
    quotient(of, divisor) {
      if (commonFactor(of) % divisor === 0n) return mapCoefficients(of, (value) => floorDivide(value, divisor));
      return derived(`/${divisor}`, { kind: 'quotient', of, divisor }, of);
    },
    max(of, other, domain) {
      const lead = constantDifference(of, other);
      if (lead !== undefined) return lead > 0n ? of : other;
      return derived(`max${domain.type}${domain.signed}`, { kind: 'max', of, other, domain }, of, other);
    },
  };
}
