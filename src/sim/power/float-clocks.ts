/**
 * The ramped clocks of one cluster's floating units. A cycle that needs n units takes the first n. A unit that is asked
 * for gains a level each cycle until it is awake, stays so for the waiting time, and then loses a level each cycle.
 * Requests may be dated a little in the past, since the prescan is simulated when its instruction is due.
 */
import type { RampTimes } from './ramping.js';

export class FloatClocks {
  /** By cycle: how many units are asked for. */
  private readonly requested: Uint16Array;
  private readonly mask: number;
  /** Before the first cycle that is not settled. One more entry serves for looking ahead. */
  private readonly levels: Int32Array;
  private readonly countdowns: Int32Array;

  /** `loadStalls` is a ring of the same length, which is 1 where the machine waits for a load. */
  constructor(
    private readonly units: number,
    private readonly times: RampTimes,
    private readonly loadStalls: Uint8Array,
  ) {
    this.requested = new Uint16Array(loadStalls.length);
    this.mask = loadStalls.length - 1;
    this.levels = new Int32Array(units + 1);
    this.countdowns = new Int32Array(units + 1);
  }

  request(units: number, cycle: number): void {
    const { requested, mask } = this;
    requested[cycle & mask] = Math.max(requested[cycle & mask], Math.min(units, this.units));
  }

  private step(entry: number, unit: number, place: number): void {
    const { levels, countdowns, times } = this;
    if (unit < this.requested[place]) countdowns[entry] = times.wait + 1;
    if (countdowns[entry] === 0) levels[entry] = Math.max(0, levels[entry] - 1);
    else if (levels[entry] < times.ramp) levels[entry]++;
    else if (unit > 0 || this.loadStalls[place] === 0 || !times.holdsForLoads) countdowns[entry]--;
  }

  /** Whether this many units are awake at the start of `cycle`. */
  areAwake(units: number, settled: number, cycle: number): boolean {
    const { levels, countdowns, times, mask } = this;
    const [unit, ahead] = [Math.min(units, this.units) - 1, this.units];
    if (levels[unit] === times.ramp && countdowns[unit] >= cycle - settled) return true;
    levels[ahead] = levels[unit];
    countdowns[ahead] = countdowns[unit];
    for (let one = settled; one < cycle; one++) this.step(ahead, unit, one & mask);
    return levels[ahead] === times.ramp;
  }

  /** Makes the next cycle final, and gives how many units were awake in it; one that ramps counts in part. */
  settle(cycle: number): number {
    let sum = 0;
    for (let unit = 0; unit < this.units; unit++) {
      this.step(unit, unit, cycle & this.mask);
      sum += this.levels[unit];
    }
    this.requested[cycle & this.mask] = 0;
    return sum / this.times.ramp;
  }
}
