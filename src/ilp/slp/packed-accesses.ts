/**
 * Loads and stores for superwords that are ordinary words, which must be aligned. A load that is not aligned reads the
 * words that hold its elements, one a trip, and shifts two together. Such a word lies in one page with an element that
 * the program reads, so it cannot fault.
 */
import { type Access, accessesIn } from '../../analysis/memory/access.js';
import { cannotFault, everOverlaps, overlaps } from '../../analysis/memory/memory.js';
import { constantGap } from '../../analysis/memory/subscripts.js';
import { intConstant, isFloatType, newOp, newReg } from '../../lcode/builder.js';
import type { MemoryAccess, Op, Operand, Reg, SuperwordType, Type } from '../../lcode/ir.js';
import { type Opcode, opcodeInfo } from '../../lcode/opcodes.js';
import { superwordType } from '../../lcode/superwords.js';
import { emit } from '../../opt/edit.js';
import { phisOf } from '../../opt/edit-cfg.js';
import { required } from '../../support/diagnostics.js';
import { getOrMake } from '../../support/memo.js';
import { misalignmentOf, sizeOf } from './alignment.js';
import { type WideLoop, Widener } from './widener.js';
import { accessedType, type Family } from './windows.js';

/** Makes a superword. */
export type Recipe = () => Reg;

const long = (value: number) => intConstant('i64', value);

export abstract class PackedAccesses extends Widener {
  private readonly accesses = accessesIn(this.lockstep.loop);
  private readonly pairs = new Map<Op, Reg>();
  private peeledFor?: Op;

  protected override findFamilies(): ReadonlyMap<Op, Family> {
    return new Map();
  }

  private accessAt(op: Op): Access {
    return required(
      this.accesses.find((access) => access.op === op),
      'access',
    );
  }

  private isNeverWritten(load: Op): boolean {
    const { memory, loop } = this.lockstep;
    const read = this.accessAt(load);
    return this.accesses.every(
      (other) => !other.writes || !(overlaps(memory, read, other) || everOverlaps(memory, read, other, loop)),
    );
  }

  /** Whether it lies in a known object, or between accesses that always run. */
  private mayIgnoreGuard(load: Op): boolean {
    const { memory } = this.lockstep;
    const read = this.accessAt(load);
    const gaps = this.accesses.flatMap((other) =>
      other.op.guard || other.size < read.size ? [] : (constantGap(memory, read, other) ?? []),
    );
    return cannotFault(memory, read) || (gaps.some((gap) => gap <= 0n) && gaps.some((gap) => gap >= 0n));
  }

  private isWhole(op: Op): boolean {
    return this.isConsecutive(op) && 8 * sizeOf(op) * this.lanes <= 64 && this.typeFor(accessedType(op)) !== undefined;
  }

  /** Whether a value is arithmetic on the header's phis and on invariants. */
  private hasStart(value: Operand): boolean {
    const op = this.definitionOf(value);
    if (!op || op.opcode === 'phi') return true;
    return opcodeInfo(op.opcode).effect === 'pure' && op.srcs.every((source) => this.hasStart(source));
  }

  /** A value in the first lane of the first trip. */
  private startOf(value: Operand): Operand {
    const op = this.definitionOf(value);
    if (!op) return value;
    if (op.opcode === 'phi') return this.initialOf(op);
    const srcs = op.srcs.map((source) => this.startOf(source));
    return this.beforehand(op.opcode === 'restrict' ? 'mov' : op.opcode, value.type, srcs);
  }

  private beforehand(opcode: Opcode, type: Type, srcs: Operand[], memory?: MemoryAccess): Reg {
    return emit(this.func, this.entry, opcode, type, srcs, { memory });
  }

  protected loadRecipe(op: Op, type: SuperwordType): Recipe | undefined {
    if (!this.isWhole(op) || (op.guard && !this.mayIgnoreGuard(op))) return undefined;
    const memory = this.accessOf(required(op.memory, 'access'), this.lanes);
    const misalignment = misalignmentOf(this.lockstep, op, this.peeledFor);
    const mayCarry = this.hasStart(op.srcs[0]) && this.isNeverWritten(op);
    const ahead = mayCarry && this.lanes === 2 ? this.loadAhead(op) : undefined;
    if (ahead) return () => this.carried(op, type, ahead);
    const spread = (word: Operand) => this.make(op, 'spread', type, [word, intConstant('i32', sizeOf(op))]);
    if (op.dests[0].type === 'f32') {
      return misalignment === 0
        ? () => this.make(op, 'load', type, [this.scalar(op.srcs[0], 0)], { memory })
        : undefined;
    }
    if (misalignment === 0) return () => spread(this.make(op, 'load', 'i64', [this.scalar(op.srcs[0], 0)], { memory }));
    return mayCarry ? () => spread(this.realigned(op, memory, misalignment)) : undefined;
  }

  /** Two floating scalars come in one load where they are aligned. */
  protected override loadLane(op: Op, lane: number): Operand {
    const type = this.traits.pairedLoads && isFloatType(op.dests[0].type) && this.typeFor(op.dests[0].type);
    if (!type || op.guard || !this.isConsecutive(op) || misalignmentOf(this.lockstep, op, this.peeledFor) !== 0)
      return super.loadLane(op, lane);
    const pair = getOrMake(this.pairs, op, () => {
      const memory = { ...this.accessOf(required(op.memory, 'access'), this.lanes), paired: true };
      return this.make(op, 'load', type, [this.scalar(op.srcs[0], 0)], { memory });
    });
    const value = this.laneOf(this.listOf(op), pair, lane, op.position);
    this.markFree(this.listOf(op));
    return value;
  }

  /** The load that reads now what this one will in the next trip. */
  private loadAhead(op: Op): Op | undefined {
    const read = this.accessAt(op);
    const isAhead = (other: Access) =>
      !other.writes &&
      !other.op.guard &&
      other.size === read.size &&
      other.op.dests[0].type === op.dests[0].type &&
      constantGap(this.lockstep.memory, read, other) === read.size * BigInt(this.lanes);
    return this.accesses.find(isAhead)?.op;
  }

  private carried(op: Op, type: SuperwordType, ahead: Op): Reg {
    const { pointer } = this.lockstep.memory;
    const start = this.startOf(op.srcs[0]);
    const first = this.eachLane((lane) => {
      const address = this.beforehand('add', pointer, [start, intConstant(pointer, lane * sizeOf(op))]);
      return this.beforehand('load', op.dests[0].type, [address], op.memory);
    });
    return this.carry(this.fill(this.entry, 'pack', type, first), () => this.superword(ahead.dests[0]));
  }

  private carry(initial: Reg, next: () => Operand): Reg {
    const [counter] = phisOf(this.lockstep.loop.header);
    return this.addPhi(counter, initial.type, (_, isBack) => (isBack ? next() : initial));
  }

  private realigned(op: Op, memory: MemoryAccess, known: number | undefined): Reg {
    const { size } = memory;
    const before = (opcode: Opcode, ...srcs: Operand[]) => this.beforehand(opcode, 'i64', srcs);
    const during = (opcode: Opcode, ...srcs: Operand[]) => this.make(op, opcode, 'i64', srcs);
    const start = this.startOf(op.srcs[0]);
    const down = known === undefined ? before('lowbits', start, long(size - 1)) : long(known);
    const up =
      known === undefined ? before('lowbits', before('sub', long(0), start), long(size - 1)) : long(size - known);
    const bitsIn = (bytes: Operand) =>
      bytes.kind === 'int' ? long(8 * Number(bytes.value)) : before('shl', bytes, long(3));

    // As superwords, these loads are not forwarded to others: their outer bytes are not kept from changing.
    const [bytes, one] = [superwordType('i8', size), intConstant('i32', 1)];
    const first = before('gather', this.beforehand('load', bytes, [before('sub', start, down)], memory), one);
    const address = during('add', this.scalar(op.srcs[0], 0), up);
    this.markFree(this.listOf(op));
    const high = during('gather', this.make(op, 'load', bytes, [address], { memory }), one);
    const low = this.carry(first, () => high);
    const raised = during('shl', high, bitsIn(up));
    if (known !== undefined) return during('or', during('shru', low, bitsIn(down)), raised);
    // Where the load turns out to be aligned, the word before must vanish, and no shift is by a whole word.
    if (size < 8) return during('or', during('shru', low, bitsIn(before('sub', long(size), up))), raised);
    const kept = before('shrs', before('sub', long(0), down), long(63));
    return during('or', during('and', during('shru', low, bitsIn(down)), kept), raised);
  }

  protected override store(op: Op): void {
    if (op.guard || !this.isWhole(op) || misalignmentOf(this.lockstep, op, this.peeledFor) !== 0) {
      this.eachLane((lane) => this.copy(op, lane));
      return;
    }
    const [address, value] = [this.scalar(op.srcs[0], 0), this.superword(op.srcs[1])];
    const word =
      op.srcs[1].type === 'f32' ? value : this.make(op, 'gather', 'i64', [value, intConstant('i32', sizeOf(op))]);
    this.listOf(op).push(newOp<Opcode>('store', [], [address, word], this.wideAccess(op)));
  }

  override build(results: Iterable<Reg>): WideLoop {
    const { loop } = this.lockstep;
    const store = this.accesses.find(({ op, writes }) => writes && !op.guard && this.isWhole(op))?.op;
    if (store && misalignmentOf(this.lockstep, store) !== 0) {
      this.peeledFor = store;
      for (const phi of phisOf(loop.header)) this.resumes.set(phi, newReg(this.func, phi.dests[0].type));
    }
    return { ...super.build(results), peeling: this.peeledFor && { store: this.peeledFor, resumes: this.resumes } };
  }
}
