/**
 * Issues a buffered loop: in each cycle, the entries of the active stages. A trace is made for one state of the control
 * unit, and follows it for as long as no branch or trip count surprises it, so a loop mostly takes three: its prologue,
 * its kernel and its epilogue. Each begins at the loop's first point.
 */
import { oneInFour } from '../../../../src/sim/random.js';
import { type Trace, Trap } from '../../../../src/sim/trace.js';
import { type Code, type Routine, select, when } from '../../../../src/sim/wasm/code.js';
import { SIGNALS } from '../../../../src/system/process.js';
import type { Placed } from '../code-map.js';
import type { Context, Run } from '../context.js';
import { LOOP_COUNT, type RegisterCode } from '../registers.js';
import { pointOf } from './forms.js';
import { type BufferedLoop, type Entry, isCheck, isDecision, isSideExit } from './loops.js';
import {
  ARMED,
  BUFFER_CYCLES,
  CONTROL,
  type Control,
  EXIT_POINT,
  FIRST_STAGE,
  INTERRUPTS,
  pack,
  STAGES_ISSUED,
  unpack,
} from './state.js';

/** What the translator lends for one trace. */
export interface TraceBuilder {
  readonly run: Run;
  readonly trace: Trace;
  readonly registers: RegisterCode;
  readonly body: Code[];
  /** Cycles until every result is written. */
  readonly settleCycles: number;
  /** Under full timing, fetches the instructions from one point up to another. */
  fetch(start: number, end: number): Code;
  /** Gives whether execution can get past it. */
  addCycle(cycle: readonly Placed[]): boolean;
}

const notArmed = (): never => {
  throw new Trap(SIGNALS.SIGILL, "a buffered loop is entered without its 'msb'");
};

class BufferIssue {
  private readonly allStages: number;

  constructor(
    private readonly builder: TraceBuilder,
    private readonly loop: BufferedLoop,
    private readonly entered: Control,
    private readonly interrupts: boolean,
  ) {
    this.allStages = 2 ** loop.stages - 1;
  }

  addStages(): void {
    const { run, trace, body, fetch } = this.builder;
    const { start, end } = this.loop;
    const culprit = { function: run.engine.profile.nameAt(start), instruction: '(none)' };
    body.push(
      when(
        ARMED.ne(start + 1),
        trace.abort(notArmed, () => culprit),
      ),
    );
    const filling = pack(this.entered) === pack(FIRST_STAGE) ? fetch(start, end) : undefined;
    body.push(filling && when(STAGES_ISSUED.isZero(), filling));
    // A trace may begin at the end of a stage, and then spends no cycle before it turns.
    trace.scoreboard.cycle--;
    for (let control: Control | undefined = this.entered; control && this.addRows(control); ) {
      control = control.phase === 'running' ? this.startIteration(control) : this.drain(control);
    }
  }

  /** Ends the cycle, and goes on in the trace for another state. */
  private goTo(control: Control, byBranch = false): Code {
    const { trace } = this.builder;
    const { start } = this.loop;
    trace.canRepeat = pack(control) === pack(this.entered);
    return [
      trace.canRepeat ? undefined : CONTROL.set(pack(control)),
      byBranch ? trace.leave(start, 0) : trace.fallThrough(start),
    ];
  }

  private addRows(control: Control): boolean {
    const { trace, addCycle } = this.builder;
    for (let { row, place } = control; row < this.loop.rows.length; row++, place = 0) {
      trace.scoreboard.cycle++;
      const active = this.loop.rows[row].filter(({ stage }) => control.active & (1 << stage));
      const after = (index: number): Control =>
        index + 1 < active.length ? { ...control, row, place: index + 1 } : { ...control, row: row + 1, place: 0 };
      const cycle = active.map((entry, index) =>
        this.inBuffer(entry, { ...control, row: row + 1, place: 0 }, after(index)),
      );
      if (place < cycle.length && !addCycle(cycle.slice(place))) return false;
    }
    return true;
  }

  /** Exits only tell the control unit, which masks the stages of the iterations that began too soon. */
  private inBuffer({ placed, stage }: Entry, nextRow: Control, nextPlace: Control): Placed {
    const { instruction } = placed;
    const doing = (execute: (x: Context) => Code): Placed => ({
      ...placed,
      instruction: { ...instruction, form: { ...instruction.form, execute } },
    });
    const keeping = (first: number, phase: Control['phase']): Control => ({
      ...nextRow,
      phase,
      active: (nextRow.active >> first) << first,
      left: Math.max(1, this.loop.stages - first),
    });
    if (isDecision(placed))
      return doing((x) => when(x.source(0).isZero(), this.goTo(keeping(stage, 'finishing'), true)));
    if (isSideExit(placed))
      return doing((x) => [EXIT_POINT.set(pointOf(x, 0)), this.goTo(keeping(stage + 1, 'exiting'), true)]);
    if (!isCheck(placed)) return placed;
    // The buffers stand still while recovery code runs.
    return doing((x) => [CONTROL.set(pack(nextPlace)), instruction.form.execute(x), CONTROL.set(pack(this.entered))]);
  }

  /** Ends a stage, and gives the active stages of the next, but for the first. */
  private turn({ active }: Control): number {
    const { trace, registers, body } = this.builder;
    body.push(registers.rotate(), STAGES_ISSUED.increase(1));
    trace.scoreboard.forget();
    return (active << 1) & this.allStages;
  }

  /** Gives the next stage's state, unless the trace ends here. */
  private startIteration(control: Control): Control | undefined {
    const { body } = this.builder;
    const { isCounted, stages, rows } = this.loop;
    const stop = (phase: Control['phase']): Code =>
      this.goTo({ ...control, phase, left: stages, row: rows.length, place: 0 });
    if (isCounted) body.push(when(LOOP_COUNT.isZero(), stop('finishing')), LOOP_COUNT.increase(-1));
    if (this.interrupts) body.push(when(oneInFour(), when(oneInFour(), stop('interrupted'))));
    const next = { ...FIRST_STAGE, active: this.turn(control) | 1 };
    if (next.active !== this.allStages) return next;
    body.push(this.goTo(next));
    return undefined;
  }

  private drain(control: Control): Control | undefined {
    const { trace, registers, body, settleCycles } = this.builder;
    const { stages, rows, end, idleAfter } = this.loop;
    const active = this.turn(control);
    if (control.left > 1) return { ...control, active, left: control.left - 1, row: 0, place: 0 };

    const unfetched = select(STAGES_ISSUED.gtU(stages), STAGES_ISSUED.sub(stages), 0);
    body.push(BUFFER_CYCLES.increase(unfetched.mul(rows.length)), STAGES_ISSUED.set(0));
    if (control.phase === 'interrupted') {
      // The handler is empty. The drain's rotations are undone, so that carried values are where a first iteration looks.
      trace.scoreboard.cycle += settleCycles;
      body.push(INTERRUPTS.increase(1), registers.rewind(stages - 1), this.goTo(FIRST_STAGE));
      return undefined;
    }
    const targets = control.phase === 'exiting' ? this.loop.exitTargets : [];
    const sideExits = targets.map((target) => when(EXIT_POINT.eq(target), trace.fallThrough(target)));
    if (control.phase === 'finishing') trace.scoreboard.cycle += idleAfter;
    body.push(ARMED.set(0), CONTROL.set(pack(FIRST_STAGE)), sideExits, trace.fallThrough(end));
    return undefined;
  }
}

/** The trace for the state that the control unit is in now. In any other, it hands over to `fallback`. */
export function translateBuffered(
  builder: TraceBuilder,
  loop: BufferedLoop,
  interrupts: boolean,
  fallback: Routine | undefined,
): Routine {
  const { run, trace, body } = builder;
  const packed = run.view().getBigUint64(CONTROL.offset, true);
  new BufferIssue(builder, loop, unpack(packed), interrupts).addStages();
  return trace.finish({ prologue: undefined, body, epilogue: undefined, isMismatch: CONTROL.ne(packed), fallback });
}
