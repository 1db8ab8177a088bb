/** Puts a pipeline with inserted delays back into a machine, which can then be printed and compiled for. */
import type { Machine, OperationClass, ReservationTable } from '../../machine/machine.js';
import { tableLength } from '../../machine/tables.js';
import { insertDelays } from './delays.js';
import { distinctUsages, operationNamed } from './pipeline.js';

/** Bypasses from the operation change by as much as its latency does. */
function withOperation(machine: Machine, changed: OperationClass): Machine {
  const growth = changed.latency - operationNamed(machine, changed.name).latency;
  const bypasses = machine.bypasses.flatMap((bypass) =>
    bypass.from.includes(changed.name)
      ? [bypass, { ...bypass, from: [changed.name], latency: Math.max(0, bypass.latency + growth) }]
      : [bypass],
  );
  return {
    ...machine,
    name: `${machine.name.slice(0, 56)}-delayed`,
    summary: `${machine.name}, with delays in the pipeline of ${changed.name}`,
    operations: new Map(machine.operations).set(changed.name, changed),
    bypasses,
  };
}

/** Inserts delays into each alternative of one of the machine's own operations. */
export function withDelayedOperation(machine: Machine, name: string): Machine {
  const operation = operationNamed(machine, name);
  const results = operation.alternatives.map((table) => {
    const distinct = distinctUsages(table);
    const { table: moved, addedCycles } = insertDelays(distinct);
    // A table may take several units of a resource at once; they move together.
    const cycleOf = (resource: number, cycle: number): number => {
      const nth = distinct.filter((usage) => usage.resource === resource && usage.cycle < cycle).length;
      return moved.filter((usage) => usage.resource === resource)[nth].cycle;
    };
    return { table: table.map(({ resource, cycle }) => ({ resource, cycle: cycleOf(resource, cycle) })), addedCycles };
  });
  const latency = operation.latency + Math.max(...results.map(({ addedCycles }) => addedCycles));
  return withOperation(machine, { ...operation, latency, alternatives: results.map(({ table }) => table) });
}

/** Runs an operation on a new pipeline. It keeps what it uses in the cycle of issue, such as its slot and port. */
export function withNewPipeline(machine: Machine, name: string, stageCount: number, table: ReservationTable): Machine {
  const operation = operationNamed(machine, name);
  let prefix = `${name}_stage`;
  while (machine.resources.some((resource) => resource.name.startsWith(prefix))) prefix += '_';
  const stages = Array.from({ length: stageCount }, (_, index) => ({ name: `${prefix}${index + 1}`, count: 1 }));
  const usages = table.map(({ resource, cycle }) => ({ resource: machine.resources.length + resource, cycle }));
  const alternatives = operation.alternatives.map((old) => [...old.filter(({ cycle }) => cycle === 0), ...usages]);
  const widened = { ...machine, resources: [...machine.resources, ...stages] };
  return withOperation(widened, { ...operation, latency: tableLength(table), alternatives });
}
