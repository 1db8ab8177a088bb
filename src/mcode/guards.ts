/** Which guards of a straight run of Mcode are never true together. */
import type { Reg } from '../lcode/ir.js';
import type { InstructionSet } from './code-generator.js';
import type { MachineOp } from './mcode.js';

/** Outcomes that a predicate implies. Each is a comparison's place in the run, from 1, and negated for its false side. */
export type Implications = readonly number[];

const NOTHING: Implications = [];
/** The innermost conditions are kept, since they tell most operations apart. */
const MAX_IMPLICATIONS = 12;

const isPredicate = ({ type }: Reg): boolean => type === 'pred';

export function areDisjoint(a: Implications, b: Implications): boolean {
  return a.length > 0 && a.some((outcome) => b.includes(-outcome));
}

/** For each operation, what its guard implies. `known` is left with what each predicate implies at the end. */
export function guardImplications(
  isa: InstructionSet,
  ops: readonly MachineOp[],
  known = new Map<Reg, Implications>(),
): Implications[] {
  const of = (reg: Reg): Implications => known.get(reg) ?? NOTHING;
  return ops.map((op, index) => {
    const guard = op.guard ? of(op.guard) : NOTHING;
    if (!op.dests.some(isPredicate)) return guard;
    const { complementary, conjoins, accumulates } = isa.describe(op);
    const inherited = conjoins || op.opcode === 'copy' ? op.srcs.flatMap((source) => of(source as Reg)) : NOTHING;
    for (const [place, dest] of op.dests.entries()) {
      if (!isPredicate(dest) || dest.hardwired || accumulates === 'and') continue;
      const own = complementary ? [(place === 0 ? 1 : -1) * (index + 1)] : NOTHING;
      const implied = op.merges ? NOTHING : [...new Set([...own, ...guard, ...(place === 0 ? inherited : NOTHING)])];
      known.set(dest, implied.slice(0, MAX_IMPLICATIONS));
    }
    return guard;
  });
}
