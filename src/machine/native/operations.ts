/** Turns `operation` statements into classes, with one reservation table for each choice from their groups. */
import { errorAt, LIMITS } from '../format.js';
import { latenciesOnUnits, type OperationClass, type ReservationTable, type Resource } from '../machine.js';
import { oversubscribedUsage, tableKey } from '../tables.js';
import type { Expander } from './name-lists.js';
import type { Parameters } from './parameters.js';
import type { Name, StatementOf, Use } from './syntax.js';

export interface ResourceScope {
  readonly parameters: Parameters;
  readonly resources: readonly Resource[];
  readonly resourcesNamed: Expander<number>;
}

function cyclesOf({ name, cycles }: Use, parameters: Parameters): number[] {
  if (cycles.length === 0) return [0];
  const busy: number[] = [];
  for (const range of cycles) {
    const first = parameters.within(range.first, 'the cycle', 0, LIMITS.cycles);
    const last = range.last ? parameters.within(range.last, 'the last cycle', first, LIMITS.cycles) : first;
    for (let cycle = first; cycle <= last; cycle++) busy.push(cycle);
    if (busy.length > LIMITS.usagesPerTable) throw errorAt(name.place, 'this reservation table is too large');
  }
  return busy;
}

function tooMany({ text, place }: Name): Error {
  return errorAt(place, `operation '${text}' has more than ${LIMITS.alternatives} alternatives`);
}

function tablesOf(operation: Name, uses: readonly Use[], scope: ResourceScope): ReservationTable[] {
  if (uses.length === 1 && uses[0].name.text === 'nothing') return [[]];
  let tables: ReservationTable[] = [[]];
  for (const use of uses) {
    const choices = scope.resourcesNamed([use.name]);
    const cycles = cyclesOf(use, scope.parameters);
    const [count, size] = [tables.length * choices.length, tables[0].length + cycles.length];
    if (count > LIMITS.alternatives) throw tooMany(operation);
    if (size > LIMITS.usagesPerTable || count * size > LIMITS.usagesPerMachine / 16) {
      throw errorAt(use.name.place, 'this reservation table is too large');
    }
    tables = tables.flatMap((table) =>
      choices.map((resource) => [...table, ...cycles.map((cycle) => ({ resource, cycle }))]),
    );
  }
  return tables;
}

/** Tables that need more units than exist are dropped, so that a parameter may take a resource's count to zero. */
function runnableTables(name: Name, tables: readonly ReservationTable[], scope: ResourceScope): ReservationTable[] {
  const runnable = new Map<string, ReservationTable>();
  let shortage = '';
  for (const table of tables) {
    const usage = oversubscribedUsage(table, scope.resources);
    if (usage) {
      const { name: resource, count } = scope.resources[usage.resource];
      shortage ||= `in cycle ${usage.cycle} it needs more of '${resource}' than the ${count} that the machine has`;
    } else if (!runnable.has(tableKey(table))) {
      runnable.set(tableKey(table), table);
    }
  }
  if (runnable.size === 0) throw errorAt(name.place, `no unit can run operation '${name.text}': ${shortage}`);
  return [...runnable.values()];
}

export function buildOperations(
  statements: Iterable<StatementOf<'operation'>>,
  scope: ResourceScope,
): Map<string, OperationClass> {
  const operations = new Map<string, OperationClass>();
  let usages = 0;
  for (const { name, latency, alternatives = [{ uses: [] }], bubbles } of statements) {
    if (!latency) throw errorAt(name.place, `operation '${name.text}' needs a latency`);
    const tables: ReservationTable[] = [];
    const latencies = new Map<ReservationTable, number>();
    for (const { uses, takes = latency } of alternatives) {
      const cycles = scope.parameters.within(takes, 'the latency', 0, LIMITS.cycles);
      for (const table of tablesOf(name, uses, scope)) {
        tables.push(table);
        latencies.set(table, cycles);
        usages += table.length;
      }
      if (tables.length > LIMITS.alternatives) throw tooMany(name);
      if (usages > LIMITS.usagesPerMachine) throw errorAt(name.place, 'the reservation tables are too large in all');
    }
    const runnable = runnableTables(name, tables, scope);
    operations.set(name.text, {
      name: name.text,
      ...latenciesOnUnits(runnable.map((table) => latencies.get(table) ?? 0)),
      alternatives: runnable,
      bubbles: bubbles ? scope.parameters.within(bubbles, 'the number of bubbles', 0, LIMITS.cycles) : 0,
    });
  }
  return operations;
}
