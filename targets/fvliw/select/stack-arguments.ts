/**
 * The part of the calling convention that goes through memory, written out in Lcode before selection. Every argument
 * has a place on the stack, as a `va_list` expects. Scalars within the first eight words travel in registers instead,
 * and in both ways to a function that may be variadic. An aggregate's place is the callee's own copy.
 */
import { intConstant, newOp, newReg, newSlot, TYPE_BYTES } from '../../../src/lcode/builder.js';
import { ILP32 } from '../../../src/lcode/data-layout.js';
import { layOutArguments } from '../../../src/lcode/interpreter/arguments.js';
import type { Aggregate, Func, Op, Operand, PassedType, Reg, Signature } from '../../../src/lcode/ir.js';
import { emit, hasOpcode, replaceUses } from '../../../src/opt/edit.js';
import { expandBlockOperations } from '../../../src/opt/expand-blocks.js';
import type { PassContext } from '../../../src/opt/pass.js';
import { WORD_BYTES } from '../architecture.js';
import { type Frame, roundUp, slotAddress } from '../frame.js';
import { ARGUMENTS } from '../registers.js';

export interface Place {
  readonly type: PassedType;
  /** In bytes from the stack pointer at the call. */
  readonly offset: number;
  /** Low word first; none where it travels on the stack alone. */
  readonly registers: readonly number[];
}

export function placesOf({ params }: Signature): Place[] {
  return layOutArguments(params, ILP32).offsets.map((offset, index) => {
    const type = params[index];
    const end = offset + (typeof type === 'string' ? TYPE_BYTES[type] : 0);
    return { type, offset, registers: ARGUMENTS.slice(offset / WORD_BYTES, end / WORD_BYTES) };
  });
}

const isOnStack = ({ registers }: Place, { namedParams }: Signature): boolean =>
  registers.length === 0 || namedParams !== undefined;

function stackBytes({ signature }: Op): number {
  if (!signature || !placesOf(signature).some((place) => isOnStack(place, signature))) return 0;
  return roundUp(layOutArguments(signature.params, ILP32).bytes, ILP32.stackAlignment);
}

const WORD = { size: WORD_BYTES };

const copyAggregate = (to: Operand, from: Operand, { size, align }: Aggregate): Op =>
  newOp('copyblock', [], [to, from], { memory: { size, align: Math.min(align, WORD_BYTES) } });

function storeArguments(func: Func, frame: Frame, call: Op, signature: Signature): Op[] {
  const ops: Op[] = [];
  const address = (offset: number): Operand =>
    frame.isDynamic
      ? emit(func, ops, 'add', 'i32', [emit(func, ops, 'stacksave', 'i32', []), intConstant('i32', offset)])
      : slotAddress(frame.outgoing, offset);
  for (const [index, place] of placesOf(signature).entries()) {
    const { type, offset } = place;
    const value = call.srcs[index + 1];
    if (typeof type === 'object') ops.push(copyAggregate(address(offset), value, type));
    else if (isOnStack(place, signature)) {
      const halves = type === 'i64' ? (['lowhalf', 'highhalf'] as const) : [];
      const words = type === 'i64' ? halves.map((half) => emit(func, ops, half, 'i32', [value])) : [value];
      for (const [half, word] of words.entries())
        ops.push(newOp('store', [], [address(offset + half * WORD_BYTES), word], { memory: WORD }));
    }
  }
  return ops;
}

function loadParameters(func: Func, { incoming }: Frame): void {
  const ops: Op[] = [];
  const addresses = new Map<Reg, Operand>();
  const word = (offset: number): Reg =>
    emit(func, ops, 'load', 'i32', [slotAddress(incoming, offset)], { memory: WORD });
  for (const [index, { type, offset, registers }] of placesOf(func.signature).entries()) {
    const param = func.params[index];
    if (typeof type === 'object') addresses.set(param, slotAddress(incoming, offset));
    else if (registers.length > 0) continue;
    else if (type === 'i64') ops.push(newOp('join', [param], [word(offset), word(offset + WORD_BYTES)]));
    else ops.push(newOp('mov', [param], [word(offset)]));
  }
  func.blocks[0].ops.unshift(...ops);
  replaceUses(func, addresses);
}

/** `resultAddress` is a register that selection must define on entry, where the function returns an aggregate. */
export function passArgumentsOnStack(func: Func, context: PassContext): { frame: Frame; resultAddress?: Reg } {
  const outgoingBytes = func.blocks.flatMap(({ ops }) => ops).reduce((most, op) => Math.max(most, stackBytes(op)), 0);
  const frame: Frame = {
    incoming: newSlot(func, 0, ILP32.stackAlignment),
    outgoing: newSlot(func, outgoingBytes, ILP32.stackAlignment),
    isDynamic: hasOpcode(func, 'alloca'),
  };
  const { params, result } = func.signature;
  const resultAddress = newReg(func, 'i32');
  const rewrite = (op: Op): Op | Op[] => {
    if (op.signature) return [...storeArguments(func, frame, op, op.signature), op];
    if (op.opcode === 'vastart')
      return newOp('mov', op.dests, [slotAddress(frame.incoming, layOutArguments(params, ILP32).bytes)]);
    if (op.opcode !== 'ret' || typeof result !== 'object' || op.srcs.length === 0) return op;
    return [copyAggregate(resultAddress, op.srcs[0], result), newOp('ret', [], [], op)];
  };
  for (const block of func.blocks) block.ops = block.ops.flatMap(rewrite);
  loadParameters(func, frame);
  // A call of memcpy passes nothing on the stack, so it spares the arguments that are already there.
  expandBlockOperations(func, context);
  return { frame, resultAddress: typeof result === 'object' ? resultAddress : undefined };
}
