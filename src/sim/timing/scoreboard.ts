/**
 * Compiles an interlocked pipeline's waiting into a trace. At run time each register has a stamp: when its value is
 * ready, with the producer's tag in the low byte. Stalls only ever add time, so a wait is left out wherever the
 * trace's own issue cycles already cover the latency.
 */
import { BYPASS_ROW_BYTES, BYPASS_TABLE, FROZEN_TICKS, TAG_STRIDE, TICKS_PER_CYCLE } from '../state.js';
import {
  type Cell,
  type Code,
  type Local,
  longAt,
  type Scope,
  select,
  type Value,
  when,
  wordAt,
} from '../wasm/code.js';
import type { Cause, CounterRow } from './counters.js';
import type { ConsumerKind, Producer } from './latencies.js';

/** The target's registers, numbered as it likes. */
export interface TimedRegisters {
  stamp(register: number): Cell;
  /** Every class that can write the register; the same array for all that are alike. */
  producers(register: number): readonly Producer[];
}

export interface Use {
  readonly register: number;
  readonly consumer: ConsumerKind;
  /** The instruction waits only if this holds. */
  readonly guard?: Value;
}

/** Some producers, one of which may have written a register in that cycle or before it. */
interface Write {
  readonly producers: readonly Producer[];
  readonly cycle: number;
}

interface History {
  readonly writes: readonly Write[];
  /** Consumers that have already waited for it. */
  readonly satisfied: ConsumerKind[];
}

const TAG_MASK = TICKS_PER_CYCLE - 1;

export class Scoreboard {
  /** Cycles since the trace began, without stalls. */
  cycle = 0;
  /** When the trace began, plus its stalls so far, in ticks. */
  readonly origin: Local;
  /** The stamp of the last operand to arrive at the latest wait. */
  readonly latest: Local;
  private readonly ready: Local;
  private readonly histories = new Map<number, History>();
  private unknownUntil = -1;

  constructor(
    scope: Scope,
    private readonly registers: TimedRegisters,
    private readonly counters: CounterRow,
  ) {
    [this.origin, this.latest, this.ready] = scope.several('i64', 3);
  }

  /** In ticks. */
  get now(): Value {
    return this.origin.add(this.cycle * TICKS_PER_CYCLE);
  }

  private historyOf(register: number): History {
    let history = this.histories.get(register);
    if (!history) {
      history = {
        writes: [{ producers: this.registers.producers(register), cycle: this.unknownUntil }],
        satisfied: [],
      };
      this.histories.set(register, history);
    }
    return history;
  }

  /** For when registers change their names. */
  forget(): void {
    this.histories.clear();
    this.unknownUntil = this.cycle;
  }

  /** `isCertain` says that the code is sure to run. */
  produce(register: number, producer: Producer, isCertain: boolean): Code {
    const write = { producers: [producer], cycle: this.cycle };
    const earlier = isCertain
      ? []
      : this.historyOf(register).writes.filter((old) => old.producers[0] !== producer || old.producers.length > 1);
    this.histories.set(register, { writes: [...earlier, write], satisfied: [] });
    return this.registers.stamp(register).set(this.stampOf(producer));
  }

  private stampOf({ operation, index }: Producer): Value {
    return this.origin.add((this.cycle + operation.latency) * TICKS_PER_CYCLE + index * TAG_STRIDE);
  }

  /** Makes results that were just produced at least some ticks late, and blames the caches. */
  postpone(results: readonly { register: number; producer: Producer }[], ticks: Value): Code {
    const stamps = results.map(({ register, producer }) => {
      const [stamp, late] = [
        this.registers.stamp(register),
        this.stampOf(producer.missing ?? producer).add(this.ready),
      ];
      return stamp.set(select(late.gtS(stamp), late, stamp));
    });
    return [this.ready.set(ticks), when(this.ready.ne(0), stamps)];
  }

  /** Holds up everything for some ticks. */
  stall(cause: Cause, ticks: Value): Code {
    const { origin, ready } = this;
    return [ready.set(ticks), this.counters.stalls(cause).increase(ready), origin.set(origin.add(ready))];
  }

  /** Stalls, and stops the units' own time too. */
  freeze(cause: Cause, ticks: Value): Code {
    return [this.stall(cause, ticks), FROZEN_TICKS.increase(this.ready)];
  }

  /** Sets `ready` to when the consumer can have the register, unless that is known to be now or earlier. */
  private readyTime({ register, consumer, guard }: Use): Code {
    const { writes, satisfied } = this.historyOf(register);
    if (satisfied.includes(consumer)) return undefined;
    if (!guard) satisfied.push(consumer);
    let [mayWait, isBypassed] = [false, false];
    for (const { producers, cycle } of writes) {
      for (const { index, operation, missing } of producers) {
        mayWait ||= missing !== undefined || cycle + consumer.latencies[index] > this.cycle;
        isBypassed ||= consumer.latencies[index] !== operation.latency;
      }
    }
    if (!mayWait) return undefined;
    const { ready } = this;
    const bypass = wordAt(BYPASS_TABLE + consumer.index * BYPASS_ROW_BYTES, ready.narrow().and(TAG_MASK));
    return [
      ready.set(this.registers.stamp(register)),
      isBypassed ? ready.set(ready.add(bypass.signExtended())) : undefined,
    ];
  }

  /** Stalls until all the operands are ready, and blames the producer of the last. */
  wait(uses: readonly Use[]): Code {
    const { origin, latest, ready } = this;
    const checks: Code[] = [];
    for (const use of uses) {
      const time = this.readyTime(use);
      if (!time) continue;
      const isLater = use.guard ? ready.gtS(latest).and(use.guard) : ready.gtS(latest);
      checks.push(time, latest.set(checks.length === 0 && !use.guard ? ready : select(isLater, ready, latest)));
    }
    if (checks.length === 0) return undefined;
    // `latest` may start with the value of an earlier wait, which is in the past by now.
    const counter = longAt(this.counters.offset, latest.narrow().and(TAG_MASK).shl(1));
    const stall = [
      ready.set(latest.and(~TAG_MASK).sub(this.now)),
      counter.increase(ready),
      origin.set(origin.add(ready)),
    ];
    return [checks, when(latest.gtS(origin.add(this.cycle * TICKS_PER_CYCLE + TAG_MASK)), stall)];
  }
}
