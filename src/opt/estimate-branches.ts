/** Guesses where branches go, by Ball and Larus's heuristics, and sets the weight of every block. */
import { successorsOf, terminatorOf } from '../analysis/cfg.js';
import { computeFrequencies } from '../analysis/frequencies.js';
import { exitEdges, type Loop } from '../analysis/loops.js';
import { analyseStructure, type Structure } from '../analysis/structure.js';
import type { Block, Func, Op } from '../lcode/ir.js';
import { memoize } from '../support/memo.js';
import { targetsOf } from './edit-cfg.js';

/** The chance, in one iteration, that a loop ends. */
const LOOP_ENDS = 1 / 16;
const PROGRAM_ENDS = 1 / 2000;

/** The blocks from which the function never returns, and runs no loop either. */
function findDoomed({ dominators }: Structure): Set<Block> {
  const doomed = new Set<Block>();
  for (const block of dominators.order.toReversed()) {
    if (terminatorOf(block).opcode !== 'ret' && successorsOf(block).every((next) => doomed.has(next)))
      doomed.add(block);
  }
  return doomed;
}

function chanceOfComparison(compare: Op | undefined): number {
  const isZero = (index: number): boolean => compare?.srcs[index].kind === 'int' && compare.srcs[index].value === 0n;
  switch (compare?.opcode) {
    case 'eq':
      return isZero(1) && compare.srcs[0].type === 'i32' ? 0.45 : 0.3;
    case 'ne':
      return isZero(1) && compare.srcs[0].type === 'i32' ? 0.55 : 0.7;
    case 'lt':
      return isZero(1) ? 0.3 : isZero(0) ? 0.7 : 0.5;
    case 'feq':
    case 'funordered':
      return 0.1;
    case 'fne':
      return 0.9;
    default:
      return 0.5;
  }
}

/** How much a block's contents speak for going there, as a factor of the odds. */
function appealOf(block: Block, { dominators, forest }: Structure): number {
  const terminator = terminatorOf(block);
  const next = terminator.opcode === 'jump' ? targetsOf(terminator)[0] : block;
  const entersLoop = (each: Block): boolean =>
    forest.innermost[each.id]?.header === each && !dominators.dominates(each, dominators.parent[block.id] ?? block);
  if (entersLoop(block) || entersLoop(next)) return 4;
  if (dominators.predecessors[block.id].length > 1) return 1;
  return (
    (block.ops.some(({ opcode }) => opcode === 'call') ? 0.6 : 1) * (terminatorOf(next).opcode === 'ret' ? 0.8 : 1)
  );
}

function branchGuesser(structure: Structure): (block: Block) => number | undefined {
  const doomed = findDoomed(structure);
  const chanceOfExit = memoize(
    (loop: Loop) => loop,
    (loop) => LOOP_ENDS / Math.max(1, exitEdges(loop).filter(({ to }) => !doomed.has(to)).length),
  );
  return (block) => {
    const terminator = terminatorOf(block);
    if (terminator.probability !== undefined) return terminator.probability;
    if (terminator.opcode !== 'branch' && terminator.opcode !== 'loop') return undefined;
    const [first, second] = targetsOf(terminator);
    const loop = structure.forest.innermost[block.id];
    const leaves = (target: Block): boolean => loop !== undefined && !loop.blocks.has(target);
    if (loop && leaves(first) !== leaves(second)) return leaves(first) ? chanceOfExit(loop) : 1 - chanceOfExit(loop);
    if (doomed.has(first) !== doomed.has(second)) return doomed.has(first) ? PROGRAM_ENDS : 1 - PROGRAM_ENDS;
    const chance = chanceOfComparison(structure.definitionOf(terminator.srcs[0])?.op);
    const odds = ((chance / (1 - chance)) * appealOf(first, structure)) / appealOf(second, structure);
    return odds / (1 + odds);
  };
}

function estimate(func: Func, keepGuesses: boolean): void {
  const structure = analyseStructure(func);
  const guess = branchGuesser(structure);
  const guesses = new Map(structure.dominators.order.map((block) => [block, guess(block)]));
  const frequencies = computeFrequencies(structure.dominators, structure.forest, (block) => guesses.get(block));
  for (const [block, probability] of guesses) {
    block.weight = Number(frequencies[block.id].toPrecision(4));
    if (keepGuesses && probability !== undefined)
      terminatorOf(block).probability ??= Number(probability.toPrecision(4));
  }
}

/** A branch that has a probability keeps it. */
export function estimateBranches(func: Func): void {
  estimate(func, true);
}

/** Leaves the branches unmarked, so that they are judged again once the code has changed. */
export function estimateWeights(func: Func): void {
  estimate(func, false);
}
