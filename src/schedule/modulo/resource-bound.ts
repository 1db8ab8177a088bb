/**
 * ResMII by counting uses, as a flow from operations to resources. Where the flow is stuck, the resources that it
 * reaches are a set with too many uses (Hall's condition). Exact where each operation chooses one port.
 */
import type { ResourceModel } from '../../hazards/resource-model.js';
import { InternalError } from '../../support/diagnostics.js';

export interface ResourceBound {
  readonly ii: number;
  readonly resources: readonly number[];
  readonly uses: number;
}

/** This many uses, each of any one of the resources. */
interface Demand {
  readonly resources: readonly number[];
  uses: number;
}

/** Whichever alternative an operation takes, its nth usage is one of the alternatives' nth usages. */
function demandsOf({ kinds, kindOf }: ResourceModel): Demand[] {
  const demands = new Map<string, Demand>();
  const counts = kinds.map(() => 0);
  for (const kind of kindOf) counts[kind]++;
  for (const [kind, { common, varying }] of kinds.entries()) {
    const shortest = varying.reduce((a, b) => (b.length < a.length ? b : a));
    const choices = shortest.map((_, nth) => [...new Set(varying.map((table) => table[nth].resource))]);
    for (const resources of [...common.map(({ resource }) => [resource]), ...choices]) {
      const key = resources.sort((a, b) => a - b).join();
      const demand = demands.get(key) ?? { resources, uses: 0 };
      demand.uses += counts[kind];
      demands.set(key, demand);
    }
  }
  return [...demands.values()];
}

class Flow {
  /** By demand, then by resource. */
  private readonly given: number[][];
  private readonly load: number[];

  constructor(
    private readonly demands: readonly Demand[],
    private readonly counts: readonly number[],
  ) {
    this.given = demands.map(() => counts.map(() => 0));
    this.load = counts.map(() => 0);
  }

  /** Finds room for one more use of a demand. On failure, `reached` holds a set of resources that are all full. */
  augment(demand: number, ii: number, reached: Set<number>): boolean {
    const { resources } = this.demands[demand];
    let chosen = resources.find((resource) => this.load[resource] < this.counts[resource] * ii);
    chosen ??= resources.find((resource) => !reached.has(resource) && this.vacate(resource, ii, reached.add(resource)));
    if (chosen === undefined) return false;
    this.given[demand][chosen]++;
    this.load[chosen]++;
    return true;
  }

  private vacate(resource: number, ii: number, reached: Set<number>): boolean {
    const moved = this.given.find((row, demand) => row[resource] > 0 && this.augment(demand, ii, reached));
    if (!moved) return false;
    moved[resource]--;
    this.load[resource]--;
    return true;
  }
}

export function resourceBound(model: ResourceModel): ResourceBound {
  const demands = demandsOf(model);
  const counts = model.resources.map(({ count }) => count);
  const flow = new Flow(demands, counts);
  let bound: ResourceBound = { ii: 1, resources: [], uses: 0 };
  let pressure = 0;

  function consider(set: ReadonlySet<number>): void {
    const resources = [...set].sort((a, b) => a - b);
    const inside = demands.filter((demand) => demand.resources.every((resource) => set.has(resource)));
    const uses = inside.reduce((sum, demand) => sum + demand.uses, 0);
    const units = resources.reduce((sum, resource) => sum + counts[resource], 0);
    if (units === 0) throw new InternalError('an operation needs a resource that has no units');
    if (uses / units <= pressure) return;
    pressure = uses / units;
    bound = { ii: Math.ceil(pressure), resources, uses };
  }

  for (const { resources } of demands) consider(new Set(resources));
  const reached = new Set<number>();
  for (const [index, { uses }] of demands.entries()) {
    for (let left = uses; left > 0; reached.clear()) {
      if (flow.augment(index, bound.ii, reached)) left--;
      else consider(reached);
    }
  }
  return bound;
}
