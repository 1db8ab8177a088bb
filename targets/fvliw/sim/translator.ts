/**
 * Decodes the words from one point on into a trace. Instructions issue in order, as many of a group in one cycle as
 * the Machine's resources allow, and each waits for its operands. A trace follows the branches that are not taken.
 */
import type { ReservationTable } from '../../../src/machine/machine.js';
import type { Prediction } from '../../../src/sim/timing/probe.js';
import { type Culprit, Trace, Trap } from '../../../src/sim/trace.js';
import { type Code, call, FALSE, type Routine, Scope, TRUE } from '../../../src/sim/wasm/code.js';
import { SIGNALS } from '../../../src/system/process.js';
import { hexWord, RAM_START, STATUS, WORD_BYTES } from '../architecture.js';
import { type Instruction, sizeOf, textOf } from '../assembly/encoding.js';
import { ORIGIN } from '../assembly/link.js';
import { isRelative } from '../assembly/reader.js';
import { CLASS_NAMES } from '../requirements.js';
import { type Effects, effectsOf, Group } from './effects.js';
import { newTemporaries, Semantics } from './semantics.js';
import { type Run, stampCell } from './state.js';

/** A trace ends with the first group after this many instructions, and in any case after many more. */
const PREFERRED_LENGTH = 150;
const MAX_LENGTH = 5000;

export function fallsThrough({ form: { action } }: Instruction): boolean {
  return action.kind === 'jump' ? action.condition !== undefined : action.kind !== 'ret' && action.kind !== 'cprs';
}

/** Branches have no hints, so the predictor starts from their direction. */
function predictionOf({ form, immediate = 1 }: Instruction): Prediction {
  return { isStatic: false, isTaken: isRelative(form) && immediate <= 0 };
}

class Translator {
  private readonly scope = new Scope();
  private readonly temporaries = newTemporaries(this.scope);
  private readonly trace: Trace;
  private readonly body: Code[] = [];
  private group = new Group();
  /** The resource of each unit that this cycle has taken. */
  private taken: number[] = [];

  constructor(
    private readonly run: Run,
    private readonly start: number,
  ) {
    const producers = CLASS_NAMES.map((name) => run.latencies.producer(name));
    const timed = { stamp: stampCell, producers: () => producers };
    this.trace = new Trace(this.scope, start, timed, run.engine);
  }

  translate(): Routine {
    const ending = this.addInstructions();
    return this.trace.finish({
      prologue: undefined,
      body: [this.body, ending],
      epilogue: undefined,
      isMismatch: FALSE,
    });
  }

  private describer(point: number, instruction?: Instruction): () => Culprit {
    const { engine, code } = this.run;
    return () => ({
      function: engine.profile.nameAt(point),
      instruction: instruction ? textOf({ ...instruction, endsGroup: false }) : '(none)',
      position: code.positionAt(point),
    });
  }

  private refuse(point: number, instruction: Instruction | undefined, message: string): Code {
    const stop = (): never => {
      throw new Trap(SIGNALS.SIGILL, message);
    };
    return this.trace.abort(stop, this.describer(point, instruction));
  }

  /** Gives the code that ends the trace, where its last instruction does not. */
  private addInstructions(): Code {
    const { trace, run } = this;
    for (let point = this.start; ; ) {
      const instruction = run.code.instructionAt(point);
      if (!instruction) {
        const isPast = point >= run.code.pointCount;
        const message = isPast
          ? 'execution ran past the end of the code'
          : `word 0x${hexWord(RAM_START + point)} is no instruction`;
        return this.refuse(Math.min(point, run.code.pointCount - 1), undefined, message);
      }
      const effects = effectsOf(instruction);
      const objection = this.group.objection(effects);
      if (objection) return this.refuse(point, instruction, objection);
      this.addInstruction(point, instruction, effects);
      if (!fallsThrough(instruction) || instruction.form.action.kind === 'call') return undefined;
      point += sizeOf(instruction);
      const isGoodEnd = trace.instructions >= PREFERRED_LENGTH || run.engine.observer.separates(this.start, point);
      if ((instruction.endsGroup && isGoodEnd) || trace.instructions >= MAX_LENGTH) return trace.fallThrough(point);
      if (!instruction.endsGroup) continue;
      this.group = new Group();
      this.nextCycle();
    }
  }

  private nextCycle(): void {
    this.trace.scoreboard.cycle++;
    this.taken = [];
  }

  /** Takes the first alternative that fits this cycle, or else goes on with the group in the next. */
  private takeUnits(alternatives: readonly ReservationTable[]): void {
    const { resources } = this.run.machine;
    const options = alternatives.map((table) =>
      table.filter(({ cycle }) => cycle === 0).map(({ resource }) => resource),
    );
    const fits = (wanted: number[]): boolean =>
      wanted.every(
        (resource) =>
          [...this.taken, ...wanted].filter((each) => each === resource).length <= resources[resource].count,
      );
    if (!options.some(fits)) {
      this.nextCycle();
      this.trace.splitCycles++;
    }
    this.taken.push(...(options.find(fits) ?? []));
  }

  private addInstruction(point: number, instruction: Instruction, effects: Effects): void {
    const { run, trace, temporaries } = this;
    const { scoreboard } = trace;
    const { className, reads, writes, address, setsFlags } = effects;
    const producer = run.latencies.producer(className);
    const { alternatives, bubbles } = producer.operation;
    const describe = this.describer(point, instruction);
    const site = { run, trace, temporaries, point, describe, bubbles, sharesAlu: this.group.hasSetFlags };
    const semantics = new Semantics(site, instruction);
    this.group.add(instruction, effects);
    this.takeUnits(alternatives);
    trace.issue(className);

    const uses = reads.map((register) => ({
      register,
      consumer: run.latencies.consumer(className, register === address ? 'address' : 'value'),
    }));
    const reserve = run.reservations.get(className);
    const results = setsFlags && run.keepsFlags ? [...writes, STATUS] : writes;
    const offset = ORIGIN + point * WORD_BYTES;
    this.body.push(
      trace.probe?.fetch(offset, offset + (sizeOf(instruction) - 1) * WORD_BYTES),
      scoreboard.wait(uses),
      reserve && scoreboard.stall('busy_unit', call(reserve, scoreboard.now)),
      trace.probe?.begin({
        ...{ point, offset, operation: producer.operation, guard: TRUE, uses, describe },
        results: results.map((register) => ({ register, producer, merges: !writes.includes(register) })),
        prediction: className === 'branch' ? predictionOf(instruction) : undefined,
        isSerial: instruction.form.action.kind === 'syscall',
      }),
      run.engine.observer.issue(trace, point, describe, TRUE),
      reads.includes(STATUS) ? semantics.checkFlags() : undefined,
      results.map((register) => scoreboard.produce(register, producer, true)),
      semantics.code(),
      trace.probe?.resolve(false),
    );
  }
}

export function translate(run: Run, point: number): Routine {
  return new Translator(run, point).translate();
}
