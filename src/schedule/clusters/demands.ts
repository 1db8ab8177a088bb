/**
 * A quick account of a clustered machine's units, for comparing assignments. A pool is a set of units among which some
 * operation chooses; a use counts against every pool that holds all of its choices (Hall's condition).
 */
import { buildResourceModel } from '../../hazards/resource-model.js';
import type { Machine } from '../../machine/machine.js';
import { classInCluster, clusterCount, transferClass } from '../../mcode/clusters.js';
import { REGISTER_FILES } from '../../mcode/mcode.js';
import { required } from '../../support/diagnostics.js';
import { getOrMake } from '../../support/memo.js';

/** Each use as its cycle × the number of pools + its pool. */
export type Uses = Int32Array;

export interface Route {
  readonly uses: Uses;
  readonly latency: number;
}

export interface Demands {
  readonly clusters: number;
  /** The units in each pool. */
  readonly capacities: readonly number[];
  /** By cluster. */
  usesOf(operationClass: string | undefined): readonly Uses[];
  /** By the index of a file in `REGISTER_FILES`, then by sender × clusters + receiver. */
  readonly routes: readonly (readonly Route[])[];
}

/** `machine` has the units of all its clusters. */
export function demandsOf(machine: Machine): Demands {
  const classes = [...machine.operations.values()];
  const { kinds, kindOf } = buildResourceModel(machine.resources, classes);
  const choices = kinds.map(({ common, varying }) => {
    const shortest = varying.reduce((a, b) => (b.length < a.length ? b : a));
    const open = shortest.map(({ cycle }, nth) => ({
      cycle,
      among: [...new Set(varying.map((table) => table[nth].resource))].sort((a, b) => a - b),
    }));
    return [...common.map(({ resource, cycle }) => ({ cycle, among: [resource] })), ...open];
  });
  const pools = [...new Map(choices.flat().map(({ among }) => [among.join(), among])).values()];
  const usesByKind = choices.map((uses) =>
    Int32Array.from(
      uses.flatMap(({ cycle, among }) =>
        pools.flatMap((pool, index) =>
          among.every((one) => pool.includes(one)) ? [cycle * pools.length + index] : [],
        ),
      ),
    ),
  );
  const timings = new Map(
    classes.map(({ name, latency }, index) => [name, { uses: usesByKind[kindOf[index]], latency }]),
  );
  const timingOf = (name: string): Route => required(timings.get(name), `operation class '${name}'`);
  const free: Route = { uses: new Int32Array(0), latency: 0 };
  const clusters = [...Array(clusterCount(machine)).keys()];
  const known = new Map<string | undefined, Uses[]>();
  return {
    clusters: clusters.length,
    capacities: pools.map((pool) => pool.reduce((sum, resource) => sum + machine.resources[resource].count, 0)),
    usesOf: (name) =>
      getOrMake(known, name, () =>
        clusters.map((cluster) => (name ? timingOf(classInCluster(name, cluster)) : free).uses),
      ),
    routes: REGISTER_FILES.map((file) =>
      clusters.flatMap((from) => clusters.map((to) => (from === to ? free : timingOf(transferClass(file, from, to))))),
    ),
  };
}
