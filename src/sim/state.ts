/** Where the engine keeps its state in the workspace's memory. The target's state follows, and then the guest's. */
import { longAt, wordAt } from './wasm/code.js';

/** Times are kept in ticks, so that the low byte of a register's ready time can name its producer. */
export const TICKS_PER_CYCLE = 256;

export const CLOCK = longAt(0);
/** Translated code returns to JavaScript once the clock has passed this. */
export const DEADLINE = longAt(8);

export const READABLE_BYTES = longAt(24);
export const WRITABLE_BYTES = longAt(32);
/** How control left the latest trace: one of `TRANSFERS`. */
export const TRANSFER = wordAt(40);
export const TRANSFERS = { jump: 0, call: 1, return: 2 } as const;
export const CURRENT_FUNCTION = wordAt(44);
export const FUNCTION_ENTERED_AT = longAt(48);
export const CALL_DEPTH = wordAt(56);
export const RANDOM_STATE = wordAt(60);
/** While a superscalar core keeps the clock: the time that the compiler's schedule would take, for checking it. */
export const SCHEDULE_CLOCK = longAt(64);
/** The ticks for which a machine without interlocks has stood still as a whole, its units too. */
export const FROZEN_TICKS = longAt(72);

/** A producer's tag is four times its index, and fits the low byte of a time. */
export const MAX_PRODUCERS = 64;
export const TAG_STRIDE = 4;

/** For each kind of consumer, the ticks that a bypass adds to each producer's latency. */
export const BYPASS_TABLE = 0x400;
export const BYPASS_ROW_BYTES = MAX_PRODUCERS * TAG_STRIDE;

/** A row of counters that nothing reads. */
export const UNUSED_COUNTERS = 0xf000;

export const TARGET_STATE = 0x1_0000;
/** Everything below this is cleared for each run. */
export const SMALL_STATE_END = 0x2_0000;

/** A point is a place where execution can enter the code. Each has its trace's table index and its function. */
export const POINT_TABLE = SMALL_STATE_END;
export const POINT_BYTES = 8;
export const MAX_POINTS = 1 << 22;

export const FUNCTION_TABLE = POINT_TABLE + MAX_POINTS * POINT_BYTES;
export const FUNCTION_BYTES = 32;
export const MAX_FUNCTIONS = 1 << 16;

export const CALL_STACK = FUNCTION_TABLE + MAX_FUNCTIONS * FUNCTION_BYTES;
export const CALL_BYTES = 8;
export const MAX_CALL_DEPTH = 1 << 21;

export const COUNTER_TABLE = CALL_STACK + MAX_CALL_DEPTH * CALL_BYTES;
export const COUNTER_ROW_BYTES = 8 * (MAX_PRODUCERS + 16);

/** What the running trace has to tell a superscalar core. */
export const RECORDING = COUNTER_TABLE + MAX_FUNCTIONS * COUNTER_ROW_BYTES;
export const RECORDED_WORDS = 1 << 20;

/** A count for each mix of operation classes. */
export const MIX_TABLE = RECORDING + 4 * RECORDED_WORDS;
export const MAX_MIXES = 1 << 20;

export const TIMING_AREA = MIX_TABLE + 8 * MAX_MIXES;
export const TIMING_AREA_BYTES = 1 << 25;

/** The target may use what lies between this and the origin that it gives the linker. */
export const ENGINE_STATE_END = TIMING_AREA + TIMING_AREA_BYTES;
