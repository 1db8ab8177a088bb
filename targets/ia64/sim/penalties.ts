/** The time that full timing adds to one trace: cache misses, mispredictions, failed checks and the register stack. */
import type { AccessKind, Dynamics } from '../../../src/machine/machine.js';
import { TICKS_PER_CYCLE } from '../../../src/sim/state.js';
import type { TimingArea } from '../../../src/sim/timing/area.js';
import { Caches } from '../../../src/sim/timing/caches.js';
import { Predictor } from '../../../src/sim/timing/predictor.js';
import type { Scoreboard } from '../../../src/sim/timing/scoreboard.js';
import { type Code, discard, i32, i64, type Value, when } from '../../../src/sim/wasm/code.js';
import type { Prediction } from './instruction.js';
import { MAX_FRAME } from './registers.js';
import { FRAME_BASE, RECORD_BYTES, RECORD_SHIFT, SPILLED_UP_TO } from './state/layout.js';

/** The parts of a machine that ideal timing leaves out. */
export interface DynamicModel {
  readonly caches: Caches;
  readonly predictor: Predictor;
  readonly timings: Dynamics['timings'];
}

export function dynamicModel(dynamics: Dynamics, area: TimingArea): DynamicModel {
  const { timings } = dynamics;
  return {
    caches: new Caches(dynamics, area),
    predictor: new Predictor(timings.predictor_entries ?? 0, area),
    timings,
  };
}

export class Penalties {
  private fetchedLine = -1;

  constructor(
    private readonly model: DynamicModel,
    private readonly scoreboard: Scoreboard,
  ) {}

  /** For the bundles from one offset to another, inclusive. */
  fetch(first: number, last: number): Code {
    const { caches } = this.model;
    const code: Code[] = [];
    const lineBytes = caches.fetchBytes ?? Infinity;
    for (let line = Math.max(this.fetchedLine + 1, Math.floor(first / lineBytes)); line * lineBytes <= last; line++) {
      const delay = caches.delay('instructions', line * lineBytes, this.scoreboard.now);
      code.push(delay && this.scoreboard.stall('instruction_cache', delay));
      this.fetchedLine = line;
    }
    return code;
  }

  /** The ticks that a load takes beyond its class's latency. */
  load(kind: AccessKind, offset: Value): Value | undefined {
    return this.model.caches.delay(kind, offset, this.scoreboard.now);
  }

  /** An access that nothing waits for. */
  touch(kind: AccessKind, offset: Value): Code {
    const delay = this.load(kind, offset);
    return delay && discard(delay);
  }

  branch(point: number, { isStatic, isTaken }: Prediction, wasTaken: boolean): Code {
    const { predictor, timings } = this.model;
    const isWrong = isStatic
      ? i32(isTaken === wasTaken ? 0 : 1)
      : predictor.isMispredicted(point, isTaken === wasTaken);
    return when(isWrong, this.scoreboard.stall('misprediction', i64((timings.misprediction ?? 0) * TICKS_PER_CYCLE)));
  }

  failedCheck(kind: 'failed_check' | 'failed_check_load'): Code {
    return this.scoreboard.stall('failed_check', i64((this.model.timings[kind] ?? 0) * TICKS_PER_CYCLE));
  }

  private moveRegisters(recordBytes: Value): Code {
    const rate = this.model.timings.stack_registers_per_cycle;
    if (!rate) return undefined;
    return this.scoreboard.stall(
      'register_stack',
      recordBytes
        .shrU(RECORD_SHIFT)
        .add(rate - 1)
        .divU(rate)
        .wide()
        .mul(TICKS_PER_CYCLE),
    );
  }

  /** After `alloc`: the oldest registers are spilled until the frame fits in the physical ones. */
  spill(frameSize: number): Code {
    const lowest = FRAME_BASE.sub((MAX_FRAME - frameSize) * RECORD_BYTES);
    return when(lowest.gtU(SPILLED_UP_TO), [this.moveRegisters(lowest.sub(SPILLED_UP_TO)), SPILLED_UP_TO.set(lowest)]);
  }

  /** After a return. */
  fill(): Code {
    return when(FRAME_BASE.ltU(SPILLED_UP_TO), [
      this.moveRegisters(SPILLED_UP_TO.sub(FRAME_BASE)),
      SPILLED_UP_TO.set(FRAME_BASE),
    ]);
  }
}
