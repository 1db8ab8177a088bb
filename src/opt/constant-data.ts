/** What is known of a module's data while it is compiled. */
import { intConstant, isFloatType, TYPE_BYTES } from '../lcode/builder.js';
import type { DataObject, Module, Op, Operand } from '../lcode/ir.js';
import { isSuperword } from '../lcode/superwords.js';
import { memoize } from '../support/memo.js';

export interface ConstantData {
  /** The value that a load gives, where its address lies in read-only data. */
  load(op: Op, address: Operand): Operand | undefined;
  /** The object that an address points into, unless the linker may replace it. */
  objectAt(address: Operand): DataObject | undefined;
}

/** Tables of this many addresses and more are not searched, which keeps the time for a load bounded. */
const MAX_RELOCATIONS = 1024;

function read(object: DataObject, offset: number, op: Op, pointerBytes: number): Operand | undefined {
  const [{ type }, size] = [op.dests[0], op.memory?.size ?? 0];
  if (isSuperword(type) || offset + size > object.size || object.relocations.length >= MAX_RELOCATIONS)
    return undefined;
  const relocation = object.relocations.find(
    (each) => each.offset < offset + size && offset < each.offset + pointerBytes,
  );
  if (relocation) {
    const isWhole = relocation.offset === offset && size === pointerBytes && type === relocation.target.type;
    return isWhole ? relocation.target : undefined;
  }
  let bits = 0n;
  for (let index = size - 1; index >= 0; index--) bits = (bits << 8n) | BigInt(object.bytes[offset + index] ?? 0);
  return isFloatType(type) ? { kind: 'float', type, bits: BigInt.asUintN(80, bits) } : intConstant(type, bits);
}

export function constantDataOf(module: Module): ConstantData {
  const named = memoize(
    (name: string) => name,
    (name) => module.data.find((object) => object.name === name) ?? null,
  );
  const objectAt = (address: Operand): DataObject | undefined => {
    if (address.kind !== 'symbol') return undefined;
    const object = named(address.name);
    return object && object.linkage !== 'weak' && address.offset >= 0n && address.offset < object.size
      ? object
      : undefined;
  };
  return {
    objectAt,
    load(op, address) {
      const object = objectAt(address);
      if (!object?.readOnly || op.memory?.volatile || address.kind !== 'symbol') return undefined;
      return read(object, Number(address.offset), op, TYPE_BYTES[module.layout.pointer]);
    },
  };
}
