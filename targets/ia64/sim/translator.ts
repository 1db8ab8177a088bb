/**
 * Translates the code from one point into a trace, a cycle at a time: the waits, then for each instruction the checks
 * of its group, its guard, its results' stamps and its semantics. A trace follows branches that are not taken, and
 * ends at a jump or where a group begins at a label.
 */
import type { Image } from '../../../src/sim/assembly/linker.js';
import { positionOf } from '../../../src/sim/assembly/scanner.js';
import type { ProbedInstruction, Result } from '../../../src/sim/timing/probe.js';
import type { Use } from '../../../src/sim/timing/scoreboard.js';
import { type Culprit, Trace, Trap } from '../../../src/sim/trace.js';
import {
  type Code,
  call,
  type Local,
  type Routine,
  Scope,
  TRUE,
  type Value,
  when,
} from '../../../src/sim/wasm/code.js';
import { SIGNALS } from '../../../src/system/process.js';
import { decodeRampUp } from '../ramp-up.js';
import { type CodeMap, type Issued, offsetOf, type Packet } from './code-map.js';
import { Context, type Run, type Site } from './context.js';
import { type Conflict, type Effects, effectsOf, Group, type Write } from './effects.js';
import { textOf } from './instruction.js';
import { nameOf, PR } from './registers.js';
import { PREDICATES } from './state/layout.js';
import { RegisterCode } from './state/register-code.js';
import type { TimingModel } from './timing-model.js';

/** A trace ends at the first stop after this many instructions, and in any case after many more. */
const PREFERRED_LENGTH = 250;
const MAX_CYCLES = 2000;

export interface Program {
  readonly run: Run;
  readonly image: Image;
  readonly code: CodeMap;
  readonly model: TimingModel;
}

interface Step extends Issued {
  readonly effects: Effects;
  readonly uses: Use[];
  /** Operands that come from the same cycle, and so cannot be waited for at its start. */
  readonly lateUses: Use[];
}

function describer({ engine }: Run, { instruction, point }: Issued): () => Culprit {
  return () => ({
    function: engine.profile.nameAt(point),
    instruction: textOf(instruction),
    position: instruction.sourcePosition ?? positionOf(instruction.mark),
  });
}

const loadedBy = ({ effects }: Step): Write[] => effects.writes.filter(({ className }) => className !== 'increment');

/** Counted loops and the targets of branches are always foreseen. */
function predictionOf({ instruction: { form, guard, prediction } }: Step): ProbedInstruction['prediction'] {
  if (form.traits.flow === 'conditional') return 'check';
  return form.traits.flow && guard !== PR ? prediction : undefined;
}

const explainConflict =
  ({ kind, register, earlier }: Conflict) =>
  () =>
    `dependence violation: ${nameOf(register)} is ${kind === 'write' ? 'written' : 'read'} in the instruction group in which '${textOf(earlier)}' writes it`;
const explainOutsideFrame = (register: number) => () => `${nameOf(register)} is outside the frame`;
const explainNotFirst = (): string => 'the instruction must be the first of its group';

const noCode = (): never => {
  throw new Trap(SIGNALS.SIGILL, 'execution ran past the end of the code');
};

class Translator {
  private readonly scope = new Scope();
  private readonly registers: RegisterCode;
  private readonly trace: Trace;
  private readonly group = new Group();
  /** The predicates as the group began, which is what its guards saw. */
  private readonly groupPredicates: Local;
  private readonly temporaries = { i32: [] as Local[], i64: [] as Local[] };
  private readonly body: Code[] = [];

  constructor(
    private readonly program: Program,
    private readonly start: number,
  ) {
    const { run, model } = program;
    const registers = new RegisterCode(this.scope, run.processor.frame);
    this.registers = registers;
    const timed = {
      stamp: (register: number) => registers.record(register).stamp,
      producers: (register: number) => model.producersOf(register),
    };
    this.trace = new Trace(this.scope, start, timed, run.engine);
    this.groupPredicates = this.scope.local('i64');
  }

  translate(fallback: Routine | undefined): Routine {
    const { registers, body } = this;
    this.addCycles();
    const epilogue = PREDICATES.set(registers.predicates);
    return this.trace.finish({
      prologue: registers.load(),
      body,
      epilogue,
      isMismatch: registers.isMismatch,
      fallback,
    });
  }

  private addCycles(): void {
    const { trace, body } = this;
    const { code, run } = this.program;
    for (let point = this.start; ; trace.scoreboard.cycle++) {
      const packet = code.packetAt(point);
      if (!packet) {
        const culprit = { function: run.engine.profile.nameAt(Math.max(0, point - 1)), instruction: '(none)' };
        body.push(trace.abort(noCode, () => culprit));
        return;
      }
      body.push(trace.probe?.fetch(offsetOf(point), offsetOf(packet.next - 1)));
      if (!this.addPacket(packet)) return;
      point = packet.next;
      if (packet.endsGroup) this.group.clear();
      else trace.splitCycles++;
      const isBoundary = code.isLabelled(point) || run.engine.observer.separates(this.start, point);
      const isGoodEnd = packet.endsGroup && (isBoundary || trace.instructions >= PREFERRED_LENGTH);
      if (isGoodEnd || trace.scoreboard.cycle >= MAX_CYCLES) {
        body.push(trace.fallThrough(point));
        return;
      }
    }
  }

  /** Gives whether execution can get past it. What follows a branch waits only if the branch is not taken. */
  private addPacket({ issued }: Packet): boolean {
    let steps: Step[] = [];
    for (const item of issued) {
      const { instruction, object, className, point } = item;
      const { form, guard } = instruction;
      steps.push({ instruction, object, className, point, effects: effectsOf(instruction), uses: [], lateUses: [] });
      if (!form.traits.flow && !form.traits.isBarrier && item !== issued.at(-1)) continue;
      this.addWait(steps);
      for (const step of steps) this.addInstruction(step);
      if (guard === PR && (form.traits.flow === 'jump' || form.traits.flow === 'call')) return false;
      steps = [];
    }
    return true;
  }

  private guardOf({ instruction }: Issued): Value {
    return instruction.form.traits.testsGuard ? TRUE : this.registers.predicate(instruction.guard);
  }

  private addWait(steps: readonly Step[]): void {
    const { latencies } = this.program.model;
    const [early, written]: [Use[], number[]] = [[], []];
    for (const step of steps) {
      const { className, instruction, effects, uses, lateUses } = step;
      const hasLateGuard = written.includes(instruction.guard);
      const guard = this.guardOf(step);
      if (instruction.guard !== PR) {
        const use = { register: instruction.guard, consumer: latencies.consumer(className, 'value') };
        (hasLateGuard ? lateUses : early).push(use);
        uses.push(use);
      }
      for (const { register, role, isBulk } of effects.reads) {
        const use = {
          register,
          consumer: latencies.consumer(className, role),
          guard: guard === TRUE ? undefined : guard,
        };
        if (isBulk) continue;
        (hasLateGuard || written.includes(register) ? lateUses : early).push(use);
        uses.push(use);
      }
      for (const { register } of effects.writes) written.push(register);
    }
    this.body.push(this.trace.scoreboard.wait(early));
  }

  private stamp(writes: readonly Write[], isCertain: boolean): Code {
    return writes.map(({ register, className, isBulk }) => {
      const producer = this.program.model.latencies.producer(className);
      return isBulk && producer.operation.latency <= 1
        ? undefined
        : this.trace.scoreboard.produce(register, producer, isCertain);
    });
  }

  private siteOf(step: Step, isCertain: boolean): Site {
    const { run, image, model } = this.program;
    const { trace, registers, temporaries, scope } = this;
    const address = run.memory.addressOf(offsetOf(step.point));
    const producer = model.latencies.producer(step.className);
    const used = { i32: 0, i64: 0 };
    return {
      trace,
      registers,
      address,
      isCertain,
      describe: describer(run, step),
      temporary: (type) => {
        if (used[type] === temporaries[type].length) temporaries[type].push(scope.local(type));
        return temporaries[type][used[type]++];
      },
      evaluate: (value) =>
        typeof value === 'bigint'
          ? value
          : image.evaluate(value, { object: step.object, mark: step.instruction.mark, here: address }),
      stampTargets: () => this.stamp(loadedBy(step), false),
      leave: (point, transfer) => trace.leave(point, producer.operation.bubbles, transfer),
    };
  }

  private probed(step: Step, guard: Value, describe: () => Culprit): ProbedInstruction {
    const { latencies } = this.program.model;
    const { instruction, point, effects, uses } = step;
    const { speculation, isSerial, rampsUp } = instruction.form.traits;
    const results = effects.writes.flatMap(({ register, className, merge, ignoresGuard, isBulk }): Result[] => {
      const producer = latencies.producer(className);
      if (isBulk && producer.operation.latency <= 1) return [];
      const isReloaded = speculation === 'check-load' && className !== 'increment';
      const written = isReloaded ? 'if-loaded' : ignoresGuard ? 'always' : undefined;
      return [{ register, producer, written, merges: merge !== undefined }];
    });
    const { operation } = latencies.producer(step.className);
    const prediction = predictionOf(step);
    const rampUp = rampsUp ? decodeRampUp(Number(instruction.operands[0].value)) : undefined;
    return { point, offset: offsetOf(point), operation, guard, uses, results, prediction, isSerial, rampUp, describe };
  }

  private checkGroup(x: Context, step: Step): Code {
    const { instruction, effects } = step;
    if (instruction.form.traits.isFirstInGroup && !this.group.isEmpty)
      return x.faultIf(TRUE, SIGNALS.SIGILL, explainNotFirst);
    return this.group.conflicts(instruction, effects).map((conflict) => {
      const earlier = conflict.earlierIgnoresGuard
        ? TRUE
        : this.registers.predicate(conflict.earlier.guard, this.groupPredicates);
      const later = conflict.laterIgnoresGuard ? TRUE : this.guardOf(step);
      return x.faultIf(earlier.and(later), SIGNALS.SIGILL, explainConflict(conflict));
    });
  }

  private addInstruction(step: Step): void {
    const { registers, trace, group, body } = this;
    const { instruction, effects } = step;
    const { execute, traits } = instruction.form;
    const guard = this.guardOf(step);
    const x = new Context(this.program.run, instruction, this.siteOf(step, guard === TRUE));
    trace.issue(step.className);
    body.push(group.isEmpty ? this.groupPredicates.set(registers.predicates) : this.checkGroup(x, step));
    group.add(instruction, effects);
    body.push(trace.scoreboard.wait(step.lateUses));
    const reserve = this.program.model.reservations.get(step.className);
    if (reserve) body.push(trace.scoreboard.stall('busy_unit', call(reserve, trace.scoreboard.now)));
    body.push(trace.probe?.begin(this.probed(step, guard, x.site.describe)));
    body.push(this.program.run.engine.observer.issue(trace, step.point, x.site.describe, guard));

    const isCheckLoad = traits.speculation === 'check-load';
    const sure = isCheckLoad ? effects.writes.filter(({ className }) => className === 'increment') : effects.writes;
    const stamps = this.stamp(sure, guard === TRUE && traits.flow !== 'call');
    const semantics = execute?.(x);
    // An `alloc` writes into the frame that it has just made.
    const outside = effects.writes.find(({ register }) => !registers.isInFrame(register));
    const taken = outside
      ? x.faultIf(TRUE, SIGNALS.SIGILL, explainOutsideFrame(outside.register))
      : [stamps, semantics];
    body.push(when(guard, taken, guard === TRUE ? undefined : traits.otherwise?.(x)));
    body.push(trace.probe?.resolve(false));
    if (traits.isBarrier) {
      group.clear();
      registers.forget();
      trace.scoreboard.forget();
    }
  }
}

export function translate(program: Program, point: number, fallback: Routine | undefined): Routine {
  return new Translator(program, point).translate(fallback);
}
