/** A real Slurm of one node, on free loopback ports, with its state in a test's folder. */

import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:net';
import { hostname, userInfo } from 'node:os';
import { execa } from 'execa';
import { expect, onTestFinished } from 'vitest';

const DAEMONS = ['/usr/sbin/slurmctld', '/usr/sbin/slurmd'];

/** The daemons listen on the host name's address, without authentication, so that must be a loopback one. */
const { address } = await lookup(hostname(), 4).catch(() => ({ address: '' }));

export const canRunSlurm = DAEMONS.every(existsSync) && address.startsWith('127.');

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, address));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** Gives the environment in which Slurm's commands find it. It stops when the test ends. */
export async function startSlurm({ path, write }) {
  const [controllerPort, nodePort] = await freePorts(2);
  const [host, user] = [hostname().split('.')[0], userInfo().username];
  write('slurm/state/.keep', '');
  write('slurm/spool/.keep', '');
  write(
    'slurm/slurm.conf',
    `ClusterName=test
SlurmctldHost=${host}(${address})
SlurmctldPort=${controllerPort}
SlurmdPort=${nodePort}
SlurmUser=${user}
SlurmdUser=${user}
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/pgid
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
ReturnToService=2
StateSaveLocation=${path('slurm/state')}
SlurmdSpoolDir=${path('slurm/spool')}
SlurmctldPidFile=${path('slurm/controller.pid')}
SlurmdPidFile=${path('slurm/node.pid')}
NodeName=${host} NodeAddr=${address} CPUs=2
PartitionName=all Nodes=${host} Default=YES State=UP
`,
  );
  const env = { SLURM_CONF: path('slurm/slurm.conf') };
  const slurm = async (command, ...args) => (await execa(command, args, { env, reject: false })).stdout;
  const daemons = DAEMONS.map((daemon) => execa(daemon, ['-D'], { env, reject: false, stdio: 'ignore' }));
  onTestFinished(async () => {
    await slurm('scancel', '--partition=all');
    for (const daemon of daemons) daemon.kill();
    await Promise.all(daemons);
  });
  await expect.poll(() => slurm('sinfo', '--noheader', '--format=%t'), { timeout: 60_000, interval: 500 }).toBe('idle');
  return { env, slurm };
}
