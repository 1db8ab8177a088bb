/**
 * Makes a signed division by a power of two unsigned where a loop's tests and recurrences keep the dividend from being
 * negative, as in a binary search's `(low + high) / 2`. The correction for the sign would lie on the recurrence.
 */
import { analyseStructure } from '../../analysis/structure.js';
import { analyseInduction } from '../../analysis/symbolic/induction.js';
import { provesNonNegative } from '../../analysis/symbolic/inequalities.js';
import { type Atom, fromAtom, isPowerOfTwo, minus, type Polynomial } from '../../analysis/symbolic/polynomial.js';
import type { Symbolic } from '../../analysis/symbolic/symbolic.js';
import type { Block, Func, Op, Operand } from '../../lcode/ir.js';
import { removeUnreachableBlocks, targetsOf } from '../edit-cfg.js';
import type { PassContext } from '../pass.js';

/** Polynomials that one proof may look at. */
const FUEL = 40;

function isNeverNegative(symbolic: Symbolic, goal: Operand, home: Block): boolean {
  let fuel = FUEL;
  // By induction over the iterations, a phi may be assumed while its own sources are examined.
  const assumed = new Set<Op>();
  const holdsOfAtom = (atom: Atom, at: Block): boolean => {
    if (provesNonNegative(symbolic, fromAtom(atom), at)) return true;
    const site = atom.kind === 'value' ? symbolic.definitionOf(atom.operand) : undefined;
    if (!site || site.op.guard) return false;
    const { op, block } = site;
    if (dividesByPowerOfTwo(op) || op.opcode === 'shrs') return holds(op.srcs[0], block);
    if (op.opcode !== 'phi') return false;
    if (assumed.has(op)) return true;
    assumed.add(op);
    const isProved = op.srcs.every((source, index) => holds(source, targetsOf(op)[index]));
    assumed.delete(op);
    return isProved;
  };
  const holdsByTerms = ({ constant, terms }: Polynomial, at: Block): boolean =>
    constant >= 0n &&
    terms.every(({ coefficient }) => coefficient > 0n) &&
    fuel-- > 0 &&
    terms.every(({ atoms }) => atoms.every((atom) => holdsOfAtom(atom, at)));
  const holds = (operand: Operand, at: Block): boolean => {
    const value = symbolic.valueIn(operand, true);
    return (
      provesNonNegative(symbolic, value, at) ||
      symbolic.factsAt(at).some((fact) => {
        const rest = minus(value, fact);
        return rest.terms.length < value.terms.length + fact.terms.length && holdsByTerms(rest, at);
      }) ||
      holdsByTerms(value, at)
    );
  };
  return holds(goal, home);
}

function dividesByPowerOfTwo({ opcode, srcs: [, divisor] }: Op): boolean {
  return (opcode === 'divs' || opcode === 'rems') && divisor.kind === 'int' && isPowerOfTwo(divisor.value);
}

export function dropDividendSigns(func: Func, { layout }: PassContext): void {
  if (!func.ssa || func.blocks.length === 1 || !func.blocks.some(({ ops }) => ops.some(dividesByPowerOfTwo))) return;
  removeUnreachableBlocks(func);
  const symbolic = analyseInduction(analyseStructure(func), layout.pointer);
  const proved = symbolic.sites.filter(
    ({ op, block }) => dividesByPowerOfTwo(op) && isNeverNegative(symbolic, op.srcs[0], block),
  );
  for (const { op } of proved) op.opcode = op.opcode === 'divs' ? 'divu' : 'remu';
}
