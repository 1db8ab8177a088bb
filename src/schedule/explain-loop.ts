/** Says what bounds a loop's II, and what the user could change. */
import { conflictIsUnlikely } from '../analysis/dependence.js';
import { isFloatType } from '../lcode/builder.js';
import type { Dependence } from './dependences.js';
import type { LoopProblem } from './loop-problem.js';
import type { PipelinedLoop, RecurrenceStep } from './loop-report.js';
import type { ModuloBounds, ModuloResult } from './modulo-problem.js';

type Explanation = Pick<PipelinedLoop, 'limit' | 'recurrence' | 'advice'>;

function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

function stepOf({ ops }: LoopProblem, { from, kind, latency, distance }: Dependence): RecurrenceStep {
  const { opcode, position } = ops[from];
  const through = kind === 'memory' ? 'memory' : 'register';
  return { operation: opcode, ...position, through, latency, distance };
}

function describeRecurrence(steps: readonly RecurrenceStep[]): string {
  const total = (field: 'latency' | 'distance'): number => steps.reduce((sum, step) => sum + step[field], 0);
  const medium = steps.some(({ through }) => through === 'memory') ? 'memory' : 'registers';
  return `recurrence through ${medium}: ${plural(total('latency'), 'cycle')} over ${plural(total('distance'), 'iteration')}`;
}

function recurrenceAdvice({ ops }: LoopProblem, cycle: readonly Dependence[]): string[] {
  const isDoubtful = ({ kind, from, to }: Dependence): boolean => {
    const [a, b] = [ops[from].memory, ops[to].memory];
    return kind === 'memory' && (!a || !b || conflictIsUnlikely(a, b));
  };
  if (cycle.some(isDoubtful)) return ['declare the pointers restrict, if they never overlap'];
  const isFloating = cycle.every(({ from }) => ops[from].dests.some(({ type }) => isFloatType(type)));
  return isFloating && cycle.length <= 2 ? ['if this is a sum or a product, -ffast-math lets it be split'] : [];
}

function explainResources(
  { resources }: LoopProblem,
  { criticalResources, countedResMii, resMii }: ModuloBounds,
): Omit<Explanation, 'recurrence'> {
  const critical = criticalResources.resources.map((index) => resources[index]);
  const names = critical.map(({ name }) => name).join(', ');
  const units = critical.reduce((sum, { count }) => sum + count, 0);
  const hazards = resMii > countedResMii ? ', with hazards between them' : '';
  const helps = Math.ceil(criticalResources.uses / (units + 1)) < resMii;
  return {
    limit: `resource ${names}: ${plural(criticalResources.uses, 'use')} of ${plural(units, 'unit')}${hazards}`,
    advice: helps ? [`a machine with one more unit beside ${names}`] : [],
  };
}

/** `veto` is why the last schedule to be refused was refused. */
export function explainLoop(
  problem: LoopProblem,
  { bounds, vetoed, optimal }: ModuloResult,
  ii: number,
  veto: string,
): Explanation {
  const cycle = bounds.criticalCycle as readonly Dependence[];
  const recurrence = cycle.map((edge) => stepOf(problem, edge));
  const bound =
    bounds.recMii > bounds.resMii
      ? { limit: describeRecurrence(recurrence), advice: recurrenceAdvice(problem, cycle) }
      : explainResources(problem, bounds);
  if (ii === Math.max(bounds.recMii, bounds.resMii)) return { ...bound, recurrence };
  if (vetoed) return { limit: veto, advice: [], recurrence };
  if (optimal)
    return { ...bound, limit: `${bound.limit}; no schedule fits it and the other constraints at once`, recurrence };
  return { limit: `scheduler: found none at the bound (${bound.limit})`, advice: ['--scheduler exact'], recurrence };
}
