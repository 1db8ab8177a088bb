/** Finds the pipelines with structural hazards among a model's resources, for MS-pipeline theory to work on. */
import type { ReservationTable } from '../machine/machine.js';
import { tableKey } from '../machine/tables.js';
import type { ResourceModel } from './resource-model.js';

/** Stages that exist once, and the distinct ways in which operations must use them. */
export interface HazardUnit {
  readonly resources: readonly number[];
  readonly functions: readonly ReservationTable[];
  /** By kind; absent where the kind need not use the unit. */
  readonly functionOf: ReadonlyMap<number, number>;
  /** How many of the model's operations each function has. */
  readonly counts: readonly number[];
}

/** The resources of the tables, partitioned so that each table lies in one part. */
export function connectedResources(tables: readonly ReservationTable[]): number[][] {
  let parts: Set<number>[] = [];
  for (const table of tables.filter(({ length }) => length > 0)) {
    const touches = (part: Set<number>): boolean => table.some(({ resource }) => part.has(resource));
    const merged = [...table.map(({ resource }) => resource), ...parts.filter(touches).flatMap((part) => [...part])];
    parts = [...parts.filter((part) => !touches(part)), new Set(merged)];
  }
  return parts.map((part) => [...part].sort((a, b) => a - b));
}

/** Whether some stage is used at two distances from issue. Without that, counting uses tells everything. */
function hasHazard(functions: readonly ReservationTable[]): boolean {
  const firstUse = new Map<number, number>();
  return functions.flat().some(({ resource, cycle }) => {
    if (!firstUse.has(resource)) firstUse.set(resource, cycle);
    return firstUse.get(resource) !== cycle;
  });
}

export function hazardUnits({ resources, kinds, kindOf }: ResourceModel): HazardUnit[] {
  if (kinds.every(({ length }) => length <= 1)) return [];
  const tables = kinds.map(({ common }) => common.filter(({ resource }) => resources[resource].count === 1));
  const units = connectedResources(tables).map((stages): HazardUnit => {
    const functions: ReservationTable[] = [];
    const functionOf = new Map<number, number>();
    for (const [kind, table] of tables.entries()) {
      if (table.length === 0 || !stages.includes(table[0].resource)) continue;
      const known = functions.map(tableKey).indexOf(tableKey(table));
      functionOf.set(kind, known >= 0 ? known : functions.push(table) - 1);
    }
    const counts = functions.map((_, index) => kindOf.filter((kind) => functionOf.get(kind) === index).length);
    return { resources: stages, functions, functionOf, counts };
  });
  return units.filter(({ functions }) => hasHazard(functions));
}
