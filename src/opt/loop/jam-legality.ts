/** Whether neighbouring iterations of an outer loop may run in lockstep through its inner loops. */
import { terminatorOf } from '../../analysis/cfg.js';
import type { Loop } from '../../analysis/loops.js';
import { type Access, accessesIn, accessesOf } from '../../analysis/memory/access.js';
import { everOverlaps, type Memory, mayMeet } from '../../analysis/memory/memory.js';
import { addressDistance, addressOf, sweepsOverlap } from '../../analysis/memory/subscripts.js';
import { isDefinedIn, sitesOf } from '../../analysis/structure.js';
import {
  atomsOf,
  isInvariant,
  linearIn,
  type Polynomial,
  scale,
  variesIn,
} from '../../analysis/symbolic/polynomial.js';
import { forEachUse } from '../../lcode/builder.js';
import type { Op, Operand } from '../../lcode/ir.js';
import { phisOf } from '../edit-cfg.js';
import { simpleStep } from './replicate.js';

/** The operations whose results are the same in every iteration of the loop, at each point of its inner loops. */
export function findUniformOps(memory: Memory, loop: Loop): Set<Op> {
  const sites = sitesOf(loop);
  const writes = accessesIn(loop).filter((access) => access.writes);
  const isSource = (site: (typeof sites)[number]): boolean =>
    (site.op.opcode === 'phi' && site.block === loop.header) ||
    site.op.opcode === 'restrict' ||
    accessesOf(site).some(
      (access) => access.writes || writes.some((write) => everOverlaps(memory, access, write, loop)),
    );
  const uniform = new Set(sites.filter((site) => !isSource(site)).map(({ op }) => op));
  const isUniform = (value: Operand): boolean => {
    const op = memory.definitionOf(value)?.op;
    return !op || !isDefinedIn(memory, value, loop) || uniform.has(op);
  };
  for (let size = -1; size !== uniform.size; ) {
    size = uniform.size;
    for (const op of uniform) if (!op.srcs.every(isUniform) || (op.guard && !isUniform(op.guard))) uniform.delete(op);
  }
  return uniform;
}

/** Every iteration takes one path, and whatever else is carried round the loop is needed only in its latch. */
export function runsInLockstep(memory: Memory, loop: Loop, uniform: ReadonlySet<Op>): boolean {
  const [latch] = loop.latches;
  const late = new Set<Operand>(phisOf(loop.header).flatMap((phi) => (simpleStep(memory, phi, loop) ? [] : phi.dests)));
  return sitesOf(loop).every(({ op, block }) => {
    if (op === terminatorOf(block) && block !== latch) return uniform.has(op);
    let usesLate = false;
    forEachUse(op, (reg) => (usesLate ||= late.has(reg)));
    return !usesLate || (op.opcode === 'phi' ? block === loop.header : block === latch);
  });
}

/** How far an access moves in an iteration of the loop, if all else that varies in it are the inner counters. */
function outerStride(memory: Memory, access: Access, loop: Loop): Polynomial | undefined {
  const line = linearIn(addressOf(memory, access), memory.atoms.counter(loop));
  const inner = memory.forest.innermost[access.block.id];
  const isRegular =
    line &&
    atomsOf(line.rest).every((atom) => !variesIn(atom, loop) || (atom.kind === 'counter' && atom.loop === inner));
  return isRegular && isInvariant(line.slope, loop) ? line.slope : undefined;
}

/** Whether `later`, which comes that many iterations of the loop after `earlier`, could now overtake and meet it. */
function overtakes(memory: Memory, loop: Loop, earlier: Access, later: Access, iterations: number): boolean {
  const [first, second] = [earlier, later].map(({ block }) => {
    const inner = memory.forest.innermost[block.id];
    return inner === loop ? undefined : inner;
  });
  const blocks = [...loop.blocks];
  const order = blocks.indexOf(later.block) - blocks.indexOf(earlier.block);
  if (order > 0 || (order === 0 && !first) || !mayMeet(memory, earlier, later, loop)) return false;
  const stride = outerStride(memory, later, loop);
  if (!stride || !outerStride(memory, earlier, loop)) return everOverlaps(memory, earlier, later, loop);
  const shifted = { ...later, shift: scale(stride, BigInt(iterations)) };
  if (order === 0 && first) return addressDistance(memory, shifted, earlier, first) !== undefined;
  return sweepsOverlap(memory, { access: earlier, loop: first }, { access: shifted, loop: second });
}

/** How many iterations, up to a limit, can be jammed without reversing a dependence. The inner loops are single blocks. */
export function greatestSafeFactor(memory: Memory, loop: Loop, limit: number): number {
  const accesses = accessesIn(loop);
  for (let apart = 1; apart < limit; apart++) {
    const isReversed = (a: Access) =>
      accesses.some((b) => (a.writes || b.writes) && overtakes(memory, loop, a, b, apart));
    if (accesses.some(isReversed)) return apart;
  }
  return limit;
}
