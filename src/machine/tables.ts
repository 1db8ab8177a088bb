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

/** Any one of the resources, for all of the cycles. */
export interface GroupedUse {
  readonly resources: readonly number[];
  readonly cycles: readonly number[];
}

function runsOf(table: ReservationTable): GroupedUse[] {
  const runs: { resources: number[]; cycles: number[] }[] = [];
  for (const [index, { resource, cycle }] of table.entries()) {
    const continues = index > 0 && table[index - 1].resource === resource && table[index - 1].cycle < cycle;
    if (continues) runs[runs.length - 1].cycles.push(cycle);
    else runs.push({ resources: [resource], cycles: [cycle] });
  }
  return runs;
}

/** The alternatives as one table over groups, where they are exactly its choices, in order; else one for each. */
export function groupAlternatives(alternatives: readonly ReservationTable[]): GroupedUse[][] {
  const tables = alternatives.map(runsOf);
  if (tables.some(({ length }) => length !== tables[0].length)) return tables;
  const grouped = tables[0].map(({ cycles }, nth) => ({
    resources: [...new Set(tables.flatMap((table) => table[nth].resources))],
    cycles,
  }));
  if (grouped.reduce((count, { resources }) => count * resources.length, 1) !== tables.length) return tables;
  const choices = grouped.reduce<GroupedUse[][]>(
    (heads, { resources, cycles }) =>
      heads.flatMap((head) => resources.map((one) => [...head, { resources: [one], cycles }])),
    [[]],
  );
  return JSON.stringify(choices) === JSON.stringify(tables) ? [grouped] : tables;
}

/** As a description writes them after a resource: `@0,2..4`, and nothing for the cycle of issue alone. */
export function formatCycles(cycles: readonly number[]): string {
  const parts = cycles.map((cycle, index) => {
    if (cycles[index - 1] !== cycle - 1) return `,${cycle}`;
    return cycles[index + 1] === cycle + 1 ? '' : `..${cycle}`;
  });
  return cycles.join() === '0' ? '' : `@${parts.join('').slice(1)}`;
}
