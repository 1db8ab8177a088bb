/**
 * Run-time checks that two accesses with one stride are not within a trip of each other. Unlike a comparison of whole
 * ranges, they hold for an update in place, and need no bounds on an access that may be skipped.
 */
import type { Loop } from '../../analysis/loops.js';
import type { Access } from '../../analysis/memory/access.js';
import type { Memory } from '../../analysis/memory/memory.js';
import {
  absolute,
  constant,
  constantValue,
  greater,
  keyOf,
  lesser,
  minus,
  offset,
  variablePart,
} from '../../analysis/symbolic/polynomial.js';
import { type Affine, affineIn } from '../../analysis/symbolic/symbolic.js';
import type { Check, Plan, Region } from '../../opt/loop/overlap-checks.js';

const MAX_CHECKS = 8;
const MAX_STRIDE = 1n << 16n;

/** The distance between two pointers may not lie strictly between these. */
interface Forbidden {
  readonly regions: readonly [Region, Region];
  readonly low: bigint;
  readonly high: bigint;
}

export class DistanceChecks {
  private readonly forbidden = new Map<string, Forbidden>();

  constructor(
    private readonly memory: Memory,
    private readonly loop: Loop,
    private readonly lanes: number,
  ) {}

  /** Whether a check can show that `next` touches nothing that `first` touched in an earlier lane. If so, adds it. */
  keepApart(first: Access, next: Access): boolean {
    const { memory, loop } = this;
    const [a, b] = [first, next].map(({ address }) => affineIn(memory, memory.modular(address), loop));
    const stride = a && constantValue(a.step);
    if (!a || !b || !stride || constantValue(b.step) !== stride || absolute(stride) > MAX_STRIDE) return false;
    const gap = minus(a.start, b.start);
    const key = keyOf(variablePart(gap));
    const known = this.forbidden.get(key);
    if (gap.terms.length === 0 || absolute(gap.constant) > 1n << 24n) return false;
    if (!known && this.forbidden.size >= MAX_CHECKS) return false;
    const furthest = stride * BigInt(this.lanes - 1);
    const low = lesser(stride, furthest) - first.size - gap.constant;
    const high = greater(stride, furthest) + next.size - gap.constant;
    const region = (access: Access, { start }: Affine): Region => ({
      loop,
      accesses: [access],
      low: start,
      high: offset(start, access.size),
    });
    this.forbidden.set(key, {
      regions: known?.regions ?? [region(first, a), region(next, b)],
      low: lesser(low, known?.low ?? low),
      high: greater(high, known?.high ?? high),
    });
    return true;
  }

  plan(): Plan | undefined {
    const checks = [...this.forbidden.values()].map(({ regions, low, high }): Check => {
      const distance = variablePart(minus(regions[0].low, regions[1].low));
      return {
        regions,
        either: [
          { less: distance, more: constant(low) },
          { less: constant(high), more: distance },
        ],
      };
    });
    return checks.length > 0 ? { top: this.loop, checks, assumptions: new Map() } : undefined;
  }
}
