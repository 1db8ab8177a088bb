/** What a schedule costs beyond its II. */
import type { ModuloEdge, ModuloProblem, ModuloSchedule } from '../modulo-problem.js';
import { largest } from './graph.js';

export function stageCount({ ii, times }: ModuloSchedule): number {
  return Math.floor(largest(times, 0) / ii) + 1;
}

/** The edges of each register value. */
export function valuesOf({ edges }: ModuloProblem): ModuloEdge[][] {
  const values = new Map<number, ModuloEdge[]>();
  for (const edge of edges) {
    if (edge.value === undefined) continue;
    if (!values.has(edge.value)) values.set(edge.value, []);
    values.get(edge.value)?.push(edge);
  }
  return [...values.values()];
}

function birthOf(value: readonly ModuloEdge[], times: readonly number[]): number {
  let birth = Infinity;
  for (const { from } of value) birth = Math.min(birth, times[from]);
  return birth;
}

/** Cycles from a value's first definition to its last use. */
export function lifetime(value: readonly ModuloEdge[], times: readonly number[], ii: number): number {
  let death = -Infinity;
  for (const { to, distance } of value) death = Math.max(death, times[to] + distance * ii);
  return Math.max(0, death - birthOf(value, times));
}

/** MaxLive: the most values alive in one cycle of the steady state, and a lower bound on the registers needed. */
export function maxLive(problem: ModuloProblem, { ii, times }: ModuloSchedule): number {
  const live = new Array<number>(ii).fill(0);
  let always = 0;
  for (const value of valuesOf(problem)) {
    const [birth, length] = [birthOf(value, times), lifetime(value, times, ii)];
    always += Math.floor(length / ii);
    for (let cycle = 0; cycle < length % ii; cycle++) live[(birth + cycle) % ii]++;
  }
  return always + largest(live);
}
