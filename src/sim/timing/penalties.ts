/** The VLIW core's probe: compiles misses, mispredictions and the like into a trace, as stalls of its scoreboard. */
import type { Draw, Metering } from '../power/meter.js';
import { TAG_STRIDE, TICKS_PER_CYCLE } from '../state.js';
import type { HostAction, Trace } from '../trace.js';
import { type Code, coerce, discard, type Local, type Operand, when } from '../wasm/code.js';
import type { Cause } from './counters.js';
import { type MemoryAccess, Probe, type ProbedInstruction } from './probe.js';

/** These closures last as long as the run, so they are made where they cannot hold on to a trace's trees. */
function metering({ meter, cycles, isLoad }: Metering, draw: Draw): HostAction {
  return (awaited) => {
    const [cycle, stamp] = [cycles() - 1, Number(awaited)];
    const hasWaited = Math.floor(stamp / TICKS_PER_CYCLE) === cycle;
    meter.reach(cycle, hasWaited && isLoad[(stamp % TICKS_PER_CYCLE) / TAG_STRIDE]);
    const lag = meter.wake(draw);
    meter.spend(draw, cycle + lag);
    return lag === 0 ? undefined : BigInt(lag * TICKS_PER_CYCLE);
  };
}

const redirecting =
  ({ meter, cycles }: Metering): HostAction =>
  () =>
    void meter.redirect(cycles());

export class Penalties extends Probe {
  private fetchedLine = -1;

  constructor(
    private readonly trace: Trace,
    private readonly excess: Local,
  ) {
    super(trace.host.dynamic);
  }

  fetch(first: number, last: number): Code {
    const { scoreboard } = this.trace;
    const caches = this.dynamic?.caches;
    if (!caches?.fetchBytes) return undefined;
    const code: Code[] = [];
    for (let line = Math.floor(first / caches.fetchBytes); line * caches.fetchBytes <= last; line++) {
      if (line === this.fetchedLine) continue;
      const delay = caches.delay('instructions', line * caches.fetchBytes, scoreboard.now);
      code.push(delay && this.trace.stall('instruction_cache', delay));
      this.fetchedLine = line;
    }
    return code;
  }

  protected issue(instruction: ProbedInstruction): Code {
    const { trace } = this;
    const power = trace.host.metering;
    if (!power) return undefined;
    const action = metering(power, power.meter.drawOf(instruction));
    return this.trace.stall('ramp_up', trace.callHost(action, instruction.describe, trace.scoreboard.latest));
  }

  access({ kind, offset }: MemoryAccess): Code {
    const { scoreboard } = this.trace;
    const caches = this.dynamic?.caches;
    const ticks = caches?.delay(kind === 'prefetch' ? 'integers' : kind, offset, scoreboard.now);
    if (!caches || !ticks) return undefined;
    if (kind === 'stores' || kind === 'prefetch') {
      const { excess } = this;
      return [
        excess.set(ticks.sub(caches.queuedDelay * TICKS_PER_CYCLE)),
        when(excess.gtS(0), this.trace.stall('data_cache', excess)),
      ];
    }
    if (this.trace.host.isExposed) return this.trace.stall('data_cache', ticks);
    const loaded = this.current?.results.filter(({ producer }) => producer.missing) ?? [];
    return scoreboard.postpone(loaded, ticks);
  }

  hold(cause: Cause, cycles: Operand): Code {
    const { trace, current } = this;
    const power = cause === 'misprediction' ? trace.host.metering : undefined;
    return [
      power && current && discard(trace.callHost(redirecting(power), current.describe)),
      this.trace.stall(cause, coerce('i64', cycles).mul(TICKS_PER_CYCLE)),
    ];
  }

  leave(): Code {
    return undefined;
  }
}
