/** The registers that an instruction reads and writes, and which of those uses may not share an instruction group. */
import type { OperandRole } from '../../../src/machine/machine.js';
import type { Instruction, Merge } from './form.js';
import { APPLICATION, BR, FR, GR, kindOf, PR } from './registers.js';

export interface Read {
  readonly register: number;
  readonly role: OperandRole;
  /** One of the many predicates that a single move covers. */
  readonly isBulk?: boolean;
}

export interface Write {
  readonly register: number;
  readonly className: string;
  readonly merge?: Merge;
  readonly ignoresGuard?: boolean;
  readonly isBulk?: boolean;
}

/** The guard is not among the reads. */
export interface Effects {
  readonly reads: readonly Read[];
  readonly writes: readonly Write[];
}

export const isConstantRegister = (register: number): boolean =>
  register === GR || register === PR || register === FR || register === FR + 1;

function predicatesIn(mask: bigint): number[] {
  return Array.from({ length: 63 }, (_, index) => PR + 1 + index).filter(
    (register) => (mask >> BigInt(register - PR)) & 1n,
  );
}

export function effectsOf({ form, operands, targetCount }: Instruction): Effects {
  const { className, traits } = form;
  const reads: Read[] = [];
  const writes: Write[] = [];
  for (const [index, { kind, register }] of operands.entries()) {
    if (register < 0 || isConstantRegister(register) || traits.speculation === 'names-entry') continue;
    if (kind === '[r]') {
      reads.push({ register, role: 'address' });
      if (traits.increments) writes.push({ register, className: 'increment' });
    } else if (index >= targetCount) {
      reads.push({ register, role: 'value' });
    } else {
      const ignoresGuard = kind === 'p' && traits.otherwise !== undefined;
      writes.push({ register, className, merge: traits.merges?.[index], ignoresGuard });
    }
  }
  for (const register of traits.reads ?? []) reads.push({ register, role: 'value' });
  for (const register of traits.writes ?? []) writes.push({ register, className });
  if (traits.readsPredicates)
    for (const register of predicatesIn(-1n)) reads.push({ register, role: 'value', isBulk: true });
  if (traits.writesPredicates) {
    for (const register of predicatesIn(traits.writesPredicates(operands)))
      writes.push({ register, className, isBulk: true });
  }
  return { reads, writes };
}

export interface Conflict {
  readonly kind: 'read' | 'guard' | 'write';
  readonly register: number;
  readonly earlier: Instruction;
  /** Whether each of the two takes part even if its guard is false. */
  readonly earlierIgnoresGuard: boolean;
  readonly laterIgnoresGuard: boolean;
}

/** A branch sees predicates, branch registers and ar.pfs at once, unless a floating-point unit wrote them. */
function mayRead(reader: Instruction, register: number, writer: Instruction, write: Write): boolean {
  if (writer.form.traits.speculation === 'check-load') return write.className !== 'increment';
  const isBranch = reader.form.traits.flow !== undefined && 'BL'.includes(reader.form.slots);
  const isForwarded = kindOf(register) === 'p' || (register >= BR && register < BR + 8) || register === APPLICATION.pfs;
  return isBranch && isForwarded && writer.form.slots !== 'F';
}

/** The writes of the instruction group so far. */
export class Group {
  private readonly written = new Map<number, { instruction: Instruction; write: Write }[]>();
  isEmpty = true;

  clear(): void {
    if (!this.isEmpty) this.written.clear();
    this.isEmpty = true;
  }

  add(instruction: Instruction, { writes }: Effects): void {
    this.isEmpty = false;
    // If a call writes anything, it also ends the group.
    if (instruction.form.traits.flow === 'call') return;
    for (const write of writes) {
      const earlier = this.written.get(write.register);
      if (earlier) earlier.push({ instruction, write });
      else this.written.set(write.register, [{ instruction, write }]);
    }
  }

  /** Each is a violation if both instructions take part. */
  conflicts(later: Instruction, { reads, writes }: Effects): Conflict[] {
    const found: Conflict[] = [];
    const consider = (kind: Conflict['kind'], register: number, laterIgnoresGuard: boolean, merge?: Merge): void => {
      for (const { instruction, write } of this.written.get(register) ?? []) {
        const isAllowed =
          kind === 'write'
            ? merge !== undefined && merge === write.merge
            : mayRead(later, register, instruction, write);
        if (isAllowed) continue;
        found.push({
          kind,
          register,
          earlier: instruction,
          earlierIgnoresGuard: write.ignoresGuard === true,
          laterIgnoresGuard,
        });
      }
    };
    if (this.written.size === 0) return found;
    const runsAnyway = later.form.traits.testsGuard === true;
    consider('guard', later.guard, true);
    for (const { register } of reads) consider('read', register, runsAnyway);
    for (const { register, merge, ignoresGuard } of writes)
      consider('write', register, runsAnyway || ignoresGuard === true, merge);
    return found;
  }
}
