/**
 * Makes each trip of a counted loop do several iterations, and adds a copy of the loop to do what is left over.
 * For a single block that is unrolling; around inner loops it is unroll-and-jam.
 */
import { terminatorOf } from '../../analysis/cfg.js';
import { sitesOf } from '../../analysis/structure.js';
import { isPowerOfTwo, offset } from '../../analysis/symbolic/polynomial.js';
import type { Symbolic, TripCount } from '../../analysis/symbolic/symbolic.js';
import { intConstant, newBlock, newOp, newReg } from '../../lcode/builder.js';
import type { Block, Func, IntType, Op, Operand } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import { emit, insertBeforeTerminator } from '../edit.js';
import {
  type Clones,
  keepOnlyEdge,
  newJump,
  phiSource,
  phisOf,
  renamePredecessor,
  splitEdge,
  targetsOf,
} from '../edit-cfg.js';
import { dropPromise } from '../memory/restrict-scopes.js';
import { repairSsaAfterCloning } from '../ssa-repair.js';
import { copyLoop, copyOfBlock, scaleWeights } from './copy.js';
import { Expander } from './expand.js';
import type { Plan } from './overlap-checks.js';
import { emitTest } from './overlap-test.js';
import { type Repetition, repeatBlocks, simpleStep } from './repeat-blocks.js';
import { addRemark, preheader } from './shape.js';

export interface Replication extends Repetition {
  readonly count: TripCount;
  readonly exit: Block;
  /** Where this fails, every iteration is left to the copy. */
  readonly test?: Plan;
  readonly remark: string;
  /** Rewrites the loop itself instead of repeating it. The two blocks are its own, for what goes before and after. */
  readonly rewrite?: (entry: Block, exit: Block) => void;
}

/** Computed before the loop. */
interface Division {
  /** The trips of the loop once it is replicated, and those of the copy. */
  readonly whole: Operand;
  readonly rest: Operand;
  /** What the header's simply stepped phis hold when the copy takes over; the main loop need not keep them. */
  readonly resumesAt: ReadonlyMap<Op, Operand>;
}

function branchIfNonZero(func: Func, block: Block, value: Operand, targets: Block[], probability: number): void {
  const { position } = terminatorOf(block);
  block.ops.pop();
  const test = emit(func, block.ops, 'ne', 'pred', [value, intConstant(value.type === 'i32' ? 'i32' : 'i64', 0)]);
  block.ops.push(newOp<Opcode>('branch', [], [test], { targets, probability, position }));
}

/** Makes a loop run a positive number of trips, whatever its own test says. */
function setTrips(
  func: Func,
  blocks: Record<'entry' | 'header' | 'latch' | 'exit', Block>,
  trips: Operand,
  type: IntType,
): void {
  const { entry, header, latch, exit } = blocks;
  const left = newReg(func, type);
  const step: Op[] = [];
  const next = emit(func, step, 'add', type, [left, intConstant(type, -1)], { noWrap: true });
  header.ops.unshift(newOp<Opcode>('phi', [left], [trips, next], { targets: [entry, latch] }));
  insertBeforeTerminator(latch, step);
  branchIfNonZero(func, latch, next, [header, exit], header.trips ? 1 - 1 / header.trips : 0.9);
}

function divideTrips(symbolic: Symbolic, expander: Expander, { loop, count, factor, test }: Replication): Division {
  const { pointer } = symbolic;
  const place = { block: preheader(symbolic, loop) };
  const integer = (value: number) => intConstant(pointer, value);
  const apply = (opcode: Opcode, ...sources: Operand[]) => expander.emit(opcode, sources[1].type, sources, place);
  const trips = expander.expand(offset(count.last, 1), pointer, place);
  const shifts = isPowerOfTwo(BigInt(factor));
  const quotient = shifts ? apply('shru', trips, integer(Math.log2(factor))) : apply('divu', trips, integer(factor));
  const remainder = shifts ? apply('and', trips, integer(factor - 1)) : apply('remu', trips, integer(factor));
  const holds = test ? emitTest(symbolic, expander, test) : intConstant('pred', 1);
  const [whole, rest] = [apply('select', holds, quotient, integer(0)), apply('select', holds, remainder, trips)];
  const done = apply('sub', trips, rest);

  const resumesAt = new Map<Op, Operand>();
  for (const phi of phisOf(loop.header)) {
    const step = simpleStep(symbolic, phi, loop);
    const by = step?.srcs.find((source) => source !== phi.dests[0]);
    if (!step || by?.kind !== 'int') continue;
    const times =
      by.type === pointer ? done : expander.emit(by.type === 'i32' ? 'trunc' : 'zext', by.type, [done], place);
    resumesAt.set(phi, apply(step.opcode, phiSource(phi, place.block), apply('mul', times, by)));
  }
  return { whole, rest, resumesAt };
}

/** A block that leads to the copy, both from before the main loop and from after it. */
function enterCopy(
  func: Func,
  { loop }: Replication,
  { resumesAt }: Division,
  copy: Block,
  from: readonly [Block, Block],
): Block {
  const [entry] = from;
  const block = newBlock(func, entry.weight / 2);
  func.blocks.push(block);
  for (const [index, phi] of phisOf(loop.header).entries()) {
    const twin = copy.ops[index];
    let start = resumesAt.get(phi);
    start ??= emit(
      func,
      block.ops,
      'phi',
      phi.dests[0].type,
      [phiSource(twin, entry), phiSource(phi, loop.latches[0])],
      { targets: [...from] },
    );
    twin.srcs[targetsOf(twin).indexOf(entry)] = start;
  }
  block.ops.push(newJump(copy));
  renamePredecessor(copy, entry, block);
  return block;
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

function describe({ forest }: Symbolic, { loop, factor, remark }: Replication, clones: Clones): void {
  for (const header of [...loop.blocks].filter((block) => forest.innermost[block.id]?.header === block)) {
    addRemark({ header: copyOfBlock(clones, header) }, 'remainder of the unrolled loop');
    addRemark({ header }, remark);
    header.unroll = (header.unroll ?? 1) * factor;
  }
  copyOfBlock(clones, loop.header).maxTrips = factor - 1;
  copyOfBlock(clones, loop.header).trips = undefined;
  loop.header.trips &&= Math.max(1, loop.header.trips / factor);
}

function replicate(symbolic: Symbolic, plan: Replication, division: Division): Clones {
  const { func, pointer } = symbolic;
  const { loop, exit, factor } = plan;
  const [header, latch, entry] = [loop.header, loop.latches[0], preheader(symbolic, loop)];
  const clones = copyLoop(func, loop);
  const [restHeader, restLatch] = [copyOfBlock(clones, header), copyOfBlock(clones, latch)];
  const [mainEntry, mainExit] = [splitEdge(func, entry, header), splitEdge(func, latch, exit)];
  const restEntry = enterCopy(func, plan, division, restHeader, [entry, mainExit]);
  if (plan.rewrite) plan.rewrite(mainEntry, mainExit);
  else repeat(symbolic, plan, mainExit);
  describe(symbolic, plan, clones);
  branchIfNonZero(func, entry, division.whole, [mainEntry, restEntry], 0.9);
  branchIfNonZero(func, mainExit, division.rest, [restEntry, exit], 0.5);
  setTrips(func, { entry: mainEntry, header, latch, exit: mainExit }, division.whole, pointer);
  setTrips(func, { entry: restEntry, header: restHeader, latch: restLatch, exit }, division.rest, pointer);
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
