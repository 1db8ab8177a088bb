/**
 * The register stack engine, as lazy as the architecture allows: frames go to the backing store only on `flushrs`,
 * and come back when a return needs them.
 */
import { type GuestMemory, hex } from '../../../../src/sim/guest-memory.js';
import { Trap } from '../../../../src/sim/trace.js';
import type { Span } from '../../../../src/sim/workspace-pool.js';
import { SIGNALS } from '../../../../src/system/process.js';
import { APPLICATION, MAX_FRAME } from '../registers.js';
import { ALAT_VALID } from './alat.js';
import {
  BACKING_STORE_BYTES,
  FIELDS,
  FRAME_BASE,
  FRAME_BASE_LIMIT,
  RECORD_BYTES,
  SPILLED_UP_TO,
  STACKED_CAPACITY,
  STACKED_FILE,
  STORED_UP_TO,
} from './layout.js';
import type { Processor } from './processor.js';

/** A frame and its callee's may reach this far beyond the base that was last checked. */
const HEADROOM = 3 * MAX_FRAME * RECORD_BYTES;
const GROWTH = 4096 * RECORD_BYTES;
const FILE_END = STACKED_FILE + STACKED_CAPACITY * RECORD_BYTES;
const NAT_SLOT = 63n;

const slotOf = (address: bigint): bigint => (address >> 3n) & NAT_SLOT;

export class RegisterStack {
  /** Where the record at `STORED_UP_TO` would go. */
  storePointer: bigint;
  natCollection = 0n;
  private storedEnd: number;

  /** The default backing store starts at this offset, where the program can read it. */
  constructor(
    private readonly processor: Processor,
    private readonly memory: GuestMemory,
    private readonly storeStart: number,
  ) {
    this.storePointer = memory.addressOf(storeStart);
    this.storedEnd = storeStart;
    processor.setWord(FRAME_BASE, STACKED_FILE);
    processor.setWord(STORED_UP_TO, STACKED_FILE);
    processor.setWord(SPILLED_UP_TO, STACKED_FILE);
    this.makeRoom();
  }

  get written(): Span[] {
    return [
      [STACKED_FILE, Math.min(FILE_END, this.processor.word(FRAME_BASE_LIMIT) + HEADROOM)],
      [this.storeStart, this.storedEnd],
    ];
  }

  makeRoom(base = this.processor.word(FRAME_BASE)): void {
    if (base > FILE_END - HEADROOM) {
      throw new Trap(SIGNALS.SIGSEGV, `register stack overflow: the limit is ${STACKED_CAPACITY} registers`);
    }
    const limit = Math.min(base + GROWTH, FILE_END - HEADROOM);
    this.processor.setWord(FRAME_BASE_LIMIT, Math.max(limit, this.processor.word(FRAME_BASE_LIMIT)));
  }

  /** `ar.bsp`: where r32 would go. */
  get framePointer(): bigint {
    const dirty = BigInt((this.processor.word(FRAME_BASE) - this.processor.word(STORED_UP_TO)) / RECORD_BYTES);
    return this.storePointer + 8n * (dirty + (slotOf(this.storePointer) + dirty) / NAT_SLOT);
  }

  private isInDefaultStore(offset: number): boolean {
    return offset >= this.storeStart && offset < this.storeStart + BACKING_STORE_BYTES;
  }

  private locate(writing: boolean): number {
    const offset = this.memory.offsetOf(this.storePointer);
    if (this.isInDefaultStore(offset)) this.storedEnd = Math.max(this.storedEnd, offset + 8);
    else if (!this.memory.bytes(this.storePointer, 8, writing)) {
      throw new Trap(SIGNALS.SIGSEGV, `the register stack cannot use address ${hex(this.storePointer)}`);
    }
    return offset;
  }

  private push(value: bigint): void {
    this.processor.workspace.view.setBigUint64(this.locate(true), value, true);
    this.storePointer += 8n;
  }

  private pop(): bigint {
    this.storePointer -= 8n;
    return this.processor.workspace.view.getBigUint64(this.locate(false), true);
  }

  flush(): void {
    const { processor } = this;
    const { view } = processor.workspace;
    const base = processor.word(FRAME_BASE);
    for (let record = processor.word(STORED_UP_TO); ; record += RECORD_BYTES) {
      if (slotOf(this.storePointer) === NAT_SLOT) this.push(this.natCollection);
      if (record >= base) break;
      const bit = 1n << slotOf(this.storePointer);
      this.natCollection = view.getUint32(record + FIELDS.tag, true)
        ? this.natCollection | bit
        : this.natCollection & ~bit;
      this.push(view.getBigUint64(record + FIELDS.value, true));
    }
    processor.setWord(STORED_UP_TO, base);
  }

  private reloadOne(): void {
    const { processor } = this;
    const record = processor.word(STORED_UP_TO) - RECORD_BYTES;
    if (record < STACKED_FILE) throw new Trap(SIGNALS.SIGSEGV, 'register stack underflow');
    if (slotOf(this.storePointer - 8n) === NAT_SLOT) this.natCollection = BigInt.asUintN(63, this.pop());
    const { view } = processor.workspace;
    view.setBigUint64(record + FIELDS.value, this.pop(), true);
    view.setUint32(record + FIELDS.tag, Number((this.natCollection >> slotOf(this.storePointer)) & 1n), true);
    processor.setWord(STORED_UP_TO, record);
  }

  /** After a return to a frame that has been stored. */
  reloadFrame(): void {
    while (this.processor.word(STORED_UP_TO) > this.processor.word(FRAME_BASE)) this.reloadOne();
    this.processor.setWord(ALAT_VALID, 0);
  }

  requireLazyMode(): void {
    if (this.processor.get(APPLICATION.rsc) & 3n) {
      throw new Trap(SIGNALS.SIGILL, 'this needs the mode in ar.rsc to be 0');
    }
  }

  /** `loadrs`: exactly this many bytes below the frame are to be in registers only. */
  load(): void {
    const { processor } = this;
    const bytes = (processor.get(APPLICATION.rsc) >> 16n) & 0x3ff8n;
    this.requireLazyMode();
    if (bytes !== 0n && processor.frame.size !== 0) throw new Trap(SIGNALS.SIGILL, 'loadrs needs an empty frame');
    const wanted = this.framePointer - bytes;
    while (this.storePointer > wanted) this.reloadOne();
    for (; this.storePointer < wanted; this.storePointer += 8n) {
      if (slotOf(this.storePointer) !== NAT_SLOT)
        processor.setWord(STORED_UP_TO, processor.word(STORED_UP_TO) + RECORD_BYTES);
    }
  }

  /** A write to `ar.bspstore`. The registers move too, so that there is room below them for what the store holds. */
  switchStore(address: bigint): void {
    const { processor } = this;
    this.storePointer = BigInt.asUintN(64, address) & ~7n;
    const offset = this.memory.offsetOf(address);
    const below = this.isInDefaultStore(offset) ? (offset - this.storeStart) >> 3 : STACKED_CAPACITY / 8;
    const [from, base] = [processor.word(STORED_UP_TO), processor.word(FRAME_BASE)];
    const to = STACKED_FILE + below * RECORD_BYTES;
    this.makeRoom(base + to - from);
    processor.workspace.bytes.copyWithin(to, from, base + MAX_FRAME * RECORD_BYTES);
    processor.setWord(STORED_UP_TO, to);
    processor.setWord(SPILLED_UP_TO, to);
    processor.setWord(FRAME_BASE, base + to - from);
    processor.setWord(ALAT_VALID, 0);
  }
}
