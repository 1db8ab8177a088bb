/**
 * Keeps list scheduling from causing spills. It knows how many registers each point of the original order needs, and
 * lets an operation overtake others only if its results fit at every point that it passes.
 */
import { forEachUse } from '../lcode/builder.js';
import type { Reg } from '../lcode/ir.js';
import { bankOf, type FileName, fileOfBank, isVirtual, type MachineOp, readsOf } from '../mcode/mcode.js';
import { getOrMake } from '../support/memo.js';

/** In a smaller file, arguments that wait in their registers could leave too few for the spill code of one operation. */
const SMALL_FILE = 12;

export type RegisterLimits = Readonly<Record<FileName, number>>;

function isFixedCopy({ opcode, dests, srcs }: MachineOp): boolean {
  return (
    opcode === 'copy' && [...dests, ...srcs].some((reg) => reg.kind === 'reg' && !isVirtual(reg) && !reg.hardwired)
  );
}

export class RegisterPressure {
  /** For each bank, the most values that are live just before or just after each operation. */
  private readonly profiles = new Map<number, Int32Array>();
  private readonly readersLeft = new Map<Reg, number>();
  private readonly reads: readonly Reg[][];
  private readonly issued: Uint8Array;
  /** Copies to and from machine registers that keep their places, in order. */
  private readonly pinned: number[];
  private oldest = 0;

  constructor(
    private readonly ops: readonly MachineOp[],
    private readonly limits: RegisterLimits,
    private readonly isReadLater: (reg: Reg) => boolean,
  ) {
    this.issued = new Uint8Array(ops.length);
    this.reads = ops.map((op) => readsOf([op]).filter(isVirtual));
    for (const reg of this.reads.flat()) this.readersLeft.set(reg, (this.readersLeft.get(reg) ?? 0) + 1);
    const isSmall = Math.min(limits.int, limits.float) < SMALL_FILE;
    this.pinned = isSmall ? [...ops.keys()].filter((index) => isFixedCopy(ops[index])) : [];
    this.measure();
  }

  private measure(): void {
    const { ops } = this;
    const banks = new Map<number, Set<Reg>>();
    for (const reg of [...this.readersLeft.keys(), ...ops.flatMap(({ dests }) => dests.filter(isVirtual))])
      getOrMake(banks, bankOf(reg), () => new Set()).add(reg);
    for (const [bank, own] of banks) {
      if (own.size <= this.limits[fileOfBank(bank)]) continue;
      const live = new Set([...own].filter(this.isReadLater));
      const profile = getOrMake(this.profiles, bank, () => new Int32Array(ops.length));
      for (let index = ops.length - 1; index >= 0; index--) {
        const after = live.size;
        for (const dest of ops[index].dests) live.delete(dest);
        forEachUse(ops[index], (reg) => own.has(reg) && live.add(reg));
        profile[index] = Math.max(after, live.size);
      }
    }
  }

  /** The registers that issuing it now takes, less those that it frees. */
  private growth(index: number, bank: number): number {
    const [reads, { dests }] = [this.reads[index], this.ops[index]];
    const dies = (reg: Reg): boolean =>
      this.readersLeft.get(reg) === 1 && !this.isReadLater(reg) && !dests.includes(reg);
    const born = dests.filter((reg) => isVirtual(reg) && bankOf(reg) === bank && !reads.includes(reg));
    return born.length - reads.filter((reg) => bankOf(reg) === bank && dies(reg)).length;
  }

  /** The oldest operation is always admitted, so scheduling always ends. */
  admits(index: number): boolean {
    if (index === this.oldest) return true;
    if (this.pinned.length > 0 && this.pinned[0] <= index) return false;
    for (const [bank, profile] of this.profiles) {
      const growth = this.growth(index, bank);
      for (let passed = this.oldest; growth > 0 && passed < index; passed++) {
        if (!this.issued[passed] && profile[passed] + growth > this.limits[fileOfBank(bank)]) return false;
      }
    }
    return true;
  }

  issue(index: number): void {
    for (const [bank, profile] of this.profiles) {
      const growth = this.growth(index, bank);
      for (let passed = this.oldest; passed < index; passed++) profile[passed] += growth;
    }
    for (const reg of this.reads[index]) this.readersLeft.set(reg, (this.readersLeft.get(reg) ?? 0) - 1);
    this.issued[index] = 1;
    while (this.issued[this.oldest]) this.oldest++;
    if (this.pinned[0] === index) this.pinned.shift();
  }
}
