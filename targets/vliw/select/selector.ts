/**
 * The state of instruction selection for one function, and the making of operands. In a 64-bit register an `i32`
 * is always extended with its sign.
 */
import { isFloatType, newOp, newReg, type OpDetails } from '../../../src/lcode/builder.js';
import type { FloatConstant, Func, Op, Operand, Reg, SlotAddress, Type } from '../../../src/lcode/ir.js';
import type { Opcode } from '../../../src/lcode/opcodes.js';
import type { MachineFunction, MachineOp } from '../../../src/mcode/mcode.js';
import { computeDefinitions, countUses, type Definitions } from '../../../src/opt/edit.js';
import { required, type SourcePosition } from '../../../src/support/diagnostics.js';
import { getOrMake, once } from '../../../src/support/memo.js';
import type { Architecture } from '../architecture.js';
import { type Frame, slotBase } from '../frame.js';
import { imm, isShort } from '../immediates.js';
import { register } from '../registers.js';

const DOUBLE_ONE = 0x3ffn << 52n;

/** The registers that are true where a predicate is, and where it is not. */
export interface PredicatePair {
  readonly ifTrue: Reg;
  readonly ifFalse: Reg;
}

export interface Address {
  readonly base: Reg;
  readonly displacement: Operand & { readonly kind: 'int' | 'slot' };
}

export function displaced({ base, displacement }: Address, by: bigint | number): Address {
  return displacement.kind === 'int'
    ? { base, displacement: imm(displacement.value + BigInt(by)) }
    : { base, displacement: { ...displacement, offset: displacement.offset + BigInt(by) } };
}

function countLanesReadAlone({ blocks }: Func, definitions: Definitions): Map<Operand, Set<Operand>> {
  const lanes = new Map<Operand, Set<Operand>>();
  for (const { opcode, srcs } of blocks.flatMap(({ ops }) => ops)) {
    for (const source of opcode === 'pack' || opcode === 'splat' ? [] : srcs) {
      const taken = source.kind === 'reg' ? definitions.op[source.id] : undefined;
      const [superword, index] = taken?.opcode === 'lane' ? taken.srcs : [];
      if (index?.kind === 'int' && index.value > 0n) getOrMake(lanes, superword, () => new Set()).add(source);
    }
  }
  return lanes;
}

export class Selector {
  /** Where operations go. */
  ops: MachineOp[] = [];
  position?: SourcePosition;
  readonly architecture: Architecture;
  readonly predicates = new Map<Reg, PredicatePair>();
  /** The operation that loaded a machine value, so that a later extension can be folded into it. */
  readonly loads = new Map<Reg, MachineOp>();
  /** For each block's operations, the lanes that have been taken out of each superword there. */
  readonly unpacked = new Map<MachineOp[], Map<Reg, Reg[]>>();
  readonly definitions: Definitions;
  /** Whether instructions are for all lanes. */
  private isWide = false;
  private readonly lanesAlone = once(() => countLanesReadAlone(this.source, this.definitions));
  private readonly uses: Int32Array;
  private readonly phiSources: ReadonlySet<Operand>;
  private readonly values = new Map<Reg, readonly Reg[]>();

  constructor(
    readonly source: Func,
    readonly func: MachineFunction,
    readonly frame: Frame,
  ) {
    this.architecture = frame.architecture;
    this.definitions = computeDefinitions(source);
    this.uses = countUses(source);
    this.phiSources = new Set(
      source.blocks.flatMap(({ ops }) => ops.flatMap((op) => (op.opcode === 'phi' ? op.srcs : []))),
    );
  }

  get zero(): Reg {
    return register(this.func, 'int', 0);
  }

  /** A register of the file that holds the type. */
  newReg(type: Type): Reg {
    return newReg(this.func, type === 'pred' ? type : isFloatType(type) ? 'f64' : this.architecture.word);
  }

  inLanes<T>(isWide: boolean, select: () => T): T {
    const before = this.isWide;
    this.isWide = isWide;
    const selected = select();
    this.isWide = before;
    return selected;
  }

  /** The form of an opcode for the lanes in question. */
  laned(opcode: string): string {
    return this.isWide ? `v${opcode}` : opcode;
  }

  /** The bytes that an access moves in one lane. */
  laneSize(size: number): number {
    return this.isWide ? size / (this.func.lanes ?? 1) : size;
  }

  /** How many of a superword's lanes after the first are needed in registers of their own. */
  lanesReadAlone(superword: Operand): number {
    return this.lanesAlone().get(superword)?.size ?? 0;
  }

  push(opcode: string, dests: Reg[], srcs: Operand[], details: OpDetails<string> = {}): MachineOp {
    const op = newOp(this.laned(opcode), dests, srcs, details);
    op.position ??= this.position;
    this.ops.push(op);
    return op;
  }

  compute(type: Type, opcode: string, srcs: Operand[], details?: OpDetails<string>): Reg {
    const dest = this.newReg(type);
    this.push(opcode, [dest], srcs, details);
    return dest;
  }

  int(opcode: string, srcs: Operand[], details?: OpDetails<string>): Reg {
    return this.compute(this.architecture.word, opcode, srcs, details);
  }

  /** The form of an opcode that works on values of the type. */
  typed(opcode: string, type: Type): string {
    if (isFloatType(type)) return type === 'f32' ? `${opcode}.s` : opcode;
    return type === this.architecture.word ? opcode : `${opcode}.w`;
  }

  /** Says which machine value an Lcode register is: one register, or the halves of an integer that needs two. */
  define(dest: Reg, parts: readonly Reg[]): void {
    this.values.set(dest, parts);
  }

  isPair(type: Type): boolean {
    return type === 'i64' && this.architecture.word === 'i32';
  }

  /** The lower half first. */
  parts(operand: Operand): readonly Reg[] {
    if (operand.kind === 'reg') return required(this.values.get(operand), `value of register ${operand.id}`);
    if (operand.kind !== 'int' || !this.isPair(operand.type)) return [this.reg(operand)];
    return [BigInt.asIntN(32, operand.value), operand.value >> 32n].map((half) => this.constant(half));
  }

  /** The operation that defines an operand, if it has this opcode. */
  match(operand: Operand, opcode: Opcode): Op | undefined {
    const op = operand.kind === 'reg' ? this.definitions.op[operand.id] : undefined;
    return op?.opcode === opcode ? op : undefined;
  }

  isUsedOnce(operand: Operand): boolean {
    return operand.kind === 'reg' && this.uses[operand.id] === 1;
  }

  constant(value: bigint | number): Reg {
    return BigInt(value) === 0n ? this.zero : this.int('lda', [imm(value)]);
  }

  plus(base: Reg, offset: bigint | number): Reg {
    if (BigInt(offset) === 0n) return base;
    return this.int(isShort(imm(offset)) ? 'add' : 'lea', [base, imm(offset)]);
  }

  /** The register that holds an operand; constants and addresses are made here, and shared later. */
  reg(operand: Operand): Reg {
    switch (operand.kind) {
      case 'reg':
        return this.parts(operand)[0];
      case 'int':
        return this.constant(operand.value);
      case 'float':
        return this.floatConstant(operand);
      case 'symbol':
        return this.int('lda', [operand]);
      case 'slot':
        return this.slotAddress(operand);
    }
  }

  regOrShort(operand: Operand): Operand {
    return isShort(operand) ? operand : this.reg(operand);
  }

  private isOverAligned({ slot }: SlotAddress): boolean {
    return slot.align > this.architecture.layout.stackAlignment;
  }

  private slotAddress(address: SlotAddress): Reg {
    if (!this.isOverAligned(address)) return this.int('lda', [address]);
    const { align } = address.slot;
    const end = this.int('lda', [{ ...address, offset: BigInt(align - 1) }]);
    return this.plus(this.int('and', [end, this.regOrShort(imm(-align))]), address.offset);
  }

  private floatConstant({ type, bits }: FloatConstant): Reg {
    if (bits === 0n || (type === 'f64' && bits === DOUBLE_ONE))
      return register(this.func, 'float', bits === 0n ? 0 : 1);
    return this.compute(type, 'fli', [imm(bits)]);
  }

  /** Takes constants into the displacement. A loop's own step stays out, so that the old pointer can die. */
  address(operand: Operand): Address {
    if (this.isWide) return this.inLanes(false, () => this.address(operand));
    if (operand.kind === 'slot' && !this.isOverAligned(operand)) {
      return { base: slotBase(this.func, this.frame), displacement: operand };
    }
    if (operand.kind === 'symbol')
      return { base: this.reg({ ...operand, offset: 0n }), displacement: imm(operand.offset) };
    const [base, offset] = (this.phiSources.has(operand) ? undefined : this.match(operand, 'add'))?.srcs ?? [];
    if (offset?.kind !== 'int') return { base: this.reg(operand), displacement: imm(0) };
    return displaced(
      this.match(base, 'add') ? { base: this.reg(base), displacement: imm(0) } : this.address(base),
      offset.value,
    );
  }

  /** An integer narrower than its type is extended with zeros. */
  load(type: Type, size: number, { base, displacement }: Address, details?: OpDetails<string>): Reg {
    const fills = size === (type === 'i32' ? 4 : 8);
    const opcode = isFloatType(type) ? `fld${size}` : `ld${size}${fills ? '' : 'u'}`;
    const dest = this.newReg(type);
    this.loads.set(dest, this.push(opcode, [dest], [base, displacement], details));
    return dest;
  }

  store(value: Reg, size: number, { base, displacement }: Address, details?: OpDetails<string>): void {
    this.push(`${isFloatType(value.type) ? 'fst' : 'st'}${size}`, [], [base, value, displacement], details);
  }
}
