/** The registers as JavaScript sees them, for the rare instructions and cases that translated code hands over. */
import type { Cell } from '../../../../src/sim/wasm/code.js';
import type { Workspace } from '../../../../src/sim/wasm/workspace.js';
import { type Float82, fromTag, ONE, tagOf } from '../float/format.js';
import { APPLICATION, FIRST_ROTATING_FLOAT, FIRST_STACKED, FR, MAX_FRAME, PR, ROTATING_FLOATS } from '../registers.js';
import {
  FIELDS,
  FLOAT_ROTATION,
  FRAME,
  FRAME_BASE,
  FRAME_FIELDS,
  GENERAL_ROTATION,
  moduloTable,
  PREDICATES,
  RECORD_BYTES,
  recordOffset,
} from './layout.js';

/** What Linux starts a process with: all traps off, and status field 1 in the widest range. */
const INITIAL_FPSR = 0x0009_804c_0270_033fn;

export class Processor {
  constructor(readonly workspace: Workspace) {
    for (let size = 8; size <= MAX_FRAME; size += 8) {
      for (let index = 0; index < 2 * size; index++) workspace.bytes[moduloTable(size) + index] = index % size;
    }
    workspace.view.setBigUint64(PREDICATES.offset, 1n, true);
    this.setFloat(FR + 1, ONE);
    this.set(APPLICATION.fpsr, INITIAL_FPSR);
  }

  word(cell: Cell): number {
    return this.workspace.view.getUint32(cell.offset, true);
  }

  setWord(cell: Cell, value: number): void {
    this.workspace.view.setUint32(cell.offset, value, true);
  }

  get frame(): { size: number; locals: number; rotating: number } {
    const marker = this.word(FRAME);
    const locals = (marker >> FRAME_FIELDS.locals) & 0x7f;
    return { size: marker & 0x7f, locals, rotating: 8 * (marker >> FRAME_FIELDS.rotating) };
  }

  private recordOf(register: number): number {
    const { bytes } = this.workspace;
    if (register >= FIRST_STACKED && register < FR) {
      const [index, { rotating }] = [register - FIRST_STACKED, this.frame];
      const renamed = index < rotating ? (index + bytes[GENERAL_ROTATION.offset]) % rotating : index;
      return this.word(FRAME_BASE) + renamed * RECORD_BYTES;
    }
    if (register < FIRST_ROTATING_FLOAT || register >= PR) return recordOffset(register);
    const index = (register - FIRST_ROTATING_FLOAT + bytes[FLOAT_ROTATION.offset]) % ROTATING_FLOATS;
    return recordOffset(FIRST_ROTATING_FLOAT + index);
  }

  /** Unsigned. */
  get(register: number): bigint {
    return this.workspace.view.getBigUint64(this.recordOf(register) + FIELDS.value, true);
  }

  tag(register: number): number {
    return this.workspace.view.getUint32(this.recordOf(register) + FIELDS.tag, true);
  }

  set(register: number, value: bigint, tag = 0): void {
    const record = this.recordOf(register);
    this.workspace.view.setBigUint64(record + FIELDS.value, BigInt.asUintN(64, value), true);
    this.workspace.view.setUint32(record + FIELDS.tag, tag, true);
  }

  float(register: number): Float82 {
    return fromTag(this.tag(register), this.get(register));
  }

  setFloat(register: number, value: Float82): void {
    this.set(register, value.significand, tagOf(value));
  }
}
