/** A superscalar core's clock: when instructions enter, how many wait in the window, and why cycles are lost. */
import { LIMITS } from '../../machine/format.js';
import { TICKS_PER_CYCLE } from '../state.js';
import type { CounterRow, Counters } from '../timing/counters.js';
import type { CoreDesign } from './design.js';
import type { UnitSchedule } from './units.js';

/** The rings of cycles to come have this many entries. */
export const RING_CYCLES = 1 << 14;
const MASK = RING_CYCLES - 1;
/** An instruction enters the window only when it is this close to executing. */
export const HORIZON = RING_CYCLES - 2 * LIMITS.cycles;

/** A cause is the place of its counter in a row. */
export class FrontEnd {
  /** The cycle in which the next instruction may enter. */
  cycle = 0;
  /** The latest cycle in which an instruction of the window executes, and why. */
  drainedAt = 0;
  drainCause = 0;
  /** Where lost cycles are counted. */
  row: CounterRow | undefined;
  private entered = 0;
  private waiting = 0;
  private readonly leavingAt = new Uint16Array(RING_CYCLES);
  /** What the oldest instruction that leaves the window in a cycle waited for. */
  private readonly causeAt = new Uint8Array(RING_CYCLES);

  constructor(
    private readonly design: CoreDesign,
    private readonly units: UnitSchedule,
    private readonly counters: Counters,
  ) {}

  /** With the cycle that is under way. */
  get elapsed(): number {
    return this.entered > 0 ? this.cycle + 1 : this.cycle;
  }

  /** Gives 1 if nothing entered in the cycle that it ends. */
  private tick(): number {
    const lost = this.entered === 0 ? 1 : 0;
    this.units.release(this.cycle++);
    this.entered = 0;
    this.waiting -= this.leavingAt[this.cycle & MASK];
    this.leavingAt[this.cycle & MASK] = 0;
    return lost;
  }

  private blame(cause: number, cycles: number): void {
    if (cycles > 0 && this.row) this.counters.addAt(this.row.offset + 8 * cause, cycles * TICKS_PER_CYCLE);
  }

  /** Moves on to a cycle with a free slot. */
  findSlot(): void {
    if (this.entered === this.design.width) this.tick();
  }

  stallUntil(cycle: number, cause: number): void {
    let lost = 0;
    while (this.cycle < cycle) lost += this.tick();
    this.blame(cause, lost);
  }

  /** Stalls until an instruction that cannot execute before `ready` has a place to wait, or needs none. */
  makeRoom(ready: number, cause: number): void {
    const { window } = this.design;
    let lost = 0;
    while (this.cycle < ready && this.waiting === window) lost += this.tick();
    this.blame(this.waiting < window ? this.causeAt[this.cycle & MASK] : cause, lost);
    if (ready - this.cycle > HORIZON) this.stallUntil(ready - HORIZON, cause);
  }

  /** `cause` is what it waits for, if it executes in a later cycle. */
  enter(executes: number, cause: number): void {
    if (this.entered++ === 0 && this.row?.countsCycles) this.counters.add(this.row.issueCycles, 1);
    if (executes === this.cycle) return;
    this.waiting++;
    if (this.leavingAt[executes & MASK]++ === 0) this.causeAt[executes & MASK] = cause;
    if (executes > this.drainedAt) {
      this.drainedAt = executes;
      this.drainCause = cause;
    }
  }
}
