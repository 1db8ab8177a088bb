/** Questions about one reservation table, for every format's loader. */
import type { ReservationTable, Resource, Usage } from './machine.js';

/** Equal for tables that differ only in the order of their usages. */
export function tableKey(table: ReservationTable): string {
  return table
    .map(({ resource, cycle }) => `${resource}@${cycle}`)
    .sort()
    .join(' ');
}

/** A usage for which the table alone needs more units than the machine has. */
export function oversubscribedUsage(table: ReservationTable, resources: readonly Resource[]): Usage | undefined {
  const used = new Map<number, number>();
  return table.find(({ resource, cycle }) => {
    const cell = cycle * resources.length + resource;
    const units = (used.get(cell) ?? 0) + 1;
    used.set(cell, units);
    return units > resources[resource].count;
  });
}

/** Cycles from issue to the end of the last usage. */
export function tableLength(table: ReservationTable): number {
  return table.reduce((length, { cycle }) => Math.max(length, cycle + 1), 0);
}
