/**
 * Counts the trips of `for (i = a; i < n; i += step)` with a division before the loop, where only a count could show
 * that its arrays are apart. Signed overflow is undefined, so a loop that goes round with a step below 1 never ends.
 */
import { terminatorOf } from '../../analysis/cfg.js';
import type { Loop } from '../../analysis/loops.js';
import { accessesIn } from '../../analysis/memory/access.js';
import { areUnrelated, type Memory } from '../../analysis/memory/memory.js';
import { conjunctsOf } from '../../analysis/symbolic/conditions.js';
import { isInvariant, minus, offset, type Polynomial } from '../../analysis/symbolic/polynomial.js';
import { affineIn } from '../../analysis/symbolic/symbolic.js';
import { isSilent } from '../../analysis/symbolic/trip-count.js';
import { bitsOf, intConstant, isIntType } from '../../lcode/builder.js';
import type { Block, Operand } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import { targetsOf } from '../edit-cfg.js';
import { setTrips } from './divide.js';
import { expectedTrips } from './estimate.js';
import { Expander } from './expand.js';
import { conflictsOf } from './overlap-checks.js';
import { addRemark, bottomExit, isInnermost, isMinor, preheader } from './shape.js';

const MAX_ACCESSES = 40;
/** Fewer would not repay the division. */
const MIN_TRIPS = 24;

/** The loop goes round again while `low + step × counter` is less than `high`. */
interface Race {
  readonly loop: Loop;
  readonly exit: Block;
  readonly low: Polynomial;
  readonly high: Polynomial;
  readonly step: Polynomial;
  readonly strict: boolean;
}

function raceOf(memory: Memory, loop: Loop): Race | undefined {
  const exit = bottomExit(loop);
  const branch = terminatorOf(loop.latches[0]);
  const [test, ...others] = exit ? conjunctsOf(memory, branch.srcs[0], targetsOf(branch)[0] === loop.header) : [];
  if (!exit || !test?.signed || others.length > 0 || (test.relation !== 'lt' && test.relation !== 'le'))
    return undefined;
  if (!isIntType(test.left.type) || bitsOf(test.left.type) > bitsOf(memory.pointer)) return undefined;
  const [left, right] = [test.left, test.right].map((side) => memory.exact(side));
  const [low, high] = [left, right].map((side) => side && affineIn(memory, side, loop));
  if (!left || !right || !low || !high || !(isInvariant(left, loop) || isInvariant(right, loop))) return undefined;
  const step = minus(low.step, high.step);
  if (step.terms.length === 0) return undefined;
  return { loop, exit, low: low.start, high: high.start, step, strict: test.relation === 'lt' };
}

function needsRangeChecks(memory: Memory, loop: Loop): boolean {
  if (accessesIn(loop).length > MAX_ACCESSES || expectedTrips(memory, loop) < MIN_TRIPS) return false;
  const conflicts = conflictsOf(memory, loop);
  const isRegular = accessesIn(loop).every(({ address }) => affineIn(memory, memory.modular(address), loop));
  return isRegular && conflicts.length > 0 && (!loop.parent || conflicts.some(([a, b]) => areUnrelated(memory, a, b)));
}

function emitTrips(memory: Memory, expander: Expander, { loop, low, high, step, strict }: Race): Operand {
  const { pointer } = memory;
  const place = { block: preheader(memory, loop) };
  const value = (p: Polynomial) => expander.expand(p, pointer, place);
  const apply = (opcode: Opcode, ...sources: Operand[]) => expander.emit(opcode, pointer, sources, place);
  const [one, two] = [intConstant(pointer, 1), intConstant(pointer, 2)];
  const goesRound = expander.emit(strict ? 'lt' : 'le', 'pred', [value(low), value(high)], place);
  const isStill = expander.emit('eq', 'pred', [value(step), intConstant(pointer, 0)], place);
  const room = value(offset(minus(high, low), strict ? -1 : 0));
  const further = apply('divu', room, apply('select', isStill, one, value(step)));
  return apply('select', goesRound, apply('add', further, two), one);
}

export function countStridedLoops(memory: Memory): boolean {
  const races = memory.forest.loops
    .filter((loop) => isInnermost(loop) && !isMinor(loop) && isSilent(loop) && !memory.tripCount(loop))
    .flatMap((loop) => raceOf(memory, loop) ?? [])
    .filter(({ loop }) => needsRangeChecks(memory, loop));
  const expander = new Expander(memory);
  const counts = races.map((race) => emitTrips(memory, expander, race));
  expander.finish();
  for (const [index, { loop, exit }] of races.entries()) {
    const blocks = { entry: preheader(memory, loop), header: loop.header, latch: loop.latches[0], exit };
    setTrips(memory.func, blocks, counts[index], memory.pointer);
    addRemark(loop, 'counted by a division by its step');
  }
  return races.length > 0;
}
