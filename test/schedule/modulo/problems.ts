/** Random problems, and a brute-force scheduler that shares nothing with the real ones. */
import fc from 'fast-check';
import type { ModuloProblem } from '../../../src/schedule/modulo-problem.js';

export function tablesOver(resourceCount: number, cycles: number, usages: number) {
  const usage = fc.record({ resource: fc.nat(resourceCount - 1), cycle: fc.nat(cycles - 1) });
  const table = fc.uniqueArray(usage, { maxLength: usages, selector: (u) => `${u.resource}@${u.cycle}` });
  return fc.array(table, { minLength: 1, maxLength: 3 });
}

export function problems(maxOperations: number, cycles = 4, usages = 3): fc.Arbitrary<ModuloProblem> {
  return fc.tuple(fc.integer({ min: 1, max: maxOperations }), fc.integer({ min: 1, max: 4 })).chain(([size, width]) => {
    const node = fc.nat(size - 1);
    const edge = fc.record({ from: node, to: node, latency: fc.integer({ min: -1, max: 4 }), distance: fc.nat(2) });
    const alternatives = fc.tuple(tablesOver(width, cycles, usages), fc.boolean());
    return fc
      .record({
        counts: fc.array(fc.constantFrom(1, 1, 1, 2), { minLength: width, maxLength: width }),
        kinds: fc.array(
          alternatives.map(([tables, one]) => (one ? tables.slice(0, 1) : tables)),
          { minLength: 1, maxLength: 3 },
        ),
        picks: fc.array(fc.nat(5), { minLength: size, maxLength: size }),
        edges: fc.array(edge, { maxLength: 3 * size, size: 'max' }),
        branch: fc.option(node, { nil: undefined, freq: 2 }),
      })
      .map(({ counts, kinds, picks, edges, branch }) => ({
        resources: counts.map((count, index) => ({ name: `r${index}`, count })),
        operations: picks.map((pick, index) => ({ name: `op${index}`, alternatives: kinds[pick % kinds.length] })),
        edges: edges.map((e) => ({
          ...e,
          distance: e.from < e.to ? Math.max(0, e.distance - 1) : Math.max(1, e.distance),
          value: e.latency > 0 ? e.from : undefined,
        })),
        branch,
      }));
  });
}

/** With rows fixed, stages exist unless raising them edge by edge goes on for ever. */
function stagesExist({ edges }: ModuloProblem, rows: number[], ii: number) {
  const times = [...rows];
  for (let pass = 0; pass <= rows.length; pass++) {
    let changed = false;
    for (const { from, to, latency, distance } of edges) {
      const shortfall = times[from] + latency - distance * ii - times[to];
      if (!(shortfall > 0)) continue;
      times[to] += Math.ceil(shortfall / ii) * ii;
      changed = true;
    }
    if (!changed) return true;
  }
  return false;
}

export function feasibleByBruteForce(problem: ModuloProblem, ii: number): boolean {
  const used = problem.resources.map(() => new Array(ii).fill(0));
  const extend = (rows: number[]): boolean => {
    if (!stagesExist(problem, rows, ii)) return false;
    const operation = problem.operations[rows.length];
    if (!operation) return true;
    // Rotating a schedule keeps it valid, so the first row is free to choose and the branch constrains nothing.
    for (let row = 0; row < (rows.length === 0 ? 1 : ii); row++) {
      for (const table of operation.alternatives) {
        const over = table.filter(
          (u) => ++used[u.resource][(row + u.cycle) % ii] > problem.resources[u.resource].count,
        );
        if (over.length === 0 && extend([...rows, row])) return true;
        for (const u of table) used[u.resource][(row + u.cycle) % ii]--;
      }
    }
    return false;
  };
  return extend([]);
}

export function leastIiByBruteForce(problem: ModuloProblem): number {
  let ii = 1;
  while (!feasibleByBruteForce(problem, ii)) ii++;
  return ii;
}
