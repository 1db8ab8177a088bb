/** Follows a run cycle by cycle, for the step power and for the clock ramping that may hold up floating instructions. */
import type { Ramping } from '../../system/process.js';
import type { StepPower } from '../simulator.js';
import type { ProbedInstruction, RampUp } from '../timing/probe.js';
import { BLOCK_NAMES, type EnergyModel } from './energy.js';
import { FloatClocks } from './float-clocks.js';
import { FETCH_CYCLES, isGradual, type RampTimes } from './ramping.js';

const RING_CYCLES = 1 << 15;
const MASK = RING_CYCLES - 1;
/** Cycles further back than this are final, whatever the prescan might have seen. */
const MAX_UNSETTLED = 1 << 12;

/** What one instruction does to the power. */
export interface Draw {
  /** Beyond idling, in each cycle from its issue on; without the floating units. */
  readonly power: readonly number[];
  /** How long it holds a floating unit, if at all, and in how many lanes. */
  readonly floatCycles: number;
  readonly floatLanes: number;
  readonly cluster: number;
  readonly rampUp: RampUp | undefined;
}

/** What a core needs in order to feed a meter. */
export interface Metering {
  readonly meter: PowerMeter;
  /** By the producer's index. */
  readonly isLoad: readonly boolean[];
  /** On the VLIW core: up to the end of the cycle that is calling the host. */
  readonly cycles: () => number;
}

class Steps {
  private previous = Number.NaN;
  private count = 0;
  private sum = 0;
  private peak = 0;

  add(power: number, isCounted: boolean): void {
    const step = Math.abs(power - this.previous);
    this.previous = power;
    if (!isCounted || Number.isNaN(step)) return;
    this.count++;
    this.sum += step;
    this.peak = Math.max(this.peak, step);
  }

  get result(): StepPower {
    const rounded = (value: number): number => Math.round(value * 1000) / 1000;
    return { mean: rounded(this.sum / Math.max(1, this.count)), peak: rounded(this.peak) };
  }
}

export class PowerMeter {
  /** In the cycles that count. */
  floatAwake = 0;
  readonly steps = { all: new Steps(), float: new Steps() };

  private readonly power = new Float64Array(RING_CYCLES);
  private readonly floatWorking = new Uint16Array(RING_CYCLES);
  private readonly loadStalls = new Uint8Array(RING_CYCLES);
  private readonly counted = new Uint8Array(RING_CYCLES);
  private readonly clocks: readonly FloatClocks[];
  /** For each cluster: by cycle, the units that earlier operations still hold; and those that this cycle needs. */
  private readonly floatHeld: readonly Uint16Array[];
  private readonly floatNeeded: Uint16Array;
  /** Of everything but the floating units. */
  private readonly idlePower: number;
  /** The latest cycles in which something issued, as a ring. */
  private readonly issueCycles: Float64Array;
  private issueCount = 0;
  private settled = 0;
  private now = -1;
  /** When the instructions of the latest cycle would have issued if all units had been awake. */
  private due = 0;
  private redirectedAt = 0;

  constructor(
    private readonly model: EnergyModel,
    private readonly ramping: Ramping,
    times: RampTimes,
    private readonly isCounting: () => boolean,
  ) {
    const pools = { length: isGradual(ramping) ? model.clusters : 0 };
    this.clocks = Array.from(pools, () => new FloatClocks(model.unitsInCluster('float'), times, this.loadStalls));
    this.floatHeld = Array.from(pools, () => new Uint16Array(RING_CYCLES));
    this.floatNeeded = new Uint16Array(pools.length);
    this.issueCycles = new Float64Array(FETCH_CYCLES + 1 + (ramping === 'prescan' ? times.lead : 0));
    const others = BLOCK_NAMES.filter((name) => name !== 'float').map((name) => model.blocks[name]);
    this.idlePower = others.reduce((sum, { weight, count }) => sum + weight * count * model.idleShare, 0);
  }

  drawOf({ operation, isWide = false, cluster = 0, rampUp }: ProbedInstruction): Draw {
    const { blocks, idleShare } = this.model;
    const uses = this.model.usesOf(operation.name, isWide);
    const power: number[] = [];
    for (const { block, count, cycles } of uses.filter(({ block }) => block !== 'float')) {
      for (let cycle = 0; cycle < cycles; cycle++)
        power[cycle] = (power[cycle] ?? 0) + count * blocks[block].weight * (1 - idleShare);
    }
    const float = uses.find(({ block }) => block === 'float');
    return { power, floatCycles: float?.cycles ?? 0, floatLanes: float?.count ?? 0, cluster, rampUp };
  }

  private settleNext(): void {
    const { blocks, idleShare, lanes } = this.model;
    const place = this.settled & MASK;
    let awake = this.ramping === 'always-on' ? blocks.float.count : 0;
    for (const clocks of this.clocks) awake += lanes * clocks.settle(this.settled);
    for (const held of this.floatHeld) held[place] = 0;
    awake = Math.max(awake, this.floatWorking[place]);
    const float = blocks.float.weight * (awake + Math.max(0, blocks.float.count - awake) * idleShare);
    const isCounted = this.counted[place] === 1;
    if (isCounted) this.floatAwake += awake;
    this.steps.float.add(float, isCounted);
    this.steps.all.add(this.idlePower + this.power[place] + float, isCounted);
    this.power[place] = 0;
    this.floatWorking[place] = 0;
    this.settled++;
  }

  private advanceTo(cycle: number, isLoadStall: boolean): void {
    const isCounted = this.isCounting() ? 1 : 0;
    while (this.now < cycle) {
      if (++this.now - this.settled >= MAX_UNSETTLED) this.settleNext();
      this.counted[this.now & MASK] = isCounted;
      this.loadStalls[this.now & MASK] = isLoadStall && this.now < cycle ? 1 : 0;
    }
  }

  /** When the front end was this many issuing cycles behind the latest. It cannot see past a misprediction. */
  private seenAt(distance: number): number {
    const { issueCycles, issueCount } = this;
    const cycle = distance < issueCount ? issueCycles[(issueCount - 1 - distance) % issueCycles.length] : 0;
    return Math.max(cycle, this.settled, this.redirectedAt);
  }

  /** Something issues in this cycle, which is not before the latest. */
  reach(cycle: number, isAfterLoadStall: boolean): void {
    if (cycle <= this.now) return;
    this.advanceTo(cycle, isAfterLoadStall);
    this.due = cycle;
    this.issueCycles[this.issueCount++ % this.issueCycles.length] = cycle;
    for (const horizon = this.seenAt(this.issueCycles.length - 1); this.settled < horizon; ) this.settleNext();
    for (let cluster = 0; cluster < this.floatNeeded.length; cluster++)
      this.floatNeeded[cluster] = this.floatHeld[cluster][cycle & MASK];
  }

  /** Fetching starts again from a mispredicted branch in this cycle. */
  redirect(cycle: number): void {
    this.redirectedAt = cycle;
  }

  /** For an instruction of the latest cycle: gives the cycles for which it must wait, until a unit is both awake and free. */
  wake({ floatCycles, cluster, rampUp }: Draw): number {
    if (this.clocks.length === 0) return 0;
    const clocks = this.clocks[cluster];
    if (rampUp && this.ramping === 'compiler') clocks.request(rampUp.units, this.seenAt(FETCH_CYCLES) + rampUp.delay);
    if (floatCycles === 0) return 0;
    const units = ++this.floatNeeded[cluster];
    // The prescan asks again each time that the instruction moves nearer, so only a long stall lets the unit go.
    const ahead = this.ramping === 'prescan' ? this.issueCycles.length - 1 : 0;
    for (let distance = 1; distance <= ahead; distance++) clocks.request(units, this.seenAt(distance));
    clocks.request(units, this.due);
    const [before, held] = [this.now, this.floatHeld[cluster]];
    while (!clocks.areAwake(held[this.now & MASK] + 1, this.settled, this.now)) this.advanceTo(this.now + 1, false);
    this.issueCycles[(this.issueCount - 1) % this.issueCycles.length] = this.now;
    return this.now - before;
  }

  /** `cycle` is the latest, or a later one on an out-of-order core. */
  spend({ power, floatCycles, floatLanes, cluster }: Draw, cycle: number): void {
    for (let after = 0; after < power.length; after++) this.power[(cycle + after) & MASK] += power[after];
    for (let after = 0; after < floatCycles; after++) {
      const place = (cycle + after) & MASK;
      this.floatWorking[place] += floatLanes;
      if (this.clocks.length === 0) continue;
      this.clocks[cluster].request(++this.floatHeld[cluster][place], cycle + after);
    }
  }

  finish(cycles: number): void {
    this.advanceTo(cycles - 1, false);
    while (this.settled < cycles) this.settleNext();
  }
}
