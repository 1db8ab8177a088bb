/**
 * Passes arguments through memory, laid out as a `va_list` expects. That serves variadic calls, aggregates,
 * and calls that disagree with the callee about its parameters, which then see what they would on a machine.
 */
import { TYPE_BYTES } from '../builder.js';
import type { DataLayout } from '../data-layout.js';
import type { PassedType, Signature } from '../ir.js';
import { alignUp, type Memory } from './memory.js';
import { TYPE_WORDS } from './registers.js';
import type { CallSite, Routine } from './routine.js';

export interface ArgumentLayout {
  readonly offsets: readonly number[];
  readonly bytes: number;
}

export function layOutArguments(types: readonly PassedType[], layout: DataLayout): ArgumentLayout {
  const slot = TYPE_BYTES[layout.pointer];
  let bytes = 0;
  const offsets = types.map((type) => {
    const { size, align } = typeof type === 'string' ? { size: TYPE_BYTES[type], align: TYPE_BYTES[type] } : type;
    const offset = alignUp(bytes, align > slot ? 2 * slot : slot);
    bytes = offset + alignUp(size, slot);
    return offset;
  });
  return { offsets, bytes };
}

/** Whether each argument can be copied straight to its parameter's register. */
export function passesInRegisters(call: Signature, callee: Signature): boolean {
  return (
    callee.namedParams === undefined &&
    callee.params.every((type, index) => typeof type === 'string' && type === call.params[index])
  );
}

export function writeArguments(
  memory: Memory,
  layout: DataLayout,
  site: CallSite,
  types: readonly PassedType[],
  addresses: readonly number[],
): void {
  const w = site.registers.words;
  types.forEach((type, index) => {
    const cell = site.argumentCells[index];
    const address = addresses[index];
    if (typeof type !== 'string') {
      memory.view(memory.upperWord, address, type.size, true).set(memory.view(w[cell + 1], w[cell], type.size, false));
      return;
    }
    const { words, base } = memory.locate(memory.upperWord, address, 4, true);
    const first = (address - base) >> 2;
    for (let word = 0; word < TYPE_WORDS[type]; word++) words[first + word] = w[cell + word];
    if (type === 'i32' && layout.pointer === 'i64') words[first + 1] = w[cell] >> 31;
  });
}

/** `allocate` takes stack for the callee's own copy of an aggregate. */
export function readParameters(
  memory: Memory,
  callee: Routine,
  addresses: readonly number[],
  allocate: (size: number, align: number) => number,
): void {
  const w = callee.registers.words;
  const { upperWord } = memory;
  callee.func.signature.params.forEach((type, index) => {
    const cell = callee.paramCells[index];
    const address = addresses[index];
    if (typeof type !== 'string') {
      const copy = allocate(type.size, type.align);
      memory.view(upperWord, copy, type.size, true).set(memory.view(upperWord, address, type.size, false));
      w[cell] = copy;
      w[cell + 1] = upperWord;
      return;
    }
    const { words, base } = memory.locate(upperWord, address, 4, false);
    for (let word = 0; word < TYPE_WORDS[type]; word++) w[cell + word] = words[((address - base) >> 2) + word];
  });
}
