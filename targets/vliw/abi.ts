/**
 * Where arguments go. Each has a place in a block at the caller's stack pointer, laid out as a `va_list` walks it.
 * The first four named integers and the first four named floats travel in registers instead.
 */
import { isFloatType, TYPE_BYTES } from '../../src/lcode/builder.js';
import type { PassedType, Signature } from '../../src/lcode/ir.js';
import { ARGUMENTS } from './registers.js';

export interface Placement {
  readonly offset: number;
  readonly size: number;
  readonly file: 'int' | 'float';
  /** Two for an integer that is wider than a register. */
  readonly registers: readonly number[];
  readonly inMemory: boolean;
}

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

function shapeOf(type: PassedType): { size: number; align: number } {
  return typeof type === 'string' ? { size: TYPE_BYTES[type], align: TYPE_BYTES[type] } : type;
}

/** A call without a prototype cannot know whether its callee is variadic, so it fills both places. */
export function placeArguments({ params, namedParams = params.length }: Signature, wordBytes: number): Placement[] {
  const used = { int: 0, float: 0 };
  let end = 0;
  return params.map((type, index) => {
    const { size, align } = shapeOf(type);
    const offset = roundUp(end, align > wordBytes ? 2 * wordBytes : wordBytes);
    end = offset + roundUp(size, wordBytes);
    const isNamed = index < namedParams;
    const file = typeof type === 'string' && isFloatType(type) ? 'float' : 'int';
    const count = file === 'int' ? Math.ceil(size / wordBytes) : 1;
    const fits =
      typeof type === 'string' && (isNamed || namedParams === 0) && used[file] + count <= ARGUMENTS[file].length;
    const registers = fits ? ARGUMENTS[file].slice(used[file], used[file] + count) : [];
    used[file] += registers.length;
    return { offset, size, file, registers, inMemory: !fits || !isNamed };
  });
}

export function endOf(placements: readonly Placement[], wordBytes: number): number {
  const last = placements.at(-1);
  return last ? last.offset + roundUp(last.size, wordBytes) : 0;
}
