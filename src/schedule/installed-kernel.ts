/** What reports need in order to draw a kernel: the schedule that became code, tied to that code's operations. */
import { type FileName, fileOf, type IssueGroup, type MachineOp } from '../mcode/mcode.js';
import type { LoopProblem } from './loop-problem.js';
import type { ModuloBounds, ModuloResult, ModuloSchedule } from './modulo-problem.js';

export interface InstalledKernel {
  readonly problem: LoopProblem;
  readonly schedule: ModuloSchedule;
  readonly bounds: ModuloBounds;
  /** For each operation of the problem, its instance in each copy of the kernel. */
  readonly instances: readonly (readonly MachineOp[])[];
  /** The file of each value on the problem's edges. */
  readonly valueFiles: ReadonlyMap<number, FileName>;
}

/** Must be called before register allocation, which may rename the problem's registers. */
export function installedKernel(
  problem: LoopProblem,
  schedule: ModuloSchedule,
  { bounds }: ModuloResult,
  groups: readonly IssueGroup[],
): InstalledKernel {
  const instances = problem.ops.map((): MachineOp[] => []);
  for (const { ops, origins = [] } of groups) {
    for (const [place, origin] of origins.entries()) instances[origin].push(ops[place]);
  }
  const valueFiles = new Map(problem.ops.flatMap(({ dests }) => dests.map((dest) => [dest.id, fileOf(dest)] as const)));
  return { problem, schedule, bounds, instances, valueFiles };
}
