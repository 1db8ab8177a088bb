/** What a kernel's statements may name, and a record of what they used, from which its memory is sized. */
import type { CType, Kernel, ScalarNumber, Stream, StreamNumber, Triple } from './model.js';
import { isFloating, type Value } from './values.js';

/** A stream with its sharing settled. */
export interface PlacedStream {
  readonly type: CType;
  readonly access: Stream['access'];
  readonly pool: { readonly name: string; readonly type: CType };
  /** Its first element's address. */
  readonly address: string;
}

export interface LoopIndex {
  /** Never negative, so unsigned subscripts do not wrap. */
  readonly value: Value;
  /** An expression and a constant that it never exceeds. */
  readonly bound: string;
  readonly greatest: number;
}

export interface Usage {
  greatestSubscript: number;
  readonly streams: Set<StreamNumber>;
  readonly scalars: Set<ScalarNumber>;
  /** How far each walker can move down and up in one trip. */
  readonly walkers: Map<StreamNumber, { down: number; up: number }>;
  /** Function definitions. */
  readonly helpers: Set<string>;
  accumulates: boolean;
  jumps: boolean;
}

export interface Scope {
  readonly name: string;
  readonly kernel: Kernel;
  readonly contract: boolean;
  readonly streams: Triple<PlacedStream>;
  readonly swaps: boolean;
  readonly index: LoopIndex;
  readonly item: Value;
  /** How many inner loops enclose the statement. */
  readonly repeats: number;
  readonly usage: Usage;
}

export function newUsage(): Usage {
  return {
    greatestSubscript: 0,
    streams: new Set(),
    scalars: new Set(),
    walkers: new Map(),
    helpers: new Set(),
    accumulates: false,
    jumps: false,
  };
}

/** A `restrict` stream has memory of its own. Floats are not seen as bytes, because a NaN's bits differ by machine. */
export function placeStreams(name: string, streams: Triple<Stream>): Triple<PlacedStream> {
  const [first] = streams;
  const place = (number: StreamNumber): PlacedStream => {
    const { access, sharing, offset } = streams[number];
    const follows = number > 0 && sharing !== 'none';
    const shares = follows && access !== 'restrict' && first.access !== 'restrict';
    const pool = { name: `${name}_pool${shares ? 0 : number}`, type: follows ? first.type : streams[number].type };
    if (shares && sharing === 'bytes' && !isFloating(pool.type)) {
      return { type: 'uint8_t', access, pool, address: `((uint8_t *)${pool.name} + ${offset})` };
    }
    return { type: pool.type, access, pool, address: offset === 0 ? pool.name : `(${pool.name} + ${offset})` };
  };
  return [place(0), place(1), place(2)];
}

/** The stream as the kernel receives it. */
export function streamSource({ streams }: Scope, number: StreamNumber): string {
  return streams[number].access === 'global' ? streams[number].address : `p${number}`;
}

export function useStream(scope: Scope, number: StreamNumber): string {
  scope.usage.streams.add(number);
  return scope.swaps && number < 2 ? `q${number}` : streamSource(scope, number);
}

export function useWalker({ usage }: Scope, number: StreamNumber): { down: number; up: number } {
  const moves = usage.walkers.get(number) ?? { down: 0, up: 0 };
  usage.streams.add(number);
  usage.walkers.set(number, moves);
  return moves;
}

export function useScalar({ name, kernel, usage }: Scope, number: ScalarNumber): string {
  usage.scalars.add(number);
  return kernel.scalars[number].global ? `${name}_s${number}` : `s${number}`;
}

export const indent = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);
