/** Hands out the memory in which one machine's caches, predictor and reservations keep their state. */
import { inputError } from '../../support/diagnostics.js';
import { TIMING_AREA, TIMING_AREA_BYTES } from '../state.js';

export class TimingArea {
  end = TIMING_AREA;

  take(bytes: number): number {
    const start = this.end;
    this.end += bytes;
    if (this.end > TIMING_AREA + TIMING_AREA_BYTES) {
      throw inputError(`simulating this machine's caches and units needs more than ${TIMING_AREA_BYTES >> 20} MB`);
    }
    return start;
  }
}
