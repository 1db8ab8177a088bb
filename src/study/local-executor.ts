/** Runs a sweep on this computer's cores. Each lane keeps to one machine until its points run out. */
import { availableParallelism } from 'node:os';
import workerpool, { type Pool } from 'workerpool';
import { type Batch, builtScript, type Executor, type Work } from './executor.js';
import { measure } from './measure.js';
import { failure } from './point.js';

/** A worker keeps each machine's library and tables, so it is replaced after this many. */
const MACHINES_PER_WORKER = 24;

/** Under its default limit V8 collects so seldom that dead traces pile up, though a worker keeps only tens of MB. */
const WORKER_OPTIONS = { resourceLimits: { maxOldGenerationSizeMb: 1536 } };

interface Queue {
  readonly batch: Batch;
  readonly left: number[];
  lanes: number;
}

/** A machine that nobody has begun; failing that, the one with the most points left for each lane. */
function nextQueue(queues: readonly Queue[]): Queue | undefined {
  const open = queues.filter(({ left }) => left.length > 0);
  const load = ({ left, lanes }: Queue): number => left.length / lanes;
  return open.find(({ lanes }) => lanes === 0) ?? open.sort((a, b) => load(b) - load(a)).at(0);
}

async function drain(queue: Queue, pool: Pool, { cacheFolder, finished }: Work): Promise<void> {
  const pointAt = queue.batch.open();
  for (let index = queue.left.shift(); index !== undefined; index = queue.left.shift()) {
    // A worker that dies, as for want of memory, fails its point; the pool starts another.
    finished(index, await pool.exec('measure', [pointAt(index), cacheFolder]).then((outcome) => outcome, failure));
  }
}

async function runLane(script: string, queues: readonly Queue[], work: Work): Promise<void> {
  const pool = workerpool.pool(script, { maxWorkers: 1, workerType: 'thread', workerThreadOpts: WORKER_OPTIONS });
  try {
    for (let queue = nextQueue(queues), machines = 1; queue; queue = nextQueue(queues), machines++) {
      queue.lanes++;
      await drain(queue, pool, work);
      if (machines % MACHINES_PER_WORKER === 0) await pool.terminate();
    }
  } catch (error) {
    for (const { left } of queues) left.length = 0;
    throw error;
  } finally {
    await pool.terminate();
  }
}

function runInThisThread({ batches, cacheFolder, finished }: Work): void {
  for (const batch of batches) {
    const pointAt = batch.open();
    for (const index of batch.indices) finished(index, measure(pointAt(index), cacheFolder));
  }
}

export function localExecutor(jobs = availableParallelism()): Executor {
  return async (work) => {
    const script = builtScript('study-worker');
    if (script === undefined) return runInThisThread(work);
    const queues = work.batches.map((batch) => ({ batch, left: [...batch.indices], lanes: 0 }));
    await Promise.all(Array.from({ length: jobs }, () => runLane(script, queues, work)));
  };
}
