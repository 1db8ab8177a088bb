/**
 * Simulates a pipeline with buffers between its stages, under the six priority schemes of Davidson, Shar, Thomas and
 * Patel. Tasks enter evenly, as often as the busiest stage allows, and the run lasts until its state repeats.
 */
import type { Usage } from '../../machine/machine.js';
import { arrivalOrder, busiestStage, type Pipeline } from './pipeline.js';

interface Task {
  readonly serial: number;
  readonly fn: number;
  readonly entered: number;
  /** The column that it is at, what that still needs, and from when. */
  column: number;
  needs: Usage[];
  ready: number;
}

/** Negative where the first task goes first. */
type Priority = (a: Task, b: Task) => number;

const oldest: Priority = (a, b) => a.serial - b.serial;
const firstIn: Priority = (a, b) => a.ready - b.ready || a.serial - b.serial;

/** LPF and MPF serve the least and the most processed first. */
const SCHEMES: Readonly<Record<string, Priority>> = {
  'FIFO-global': oldest,
  'LIFO-global': (a, b) => oldest(b, a),
  'FIFO-step, LPF': (a, b) => a.column - b.column || firstIn(a, b),
  'LIFO-step, LPF': (a, b) => a.column - b.column || firstIn(b, a),
  'FIFO-step, MPF': (a, b) => b.column - a.column || firstIn(a, b),
  'LIFO-step, MPF': (a, b) => b.column - a.column || firstIn(b, a),
};

export interface BufferingResult {
  readonly scheme: string;
  /** Whether the run became periodic. If not, the figures are those of the cycles simulated. */
  readonly steady: boolean;
  /** Tasks finished a cycle. */
  readonly throughput: number;
  /** By stage, the most tasks that ever wait for it. */
  readonly buffers: readonly number[];
  /** The most cycles that a finished task took. */
  readonly longestTask: number;
}

/** Tasks looked at, summed over the cycles of one run. */
const WORK = 300_000;

class BufferedPipeline {
  readonly buffers: number[];
  tasks: Task[] = [];
  finished = 0;
  longestTask = 0;
  private entered = 0;

  constructor(
    private readonly pipeline: Pipeline,
    private readonly priority: Priority,
  ) {
    this.buffers = pipeline.stages.map(() => 0);
  }

  enter(fn: number, now: number): void {
    const task = { serial: this.entered++, fn, entered: now, column: -1, needs: [], ready: now };
    this.moveOn(task, now - 1);
    this.tasks.push(task);
  }

  runCycle(now: number): void {
    const waiting = this.buffers.map(() => -1);
    for (const task of this.tasks.filter(({ ready }) => ready <= now).sort(this.priority)) {
      // The first task to want a stage takes its count to 0, and is served.
      task.needs = task.needs.filter(({ resource }) => ++waiting[resource] > 0);
      if (task.needs.length === 0) this.moveOn(task, now);
    }
    for (const [stage, count] of waiting.entries()) this.buffers[stage] = Math.max(this.buffers[stage], count);
    this.tasks = this.tasks.filter(({ needs }) => needs.length > 0);
  }

  state(now: number): string {
    return JSON.stringify(this.tasks.map(({ fn, entered, needs, ready }) => [fn, now - entered, needs, now - ready]));
  }

  private moveOn(task: Task, now: number): void {
    const later = this.pipeline.functions[task.fn].table.filter(({ cycle }) => cycle > task.column);
    if (later.length === 0) {
      this.finished++;
      this.longestTask = Math.max(this.longestTask, now + 1 - task.entered);
      return;
    }
    const column = later.reduce((least, { cycle }) => Math.min(least, cycle), Infinity);
    task.ready = now + column - task.column;
    task.column = column;
    task.needs = later.filter(({ cycle }) => cycle === column);
  }
}

function simulate(pipeline: Pipeline, mix: readonly number[], scheme: string): BufferingResult {
  const order = arrivalOrder(mix);
  const period = busiestStage(pipeline, mix);
  const marks = pipeline.functions.reduce((sum, { table }) => sum + table.length, 0);
  const run = new BufferedPipeline(pipeline, SCHEMES[scheme]);
  const seen = new Map<string, { now: number; finished: number }>();
  for (let now = 0, work = 0; ; ) {
    const state = run.state(now);
    const earlier = seen.get(state);
    if (earlier || work > WORK) {
      const since = earlier ?? { now: 0, finished: 0 };
      const throughput = (run.finished - since.finished) / (now - since.now);
      return { scheme, steady: earlier !== undefined, throughput, buffers: run.buffers, longestTask: run.longestTask };
    }
    seen.set(state, { now, finished: run.finished });
    for (let cycle = 0, next = 0; cycle < period && work <= 2 * WORK; cycle++, now++) {
      while (next < order.length && Math.floor((next * period) / order.length) === cycle) run.enter(order[next++], now);
      run.runCycle(now);
      work += (1 + run.tasks.length) * Math.ceil(marks / 100);
    }
  }
}

export function analyseBuffering(pipeline: Pipeline, mix: readonly number[]): BufferingResult[] {
  return Object.keys(SCHEMES).map((scheme) => simulate(pipeline, mix, scheme));
}
