/** How many units of each kind a machine has, as its reservation tables imply. */
import { unitKindOf } from '../driver/unit-kinds.js';
import type { Machine, UnitKind } from '../machine/machine.js';
import { EnergyModel } from '../sim/power/energy.js';

export { issueWidth } from '../machine/widths.js';

export function unitCount(machine: Machine, kind: UnitKind): number {
  return new EnergyModel(machine, (name) => unitKindOf(machine, name)).unitsInCluster(kind);
}
