/** Moves the test at the top of a loop to its bottom, with a copy of the test before the loop as a guard. */
import { successorsOf, terminatorOf } from '../../analysis/cfg.js';
import type { Loop } from '../../analysis/loops.js';
import type { Structure } from '../../analysis/structure.js';
import type { Block } from '../../lcode/ir.js';
import { opcodeInfo } from '../../lcode/opcodes.js';
import { insertBeforeTerminator } from '../edit.js';
import {
  type Clones,
  cloneBlocks,
  filterPhiSources,
  phisOf,
  redirect,
  removeUnreachableBlocks,
  renamePredecessor,
} from '../edit-cfg.js';
import { repairSsaAfterCloning } from '../ssa-repair.js';
import { copyOfBlock } from './copy.js';
import { preheader } from './shape.js';

const MAX_TEST_OPS = 16;
const MAX_LATCH_OPS = 6;

function exitsBy(block: Block, loop: Loop): boolean {
  return terminatorOf(block).opcode === 'branch' && successorsOf(block).some((next) => !loop.blocks.has(next));
}

function canRotate(loop: Loop): boolean {
  const ops = loop.header.ops.filter(({ opcode }) => opcode !== 'phi');
  return exitsBy(loop.header, loop) && ops.length <= MAX_TEST_OPS && !ops.some(({ opcode }) => opcode === 'restrict');
}

function rotate(structure: Structure, loop: Loop): Clones {
  const { header } = loop;
  const entry = preheader(structure, loop);
  const clones = cloneBlocks(structure.func, [header]);
  const guard = copyOfBlock(clones, header);
  redirect(entry, header, guard);
  filterPhiSources(guard, (from) => from === entry);
  filterPhiSources(header, (from) => from !== entry);
  guard.weight = entry.weight;
  const [body] = successorsOf(header).filter((next) => loop.blocks.has(next));
  body.loopPosition = header.loopPosition;
  body.remarks = header.remarks;
  // The test ran once more than the body.
  body.trips = header.trips && Math.max(1, header.trips - 1);
  for (const block of [header, guard]) block.loopPosition = block.remarks = block.trips = undefined;
  return clones;
}

/** The exit test just before a latch that only steps a few values, if there is one. */
function testBeforeLatch({ dominators, forest }: Structure, loop: Loop): Block | undefined {
  const [latch] = loop.latches;
  const [test, another] = dominators.predecessors[latch.id];
  const steps = latch.ops.slice(0, -1);
  const isCheap =
    steps.length <= MAX_LATCH_OPS &&
    steps.every(({ opcode }) => opcodeInfo(opcode).effect === 'pure' && opcode !== 'phi' && opcode !== 'restrict');
  return isCheap && !another && forest.innermost[test.id] === loop && exitsBy(test, loop) ? test : undefined;
}

/** The test becomes the latch; the steps then run once too often, to no effect. */
function foldLatch({ header, latches: [latch] }: Loop, test: Block): void {
  insertBeforeTerminator(test, latch.ops.splice(0, latch.ops.length - 1));
  redirect(test, latch, header);
  renamePredecessor(header, latch, test);
}

export function rotateLoops(structure: Structure): boolean {
  const copies: Clones[] = [];
  for (const loop of structure.forest.loops) {
    const { header, latches } = loop;
    if (terminatorOf(latches[0]).opcode !== 'jump' || header === latches[0]) continue;
    const test = testBeforeLatch(structure, loop);
    const headerIsBody = test === header && header.ops.length - phisOf(header).length > latches[0].ops.length + 2;
    if (canRotate(loop) && !headerIsBody) copies.push(rotate(structure, loop));
    else if (test) foldLatch(loop, test);
  }
  removeUnreachableBlocks(structure.func);
  if (copies.length > 0) repairSsaAfterCloning(structure.func, ...copies);
  return true;
}
