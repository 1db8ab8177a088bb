/** The types and operations that work on several lanes at once. */
import type { LaneType, Op, ScalarType, SuperwordType, Type } from './ir.js';
import { LANEWISE, type LanewiseOpcode, type Opcode } from './opcodes.js';

export const MAX_LANES = 64;

const LANE_TYPES: readonly LaneType[] = ['i8', 'i16', 'i32', 'i64', 'f32', 'f64', 'pred'];

export const LANE_BYTES: Readonly<Record<LaneType, number>> = {
  i8: 1,
  i16: 2,
  i32: 4,
  i64: 8,
  f32: 4,
  f64: 8,
  pred: 0,
};

export function superwordType(lane: LaneType, count: number): SuperwordType {
  return `${lane}x${count}`;
}

const SHAPES: ReadonlyMap<string, { readonly lane: LaneType; readonly count: number }> = new Map(
  LANE_TYPES.flatMap((lane) =>
    Array.from({ length: MAX_LANES - 1 }, (_, index) => [superwordType(lane, index + 2), { lane, count: index + 2 }]),
  ),
);

export function isSuperword(type: string): type is SuperwordType {
  return type.length > 3 && SHAPES.has(type);
}

/** 1 for a scalar. */
export function laneCount(type: Type): number {
  return SHAPES.get(type)?.count ?? 1;
}

export function laneType(type: Type): LaneType | ScalarType {
  return SHAPES.get(type)?.lane ?? (type as ScalarType);
}

/** The type of the constants that a type's operations take, and of what `lane` gives. */
export function scalarType(type: Type): ScalarType {
  const lane = laneType(type);
  return lane === 'i8' || lane === 'i16' ? 'i32' : lane;
}

const SCALAR_OPCODES: ReadonlyMap<string, Opcode> = new Map(LANEWISE.map((opcode) => [`v${opcode}`, opcode]));

/** What a lanewise operation does in each lane. */
export function scalarOpcode(opcode: string): Opcode | undefined {
  return SCALAR_OPCODES.get(opcode);
}

export function lanewiseOpcode(opcode: Opcode): LanewiseOpcode | undefined {
  return SCALAR_OPCODES.has(`v${opcode}`) ? (`v${opcode}` as LanewiseOpcode) : undefined;
}

/** The superword that an operation gives, or else one that it takes. */
export function superwordOf({ dests, srcs }: Op): SuperwordType | undefined {
  for (const { type } of dests) if (isSuperword(type)) return type;
  for (const { type } of srcs) if (isSuperword(type)) return type;
  return undefined;
}
