/**
 * A two-level branch predictor (Yeh and Patt): a branch's last four outcomes choose one of its sixteen two-bit
 * counters. Outcomes are recorded as agreement with the branch's hint, so a new branch is predicted as hinted.
 */
import { call, i32, routine, select, type Value, wordAt } from '../wasm/code.js';
import type { TimingArea } from './area.js';

const ENTRY_BYTES = 8;
const HISTORY_MASK = 0xf;

/** Takes an entry and 1 if the branch went against its hint; gives 1 if that was mispredicted. */
const PREDICT = routine(['i32', 'i32'], 'i32', (scope, entry, disagrees) => {
  const [history, counters] = [wordAt(0, entry), wordAt(4, entry)];
  const [position, counter] = scope.several('i32', 2);
  const step = select(disagrees, counter.ne(3), i32(0).sub(counter.ne(0)));
  return [
    position.set(history.shl(1)),
    counter.set(counters.shrU(position).and(3)),
    counters.increase(step.shl(position)),
    history.set(history.shl(1).or(disagrees).and(HISTORY_MASK)),
    counter.shrU(1).xor(disagrees),
  ];
});

export class Predictor {
  private readonly start: number;

  constructor(
    private readonly entries: number,
    area: TimingArea,
  ) {
    this.start = area.take(entries * ENTRY_BYTES);
  }

  /** Records an outcome of the branch at a point, and gives 0 or 1. Without entries, the hint is the prediction. */
  isMispredicted(point: number, followsHint: boolean): Value {
    const disagrees = i32(followsHint ? 0 : 1);
    return this.entries === 0 ? disagrees : call(PREDICT, this.start + (point % this.entries) * ENTRY_BYTES, disagrees);
  }
}
