/** A worker thread of a local sweep. */
import workerpool from 'workerpool';
import { machineKey } from '../driver/machine-key.js';
import type { Machine } from '../machine/machine.js';
import { memoize } from '../support/memo.js';
import { measure } from './measure.js';
import type { Point } from './point.js';

/** Each message brings a new copy, and the simulator keeps what it has learnt of a machine by its identity. */
const firstCopy = memoize(machineKey, (machine: Machine) => machine);

workerpool.worker({
  measure: (point: Point, cacheFolder: string) => measure({ ...point, machine: firstCopy(point.machine) }, cacheFolder),
});
