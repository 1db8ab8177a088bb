/** The generic instructions on a clustered machine: their classes there, and the pair that makes a transfer. */
import type { Reg } from '../../src/lcode/ir.js';
import type { Machine, OperationClass } from '../../src/machine/machine.js';
import {
  classInCluster,
  clusterOf,
  isTransfer,
  joinClusters,
  senderOf,
  type TransferHalves,
  transferClass,
} from '../../src/mcode/clusters.js';
import { type FileName, fileOf, MAX_CLUSTERS, type MachineOp } from '../../src/mcode/mcode.js';
import { getOrMake } from '../../src/support/memo.js';
import type { InstructionTable, Row } from './instructions.js';
import { classOn } from './operation-classes.js';
import { registerName } from './registers.js';

const PREFIXES = { int: '', float: 'f', predicate: 'p' } as const;

function halvesOf(machine: Machine, file: FileName): TransferHalves {
  return { send: classOn(machine, `${PREFIXES[file]}send`), receive: classOn(machine, `${PREFIXES[file]}receive`) };
}

export function withAllClusters(machine: Machine): Machine {
  return machine.clusters ? joinClusters(machine, (file) => halvesOf(machine, file)) : machine;
}

/** Gives each operation the class of the cluster that its registers are in. */
export function inClusters({ clusters }: Machine, rowOf: InstructionTable): InstructionTable {
  if (!clusters) return rowOf;
  const forms = new Map<Row, Row[]>();
  return (op) => {
    const [row, cluster] = [rowOf(op), clusterOf(op)];
    const from = isTransfer(op) ? senderOf(op) : cluster;
    const known = getOrMake(forms, row, () => []);
    const place = from * MAX_CLUSTERS + cluster;
    known[place] ??= {
      ...row,
      operationClass:
        from === cluster
          ? row.operationClass && classInCluster(row.operationClass, cluster)
          : transferClass(fileOf(op.dests[0]), from, cluster),
    };
    return known[place];
  };
}

/** The send and the receive. `unit` is the alternative of the transfer's class. */
export function transferTexts(machine: Machine, op: MachineOp, unit: number | undefined): [string, string] {
  const file = fileOf(op.dests[0]);
  const { send, receive } = halvesOf(machine, file);
  const on = ({ alternatives }: OperationClass, step: number): string =>
    unit !== undefined && alternatives.length > 1 ? `@${(Math.floor(unit / step) % alternatives.length) + 1}` : '';
  const [dest, source] = [op.dests[0], op.srcs[0] as Reg].map(registerName);
  return [
    `${PREFIXES[file]}snd${on(send, receive.alternatives.length)} ${source}`,
    `${PREFIXES[file]}rcv${on(receive, 1)} ${dest}, ${source}, ${senderOf(op)}`,
  ];
}
