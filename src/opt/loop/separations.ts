/** Records on accesses that they stay apart during a loop, and keeps those records true as loops change. */
import type { Loop } from '../../analysis/loops.js';
import { type Access, accessesIn, isPlain } from '../../analysis/memory/access.js';
import type { Memory } from '../../analysis/memory/memory.js';
import { addressesEverOverlap, constantGap } from '../../analysis/memory/subscripts.js';
import type { Block, Func, Op, Separation } from '../../lcode/ir.js';

const MAX_ACCESSES = 40;

/** Accesses that are treated alike, in one execution of a loop. */
export interface Group {
  readonly loop: Loop;
  readonly accesses: readonly Access[];
}

export function recordApart(func: Func, pairs: readonly (readonly [Group, Group])[], inStep?: boolean): void {
  const separations = new Map<Group, Separation & { apartFrom: Set<number> }>();
  const separationOf = (group: Group) => {
    // Register ids serve as a supply of numbers that no earlier record has used.
    const separation = separations.get(group) ?? {
      header: group.loop.header,
      group: func.nextRegId++,
      apartFrom: new Set<number>(),
      inStep,
    };
    separations.set(group, separation);
    return separation;
  };
  for (const [a, b] of pairs.map((pair) => pair.map(separationOf))) {
    a.apartFrom.add(b.group);
    b.apartFrom.add(a.group);
  }
  for (const [{ accesses }, separation] of separations) {
    for (const { op } of accesses)
      op.memory &&= { ...op.memory, separations: [...(op.memory.separations ?? []), separation] };
  }
}

/** Keeps what the bounds of innermost loops prove, since unrolling and strength reduction obscure the bounds. */
export function recordProofs(memory: Memory): boolean {
  for (const loop of memory.forest.loops.filter(({ blocks }) => blocks.size === 1)) {
    const accesses = accessesIn(loop).filter(({ op }) => isPlain(op));
    if (accesses.length > MAX_ACCESSES) continue;
    const isProved = (a: Access, b: Access): boolean =>
      (a.writes || b.writes) &&
      constantGap(memory, a, b) === undefined &&
      memory.aliases.mayAlias(a, b, loop) &&
      !addressesEverOverlap(memory, a, b, loop);
    const groups = accesses.map((access) => ({ loop, accesses: [access] }));
    const pairs = groups.flatMap((a, index) => groups.slice(index + 1).map((b) => [a, b] as const));
    recordApart(
      memory.func,
      pairs.filter(([a, b]) => isProved(a.accesses[0], b.accesses[0])),
    );
  }
  return false;
}

export function changeSeparations(op: Op, change: (separation: Separation) => Separation | Separation[]): void {
  if (op.memory?.separations) op.memory = { ...op.memory, separations: op.memory.separations.flatMap(change) };
}

/**
 * Jamming makes one execution of an inner loop out of several, and a record holds only within each of them.
 * Gives a renumbering for one of them.
 */
export function separateExecution(func: Func, innerHeaders: readonly Block[]): (separation: Separation) => Separation {
  const numbers = new Map<number, number>();
  const renumber = (group: number): number => {
    numbers.set(group, numbers.get(group) ?? func.nextRegId++);
    return numbers.get(group) ?? group;
  };
  return (separation) => {
    const { header, group, apartFrom } = separation;
    return innerHeaders.includes(header)
      ? { ...separation, group: renumber(group), apartFrom: new Set([...apartFrom].map(renumber)) }
      : separation;
  };
}
