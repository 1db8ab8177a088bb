/**
 * Makes each trip of a counted loop do several iterations, by repeating the operations of each block within the
 * block. For a single block that is unrolling; around inner loops it is unroll-and-jam. A copy does what is left.
 */
import { terminatorOf } from '../../analysis/cfg.js';
import type { Loop } from '../../analysis/loops.js';
import { isDefinedIn, recurrenceOf, type Structure, sitesOf } from '../../analysis/structure.js';
import { isPowerOfTwo, offset } from '../../analysis/symbolic/polynomial.js';
import type { Symbolic, TripCount } from '../../analysis/symbolic/symbolic.js';
import { cloneOp, intConstant, newBlock, newOp, newReg } from '../../lcode/builder.js';
import type { Block, Func, IntType, Op, Operand, Reg } from '../../lcode/ir.js';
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
import type { Reduction } from './reductions.js';
import { addRemark, preheader } from './shape.js';

export interface Replication {
  readonly loop: Loop;
  readonly count: TripCount;
  readonly exit: Block;
  readonly factor: number;
  /** Operations that give the same result in every iteration of the loop, and so are done once for all copies. */
  readonly uniform: ReadonlySet<Op>;
  readonly reductions: readonly Reduction[];
  /** Where this fails, every iteration is left to the copy. */
  readonly test?: Plan;
  readonly remark: string;
}

/** The addition of an invariant that gives a header's phi its next value, if that is all that happens to it. */
export function simpleStep(structure: Structure, phi: Op, loop: Loop): Op | undefined {
  const next = recurrenceOf(phi, loop)?.next;
  const step = next && structure.definitionOf(next)?.op;
  if (step?.opcode !== 'add' && step?.opcode !== 'sub') return undefined;
  const other =
    step.srcs[0] === phi.dests[0]
      ? step.srcs[1]
      : step.opcode === 'add' && step.srcs[1] === phi.dests[0] && step.srcs[0];
  return other && !isDefinedIn(structure, other, loop) ? step : undefined;
}

/** The last copy keeps the original registers, so that code after the loop sees the latest values. */
function repeatBlocks(
  structure: Structure,
  { loop, factor, uniform, reductions }: Replication,
): (copy: number, value: Operand) => Operand {
  const { func } = structure;
  const { header, latches } = loop;
  const repeated = sitesOf(loop).flatMap(({ op }) => (uniform.has(op) ? [] : op.dests));
  const names = Array.from(
    { length: factor },
    (_, copy) => new Map(repeated.map((reg) => [reg, copy < factor - 1 ? newReg(func, reg.type) : reg])),
  );
  const regIn = (copy: number, reg: Reg): Reg => names[copy].get(reg) ?? reg;
  const valueIn = (copy: number, value: Operand): Operand => (value.kind === 'reg' ? regIn(copy, value) : value);
  const copyOf = (op: Op, copy: number): Op => ({
    ...cloneOp(op),
    dests: op.dests.map((dest) => regIn(copy, dest)),
    srcs: op.srcs.map((source) => valueIn(copy, source)),
    guard: op.guard && regIn(copy, op.guard),
  });
  const carried = phisOf(header).filter((phi) => !reductions.some((reduction) => reduction.phi === phi));
  const handOver = (phi: Op, block: Block, copy: number): Op[] => {
    const step = simpleStep(structure, phi, loop);
    const dests = [regIn(copy, phi.dests[0])];
    if (step) return block === header ? [{ ...copyOf(step, copy - 1), dests }] : [];
    return block === latches[0] ? [newOp<Opcode>('mov', dests, [valueIn(copy - 1, phiSource(phi, latches[0]))])] : [];
  };
  const phiCopies = (phi: Op): Op[] => {
    if (carried.includes(phi)) return [{ ...cloneOp(phi), dests: [regIn(0, phi.dests[0])] }];
    const copies = uniform.has(phi) ? [phi] : names.map((_, copy) => copyOf(phi, copy));
    const neutral = reductions.find((reduction) => reduction.phi === phi)?.neutral;
    if (neutral) for (const part of copies.slice(1)) part.srcs[1 - targetsOf(part).indexOf(latches[0])] = neutral;
    return copies;
  };

  for (const block of loop.blocks) {
    const phis = phisOf(block);
    const body = block.ops.slice(phis.length, -1);
    const bodies = names.flatMap((_, copy) => [
      ...(copy > 0 ? carried.flatMap((phi) => handOver(phi, block, copy)) : []),
      ...body.flatMap((op) => (!uniform.has(op) ? copyOf(op, copy) : copy === 0 ? op : [])),
    ]);
    block.ops = [...phis.flatMap(phiCopies), ...bodies, terminatorOf(block)];
  }
  return valueIn;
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
  branchIfNonZero(func, latch, next, [header, exit], 0.9);
}

function replicate(symbolic: Symbolic, plan: Replication, whole: Operand, rest: Operand): Clones {
  const { func, pointer } = symbolic;
  const { loop, exit, factor, reductions } = plan;
  const {
    header,
    latches: [latch],
  } = loop;
  const entry = preheader(symbolic, loop);
  const clones = copyLoop(func, loop);
  const [restHeader, restLatch] = [copyOfBlock(clones, header), copyOfBlock(clones, latch)];
  const [mainEntry, mainExit] = [splitEdge(func, entry, header), splitEdge(func, latch, exit)];

  const restEntry = newBlock(func, entry.weight / 2);
  func.blocks.push(restEntry);
  for (const [index, phi] of phisOf(header).entries()) {
    const start = newReg(func, phi.dests[0].type);
    const sources = [phiSource(phi, mainEntry), phiSource(phi, latch)];
    restEntry.ops.push(newOp<Opcode>('phi', [start], sources, { targets: [entry, mainExit] }));
    restHeader.ops[index].srcs[targetsOf(restHeader.ops[index]).indexOf(entry)] = start;
  }
  restEntry.ops.push(newJump(restHeader));
  renamePredecessor(restHeader, entry, restEntry);
  branchIfNonZero(func, entry, whole, [mainEntry, restEntry], 0.9);

  const results = reductions.map(({ phi }) => phiSource(phi, latch));
  for (const step of reductions.flatMap(({ steps }) => steps)) step.noWrap = undefined;
  for (const { op } of sitesOf(loop)) dropPromise(op);
  const valueIn = repeatBlocks(symbolic, plan);
  for (const [index, result] of results.entries()) {
    const ops: Op[] = [];
    const parts = Array.from({ length: factor }, (_, copy) => valueIn(copy, result));
    while (parts.length > 1) parts.push(reductions[index].combine(func, ops, parts[0], parts.splice(0, 2)[1]));
    if (result.kind === 'reg') insertBeforeTerminator(mainExit, [...ops, newOp<Opcode>('mov', [result], parts)]);
  }
  branchIfNonZero(func, mainExit, rest, [restEntry, exit], 0.5);
  setTrips(func, { entry: mainEntry, header, latch, exit: mainExit }, whole, pointer);
  scaleWeights(loop.blocks, 1 / factor);
  scaleWeights(clones.blocks.values(), Math.min(1, entry.weight / (restHeader.weight || 1)));

  for (const block of loop.blocks) {
    if (symbolic.forest.innermost[block.id]?.header !== block) continue;
    addRemark({ header: copyOfBlock(clones, block) }, 'remainder of the unrolled loop');
    addRemark({ header: block }, plan.remark);
    block.unroll = (block.unroll ?? 1) * factor;
  }
  restHeader.maxTrips = factor - 1;
  setTrips(func, { entry: restEntry, header: restHeader, latch: restLatch, exit }, rest, pointer);
  // Kept as a loop where it holds others, since what run-time checks showed may be tied to its header.
  if (factor === 2 && loop.blocks.size === 1) {
    keepOnlyEdge(restLatch, exit);
    restHeader.loopPosition = restHeader.remarks = restHeader.maxTrips = undefined;
  }
  return clones;
}

/** The trips of the loop once it is replicated, and those of the copy. */
function divideTrips(symbolic: Symbolic, expander: Expander, plan: Replication): [Operand, Operand] {
  const { pointer } = symbolic;
  const { loop, count, factor, test } = plan;
  const place = { block: preheader(symbolic, loop) };
  const integer = (value: number) => intConstant(pointer, value);
  const apply = (opcode: Opcode, ...sources: Operand[]) => expander.emit(opcode, pointer, sources, place);
  const trips = expander.expand(offset(count.last, 1), pointer, place);
  const shifts = isPowerOfTwo(BigInt(factor));
  const whole = shifts ? apply('shru', trips, integer(Math.log2(factor))) : apply('divu', trips, integer(factor));
  const rest = shifts ? apply('and', trips, integer(factor - 1)) : apply('remu', trips, integer(factor));
  const holds = test ? emitTest(symbolic, expander, test) : intConstant('pred', 1);
  return [apply('select', holds, whole, integer(0)), apply('select', holds, rest, trips)];
}

/** No loop of the plans may hold another. Gives whether there were any. */
export function replicateLoops(symbolic: Symbolic, plans: readonly Replication[]): boolean {
  if (plans.length === 0) return false;
  const expander = new Expander(symbolic);
  const counts = plans.map((plan) => divideTrips(symbolic, expander, plan));
  expander.finish();
  repairSsaAfterCloning(symbolic.func, ...plans.map((plan, index) => replicate(symbolic, plan, ...counts[index])));
  return true;
}
