import { sitesOf } from '../../analysis/structure.js';
import { isPowerOfTwo, offset } from '../../analysis/symbolic/polynomial.js';
import type { Symbolic, TripCount } from '../../analysis/symbolic/symbolic.js';
import { intConstant, newOp } from '../../lcode/builder.js';
import type { Block, Op, Operand } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import { insertBeforeTerminator } from '../edit.js';
import { type Clones, keepOnlyEdge, phiSource } from '../edit-cfg.js';
import { dropPromise } from '../memory/restrict-scopes.js';
import { repairSsaAfterCloning } from '../ssa-repair.js';
import { copyOfBlock, scaleWeights } from './copy.js';
import { type Division, divideLoop, divisionOf } from './divide.js';
import { Expander, type Place } from './expand.js';
import type { Plan } from './overlap-checks.js';
import { emitTest } from './overlap-test.js';
import { type Repetition, repeatBlocks } from './repeat-blocks.js';
import { addRemark, preheader } from './shape.js';

export interface Replication extends Repetition {
  readonly count: TripCount;
  readonly exit: Block;
  /** Where this fails, every iteration is left to the copy. */
  readonly test?: Plan;
  readonly remark: string;
  /**
   * Rewrites the loop itself instead of repeating it. The two blocks are its own, for what goes before and after.
   * Gives the block that then leads to the header.
   */
  readonly rewrite?: (entry: Block, exit: Block) => Block;
  /** Computes how many iterations the rewritten entry does itself. The test must leave a trip for the loop. */
  readonly peeled?: (expander: Expander, place: Place) => Operand;
  /** Whether the test may well fail, so that the copy must be fast for any number of trips. */
  readonly isCopyGeneral?: boolean;
}

function divideTrips(symbolic: Symbolic, expander: Expander, plan: Replication): Division {
  const { loop, count, factor, test } = plan;
  const { pointer } = symbolic;
  const place = { block: preheader(symbolic, loop) };
  const integer = (value: number) => intConstant(pointer, value);
  const apply = (opcode: Opcode, ...sources: Operand[]) => expander.emit(opcode, sources[1].type, sources, place);
  const trips = expander.expand(offset(count.last, 1), pointer, place);
  const shifts = isPowerOfTwo(BigInt(factor));
  const left = plan.peeled ? apply('sub', trips, plan.peeled(expander, place)) : trips;
  const quotient = shifts ? apply('shru', left, integer(Math.log2(factor))) : apply('divu', left, integer(factor));
  const remainder = shifts ? apply('and', left, integer(factor - 1)) : apply('remu', left, integer(factor));
  const holds = test ? emitTest(symbolic, expander, test) : intConstant('pred', 1);
  const [whole, rest] = [apply('select', holds, quotient, integer(0)), apply('select', holds, remainder, trips)];
  return divisionOf(symbolic, expander, loop, { whole, rest, done: apply('sub', trips, rest) });
}

/** Repeats the body, and puts the parts of each reduction together again after the loop. */
function repeat(symbolic: Symbolic, plan: Replication, after: Block): void {
  const { loop, factor, reductions } = plan;
  const results = reductions.map(({ phi }) => phiSource(phi, loop.latches[0]));
  for (const step of reductions.flatMap(({ steps }) => steps)) step.noWrap = undefined;
  for (const { op } of sitesOf(loop)) dropPromise(op);
  const valueIn = repeatBlocks(symbolic, plan);
  for (const [index, result] of results.entries()) {
    const ops: Op[] = [];
    const parts = Array.from({ length: factor }, (_, copy) => valueIn(copy, result));
    while (parts.length > 1) {
      const [a, b] = parts.splice(0, 2);
      parts.push(reductions[index].combine(symbolic.func, ops, a, b));
    }
    if (result.kind === 'reg') insertBeforeTerminator(after, [...ops, newOp<Opcode>('mov', [result], parts)]);
  }
}

function describe({ forest }: Symbolic, { loop, factor, remark, isCopyGeneral }: Replication, clones: Clones): void {
  for (const header of [...loop.blocks].filter((block) => forest.innermost[block.id]?.header === block)) {
    addRemark({ header: copyOfBlock(clones, header) }, 'remainder of the unrolled loop');
    addRemark({ header }, remark);
    header.unroll = (header.unroll ?? 1) * factor;
  }
  copyOfBlock(clones, loop.header).maxTrips = isCopyGeneral ? undefined : factor - 1;
  copyOfBlock(clones, loop.header).trips = undefined;
  loop.header.trips &&= Math.max(1, loop.header.trips / factor);
}

function replicate(symbolic: Symbolic, plan: Replication, division: Division): Clones {
  const { loop, exit, factor } = plan;
  const entry = preheader(symbolic, loop);
  const clones = divideLoop(symbolic, loop, exit, division, ({ mainEntry, mainExit, clones: copies }) => {
    const lead = plan.rewrite?.(mainEntry, mainExit) ?? mainEntry;
    if (!plan.rewrite) repeat(symbolic, plan, mainExit);
    describe(symbolic, plan, copies);
    return lead;
  });
  const [restHeader, restLatch] = [copyOfBlock(clones, loop.header), copyOfBlock(clones, loop.latches[0])];
  scaleWeights(loop.blocks, 1 / factor);
  scaleWeights(clones.blocks.values(), Math.min(1, entry.weight / (restHeader.weight || 1)));
  // It stays a loop where it holds others, since what run-time checks showed may be tied to its header.
  if (factor === 2 && loop.blocks.size === 1 && !plan.test) {
    keepOnlyEdge(restLatch, exit);
    restHeader.loopPosition = restHeader.remarks = restHeader.maxTrips = undefined;
  }
  return clones;
}

/** No loop of the plans may hold another. Gives whether there were any. */
export function replicateLoops(symbolic: Symbolic, plans: readonly Replication[]): boolean {
  if (plans.length === 0) return false;
  const expander = new Expander(symbolic);
  const divisions = plans.map((plan) => divideTrips(symbolic, expander, plan));
  expander.finish();
  repairSsaAfterCloning(symbolic.func, ...plans.map((plan, index) => replicate(symbolic, plan, divisions[index])));
  return true;
}
