/**
 * Translates the code from one point into a trace, a cycle at a time. With interlocks, a cycle waits for its operands
 * and its units; on an exposed pipeline, having to wait is a fault. Operations of one cycle run in the order of their
 * text, and a taken branch skips the rest.
 */
import { isExposed, type OperationClass } from '../../../src/machine/machine.js';
import type { Image } from '../../../src/sim/assembly/linker.js';
import { positionOf } from '../../../src/sim/assembly/scanner.js';
import { TAG_STRIDE, TICKS_PER_CYCLE } from '../../../src/sim/state.js';
import type { Producer } from '../../../src/sim/timing/latencies.js';
import type { Use } from '../../../src/sim/timing/scoreboard.js';
import { Trace, Trap } from '../../../src/sim/trace.js';
import {
  type Code,
  call,
  FALSE,
  type Local,
  type Routine,
  Scope,
  TRUE,
  type Value,
  when,
} from '../../../src/sim/wasm/code.js';
import { required } from '../../../src/support/diagnostics.js';
import { SIGNALS } from '../../../src/system/process.js';
import { classOn } from '../operation-classes.js';
import { namedFiles } from '../register-files.js';
import type { CodeMap, Placed } from './code-map.js';
import { Context, type Run } from './context.js';
import { type Effects, effectsOf, nameOf, type Register, textOf } from './instruction.js';
import { letsAct } from './lanes.js';
import { translateBuffered } from './loop-buffer/issue.js';
import type { BufferedLoop } from './loop-buffer/loops.js';
import { offsetOfPoint, probed } from './probed.js';
import { idOf, isConstant, LONG_AGO, RegisterCode, registerOf } from './registers.js';
import type { TimingModel } from './timing-model.js';

/** A trace ends at the first cycle after this many operations. */
const PREFERRED_LENGTH = 250;

export interface Program {
  readonly run: Run;
  readonly image: Image;
  readonly code: CodeMap;
  readonly model: TimingModel;
  /** Whether any of its instructions does. */
  readonly rotates: boolean;
  /** By their first points. */
  readonly bufferedLoops: ReadonlyMap<number, BufferedLoop>;
  readonly interrupts: boolean;
}

export interface Step extends Placed {
  readonly effects: Effects;
  readonly operation: OperationClass;
  readonly unit?: number;
  readonly cluster: number;
}

const noCode = (): never => {
  throw new Trap(SIGNALS.SIGILL, 'execution ran past the end of the code');
};

class Translator {
  private readonly scope = new Scope();
  private readonly registers: RegisterCode;
  private readonly trace: Trace;
  private readonly isExposed: boolean;
  private readonly originBefore: Local;
  private readonly temporaries = { i32: [] as Local[], i64: [] as Local[] };
  private readonly body: Code[] = [];

  constructor(
    private readonly program: Program,
    private readonly start: number,
  ) {
    const { run, model, rotates } = program;
    this.registers = new RegisterCode(this.scope, namedFiles(run.machine), rotates);
    const timed = {
      stamp: (id: number) => this.registers.record(registerOf(id)).stamp,
      producers: (id: number) => model.producersOf(registerOf(id).kind),
    };
    this.trace = new Trace(this.scope, start, timed, run.engine);
    this.isExposed = isExposed(run.machine);
    this.originBefore = this.scope.local('i64');
  }

  translate(fallback: Routine | undefined): Routine {
    const { run, model, bufferedLoops, interrupts } = this.program;
    const loop = bufferedLoops.get(this.start);
    if (loop) {
      const { trace, registers, body } = this;
      const addCycle = (cycle: readonly Placed[]): boolean => this.addCycle(cycle, loop.end);
      const fetch = (start: number, end: number): Code =>
        trace.probe?.fetch(offsetOfPoint(run, start), offsetOfPoint(run, end - 1));
      const builder = { run, trace, registers, body, addCycle, fetch, settleCycles: model.settleCycles };
      return translateBuffered(builder, loop, interrupts, fallback);
    }
    this.addCycles();
    return this.trace.finish({ prologue: undefined, body: this.body, epilogue: undefined, isMismatch: FALSE });
  }

  private addCycles(): void {
    const { trace, body } = this;
    const { code, run } = this.program;
    for (let point = this.start; ; trace.scoreboard.cycle++) {
      const cycle = code.cycleAt(point);
      if (cycle.length === 0) {
        const culprit = { function: run.engine.profile.nameAt(Math.max(0, point - 1)), instruction: '(none)' };
        body.push(trace.abort(noCode, () => culprit));
        return;
      }
      body.push(trace.probe?.fetch(offsetOfPoint(run, point), offsetOfPoint(run, point + cycle.length - 1)));
      point += cycle.length;
      if (!cycle[0].instruction.form.className) this.idle(cycle[0]);
      else if (!this.addCycle(cycle, point)) return;
      const isBoundary = code.isLabelled(point) || run.engine.observer.separates(this.start, point);
      if (isBoundary || trace.instructions >= PREFERRED_LENGTH) {
        body.push(trace.fallThrough(point));
        return;
      }
    }
  }

  private idle({
    instruction: {
      form,
      operands: [count],
    },
  }: Placed): void {
    const cycles = count?.kind === 'constant' ? Number(count.value) : 1;
    this.trace.scoreboard.cycle += (form.mnemonic === 'wait' ? this.program.model.settleCycles : cycles) - 1;
  }

  /** Gives whether execution can get past it. */
  private addCycle(cycle: readonly Placed[], next: number): boolean {
    const { run, model } = this.program;
    const requested = cycle.map((placed): Step => {
      const { instruction } = placed;
      const operation = classOn(run.machine, required(instruction.form.className, 'class'));
      return {
        ...placed,
        effects: effectsOf(instruction),
        operation,
        unit: instruction.unit,
        cluster: instruction.cluster,
      };
    });
    const units = model.assignUnits(requested);
    if (typeof units === 'string') {
      const explain = (): string =>
        `structural hazard: the operations of this cycle need more of '${units}' than there is`;
      this.body.push(this.contextOf(requested[0], next).fault(SIGNALS.SIGILL, explain));
      return false;
    }
    // Where the units are alike and the text names none, the first that is free is taken as the operation issues.
    const steps = requested.map((step, index) =>
      step.operation.unitLatencies ? { ...step, unit: units[index] } : step,
    );
    for (const { instruction, effects } of steps) {
      const named = [...effects.reads.map(({ register }) => register), ...effects.results, instruction.guard ?? []];
      this.body.push(named.flat().map((register) => this.registers.locate(register)));
    }
    if (!this.isExposed) this.body.push(this.trace.scoreboard.wait(steps.flatMap((step) => this.usesOf(step))));
    const written = new Set<number>();
    for (const step of steps) {
      this.addOperation(step, next, written);
      if (step.instruction.form.leaves === 'always' && !step.instruction.guard) return false;
    }
    return true;
  }

  private guardOf({ instruction }: Step): Value {
    const { guard } = instruction;
    if (!guard || isConstant(guard)) return guard?.number === 0 ? FALSE : TRUE;
    return letsAct(this.registers.record(guard).value, instruction, this.program.run.machine.lanes?.count ?? 1);
  }

  /** An operation whose guard is false needs nothing but the guard. */
  private usesOf(step: Step): Use[] {
    const { model } = this.program;
    const { guard } = step.instruction;
    const use = (register: Register, role: 'value' | 'address', when?: Value): Use[] =>
      isConstant(register)
        ? []
        : [{ register: idOf(register), consumer: model.consumer(step.operation, role), guard: when }];
    return [
      ...(guard ? use(guard, 'value') : []),
      ...step.effects.reads.flatMap(({ register, role }) => use(register, role, guard && this.guardOf(step))),
    ];
  }

  /** Faults where the code would have held up the machine. */
  private forbidWait(x: Context, wait: Code, explain: (cycles: bigint) => string): Code {
    const { origin } = this.trace.scoreboard;
    const lost = origin.sub(this.originBefore).divU(TICKS_PER_CYCLE);
    return (
      wait && [
        this.originBefore.set(origin),
        wait,
        x.faultIf(origin.ne(this.originBefore), SIGNALS.SIGILL, explain, lost),
      ]
    );
  }

  private checkIssue(x: Context, step: Step, written: ReadonlySet<number>): Code {
    const { scoreboard } = this.trace;
    const checks = this.usesOf(step).map((use) => {
      if (!this.isExposed && !written.has(use.register)) return undefined;
      const explain = (cycles: bigint): string =>
        `latency violation: ${nameOf(registerOf(use.register))} is read ${cycles} cycle${cycles === 1n ? '' : 's'} before its value arrives`;
      return this.forbidWait(x, scoreboard.wait([use]), explain);
    });
    const reserve = this.program.model.reservation(step);
    const wait = reserve && scoreboard.stall('busy_unit', call(reserve, this.trace.unitTime));
    const explainBusy = (): string => `structural hazard: a unit for '${step.operation.name}' is still busy`;
    return [checks, this.isExposed ? this.forbidWait(x, wait, explainBusy) : wait];
  }

  private produce(x: Context, register: Register, producer: Producer, isCertain: boolean): Code {
    if (isConstant(register)) return undefined;
    const { scoreboard } = this.trace;
    const { stamp } = this.registers.record(register);
    if (x.instruction.form.links) return stamp.set(LONG_AGO);
    const soonest = x.run.machine.features.has('exposed-le') ? 1 : producer.operation.latency;
    const explain = (): string =>
      `latency violation: an earlier write of ${nameOf(register)} may arrive after this one`;
    const overtakes = this.isExposed ? stamp.geS(scoreboard.now.add(soonest * TICKS_PER_CYCLE)) : FALSE;
    return [x.faultIf(overtakes, SIGNALS.SIGILL, explain), scoreboard.produce(idOf(register), producer, isCertain)];
  }

  private addOperation(step: Step, next: number, written: Set<number>): void {
    const { model, run } = this.program;
    const { instruction, effects, operation, unit } = step;
    const x = this.contextOf(step, next);
    const guard = this.guardOf(step);
    const { clears } = instruction.form;
    this.trace.issue(operation.name, instruction.form.lanes === 'each');
    this.body.push(this.checkIssue(x, step, written));
    this.body.push(this.trace.probe?.begin({ ...probed(this.program, step, x), guard, uses: this.usesOf(step) }));
    this.body.push(run.engine.observer.issue(this.trace, step.point, x.site.describe, guard));

    const isCertain = guard === TRUE || clears === true;
    const stamps = effects.results.map((register) =>
      this.produce(x, register, model.producer(operation, unit), isCertain),
    );
    const { stepped } = effects;
    const stepStamp = stepped && this.produce(x, stepped, model.producer(classOn(run.machine, 'increment')), isCertain);
    const semantics = instruction.form.execute(x);
    const cleared = effects.results.map((register) => x.write(register, 0));
    this.body.push(clears ? [stamps, when(guard, semantics, cleared)] : when(guard, [stamps, stepStamp, semantics]));
    this.body.push(this.trace.probe?.resolve(false));
    for (const register of [...effects.results, ...(stepped ? [stepped] : [])]) written.add(idOf(register));
  }

  private contextOf({ instruction, object, point, operation, unit }: Step, next: number): Context {
    const { run, image, model } = this.program;
    const { trace, registers, temporaries, scope } = this;
    const used = { i32: 0, i64: 0 };
    return new Context(run, instruction, {
      trace,
      registers,
      next,
      bubbles: operation.bubbles,
      resultStamp: () => {
        const producer = model.producer(operation, unit);
        return trace.scoreboard.now.add(producer.operation.latency * TICKS_PER_CYCLE + producer.index * TAG_STRIDE);
      },
      describe: () => ({
        function: run.engine.profile.nameAt(point),
        instruction: textOf(instruction),
        position: instruction.sourcePosition ?? positionOf(instruction.mark),
      }),
      evaluate: (value) =>
        typeof value === 'bigint' ? value : image.evaluate(value, { object, mark: instruction.mark, here: 0n }),
      temporary: (type) => {
        if (used[type] === temporaries[type].length) temporaries[type].push(scope.local(type));
        return temporaries[type][used[type]++];
      },
    });
  }
}

export function translate(program: Program, point: number, fallback?: Routine): Routine {
  return new Translator(program, point).translate(fallback);
}
