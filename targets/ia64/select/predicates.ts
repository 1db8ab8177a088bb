/**
 * Predicates and selects. Every predicate is made with its complement, and whichever goes unread is removed later.
 * A tree of `and`s or of `or`s becomes a chain of guarded compares, or parallel compares that take one cycle.
 */
import { isFloatType, newOp } from '../../../src/lcode/builder.js';
import type { Op, Operand, Reg } from '../../../src/lcode/ir.js';
import type { MachineOp } from '../../../src/mcode/mcode.js';
import { selectOp } from '../../../src/mcode/selects.js';
import { sameOperand } from '../../../src/opt/edit.js';
import { required } from '../../../src/support/diagnostics.js';
import { fits } from '../immediates.js';
import { pr } from '../registers.js';
import { type Comparison, comparisonOf, isComparison } from './comparisons.js';
import { constantOf, eitherWidth, ordered } from './integer.js';
import type { PredicatePair, Selector } from './selector.js';

const MAX_TERMS = 8;

/** A predicate or its complement. With `comparison` it can also be computed afresh. */
interface Term {
  readonly pair: PredicatePair;
  readonly comparison?: Comparison;
  /** Whether something else needs `pair` anyway. */
  readonly shared?: boolean;
}

function complement({ ifTrue, ifFalse, cheaper }: PredicatePair): PredicatePair {
  return { ifTrue: ifFalse, ifFalse: ifTrue, cheaper: cheaper === undefined ? undefined : !cheaper };
}

function negate({ pair, comparison, shared }: Term): Term {
  return {
    shared,
    pair: complement(pair),
    comparison: comparison && { ...comparison, opcodes: [comparison.opcodes[1], comparison.opcodes[0]] },
  };
}

function compareInto(s: Selector, dest: Reg, opcode: string, srcs: readonly Operand[], guard?: Reg): Reg {
  s.push(opcode, [dest, pr(s.func, 0)], [...srcs], { guard, merges: /\.(and|or)$/.test(opcode) });
  return dest;
}

function constantPredicate(s: Selector, value: boolean, guard?: Reg): Reg {
  return compareInto(s, s.newReg('pred'), value ? 'cmp.eq' : 'cmp.ne', [s.zero, s.zero], guard);
}

export function pairOf(s: Selector, operand: Operand): PredicatePair {
  if (operand.kind === 'reg') return required(s.predicates.get(operand), 'predicate');
  const [ifTrue, ifFalse] = [s.newReg('pred'), s.newReg('pred')];
  s.push(constantOf(operand) ? 'cmp.eq' : 'cmp.ne', [ifTrue, ifFalse], [s.zero, s.zero]);
  return { ifTrue, ifFalse };
}

export function guardOf(s: Selector, { guard }: Op): Reg | undefined {
  return guard && pairOf(s, guard).ifTrue;
}

function invertedBy(s: Selector, operand: Operand): Operand | undefined {
  const inversion = s.match(operand, 'xor');
  return inversion && constantOf(ordered(inversion)[1]) === 1n ? ordered(inversion)[0] : undefined;
}

/** The terms that must all hold for `operand` to be `wanted`. A tree is taken apart only if nothing else reads it. */
function termsOf(s: Selector, operand: Operand, wanted: boolean, home: Op, depth: number, isShared = false): Term[] {
  const isNear = operand.kind === 'reg' && s.definitions.block[operand.id] === s.definitions.block[home.dests[0].id];
  const definition = isNear && depth < MAX_TERMS ? s.definitions.op[operand.id] : undefined;
  const shared = isShared || !s.isUsedOnce(operand);
  const inverted = definition && invertedBy(s, operand);
  if (inverted) return termsOf(s, inverted, !wanted, home, depth + 1, shared);
  if (!shared && definition?.opcode === (wanted ? 'and' : 'or')) {
    return definition.srcs.flatMap((source) => termsOf(s, source, wanted, home, depth + 1));
  }
  const comparison = definition && isComparison(definition) ? comparisonOf(s, definition) : undefined;
  const term = { pair: pairOf(s, operand), comparison, shared };
  return [wanted ? term : negate(term)];
}

/** Clears `dest` unless the term holds, or sets it if the term holds. */
function accumulate(s: Selector, dest: Reg, { pair, comparison }: Term, kind: 'and' | 'or'): void {
  if (comparison?.parallel) compareInto(s, dest, `${comparison.opcodes[0]}.${kind}`, comparison.srcs);
  else if (kind === 'or') compareInto(s, dest, 'cmp.eq.or', [s.zero, s.zero], pair.ifTrue);
  else compareInto(s, dest, 'cmp.ne.and', [s.zero, s.zero], pair.ifFalse);
}

function allOf(s: Selector, terms: readonly Term[]): Reg {
  // A chain takes one operation fewer, which is what counts in a loop; parallel compares take fewer cycles.
  if (!s.inLoopBody && terms.every(({ comparison }) => comparison?.parallel)) {
    const dest = constantPredicate(s, true);
    for (const term of terms) accumulate(s, dest, term, 'and');
    return dest;
  }
  const guard = terms.find(({ comparison }) => !comparison) ?? terms.find(({ shared }) => shared);
  const others = terms.filter((term) => term !== guard);
  // With three or more, a chain is longer than one compare followed by the rest in parallel.
  const serial = others.filter(({ comparison }) => comparison && (!comparison.parallel || others.length <= 2));
  const chained = serial.length > 0 ? serial : others.filter(({ comparison }) => comparison).slice(0, 1);
  let dest = chained.length > 0 ? guard?.pair.ifTrue : constantPredicate(s, true, guard?.pair.ifTrue);
  for (const { comparison } of chained) {
    if (comparison) dest = compareInto(s, s.newReg('pred'), comparison.opcodes[0], comparison.srcs, dest);
  }
  const result = required(dest, 'conjunction');
  for (const term of others) if (!chained.includes(term)) accumulate(s, result, term, 'and');
  return result;
}

function anyOf(s: Selector, terms: readonly Term[]): Reg {
  const seed = terms.find(({ comparison }) => comparison && (s.inLoopBody || !comparison.parallel));
  const dest = seed?.comparison
    ? compareInto(s, s.newReg('pred'), seed.comparison.opcodes[0], seed.comparison.srcs)
    : constantPredicate(s, false);
  for (const term of terms) if (term !== seed) accumulate(s, dest, term, 'or');
  return dest;
}

function conjunction(s: Selector, terms: readonly Term[]): PredicatePair {
  return { ifTrue: allOf(s, terms), ifFalse: anyOf(s, terms.map(negate)), cheaper: true };
}

function choosePredicate(
  s: Selector,
  condition: PredicatePair,
  whenTrue: PredicatePair,
  whenFalse: PredicatePair,
): PredicatePair {
  const arms = [
    conjunction(s, [{ pair: condition }, { pair: whenTrue }]),
    conjunction(s, [{ pair: complement(condition) }, { pair: whenFalse }]),
  ];
  return complement(
    conjunction(
      s,
      arms.map((pair) => ({ pair: complement(pair) })),
    ),
  );
}

export function selectPredicate(s: Selector, op: Op): PredicatePair {
  const [a, b, c] = op.srcs;
  if (isComparison(op)) {
    const { opcodes, srcs } = comparisonOf(s, op);
    const [ifTrue, ifFalse] = [s.newReg('pred'), s.newReg('pred')];
    s.push(opcodes[0], [ifTrue, ifFalse], [...srcs]);
    return { ifTrue, ifFalse };
  }
  switch (op.opcode) {
    case 'and':
      return conjunction(
        s,
        op.srcs.flatMap((source) => termsOf(s, source, true, op, 0)),
      );
    case 'or':
      return complement(
        conjunction(
          s,
          op.srcs.flatMap((source) => termsOf(s, source, false, op, 0)),
        ),
      );
    case 'xor': {
      const inverted = invertedBy(s, op.dests[0]);
      if (inverted) return complement(pairOf(s, inverted));
      return choosePredicate(s, pairOf(s, a), complement(pairOf(s, b)), pairOf(s, b));
    }
    case 'select':
      return choosePredicate(s, pairOf(s, a), pairOf(s, b), pairOf(s, c));
    default:
      return pairOf(s, a);
  }
}

/** `fmin` and `fmax` give their second source unless the first is strictly the one sought, as these selects do. */
function extremum(s: Selector, condition: Operand, whenTrue: Operand, whenFalse: Operand): Reg | undefined {
  const [less, greater] = s.match(condition, 'flt')?.srcs ?? [];
  const are = (a: Operand, b: Operand): boolean => sameOperand(whenTrue, a) && sameOperand(whenFalse, b);
  const opcode = less && (are(less, greater) ? 'fmin' : are(greater, less) && 'fmax');
  return opcode ? s.float(opcode, [s.reg(whenTrue), s.reg(whenFalse)]) : undefined;
}

export function selectValue(s: Selector, { srcs: [condition, whenTrue, whenFalse], dests }: Op): Reg {
  const direct = extremum(s, condition, whenTrue, whenFalse);
  if (direct) return direct;
  const { ifTrue, ifFalse, cheaper } = pairOf(s, condition);
  const dest = s.newReg(isFloatType(dests[0].type) ? 'f80' : 'i64');
  const half = (value: Operand, guard: Reg): MachineOp => {
    const isImmediate = value.kind === 'int' && fits(value.value, 22);
    return newOp(isImmediate ? 'mov' : 'copy', [dest], [isImmediate ? value : s.reg(value)], {
      guard,
      position: s.position,
    });
  };
  const halves = [half(whenFalse, ifFalse), half(whenTrue, ifTrue)];
  s.ops.push(selectOp(dest, cheaper === false ? halves.reverse() : halves));
  if (dest.type === 'i64') s.widths.set(dest, eitherWidth(s.widthOf(s.reg(whenTrue)), s.widthOf(s.reg(whenFalse))));
  return dest;
}
