/**
 * Runs several iterations of an outer loop through its inner loops together. Their recurrences are independent, so
 * they overlap without any reassociation; what they all load or store is accessed once; the pipeline fills less often.
 */
import type { Loop } from '../../analysis/loops.js';
import { accessesIn } from '../../analysis/memory/access.js';
import type { Memory } from '../../analysis/memory/memory.js';
import { isDefinedIn } from '../../analysis/structure.js';
import { isSilent } from '../../analysis/symbolic/trip-count.js';
import { isFloatType } from '../../lcode/builder.js';
import type { Op, Operand } from '../../lcode/ir.js';
import { countOps } from '../edit.js';
import type { PassContext } from '../pass.js';
import {
  constantTrips,
  depthOf,
  expectedTrips,
  pipelineCycles,
  pointerSteps,
  recurrenceBound,
  resourceBound,
  workOf,
} from './estimate.js';
import { planWithinBudget } from './growth.js';
import { findUniformOps, jamLimit, runsInLockstep } from './jam-legality.js';
import { type Replication, replicateLoops } from './replicate.js';
import { bottomExit, isMinor } from './shape.js';
import { bestFactor, candidateFactors, leftOver } from './unroll.js';

const MAX_NEST_OPS = 250;
const MAX_KERNEL_OPS = 80;
const MAX_POINTERS = 32;
const MAX_FACTOR = 8;
const LONG_REMAINDER = 5;
/** Each doubling of the code must save this share of the time. */
const MIN_GAIN = { main: 0.15, remainder: 0.3 };
/** Left to the rest of the code, of the registers that do not rotate. */
const RESERVED_REGISTERS = 8;

/** Gives the cycles of one entry to an inner loop after jamming; Infinity where it would be too large. */
function innerCost(
  memory: Memory,
  inner: Loop,
  uniform: ReadonlySet<Op>,
  context: PassContext,
): (factor: number) => number {
  const work = workOf(memory, inner).filter(({ opcode }) => opcode !== 'phi');
  const isUniform = (value: Operand): boolean => {
    const site = memory.definitionOf(value);
    return !site || uniform.has(site.op) || !inner.parent?.blocks.has(site.block);
  };
  // Copies of an access to one address pass the value along in registers.
  const isShared = (op: Op) => uniform.has(op) || (op.memory !== undefined && !op.guard && isUniform(op.srcs[0]));
  const [shared, own] = [work.filter(isShared), work.filter((op) => !isShared(op))];
  const invariants = [...new Set(work.flatMap(({ srcs }) => srcs))].filter(
    (value) => isFloatType(value.type) && !isDefinedIn(memory, value, inner),
  );
  const { count = 0, rotating = 0 } = context.machine.registers.float ?? context.machine.registers.int ?? {};
  const [recurrence, trips, depth] = [
    recurrenceBound(memory, inner, context),
    expectedTrips(memory, inner),
    depthOf(work, context),
  ];
  // An update in place chains the copies, each a step after the one before.
  const chain = shared.some(({ opcode }) => opcode === 'store')
    ? depthOf(
        own.filter((op) => !op.memory),
        context,
      )
    : 0;

  return (factor) => {
    const ops = [...shared, ...Array.from({ length: factor }, () => own).flat()];
    const held = invariants.reduce((sum, value) => sum + (isUniform(value) ? 1 : factor), 0);
    const fits =
      ops.length <= MAX_KERNEL_OPS &&
      ops.filter((op) => op.memory).length <= MAX_POINTERS &&
      held <= count - rotating - RESERVED_REGISTERS;
    if (factor > 1 && !fits) return Infinity;
    const ii = Math.max(resourceBound([...ops, ...pointerSteps(memory, inner, ops, context)], context), recurrence);
    return pipelineCycles(trips, ii, depth + (factor - 1) * chain);
  };
}

function planJam(memory: Memory, loop: Loop, context: PassContext): Replication | undefined {
  const [count, exit] = [memory.tripCount(loop), bottomExit(loop)];
  if (!count?.exact || !exit || countOps(loop.blocks) > MAX_NEST_OPS || accessesIn(loop).length > MAX_POINTERS)
    return undefined;
  const uniform = findUniformOps(memory, loop);
  if (!runsInLockstep(memory, loop, uniform)) return undefined;
  const costs = loop.children.map((inner) => innerCost(memory, inner, uniform, context));
  const [known, trips] = [constantTrips(memory, loop), expectedTrips(memory, loop)];
  const perTrip = (factor: number) => costs.reduce((sum, cost) => sum + cost(factor), 0);
  const cyclesWith = (factor: number): number => {
    const rest = factor > 1 ? leftOver(known, factor) : 0;
    return ((trips - rest) / factor) * perTrip(factor) + rest * perTrip(1);
  };
  const safe = jamLimit(memory, loop, MAX_FACTOR);
  const factor = bestFactor(
    candidateFactors(known).filter((each) => each <= Math.min(safe.factor, trips)),
    cyclesWith,
    MIN_GAIN[isMinor(loop) ? 'remainder' : 'main'],
  );
  const remark = `${factor} iterations of the outer loop are jammed together`;
  return factor > 1 ? { loop, count, exit, factor, uniform, reductions: [], test: safe.test, remark } : undefined;
}

/** A long remainder is jammed in its turn, or it could take longer than all the iterations before it. */
function isCandidate(loop: Loop): boolean {
  const { unroll, fallback, maxTrips = Infinity } = loop.header;
  const deservesCode = !unroll && !fallback && maxTrips >= LONG_REMAINDER && !(loop.parent && isMinor(loop.parent));
  return (
    deservesCode && loop.children.length > 0 && loop.children.every(({ blocks }) => blocks.size === 1) && isSilent(loop)
  );
}

export function unrollAndJam(memory: Memory, context: PassContext): boolean {
  const plans = planWithinBudget(
    memory.forest.loops.filter(isCandidate),
    (loop) => planJam(memory, loop, context),
    ({ factor }) => factor,
  );
  return replicateLoops(memory, plans);
}
