/**
 * Liveness under predicates: a value matters only where the guards of all that it reaches may hold. The half of a
 * select whose guard excludes those is dropped, and with it the life of its source. Requires Mcode in SSA form.
 */
import { forEachUse } from '../lcode/builder.js';
import type { Reg } from '../lcode/ir.js';
import type { InstructionSet } from './code-generator.js';
import { areDisjoint, guardImplications, type Implications } from './guards.js';
import {
  countRegisters,
  isVirtual,
  type MachineBlock,
  type MachineFunction,
  type MachineOp,
  type RegisterCounts,
} from './mcode.js';

function pruneBlock(isa: InstructionSet, { ops }: MachineBlock, { uses, definitions }: RegisterCounts): void {
  const known = new Map<Reg, Implications>();
  guardImplications(isa, ops, known);
  const impliedBy = ({ guard }: MachineOp): Implications =>
    (guard && definitions[guard.id] === 1 && known.get(guard)) || [];
  /** What holds wherever each register's value matters, by the readers seen so far, and how many those are. */
  const matters = new Map<Reg, Implications>();
  const seen = new Map<Reg, number>();
  const whereMatters = ([dest, ...others]: readonly Reg[]): Implications => {
    const isLocal = dest && isVirtual(dest) && definitions[dest.id] === 1 && seen.get(dest) === uses[dest.id];
    return (isLocal && others.length === 0 && matters.get(dest)) || [];
  };
  const read = (reg: Reg, where: Implications): void =>
    void matters.set(reg, matters.get(reg)?.filter((outcome) => where.includes(outcome)) ?? where);

  for (let index = ops.length - 1; index >= 0; index--) {
    const op = ops[index];
    const result = op.opcode !== 'phi' && isa.describe(op).effect === 'pure' ? whereMatters(op.dests) : [];
    forEachUse(op, (reg) => seen.set(reg, (seen.get(reg) ?? 0) + 1));
    const parts = op.inner ?? [op];
    const needed = op.inner ? parts.filter((half) => !areDisjoint(impliedBy(half), result)) : parts;
    if (op.opcode === 'select' && needed.length === 1) ops[index] = { ...needed[0], guard: undefined };
    for (const part of needed.length > 0 ? needed : parts) {
      for (const source of part.srcs) if (source.kind === 'reg') read(source, [...impliedBy(part), ...result]);
      if (part.guard) read(part.guard, []);
    }
  }
}

export function pruneSelects(func: MachineFunction, isa: InstructionSet): void {
  const blocks = func.blocks.filter(({ ops }) => ops.some(({ opcode }) => opcode === 'select'));
  if (blocks.length === 0) return;
  const counts = countRegisters(func);
  for (const block of blocks) pruneBlock(isa, block, counts);
}
