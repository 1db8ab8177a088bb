/**
 * Where lvalues live, and how they are read and written.
 * The value of a struct or union is the address of a copy that has the type's natural alignment.
 */
import type { DataLayout } from '../../lcode/data-layout.js';
import type { Operand } from '../../lcode/ir.js';
import { InternalError } from '../../support/diagnostics.js';
import type { Expr, StackScope, Variable } from '../check/tree.js';
import { VOID } from '../types/standard-types.js';
import {
  ATOMIC,
  accessAlignOf,
  alignAt,
  alignOf,
  type BitField,
  type CType,
  hasRuntimeSize,
  isScalar,
  naturalAlignOf,
  type RuntimeLength,
  sizeOf,
} from '../types/types.js';
import { copyBlock, isVolatile, scalarAccess } from './access.js';
import { loadBits, storeBits } from './bit-fields.js';
import { type Lowerer, type MemoryPlace, type Place, symbolAddress } from './context.js';
import { fromBits, registerType, toBits } from './scalars.js';

const LARGEST_INTEGER = 8;

/** An aggregate is aligned for whatever fits in it: programs carve up `char` arrays, and point into packed structs. */
export function variableAlign({ type, align = 1, isLiteral }: Variable, layout: DataLayout): number {
  const size = hasRuntimeSize(type) ? layout.stackAlignment : sizeOf(type);
  let generous = isLiteral ? 1 : type.kind === 'array' ? layout.stackAlignment : LARGEST_INTEGER;
  while (generous > Math.max(size, 1)) generous /= 2;
  return Math.max(align, alignOf(type), naturalAlignOf(type), generous);
}

export function temporary(lw: Lowerer, type: CType, align = naturalAlignOf(type)): MemoryPlace {
  return { kind: 'memory', type, address: lw.out.slot(sizeOf(type), align), align };
}

function scalarStorage(lw: Lowerer, type: CType): Place {
  // A `longjmp` finds the registers as they were at the `setjmp`, but memory as it is.
  return lw.body.callsSetjmp ? temporary(lw, type) : { kind: 'register', type, reg: lw.out.reg(registerType(type)) };
}

/** A word that the compiler keeps for a variable-length array: its address, its length, or the stack before it. */
export function hiddenWord(lw: Lowerer, owner: Variable | RuntimeLength | StackScope): Place {
  const size = lw.out.word === 'i64' ? 8 : 4;
  const place = lw.storage.get(owner) ?? scalarStorage(lw, { kind: 'pointer', qualifiers: 0, size, target: VOID });
  lw.storage.set(owner, place);
  return place;
}

export function livesInMemory({ type, addressTaken }: Variable): boolean {
  return addressTaken === true || !isScalar(type) || isVolatile(type);
}

export function variablePlace(lw: Lowerer, variable: Variable): Place {
  const { type } = variable;
  if (variable.isStatic) {
    // Another file may define the object, and need not align it beyond its type.
    const align = variable.defined && !variable.weak ? variableAlign(variable, lw.options.layout) : alignOf(type);
    return { kind: 'memory', type, address: symbolAddress(lw.out.word, variable), align };
  }
  if (hasRuntimeSize(type))
    return { kind: 'memory', type, address: load(lw, hiddenWord(lw, variable)), align: alignOf(type) };
  let place = lw.storage.get(variable);
  if (!place) {
    place = livesInMemory(variable)
      ? temporary(lw, type, variableAlign(variable, lw.options.layout))
      : scalarStorage(lw, type);
    lw.storage.set(variable, place);
  }
  return place;
}

export function inMemory(place: Place): MemoryPlace {
  if (place.kind !== 'memory') throw new InternalError('the address of a register is needed');
  return place;
}

export function partAt(lw: Lowerer, whole: MemoryPlace, type: CType, offset: number, bitField?: BitField): MemoryPlace {
  return {
    kind: 'memory',
    type,
    address: lw.out.offset(whole.address, offset),
    align: alignAt(whole.align, offset),
    bitField,
  };
}

/** For a struct that is no lvalue, such as a call's result, the place of its value. */
export function placeOf(lw: Lowerer, expr: Expr): Place {
  const { type } = expr;
  switch (expr.kind) {
    case 'variable':
      return variablePlace(lw, expr.variable);
    case 'compoundLiteral':
      if (!expr.variable.isStatic) lw.statement({ kind: 'initialize', variable: expr.variable, values: expr.values });
      return variablePlace(lw, expr.variable);
    case 'function':
      return { kind: 'memory', type, address: symbolAddress(lw.out.word, expr.symbol), align: 1 };
    case 'dereference':
      return { kind: 'memory', type, address: lw.value(expr.pointer), align: accessAlignOf(type) };
    case 'member':
      return partAt(lw, inMemory(placeOf(lw, expr.base)), type, expr.member.offset, expr.member.bitField);
    default:
      return { kind: 'memory', type, address: lw.value(expr), align: naturalAlignOf(type) };
  }
}

export function copy(lw: Lowerer, to: MemoryPlace, from: MemoryPlace): void {
  const volatile = isVolatile(to.type) || isVolatile(from.type);
  copyBlock(lw, to.address, from.address, sizeOf(from.type), Math.min(to.align, from.align), volatile);
}

function alignedCopy(lw: Lowerer, place: MemoryPlace): MemoryPlace {
  const aligned = temporary(lw, place.type);
  copy(lw, aligned, place);
  return aligned;
}

function allBitsOf(size: number): BitField {
  return { bitOffset: 0, width: 8 * size, regionStart: 0, regionEnd: size };
}

export function load(lw: Lowerer, place: Place): Operand {
  if (place.kind === 'register') return place.reg;
  const { out } = lw;
  const { type, address, align, bitField } = place;
  if (bitField) return loadBits(lw, place, bitField);
  if (!isScalar(type)) return align >= naturalAlignOf(type) ? address : alignedCopy(lw, place).address;
  if (align < type.size) {
    if (type.size > 8) return load(lw, alignedCopy(lw, place));
    const bits = loadBits(lw, place, allBitsOf(type.size));
    return type.kind === 'floating' ? fromBits(out, bits, type) : bits;
  }
  const value = out.compute('load', registerType(type), [address], { memory: scalarAccess(lw, type.size, type) });
  if (type.qualifiers & ATOMIC) out.emit('fence', [], []);
  return type.kind === 'integer' ? fromBits(out, value, type) : value;
}

export function store(lw: Lowerer, place: Place, value: Operand): void {
  const { out } = lw;
  const { type } = place;
  if (place.kind === 'register') out.emit('mov', [place.reg], [value]);
  else if (place.bitField) storeBits(lw, place, place.bitField, value);
  else if (!isScalar(type)) copy(lw, place, { kind: 'memory', type, address: value, align: naturalAlignOf(type) });
  else if (place.align >= type.size) storeAligned(lw, place, value);
  else if (type.size <= 8) storeBits(lw, place, allBitsOf(type.size), toBits(out, value, type));
  else {
    const aligned = temporary(lw, type);
    storeAligned(lw, aligned, value);
    copy(lw, place, aligned);
  }
}

function storeAligned(lw: Lowerer, { type, address }: MemoryPlace, value: Operand): void {
  const atomic = (type.qualifiers & ATOMIC) !== 0;
  if (atomic) lw.out.emit('fence', [], []);
  lw.out.emit('store', [], [address, value], { memory: scalarAccess(lw, sizeOf(type), type) });
  if (atomic) lw.out.emit('fence', [], []);
}

/** Evaluates `value` and then the place, and stores the one in the other. Gives a scalar's value. */
export function assign(lw: Lowerer, findTarget: () => Place, value: Expr): Operand | undefined {
  if (isScalar(value.type)) {
    const operand = lw.value(value);
    store(lw, findTarget(), operand);
    return operand;
  }
  const source = inMemory(placeOf(lw, value.kind === 'load' ? value.operand : value));
  copy(lw, inMemory(findTarget()), source);
  return undefined;
}
