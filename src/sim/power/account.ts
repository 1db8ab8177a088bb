/** The energy of one run: from the counts of instructions, and from the meter where the run needs one. */
import type { Machine, UnitKind } from '../../machine/machine.js';
import type { Ramping, RunOptions } from '../../system/process.js';
import type { CoreDesign } from '../core/design.js';
import type { EnergyStatistics } from '../simulator.js';
import { type Activity, EnergyModel } from './energy.js';
import { PowerMeter } from './meter.js';
import { checkRamping, isGradual, rampingOf, rampTimes } from './ramping.js';

export class EnergyAccount {
  readonly model: EnergyModel;
  readonly meter: PowerMeter | undefined;
  private readonly ramping: Ramping;

  constructor(
    machine: Machine,
    unitKindOf: (className: string) => UnitKind,
    core: CoreDesign | undefined,
    options: RunOptions,
    isCounting: () => boolean,
  ) {
    this.model = new EnergyModel(machine, unitKindOf, core);
    this.ramping = rampingOf(machine, options);
    checkRamping(machine, this.ramping, this.model.blocks.float.count);
    const isMetered = options.stepPower || isGradual(this.ramping);
    this.meter = isMetered ? new PowerMeter(this.model, this.ramping, rampTimes(machine), isCounting) : undefined;
  }

  /** `activity` is that of the cycles that count. */
  statistics(activity: Activity, runCycles: number): EnergyStatistics {
    const { model, meter, ramping } = this;
    const { weight, count } = model.blocks.float;
    meter?.finish(runCycles);
    const floatAwake = ramping === 'always-on' ? count * activity.cycles : isGradual(ramping) ? meter?.floatAwake : 0;
    const blocks = model.byBlock({ ...activity, floatAwake });
    const unthrottled = weight * count * activity.cycles;
    const saved = unthrottled > 0 ? 1 - (blocks.float.active + blocks.float.idle) / unthrottled : 0;
    return {
      total: Object.values(blocks).reduce((sum, { active, idle }) => sum + active + idle, 0),
      blocks,
      ramping,
      floatSaving: Math.round(saved * 1e4) / 1e4,
      ...(meter && { stepPower: { all: meter.steps.all.result, float: meter.steps.float.result } }),
    };
  }
}

export function needsAccount({ features }: Machine, { countClasses, stepPower, ramping }: RunOptions): boolean {
  return countClasses !== undefined || stepPower === true || ramping !== undefined || features.has('ramp-up');
}
