/** The units that a rough schedule has taken, by cycle and pool. */
import type { Uses } from './demands.js';

export class Calendar {
  private busy = new Uint16Array(0);
  private horizon = 0;

  constructor(private readonly capacities: readonly number[]) {}

  clear(): void {
    this.busy.fill(0, 0, this.horizon);
    this.horizon = 0;
  }

  firstFit(uses: Uses, earliest: number): number {
    const { busy, capacities } = this;
    for (let cycle = earliest, use = 0; ; use++) {
      if (use === uses.length) return cycle;
      const cell = cycle * capacities.length + uses[use];
      if (cell < this.horizon && busy[cell] >= capacities[uses[use] % capacities.length]) {
        cycle++;
        use = -1;
      }
    }
  }

  /** Takes the first cycle that has room, and gives it. */
  reserve(uses: Uses, earliest: number): number {
    const cycle = this.firstFit(uses, earliest);
    for (let use = 0; use < uses.length; use++) {
      const cell = cycle * this.capacities.length + uses[use];
      if (cell >= this.busy.length) {
        const longer = new Uint16Array(2 * cell + 64);
        longer.set(this.busy);
        this.busy = longer;
      }
      this.busy[cell]++;
      if (cell >= this.horizon) this.horizon = cell + 1;
    }
    return cycle;
  }
}
