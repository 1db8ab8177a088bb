/** How wide a machine is, as its reservation tables imply. On a clustered machine, these describe one cluster. */
import type { Machine, OperationClass, ReservationTable } from './machine.js';

/** How many of these operations can begin in one cycle. Greedy: those that take the fewest resources go first. */
export function startsPerCycle(machine: Machine, classes: readonly OperationClass[]): number {
  const free = machine.resources.map(({ count }) => count);
  const tables = classes.flatMap(({ alternatives }) => alternatives).filter((table) => table.length > 0);
  const taken = new Map<string, number>();
  const take = (table: ReservationTable, count: number): boolean =>
    table
      .map(({ resource, cycle }) => {
        const total = (taken.get(`${resource}@${cycle}`) ?? 0) + count;
        taken.set(`${resource}@${cycle}`, total);
        return total <= free[resource];
      })
      .every(Boolean);
  let starts = 0;
  for (const table of tables.sort((a, b) => a.length - b.length)) {
    while (take(table, 1)) starts++;
    take(table, -1);
  }
  return starts;
}

export function issueWidth(machine: Machine): number {
  return Math.max(1, startsPerCycle(machine, [...machine.operations.values()]));
}

/** The cycles for which an operation keeps its unit from others: 1, where the unit is pipelined. */
export function busyCycles({ alternatives: [table = []] }: OperationClass): number {
  const cycles = new Map<number, Set<number>>();
  for (const { resource, cycle } of table) cycles.set(resource, (cycles.get(resource) ?? new Set<number>()).add(cycle));
  return Math.max(1, ...[...cycles.values()].map(({ size }) => size));
}
