/** The processor's state in the workspace's memory. Each register has a record; rotation only renames them. */
import { LIMITS } from '../../../src/machine/format.js';
import type { FileName } from '../../../src/mcode/mcode.js';
import { ENGINE_STATE_END, TARGET_STATE } from '../../../src/sim/state.js';
import {
  type Cell,
  type Code,
  i32,
  type Local,
  longAt,
  type Scope,
  select,
  type Value,
  wordAt,
} from '../../../src/sim/wasm/code.js';
import { getOrMake } from '../../../src/support/memo.js';
import { MOST_IN_A_COPY, type NamedFile, type NamedFiles } from '../register-files.js';
import type { FileLetter, Register } from './instruction.js';

export const LOOP_COUNT = longAt(TARGET_STATE);
export const EPILOGUE_COUNT = longAt(TARGET_STATE + 8);
/** Operands on their way to the host. */
export const hostArgument = (index: number): Cell => longAt(TARGET_STATE + 32 + 8 * index);
export const ALAT_STATE = TARGET_STATE + 128;

export const RECORD_BYTES = 32;
/** A file's records for each cluster or lane follow those for the one before. */
const FILE_RECORDS = LIMITS.copies * MOST_IN_A_COPY;
const COPY_BYTES = MOST_IN_A_COPY * RECORD_BYTES;
export const LETTERS: readonly FileLetter[] = ['r', 'f', 'p'];
export const FILE_NAMES: Readonly<Record<FileLetter, FileName>> = { r: 'int', f: 'float', p: 'predicate' };
export const REGISTERS_END = ENGINE_STATE_END + LETTERS.length * FILE_RECORDS * RECORD_BYTES;

/** In bytes: how far the names of a file's rotating registers are from their records. */
const rotation = (kind: FileLetter): Cell => wordAt(TARGET_STATE + 16 + 4 * LETTERS.indexOf(kind));

/** The stamp of a value that no bypass can make late. */
export const LONG_AGO = -(2 ** 30);

export const TAGS = { deferred: 1, advanced: 2 } as const;

export interface RegisterRecord {
  readonly address: Value;
  /** Lane 0's; but a predicate's has a bit for each lane. */
  readonly value: Cell;
  readonly stamp: Cell;
  readonly tag: Cell;
  readonly alatEntry: Cell;
}

export function recordAt(offset: number, base?: Value): RegisterRecord {
  return {
    address: base ? base.add(offset) : i32(offset),
    value: longAt(offset, base),
    stamp: longAt(offset + 8, base),
    tag: wordAt(offset + 16, base),
    alatEntry: wordAt(offset + 20, base),
  };
}

export function laneOf({ value, address }: RegisterRecord, lane = 0): Cell {
  return lane === 0 ? value : longAt(lane * COPY_BYTES, address);
}

export function idOf({ kind, number, cluster = 0 }: Register): number {
  return (cluster * LETTERS.length + LETTERS.indexOf(kind)) * LIMITS.registers + number;
}

export function registerOf(id: number): Register {
  const file = Math.floor(id / LIMITS.registers);
  return {
    kind: LETTERS[file % LETTERS.length],
    number: id % LIMITS.registers,
    cluster: Math.floor(file / LETTERS.length),
  };
}

export function offsetOf({ kind, number, cluster = 0 }: Register): number {
  return ENGINE_STATE_END + (LETTERS.indexOf(kind) * FILE_RECORDS + number) * RECORD_BYTES + cluster * COPY_BYTES;
}

export function isConstant({ kind, number }: Register): boolean {
  return number < (kind === 'r' ? 1 : 2);
}

export function resetStamps(view: DataView, files: NamedFiles, clusterCount = 1): void {
  for (const kind of LETTERS) {
    for (let cluster = 0; cluster < clusterCount; cluster++) {
      for (let number = 0; number < files[FILE_NAMES[kind]].count; number++) {
        view.setBigInt64(recordAt(offsetOf({ kind, number, cluster })).stamp.offset, BigInt(LONG_AGO), true);
      }
    }
  }
}

/** The records of one trace's registers. */
export class RegisterCode {
  private readonly places = new Map<number, Local>();
  private readonly located = new Set<number>();

  /** Where nothing in the program rotates, every record has a fixed address. */
  constructor(
    private readonly scope: Scope,
    private readonly files: NamedFiles,
    private readonly rotates: boolean,
  ) {}

  file(kind: FileLetter): NamedFile & { firstRotating: number } {
    const file = this.files[FILE_NAMES[kind]];
    return { ...file, firstRotating: file.count - file.rotating };
  }

  private isRotating({ kind, number }: Register): boolean {
    return this.rotates && number >= this.file(kind).firstRotating;
  }

  private placeOf(register: Register): Local {
    return getOrMake(this.places, idOf(register), () => this.scope.local('i32'));
  }

  /** Must run, whatever the guards are, before a register's record is used. */
  locate(register: Register): Code {
    if (!this.isRotating(register) || this.located.has(idOf(register))) return undefined;
    this.located.add(idOf(register));
    const { rotating, firstRotating } = this.file(register.kind);
    const [place, size] = [this.placeOf(register), rotating * RECORD_BYTES];
    return [
      place.set(rotation(register.kind).add((register.number - firstRotating) * RECORD_BYTES)),
      place.set(select(place.geU(size), place.sub(size), place)),
    ];
  }

  record(register: Register): RegisterRecord {
    if (!this.isRotating(register)) return recordAt(offsetOf(register));
    return recordAt(offsetOf({ ...register, number: this.file(register.kind).firstRotating }), this.placeOf(register));
  }

  /** Undoes some rotations. */
  rewind(turns: number): Code {
    this.located.clear();
    return LETTERS.map((kind) => {
      const [turned, size] = [rotation(kind), this.file(kind).rotating * RECORD_BYTES];
      return size > 0 ? turned.set(turned.add(turns * RECORD_BYTES).remU(size)) : undefined;
    });
  }

  /** Every value moves to the next name up, and the last to the first. */
  rotate(): Code {
    this.located.clear();
    return LETTERS.map((kind) => {
      const [turned, size] = [rotation(kind), this.file(kind).rotating * RECORD_BYTES];
      return size > 0 ? turned.set(select(turned.isZero(), i32(size), turned).sub(RECORD_BYTES)) : undefined;
    });
  }
}
