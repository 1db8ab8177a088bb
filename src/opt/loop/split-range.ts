/**
 * Index-set splitting. Where a loop loads a fixed element and one of its iterations stores to it, as with `path[i][k]`
 * in Floyd and Warshall's algorithm, the loop is cut after that iteration, and each part loads the element once.
 */
import type { Loop } from '../../analysis/loops.js';
import { type Access, accessesIn, isPlain } from '../../analysis/memory/access.js';
import { everOverlaps, type Memory } from '../../analysis/memory/memory.js';
import { isDefinedIn } from '../../analysis/structure.js';
import {
  absolute,
  commonFactor,
  constantValue,
  mapCoefficients,
  minus,
  type Polynomial,
} from '../../analysis/symbolic/polynomial.js';
import { affineIn } from '../../analysis/symbolic/symbolic.js';
import { isSilent } from '../../analysis/symbolic/trip-count.js';
import { intConstant } from '../../lcode/builder.js';
import type { Block, Op, Operand } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import { insertBeforeTerminator } from '../edit.js';
import type { Clones } from '../edit-cfg.js';
import type { PassContext } from '../pass.js';
import { repairSsaAfterCloning } from '../ssa-repair.js';
import { copyOfBlock, scaleWeights } from './copy.js';
import { type Division, divideLoop, divisionOf } from './divide.js';
import { delayBetween, expectedTrips, resourceBound, workOf } from './estimate.js';
import { Expander } from './expand.js';
import { planWithinBudget } from './growth.js';
import { movedOutOf } from './invariants.js';
import { addRemark, bottomExit, isMinor, preheader } from './shape.js';

const MAX_OPS = 120;
/** Fewer would not repay filling a second pipeline. */
const MIN_TRIPS = 16;

interface Split {
  readonly loop: Loop;
  readonly exit: Block;
  readonly load: Op;
  readonly last: Polynomial;
  /** The only iteration that can store to the element. It may lie outside the loop's range. */
  readonly crossing: Polynomial;
}

function crossingOf(memory: Memory, loop: Loop, load: Access, store: Access): Polynomial | undefined {
  const line = affineIn(memory, memory.modular(store.address), loop);
  const stride = line && constantValue(line.step);
  if (!line || !stride || load.size !== store.size || absolute(stride) < store.size) return undefined;
  const gap = minus(memory.modular(load.address), line.start);
  const isWhole = commonFactor(gap) % stride === 0n && gap.constant % stride === 0n;
  return isWhole ? mapCoefficients(gap, (value) => value / stride) : undefined;
}

/** The one store that reaches a load of a fixed element, and the one iteration in which it does. */
export function findCrossing(
  memory: Memory,
  loop: Loop,
  load: Access,
): { store: Access; crossing: Polynomial } | undefined {
  if (load.writes || load.op.guard || !isPlain(load.op) || isDefinedIn(memory, load.address, loop)) return undefined;
  if (!memory.dominators.dominates(load.block, loop.latches[0])) return undefined;
  const [store, another] = accessesIn(loop).filter((each) => each.writes && everOverlaps(memory, load, each, loop));
  const crossing = store && !another ? crossingOf(memory, loop, load, store) : undefined;
  return crossing && { store, crossing };
}

function planSplit(memory: Memory, loop: Loop, context: PassContext): Split | undefined {
  const { ops } = loop.header;
  for (const load of accessesIn(loop)) {
    const { store, crossing } = findCrossing(memory, loop, load) ?? {};
    // The store depends on the load, so the crossing iteration still sees the old value.
    const delay = store && delayBetween(ops, load.op, store.op, context);
    if (delay === undefined || !crossing) continue;
    const [count, exit] = [memory.tripCount(loop), bottomExit(loop)];
    const helps = delay > resourceBound(workOf(memory, loop), context) && expectedTrips(memory, loop) >= MIN_TRIPS;
    if (count?.exact && exit && helps) return { loop, exit, load: load.op, last: count.last, crossing };
  }
  return undefined;
}

function divideAtCrossing(memory: Memory, expander: Expander, { loop, last, crossing }: Split): Division {
  const { pointer } = memory;
  const place = { block: preheader(memory, loop) };
  const apply = (opcode: Opcode, ...sources: Operand[]) => expander.emit(opcode, pointer, sources, place);
  const [end, cut] = [last, crossing].map((p) => expander.expand(p, pointer, place));
  const lastOfFirst = apply('select', expander.emit('ltu', 'pred', [cut, end], place), cut, end);
  const whole = apply('add', lastOfFirst, intConstant(pointer, 1));
  return divisionOf(memory, expander, loop, { whole, rest: apply('sub', end, lastOfFirst), done: whole });
}

function split(memory: Memory, { loop, exit, load }: Split, division: Division): Clones {
  const { header } = loop;
  const index = header.ops.indexOf(load);
  const moved = movedOutOf(loop);
  addRemark(loop, 'cut in two where it stores to a fixed element that it loads');
  scaleWeights(loop.blocks, 1 / 2);
  header.trips &&= header.trips / 2;
  return divideLoop(memory, loop, exit, division, ({ mainEntry, restEntry, clones }) => {
    for (const [body, entry] of [
      [header, mainEntry],
      [copyOfBlock(clones, header), restEntry],
    ]) {
      const [op] = body.ops.splice(index, 1);
      op.memory &&= moved(op.memory);
      insertBeforeTerminator(entry, [op]);
    }
    return mainEntry;
  });
}

export function splitRanges(memory: Memory, context: PassContext): boolean {
  const candidates = memory.forest.loops.filter(
    (loop) => loop.blocks.size === 1 && loop.header.ops.length <= MAX_OPS && !isMinor(loop) && isSilent(loop),
  );
  const splits = planWithinBudget(
    candidates,
    (loop) => planSplit(memory, loop, context),
    () => 1,
  );
  if (splits.length === 0) return false;
  const expander = new Expander(memory);
  const divisions = splits.map((each) => divideAtCrossing(memory, expander, each));
  expander.finish();
  repairSsaAfterCloning(memory.func, ...splits.map((each, index) => split(memory, each, divisions[index])));
  return true;
}
