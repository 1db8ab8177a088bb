/**
 * Lets two values that are live at once share a register, where each is written only under a guard that excludes every
 * later read of the other. Sharing ties the two together for the final schedule, so it is tried only in place of a spill.
 */
import { computeLiveIn, type LiveIn } from '../analysis/liveness.js';
import type { Reg } from '../lcode/ir.js';
import type { InstructionSet } from '../mcode/code-generator.js';
import { areDisjoint, guardImplications, type Implications } from '../mcode/guards.js';
import type { MachineBlock, MachineFunction, MachineOp } from '../mcode/mcode.js';
import { getOrMake } from '../support/memo.js';
import { overlap, type Range } from './live-ranges.js';

interface Write {
  readonly block: MachineBlock;
  readonly index: number;
  /** As in live ranges. */
  readonly position: number;
}

export class Sharing {
  /** The writes that would spoil another value if their guards did not hold them back. */
  readonly harmless = new Set<MachineOp>();
  private readonly writes = new Map<Reg, Write[]>();
  private readonly implications = new Map<MachineBlock, Implications[]>();
  private readonly underGuards = new Set<unknown>();
  private liveIn?: LiveIn;

  constructor(
    private readonly func: MachineFunction,
    private readonly isa: InstructionSet,
    private readonly ranges: ReadonlyMap<Reg, Range>,
  ) {
    let position = 1;
    for (const block of func.blocks) {
      for (const [index, { dests, srcs, guard }] of block.ops.entries()) {
        if (guard) for (const operand of [...dests, ...srcs]) this.underGuards.add(operand);
        for (const dest of dests) getOrMake(this.writes, dest, () => []).push({ block, index, position });
        position += 2;
      }
    }
  }

  /** The writes of one register that happen while another is live. */
  private writesWithin(writer: Reg, holder: Reg): Write[] {
    const range = this.ranges.get(holder) ?? [];
    return (this.writes.get(writer) ?? []).filter(({ position }) => overlap([position, position + 1], range));
  }

  /** Whether nothing that could run after the write, where its guard holds, reads the register. */
  private spares({ block, index }: Write, reg: Reg): boolean {
    const { func, isa } = this;
    const { guard, dests, inner } = block.ops[index];
    if (!guard || inner || dests.includes(reg) || func.kernels.has(block)) return false;
    const implications = getOrMake(this.implications, block, () => guardImplications(isa, block.ops));
    this.liveIn ??= computeLiveIn(func);
    const { liveIn } = this;
    for (let later = index + 1; later < block.ops.length; later++) {
      const op = block.ops[later];
      const isRead = op.srcs.includes(reg) || op.targets?.some(({ id }) => liveIn[id].includes(reg));
      if (isRead && (op.inner || !areDisjoint(implications[index], implications[later]))) return false;
      if (op.dests.includes(reg)) return !op.merges;
    }
    return true;
  }

  mayShare(reg: Reg): boolean {
    // A false guard still clears a predicate, and the table of advanced loads knows a value by its register.
    const isAdvanced = ({ block, index }: Write): boolean => this.isa.describe(block.ops[index]).advanced === true;
    return (
      this.underGuards.has(reg) &&
      reg.type !== 'pred' &&
      reg.physical === undefined &&
      !this.writes.get(reg)?.some(isAdvanced)
    );
  }

  /** Whether a value that `mayShare` may join all of these in one register. If so, it counts as having done that. */
  tryJoin(reg: Reg, holders: readonly Reg[]): boolean {
    const clashes: Write[] = [];
    for (const holder of holders) {
      const [own, theirs] = [this.writesWithin(reg, holder), this.writesWithin(holder, reg)];
      if (own.length + theirs.length === 0 || !this.mayShare(holder)) return false;
      if (!own.every((write) => this.spares(write, holder)) || !theirs.every((write) => this.spares(write, reg)))
        return false;
      clashes.push(...own, ...theirs);
    }
    for (const { block, index } of clashes) this.harmless.add(block.ops[index]);
    return true;
  }
}
