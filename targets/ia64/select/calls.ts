/** Entry, calls and return, by the Linux ABI. */
import { newSlot } from '../../../src/lcode/builder.js';
import type { Aggregate, Func, Op, Operand, PassedType, Reg, Signature, SymbolAddress } from '../../../src/lcode/ir.js';
import { hasOpcode } from '../../../src/opt/edit.js';
import { required } from '../../../src/support/diagnostics.js';
import { type Part, type Placement, placeArguments, placeResult, slotsOf } from '../abi.js';
import { type Frame, HOME_BYTES, roundUp, STACK_ALIGNMENT, slotAddress } from '../frame.js';
import { imm } from '../immediates.js';
import {
  ARGUMENT_REGISTERS,
  FIRST_OUTPUT,
  FIRST_RESULT,
  FIRST_STACKED,
  fr,
  GP,
  gr,
  pr,
  SP,
  span,
  special,
} from '../registers.js';
import { copyBytes, joinScalar, splitValue, storePart } from './parts.js';
import type { Selector } from './selector.js';

const SYSCALL_NUMBER = 15;
const SYSCALL_FAILED = 10;
/** An argument that takes more accesses than this to copy is copied by `memcpy`. */
const MAX_INLINE_COPY = 16;
const MEMCPY_ARGUMENTS = 3;
const MEMCPY: SymbolAddress = { kind: 'symbol', type: 'i64', name: 'memcpy', offset: 0n, isFunction: true };

/** What the function keeps from its entry. */
export interface CallState {
  readonly savedGp: Reg;
  readonly resultAddress?: Reg;
  /** Whether a call of this symbol stays in the module, and so keeps gp. */
  readonly isLocal: (name: string) => boolean;
}

export function planFrame(source: Func): Frame {
  const { result } = source.signature;
  let outgoing = result && !placeResult(result) ? MEMCPY_ARGUMENTS : 0;
  for (const { ops } of source.blocks) {
    for (const { opcode, signature, srcs } of ops) {
      if (opcode === 'syscall') outgoing = Math.max(outgoing, srcs.length - 1);
      if (opcode === 'call' && signature) outgoing = Math.max(outgoing, slotsOf(placeArguments(signature)));
    }
  }
  // A caller's frame need not reach the slots whose arguments are in floating registers.
  const general = ownPlacements(source).flatMap(({ parts }) => parts.filter(({ float }) => !float));
  return {
    incoming: newSlot(source, 0, STACK_ALIGNMENT),
    incomingRegisters: hasOpcode(source, 'vastart') ? ARGUMENT_REGISTERS : (general.at(-1)?.register ?? -1) + 1,
    outgoingRegisters: Math.min(ARGUMENT_REGISTERS, outgoing),
    outgoingBytes: roundUp(8 * Math.max(0, outgoing - ARGUMENT_REGISTERS), STACK_ALIGNMENT),
    tailRegisters: 0,
    needsHome: false,
    isDynamic: false,
  };
}

function ownPlacements({ signature }: Func): Placement[] {
  return placeArguments({ params: signature.params });
}

function registerOf(s: Selector, { float, register }: Part, firstGeneral: number): Reg {
  return float ? fr(s.func, register) : gr(s.func, firstGeneral + register);
}

function receive(s: Selector, reg: Reg): Reg {
  return reg.type === 'f80' ? s.float('copy', [reg]) : s.int('copy', [reg]);
}

function send(s: Selector, moves: readonly (readonly [Reg, Reg])[]): Reg[] {
  for (const [to, from] of moves) s.push('copy', [to], [from]);
  return moves.map(([to]) => to);
}

function receiveParameter(
  s: Selector,
  type: PassedType,
  { start, size, parts, inRegisters }: Placement,
  values: Reg[],
): Reg {
  const inMemory = (): Reg => s.reg(slotAddress(s.frame.incoming, start));
  if (typeof type === 'string')
    return parts.length > 0 ? joinScalar(s, type, parts, values) : s.load(type, size, inMemory());
  const straddles = inRegisters < size;
  s.frame.needsHome ||= straddles && inRegisters > 0;
  const address = straddles
    ? inMemory()
    : s.reg(slotAddress(newSlot(s.func, roundUp(size, 8), Math.max(8, type.align))));
  for (const [index, part] of parts.entries()) {
    const whole = part.float || part.offset % 8 !== 0 ? part : { ...part, size: 8 };
    storePart(s, address, Math.max(8, type.align), whole, values[index]);
  }
  return address;
}

export function selectEntry(s: Selector, isLocal: CallState['isLocal']): CallState {
  const { params, signature } = s.source;
  const placements = ownPlacements(s.source);
  const received = placements.map(({ parts }) => parts.map((part) => receive(s, registerOf(s, part, FIRST_STACKED))));
  const returnsInMemory = signature.result && !placeResult(signature.result);
  const resultAddress = returnsInMemory ? receive(s, gr(s.func, FIRST_RESULT)) : undefined;
  if (hasOpcode(s.source, 'vastart')) {
    s.frame.needsHome = true;
    // Registers that the caller did not set may hold NaTs.
    for (const slot of span(slotsOf(placements), ARGUMENT_REGISTERS - 1)) {
      s.push(
        'st8.spill',
        [special(s.func, 'ar.unat')],
        [s.reg(slotAddress(s.frame.incoming, 8 * slot)), gr(s.func, FIRST_STACKED + slot)],
      );
    }
  }
  for (const [index, param] of params.entries()) {
    s.define(param, receiveParameter(s, signature.params[index], placements[index], received[index]));
  }
  return { savedGp: receive(s, gr(s.func, GP)), resultAddress, isLocal };
}

export function selectVaStart(s: Selector): Reg {
  return s.reg(slotAddress(s.frame.incoming, 8 * slotsOf(ownPlacements(s.source))));
}

function copyBlock(s: Selector, state: CallState, to: Reg, from: Reg, size: number, align: number): void {
  if (size <= MAX_INLINE_COPY * Math.min(8, align)) copyBytes(s, to, from, size, align);
  else emitCall(s, state, MEMCPY, { params: new Array(MEMCPY_ARGUMENTS).fill('i64') }, [to, from, s.constant(size)]);
}

function passInMemory(
  s: Selector,
  state: CallState,
  type: PassedType,
  { start, size, inRegisters }: Placement,
  value: Reg,
): void {
  const place = s.plus(gr(s.func, SP), start + inRegisters - HOME_BYTES);
  if (typeof type === 'string') s.store(type, size, place, value);
  else copyBlock(s, state, place, s.plus(value, inRegisters), size - inRegisters, type.align);
}

/** `args` ends with the address for an aggregate result. Gives a scalar result. */
function emitCall(
  s: Selector,
  state: CallState,
  callee: Operand,
  signature: Signature,
  args: readonly Reg[],
): Reg | undefined {
  const { func } = s;
  const { params, result } = signature;
  const placements = placeArguments(signature);
  for (const [index, placement] of placements.entries()) {
    if (placement.inRegisters < placement.size) passInMemory(s, state, params[index], placement, args[index]);
  }
  const moves = placements.flatMap(({ parts }, index) =>
    splitValue(s, params[index], args[index], parts).map(
      (value, part) => [registerOf(s, parts[part], FIRST_OUTPUT), value] as const,
    ),
  );
  const resultParts = result ? placeResult(result) : [];
  if (!resultParts) moves.push([gr(func, FIRST_RESULT), args[params.length]]);
  const results = (resultParts ?? []).map((part) => registerOf(s, part, 0));

  const isDirect = callee.kind === 'symbol' && callee.isFunction && callee.offset === 0n;
  if (isDirect) s.push('br.call', [...results], [callee, ...send(s, moves)]);
  else {
    // A function pointer leads to a descriptor: the entry point, then its gp.
    const descriptor = s.reg(callee);
    s.push('mov.to', [special(func, 'b6')], [s.load('i64', 8, descriptor)]);
    s.push('ld8', [gr(func, GP)], [s.plus(descriptor, 8)]);
    s.push('br.call.indirect', [...results], [special(func, 'b6'), ...send(s, moves)]);
  }
  const values = results.map((reg) => receive(s, reg));
  if (!isDirect || !state.isLocal(callee.name)) s.push('copy', [gr(func, GP)], [state.savedGp]);
  if (typeof result !== 'object') return values[0];
  for (const [index, part] of (resultParts ?? []).entries())
    storePart(s, args[params.length], result.align, part, values[index]);
  return undefined;
}

export function selectCall(s: Selector, state: CallState, { srcs: [callee, ...args], signature }: Op): Reg | undefined {
  return emitCall(
    s,
    state,
    callee,
    required(signature, 'signature'),
    args.map((arg) => s.reg(arg)),
  );
}

/** The callee takes over the register frame, so its arguments go where this function's came. */
export function selectTailCall(s: Selector, state: CallState, { srcs: [callee, ...args], signature }: Op): boolean {
  if (callee.kind !== 'symbol' || !callee.isFunction || !state.isLocal(callee.name) || !signature) return false;
  const { params, result, namedParams } = signature;
  const placements = placeArguments(signature);
  const isScalar = (type: PassedType | undefined): boolean => typeof type !== 'object';
  if (
    !params.every(isScalar) ||
    !isScalar(result) ||
    namedParams !== undefined ||
    slotsOf(placements) > ARGUMENT_REGISTERS
  )
    return false;
  const moves = placements.map(
    ({ parts }, index) => [registerOf(s, parts[0], FIRST_STACKED), s.reg(args[index])] as const,
  );
  s.frame.tailRegisters = Math.max(s.frame.tailRegisters, slotsOf(placements));
  s.push('br.tail', [], [callee, ...send(s, moves)]);
  return true;
}

export function selectSyscall(s: Selector, { srcs }: Op): Reg {
  const { func } = s;
  const moves = srcs.map(
    (source, index) => [gr(func, index === 0 ? SYSCALL_NUMBER : FIRST_OUTPUT + index - 1), s.reg(source)] as const,
  );
  const results = [gr(func, FIRST_RESULT), gr(func, SYSCALL_FAILED)];
  s.push('syscall', [...results], send(s, moves));
  const [value, status] = results.map((reg) => receive(s, reg));
  const failed = s.newReg('pred');
  s.push('cmp.eq', [failed, pr(func, 0)], [imm(-1), status]);
  s.push('sub', [value], [s.zero, value], { guard: failed, merges: true });
  return value;
}

function resultMoves(
  s: Selector,
  state: CallState,
  result: PassedType,
  source: Operand | undefined,
): (readonly [Reg, Reg])[] {
  const parts = placeResult(result);
  // A caller may store what a function that falls off its end gives, so that must not be a NaT.
  if (!source) return (parts ?? []).map((part) => [registerOf(s, part, 0), part.float ? fr(s.func, 0) : s.zero]);
  if (parts)
    return splitValue(s, result, s.reg(source), parts).map((value, index) => [registerOf(s, parts[index], 0), value]);
  const { size, align } = result as Aggregate;
  copyBlock(s, state, required(state.resultAddress, 'result address'), s.reg(source), size, align);
  return [];
}

export function selectReturn(s: Selector, state: CallState, { srcs: [source] }: Op): void {
  const { result } = s.source.signature;
  s.push('br.ret', [], [special(s.func, 'b0'), ...send(s, result ? resultMoves(s, state, result, source) : [])]);
}
