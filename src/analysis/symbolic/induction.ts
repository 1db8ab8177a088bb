/**
 * Induction analysis: gives each integer register as a polynomial in loop counters and opaque values, on demand.
 *
 * Arithmetic wraps, so a polynomial is in general only congruent to its register. It passes through a widening
 * only where it is known to be the value itself: because signed overflow is undefined, or by proof of its range.
 */
import { bitsOf, isIntType } from '../../lcode/builder.js';
import type { Block, IntType, Op, Operand, Reg } from '../../lcode/ir.js';
import type { Loop } from '../loops.js';
import { isDefinedIn, recurrenceOf, type Site, type Structure } from '../structure.js';
import { limitsOf, newAtomTable, reduce } from './atoms.js';
import { factFinder } from './conditions.js';
import { provesAtMost, provesNonNegative } from './inequalities.js';
import {
  type Atom,
  constant,
  constantDifference,
  type Domain,
  fromAtom,
  isInvariant,
  minus,
  type Polynomial,
  plus,
  scale,
  substitute,
  times,
  ZERO,
} from './polynomial.js';
import { affineIn, type Symbolic, type TripCount } from './symbolic.js';
import { findTripCount } from './trip-count.js';

/** Beyond these limits a value is left opaque, so that each register costs a bounded amount of work. */
const MAX_TERMS = 12;
const MAX_DEGREE = 4;
const MAX_NESTING = 100;
const MAX_STEP_OPS = 40;

type Reader = (operand: Operand) => Polynomial;

function arithmetic({ opcode, srcs: [first, second] }: Op, read: Reader): Polynomial | undefined {
  switch (opcode) {
    case 'add':
      return plus(read(first), read(second));
    case 'sub':
      return minus(read(first), read(second));
    case 'mul':
      return times(read(first), read(second));
    case 'shl': {
      const inRange =
        second.kind === 'int' && isIntType(first.type) && second.value >= 0n && second.value < bitsOf(first.type);
      return inRange ? scale(read(first), 1n << second.value) : undefined;
    }
    default:
      return undefined;
  }
}

/** What one iteration adds to a header's phi. If `exactly`, every addition on the way must be free of overflow. */
function stepOf(symbolic: Symbolic, phi: Op, next: Operand, loop: Loop, read: Reader, exactly: boolean) {
  let fuel = MAX_STEP_OPS;
  const gain = (operand: Operand): Polynomial | undefined => {
    if (operand === phi.dests[0]) return ZERO;
    const site = symbolic.definitionOf(operand);
    if (
      !site ||
      fuel-- <= 0 ||
      !isDefinedIn(symbolic, operand, loop) ||
      (site.block === loop.header && site.op.opcode === 'phi')
    ) {
      return undefined;
    }
    const { opcode, srcs, noWrap } = site.op;
    if (opcode === 'mov') return gain(srcs[0]);
    // A detour through 64 bits leaves the low 32 as they were.
    if (opcode === 'sext' || opcode === 'zext' || opcode === 'trunc') {
      return !exactly && phi.dests[0].type === 'i32' ? gain(srcs[0]) : undefined;
    }
    if (opcode === 'phi' || opcode === 'select') return commonGain(opcode === 'phi' ? srcs : srcs.slice(1));
    if ((opcode !== 'add' && opcode !== 'sub') || (exactly && !noWrap)) return undefined;
    const left = gain(srcs[0]);
    if (left) return (opcode === 'add' ? plus : minus)(left, read(srcs[1]));
    const right = opcode === 'add' ? gain(srcs[1]) : undefined;
    return right && plus(right, read(srcs[0]));
  };
  const commonGain = (arms: readonly Operand[]): Polynomial | undefined => {
    const first = gain(arms[0]);
    const agrees = (other?: Polynomial) => first && other && constantDifference(first, other) === 0n;
    return arms.slice(1).every((arm) => agrees(gain(arm))) ? first : undefined;
  };
  return gain(next);
}

/** Of a phi that follows another induction variable one iteration behind, as rotation leaves for `i + 4 <= n`. */
function laggingValue(
  symbolic: Symbolic,
  { initial, next }: Record<'initial' | 'next', Operand>,
  loop: Loop,
  read: Reader,
) {
  const leader = symbolic.definitionOf(next);
  const line =
    leader?.op.opcode === 'phi' && leader.block === loop.header ? affineIn(symbolic, read(next), loop) : undefined;
  const isInLine = line && constantDifference(minus(line.start, line.step), read(initial)) === 0n;
  return isInLine ? minus(read(next), line.step) : undefined;
}

function inductionOf(symbolic: Symbolic, { op, block }: Site, read: Reader, exactly: boolean): Polynomial | undefined {
  const loop = symbolic.forest.innermost[block.id];
  const recurrence = loop?.header === block ? recurrenceOf(op, loop) : undefined;
  if (!loop || !recurrence) return op.srcs.length === 1 ? read(op.srcs[0]) : undefined;
  const step = stepOf(symbolic, op, recurrence.next, loop, read, exactly);
  if (!step) return laggingValue(symbolic, recurrence, loop, read);
  if (!isInvariant(step, loop)) return undefined;
  return plus(read(recurrence.initial), times(step, fromAtom(symbolic.atoms.counter(loop))));
}

function modularOf(symbolic: Symbolic, site: Site): Polynomial | undefined {
  const { opcode, srcs } = site.op;
  if (opcode === 'phi') return inductionOf(symbolic, site, symbolic.modular, false);
  if (opcode === 'mov' || opcode === 'trunc') return symbolic.modular(srcs[0]);
  if (opcode === 'sext' || opcode === 'zext') return symbolic.valueIn(srcs[0], opcode === 'sext');
  return arithmetic(site.op, symbolic.modular);
}

function exactOf(symbolic: Symbolic, site: Site): Polynomial | undefined {
  const { opcode, srcs, noWrap } = site.op;
  const signed: Reader = (operand) => symbolic.valueIn(operand, true);
  if (opcode === 'phi') return inductionOf(symbolic, site, signed, true);
  if (opcode === 'mov') return symbolic.exact(srcs[0]);
  if (opcode === 'sext' || opcode === 'zext') return symbolic.valueIn(srcs[0], opcode === 'sext');
  return noWrap ? arithmetic(site.op, signed) : undefined;
}

function wrap(symbolic: Symbolic, p: Polynomial, domain: Domain, at: Block): Polynomial {
  const reduced = reduce(p, domain.type);
  const { min, max } = limitsOf(domain);
  const fits = (candidate: Polynomial): boolean =>
    provesAtMost(symbolic, constant(min), candidate, at) && provesAtMost(symbolic, candidate, constant(max), at);
  const asUnsigned = (atom: Atom): Polynomial | undefined =>
    atom.kind === 'value' && atom.operand.type === domain.type
      ? symbolic.atoms.wrapped(fromAtom(atom), domain)
      : undefined;
  if (fits(reduced)) return reduced;
  const unsigned = domain.signed ? undefined : substitute(reduced, asUnsigned);
  return unsigned && fits(unsigned) ? unsigned : symbolic.atoms.wrapped(reduced, domain);
}

function isManageable(p: Polynomial | undefined): p is Polynomial {
  return p !== undefined && p.terms.length <= MAX_TERMS && p.terms.every(({ atoms }) => atoms.length <= MAX_DEGREE);
}

export function analyseInduction(structure: Structure, pointer: IntType): Symbolic {
  const atoms = newAtomTable(structure);
  const findFacts = factFinder(structure);
  let nesting = 0;

  /** A question that is asked while it is being answered, or too deep in others, gets no answer. */
  const memoised = <Key, Answer>(compute: (key: Key) => Answer | undefined): ((key: Key) => Answer | undefined) => {
    const answers = new Map<Key, Answer | undefined>();
    return (key) => {
      if (answers.has(key) || nesting > MAX_NESTING) return answers.get(key);
      answers.set(key, undefined);
      nesting++;
      answers.set(key, compute(key));
      nesting--;
      return answers.get(key);
    };
  };
  const byDefinition = (compute: (site: Site, type: IntType) => Polynomial | undefined) =>
    memoised((reg: Reg) => {
      const site = structure.definitionOf(reg);
      const value = site && !site.op.guard && isIntType(reg.type) ? compute(site, reg.type) : undefined;
      return isManageable(value) ? value : undefined;
    });
  const modular = byDefinition((site, type) => {
    const value = modularOf(symbolic, site);
    return value && reduce(value, type);
  });
  const exact = byDefinition((site) => exactOf(symbolic, site));
  const wrapOperand = (operand: Operand, signed: boolean): Polynomial => {
    const at = structure.definitionOf(operand)?.block ?? structure.func.blocks[0];
    return wrap(symbolic, symbolic.modular(operand), { type: operand.type === 'i32' ? 'i32' : 'i64', signed }, at);
  };
  const signedValue = memoised((reg: Reg) => exact(reg) ?? wrapOperand(reg, true));
  const unsignedValue = memoised((reg: Reg) => {
    const [value, home] = [exact(reg), structure.definitionOf(reg)?.block];
    return value && home && provesNonNegative(symbolic, value, home) ? value : wrapOperand(reg, false);
  });
  const opaque = (operand: Operand): Polynomial => {
    if (operand.kind === 'float') throw new Error('a floating constant has no polynomial');
    return operand.kind === 'int' ? constant(operand.value) : atoms.value(operand);
  };

  const symbolic: Symbolic = {
    ...structure,
    pointer,
    atoms,
    modular: (operand) => (operand.kind === 'reg' && modular(operand)) || opaque(operand),
    exact(operand) {
      if (operand.kind !== 'reg') return opaque(operand);
      const isOpaque = () => constantDifference(symbolic.modular(operand), opaque(operand)) === 0n;
      return exact(operand) ?? (isOpaque() ? opaque(operand) : undefined);
    },
    valueIn(operand, signed) {
      const known = operand.kind === 'reg' ? (signed ? signedValue : unsignedValue)(operand) : undefined;
      if (known || signed) return known ?? opaque(operand);
      const domain: Domain = { type: operand.type === 'i32' ? 'i32' : 'i64', signed };
      return operand.kind === 'reg' ? atoms.wrapped(opaque(operand), domain) : wrapOperand(operand, false);
    },
    wrap: (p, domain, at) => wrap(symbolic, p, domain, at),
    tripCount: memoised<Loop, TripCount>((loop) => findTripCount(symbolic, loop)),
    factsAt: (block) => findFacts(symbolic, block),
  };
  return symbolic;
}
