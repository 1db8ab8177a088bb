/**
 * Leaves on each access a summary of its dependences, for the schedulers. The back end rewrites the operations,
 * so whatever needs them is computed here: a table for each window of nearby accesses, a cheap test for the rest.
 */
import { type Access, accessesIn, accessesOf, overlapAt } from '../../analysis/memory/access.js';
import { wereCheckedApart } from '../../analysis/memory/alias.js';
import { areUnrelated, cannotFault, carriedDistance, type Memory, overlaps } from '../../analysis/memory/memory.js';
import { constantDifference } from '../../analysis/symbolic/polynomial.js';
import { bitsOf } from '../../lcode/builder.js';
import type { AccessSummary } from '../../lcode/ir.js';

/** Of a loop whose every pair of accesses gets the full tests. */
const MAX_LOOP_ACCESSES = 256;
/** Elsewhere, an access is fully tested against this many of those before it. */
const WINDOW = 12;

interface Tables {
  readonly disjoint: Set<number>;
  /** Infinity for never. */
  readonly distances: Map<number, number>;
}

function tabulate(memory: Memory, accesses: readonly Access[], pair: (a: number, b: number) => number): Tables {
  const tables: Tables = { disjoint: new Set(), distances: new Map() };
  const indexOf = new Map(accesses.map(({ op }, index) => [op, index]));
  const test = (a: number, b: number): void => {
    const [earlier, later] = [accesses[a], accesses[b]];
    if (!earlier.writes && !later.writes) return;
    // In an unrolled loop that may work in place, a load after a store belongs to a later source iteration.
    const isLaterStep =
      !later.writes && earlier.block === later.block && wereCheckedApart(memory, earlier, later, undefined, true);
    if (isLaterStep || !overlaps(memory, earlier, later)) tables.disjoint.add(pair(a, b)).add(pair(b, a));
  };
  for (let b = 0; b < accesses.length; b++) for (let a = Math.max(0, b - WINDOW); a < b; a++) test(a, b);
  for (const loop of memory.forest.loops.filter(({ blocks }) => blocks.size === 1)) {
    const members = accessesIn(loop).flatMap(({ op }) => indexOf.get(op) ?? []);
    if (members.length > MAX_LOOP_ACCESSES) continue;
    for (const a of members) {
      for (const b of members) {
        if (!accesses[a].writes && !accesses[b].writes) continue;
        if (a < b - WINDOW) test(a, b);
        tables.distances.set(pair(a, b), carriedDistance(memory, accesses[a], accesses[b], loop) ?? Infinity);
      }
    }
  }
  return tables;
}

export function annotateDependences(memory: Memory): void {
  const accesses = memory.sites.flatMap(accessesOf).filter(({ op }) => op.opcode === 'load' || op.opcode === 'store');
  const pair = (a: number, b: number): number => a * accesses.length + b;
  const { disjoint, distances } = tabulate(memory, accesses, pair);
  const addresses = accesses.map(({ address }) => memory.modular(address));
  const { aliases } = memory;

  for (const [index, access] of accesses.entries()) {
    const gapTo = (other: AccessSummary) => constantDifference(addresses[other.index], addresses[index]);
    const summary: AccessSummary = {
      index,
      dereferenceable: cannotFault(memory, access),
      overlaps(other) {
        if (disjoint.has(pair(index, other.index))) return false;
        const gap = gapTo(other);
        if (gap === undefined) return aliases.mayAlias(access, accesses[other.index]);
        return overlapAt(access, accesses[other.index], BigInt.asIntN(bitsOf(memory.pointer), gap));
      },
      distanceTo(other) {
        const distance = distances.get(pair(index, other.index)) ?? 1;
        return distance === Infinity ? undefined : distance;
      },
      isUnrelatedTo: (other) => areUnrelated(memory, access, accesses[other.index]),
    };
    access.op.memory = { ...access.memory, summary };
  }
}
