/**
 * The schedulers' questions about memory, answered from the summaries that the last Lcode pass leaves on each
 * access. An access without a summary depends on everything. Volatility and calls are the caller's concern.
 */
import type { MemoryAccess } from '../lcode/ir.js';

const mayShareWord = (a: MemoryAccess, b: MemoryAccess): boolean => a.rewritesWord === true && b.rewritesWord === true;

/** For two accesses, at least one of them a write, on one path that crosses no back edge. */
export function mayOverlap(a: MemoryAccess, b: MemoryAccess): boolean {
  return !a.summary || !b.summary || mayShareWord(a, b) || a.summary.overlaps(b.summary);
}

/**
 * For two accesses of one single-block loop, at least one of them a write: the least d ≥ 1 such that `b` in
 * iteration i + d may touch what `a` touched in iteration i, or undefined where it never does.
 */
export function dependenceDistance(a: MemoryAccess, b: MemoryAccess): number | undefined {
  return a.summary && b.summary && !mayShareWord(a, b) ? a.summary.distanceTo(b.summary) : 1;
}

/** Whether the address is inside an object wherever in the function it is computed, so a load cannot fault. */
export function isDereferenceable(access: MemoryAccess): boolean {
  return access.summary?.dereferenceable ?? false;
}

/** Whether two accesses depend on each other only because two unrelated pointers may alias. */
export function conflictIsUnlikely(a: MemoryAccess, b: MemoryAccess): boolean {
  return a.summary !== undefined && b.summary !== undefined && a.summary.isUnrelatedTo(b.summary);
}
