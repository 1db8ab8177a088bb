/**
 * The superscalar cores of Holm, "Evaluation of Some Superscalar and VLIW Processor Designs". They time the stream of
 * instructions that the translated code has run, and ignore how the compiler grouped it. Each instruction executes in
 * the first cycle in which it has its operands and a unit; older ones choose first. One that cannot execute as it
 * enters needs a place in the window, so the in-order core is the one whose window has none.
 */
import type { AccessKind, Machine, OperationClass } from '../../machine/machine.js';
import { getOrMake } from '../../support/memo.js';
import type { Draw, Metering } from '../power/meter.js';
import { CLOCK, TICKS_PER_CYCLE } from '../state.js';
import type { Caches } from '../timing/caches.js';
import { type CounterRow, type Counters, causeIndex } from '../timing/counters.js';
import type { Latencies, Producer } from '../timing/latencies.js';
import type { Culprit } from '../trace.js';
import type { Workspace } from '../wasm/workspace.js';
import { RegisterTimes, registerAt, WaitingStores } from './dependences.js';
import type { CoreDesign } from './design.js';
import { FrontEnd, HORIZON, RING_CYCLES } from './front-end.js';
import { type Demand, UnitSchedule } from './units.js';

/** A word is a place in the workspace's memory, where the trace leaves a value. */
export const NO_WORD = 0;

interface Operand {
  /** Its stamp is at this offset, plus the value of `baseWord`. */
  readonly stamp: number;
  readonly baseWord: number;
  /** The physical register, while the instruction is being timed. */
  register: number;
}

interface Source extends Operand {
  /** By the producer's index. */
  readonly latencies: readonly number[];
  readonly isGuarded: boolean;
}

interface Destination extends Operand {
  readonly producer: Producer;
  readonly written: 'if-guarded' | 'always' | 'if-loaded';
  readonly merges: boolean;
}

/** Makes an access in a cycle, and gives the cycles that it takes beyond a hit. */
type CacheDelay = (offset: number, cycle: number) => number;

export interface RecordedInstruction {
  readonly offset: number;
  readonly demand: Demand;
  readonly guardWord: number;
  readonly sources: readonly Source[];
  readonly destinations: readonly Destination[];
  /** Each word holds the offset, or 0 if the access was not made. */
  readonly accesses: { word: number; bytes: number; isLoad: boolean; isStore: boolean; delay?: CacheDelay }[];
  /** Each word holds one more than the cycles that are lost after it has executed, or 0. */
  readonly holds: { word: number; cause: number }[];
  readonly isSerial: boolean;
  /** Only where power is metered. */
  readonly draw: Draw | undefined;
  /** Only where it is traced. */
  readonly describe: (() => Culprit) | undefined;
}

export interface Recording {
  readonly row: CounterRow;
  readonly instructions: RecordedInstruction[];
}

export interface CoreParts {
  readonly workspace: Workspace;
  readonly machine: Machine;
  readonly latencies: Latencies;
  readonly counters: Counters;
  readonly caches?: Caches;
  readonly metering?: Metering;
  readonly traces: (point: number) => boolean;
  readonly report: (what: Culprit, row: CounterRow, cycle: number, executes: number, guard: boolean) => void;
}

const BUSY_UNIT = causeIndex('busy_unit');
const BRANCH_BUBBLE = causeIndex('branch_bubble');
const INSTRUCTION_CACHE = causeIndex('instruction_cache');
const DATA_CACHE = causeIndex('data_cache');
const REGISTER_REUSE = causeIndex('register_reuse');
const MEMORY_ORDER = causeIndex('memory_order');
const MISPREDICTION = causeIndex('misprediction');
const RAMP_UP = causeIndex('ramp_up');

export class Core {
  private readonly units: UnitSchedule;
  private readonly front: FrontEnd;
  private readonly registers = new RegisterTimes();
  private readonly stores = new WaitingStores();
  private readonly latencyOf: readonly number[];
  private readonly demands = new Map<string, Demand>();
  private readonly fetchDelay: CacheDelay | undefined;
  private readonly fetchBytes: number;
  private fetchedLine = -1;
  private readonly queuedDelay: number;
  /** When the queue for memory has room again after a store or a prefetch. */
  private queueFreeAt = 0;
  private view: DataView;
  /** How many instructions of the running trace have been timed. */
  private done = 0;
  /** For the instruction being timed: the first cycle that is still possible, and the reason. */
  private earliest = 0;
  private cause = 0;

  constructor(
    private readonly design: CoreDesign,
    private readonly parts: CoreParts,
  ) {
    this.units = new UnitSchedule(parts.machine, RING_CYCLES);
    this.front = new FrontEnd(design, this.units, parts.counters);
    this.latencyOf = parts.latencies.all.map(({ operation }) => operation.latency);
    this.fetchDelay = this.cacheDelay('instructions');
    this.fetchBytes = parts.caches?.fetchBytes ?? 1;
    this.queuedDelay = parts.caches?.queuedDelay ?? 0;
    this.view = parts.workspace.view;
  }

  demandOf({ name, alternatives }: OperationClass, unit?: number): Demand {
    const open = unit === undefined ? alternatives : [alternatives[unit]];
    return getOrMake(this.demands, `${name}@${unit}`, () => this.units.demandOf(open));
  }

  cacheDelay(kind: AccessKind): CacheDelay | undefined {
    const routine = this.parts.caches?.delayInCycles(kind);
    return routine && this.parts.workspace.compile(routine);
  }

  traces(point: number): boolean {
    return this.parts.traces(point);
  }

  /** Makes a word 0, which it is again whenever its instruction has been timed. */
  cleared(word: number): number {
    this.parts.workspace.view.setInt32(word, 0, true);
    return word;
  }

  /** Times a trace's first `count` instructions, and gives the cycles so far. */
  run({ row, instructions }: Recording, count: number): number {
    this.view = this.parts.workspace.view;
    this.front.row = row;
    while (this.done < count) this.time(instructions[this.done++], row);
    return this.front.elapsed;
  }

  /** Nothing enters in the cycle of a taken branch after it, nor in its bubbles. */
  leave(recording: Recording, count: number, bubbles?: number): void {
    const { front } = this;
    this.run(recording, count);
    this.done = 0;
    if (bubbles !== undefined) {
      front.endCycle();
      front.stallUntil(front.cycle + bubbles, BRANCH_BUBBLE);
    }
    this.parts.counters.writeAt(CLOCK.offset, front.elapsed * TICKS_PER_CYCLE);
  }

  private read(word: number): number {
    return this.view.getInt32(word, true);
  }

  private locate(operand: Operand): number {
    const { stamp, baseWord } = operand;
    operand.register = registerAt(baseWord === NO_WORD ? stamp : stamp + this.read(baseWord));
    this.registers.include(operand.register);
    return operand.register;
  }

  private notBefore(cycle: number, cause: number): void {
    if (cycle <= this.earliest) return;
    this.earliest = cycle;
    this.cause = cause;
  }

  private fetch(offset: number, delay: CacheDelay): void {
    const { front } = this;
    const line = Math.floor(offset / this.fetchBytes);
    if (line !== this.fetchedLine) front.stallUntil(front.cycle + delay(offset, front.cycle), INSTRUCTION_CACHE);
    this.fetchedLine = line;
  }

  private awaitSources({ sources }: RecordedInstruction, guard: boolean): void {
    const { registers } = this;
    for (const source of sources) {
      if (source.isGuarded && !guard) continue;
      const register = this.locate(source);
      const writer = registers.writer[register];
      this.notBefore(registers.writtenAt[register] + source.latencies[writer], writer);
    }
  }

  /** Gives whether it loads anything. */
  private awaitStores({ accesses }: RecordedInstruction): boolean {
    let loads = false;
    for (const { word, bytes, isLoad } of accesses) {
      if (!isLoad || this.read(word) === 0) continue;
      loads = true;
      this.notBefore(this.stores.allow(this.read(word), bytes, this.earliest), MEMORY_ORDER);
    }
    return loads;
  }

  /** Without renaming, a write follows the reads of the old value, and arrives after it. */
  private awaitDestinations({ destinations }: RecordedInstruction, guard: boolean, loads: boolean): void {
    const { registers, latencyOf } = this;
    for (const destination of destinations) {
      const register = this.locate(destination);
      if (this.design.renaming || !isWritten(destination, guard, loads)) continue;
      this.notBefore(registers.readAt[register], REGISTER_REUSE);
      if (destination.merges) continue;
      const arrives = registers.writtenAt[register] + latencyOf[registers.writer[register]];
      this.notBefore(arrives + 1 - latencyOf[destination.producer.index], REGISTER_REUSE);
    }
  }

  /** Only the in-order core ramps clocks, so the meter's time is that of the front end. */
  private awaitClock(draw: Draw, { meter, isLoad }: Metering): void {
    if (this.design.window > 0) return;
    this.front.stallUntil(this.earliest, this.cause);
    meter.reach(this.earliest, isLoad[this.cause] === true);
    this.notBefore(this.earliest + meter.wake(draw), RAMP_UP);
  }

  private awaitUnit({ demand }: RecordedInstruction): void {
    const { front } = this;
    for (;;) {
      if (this.earliest > front.cycle) front.makeRoom(this.earliest, this.cause);
      const [from, limit] = [this.earliest, front.cycle + HORIZON + 1];
      this.notBefore(this.units.book(demand, from, limit), BUSY_UNIT);
      if (this.earliest < limit) break;
    }
    if (this.earliest > front.cycle) front.makeRoom(this.earliest, this.cause);
  }

  /** Gives the cycles by which its loads are late. */
  private accessMemory({ accesses }: RecordedInstruction, executes: number): number {
    let late = 0;
    for (const { word, bytes, isLoad, isStore, delay } of accesses) {
      const offset = this.read(word);
      if (offset === 0) continue;
      this.view.setInt32(word, 0, true);
      const cycles = delay ? delay(offset, executes) : 0;
      if (isLoad) late = Math.max(late, cycles);
      else this.queueFreeAt = Math.max(this.queueFreeAt, this.front.cycle + cycles - this.queuedDelay);
      if (isStore) this.stores.add(offset, bytes, executes, this.front.cycle);
    }
    return late;
  }

  private noteRegisters(instruction: RecordedInstruction, guard: boolean, loads: boolean, late: number): void {
    const { earliest: executes, latencyOf } = this;
    const { writtenAt, readAt, writer } = this.registers;
    if (!this.design.renaming) {
      for (const { register, isGuarded } of instruction.sources)
        if (guard || !isGuarded) readAt[register] = Math.max(readAt[register], executes);
    }
    for (const destination of instruction.destinations) {
      const { register, producer } = destination;
      if (isWritten(destination, guard, loads)) {
        const missing = late > 0 ? producer.missing : undefined;
        const time = missing ? executes + late : executes;
        writtenAt[register] = destination.merges ? Math.max(writtenAt[register], time) : time;
        writer[register] = (missing ?? producer).index;
      } else if (executes > this.front.cycle) {
        // Until it has executed, later readers cannot know that the old value stands.
        writtenAt[register] = Math.max(writtenAt[register], executes - latencyOf[writer[register]]);
      }
    }
  }

  private time(instruction: RecordedInstruction, row: CounterRow): void {
    const { front } = this;
    const { guardWord, describe, draw } = instruction;
    const { metering } = this.parts;
    front.findSlot();
    if (this.fetchDelay) this.fetch(instruction.offset, this.fetchDelay);
    if (instruction.isSerial) front.stallUntil(front.elapsed - 1, BUSY_UNIT);
    const guard = guardWord === NO_WORD || this.read(guardWord) !== 0;
    this.earliest = front.cycle;
    this.cause = BUSY_UNIT;
    this.awaitSources(instruction, guard);
    const loads = this.awaitStores(instruction);
    this.awaitDestinations(instruction, guard, loads);
    if (metering && draw) this.awaitClock(draw, metering);
    this.awaitUnit(instruction);
    const executes = this.earliest;
    if (instruction.isSerial) front.stallUntil(executes, this.cause);
    front.enter(executes);
    if (metering && draw) {
      metering.meter.reach(front.cycle, false);
      metering.meter.spend(draw, executes);
    }
    if (describe) this.parts.report(describe(), row, front.elapsed - 1, executes, guard);
    this.noteRegisters(instruction, guard, loads, this.accessMemory(instruction, executes));
    if (this.queueFreeAt > front.cycle) front.stallUntil(this.queueFreeAt, DATA_CACHE);
    for (const { word, cause } of instruction.holds) {
      if (this.read(word) === 0) continue;
      if (cause === MISPREDICTION) metering?.meter.redirect(executes + 1);
      front.stallUntil(Math.max(executes + 1, front.cycle) + this.read(word) - 1, cause);
      this.view.setInt32(word, 0, true);
    }
  }
}

function isWritten({ written }: Destination, guard: boolean, loads: boolean): boolean {
  return written === 'if-guarded' ? guard : written === 'always' || loads;
}
