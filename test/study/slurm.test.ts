import { expect, test } from 'vitest';
import { canRunSlurm, startSlurm } from './slurm-cluster.js';
import { folderWith, SUM } from './support.js';

const FILE = "it's $HOME %j.c";
const SWEEP = ['explore', FILE, '--vary', 'FLOAT_LATENCY=4,5', '--json', '-q'];

test.runIf(canRunSlurm)('a sweep under Slurm reruns a lost task, and equals a local one', async () => {
  const folder = folderWith({ [FILE]: SUM });
  const { env, slurm } = await startSlurm(folder);
  const underSlurm = (argument) =>
    folder.epicc([...SWEEP, '--executor', 'slurm', '--cache', "shared 'a' $b", '--sbatch', argument], env);
  expect(await underSlurm('--partition=absent')).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining('Slurm refused the job'),
  });

  const sweep = underSlurm('--hold');
  const held = async (count) => {
    const tasks = async () =>
      (await slurm('squeue', '--array', '--noheader', '--format=%i %r')).match(/\S+(?= JobHeldUser)/g) ?? [];
    await expect.poll(tasks, { timeout: 60_000, interval: 300 }).toHaveLength(count);
    return tasks();
  };
  const [lost, other] = await held(2);
  await slurm('scancel', lost);
  await slurm('scontrol', 'release', other);
  const [again] = await held(1);
  expect(again).not.toBe(lost);
  await slurm('scontrol', 'release', again);

  const { stdout } = await folder.epicc([...SWEEP, '--cache', 'local']);
  expect(JSON.parse(stdout).results.map(({ cycles }) => cycles > 400)).toEqual([true, true]);
  expect(await sweep).toMatchObject({ stdout, stderr: '', exitCode: 0 });
});
