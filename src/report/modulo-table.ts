/** The modulo reservation table of a schedule: what each unit does in each cycle of the kernel. */
import type { ReservationTable } from '../machine/machine.js';
import { getOrMake } from '../support/memo.js';
import type { KernelView } from './kernel-view.js';

/** A longer run of empty cycles is one row. */
const LONGEST_EMPTY_RUN = 3;

export interface Occupant {
  readonly operation: number;
  /** Whether the operation issued in an earlier cycle. */
  readonly held: boolean;
}

export interface UnitColumn {
  readonly name: string;
  readonly count: number;
  readonly uses: number;
  /** The most occupants that it has in one cycle. */
  readonly lanes: number;
  /** A resource such as issue slots, which operations take beside their units, is shown as a number. */
  readonly tallied: boolean;
  readonly critical: boolean;
}

export interface CycleRow {
  /** A cycle, or a range of empty ones. */
  readonly label: string;
  /** By column. */
  readonly cells: readonly (readonly Occupant[])[];
}

export interface ModuloTable {
  readonly columns: readonly UnitColumn[];
  readonly rows: readonly CycleRow[];
  /** The resources that the kernel never uses, which have no column. */
  readonly idle: readonly string[];
}

function chosenTables({ problem, schedule }: KernelView): ReservationTable[] {
  return problem.operations.map(({ alternatives }, index) => alternatives[schedule.choices[index]]);
}

/** An operation's own unit is the least shared of the resources that it takes. */
function ownUnits({ problem: { resources } }: KernelView, tables: readonly ReservationTable[]): Set<number> {
  const users = resources.map((_, index) => tables.filter((table) => table.some(({ resource }) => resource === index)));
  const bySharing = (a: number, b: number): number =>
    users[a].length - users[b].length || resources[a].count - resources[b].count;
  return new Set(tables.flatMap((table) => table.map(({ resource }) => resource).sort(bySharing)[0] ?? []));
}

function emptyRows(from: number, to: number, columns: number): CycleRow[] {
  const cells = new Array(columns).fill([]);
  if (to - from > LONGEST_EMPTY_RUN) return [{ label: `${from}–${to - 1}`, cells }];
  return Array.from({ length: to - from }, (_, offset) => ({ label: `${from + offset}`, cells }));
}

export function moduloTable(view: KernelView): ModuloTable {
  const { problem, schedule, bounds } = view;
  const unitless = problem.resources.length;
  const resources = [...problem.resources, { name: 'no unit', count: Infinity }];
  const tables = chosenTables(view);
  const busy = new Map<number, Occupant[][]>();
  for (const [operation, table] of tables.entries()) {
    for (const { resource, cycle } of table.length > 0 ? table : [{ resource: unitless, cycle: 0 }]) {
      const row = getOrMake(busy, (schedule.times[operation] + cycle) % schedule.ii, () => resources.map(() => []));
      row[resource].push({ operation, held: cycle > 0 });
    }
  }
  const own = ownUnits(view, tables).add(unitless);
  const all = resources.map(({ name, count }, index) => {
    const loads = [...busy.values()].map((row) => row[index].length);
    return {
      ...{ index, name, count },
      uses: loads.reduce((sum, load) => sum + load, 0),
      lanes: loads.reduce((most, load) => Math.max(most, load), 0),
      tallied: count > 1 && !own.has(index),
      critical: bounds.resMii >= bounds.recMii && bounds.criticalResources.resources.includes(index),
    };
  });
  const columns = all.filter(({ uses }) => uses > 0).sort((a, b) => Number(a.tallied) - Number(b.tallied));
  const rows: CycleRow[] = [];
  let next = 0;
  for (const [cycle, row] of [...busy].sort(([a], [b]) => a - b)) {
    rows.push(...emptyRows(next, cycle, columns.length));
    rows.push({ label: `${cycle}`, cells: columns.map(({ index }) => row[index]) });
    next = cycle + 1;
  }
  rows.push(...emptyRows(next, schedule.ii, columns.length));
  const idle = all.filter(({ uses, index }) => uses === 0 && index !== unitless).map(({ name }) => name);
  return { columns, rows, idle };
}

/** The occupant of each of a column's lanes, if it has one. */
export function inLanes({ lanes }: UnitColumn, cell: readonly Occupant[]): (Occupant | undefined)[] {
  return Array.from({ length: lanes }, (_, lane) => cell[lane]);
}
