/** What an access finds outside the program's RAM: the first-level cache's words, GPIO, or a fault. */
import type { GuestMemory } from '../../../src/sim/guest-memory.js';
import type { PinChange } from '../../../src/sim/simulator.js';
import { Trap } from '../../../src/sim/trace.js';
import { SIGNALS } from '../../../src/system/process.js';
import { hexWord, regionOf, WORD_BYTES } from '../architecture.js';

/** A program that blinks for ever should not fill the host's memory. */
const MAX_CHANGES = 1 << 16;

export class Devices {
  readonly changes: PinChange[] = [];
  private readonly cache = new Map<number, number>();
  private written = 0;
  /** A pin whose bit is 1 is an output. */
  private mode = 0;

  constructor(
    private readonly memory: GuestMemory,
    private readonly inputs: number,
  ) {}

  private fault(address: number, writing: boolean): Trap {
    const { name } = regionOf(address);
    const message =
      name === 'RAM'
        ? this.memory.describeBadAccess(BigInt(address * WORD_BYTES), WORD_BYTES, writing)
        : `${writing ? 'write' : 'read'} at word 0x${hexWord(address)}, in the ${name} region, where nothing answers`;
    return new Trap(SIGNALS.SIGSEGV, message);
  }

  read(address: number): number {
    const { name } = regionOf(address);
    if (name === 'first-level cache') return this.cache.get(address) ?? 0;
    if (name === 'GPIO pins') return (this.written & this.mode) | (this.inputs & ~this.mode);
    if (name === 'GPIO mode') return this.mode;
    throw this.fault(address, false);
  }

  write(address: number, value: number, cycle: number): void {
    const { name } = regionOf(address);
    if (name === 'first-level cache') this.cache.set(address, value);
    else if (name === 'GPIO pins') this.written = value;
    else if (name === 'GPIO mode') this.mode = value;
    else throw this.fault(address, true);
    const outputs = (this.written & this.mode) >>> 0;
    if (outputs !== (this.changes.at(-1)?.outputs ?? 0) && this.changes.length < MAX_CHANGES)
      this.changes.push({ cycle, outputs });
  }
}
