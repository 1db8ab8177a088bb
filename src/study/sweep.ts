/** Measures every point of a plan: from the cache where it can, and through an executor where it must. */

import { resolve } from 'node:path';
import { readEntry } from '../driver/cache.js';
import { loadMachine } from '../driver/machines.js';
import type { Machine } from '../machine/machine.js';
import { defaultCacheFolder } from '../support/cache-folder.js';
import { InputError } from '../support/diagnostics.js';
import { energyWeights } from './energy.js';
import type { Batch, Executor } from './executor.js';
import { type HardwareCost, hardwareCost } from './hardware-cost.js';
import type { Configuration, Plan, Variant } from './plan.js';
import { failure, type Outcome, type Point, type Program } from './point.js';
import { keyFinder } from './point-key.js';

export interface Progress {
  readonly total: number;
  /** Found in the cache, or on a machine that cannot be built. */
  readonly known: number;
  readonly measured: number;
}

export interface SweepOptions {
  /** How many points are measured at once: on this computer one a core by default, under Slurm without limit. */
  readonly jobs?: number;
  readonly executor?: 'local' | 'slurm';
  /** Further arguments for `sbatch`, such as a partition or a time limit. */
  readonly sbatchArguments?: readonly string[];
  /** Where outcomes are kept; epicc's own cache by default. Under Slurm every node must see it. */
  readonly cacheFolder?: string;
  readonly onProgress?: (progress: Progress) => void;
}

export interface Coordinates {
  readonly program: Program;
  readonly variant: Variant;
  readonly configuration: Configuration;
  /** Absent where the parameters make no possible machine. */
  readonly cost?: HardwareCost;
}

/** Points are numbered by configuration, then variant, then program. */
function coordinatesOf({ programs, variants, configurations }: Plan, index: number): Coordinates {
  const design = Math.floor(index / programs.length);
  return {
    program: programs[index % programs.length],
    variant: variants[design % variants.length],
    configuration: configurations[Math.floor(design / variants.length)],
  };
}

function machineOf({ source, params }: Configuration): Machine | InputError {
  try {
    const machine = loadMachine(source, params);
    energyWeights(machine);
    return machine;
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

async function executorFor({ executor, jobs, sbatchArguments }: SweepOptions): Promise<Executor> {
  if (executor === 'slurm') return (await import('./slurm-executor.js')).slurmExecutor({ jobs, sbatchArguments });
  return (await import('./local-executor.js')).localExecutor(jobs);
}

/** Gives a row for each point, in the plan's order whatever the order of the work. Only the rows are kept. */
export async function sweep<Row>(
  plan: Plan,
  detail: Point['detail'],
  options: SweepOptions,
  rowOf: (coordinates: Coordinates, outcome: Outcome) => Row,
): Promise<Row[]> {
  const { configurations, timing, maxCycles } = plan;
  const cacheFolder = resolve(options.cacheFolder ?? defaultCacheFolder());
  const pointsEach = plan.programs.length * plan.variants.length;
  const rows = new Array<Row>(configurations.length * pointsEach);
  const costs: (HardwareCost | undefined)[] = [];
  const record = (index: number, outcome: Outcome): void => {
    rows[index] = rowOf({ ...coordinatesOf(plan, index), cost: costs[Math.floor(index / pointsEach)] }, outcome);
  };
  const pointOn = (machine: Machine, index: number): Point => {
    const { program, variant } = coordinatesOf(plan, index);
    return { program, machine, options: variant.options, detail, timing, maxCycles };
  };

  const keyOf = keyFinder();
  const lookUp = (machine: Machine | InputError, index: number): Outcome | undefined => {
    if (machine instanceof InputError) return failure(machine);
    const key = keyOf(pointOn(machine, index));
    const entry = key && readEntry(key, cacheFolder);
    return entry ? JSON.parse(entry) : undefined;
  };
  const reopen = ({ source, params }: Configuration): ReturnType<Batch['open']> => {
    const machine = loadMachine(source, params);
    return (index) => pointOn(machine, index);
  };

  const batches: Batch[] = [];
  for (const [place, configuration] of configurations.entries()) {
    const machine = machineOf(configuration);
    costs.push(machine instanceof InputError ? undefined : hardwareCost(machine));
    const indices: number[] = [];
    for (let index = place * pointsEach; index < (place + 1) * pointsEach; index++) {
      const outcome = lookUp(machine, index);
      if (outcome) record(index, outcome);
      else indices.push(index);
    }
    if (indices.length > 0) batches.push({ indices, open: reopen.bind(undefined, configuration) });
  }

  const total = rows.length;
  const known = batches.reduce((count, { indices }) => count - indices.length, total);
  let measured = 0;
  const finished = (index: number, outcome: Outcome): void => {
    record(index, outcome);
    measured++;
    options.onProgress?.({ total, known, measured });
  };
  options.onProgress?.({ total, known, measured });
  if (batches.length > 0) await (await executorFor(options))({ batches, cacheFolder, finished });
  return rows;
}
