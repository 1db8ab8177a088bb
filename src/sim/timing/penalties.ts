/** The VLIW core's probe: compiles misses, mispredictions and the like into a trace, as stalls of its scoreboard. */
import { TICKS_PER_CYCLE } from '../state.js';
import type { Trace } from '../trace.js';
import { type Code, coerce, discard, type Operand } from '../wasm/code.js';
import type { Cause } from './counters.js';
import type { DynamicModel } from './dynamics.js';
import { type MemoryAccess, Probe } from './probe.js';

export class Penalties extends Probe {
  private fetchedLine = -1;

  /** Without interlocks, a miss can only stop the whole machine. */
  constructor(
    private readonly trace: Trace,
    dynamic: DynamicModel | undefined,
    private readonly missesBlock: boolean,
  ) {
    super(dynamic);
  }

  fetch(first: number, last: number): Code {
    const { scoreboard } = this.trace;
    const caches = this.dynamic?.caches;
    if (!caches?.fetchBytes) return undefined;
    const code: Code[] = [];
    for (let line = Math.floor(first / caches.fetchBytes); line * caches.fetchBytes <= last; line++) {
      if (line === this.fetchedLine) continue;
      const delay = caches.delay('instructions', line * caches.fetchBytes, scoreboard.now);
      code.push(delay && scoreboard.stall('instruction_cache', delay));
      this.fetchedLine = line;
    }
    return code;
  }

  protected issue(): Code {
    return undefined;
  }

  access({ kind, offset }: MemoryAccess): Code {
    const { scoreboard } = this.trace;
    const ticks = this.dynamic?.caches.delay(kind === 'prefetch' ? 'integers' : kind, offset, scoreboard.now);
    if (!ticks) return undefined;
    if (kind === 'stores' || kind === 'prefetch') return discard(ticks);
    if (this.missesBlock) return scoreboard.stall('data_cache', ticks);
    const loaded = this.current?.results.filter(({ producer }) => producer.missing) ?? [];
    return scoreboard.postpone(loaded, ticks);
  }

  hold(cause: Cause, cycles: Operand): Code {
    return this.trace.scoreboard.stall(cause, coerce('i64', cycles).mul(TICKS_PER_CYCLE));
  }

  leave(): Code {
    return undefined;
  }
}
