/** Modulo-schedules a dependence graph that comes from files. */
import { sequentialIi } from '../schedule/modulo/bounds.js';
import { readGraphProblem } from '../schedule/modulo/graphml.js';
import { moduloSchedule } from '../schedule/modulo/schedule.js';
import type { ModuloProblem, ModuloRequest, ModuloResult, ModuloSchedule } from '../schedule/modulo-problem.js';
import { inputError } from '../support/diagnostics.js';
import { readSourceText } from '../support/source-text.js';

export type ScheduledGraph = ModuloResult & { readonly problem: ModuloProblem; readonly schedule: ModuloSchedule };

/** Tables grow with the II. */
export const LARGEST_II = 100_000;

/** `auto` closes gaps with the solver. Throws an `InputError`. */
export function scheduleGraph(
  graphFile: string,
  resourceFile: string,
  options: Pick<ModuloRequest, 'scheduler' | 'offsetSets' | 'solver'> & { readonly maxIi?: number },
): ScheduledGraph {
  const problem = readGraphProblem(readSourceText(graphFile), readSourceText(resourceFile));
  const maxIi = options.maxIi ?? Math.min(LARGEST_II, sequentialIi(problem));
  const { schedule, ...result } = moduloSchedule(problem, { ...options, maxIi, closeGaps: true });
  if (schedule) return { ...result, problem, schedule };
  throw inputError(
    `no schedule of '${graphFile}' was found up to II ${maxIi}; none below ${result.lowerBound} is possible`,
  );
}
