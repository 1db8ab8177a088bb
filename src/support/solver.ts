/**
 * HiGHS behind a synchronous call. It loads asynchronously, so it runs in a worker that starts at the first
 * problem, and the caller blocks until the answer is there.
 */
import { createRequire } from 'node:module';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import type { Highs } from 'highs';
import { InternalError } from './diagnostics.js';
import type { LinearProgram } from './linear-program.js';

export type Verdict =
  | { readonly kind: 'solved'; readonly values: Float64Array }
  | { readonly kind: 'infeasible' }
  | { readonly kind: 'unknown' };

/** `iterations` are those of the simplex method: a count, so that answers do not depend on the computer's speed. */
export type Solution = Verdict & { readonly iterations: number };

interface Job {
  readonly program: LinearProgram;
  readonly maxIterations: number;
}

interface Channel {
  readonly port: MessagePort;
  /** Set to 1 when an answer waits on the port. */
  readonly ready: Int32Array;
}

/** This and `serve` run in the worker from their source text, so they may use nothing else from this file. */
function solveJob(highs: Highs, { program, maxIterations }: Job): Solution {
  const [numCols, numRows] = [program.colCost.length, program.rowLower.length];
  const { starts, indices, values, ...vectors } = program;
  const matrix = { format: 'csr', numRows, numCols, starts, indices, values } as const;
  const model = highs.createModel({ ...vectors, numCols, numRows, matrix });
  try {
    model.options.set({ output_flag: false, simplex_iteration_limit: maxIterations, mip_max_nodes: maxIterations });
    model.run({
      [highs.constants.callbackType.mipInterrupt](event) {
        if (Number(event.data.mip_total_lp_iterations) > maxIterations) event.interrupt();
      },
    });
    const iterations = Math.max(0, Number(model.info.get('simplex_iteration_count')));
    const status = model.getModelStatus();
    const { optimal, infeasible } = highs.constants.modelStatus;
    if (status === optimal) return { kind: 'solved', values: model.getSolution().colValue, iterations };
    return { kind: status === infeasible ? 'infeasible' : 'unknown', iterations };
  } finally {
    model.dispose();
  }
}

function serve({ port, ready }: Channel, load: () => Promise<Highs>, solve: typeof solveJob): void {
  let loading: Promise<Highs> | undefined;
  port.on('message', async (job: Job) => {
    try {
      loading ??= load();
      port.postMessage(solve(await loading, job));
    } catch (error) {
      port.postMessage(String(error));
    }
    Atomics.store(ready, 0, 1);
    Atomics.notify(ready, 0);
  });
}

const WORKER_SOURCE = `
  const { workerData } = require('node:worker_threads');
  (${serve})(workerData, () => require(workerData.library)(), ${solveJob});`;

/** Costs nothing until it is used. Close it to free the solver's memory. */
export class Solver {
  private running?: Channel & { readonly worker: Worker };

  solve(program: LinearProgram, maxIterations: number): Solution {
    this.running ??= start();
    const { port, ready } = this.running;
    Atomics.store(ready, 0, 0);
    port.postMessage({ program, maxIterations: Math.ceil(maxIterations) } satisfies Job);
    Atomics.wait(ready, 0, 0);
    const answer: Solution | string = receiveMessageOnPort(port)?.message ?? 'it gave no answer';
    if (typeof answer === 'string') throw new InternalError(`the solver failed: ${answer}`);
    return answer;
  }

  close(): void {
    void this.running?.worker.terminate();
    this.running = undefined;
  }
}

function start(): Channel & { worker: Worker } {
  const { port1, port2 } = new MessageChannel();
  const ready = new Int32Array(new SharedArrayBuffer(4));
  const library = createRequire(import.meta.url).resolve('highs');
  // With no options inherited, the source runs as CommonJS whatever this process was started with.
  const options = {
    eval: true,
    execArgv: [],
    env: {},
    workerData: { port: port2, ready, library },
    transferList: [port2],
  };
  const worker = new Worker(WORKER_SOURCE, options);
  worker.unref();
  return { port: port1, ready, worker };
}

/** Runs `work` with `shared`, or else with a solver of its own. */
export function withSolver<Result>(shared: Solver | undefined, work: (solver: Solver) => Result): Result {
  const solver = shared ?? new Solver();
  try {
    return work(solver);
  } finally {
    if (!shared) solver.close();
  }
}
