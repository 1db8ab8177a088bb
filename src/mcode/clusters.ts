/**
 * The back end's view of a clustered machine. The schedulers see one machine with every cluster's units, in which each
 * class of operations has a form for each cluster, and a copy between two clusters has a class of its own.
 */
import { forEachUse } from '../lcode/builder.js';
import type { Reg } from '../lcode/ir.js';
import { latenciesOnUnits, type Machine, type OperationClass, type ReservationTable } from '../machine/machine.js';
import { InternalError } from '../support/diagnostics.js';
import { type FileName, MAX_CLUSTERS, type MachineOp, REGISTER_FILES } from './mcode.js';

export function clusterCount({ clusters }: Machine): number {
  return Math.min(clusters?.count ?? 1, MAX_CLUSTERS);
}

/** Where an operation runs; a transfer counts as its receiver's. What has not been placed is in cluster 0. */
export function clusterOf({ dests, srcs, guard }: MachineOp): number {
  for (const dest of dests) if (!dest.hardwired) return dest.cluster ?? 0;
  for (const source of srcs) if (source.kind === 'reg' && !source.hardwired) return source.cluster ?? 0;
  return guard?.cluster ?? 0;
}

/** As `clusterOf`, for finished code, where a register of another cluster would be read as a local one. */
export function soleClusterOf(op: MachineOp): number {
  const cluster = clusterOf(op);
  const check = (reg: Reg): void => {
    if (!reg.hardwired && (reg.cluster ?? 0) !== cluster)
      throw new InternalError(`'${op.opcode}' names registers of two clusters`);
  };
  forEachUse(op, check);
  op.dests.forEach(check);
  return cluster;
}

export function senderOf({ srcs }: MachineOp): number {
  return (srcs[0] as Reg).cluster ?? 0;
}

export function isTransfer(op: MachineOp): boolean {
  return op.opcode === 'copy' && !(op.srcs[0] as Reg).hardwired && senderOf(op) !== clusterOf(op);
}

const IN_CLUSTER = ' in cluster ';

/** The name of a class's form for a cluster, from that of its form for any. */
export function classInCluster(name: string, cluster: number): string {
  const [plain] = name.split(IN_CLUSTER);
  return cluster === 0 ? plain : `${plain}${IN_CLUSTER}${cluster}`;
}

export function transferClass(file: FileName, from: number, to: number): string {
  return `${file} transfer from ${from} to ${to}`;
}

/** The two halves of a transfer, which issue together. */
export interface TransferHalves {
  readonly send: OperationClass;
  readonly receive: OperationClass;
}

/** A transfer's alternatives are each of its send's with each of its receive's, which vary faster. */
export function joinClusters(machine: Machine, halvesOf: (file: FileName) => TransferHalves): Machine {
  const clusters = [...Array(clusterCount(machine)).keys()];
  const resources = clusters.flatMap((cluster) =>
    machine.resources.map(({ name, count }) => ({ name: `${name}${IN_CLUSTER}${cluster}`, count })),
  );
  const bus: ReservationTable =
    machine.clusters?.interconnect === 'bus'
      ? [{ resource: resources.push({ name: 'the bus between clusters', count: 1 }) - 1, cycle: 0 }]
      : [];
  const tablesIn = ({ alternatives }: OperationClass, cluster: number): ReservationTable[] =>
    alternatives.map((table) =>
      table.map(({ resource, cycle }) => ({ resource: resource + cluster * machine.resources.length, cycle })),
    );

  const local = [...machine.operations.values()].flatMap((one) =>
    clusters.map((cluster) => ({
      ...one,
      name: classInCluster(one.name, cluster),
      alternatives: tablesIn(one, cluster),
    })),
  );
  const routes = clusters.flatMap((from) => clusters.filter((to) => to !== from).map((to) => [from, to]));
  const transfers = REGISTER_FILES.flatMap((file) => {
    const { send, receive } = halvesOf(file);
    const latencies = receive.unitLatencies ?? receive.alternatives.map(() => receive.latency);
    return routes.map(([from, to]) => ({
      name: transferClass(file, from, to),
      ...latenciesOnUnits(send.alternatives.flatMap(() => latencies)),
      alternatives: tablesIn(send, from).flatMap((sent) =>
        tablesIn(receive, to).map((got) => [...sent, ...got, ...bus]),
      ),
      bubbles: 0,
    }));
  });

  // It is the receive that waits for the source and that has the latency.
  const formsOf = (names: readonly string[]): string[] => [
    ...names.flatMap((name) => clusters.map((cluster) => classInCluster(name, cluster))),
    ...REGISTER_FILES.filter((file) => names.includes(halvesOf(file).receive.name)).flatMap((file) =>
      routes.map(([from, to]) => transferClass(file, from, to)),
    ),
  ];
  return {
    ...machine,
    resources,
    operations: new Map([...local, ...transfers].map((one) => [one.name, one])),
    bypasses: machine.bypasses.map(({ from, to, latency }) => ({
      from: formsOf(from),
      to: to === 'address' ? to : formsOf(to),
      latency,
    })),
  };
}
