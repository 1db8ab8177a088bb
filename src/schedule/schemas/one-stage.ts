/** Where iterations gain nothing by overlapping, the loop keeps its own registers and branch, and costs nothing to enter. */
import type { ScheduleContext } from '../../mcode/code-generator.js';
import { jumpOp, type MachineFunction, type MachineOp, registersOf } from '../../mcode/mcode.js';
import { countNeighbours } from '../../regalloc/neighbours.js';
import type { Dependence } from '../dependences.js';
import type { LoopBody } from '../loop-body.js';
import { issueGroups, type LoopProblem, loopProblem } from '../loop-problem.js';
import { countByFile, type LoopSite, type StagedLoop } from './schema.js';

/** It must fit beside whatever else rotates, so it is for loops with few values. */
const MAX_REGISTERS = 24;

/** Keeps each iteration between its branch and the one before. */
export function withinOneStage(open: LoopProblem): LoopProblem {
  const bounds = open.ops.slice(0, open.branch).flatMap((_, index): Dependence[] => [
    { from: index, to: open.branch, latency: 0, distance: 0, kind: 'control' },
    { from: open.branch, to: index, latency: 1, distance: 1, kind: 'control' },
  ]);
  return { ...open, edges: [...open.edges, ...bounds] };
}

/** `ops` is the loop with its branch back. */
export function oneStageLoop(
  func: MachineFunction,
  context: ScheduleContext,
  { block, exit }: LoopSite,
  ops: readonly MachineOp[],
  limit = MAX_REGISTERS,
): StagedLoop | undefined {
  const registers = countByFile(registersOf(ops));
  registers.int += countNeighbours(context.isa, ops);
  if (Math.max(...Object.values(registers)) > Math.min(limit, MAX_REGISTERS)) return undefined;
  if (ops.some(({ srcs }) => srcs[0]?.kind === 'slot')) return undefined;
  const inPlace = new Set(ops.flatMap(({ dests }) => dests).filter(({ hardwired }) => !hardwired));
  const body: LoopBody = { ops: ops.slice(0, -1), carried: new Map(), initial: [], results: [], inPlace, setup: [] };
  const problem = withinOneStage(loopProblem(context, body, ops.slice(-1)));
  return {
    body,
    problem,
    plan: (schedule) => ({
      ...{ schedule, stages: 1, copies: 1, overhead: 0, rotating: countByFile([]) },
      install() {
        const groups = issueGroups(problem, schedule, problem.ops);
        block.ops = [...groups.flatMap((group) => group.ops), jumpOp(exit)];
        func.schedules.set(block, groups);
        return block;
      },
    }),
  };
}
