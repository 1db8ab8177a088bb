/** The program that each task of a Slurm job array runs: `node study-task.js SHARD`. */
import { runShard } from './slurm-shard.js';

runShard(process.argv[2]);
