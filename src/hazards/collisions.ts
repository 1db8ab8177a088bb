/** Forbidden latencies between reservation tables whose stages exist once each. */
import type { ReservationTable } from '../machine/machine.js';
import { modulo } from './resource-model.js';

/** Every t, of either sign, such that `later` collides when it issues t cycles after `earlier`. */
function collisionDistances(earlier: ReservationTable, later: ReservationTable): Set<number> {
  const distances = new Set<number>();
  for (const first of earlier) {
    for (const second of later) if (first.resource === second.resource) distances.add(first.cycle - second.cycle);
  }
  return distances;
}

function ascending(values: Iterable<number>): number[] {
  return [...new Set(values)].sort((a, b) => a - b);
}

/** The positive ones, in ascending order. */
export function forbiddenLatencies(earlier: ReservationTable, later = earlier): number[] {
  return ascending(collisionDistances(earlier, later)).filter((latency) => latency > 0);
}

/** From 0 to II − 1, in ascending order. */
export function cyclicForbiddenLatencies(earlier: ReservationTable, later: ReservationTable, ii: number): number[] {
  return ascending([...collisionDistances(earlier, later)].map((distance) => modulo(distance, ii)));
}

/** Whether one initiation every II cycles collides with itself. */
export function foldsOntoItself(table: ReservationTable, ii: number): boolean {
  return forbiddenLatencies(table).some((latency) => latency % ii === 0);
}

/** The most cycles for which the table holds one stage: a lower bound on its average latency. */
export function mostMarks(table: ReservationTable): number {
  const marks = new Map<number, number>();
  for (const { resource } of table) marks.set(resource, (marks.get(resource) ?? 0) + 1);
  return Math.max(0, ...marks.values());
}
