/** The state of selection for one function, and the smallest sequences: constants, sums and differences. */
import { reversePostorder } from '../../../src/analysis/cfg.js';
import { computePhiRanges } from '../../../src/analysis/phi-ranges.js';
import { fullRange, rangeOfConstant, type ValueRange } from '../../../src/analysis/value-range.js';
import { intConstant, newOp, newReg, type OpDetails } from '../../../src/lcode/builder.js';
import type { Func, IntConstant, Op, Operand, Reg, SlotAddress, SymbolAddress } from '../../../src/lcode/ir.js';
import type { Machine } from '../../../src/machine/machine.js';
import type { MachineFunction, MachineOp } from '../../../src/mcode/mcode.js';
import { computeDefinitions, type Definitions } from '../../../src/opt/edit.js';
import { InternalError, required, type SourcePosition } from '../../../src/support/diagnostics.js';
import { WORD_BYTES } from '../architecture.js';
import { type Frame, isOverAligned, slotAddress } from '../frame.js';
import type { Mnemonic } from '../instruction-set.js';
import { CONSTANT_REGISTERS, register } from '../registers.js';

export const imm = (value: number | bigint): IntConstant => intConstant('i32', value);

export const symbolAt = (name: string, offset = 0): SymbolAddress => ({
  kind: 'symbol',
  type: 'i32',
  name,
  offset: BigInt(offset),
  isFunction: false,
});

/** A predicate: true where the register is negative, or, if inverted, where it is not. */
export interface Sign {
  readonly reg: Reg;
  readonly isInverted: boolean;
}

/** Gives the register of the operation's result, if it has one. */
export type Rule = (s: Selector, op: Op) => Reg | undefined;

/** Rules emit whatever a later one might want; what none does is removed as dead code. */
export class Selector {
  ops: MachineOp[] = [];
  position: SourcePosition | undefined;
  /** All of these are by Lcode register. */
  readonly values = new Map<Operand, Reg>();
  readonly pairs = new Map<Operand, readonly Operand[]>();
  readonly signs = new Map<Operand, Sign>();
  /** For a pointer that a loop steps, its word address. */
  readonly wordAddresses = new Map<Operand, Reg>();
  /** For a value that is made by clearing upper bits: the register in which they still copy the sign. */
  readonly signExtensions = new Map<Operand, { readonly reg: Reg; readonly bits: number }>();
  /** For a value that is made by negating: the register that it was made from. */
  readonly negations = new Map<Operand, Reg>();
  private readonly definitions: Definitions;
  private readonly ranges: readonly (ValueRange | undefined)[];

  constructor(
    readonly source: Func,
    readonly func: MachineFunction,
    readonly frame: Frame,
    readonly machine: Machine,
  ) {
    this.definitions = computeDefinitions(source);
    this.ranges = computePhiRanges(reversePostorder(source), source.nextRegId, false);
  }

  /** Looks through copies. */
  definitionOf(operand: Operand): Op | undefined {
    let op = operand.kind === 'reg' ? this.definitions.op[operand.id] : undefined;
    while (op?.opcode === 'mov' && op.srcs[0].kind === 'reg') op = this.definitions.op[op.srcs[0].id];
    return op;
  }

  rangeOf(operand: Operand): ValueRange {
    return operand.kind === 'reg' ? (this.ranges[operand.id] ?? fullRange('i32')) : rangeOfConstant(operand);
  }

  isNonNegative(operand: Operand): boolean {
    return this.rangeOf(operand).min >= 0;
  }

  machineReg(number: number): Reg {
    return register(this.func, number);
  }

  push(opcode: Mnemonic, dests: Reg[], srcs: Operand[], details: OpDetails<string> = {}): MachineOp {
    const op = newOp<string>(opcode, dests, srcs, { position: this.position, ...details });
    this.ops.push(op);
    return op;
  }

  /** Its sources are machine operands. */
  make(opcode: Mnemonic, srcs: Operand[], details?: OpDetails<string>): Reg {
    const dest = newReg(this.func, 'i32');
    this.push(opcode, [dest], srcs, details);
    return dest;
  }

  constant(value: number | bigint): Reg {
    const number = CONSTANT_REGISTERS.get(imm(value).value);
    return number === undefined ? this.make('seti', [imm(value)]) : this.machineReg(number);
  }

  /** The machine register that holds an Lcode operand. */
  reg(operand: Operand): Reg {
    switch (operand.kind) {
      case 'reg':
        return required(this.values.get(operand), `value of %${operand.id}`);
      case 'int':
        return this.constant(operand.value);
      case 'symbol':
        return this.make('seti', [operand]);
      case 'slot':
        return this.pointerTo(operand);
      case 'float':
        throw new InternalError('a float reached selection');
    }
  }

  /** Constants and symbols need no register of their own. */
  moveTo(dest: Reg, operand: Operand): void {
    if (operand.kind === 'int' || operand.kind === 'symbol') this.push('seti', [dest], [operand]);
    else this.push('copy', [dest], [this.reg(operand)]);
  }

  private pointerTo({ slot, offset }: SlotAddress): Reg {
    const start = this.make('muli', [this.make('frame', [slotAddress(slot)]), imm(WORD_BYTES)]);
    return this.plus(isOverAligned(slot) ? this.masked(this.plus(start, slot.align - 1), -slot.align) : start, offset);
  }

  plus(reg: Reg, amount: number | bigint): Reg {
    return imm(amount).value === 0n ? reg : this.make('addi', [reg, imm(amount)]);
  }

  masked(reg: Reg, mask: number | bigint): Reg {
    return this.make('and', [reg, this.constant(mask)]);
  }

  not(reg: Reg): Reg {
    return this.make('subi', [reg, imm(-1)]);
  }

  negated(reg: Reg): Reg {
    return this.make('subi', [reg, imm(0)]);
  }

  /** Of two Lcode operands. */
  difference(a: Operand, b: Operand): Reg {
    if (b.kind === 'int') return this.plus(this.reg(a), -b.value);
    if (a.kind === 'int' || a.kind === 'symbol') return this.make('subi', [this.reg(b), a]);
    return this.make('sub', [this.reg(a), this.reg(b)]);
  }

  /** An entry of one of the runtime's tables. `skipped` entries come before the first. */
  lookUp(table: string, index: Reg, skipped = 0): Reg {
    return this.make('lw.table', [this.make('addi.word', [index, symbolAt(table, skipped * WORD_BYTES)])]);
  }
}
