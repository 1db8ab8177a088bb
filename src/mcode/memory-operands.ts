/**
 * Dugal's three foldings of memory operands: a load into the arithmetic or the comparison that reads it, and a load,
 * an operation and a store of one place into one instruction. The value then needs no register. Works within blocks,
 * on virtual registers, so it serves spill code too. Kernels are left as they are.
 */
import { mayOverlap } from '../analysis/dependence.js';
import { computeLiveIn, type LiveIn } from '../analysis/liveness.js';
import { forEachUse } from '../lcode/builder.js';
import type { Operand, Reg } from '../lcode/ir.js';
import type { InstructionSet } from './code-generator.js';
import { isVirtual, type MachineFunction, type MachineOp } from './mcode.js';

/** Each gives nothing where the target has no such instruction. None of the operations has a guard. */
export interface MemoryOperandSupport {
  /** `user`, reading from memory what `load` would have given it. */
  fromMemory(load: MachineOp, user: MachineOp): MachineOp | undefined;
  /** All three in one, where the load and the store name the same place. */
  inMemory(load: MachineOp, user: MachineOp, store: MachineOp): MachineOp | undefined;
}

interface Folding {
  readonly isa: InstructionSet;
  readonly support: MemoryOperandSupport;
  readonly spillsOnly: boolean;
}

/** The most operations that may each repeat one load. */
const MAX_READERS = 3;
/** A load is not carried further than this, which keeps the work linear. */
const MAX_DISTANCE = 64;

/** For each operation, the later ones that read its first destination; nothing where that value leaves the block. */
function readersOf(ops: readonly MachineOp[], liveIn: LiveIn): (number[] | undefined)[] {
  const readers: (number[] | undefined)[] = new Array(ops.length);
  const pending = new Map<Reg, number[]>();
  const leaving = new Set<Reg>();
  for (let index = ops.length - 1; index >= 0; index--) {
    const { dests, targets = [] } = ops[index];
    for (const { id } of targets) for (const reg of liveIn[id]) leaving.add(reg);
    if (dests.length > 0 && isVirtual(dests[0]) && !leaving.has(dests[0])) readers[index] = pending.get(dests[0]);
    for (const dest of dests) {
      pending.delete(dest);
      leaving.delete(dest);
    }
    forEachUse(ops[index], (reg) => {
      const later = pending.get(reg) ?? [];
      if (later[0] !== index) pending.set(reg, [index, ...later.slice(0, MAX_DISTANCE)]);
    });
  }
  return readers;
}

const slotOf = ({ srcs }: MachineOp): unknown => srcs.find((source) => source.kind === 'slot')?.slot;

function mayChange(isa: InstructionSet, op: MachineOp, load: MachineOp): boolean {
  const { effect, spills = false } = isa.describe(op);
  if (effect !== 'store') return effect === 'call' || effect === 'fence';
  if (spills || isa.describe(load).spills) return spills && slotOf(op) === slotOf(load);
  return !op.memory || !load.memory || op.memory.volatile === true || mayOverlap(op.memory, load.memory);
}

class BlockFolder {
  /** An operation that has been folded into a later one leaves a hole. */
  private readonly ops: (MachineOp | undefined)[];
  private readonly readers: (number[] | undefined)[];
  /** The operations that have taken in a memory operand; each has room for one. */
  private readonly full = new Set<number>();

  constructor(
    private readonly folding: Folding,
    ops: readonly MachineOp[],
    liveIn: LiveIn,
  ) {
    this.ops = [...ops];
    this.readers = readersOf(ops, liveIn);
  }

  /** Updates go first, so that no other load takes their operation. */
  run(): MachineOp[] {
    for (const index of this.ops.keys()) this.foldUpdate(index);
    for (let index = this.ops.length - 1; index >= 0; index--) this.foldLoad(index);
    return this.ops.filter((op) => op !== undefined);
  }

  private plain(index: number | undefined): MachineOp | undefined {
    const op = index === undefined || this.full.has(index) ? undefined : this.ops[index];
    return op && !op.guard && !op.merges && !op.memory?.volatile ? op : undefined;
  }

  private loadAt(index: number): MachineOp | undefined {
    const op = this.plain(index);
    const { effect, spills = false } = op ? this.folding.isa.describe(op) : {};
    return effect === 'load' && spills === this.folding.spillsOnly ? op : undefined;
  }

  /** Whether the operands have the same values, and the load would give the same, at `to` as just after `from`. */
  private lasts(from: number, to: number, operands: readonly Operand[], load?: MachineOp): boolean {
    const disturbs = (op: MachineOp | undefined): boolean =>
      op !== undefined &&
      ([op, ...(op.inner ?? [])].some(({ dests }) => dests.some((dest) => operands.includes(dest))) ||
        (load !== undefined && mayChange(this.folding.isa, op, load)));
    return to - from <= MAX_DISTANCE && !this.ops.slice(from + 1, to).some(disturbs);
  }

  private reaches(load: MachineOp, from: number, to: number): boolean {
    return !load.srcs.includes(load.dests[0]) && this.lasts(from, to, load.srcs, load);
  }

  private onlyReader(index: number | undefined): number | undefined {
    const readers = index === undefined ? undefined : this.readers[index];
    return readers?.length === 1 ? readers[0] : undefined;
  }

  private foldUpdate(index: number): void {
    const userAt = this.onlyReader(index);
    const storeAt = this.onlyReader(userAt);
    const [load, user, store] = [this.loadAt(index), this.plain(userAt), this.plain(storeAt)];
    if (!load || !user || !store || userAt === undefined || storeAt === undefined) return;
    const others = user.srcs.filter((source) => source !== load.dests[0]);
    const update = this.folding.support.inMemory(load, user, store);
    if (!update || !this.reaches(load, index, storeAt) || !this.lasts(userAt, storeAt, others)) return;
    [this.ops[index], this.ops[userAt], this.ops[storeAt]] = [undefined, undefined, update];
    this.full.add(storeAt);
  }

  private foldLoad(index: number): void {
    const [load, readers] = [this.loadAt(index), this.readers[index]];
    if (!load || !readers || readers.length > MAX_READERS) return;
    const folded = readers.map((at) => {
      const user = this.plain(at);
      return user && this.folding.support.fromMemory(load, user);
    });
    if (folded.includes(undefined) || !this.reaches(load, index, readers[readers.length - 1])) return;
    this.ops[index] = undefined;
    for (const [place, at] of readers.entries()) {
      this.ops[at] = folded[place];
      this.full.add(at);
    }
  }
}

/** A folded load can no longer run early, so a block keeps its loads where its schedule would grow. */
export function foldMemoryOperands(
  func: MachineFunction,
  isa: InstructionSet,
  support: MemoryOperandSupport,
  cycles: (ops: readonly MachineOp[], liveIn: LiveIn) => number,
): void {
  const liveIn = computeLiveIn(func);
  for (const block of func.blocks) {
    if (func.kernels.has(block)) continue;
    const folded = new BlockFolder({ isa, support, spillsOnly: false }, block.ops, liveIn).run();
    if (folded.length < block.ops.length && cycles(folded, liveIn) <= cycles(block.ops, liveIn)) block.ops = folded;
  }
}

/** After a round of spilling. */
export function foldSpillCode(func: MachineFunction, isa: InstructionSet, support: MemoryOperandSupport): void {
  const liveIn = computeLiveIn(func);
  for (const [block, count] of func.spills) {
    if (func.kernels.has(block)) continue;
    const folded = new BlockFolder({ isa, support, spillsOnly: true }, block.ops, liveIn).run();
    func.spills.set(block, count - (block.ops.length - folded.length));
    block.ops = folded;
  }
}
