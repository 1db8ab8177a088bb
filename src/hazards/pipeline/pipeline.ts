/** A pipeline as classical theory sees it: stages that exist once, and a reservation table for each function. */
import type { Machine, OperationClass, ReservationTable } from '../../machine/machine.js';
import { inputError } from '../../support/diagnostics.js';
import { unknownNameMessage } from '../../support/nearest-name.js';

export interface PipelineFunction {
  readonly name: string;
  /** A usage's resource is an index into the pipeline's stages. */
  readonly table: ReservationTable;
}

export interface Pipeline {
  readonly stages: readonly string[];
  readonly functions: readonly PipelineFunction[];
}

export const MAX_FUNCTIONS = 6;

export function operationNamed(machine: Machine, name: string): OperationClass {
  const operation = machine.operations.get(name);
  if (!operation) throw inputError(unknownNameMessage('operation', name, machine.operations.keys()));
  return operation;
}

/** The operations' first alternatives, on one unit of each resource. */
export function pipelineOfOperations(machine: Machine, names: readonly string[]): Pipeline {
  const operations = [...new Set(names)].map((name) => operationNamed(machine, name));
  if (operations.length > MAX_FUNCTIONS) throw inputError(`a pipeline may have at most ${MAX_FUNCTIONS} functions`);
  const used = [...new Set(operations.flatMap(({ alternatives }) => alternatives[0].map(({ resource }) => resource)))];
  const functions = operations.map(({ name, alternatives }) => {
    if (alternatives[0].length === 0) throw inputError(`operation '${name}' uses no resource`);
    const table = alternatives[0].map(({ resource, cycle }) => ({ resource: used.indexOf(resource), cycle }));
    return { name, table: distinctUsages(table) };
  });
  return { stages: used.map((resource) => machine.resources[resource].name), functions };
}

export function distinctUsages(table: ReservationTable): ReservationTable {
  return [...new Map(table.map((usage) => [`${usage.resource}@${usage.cycle}`, usage])).values()];
}

/** The functions of one period of a mix, given as a count for each, spread evenly. */
export function arrivalOrder(mix: readonly number[]): number[] {
  return mix
    .flatMap((count, fn) => Array.from({ length: count }, (_, nth) => ({ fn, due: nth / count })))
    .sort((a, b) => a.due - b.due)
    .map(({ fn }) => fn);
}

/** The cycles for which one period of a mix holds the busiest stage. */
export function busiestStage({ stages, functions }: Pipeline, mix: readonly number[]): number {
  const busy = stages.map(() => 0);
  for (const [fn, { table }] of functions.entries()) for (const { resource } of table) busy[resource] += mix[fn];
  return Math.max(...busy);
}
