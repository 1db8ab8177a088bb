/** Runs a study: programs × machines × parameters × compiler options. */
import { required } from '../support/diagnostics.js';
import { totalEnergy } from './energy.js';
import { planStudy, type Study } from './plan.js';
import type { Outcome } from './point.js';
import { type Coordinates, type SweepOptions, sweep } from './sweep.js';

interface ResultPlace {
  readonly program: string;
  readonly machine: string;
  readonly params: Readonly<Record<string, number>>;
  /** The name of the set of compiler options; empty for the defaults. */
  readonly options: string;
}

export interface MeasuredResult extends ResultPlace {
  readonly cycles: number;
  readonly instructions: number;
  readonly codeBytes: number;
  readonly spills: number;
  readonly energy: number;
  readonly energyByBlock: Readonly<Record<string, number>>;
  /** Of the machine's issue logic, in millions of square lambdas. */
  readonly area: number;
  readonly areaExtrapolated: boolean;
  readonly error?: undefined;
}

export interface FailedResult extends ResultPlace {
  readonly cycles: null;
  readonly codeBytes: null;
  readonly energy: null;
  readonly error: string;
}

export type ExploreResult = MeasuredResult | FailedResult;

function resultOf({ program, configuration, variant, cost }: Coordinates, outcome: Outcome): ExploreResult {
  const { machine, params } = configuration;
  const place = { program: program.name, machine, params, options: variant.name };
  if (outcome.kind === 'failed') return { ...place, cycles: null, codeBytes: null, energy: null, error: outcome.error };
  const { cycles, instructions, energyByBlock } = required(outcome.run, 'run');
  const { area, areaExtrapolated } = required(cost, 'hardware cost');
  const { codeBytes, spills } = outcome;
  const energy = totalEnergy(energyByBlock);
  return { ...place, cycles, instructions, codeBytes, spills, energy, energyByBlock, area, areaExtrapolated };
}

/** Rejects with an `InputError` before any work starts, where the study is bad. A point that fails has an `error`. */
export async function explore(study: Study, options: SweepOptions = {}): Promise<ExploreResult[]> {
  return sweep(planStudy(study), 'totals', options, resultOf);
}
