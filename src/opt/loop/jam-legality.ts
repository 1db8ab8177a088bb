/** Whether neighbouring iterations of an outer loop may run in lockstep through its inner loops. */
import { terminatorOf } from '../../analysis/cfg.js';
import type { Loop } from '../../analysis/loops.js';
import { type Access, accessesIn, accessesOf } from '../../analysis/memory/access.js';
import { areUnrelated, everOverlaps, type Memory, mayMeet } from '../../analysis/memory/memory.js';
import {
  addressDistance,
  addressOf,
  roomBetween,
  type Sweep,
  sweepsOverlap,
} from '../../analysis/memory/subscripts.js';
import { isDefinedIn, sitesOf } from '../../analysis/structure.js';
import { lowerBound } from '../../analysis/symbolic/inequalities.js';
import {
  atomsOf,
  isInvariant,
  keyOf,
  linearIn,
  type Polynomial,
  scale,
  variablePart,
  variesIn,
} from '../../analysis/symbolic/polynomial.js';
import { forEachUse } from '../../lcode/builder.js';
import type { Op, Operand } from '../../lcode/ir.js';
import { phisOf } from '../edit-cfg.js';
import { type Pair, type Plan, planApart } from './overlap-checks.js';
import { simpleStep } from './repeat-blocks.js';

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

/** Rows shorter than this many bytes are more likely a sliding window, which does overlap. */
const SHORTEST_ROW = 64n;
const MAX_CHECKS = 8;

/** What would keep two sweeps of one array apart, such as a row's being no longer than it is declared. */
function conditionApart(memory: Memory, loop: Loop, a: Sweep, b: Sweep): Polynomial | undefined {
  const rooms = [roomBetween(memory, a, b), roomBetween(memory, b, a)].flatMap((room) => {
    const least = room && lowerBound(memory, room, loop, a.access.block);
    return least && least.constant >= SHORTEST_ROW && least.terms.length > 0 ? [least] : [];
  });
  return rooms.length === 1 && !areUnrelated(memory, a.access, b.access) ? rooms[0] : undefined;
}

/**
 * Whether `later`, which comes some iterations of the loop after `earlier`, stays behind it or apart from it.
 * A polynomial means that it does where that is not negative.
 */
function staysInOrder(memory: Memory, loop: Loop, earlier: Access, later: Access, apart: number): boolean | Polynomial {
  const [first, second] = [earlier, later].map(({ block }) => {
    const inner = memory.forest.innermost[block.id];
    return inner === loop ? undefined : inner;
  });
  const blocks = [...loop.blocks];
  const order = blocks.indexOf(later.block) - blocks.indexOf(earlier.block);
  if (order > 0 || (order === 0 && !first) || !mayMeet(memory, earlier, later, loop)) return true;
  const stride = outerStride(memory, later, loop);
  if (!stride || !outerStride(memory, earlier, loop)) return !everOverlaps(memory, earlier, later, loop);
  const shifted = { ...later, shift: scale(stride, BigInt(apart)) };
  if (order === 0 && first && addressDistance(memory, shifted, earlier, first) === undefined) return true;
  const [a, b] = [
    { access: earlier, loop: first },
    { access: shifted, loop: second },
  ];
  return !sweepsOverlap(memory, a, b) || (conditionApart(memory, loop, a, b) ?? false);
}

/** The most iterations, up to a limit, that can be jammed without reversing a dependence, and what to test first. */
export function jamLimit(memory: Memory, loop: Loop, limit: number): { factor: number; test?: Plan } {
  const accesses = accessesIn(loop);
  const pairs = accesses.flatMap((a) => accesses.filter(({ writes }) => writes || a.writes).map((b): Pair => [a, b]));
  const doubtful = pairs.filter(([a, b]) => areUnrelated(memory, a, b) && staysInOrder(memory, loop, a, b, 1) !== true);
  const others = pairs.filter((pair) => !doubtful.includes(pair));
  const tightest = new Map<string, Polynomial>();
  let factor = 1;
  for (; factor < limit; factor++) {
    const verdicts = others.map(([a, b]) => staysInOrder(memory, loop, a, b, factor));
    if (verdicts.includes(false)) break;
    for (const condition of verdicts.filter((verdict) => typeof verdict === 'object')) {
      const key = keyOf(variablePart(condition));
      if (condition.constant <= (tightest.get(key) ?? condition).constant) tightest.set(key, condition);
    }
  }
  const test = factor > 1 ? planApart(memory, loop, doubtful, [...tightest.values()]) : undefined;
  return test && test.checks.length <= MAX_CHECKS ? { factor, test } : { factor: 1 };
}
