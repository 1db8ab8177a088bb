/**
 * Rewrites operations on superwords as operations on their lanes, and so defines what they mean. A lane of 8 or 16
 * bits becomes an `i32` that is extended with its sign.
 */
import { required } from '../support/diagnostics.js';
import { getOrMake } from '../support/memo.js';
import { cloneOp, intConstant, newOp, newReg, type OpDetails } from './builder.js';
import type { Func, Op, Operand, Reg, ScalarType, SuperwordType, Type } from './ir.js';
import type { Opcode } from './opcodes.js';
import { isSuperword, LANE_BYTES, laneCount, laneType, scalarOpcode, scalarType, superwordOf } from './superwords.js';

const EXTENSIONS: Readonly<Record<string, Opcode>> = { i8: 'sext8', i16: 'sext16' };

/** The comparison that chooses the first source, and whether it takes the sources in turn. */
const EXTREMES: Readonly<Partial<Record<Opcode, readonly [Opcode, boolean]>>> = {
  vmin: ['lt', true],
  vmax: ['lt', false],
  vminu: ['ltu', true],
  vmaxu: ['ltu', false],
};

class Scalariser {
  private readonly lanes = new Map<Reg, Reg[]>();
  private ops: Op[] = [];
  private position: Op['position'];

  constructor(private readonly func: Func) {}

  private regIn(reg: Reg, lane: number): Reg {
    if (!isSuperword(reg.type)) return reg;
    const make = () => Array.from({ length: laneCount(reg.type) }, () => newReg(this.func, scalarType(reg.type)));
    return getOrMake(this.lanes, reg, make)[lane];
  }

  private push(opcode: Opcode, dests: Reg[], srcs: Operand[], details?: OpDetails<Opcode>): void {
    this.ops.push(newOp(opcode, dests, srcs, { ...details, position: this.position }));
  }

  private make(opcode: Opcode, type: ScalarType, srcs: Operand[], details?: OpDetails<Opcode>): Reg {
    const dest = newReg(this.func, type);
    this.push(opcode, [dest], srcs, details);
    return dest;
  }

  /** A constant is the same in every lane, and is cut to the lanes of the type. */
  private valueIn(operand: Operand, lane: number, type: Type): Operand {
    if (operand.kind === 'reg') return this.regIn(operand, lane);
    const isNarrow = laneType(type) in EXTENSIONS && operand.kind === 'int' && operand.type === 'i32';
    return isNarrow ? intConstant('i32', BigInt.asIntN(laneBits(type), operand.value)) : operand;
  }

  private unsigned(value: Operand, type: Type): Operand {
    if (!(laneType(type) in EXTENSIONS)) return value;
    return this.make('and', 'i32', [value, intConstant('i32', 2 ** laneBits(type) - 1)]);
  }

  /** One lane of an operation, under that lane of its guard. */
  private finish(op: Op, lane: number, opcode: Opcode, srcs: Operand[], memory = op.memory): void {
    const guard = op.guard && this.regIn(op.guard, lane);
    const dests = op.dests.map((dest) => this.regIn(dest, lane));
    const extension = op.opcode !== 'phi' && op.dests.length > 0 && EXTENSIONS[laneType(op.dests[0].type)];
    const details = { guard, merges: op.merges };
    if (extension) this.push(extension, dests, [this.make(opcode, 'i32', srcs, { guard, memory })], details);
    else this.push(opcode, dests, srcs, { ...details, memory, targets: op.targets?.slice() });
  }

  private accessLane(op: Op, lane: number, type: SuperwordType): void {
    const [base, ...stored] = op.srcs;
    const memory = required(op.memory, 'size of an access');
    const size = memory.size / laneCount(type);
    const pointer = base.type === 'i32' ? 'i32' : 'i64';
    const address = lane === 0 ? base : this.make('add', pointer, [base, intConstant(pointer, lane * size)]);
    const values = stored.map((value) => this.valueIn(value, lane, type));
    this.finish(op, lane, op.opcode, [address, ...values], { ...memory, size, paired: undefined, summary: undefined });
  }

  private computeLane(op: Op, lane: number): void {
    const { type } = op.srcs.findLast((source) => isSuperword(source.type)) ?? op.dests[0];
    const cutTo = op.opcode === 'vselect' ? op.dests[0].type : type;
    const srcs = op.srcs.map((source) => this.valueIn(source, lane, cutTo));
    const extreme = EXTREMES[op.opcode];
    if (extreme) {
      const isFirst = this.make(extreme[0], 'pred', extreme[1] ? srcs : srcs.toReversed());
      this.finish(op, lane, 'select', [isFirst, ...srcs]);
      return;
    }
    if (op.opcode === 'vmulshrs' || op.opcode === 'vmulshru') {
      const isSigned = op.opcode === 'vmulshrs';
      const factors = srcs.slice(0, 2).map((factor) => (isSigned ? factor : this.unsigned(factor, type)));
      this.finish(op, lane, isSigned ? 'shrs' : 'shru', [this.make('mul', 'i32', factors), srcs[2]]);
      return;
    }
    if (op.opcode === 'vshru') srcs[0] = this.unsigned(srcs[0], type);
    this.finish(op, lane, scalarOpcode(op.opcode) ?? op.opcode, srcs);
  }

  private sumOfDistances(op: Op, type: SuperwordType): Operand {
    let sum: Operand = intConstant('i32', 0);
    for (let lane = 0; lane < laneCount(type); lane++) {
      const [a, b] = op.srcs.map((source) => this.unsigned(this.valueIn(source, lane, type), type));
      const [ahead, behind] = [this.make('sub', 'i32', [a, b]), this.make('sub', 'i32', [b, a])];
      const distance = this.make('select', 'i32', [this.make('lt', 'pred', [a, b]), behind, ahead]);
      sum = this.make('add', 'i32', [sum, distance]);
    }
    return sum;
  }

  /** Of `spread` and `gather`: the bits of an element, and where one lane's lies in the word. */
  private elementOf({ srcs: [, size] }: Op, lane: number): { mask: Operand; place: Operand } {
    const bits = size.kind === 'int' ? 8n * size.value : 0n;
    return { mask: intConstant('i64', (1n << bits) - 1n), place: intConstant('i32', bits * BigInt(lane)) };
  }

  private gathered(op: Op, type: SuperwordType): Operand {
    let word: Operand = intConstant('i64', 0);
    for (let lane = 0; lane < laneCount(type); lane++) {
      const { mask, place } = this.elementOf(op, lane);
      const element = this.make('and', 'i64', [this.make('zext', 'i64', [this.valueIn(op.srcs[0], lane, type)]), mask]);
      word = this.make('or', 'i64', [word, this.make('shl', 'i64', [element, place])]);
    }
    return word;
  }

  private expandLane(op: Op, lane: number, type: SuperwordType): void {
    const { opcode, srcs } = op;
    if (op.memory) this.accessLane(op, lane, type);
    else if (opcode === 'splat' || opcode === 'pack')
      this.finish(op, lane, 'mov', [srcs[opcode === 'pack' ? lane : 0]]);
    else if (opcode === 'spread') {
      const { mask, place } = this.elementOf(op, lane);
      this.finish(op, lane, 'trunc', [this.make('and', 'i64', [this.make('shru', 'i64', [srcs[0], place]), mask])]);
    } else if (opcode === 'vmuleven' || opcode === 'vmulodd') {
      const from = 2 * lane + Number(opcode === 'vmulodd');
      const factors = srcs.map((source) => this.valueIn(source, from, 'i16x2'));
      this.finish(op, lane, 'mul', factors);
    } else this.computeLane(op, lane);
  }

  expand(op: Op): Op[] {
    const type = superwordOf(op);
    if (!type) return [op.opcode === 'lowbits' ? { ...op, opcode: 'and' } : op];
    [this.ops, this.position] = [[], op.position];
    const [source, index] = op.srcs;
    if (op.opcode === 'vsad') this.finish(op, 0, 'mov', [this.sumOfDistances(op, type)]);
    else if (op.opcode === 'gather') this.finish(op, 0, 'mov', [this.gathered(op, type)]);
    else if (op.opcode === 'lane' && index.kind === 'int')
      this.finish(op, 0, 'mov', [this.valueIn(source, Number(index.value), type)]);
    else for (let lane = 0; lane < laneCount(type); lane++) this.expandLane(op, lane, type);
    return this.ops;
  }
}

function laneBits(type: Type): number {
  const lane = laneType(type);
  return lane === 'f80' ? 80 : 8 * LANE_BYTES[lane];
}

/** `lowbits` is made only to align superwords, and goes with them. */
function isScalar({ blocks }: Func): boolean {
  return blocks.every(({ ops }) => ops.every((op) => op.opcode !== 'lowbits' && !superwordOf(op)));
}

export function scalarise(func: Func): void {
  if (isScalar(func)) return;
  const scalariser = new Scalariser(func);
  for (const block of func.blocks) block.ops = block.ops.flatMap((op) => scalariser.expand(op));
}

/** Leaves the function as it is. */
export function scalarised(func: Func): Func {
  if (isScalar(func)) return func;
  const copies = new Map(func.blocks.map((block) => [block, { ...block, ops: block.ops.map(cloneOp) }]));
  for (const { ops } of copies.values()) {
    for (const op of ops) op.targets &&= op.targets.map((target) => required(copies.get(target), 'block'));
  }
  const copy = { ...func, blocks: [...copies.values()] };
  scalarise(copy);
  return copy;
}
