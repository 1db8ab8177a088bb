/**
 * Interlocks for units that are not fully pipelined. Each resource that some operation holds after its first cycle
 * has a ring of cycles, with how many units are taken in each. An instruction takes its first alternative that fits.
 */
import type { Machine, ReservationTable } from '../../machine/machine.js';
import { TICKS_PER_CYCLE } from '../state.js';
import {
  block,
  type Code,
  give,
  Label,
  longAt,
  loop,
  type Routine,
  routine,
  select,
  type Value,
} from '../wasm/code.js';
import type { TimingArea } from './area.js';

/** An entry is its cycle above this many bits of count, so that an old one reads as empty. */
const COUNT_BITS = 12;

interface Claim {
  readonly resource: number;
  readonly cycle: number;
  readonly units: number;
}

function claimsOf(table: ReservationTable): Claim[] {
  const claims = new Map<string, Claim>();
  for (const { resource, cycle } of table) {
    const key = `${resource}@${cycle}`;
    claims.set(key, { resource, cycle, units: (claims.get(key)?.units ?? 0) + 1 });
  }
  return [...claims.values()];
}

/** For each class that needs it: a routine that takes the time, reserves, and gives the ticks that it had to wait. */
export function reservationRoutines(machine: Machine, area: TimingArea): Map<string, Routine> {
  const later = [...machine.operations.values()]
    .flatMap(({ alternatives }) => alternatives.flat())
    .filter(({ cycle }) => cycle > 0);
  const ringSize = 2 ** (32 - Math.clz32(later.reduce((most, { cycle }) => Math.max(most, cycle), 0)));
  const rings = new Map(
    [...new Set(later.map(({ resource }) => resource))].map((resource) => [resource, area.take(8 * ringSize)]),
  );

  function attempt(claims: readonly Claim[], issue: Value, then: Code): Code {
    const refused = new Label();
    const entries = claims.map(({ resource, cycle, units }) => {
      const cell = longAt(
        rings.get(resource) ?? 0,
        issue
          .add(cycle)
          .narrow()
          .and(ringSize - 1)
          .shl(3),
      );
      const empty = issue.add(cycle).shl(COUNT_BITS);
      const after = select(cell.gtU(empty), cell, empty).add(units);
      return { check: refused.jumpIf(after.gtU(empty.add(machine.resources[resource].count))), take: cell.set(after) };
    });
    return block(refused, [entries.map(({ check }) => check), entries.map(({ take }) => take), then]);
  }

  const routines = new Map<string, Routine>();
  for (const { name, alternatives } of machine.operations.values()) {
    const held = alternatives.map((table) => claimsOf(table.filter(({ resource }) => rings.has(resource))));
    if (held.every((claims) => claims.length === 0)) continue;
    const reserve = routine(['i64'], 'i64', (scope, now) => {
      const [issue, again] = [scope.local('i64'), new Label()];
      const waited = issue.mul(TICKS_PER_CYCLE).sub(now);
      const attempts = held.map((claims) => attempt(claims, issue, give(waited)));
      return [
        issue.set(now.divU(TICKS_PER_CYCLE)),
        loop(again, [attempts, issue.set(issue.add(1)), again.jump()]),
        waited,
      ];
    });
    routines.set(name, reserve);
  }
  return routines;
}
