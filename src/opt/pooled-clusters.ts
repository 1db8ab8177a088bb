/** The optimiser sizes loops and regions before there are clusters to choose, so it sees their units as one pool. */
import type { Op } from '../lcode/ir.js';
import type { Machine } from '../machine/machine.js';

/** A smaller piece of a loop would spend more on transfers than it gained from another cluster. */
const OPERATIONS_PER_CLUSTER = 10;

/** Whether only the first cluster's units of a resource can be used, since they are there to reach memory. */
function isRestricted({ clusters, operations }: Machine, resource: number): boolean {
  const uses = (name: string): boolean =>
    operations.get(name)?.alternatives.some((table) => table.some((usage) => usage.resource === resource)) ?? false;
  return clusters?.restrictedLoads === true && uses('load') && !uses('alu');
}

export function pooledMachine(machine: Machine): Machine {
  const { clusters } = machine;
  if (!clusters) return machine;
  const resources = machine.resources.map(({ name, count }, index) => ({
    name,
    count: isRestricted(machine, index) ? count : count * clusters.count,
  }));
  return { ...machine, resources };
}

/** How many units of a pooled machine's resource a loop can keep busy. Each unrolled copy can have a cluster to itself. */
export function unitsWithinReach(machine: Machine, resource: number, ops: readonly Op[]): number {
  const { count } = machine.resources[resource];
  if (!machine.clusters || isRestricted(machine, resource)) return count;
  const copies = new Map<Op, number>();
  for (const op of ops) copies.set(op, (copies.get(op) ?? 0) + 1);
  const pieces = Math.max(1, ...copies.values()) * Math.max(1, copies.size / OPERATIONS_PER_CLUSTER);
  return (count * Math.min(machine.clusters.count, pieces)) / machine.clusters.count;
}
