/** A superscalar core's two clocks: when instructions enter, and when they have executed in the order of the code. */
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
  /** The cycles that are accounted for. Every instruction so far executes within them. */
  elapsed = 0;
  /** Where cycles are counted. */
  row: CounterRow | undefined;
  private entered = 0;
  private waiting = 0;
  private readonly leavingAt = new Uint16Array(RING_CYCLES);

  constructor(
    private readonly design: CoreDesign,
    private readonly units: UnitSchedule,
    private readonly counters: Counters,
  ) {}

  private tick(): void {
    this.units.release(this.cycle++);
    this.entered = 0;
    this.waiting -= this.leavingAt[this.cycle & MASK];
    this.leavingAt[this.cycle & MASK] = 0;
  }

  /** A wait costs only the cycles that the wait of an earlier instruction does not cover. */
  private blame(until: number, cause: number): void {
    if (until <= this.elapsed) return;
    if (this.row) this.counters.addAt(this.row.offset + 8 * cause, (until - this.elapsed) * TICKS_PER_CYCLE);
    this.elapsed = until;
  }

  /** Moves on to a cycle with a free slot. */
  findSlot(): void {
    if (this.entered === this.design.width) this.tick();
  }

  /** Nothing more enters in this cycle. */
  endCycle(): void {
    if (this.entered > 0) this.tick();
  }

  stallUntil(cycle: number, cause: number): void {
    this.blame(cycle, cause);
    while (this.cycle < cycle) this.tick();
  }

  /** Stalls until an instruction that cannot execute before `ready` has a place to wait, or needs none. */
  makeRoom(ready: number, cause: number): void {
    this.blame(ready, cause);
    while (this.cycle < ready && (this.waiting === this.design.window || ready - this.cycle > HORIZON)) this.tick();
  }

  enter(executes: number): void {
    this.entered++;
    if (executes === this.elapsed) {
      this.elapsed++;
      if (this.row?.countsCycles) this.counters.add(this.row.issueCycles, 1);
    }
    if (executes === this.cycle) return;
    this.waiting++;
    this.leavingAt[executes & MASK]++;
  }
}
