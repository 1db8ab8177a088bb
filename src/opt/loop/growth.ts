/** Limits how much one pass may add to one function, which bounds both the code and the time to compile it. */
import type { Loop } from '../../analysis/loops.js';
import { countOps } from '../edit.js';

const MAX_ADDED_OPS = 3000;

/** Plans for the loops that run most, until the function has grown enough. `copiesOf` counts the added copies. */
export function planWithinBudget<Plan>(
  loops: readonly Loop[],
  plan: (loop: Loop) => Plan | undefined,
  copiesOf: (plan: Plan) => number,
): Plan[] {
  const plans: Plan[] = [];
  let added = 0;
  for (const loop of loops.toSorted((a, b) => b.header.weight - a.header.weight)) {
    const planned = added < MAX_ADDED_OPS ? plan(loop) : undefined;
    if (planned === undefined) continue;
    plans.push(planned);
    added += copiesOf(planned) * countOps(loop.blocks);
  }
  return plans;
}
