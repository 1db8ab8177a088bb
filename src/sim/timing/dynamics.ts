/** The parts of a machine that ideal timing leaves out. */
import { ACCESS_KINDS, type Dynamics, type Machine } from '../../machine/machine.js';
import type { TimingArea } from './area.js';
import { Caches } from './caches.js';
import { Predictor } from './predictor.js';

export interface DynamicModel {
  readonly caches: Caches;
  readonly predictor: Predictor;
  readonly timings: Dynamics['timings'];
}

const KB = 1024;

/** For a description with no `cache` or `timing` statement. */
const USUAL_DYNAMICS: Dynamics = {
  caches: [
    { name: 'L1I', serves: ['instructions'], bytes: 32 * KB, lineBytes: 64, ways: 2, latency: 1 },
    { name: 'L1D', serves: ['integers', 'floats', 'stores'], bytes: 32 * KB, lineBytes: 64, ways: 4, latency: 1 },
    { name: 'L2', serves: ACCESS_KINDS, bytes: 1024 * KB, lineBytes: 128, ways: 8, latency: 9 },
  ],
  timings: {
    memory_latency: 100,
    memory_interval: 16,
    misprediction: 5,
    predictor_entries: 1024,
    failed_check: 10,
    failed_check_load: 5,
    stack_registers_per_cycle: 2,
  },
};

export function dynamicModel({ dynamics = USUAL_DYNAMICS }: Machine, area: TimingArea): DynamicModel {
  const { timings } = dynamics;
  return {
    caches: new Caches(dynamics, area),
    predictor: new Predictor(timings.predictor_entries ?? 0, area),
    timings,
  };
}
