/**
 * Relative energy, after Liao and He, "Power Modeling and Reduction of VLIW Processors": each block spends its weight
 * in a cycle in which it is active, and a share of that in a cycle in which it is idle.
 */
import { type Machine, UNIT_KINDS } from '../machine/machine.js';
import { inputError, required } from '../support/diagnostics.js';
import { unknownNameMessage } from '../support/nearest-name.js';
import { busyCycles, issueWidth, unitCount, unitKindOf } from './units.js';

/** A description's parameter of the same name overrides each. The paper gives only the idle share. */
const DEFAULT_WEIGHTS = {
  ENERGY_ISSUE: 10,
  ENERGY_REGISTERS: 10,
  ENERGY_INTEGER: 10,
  ENERGY_MULTIPLY: 25,
  ENERGY_FLOAT: 30,
  ENERGY_MEMORY: 25,
  ENERGY_BRANCH: 5,
  ENERGY_IDLE_PERCENT: 10,
} as const;

type Weights = Readonly<Record<keyof typeof DEFAULT_WEIGHTS, number>>;

/** `ENERGY_REGISTERS` is the weight of one slot's ports into this many registers. */
const REFERENCE_REGISTERS = 128;

/** Throws an `InputError` at a weight that is misspelt or negative. */
export function energyWeights({ name, params }: Machine): Weights {
  const given = Object.entries(params).filter(([parameter]) => parameter.startsWith('ENERGY_'));
  for (const [parameter, value] of given) {
    if (!Object.hasOwn(DEFAULT_WEIGHTS, parameter)) {
      throw inputError(`machine '${name}': ${unknownNameMessage('weight', parameter, Object.keys(DEFAULT_WEIGHTS))}`);
    }
    if (value < 0) throw inputError(`machine '${name}': ${parameter} is ${value}; it cannot be negative`);
  }
  return { ...DEFAULT_WEIGHTS, ...Object.fromEntries(given) };
}

export interface Activity {
  readonly cycles: number;
  /** Instructions, by operation class. */
  readonly issued: Readonly<Record<string, number>>;
}

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** Whole numbers, by block: `issue`, `registers` and each kind of unit. */
export function energyByBlock(machine: Machine, { cycles, issued }: Activity): Record<string, number> {
  const weights = energyWeights(machine);
  const spent = (weight: number, units: number, active: number): number => {
    const idle = Math.max(0, units * cycles - active);
    return Math.round(weight * (active + (idle * weights.ENERGY_IDLE_PERCENT) / 100));
  };
  const [width, instructions] = [issueWidth(machine), sum(Object.values(issued))];
  const registers = (machine.registers.int?.count ?? 0) + (machine.registers.float?.count ?? 0);
  const units = UNIT_KINDS.map((kind) => {
    const active = Object.entries(issued)
      .filter(([name]) => unitKindOf(machine, name) === kind)
      .map(([name, count]) => count * busyCycles(required(machine.operations.get(name), `class '${name}'`)));
    const weight = weights[`ENERGY_${kind.toUpperCase() as Uppercase<typeof kind>}`];
    return [kind, spent(weight, unitCount(machine, kind), sum(active))];
  });
  return {
    issue: spent(weights.ENERGY_ISSUE, width, instructions),
    registers: spent((weights.ENERGY_REGISTERS * registers) / REFERENCE_REGISTERS, width, instructions),
    ...Object.fromEntries(units),
  };
}

export function totalEnergy(byBlock: Readonly<Record<string, number>>): number {
  return sum(Object.values(byBlock));
}
