/** Where the processor's state lies in the workspace's memory, and where the guest's begins. */
import { ENGINE_STATE_END, TARGET_STATE } from '../../../../src/sim/state.js';
import { byteAt, type Cell, i32, longAt, type Value, wordAt } from '../../../../src/sim/wasm/code.js';
import { MAX_FRAME, REGISTER_COUNT } from '../registers.js';

export const RECORD_SHIFT = 5;
export const RECORD_BYTES = 1 << RECORD_SHIFT;
export const FIELDS = { value: 0, tag: 8, alatEntry: 12, stamp: 16 } as const;

/** One register, at `base + offset`. */
export class RegisterRecord {
  constructor(
    private readonly offset: number,
    private readonly base?: Value,
  ) {}

  get address(): Value {
    return this.base ? this.base.add(this.offset) : i32(this.offset);
  }

  /** Of a floating register, the significand. */
  get value(): Cell {
    return longAt(this.offset + FIELDS.value, this.base);
  }

  /** The NaT bit of a general register; the sign and exponent of a floating one. */
  get tag(): Cell {
    return wordAt(this.offset + FIELDS.tag, this.base);
  }

  /** The ALAT entry that it last had. */
  get alatEntry(): Cell {
    return wordAt(this.offset + FIELDS.alatEntry, this.base);
  }

  get stamp(): Cell {
    return longAt(this.offset + FIELDS.stamp, this.base);
  }
}

export const recordAt = (address: Value): RegisterRecord => new RegisterRecord(0, address);
export const recordOffset = (register: number): number => TARGET_STATE + register * RECORD_BYTES;
export const fixedRecord = (register: number): RegisterRecord => new RegisterRecord(recordOffset(register));

/** Floating registers for the halves of paired operands. */
export const SCRATCH_RECORDS = [0, 1, 2, 3].map((index) => fixedRecord(REGISTER_COUNT + index));

const SCALARS = recordOffset(REGISTER_COUNT + SCRATCH_RECORDS.length);
/** One bit each, not rotated. */
export const PREDICATES = longAt(SCALARS);
/** The sizes of the frame, packed as in the frame marker. */
export const FRAME = wordAt(SCALARS + 8);
export const FRAME_FIELDS = { size: 0, locals: 7, rotating: 14 } as const;
export const ROTATIONS = wordAt(SCALARS + 12);
export const GENERAL_ROTATION = byteAt(ROTATIONS.offset);
export const FLOAT_ROTATION = byteAt(ROTATIONS.offset + 1);
export const PREDICATE_ROTATION = byteAt(ROTATIONS.offset + 2);
/** The record of r32. */
export const FRAME_BASE = wordAt(SCALARS + 16);
/** Stacked registers below this record are in the backing store. */
export const STORED_UP_TO = wordAt(SCALARS + 20);
/** An `alloc` above this record asks the host for more room. */
export const FRAME_BASE_LIMIT = wordAt(SCALARS + 24);
/** For full timing: a real processor would have spilled the records below this. */
export const SPILLED_UP_TO = wordAt(SCALARS + 28);

/** For each size of rotating region, a table of `index % size` for indexes up to twice that. */
export const moduloTable = (size: number): number => SCALARS + 0x40 + (size / 8 - 1) * 2 * MAX_FRAME;

export const ALAT_STATE = moduloTable(MAX_FRAME + 8);

/** All frames stay in one large file, until the program asks for them to be stored. */
export const STACKED_FILE = ENGINE_STATE_END;
export const STACKED_CAPACITY = 1 << 21;
/** Every 64th word of the backing store holds NaT bits. */
export const BACKING_STORE_BYTES = (STACKED_CAPACITY + STACKED_CAPACITY / 32) * 8;

export const GUEST_ORIGIN = STACKED_FILE + STACKED_CAPACITY * RECORD_BYTES;
/** As on Linux, a pointer that has been cut to 32 bits points at nothing. */
export const GUEST_BASE = 0x6000_0000_0000_0000n;

export const BUNDLE_BYTES = 16;
/** The engine's points are slots. */
export const SLOTS_PER_BUNDLE = 3;
