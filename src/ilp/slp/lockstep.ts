/**
 * Finds an order in which a loop's operations can each be done for several iterations before the next is begun.
 * Those on a cycle of dependences cannot, and stay together, one iteration after another (Allen and Kennedy's method).
 */
import { stronglyConnectedComponents } from '../../analysis/components.js';
import type { Loop } from '../../analysis/loops.js';
import { type Access, accessesIn } from '../../analysis/memory/access.js';
import { carriedDistance, type Memory, mayMeet, overlaps } from '../../analysis/memory/memory.js';
import { addressesOverlap } from '../../analysis/memory/subscripts.js';
import { isDefinedIn, sitesOf } from '../../analysis/structure.js';
import {
  atomsOf,
  isInvariant,
  linearIn,
  type Polynomial,
  scale,
  variesIn,
} from '../../analysis/symbolic/polynomial.js';
import { forEachUse, isIntType } from '../../lcode/builder.js';
import type { Block, Op, Operand } from '../../lcode/ir.js';
import { phisOf } from '../../opt/edit-cfg.js';
import { findUniformOps, jamLimit, runsInLockstep } from '../../opt/loop/jam-legality.js';
import type { Plan } from '../../opt/loop/overlap-checks.js';
import type { Reduction } from '../../opt/loop/reductions.js';
import { simpleStep } from '../../opt/loop/repeat-blocks.js';
import { getOrMake } from '../../support/memo.js';
import { DistanceChecks } from './distance-checks.js';

export interface Lockstep {
  readonly memory: Memory;
  readonly loop: Loop;
  readonly lanes: number;
  /** Each block's operations but its last, in the new order. A group is one operation, or one cycle. */
  readonly groups: ReadonlyMap<Block, readonly (readonly Op[])[]>;
  /** The operations on cycles. */
  readonly serial: ReadonlySet<Op>;
  /** Those with one result for all lanes. */
  readonly uniform: ReadonlySet<Op>;
  readonly reductions: readonly Reduction[];
  /** What must hold at run time. */
  readonly test?: Plan;
  /** Whether two accesses must keep the order that they have in `groups`. */
  areOrdered(a: Op, b: Op): boolean;
}

/** How much an integer differs between neighbouring lanes, where that is the same throughout the loop. */
export function strideOf(
  { memory, loop, uniform }: Pick<Lockstep, 'memory' | 'loop' | 'uniform'>,
  value: Operand,
): Polynomial | undefined {
  const line = isIntType(value.type) ? linearIn(memory.modular(value), memory.atoms.counter(loop)) : undefined;
  const isShared =
    line?.rest.terms.length === 0 ||
    (line &&
      atomsOf(line.rest).every((atom) => {
        const site = atom.kind === 'value' ? memory.definitionOf(atom.operand) : undefined;
        return !variesIn(atom, loop) || atom.kind === 'counter' || (site !== undefined && uniform.has(site.op));
      }));
  return line && isShared && isInvariant(line.slope, loop) ? line.slope : undefined;
}

/** For each operation, those that it must follow in some lane. */
function findDependences(
  memory: Memory,
  loop: Loop,
  lanes: number,
  split: ReadonlySet<Op>,
  checks: DistanceChecks,
): Map<Op, Op[]> {
  const before = new Map<Op, Op[]>();
  for (const op of loop.header.ops) {
    const sources = getOrMake(before, op, (): Op[] => []);
    if (split.has(op) || simpleStep(memory, op, loop)) continue;
    forEachUse(op, (reg) => {
      const site = memory.definitionOf(reg);
      if (site?.block === loop.header) sources.push(site.op);
    });
  }
  const accesses = accessesIn(loop);
  const reaches = (a: Access, b: Access) => (carriedDistance(memory, a, b, loop) ?? lanes) < lanes;
  for (const [index, later] of accesses.entries()) {
    for (const earlier of accesses.slice(0, index).filter(({ writes }) => writes || later.writes)) {
      if (overlaps(memory, earlier, later) || reaches(earlier, later)) before.get(later.op)?.push(earlier.op);
      if (reaches(later, earlier) && !checks.keepApart(later, earlier)) before.get(earlier.op)?.push(later.op);
    }
  }
  return before;
}

/** For a loop of one block. */
export function orderBody(memory: Memory, loop: Loop, lanes: number, reductions: readonly Reduction[]): Lockstep {
  const checks = new DistanceChecks(memory, loop, lanes);
  const before = findDependences(memory, loop, lanes, new Set(reductions.map(({ phi }) => phi)), checks);
  const body = loop.header.ops.slice(0, -1);
  const places = new Map(body.map((op, index) => [op, index]));
  const groups = stronglyConnectedComponents(body, (op) => before.get(op) ?? []).map((group) =>
    group.sort((a, b) => (places.get(a) ?? 0) - (places.get(b) ?? 0)),
  );
  const serial = new Set(groups.filter(({ length }) => length > 1).flat());
  const uniform = new Set<Op>();
  for (const op of body.filter((each) => each.opcode !== 'phi' && each.opcode !== 'store' && !serial.has(each))) {
    let varies = false;
    forEachUse(op, (reg) => {
      const site = memory.definitionOf(reg);
      varies ||= site !== undefined && isDefinedIn(memory, reg, loop) && !uniform.has(site.op);
    });
    if (!varies) uniform.add(op);
  }
  const areOrdered = (a: Op, b: Op) => before.get(a)?.includes(b) === true || before.get(b)?.includes(a) === true;
  return {
    memory,
    loop,
    lanes,
    groups: new Map([[loop.header, groups]]),
    serial,
    uniform,
    reductions,
    test: checks.plan(),
    areOrdered,
  };
}

/** Jamming does a whole block for one iteration before the next; lanes also interleave within the block. */
function interleavesSafely(nest: Pick<Lockstep, 'memory' | 'loop' | 'uniform'>, lanes: number): boolean {
  const { memory, loop } = nest;
  const accesses = accessesIn(loop);
  return accesses.every((first, index) =>
    accesses.slice(index + 1).every((second) => {
      if (first.block !== second.block || !(first.writes || second.writes)) return true;
      if (!mayMeet(memory, first, second, loop)) return true;
      const stride = strideOf(nest, second.address) && strideOf(nest, first.address);
      if (!stride) return false;
      const shifts = Array.from({ length: lanes - 1 }, (_, lane) => scale(stride, BigInt(lane + 1)));
      return shifts.every((shift) => !addressesOverlap(memory, second, { ...first, shift }));
    }),
  );
}

/** For a loop around others, whose iterations all take one path through them. */
export function orderNest(memory: Memory, loop: Loop, lanes: number): Lockstep | undefined {
  if (!phisOf(loop.header).every((phi) => simpleStep(memory, phi, loop))) return undefined;
  const uniform = findUniformOps(memory, loop);
  if (!runsInLockstep(memory, loop, uniform) || !interleavesSafely({ memory, loop, uniform }, lanes)) return undefined;
  const { factor, test } = jamLimit(memory, loop, lanes);
  if (factor < lanes || sitesOf(loop).some(({ op }) => op.opcode === 'switch')) return undefined;
  const groups = new Map([...loop.blocks].map((block) => [block, block.ops.slice(0, -1).map((op) => [op])]));
  const areOrdered = (a: Op, b: Op) => a.opcode === 'store' || b.opcode === 'store';
  return { memory, loop, lanes, groups, serial: new Set(), uniform, reductions: [], test, areOrdered };
}
