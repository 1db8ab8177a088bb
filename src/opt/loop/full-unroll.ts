/** Replaces a loop of a few known trips by that many copies of its body, so that the loop around it can be pipelined. */
import type { Loop } from '../../analysis/loops.js';
import { accessesIn } from '../../analysis/memory/access.js';
import { sitesOf } from '../../analysis/structure.js';
import type { Symbolic } from '../../analysis/symbolic/symbolic.js';
import type { Block, Func } from '../../lcode/ir.js';
import {
  type Clones,
  filterPhiSources,
  keepOnlyEdge,
  phiSource,
  phisOf,
  redirect,
  removeUnreachableBlocks,
} from '../edit-cfg.js';
import { dropPromise } from '../memory/restrict-scopes.js';
import type { PassContext } from '../pass.js';
import { repairSsaAfterCloning } from '../ssa-repair.js';
import { copyLoop, copyOfBlock, scaleWeights } from './copy.js';
import { constantTrips, workOf } from './estimate.js';
import { planWithinBudget } from './growth.js';
import { changeSeparations } from './separations.js';
import { addRemark, bottomExit, hasCall, isInnermost } from './shape.js';
import { tripsByTrial } from './trial-run.js';

/** Operations after unrolling: no more than setting up a loop takes; for a loop alone; for the only loop in another. */
const BUDGETS = { 2: { free: 12, alone: 32, nested: 80 }, 3: { free: 12, alone: 64, nested: 200 } };
const MAX_TRIPS = 32;
const MAX_ACCESSES = 64;

function knownTrips(symbolic: Symbolic, loop: Loop): number | undefined {
  return constantTrips(symbolic, loop) ?? (bottomExit(loop) && tripsByTrial(symbolic, loop, MAX_TRIPS));
}

function isWorthUnrolling(symbolic: Symbolic, loop: Loop, trips: number, { options }: PassContext): boolean {
  if (trips === 1) return true;
  if (trips > MAX_TRIPS || !isInnermost(loop)) return false;
  const budget = BUDGETS[options.level === 3 ? 3 : 2];
  const size = trips * workOf(symbolic, loop).filter(({ opcode }) => opcode !== 'phi' && opcode !== 'jump').length;
  if (size <= budget.free) return true;
  if (hasCall(loop) || trips * accessesIn(loop).length > MAX_ACCESSES) return false;
  const { parent } = loop;
  const freesParent =
    parent &&
    !hasCall(parent) &&
    parent.children.every((child) => (knownTrips(symbolic, child) ?? Infinity) <= MAX_TRIPS);
  return size <= (freesParent ? budget.nested / parent.children.length : budget.alone);
}

function unroll(func: Func, loop: Loop, trips: number, exit: Block): Clones[] {
  const { header, latches } = loop;
  for (const { op } of sitesOf(loop)) {
    if (trips > 1) dropPromise(op);
    changeSeparations(op, (separation) => (separation.header === header ? [] : separation));
  }
  if (loop.parent && header.loopPosition)
    addRemark(loop.parent, `the loop at line ${header.loopPosition.line} is unrolled into this one`);
  header.loopPosition = header.remarks = header.unroll = header.fallback = header.maxTrips = header.trips = undefined;
  scaleWeights(loop.blocks, 1 / trips);
  const copies = Array.from({ length: trips - 1 }, () => copyLoop(func, loop));
  const bodies = [
    { header, latch: latches[0] },
    ...copies.map((copy) => ({ header: copyOfBlock(copy, header), latch: copyOfBlock(copy, latches[0]) })),
  ];
  const carried = bodies.map((body) => phisOf(body.header).map((phi) => phiSource(phi, body.latch)));
  for (const [index, body] of bodies.entries()) {
    const next = bodies.at(index + 1);
    keepOnlyEdge(body.latch, next ? body.header : exit);
    if (next) redirect(body.latch, body.header, next.header);
  }
  filterPhiSources(header, (from) => from !== latches[0]);
  for (const [index, body] of bodies.slice(1).entries()) {
    for (const [position, phi] of phisOf(body.header).entries()) {
      phi.srcs = [carried[index][position]];
      phi.targets = [bodies[index].latch];
    }
  }
  return copies;
}

export function unrollCompletely(symbolic: Symbolic, context: PassContext): boolean {
  const plan = (loop: Loop) => {
    const [trips, exit] = [knownTrips(symbolic, loop), bottomExit(loop)];
    return trips !== undefined && exit && isWorthUnrolling(symbolic, loop, trips, context)
      ? { loop, trips, exit }
      : undefined;
  };
  const plans = planWithinBudget(symbolic.forest.loops, plan, ({ trips }) => trips - 1);
  if (plans.length === 0) return false;
  // Outer loops first: those make one trip, and so are not copied.
  const copies = plans
    .toSorted((a, b) => a.loop.depth - b.loop.depth)
    .flatMap(({ loop, trips, exit }) => unroll(symbolic.func, loop, trips, exit));
  removeUnreachableBlocks(symbolic.func);
  repairSsaAfterCloning(symbolic.func, ...copies);
  return true;
}
