/**
 * Scalar replacement across the iterations of a single-block loop: a load of what an earlier iteration loaded or
 * stored takes the value from a chain of phis instead, which rotating registers make free.
 */
import type { Loop } from '../../analysis/loops.js';
import { type Access, accessesIn, isPlain } from '../../analysis/memory/access.js';
import { carriedDistance, type Memory, overlaps } from '../../analysis/memory/memory.js';
import { addressOf, constantGap } from '../../analysis/memory/subscripts.js';
import { constantDifference, minus, type Polynomial, plus, scale } from '../../analysis/symbolic/polynomial.js';
import { type Affine, affineIn } from '../../analysis/symbolic/symbolic.js';
import { isSilent } from '../../analysis/symbolic/trip-count.js';
import { newOp, newReg } from '../../lcode/builder.js';
import type { Op, Operand, Reg } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import { extract, turnIntoCopy } from '../memory/forwarding.js';
import type { PassContext } from '../pass.js';
import { expectedTrips, latencyOf, pointerSteps, resourceBound, workOf } from './estimate.js';
import { Expander } from './expand.js';
import { movedOutOf } from './invariants.js';
import { addRemark, preheader } from './shape.js';

const MAX_ACCESSES = 100;
/** Without rotation each phi costs a copy, or an unrolled kernel. */
const MAX_DISTANCE = { rotating: 32, fixed: 2 };
const MAX_PHIS = 40;
/** A recurrence through memory that is longer than this limits nothing. */
const MAX_STORED_DISTANCE = 8;

interface Stream {
  readonly access: Access;
  readonly line: Affine;
  readonly value: Operand;
}

/** The load reads what the source had `distance` iterations before. */
interface Reuse {
  readonly load: Stream;
  readonly source: Stream;
  readonly distance: number;
  readonly overrides: readonly Access[];
}

function isZero(p: Polynomial): boolean {
  return p.constant === 0n && p.terms.length === 0;
}

/** By how many steps the source is ahead of the load. */
function lead(source: Stream, load: Stream): number | undefined {
  const { start, step } = load.line;
  const isAlike = source.access.size === load.access.size && source.value.type === load.value.type;
  if (!isAlike || constantDifference(source.line.step, step) !== 0n) return undefined;
  const gap = minus(source.line.start, start);
  if (isZero(step)) return isZero(gap) && source.access.writes ? 1 : undefined;
  const [term] = step.terms;
  const steps = term
    ? (gap.terms.find(({ key }) => key === term.key)?.coefficient ?? 0n) / term.coefficient
    : gap.constant / step.constant;
  return steps > 0n && isZero(minus(gap, scale(step, steps))) ? Number(steps) : undefined;
}

/** The guarded stores that follow the source to the same place, and may replace what it had. */
function overridesOf(memory: Memory, accesses: readonly Access[], { access, value }: Stream): Access[] {
  return accesses
    .slice(accesses.indexOf(access) + 1)
    .filter(
      ({ op, size }) => op.opcode === 'store' && op.guard && size === access.size && op.srcs[1].type === value.type,
    )
    .filter((store) => constantGap(memory, access, store) === 0n);
}

function isUndisturbed(memory: Memory, loop: Loop, accesses: readonly Access[], reuse: Reuse): boolean {
  const { load, source, distance, overrides } = reuse;
  const [loadAt, sourceAt] = [accesses.indexOf(load.access), accesses.indexOf(source.access)];
  return accesses.every((write, at) => {
    if (!write.writes) return true;
    if (at < loadAt && overlaps(memory, write, load.access)) return false;
    const nearest = carriedDistance(memory, write, load.access, loop) ?? Infinity;
    return nearest > distance || (nearest === distance && (at <= sourceAt || overrides.includes(write)));
  });
}

function findReuses(memory: Memory, loop: Loop, maxDistance: number): Reuse[] {
  const accesses = accessesIn(loop);
  const streams = accesses.flatMap((access): Stream[] => {
    const { op, writes } = access;
    const line = isPlain(op) && !op.guard ? affineIn(memory, addressOf(memory, access), loop) : undefined;
    return line ? [{ access, line, value: writes ? op.srcs[1] : op.dests[0] }] : [];
  });
  return streams
    .filter(({ access }) => !access.writes)
    .flatMap((load) => {
      const candidates = streams.flatMap((source) => {
        const distance = lead(source, load);
        const isNear = distance !== undefined && distance <= maxDistance;
        return isNear ? [{ load, source, distance, overrides: overridesOf(memory, accesses, source) }] : [];
      });
      // The nearest source makes the chains of neighbouring loads into one.
      return (
        candidates
          .sort((a, b) => a.distance - b.distance)
          .find((reuse) => isUndisturbed(memory, loop, accesses, reuse)) ?? []
      );
    });
}

/** A stored value is always worth keeping, since it shortens a recurrence; a loaded one if the loads set the pace. */
function worthwhile(memory: Memory, loop: Loop, reuses: readonly Reuse[], context: PassContext): readonly Reuse[] {
  const stored = reuses.filter(
    ({ source, distance, overrides }) =>
      (source.access.writes || overrides.length > 0) && distance <= MAX_STORED_DISTANCE,
  );
  const work = workOf(memory, loop);
  const cyclesWithout = (removed: readonly Reuse[]): number => {
    const ops = work.filter((op) => !removed.some(({ load }) => load.access.op === op));
    const ii = Math.ceil(resourceBound([...ops, ...pointerSteps(memory, loop, ops, context)], context));
    const priming = removed.length > 0 ? latencyOf(removed[0].load.access.op, context) + removed.length / 2 : 0;
    return ii * expectedTrips(memory, loop) + priming;
  };
  const phis = reuses.reduce((sum, { distance }) => sum + distance, 0);
  // Each load also holds a pointer, and those run out before the ports do.
  const isCrowded = accessesIn(loop).length > 24;
  return phis <= MAX_PHIS && (isCrowded || cyclesWithout(reuses) < cyclesWithout(stored)) ? reuses : stored;
}

/**
 * The first values are loaded before the loop. They lie between the addresses that the load and the source have in
 * the first iteration, so they are in the object however few trips follow.
 */
function chain(memory: Memory, expander: Expander, loop: Loop, reuse: Reuse): Operand {
  const { load, source, distance, overrides } = reuse;
  const { func, pointer } = memory;
  const entry = { block: preheader(memory, loop) };
  const { size, op, block } = load.access;
  const { type } = load.value;
  const details = { memory: movedOutOf(loop)(load.access.memory), position: op.position };
  let latest = source.value;
  for (const { op: store } of overrides) {
    if (store.guard) latest = expander.emit('select', type, [store.guard, store.srcs[1], latest], { block });
  }
  const contents = { value: latest, size, extended: !source.access.writes && overrides.length === 0 };
  let value = extract(func, expander.opsAt({ block }), contents, { type, offset: 0n, size });
  for (let iteration = distance - 1; iteration >= 0; iteration--) {
    const address = expander.expand(plus(load.line.start, scale(load.line.step, BigInt(iteration))), pointer, entry);
    const [first, phi]: Reg[] = [newReg(func, type), newReg(func, type)];
    expander.opsAt(entry).push(newOp<Opcode>('load', [first], [address], details));
    expander.addPhi(loop, phi, first, value);
    value = phi;
  }
  return value;
}

export function reuseAcrossIterations(memory: Memory, context: PassContext): boolean {
  const maxDistance = MAX_DISTANCE[context.machine.features.has('rotation') ? 'rotating' : 'fixed'];
  const expander = new Expander(memory);
  const copies = new Map<Op, Operand>();
  for (const loop of memory.forest.loops) {
    if (loop.blocks.size > 1 || !isSilent(loop) || accessesIn(loop).length > MAX_ACCESSES) continue;
    const reuses = findReuses(memory, loop, maxDistance);
    for (const reuse of reuses.length > 0 ? worthwhile(memory, loop, reuses, context) : []) {
      copies.set(reuse.load.access.op, chain(memory, expander, loop, reuse));
      addRemark(loop, 'keeps values from earlier iterations in registers');
    }
  }
  expander.finish();
  for (const [op, value] of copies) turnIntoCopy(op, value);
  return copies.size > 0;
}
