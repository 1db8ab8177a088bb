/** Runs a sweep as a Slurm job array over a shared folder, and submits again the tasks that were lost. */
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { inputError } from '../support/diagnostics.js';
import { describeFileError } from '../support/source-text.js';
import { writeAtomically } from '../support/write-file.js';
import { builtScript, type Executor, type Work } from './executor.js';
import { failure } from './point.js';
import { outcomesOfShard, writeShard } from './slurm-shard.js';

const POINTS_PER_TASK = 32;
/** Slurm's default `MaxArraySize` is 1001. */
const TASKS_PER_ARRAY = 1000;
const ATTEMPTS = 3;
const POLL_MILLISECONDS = 1000;
/** A controller that is restarting answers nothing for a while. */
const MAX_SILENT_POLLS = 120;

/** It holds no user's text: Node, the task's program and the shards' numbers come as arguments. */
const JOB_SCRIPT = `#!/bin/sh
node=$1 task=$2
shift $((SLURM_ARRAY_TASK_ID + 2))
exec "$node" "$task" "$PWD/$1" 2>"$1.log"
`;

export interface SlurmOptions {
  readonly jobs?: number;
  readonly sbatchArguments?: readonly string[];
}

interface Task {
  /** The shard's file, in the job's folder. */
  readonly name: string;
  readonly indices: readonly number[];
}

function makeJobFolder(cacheFolder: string): string {
  try {
    mkdirSync(cacheFolder, { recursive: true });
    return mkdtempSync(join(cacheFolder, 'slurm-'));
  } catch (error) {
    throw inputError(`cannot use the folder '${cacheFolder}': ${describeFileError(error)}`);
  }
}

function writeTasks({ batches, cacheFolder }: Work, folder: string): Task[] {
  const tasks: Task[] = [];
  for (const batch of batches) {
    const pointAt = batch.open();
    for (let start = 0; start < batch.indices.length; start += POINTS_PER_TASK) {
      const task = { name: `${tasks.length}`, indices: batch.indices.slice(start, start + POINTS_PER_TASK) };
      writeShard(join(folder, task.name), {
        workingFolder: process.cwd(),
        cacheFolder,
        points: task.indices.map(pointAt),
      });
      tasks.push(task);
    }
  }
  return tasks;
}

/** Gives the job's id. */
async function submit(
  tasks: readonly Task[],
  folder: string,
  { jobs, sbatchArguments = [] }: SlurmOptions,
): Promise<string> {
  const program = builtScript('study-task');
  if (program === undefined) throw inputError("a Slurm sweep needs epicc built; run 'npm run build'");
  const array = `--array=0-${tasks.length - 1}${jobs === undefined ? '' : `%${jobs}`}`;
  const own = ['--parsable', array, `--chdir=${folder}`, '--output=/dev/null', 'job.sh', process.execPath, program];
  const args = ['--job-name=epicc', ...sbatchArguments, ...own, ...tasks.map(({ name }) => name)];
  const { failed, code, stdout, stderr } = await execa('sbatch', args, { cwd: folder, reject: false });
  if (code === 'ENOENT') throw inputError("a Slurm sweep needs the command 'sbatch', which was not found");
  if (failed) throw inputError(`Slurm refused the job: ${stderr}`);
  return stdout.split(';')[0].trim();
}

async function stateOf(job: string): Promise<'queued' | 'over' | 'unknown'> {
  const { failed, stdout, stderr } = await execa('squeue', ['--noheader', '--format=%i', `--jobs=${job}`], {
    reject: false,
  });
  if (failed) return /Invalid job id/.test(stderr ?? '') ? 'over' : 'unknown';
  return stdout.trim() === '' ? 'over' : 'queued';
}

/** Reports the finished tasks, and gives the others. */
function collect(tasks: readonly Task[], folder: string, { finished }: Work): Task[] {
  return tasks.filter(({ name, indices }) => {
    const outcomes = outcomesOfShard(join(folder, name));
    for (const [place, outcome] of (outcomes ?? []).entries()) finished(indices[place], outcome);
    return outcomes === undefined;
  });
}

/** Gives the tasks that were lost. */
async function runArray(tasks: readonly Task[], folder: string, work: Work, options: SlurmOptions): Promise<Task[]> {
  const job = await submit(tasks, folder, options);
  let left = [...tasks];
  for (let silent = 0; left.length > 0; ) {
    await sleep(POLL_MILLISECONDS);
    const state = await stateOf(job);
    left = collect(left, folder, work);
    if (state === 'over') break;
    silent = state === 'unknown' ? silent + 1 : 0;
    if (silent > MAX_SILENT_POLLS) throw inputError(`'squeue' does not answer; job ${job} may still be running`);
  }
  return left;
}

function giveUp({ name, indices }: Task, folder: string, { finished }: Work): void {
  const log = join(folder, `${name}.log`);
  const said = existsSync(log) ? readFileSync(log, 'utf8').trim().slice(-400) : 'it never started';
  for (const index of indices)
    finished(index, failure(`its Slurm task was lost ${ATTEMPTS} times${said && `: ${said}`}`));
}

export function slurmExecutor(options: SlurmOptions): Executor {
  return async (work) => {
    const folder = makeJobFolder(work.cacheFolder);
    try {
      writeAtomically(join(folder, 'job.sh'), JOB_SCRIPT);
      let left = writeTasks(work, folder);
      for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
        const lost: Task[] = [];
        for (let start = 0; start < left.length; start += TASKS_PER_ARRAY) {
          lost.push(...(await runArray(left.slice(start, start + TASKS_PER_ARRAY), folder, work, options)));
        }
        left = lost;
      }
      for (const task of left) giveUp(task, folder, work);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  };
}
