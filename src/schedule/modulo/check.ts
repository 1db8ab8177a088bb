/** Checks a schedule against its problem. It shares no code with the schedulers. */
import type { ModuloProblem, ModuloSchedule } from '../modulo-problem.js';

/** What is wrong with the schedule; empty where it is valid. */
export function checkSchedule(problem: ModuloProblem, { ii, times, choices }: ModuloSchedule): string[] {
  const { operations, resources, edges, branch } = problem;
  if (!Number.isInteger(ii) || ii < 1) return [`the II is ${ii}`];
  if (times.length !== operations.length) return [`${operations.length} operations have ${times.length} times`];
  const faults: string[] = [];
  const used = new Map<number, number>();
  for (const [index, { name, alternatives }] of operations.entries()) {
    const table = alternatives[choices[index]];
    if (!Number.isInteger(times[index]) || times[index] < 0) faults.push(`${name} issues at ${times[index]}`);
    if (!table) faults.push(`${name} has no alternative ${choices[index]}`);
    for (const { resource, cycle } of table ?? []) {
      const row = (times[index] + cycle) % ii;
      const units = (used.get(resource * ii + row) ?? 0) + 1;
      used.set(resource * ii + row, units);
      if (units > resources[resource].count) faults.push(`${name} finds no ${resources[resource].name} in row ${row}`);
    }
  }
  for (const { from, to, latency, distance } of edges) {
    if (times[to] + distance * ii >= times[from] + latency) continue;
    faults.push(`${operations[to].name} issues less than ${latency} cycles after ${operations[from].name}`);
  }
  if (branch !== undefined && times[branch] % ii !== ii - 1) faults.push('the branch is not in the last row');
  if (times.length > 0 && times.every((time) => time >= ii)) faults.push('the first stage is empty');
  return faults;
}
