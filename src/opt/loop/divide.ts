/** Shares the iterations of a counted loop between the loop itself and a copy that runs after it. */
import { terminatorOf } from '../../analysis/cfg.js';
import type { Loop } from '../../analysis/loops.js';
import type { Symbolic } from '../../analysis/symbolic/symbolic.js';
import { intConstant, newBlock, newOp, newReg } from '../../lcode/builder.js';
import type { Block, Func, IntType, Op, Operand } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import { emit, insertBeforeTerminator } from '../edit.js';
import { type Clones, newJump, phiSource, phisOf, renamePredecessor, splitEdge, targetsOf } from '../edit-cfg.js';
import { copyLoop, copyOfBlock } from './copy.js';
import type { Expander } from './expand.js';
import { simpleStep } from './repeat-blocks.js';
import { preheader } from './shape.js';

/** Computed before the loop. */
export interface Division {
  /** The trips of the loop itself, and those of the copy. */
  readonly whole: Operand;
  readonly rest: Operand;
  /** What the header's simply stepped phis hold when the copy takes over; the main loop need not keep them. */
  readonly resumesAt: ReadonlyMap<Op, Operand>;
}

/** The blocks before and after the loop, and before its copy, are each the loop's or the copy's own. */
export interface Parts {
  readonly mainEntry: Block;
  readonly mainExit: Block;
  readonly restEntry: Block;
  readonly clones: Clones;
}

function branchIfNonZero(func: Func, block: Block, value: Operand, targets: Block[], probability: number): void {
  const { position } = terminatorOf(block);
  block.ops.pop();
  const test = emit(func, block.ops, 'ne', 'pred', [value, intConstant(value.type === 'i32' ? 'i32' : 'i64', 0)]);
  block.ops.push(newOp<Opcode>('branch', [], [test], { targets, probability, position }));
}

/** Makes a loop run a positive number of trips, whatever its own test says. */
export function setTrips(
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

/** `done` is how many of the original's iterations come before the copy's. */
export function divisionOf(
  symbolic: Symbolic,
  expander: Expander,
  loop: Loop,
  { whole, rest, done }: Record<'whole' | 'rest' | 'done', Operand>,
): Division {
  const { pointer } = symbolic;
  const place = { block: preheader(symbolic, loop) };
  const apply = (opcode: Opcode, ...sources: Operand[]) => expander.emit(opcode, sources[1].type, sources, place);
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
function enterCopy(func: Func, loop: Loop, { resumesAt }: Division, copy: Block, from: readonly [Block, Block]): Block {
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

/**
 * `change` edits the two loops before they get their counts, and gives the block that then leads to the first.
 * Finish with `repairSsaAfterCloning`.
 */
export function divideLoop(
  symbolic: Symbolic,
  loop: Loop,
  exit: Block,
  division: Division,
  change: (parts: Parts) => Block,
): Clones {
  const { func, pointer } = symbolic;
  const [header, latch, entry] = [loop.header, loop.latches[0], preheader(symbolic, loop)];
  const clones = copyLoop(func, loop);
  const [restHeader, restLatch] = [copyOfBlock(clones, header), copyOfBlock(clones, latch)];
  const [mainEntry, mainExit] = [splitEdge(func, entry, header), splitEdge(func, latch, exit)];
  const restEntry = enterCopy(func, loop, division, restHeader, [entry, mainExit]);
  const lead = change({ mainEntry, mainExit, restEntry, clones });
  branchIfNonZero(func, entry, division.whole, [mainEntry, restEntry], 0.9);
  branchIfNonZero(func, mainExit, division.rest, [restEntry, exit], 0.5);
  setTrips(func, { entry: lead, header, latch, exit: mainExit }, division.whole, pointer);
  setTrips(func, { entry: restEntry, header: restHeader, latch: restLatch, exit }, division.rest, pointer);
  return clones;
}
