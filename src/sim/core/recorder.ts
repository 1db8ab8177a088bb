/**
 * A superscalar core's probe. A trace is straight-line code, so what it has run is a prefix of its instructions. It
 * writes down only what varies (guards, rotating registers, addresses, penalties), and hands over at each exit.
 */
import { InternalError } from '../../support/diagnostics.js';
import { RECORDED_WORDS, RECORDING } from '../state.js';
import { type Cause, causeIndex } from '../timing/counters.js';
import type { DynamicModel } from '../timing/dynamics.js';
import { type MemoryAccess, Probe, type ProbedInstruction } from '../timing/probe.js';
import type { TimedRegisters } from '../timing/scoreboard.js';
import type { HostSite, Trace } from '../trace.js';
import { type Code, coerce, discard, FALSE, type Operand, TRUE, type Value, wordAt } from '../wasm/code.js';
import { type Core, NO_WORD, type RecordedInstruction, type Recording } from './core.js';

/** These closures last as long as the run, so they are made where they cannot hold on to a trace's trees. */
const catchingUp = (core: Core, recording: Recording, count: number) => (isEnd: boolean) =>
  core.run(recording, isEnd ? count : count - 1);
const leaving = (core: Core, recording: Recording, count: number, bubbles?: number) => (): undefined =>
  void core.leave(recording, count, bubbles);

export class Recorder extends Probe {
  private readonly recording: Recording;
  private words = 0;
  private readonly places = new Map<number, number>();

  constructor(
    private readonly trace: Trace,
    dynamic: DynamicModel | undefined,
    private readonly core: Core,
    private readonly registers: TimedRegisters,
  ) {
    super(dynamic);
    this.recording = { row: trace.counters, instructions: [] };
  }

  private get latest(): RecordedInstruction {
    return this.recording.instructions[this.recording.instructions.length - 1];
  }

  /** Words that are always written come from the start of the area, and those that are usually 0 from its end. */
  private newWord(isUsuallyZero: boolean): number {
    const index = this.words++;
    if (2 * index >= RECORDED_WORDS) throw new InternalError('a trace is too long to record');
    return isUsuallyZero ? this.core.cleared(RECORDING + 4 * (RECORDED_WORDS - 1 - index)) : RECORDING + 4 * index;
  }

  private write(value: Value, code: Code[]): number {
    const word = this.newWord(false);
    code.push(wordAt(word).set(value.narrow()));
    return word;
  }

  fetch(): Code {
    return undefined;
  }

  protected issue(instruction: ProbedInstruction): Code {
    const { core, places } = this;
    const code: Code[] = [];
    places.clear();
    const locate = (register: number): { stamp: number; baseWord: number } => {
      const { offset, first } = this.registers.stamp(register);
      if (first !== FALSE && !places.has(register)) places.set(register, this.write(first as Value, code));
      return { stamp: offset, baseWord: places.get(register) ?? NO_WORD };
    };
    const { operation, unit, guard, uses, results } = instruction;
    this.recording.instructions.push({
      offset: instruction.offset,
      demand: core.demandOf(operation, unit),
      guardWord: guard === TRUE ? NO_WORD : this.write(guard, code),
      sources: uses.map(({ register, consumer, guard: condition }) => {
        const { stamp, baseWord } = locate(register);
        return { stamp, baseWord, latencies: consumer.latencies, isGuarded: condition !== undefined, register: 0 };
      }),
      destinations: results.map(({ register, producer, written = 'if-guarded' as const, merges = false }) => {
        const { stamp, baseWord } = locate(register);
        return { stamp, baseWord, producer, written, merges, register: 0 };
      }),
      accesses: [],
      holds: [],
      isSerial: instruction.isSerial === true,
      draw: this.trace.host.metering?.meter.drawOf(instruction),
      describe: core.traces(instruction.point) ? instruction.describe : undefined,
    });
    return code;
  }

  access({ kind, offset, bytes }: MemoryAccess): Code {
    const word = this.newWord(true);
    const isLoad = kind === 'integers' || kind === 'floats';
    const delay = this.core.cacheDelay(kind === 'prefetch' ? 'integers' : kind);
    this.latest.accesses.push({ word, bytes, isLoad, isStore: kind === 'stores', delay });
    return wordAt(word).set(offset);
  }

  hold(cause: Cause, cycles: Operand): Code {
    const word = this.newWord(true);
    this.latest.holds.push({ word, cause: causeIndex(cause) });
    return wordAt(word).set(coerce('i32', cycles).add(1));
  }

  leave(bubbles?: number): Code {
    const { core, recording } = this;
    return discard(this.trace.callHost(leaving(core, recording, recording.instructions.length, bubbles), unreported));
  }

  /** For a call of the host from the latest instruction. */
  get catchUp(): HostSite['catchUp'] {
    return catchingUp(this.core, this.recording, this.recording.instructions.length);
  }
}

function unreported(): never {
  throw new InternalError('a core cannot fault');
}
