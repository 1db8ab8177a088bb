/** Appends operations to a function, block by block. */
import { intConstant, isIntType, newBlock, newOp, newReg, newSlot, type OpDetails } from '../../lcode/builder.js';
import type { Block, Func, IntType, Operand, Reg, SlotAddress, Type } from '../../lcode/ir.js';
import { type Opcode, opcodeInfo } from '../../lcode/opcodes.js';
import { InternalError, type SourcePosition } from '../../support/diagnostics.js';
import { positionOf, type Token } from '../preprocess/token.js';

export function intTypeOf(operand: Operand): IntType {
  if (!isIntType(operand.type)) throw new InternalError(`an ${operand.type} is used as an integer`);
  return operand.type;
}

export class Emitter {
  /** Absent after a terminator. What is emitted then goes to a block that nothing reaches. */
  private current?: Block;
  private placed?: { at: Token; position: SourcePosition };

  constructor(
    readonly func: Func,
    readonly word: IntType,
    /** The source of the operations being emitted. */
    public at: Token,
  ) {
    this.start(this.block());
  }

  block(): Block {
    return newBlock(this.func);
  }

  reg(type: Type): Reg {
    return newReg(this.func, type);
  }

  slot(size: number, align: number): SlotAddress {
    return { kind: 'slot', type: this.word, slot: newSlot(this.func, Math.max(size, 1), align), offset: 0n };
  }

  /** Falls through into the block. */
  start(block: Block): Block {
    this.jump(block);
    this.func.blocks.push(block);
    this.current = block;
    return block;
  }

  emit(opcode: Opcode, dests: Reg[], srcs: Operand[], details?: OpDetails<Opcode>): void {
    const op = newOp(opcode, dests, srcs, details);
    if (this.placed?.at !== this.at) this.placed = { at: this.at, position: positionOf(this.at) };
    op.position = this.placed.position;
    (this.current ?? this.start(this.block())).ops.push(op);
    if (opcodeInfo(opcode).effect === 'ends') this.current = undefined;
  }

  compute(opcode: Opcode, type: Type, srcs: Operand[], details?: OpDetails<Opcode>): Reg {
    const dest = this.reg(type);
    this.emit(opcode, [dest], srcs, details);
    return dest;
  }

  /** `value opcode constant`, in the type of the value. */
  withConstant(opcode: Opcode, value: Operand, constant: bigint | number): Operand {
    const isShift = opcode === 'shl' || opcode === 'shrs' || opcode === 'shru';
    if (isShift && constant === 0) return value;
    return this.compute(opcode, value.type, [value, intConstant(intTypeOf(value), constant)]);
  }

  offset(address: Operand, bytes: bigint | number): Operand {
    if (bytes === 0 || bytes === 0n) return address;
    if (address.kind === 'symbol' || address.kind === 'slot')
      return { ...address, offset: address.offset + BigInt(bytes) };
    return this.compute('add', this.word, [address, intConstant(this.word, bytes)], { noWrap: true });
  }

  jump(target: Block): void {
    if (this.current) this.emit('jump', [], [], { targets: [target] });
  }

  branch(predicate: Operand, ifTrue: Block, ifFalse: Block, probability?: number): void {
    this.emit('branch', [], [predicate], { targets: [ifTrue, ifFalse], probability });
  }

  /** Drops the blocks that nothing reaches, so that dead code refers to no symbol even without optimisation. */
  finish(): void {
    const reached = new Set([this.func.blocks[0]]);
    for (const { ops } of reached) for (const target of ops[ops.length - 1].targets ?? []) reached.add(target);
    this.func.blocks = this.func.blocks.filter((block) => reached.has(block));
  }
}
