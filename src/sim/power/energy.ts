/**
 * Relative energy, after Liao and He, "Power Modeling and Reduction of VLIW Processors": each block spends its weight
 * in a cycle in which it is active, and a share of that in a cycle in which it is idle.
 */
import { type Machine, UNIT_KINDS, type UnitKind } from '../../machine/machine.js';
import { busyCycles, issueWidth, startsPerCycle } from '../../machine/widths.js';
import { required } from '../../support/diagnostics.js';
import type { CoreDesign } from '../core/design.js';
import { modelParameters } from '../parameters.js';

/** The paper gives only the idle share. */
const WEIGHTS = {
  ENERGY_ISSUE: { usual: 10 },
  ENERGY_REGISTERS: { usual: 10 },
  ENERGY_INTEGER: { usual: 10 },
  ENERGY_MULTIPLY: { usual: 25 },
  ENERGY_FLOAT: { usual: 30 },
  ENERGY_MEMORY: { usual: 25 },
  ENERGY_BRANCH: { usual: 5 },
  ENERGY_DEPENDENCES: { usual: 5 },
  ENERGY_RENAMING: { usual: 5 },
  ENERGY_WINDOW: { usual: 10 },
  ENERGY_IDLE_PERCENT: { usual: 10, most: 100 },
};

/** `ENERGY_REGISTERS` is the weight of one slot's ports into this many registers. */
const REFERENCE_REGISTERS = 128;
/** `ENERGY_WINDOW` is the weight of one slot's search of this many entries. */
const REFERENCE_WINDOW = 32;

export const BLOCK_NAMES = ['issue', 'scheduling', 'registers', ...UNIT_KINDS] as const;
export type BlockName = (typeof BLOCK_NAMES)[number];

/** Throws an `InputError` at a weight that is misspelt or out of range. */
export function energyWeights(machine: Machine): Record<keyof typeof WEIGHTS, number> {
  return modelParameters(machine, 'ENERGY_', WEIGHTS);
}

/** Blocks that are alike, in all clusters and lanes. */
export interface Blocks {
  readonly weight: number;
  readonly count: number;
}

/** An instruction keeps this many blocks active for this many cycles. */
export interface BlockUse {
  readonly block: BlockName;
  readonly count: number;
  readonly cycles: number;
}

export interface Activity {
  readonly cycles: number;
  /** Instructions, by operation class. */
  readonly issued: Readonly<Record<string, number>>;
  /** Those of them that work in every lane. */
  readonly issuedWide?: Readonly<Record<string, number>>;
  /** The cycles that floating units spent awake, a ramping one in part; by default, those in which they worked. */
  readonly floatAwake?: number;
}

/** In whole numbers. A unit that is awake with nothing to do counts as idle, at its higher power. */
export interface BlockEnergy {
  readonly active: number;
  readonly idle: number;
}

export class EnergyModel {
  readonly blocks: Readonly<Record<BlockName, Blocks>>;
  readonly idleShare: number;
  readonly lanes: number;
  readonly clusters: number;

  constructor(
    private readonly machine: Machine,
    private readonly unitKindOf: (className: string) => UnitKind,
    private readonly core?: CoreDesign,
  ) {
    const weights = energyWeights(machine);
    this.idleShare = weights.ENERGY_IDLE_PERCENT / 100;
    this.lanes = machine.lanes?.count ?? 1;
    this.clusters = machine.clusters?.count ?? 1;
    const slots = issueWidth(machine) * this.clusters;
    const registers = (machine.registers.int?.count ?? 0) + (machine.registers.float?.count ?? 0);
    const units = (kind: UnitKind, weight: number): Blocks => {
      const clusters = kind === 'memory' && machine.clusters?.restrictedLoads ? 1 : this.clusters;
      return { weight, count: this.unitsInCluster(kind) * clusters * (kind === 'branch' ? 1 : this.lanes) };
    };
    const { window = 0, renaming = false } = core ?? {};
    const scheduling =
      weights.ENERGY_DEPENDENCES +
      (renaming ? weights.ENERGY_RENAMING : 0) +
      (weights.ENERGY_WINDOW * window) / REFERENCE_WINDOW;
    this.blocks = {
      issue: { weight: weights.ENERGY_ISSUE, count: slots },
      scheduling: { weight: core ? scheduling : 0, count: slots },
      registers: { weight: (weights.ENERGY_REGISTERS * registers) / REFERENCE_REGISTERS, count: slots * this.lanes },
      integer: units('integer', weights.ENERGY_INTEGER),
      multiply: units('multiply', weights.ENERGY_MULTIPLY),
      float: units('float', weights.ENERGY_FLOAT),
      memory: units('memory', weights.ENERGY_MEMORY),
      branch: units('branch', weights.ENERGY_BRANCH),
    };
  }

  unitsInCluster(kind: UnitKind): number {
    const classes = [...this.machine.operations.values()].filter(({ name }) => this.unitKindOf(name) === kind);
    return startsPerCycle(this.machine, classes);
  }

  usesOf(className: string, isWide: boolean): BlockUse[] {
    const count = isWide ? this.lanes : 1;
    const cycles = busyCycles(required(this.machine.operations.get(className), `class '${className}'`));
    return [
      { block: 'issue', count: 1, cycles: 1 },
      { block: 'scheduling', count: 1, cycles: 1 },
      { block: 'registers', count, cycles: 1 },
      { block: this.unitKindOf(className), count, cycles },
    ];
  }

  private activeCycles({ issued, issuedWide = {} }: Activity, name: BlockName): number {
    const cyclesOf = (className: string, isWide: boolean): number =>
      this.usesOf(className, isWide).reduce((sum, use) => sum + (use.block === name ? use.count * use.cycles : 0), 0);
    return Object.entries(issued).reduce((sum, [className, count]) => {
      const wide = issuedWide[className] ?? 0;
      return sum + (count - wide) * cyclesOf(className, false) + wide * cyclesOf(className, true);
    }, 0);
  }

  /** Only a superscalar core has `scheduling`. */
  byBlock(activity: Activity): Record<string, BlockEnergy> {
    const spent = (name: BlockName): BlockEnergy => {
      const { weight, count } = this.blocks[name];
      const working = this.activeCycles(activity, name);
      const awake = name === 'float' ? Math.max(working, activity.floatAwake ?? 0) : working;
      const total = Math.round(weight * (awake + Math.max(0, count * activity.cycles - awake) * this.idleShare));
      const active = Math.round(weight * working);
      return { active, idle: total - active };
    };
    const names = BLOCK_NAMES.filter((name) => this.core || name !== 'scheduling');
    return Object.fromEntries(names.map((name) => [name, spent(name)]));
  }
}
