/** Constructors for the parts of Lcode and Mcode. */
import { type ExactFloat, encodeFloat, FLOAT_FORMATS } from '../support/exact-float.js';
import type {
  Block,
  FloatConstant,
  FloatType,
  Func,
  IntConstant,
  IntType,
  Linkage,
  Op,
  Operand,
  Reg,
  Signature,
  StackSlot,
  Type,
} from './ir.js';
import { scalarType } from './superwords.js';

export function isFloatType(type: Type): type is FloatType {
  return type === 'f32' || type === 'f64' || type === 'f80';
}

export function isIntType(type: Type): type is IntType {
  return type === 'i32' || type === 'i64';
}

export function bitsOf(type: IntType): number {
  return type === 'i32' ? 32 : 64;
}

/** Bytes that a value takes in memory. */
export const TYPE_BYTES: Readonly<Record<IntType | FloatType, number>> = { i32: 4, i64: 8, f32: 4, f64: 8, f80: 16 };

export function intConstant(type: IntType | 'pred', value: bigint | number): IntConstant {
  const wrapped = type === 'pred' ? BigInt(value) & 1n : BigInt.asIntN(bitsOf(type), BigInt(value));
  return { kind: 'int', type, value: wrapped };
}

export function floatConstant(type: FloatType, value: ExactFloat): FloatConstant {
  return { kind: 'float', type, bits: encodeFloat(value, FLOAT_FORMATS[type]) };
}

/** For a superword, the constant that stands for zero in every lane. */
export function zeroOf(whole: Type): IntConstant | FloatConstant {
  const type = scalarType(whole);
  return isFloatType(type) ? { kind: 'float', type, bits: 0n } : intConstant(type, 0n);
}

/** Equal for operands of one function that are the same. */
export function operandKey(operand: Operand): string {
  switch (operand.kind) {
    case 'reg':
      return `r${operand.id}`;
    case 'int':
      return `${operand.type}:${operand.value}`;
    case 'float':
      return `${operand.type}:${operand.bits}`;
    case 'symbol':
      return `@${operand.name}+${operand.offset}`;
    case 'slot':
      return `s${operand.slot.id}+${operand.offset}`;
  }
}

export function newFunction<O extends string>(name: string, linkage: Linkage, signature: Signature): Func<O> {
  return {
    name,
    linkage,
    signature,
    params: [],
    attributes: new Set(),
    slots: [],
    blocks: [],
    ssa: false,
    nextRegId: 0,
    nextBlockId: 0,
    nextSlotId: 0,
  };
}

export function newReg(func: Func<string>, type: Type): Reg {
  return { kind: 'reg', id: func.nextRegId++, type };
}

/** The caller puts the block into `func.blocks`, where it belongs in the layout. */
export function newBlock<O extends string>(func: Func<O>, weight = 1): Block<O> {
  return { id: func.nextBlockId++, ops: [], weight };
}

export function newSlot(func: Func<string>, size: number, align: number): StackSlot {
  const slot = { id: func.nextSlotId++, size, align };
  func.slots.push(slot);
  return slot;
}

export type OpDetails<O extends string> = Partial<Omit<Op<O>, 'opcode' | 'dests' | 'srcs'>>;

/** Every operation gets every field, in one order, which keeps the engine's property accesses fast. */
export function newOp<O extends string>(opcode: O, dests: Reg[], srcs: Operand[], details: OpDetails<O> = {}): Op<O> {
  return {
    opcode,
    dests,
    srcs,
    guard: details.guard,
    merges: details.merges,
    targets: details.targets,
    cases: details.cases,
    probability: details.probability,
    shares: details.shares,
    noWrap: details.noWrap,
    scope: details.scope,
    memory: details.memory,
    signature: details.signature,
    position: details.position,
    inner: details.inner,
  };
}

export function cloneOp<O extends string>(op: Op<O>): Op<O> {
  const copy = newOp(op.opcode, [...op.dests], [...op.srcs], op);
  copy.targets &&= [...copy.targets];
  copy.cases &&= [...copy.cases];
  copy.inner &&= copy.inner.map(cloneOp);
  return copy;
}

/** Visits each register that an operation reads: sources, guard, and the destinations that it may leave alone. */
export function forEachUse(op: Op<string>, visit: (reg: Reg) => void): void {
  for (const source of op.srcs) if (source.kind === 'reg') visit(source);
  if (op.guard) visit(op.guard);
  if (op.merges) for (const dest of op.dests) visit(dest);
}
