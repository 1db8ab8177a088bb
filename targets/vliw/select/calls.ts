/** Entry, calls and return. An aggregate is passed in memory, and returned through an address that comes in `r9`. */
import { isFloatType, newSlot } from '../../../src/lcode/builder.js';
import type { Aggregate, Op, Operand, PassedType, Reg, Signature, Type } from '../../../src/lcode/ir.js';
import { required } from '../../../src/support/diagnostics.js';
import { endOf, type Placement, placeArguments } from '../abi.js';
import { slotAddress } from '../frame.js';
import { imm } from '../immediates.js';
import { RESULTS, register, STACK_POINTER } from '../registers.js';
import { type Address, displaced, type Selector } from './selector.js';

/** An aggregate that takes more accesses than this to copy is copied by `memcpy`. */
const MAX_INLINE_COPY = 16;

/** A value is made when it is wanted, which keeps its life short. */
type Argument = () => readonly Reg[];

function receive(s: Selector, registers: readonly Reg[]): Reg[] {
  return registers.map((reg) => s.compute(reg.type, 'copy', [reg]));
}

function send(s: Selector, registers: readonly Reg[], values: readonly Reg[]): readonly Reg[] {
  for (const [index, reg] of registers.entries()) s.push('copy', [reg], [values[index]]);
  return registers;
}

function resultRegisters(s: Selector, type: Type): Reg[] {
  const file = isFloatType(type) ? 'float' : 'int';
  return RESULTS[file].slice(0, s.isPair(type) ? 2 : 1).map((number) => register(s.func, file, number));
}

function argumentRegisters(s: Selector, { file, registers }: Placement): Reg[] {
  return registers.map((number) => register(s.func, file, number));
}

function ownPlacements({ source, architecture }: Selector): Placement[] {
  return placeArguments({ params: source.signature.params }, architecture.wordBytes);
}

function at(base: Reg, offset = 0): Address {
  return { base, displacement: imm(offset) };
}

function copyAggregate(s: Selector, to: Address, from: Address, { size, align }: Aggregate): void {
  const { word, wordBytes } = s.architecture;
  const piece = Math.min(wordBytes, align);
  if (size <= MAX_INLINE_COPY * piece && size % piece === 0) {
    for (let done = 0; done < size; done += piece) {
      s.store(s.load(word, piece, displaced(from, done)), piece, displaced(to, done));
    }
    return;
  }
  const addresses = [to, from].map(({ base, displacement }) => () => [s.int('lea', [base, displacement])]);
  const memcpy = { kind: 'symbol', type: word, name: 'memcpy', offset: 0n, isFunction: true } as const;
  call(s, memcpy, { params: [word, word, word] }, [...addresses, () => [s.constant(size)]]);
}

function receiveInMemory(s: Selector, type: PassedType, { offset, size }: Placement): Reg[] {
  const place = slotAddress(s.frame.incoming, offset);
  if (typeof type === 'string') {
    const address = s.address(place);
    return s.isPair(type)
      ? [0, 4].map((half) => s.load('i32', 4, displaced(address, half)))
      : [s.load(type, size, address)];
  }
  if (type.align <= s.architecture.layout.stackAlignment) return [s.reg(place)];
  const aligned = slotAddress(newSlot(s.func, type.size, type.align));
  copyAggregate(s, s.address(aligned), s.address(place), type);
  return [s.reg(aligned)];
}

/** Gives the address for an aggregate result. */
export function selectEntry(s: Selector): Reg | undefined {
  const { params, signature } = s.source;
  const placements = ownPlacements(s);
  const received = placements.map((placement) => receive(s, argumentRegisters(s, placement)));
  const [resultAddress] = typeof signature.result === 'object' ? receive(s, resultRegisters(s, 'i32')) : [];
  for (const [index, placement] of placements.entries()) {
    s.define(
      params[index],
      placement.inMemory ? receiveInMemory(s, signature.params[index], placement) : received[index],
    );
  }
  return resultAddress;
}

export function selectVaStart(s: Selector): Reg {
  return s.reg(slotAddress(s.frame.incoming, endOf(ownPlacements(s), s.architecture.wordBytes)));
}

function passInMemory(s: Selector, type: PassedType, { offset, size, file }: Placement, parts: readonly Reg[]): void {
  const { wordBytes } = s.architecture;
  const place = at(register(s.func, 'int', STACK_POINTER), offset);
  if (typeof type === 'object') copyAggregate(s, place, at(parts[0]), type);
  else
    for (const [half, part] of parts.entries())
      s.store(part, file === 'float' ? size : wordBytes, displaced(place, half * wordBytes));
}

/** `args` ends with the address for an aggregate result. */
function call(s: Selector, callee: Operand, signature: Signature, args: readonly Argument[], resultType?: Type): Reg[] {
  const placements = placeArguments(signature, s.architecture.wordBytes);
  for (const [index, placement] of placements.entries()) {
    if (placement.inMemory) passInMemory(s, signature.params[index], placement, args[index]());
  }
  const places = placements.map((placement) => argumentRegisters(s, placement));
  if (typeof signature.result === 'object') places.push(resultRegisters(s, 'i32'));
  const values = places.flatMap(({ length }, index) => (length > 0 ? args[index]() : []));
  const results = resultType ? resultRegisters(s, resultType) : [];
  const isDirect = callee.kind === 'symbol' && callee.isFunction;
  const target = isDirect ? callee : s.reg(callee);
  s.push(isDirect ? 'jsr' : 'jsrr', [...results], [target, ...send(s, places.flat(), values)]);
  return receive(s, results);
}

export function selectCall(s: Selector, { srcs: [callee, ...args], dests, signature }: Op): Reg[] {
  const values = args.map((arg) => () => s.parts(arg));
  return call(s, callee, required(signature, 'signature'), values, dests[0]?.type);
}

export function selectReturn(s: Selector, { srcs: [source] }: Op, resultAddress: Reg | undefined): void {
  const { result } = s.source.signature;
  if (typeof result === 'object' && source) {
    copyAggregate(s, at(required(resultAddress, 'result address')), s.address(source), result);
  }
  const registers = typeof result === 'string' ? resultRegisters(s, result) : [];
  // A caller may store what a function that falls off its end gives, so that must not be a deferred fault.
  const zeros = registers.map(({ type }) => register(s.func, isFloatType(type) ? 'float' : 'int', 0));
  s.push('jr', [], [...send(s, registers, source && registers.length > 0 ? s.parts(source) : zeros)]);
}
