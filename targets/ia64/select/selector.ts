/**
 * The state of instruction selection for one function, and the making of operands. An `i32` lives in the low half
 * of a register whose upper half may hold anything.
 */
import { isFloatType, newOp, newReg, type OpDetails, TYPE_BYTES } from '../../../src/lcode/builder.js';
import type { FloatConstant, Func, Op, Operand, Reg, SlotAddress, SymbolAddress, Type } from '../../../src/lcode/ir.js';
import type { Opcode } from '../../../src/lcode/opcodes.js';
import { scalarType } from '../../../src/lcode/superwords.js';
import type { MachineFunction, MachineOp } from '../../../src/mcode/mcode.js';
import { computeDefinitions, countUses, type Definitions } from '../../../src/opt/edit.js';
import { required, type SourcePosition } from '../../../src/support/diagnostics.js';
import { decodeFloat, FLOAT_FORMATS, toNumber } from '../../../src/support/exact-float.js';
import { type Frame, STACK_ALIGNMENT } from '../frame.js';
import { fits, imm, loadImmediate } from '../immediates.js';
import { fr, gr } from '../registers.js';

/** What a whole 64-bit register is known to hold: a signed number of this many bits. */
export interface Width {
  readonly bits: number;
  readonly nonNegative: boolean;
}

export const ANY_WIDTH: Width = { bits: 64, nonNegative: false };

export function unsignedWidth(bits: number): Width {
  return bits < 64 ? { bits: bits + 1, nonNegative: true } : ANY_WIDTH;
}

export function signedWidth(bits: number): Width {
  return bits < 64 ? { bits, nonNegative: false } : ANY_WIDTH;
}

/** The registers that are true where a predicate is, and where it is not. */
export interface PredicatePair {
  readonly ifTrue: Reg;
  readonly ifFalse: Reg;
  /** Set where one side takes more operations than the other. */
  readonly cheaper?: boolean;
}

const EXPONENT_BIAS = 0xffffn;

export class Selector {
  /** Where operations go. */
  ops: MachineOp[] = [];
  position?: SourcePosition;
  inLoopBody = false;
  readonly definitions: Definitions;
  readonly uses: Int32Array;
  readonly predicates = new Map<Reg, PredicatePair>();
  /** For an integer register, a floating one with the same bits as its significand. */
  readonly significands = new Map<Reg, Reg>();
  /** The registers of a paired load, by the first. */
  readonly pairs = new Map<Reg, readonly Reg[]>();
  readonly widths = new Map<Reg, Width>();
  private readonly values = new Map<Reg, Reg>();

  constructor(
    readonly source: Func,
    readonly func: MachineFunction,
    readonly frame: Frame,
  ) {
    this.definitions = computeDefinitions(source);
    this.uses = countUses(source);
  }

  get zero(): Reg {
    return gr(this.func, 0);
  }

  newReg(type: Type = 'i64'): Reg {
    return newReg(this.func, type);
  }

  push(opcode: string, dests: Reg[], srcs: Operand[], details: OpDetails<string> = {}): MachineOp {
    const op = newOp(opcode, dests, srcs, details);
    op.position ??= this.position;
    if (op.guard?.hardwired) op.guard = undefined;
    this.ops.push(op);
    return op;
  }

  int(opcode: string, srcs: Operand[], width: Width = ANY_WIDTH, details?: OpDetails<string>): Reg {
    const dest = this.newReg();
    this.push(opcode, [dest], srcs, details);
    if (width !== ANY_WIDTH) this.widths.set(dest, width);
    return dest;
  }

  float(opcode: string, srcs: Operand[], details?: OpDetails<string>): Reg {
    const dest = this.newReg('f80');
    this.push(opcode, [dest], srcs, details);
    return dest;
  }

  /** Says which machine value an Lcode register is. */
  define(dest: Reg, value: Reg): void {
    this.values.set(dest, value);
  }

  /** The operation that defines an operand, if it has this opcode. */
  match(operand: Operand, opcode: Opcode): Op | undefined {
    const op = operand.kind === 'reg' ? this.definitions.op[operand.id] : undefined;
    return op?.opcode === opcode ? op : undefined;
  }

  isUsedOnce(operand: Operand): boolean {
    return operand.kind === 'reg' && this.uses[operand.id] === 1;
  }

  widthOf(reg: Reg): Width {
    return reg === this.zero ? unsignedWidth(0) : (this.widths.get(reg) ?? ANY_WIDTH);
  }

  constant(value: bigint | number): Reg {
    const { value: wrapped } = imm(value);
    if (wrapped === 0n) return this.zero;
    const { opcode, srcs } = loadImmediate(this.zero, wrapped);
    const magnitude = (wrapped < 0n ? ~wrapped : wrapped).toString(2).length;
    return this.int(opcode, srcs, wrapped < 0n ? signedWidth(magnitude + 1) : unsignedWidth(magnitude));
  }

  plus(base: Reg, offset: bigint | number, width?: Width): Reg {
    if (BigInt(offset) === 0n) return base;
    return fits(offset, 14)
      ? this.int('adds', [imm(offset), base], width)
      : this.int('add', [base, this.constant(offset)], width);
  }

  /** The register that holds an operand; constants and addresses are made here, and shared later. */
  reg(operand: Operand): Reg {
    switch (operand.kind) {
      case 'reg':
        return required(this.values.get(operand), `value of register ${operand.id}`);
      case 'int':
        return this.constant(operand.value);
      case 'float':
        return this.floatConstant(operand);
      case 'symbol':
        return this.symbolAddress(operand);
      case 'slot':
        return this.slotAddress(operand);
    }
  }

  private symbolAddress(symbol: SymbolAddress): Reg {
    if (!symbol.isFunction && !fits(symbol.offset, 14)) return this.int('movl', [symbol]);
    return this.plus(this.int(symbol.isFunction ? 'movl.fptr' : 'movl', [{ ...symbol, offset: 0n }]), symbol.offset);
  }

  private slotAddress(address: SlotAddress): Reg {
    const { align } = address.slot;
    if (align <= STACK_ALIGNMENT && fits(address.offset, 32)) return this.int('frameaddr', [address]);
    const start = this.int('frameaddr', [{ ...address, offset: BigInt(align - 1) }]);
    return this.plus(this.int('and', [this.constant(-align), start]), address.offset);
  }

  private floatConstant({ type, bits }: FloatConstant): Reg {
    if (bits === 0n) return fr(this.func, 0);
    const value = decodeFloat(bits, FLOAT_FORMATS[type]);
    const isOne = type === 'f80' ? bits === (0x3fffn << 64n) + (1n << 63n) : toNumber(value) === 1;
    if (isOne) return fr(this.func, 1);
    if (type !== 'f80') return this.float(type === 'f32' ? 'setf.s' : 'setf.d', [this.constant(bits)]);
    const stored = (bits >> 64n) & 0x7fffn;
    const exponent = stored === 0x7fffn ? 0x1ffffn : stored && stored - 0x3fffn + EXPONENT_BIAS;
    const scale = this.float('setf.exp', [this.constant(exponent | (value.negative ? 1n << 17n : 0n))]);
    return this.float('fmerge.se', [scale, this.float('setf.sig', [this.constant(bits)])]);
  }

  powerOfTwo(exponent: number): Reg {
    return this.float('setf.exp', [this.constant(EXPONENT_BIAS + BigInt(exponent))]);
  }

  /** Fills the upper half of an `i32`'s register. */
  extended(operand: Operand, signed: boolean): Reg {
    if (operand.type !== 'i32') return this.reg(operand);
    if (operand.kind === 'int') return this.constant(signed ? operand.value : BigInt.asUintN(32, operand.value));
    const reg = this.reg(operand);
    const { bits, nonNegative } = this.widthOf(reg);
    if (signed) return bits <= 32 ? reg : this.int('sxt4', [reg], signedWidth(32));
    // Unlike zxt4, this runs on every integer unit.
    return nonNegative && bits <= 33 ? reg : this.int('addp4', [reg, this.zero], unsignedWidth(32));
  }

  significand(reg: Reg): Reg {
    return this.significands.get(reg) ?? this.float('setf.sig', [reg]);
  }

  fromSignificand(source: Reg, width?: Width): Reg {
    const result = this.int('getf.sig', [source], width);
    this.significands.set(result, source);
    return result;
  }

  /** For accesses that selection makes itself, of which the dependence analysis knows nothing. */
  load(type: Type, size: number, address: Reg, details: OpDetails<string> = {}): Reg {
    const opcode = memoryOpcode('ld', type, size, details.memory?.volatile);
    return isFloatType(scalarType(type))
      ? this.float(opcode, [address], details)
      : this.int(opcode, [address], unsignedWidth(8 * size), details);
  }

  store(type: Type, size: number, address: Reg, value: Reg, details: OpDetails<string> = {}): void {
    this.push(memoryOpcode('st', type, size, details.memory?.volatile), [], [address, value], details);
  }
}

const FLOAT_ACCESS = { [TYPE_BYTES.f32]: 'fs', [TYPE_BYTES.f64]: 'fd', [TYPE_BYTES.f80]: 'fe' };

/** Volatile integer accesses are ordered, as the ABI asks. */
function memoryOpcode(stem: 'ld' | 'st', type: Type, size: number, isVolatile = false): string {
  if (type === 'f32x2') return `${stem}f8`;
  if (isFloatType(type)) return stem + FLOAT_ACCESS[TYPE_BYTES[type]];
  return `${stem}${size}${isVolatile ? (stem === 'ld' ? '.acq' : '.rel') : ''}`;
}
