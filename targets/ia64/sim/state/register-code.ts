/**
 * How one trace reaches the registers, through the register stack and rotation. The trace is made for the frame that
 * it is first entered with; this records how much of that it relies on, and which registers cannot hold a NaT.
 */
import {
  byteAt,
  type Code,
  FALSE,
  i64,
  type Local,
  type Scope,
  TRUE,
  type Value,
} from '../../../../src/sim/wasm/code.js';
import {
  BR,
  FIRST_ROTATING_FLOAT,
  FIRST_ROTATING_PREDICATE,
  FIRST_STACKED,
  FR,
  GR,
  PR,
  ROTATING_FLOATS,
  ROTATING_PREDICATES,
} from '../registers.js';
import {
  FLOAT_ROTATION,
  FRAME,
  FRAME_BASE,
  FRAME_FIELDS,
  fixedRecord,
  GENERAL_ROTATION,
  moduloTable,
  PREDICATE_ROTATION,
  PREDICATES,
  RECORD_BYTES,
  RECORD_SHIFT,
  RegisterRecord,
  recordOffset,
} from './layout.js';

export interface FrameShape {
  readonly size: number;
  readonly rotating: number;
}

const FIXED_RECORDS = Array.from({ length: BR + 8 }, (_, register) => fixedRecord(register));

export class RegisterCode {
  readonly predicates: Local;
  readonly frameBase: Local;
  private readonly rotations: readonly Local[];
  private frame: FrameShape;
  private isEntryFrame = true;
  private readonly relied = { onRotating: false, onSize: false, sizeAtLeast: 0 };
  private readonly withoutNat = new Set<number>();

  constructor(
    scope: Scope,
    private readonly entryFrame: FrameShape,
  ) {
    this.frame = entryFrame;
    this.predicates = scope.local('i64');
    this.frameBase = scope.local('i32');
    this.rotations = scope.several('i32', 3);
  }

  /** Loads what is kept in locals. Only the predicates need storing afterwards. */
  load(): Code {
    return [this.predicates.set(PREDICATES), this.loadFrame()];
  }

  loadFrame(): Code {
    const [general, float, predicate] = this.rotations;
    return [
      this.frameBase.set(FRAME_BASE),
      general.set(GENERAL_ROTATION),
      float.set(FLOAT_ROTATION),
      predicate.set(PREDICATE_ROTATION),
    ];
  }

  /** Whether the frame at entry differs in a way that matters to the code made so far. */
  get isMismatch(): Value {
    const { entryFrame, relied } = this;
    const size = FRAME.bits(FRAME_FIELDS.size, 7);
    const sizeDiffers = relied.sizeAtLeast > 0 ? size.ltU(relied.sizeAtLeast) : FALSE;
    const rotatingDiffers = relied.onRotating ? FRAME.shrU(FRAME_FIELDS.rotating).ne(entryFrame.rotating / 8) : FALSE;
    return rotatingDiffers.or(relied.onSize ? size.ne(entryFrame.size) : sizeDiffers);
  }

  setFrame(frame: FrameShape): void {
    this.frame = frame;
    this.isEntryFrame = false;
  }

  get rotatingSize(): number {
    this.relied.onRotating ||= this.isEntryFrame;
    return this.frame.rotating;
  }

  isInFrame(register: number): boolean {
    const needed = register < FR ? register - FIRST_STACKED + 1 : 0;
    if (!this.isEntryFrame) return needed <= this.frame.size;
    if (needed > this.frame.size) this.relied.onSize = true;
    else this.relied.sizeAtLeast = Math.max(this.relied.sizeAtLeast, needed);
    return needed <= this.frame.size;
  }

  private rotated(file: number, index: number, size: number): Value {
    return byteAt(moduloTable(size) + index, this.rotations[file]);
  }

  /** Moves every rotating value to the next higher name. */
  rotate(): Code {
    const cells = [GENERAL_ROTATION, FLOAT_ROTATION, PREDICATE_ROTATION];
    return [this.rotatingSize, ROTATING_FLOATS, ROTATING_PREDICATES].map((size, file) => {
      const rotation = this.rotations[file];
      return size === 0 ? undefined : [rotation.set(this.rotated(file, size - 1, size)), cells[file].set(rotation)];
    });
  }

  record(register: number): RegisterRecord {
    if (register >= FIRST_STACKED && register < FR) {
      const [index, size] = [register - FIRST_STACKED, this.rotatingSize];
      if (index >= size) return new RegisterRecord(index * RECORD_BYTES, this.frameBase);
      return new RegisterRecord(0, this.rotated(0, index, size).shl(RECORD_SHIFT).add(this.frameBase));
    }
    if (register >= FIRST_ROTATING_FLOAT && register < PR) {
      const index = this.rotated(1, register - FIRST_ROTATING_FLOAT, ROTATING_FLOATS);
      return new RegisterRecord(recordOffset(FIRST_ROTATING_FLOAT), index.shl(RECORD_SHIFT));
    }
    if (register >= FIRST_ROTATING_PREDICATE && register < BR) {
      return new RegisterRecord(
        recordOffset(FIRST_ROTATING_PREDICATE),
        this.predicateIndex(register).shl(RECORD_SHIFT),
      );
    }
    return FIXED_RECORDS[register] ?? fixedRecord(register);
  }

  private predicateIndex(register: number): Value {
    return this.rotated(2, register - FIRST_ROTATING_PREDICATE, ROTATING_PREDICATES);
  }

  /** The predicate's bit in `predicates`; none for p0, which cannot be written. */
  predicateMask(register: number): Value {
    if (register < FIRST_ROTATING_PREDICATE) return i64(register === PR ? 0 : 1 << (register - PR));
    return i64(1 << (FIRST_ROTATING_PREDICATE - PR)).shl(this.predicateIndex(register));
  }

  /** 0 or 1. */
  predicate(register: number, from: Value = this.predicates): Value {
    if (register === PR) return TRUE;
    if (register < FIRST_ROTATING_PREDICATE) return from.narrow().bits(register - PR, 1);
    return from
      .shrU(this.predicateIndex(register))
      .narrow()
      .bits(FIRST_ROTATING_PREDICATE - PR, 1);
  }

  nat(register: number): Value {
    return register === GR || this.withoutNat.has(register) ? FALSE : this.record(register).tag;
  }

  /** `isCertain` says that the code is sure to run. */
  setNat(register: number, nat: Value, isCertain: boolean): Code {
    if (nat.isNothing && this.withoutNat.has(register)) return undefined;
    if (nat.isNothing && isCertain) this.withoutNat.add(register);
    else this.withoutNat.delete(register);
    return this.record(register).tag.set(nat);
  }

  learnNotNat(register: number): void {
    this.withoutNat.add(register);
  }

  /** For when registers change their names, or the host changes them. */
  forget(): void {
    this.withoutNat.clear();
  }
}
