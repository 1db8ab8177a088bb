/** The simulator's energy model, for counts that come from elsewhere. */
import { unitKindOf } from '../driver/unit-kinds.js';
import type { Machine } from '../machine/machine.js';
import { type Activity, type BlockEnergy, EnergyModel } from '../sim/power/energy.js';

export { energyWeights } from '../sim/power/energy.js';

/** Active and idle energy together. */
export function blockTotals(blocks: Readonly<Record<string, BlockEnergy>>): Record<string, number> {
  return Object.fromEntries(Object.entries(blocks).map(([name, { active, idle }]) => [name, active + idle]));
}

/** Whole numbers, by block: `issue`, `registers` and each kind of unit. */
export function energyByBlock(machine: Machine, activity: Activity): Record<string, number> {
  return blockTotals(new EnergyModel(machine, (name) => unitKindOf(machine, name)).byBlock(activity));
}

export function totalEnergy(byBlock: Readonly<Record<string, number>>): number {
  return Object.values(byBlock).reduce((total, energy) => total + energy, 0);
}
