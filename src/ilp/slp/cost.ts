/** Estimates from the Machine the cycles of one entry to a loop, with its iterations in lanes and without. */
import type { Loop } from '../../analysis/loops.js';
import { type Access, accessesIn } from '../../analysis/memory/access.js';
import type { Memory } from '../../analysis/memory/memory.js';
import { constantGap } from '../../analysis/memory/subscripts.js';
import { constantValue } from '../../analysis/symbolic/polynomial.js';
import { affineIn } from '../../analysis/symbolic/symbolic.js';
import { newOp } from '../../lcode/builder.js';
import type { Op, Operand } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import {
  constantTrips,
  depthOf,
  expectedTrips,
  recurrenceBound,
  resourceBound,
  workOf,
} from '../../opt/loop/estimate.js';
import { leftOver } from '../../opt/loop/unroll.js';
import type { PassContext } from '../../opt/pass.js';
import type { Lockstep } from './lockstep.js';
import type { WideLoop } from './widener.js';

/** For starting a pipeline, and for dividing the trips and branching round what has none. */
const ENTRY_CYCLES = 4;
const DIVISION_CYCLES = 6;
const CHECK_CYCLES = 4;
/** How many iterations back a loaded value is worth keeping in a register. */
const REUSE_DISTANCE = 8n;

/** Cycles for each iteration, and for each entry. */
export interface Cost {
  readonly each: number;
  readonly fixed: number;
}

export const cyclesFor = ({ each, fixed }: Cost, trips: number): number => each * trips + fixed;

const isWork = ({ opcode }: Op): boolean => opcode !== 'phi';

function strideIn(memory: Memory, { address }: Access, loop: Loop): bigint | undefined {
  const line = affineIn(memory, memory.modular(address), loop);
  return line && constantValue(line.step);
}

/** Without the loads whose values an earlier iteration has loaded. */
function scalarWork(memory: Memory, loop: Loop): Op[] {
  const loads = accessesIn(loop).filter(({ writes, op }) => !writes && !op.guard);
  const isReused = (load: Access): boolean => {
    const stride = strideIn(memory, load, loop);
    return loads.some((ahead) => {
      const gap = stride && constantGap(memory, load, ahead);
      return stride && gap && gap % stride === 0n && gap / stride > 0n && gap / stride <= REUSE_DISTANCE;
    });
  };
  const reused = new Set(loads.filter(isReused).map(({ op }) => op));
  return workOf(memory, loop).filter((op) => isWork(op) && !reused.has(op));
}

/** An access whose stride is not a constant needs a pointer of its own in each lane. */
function pointerSteps(memory: Memory, loop: Loop, lanes: number): Op[] {
  return accessesIn(loop).flatMap(({ address }) => {
    const line = affineIn(memory, memory.modular(address), loop);
    const count = line && constantValue(line.step) === undefined ? lanes : 0;
    return Array.from({ length: count }, () => newOp<Opcode>('add', [], [address, address]));
  });
}

/** Where the machine shuffles, `pack` reads any lane itself, and one instruction takes out all the others. */
function instructionsOf(ops: readonly Op[], { free }: WideLoop, { traits }: PassContext): Op[] {
  const readAlone = new Set(ops.flatMap(({ opcode, srcs }) => (opcode === 'pack' ? [] : srcs)));
  const unpacked = new Set<Operand>();
  return ops.filter((op) => {
    if (op.opcode !== 'lane' || !traits.superwords?.shuffles) return isWork(op) && !free.has(op);
    return readAlone.has(op.dests[0]) && !unpacked.has(op.srcs[0]) && unpacked.add(op.srcs[0]);
  });
}

function straightCycles(ops: readonly Op[], context: PassContext): number {
  return ops.length === 0 ? 0 : Math.max(resourceBound(ops, context), depthOf(ops, context));
}

function scalarInterval(memory: Memory, loop: Loop, context: PassContext, split?: ReadonlySet<Op>): number {
  const ops = [...scalarWork(memory, loop), ...pointerSteps(memory, loop, 1)];
  // Unrolling will share the branch.
  return Math.max(resourceBound([...ops, ...ops], context) / 2, recurrenceBound(memory, loop, context, split));
}

/** Of a loop of one block. `split` are the phis of its reductions. */
export function scalarCost(memory: Memory, loop: Loop, context: PassContext, split?: ReadonlySet<Op>): Cost {
  const depth = depthOf(workOf(memory, loop), context);
  return { each: scalarInterval(memory, loop, context, split), fixed: depth + ENTRY_CYCLES };
}

/** `trip` is one in lanes, and `single` an iteration that is left over or peeled: those hardly overlap. */
function dividedCost(lockstep: Lockstep, wide: WideLoop, context: PassContext, trip: number, single: number): Cost {
  const { memory, loop, lanes, test } = lockstep;
  const known = wide.peeling ? undefined : constantTrips(memory, loop);
  const each = trip / lanes;
  const [before, after] = [wide.entry, wide.exit].map((ops) =>
    straightCycles(instructionsOf(ops, wide, context), context),
  );
  const scalars = leftOver(known, lanes) * (single - each) + (known === undefined || test ? DIVISION_CYCLES : 0);
  return { each, fixed: before + after + (wide.peeling ? 2 : 1) * scalars + CHECK_CYCLES * (test?.checks.length ?? 0) };
}

export function wideCost(lockstep: Lockstep, wide: WideLoop, context: PassContext): Cost {
  const { memory, loop, lanes, reductions, serial } = lockstep;
  const ops = instructionsOf(wide.bodies.get(loop.header) ?? [], wide, context);
  const splitPhis = new Set(reductions.map(({ phi }) => phi));
  const interval = Math.max(
    Math.ceil(resourceBound([...ops, ...pointerSteps(memory, loop, lanes)], context)),
    recurrenceBound(memory, loop, context),
    serial.size > 0 ? lanes * recurrenceBound(memory, loop, context, splitPhis) : 0,
  );
  const single = straightCycles(workOf(memory, loop).filter(isWork), context);
  const { each, fixed } = dividedCost(lockstep, wide, context, interval, single);
  return { each, fixed: fixed + depthOf(ops, context) + ENTRY_CYCLES };
}

/** Of one iteration of a loop around others, each of which takes `innerCycles`. */
export function nestIteration(
  memory: Memory,
  loop: Loop,
  context: PassContext,
  innerCycles: (inner: Loop) => number,
): number {
  const isOwn = new Set(
    [...loop.blocks].flatMap((block) => (memory.forest.innermost[block.id] === loop ? block.ops : [])),
  );
  const own = workOf(memory, loop).filter((op) => isOwn.has(op) && isWork(op));
  return loop.children.reduce((sum, inner) => sum + innerCycles(inner), straightCycles(own, context));
}

/** `single` is an iteration of the remainder. */
export function wideNestCost(lockstep: Lockstep, wide: WideLoop, context: PassContext, single: number): Cost {
  const { memory, loop, lanes } = lockstep;
  let trip = 0;
  for (const [block, body] of wide.bodies) {
    const inner = loop.children.find(({ header }) => header === block);
    const ops = instructionsOf(body, wide, context);
    if (!inner) {
      trip += straightCycles(ops, context);
      continue;
    }
    const steps = pointerSteps(memory, inner, 1);
    const gathers =
      ops.filter((op) => op.memory).length > accessesIn(inner).length ? pointerSteps(memory, loop, lanes) : [];
    const bound = resourceBound([...ops, ...steps, ...gathers], context);
    const interval = Math.max(Math.ceil(bound), recurrenceBound(memory, inner, context));
    trip += expectedTrips(memory, inner) * interval + depthOf(ops, context) + ENTRY_CYCLES;
  }
  return dividedCost(lockstep, wide, context, trip, single);
}
