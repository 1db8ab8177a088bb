/**
 * Puts a profile's counts on a module that no pass has changed: probabilities on branches, shares on switches, trips
 * on loop headers and calls on functions. All are hints, so even wrong counts cannot make the code wrong.
 */
import { terminatorOf } from '../../analysis/cfg.js';
import { computeDominators } from '../../analysis/dominators.js';
import { findLoops } from '../../analysis/loops.js';
import type { Block, Func, Module } from '../../lcode/ir.js';
import type { Diagnostic } from '../../support/diagnostics.js';
import { targetsOf } from '../edit-cfg.js';
import { type FunctionCounts, fileWord, type Profile, profileWord } from './format.js';
import { type ProfilePoints, profilePoints } from './points.js';

/** Added to each count: what a short run never did is less surely rare than what a long one never did. */
const UNSEEN = 0.01;
const LEAST_CHANCE = 1e-6;

const total = (counts: readonly number[]): number => counts.reduce((sum, count) => sum + count, 0);
const rounded = (value: number): number => Number(value.toPrecision(7));

function markChoice(block: Block, counts: readonly number[]): void {
  const whole = total(counts) + UNSEEN * counts.length;
  const chances = counts.map((count) =>
    rounded(Math.min(1 - LEAST_CHANCE, Math.max(LEAST_CHANCE, (count + UNSEEN) / whole))),
  );
  const terminator = terminatorOf(block);
  terminator.probability = chances[0];
  if (terminator.cases) terminator.shares = chances;
}

function markTrips(func: Func, calls: number, taken: ReadonlyMap<Block, readonly number[]>): void {
  const dominators = computeDominators(func);
  const runs = new Map<Block, number>([[func.blocks[0], calls]]);
  const flow = (from: Block, to: Block): number => {
    const counts = taken.get(from) ?? [runs.get(from) ?? 0];
    return total(targetsOf(terminatorOf(from)).map((target, index) => (target === to ? counts[index] : 0)));
  };
  const inflow = (block: Block, from: readonly Block[]): number => total(from.map((each) => flow(each, block)));
  // The second sweep has the flow of the back edges, which a counted choice inside each loop settles in the first.
  for (let sweep = 0; sweep < 2; sweep++) {
    for (const block of dominators.order.slice(1)) runs.set(block, inflow(block, dominators.predecessors[block.id]));
  }
  for (const { header, latches } of findLoops(dominators).loops) {
    const outside = dominators.predecessors[header.id].filter((from) => !latches.includes(from));
    const entries = inflow(header, outside);
    header.trips = entries > 0 ? rounded(1 + inflow(header, latches) / entries) : 0;
  }
}

function markFunction(func: Func, { choices }: ProfilePoints, counts: readonly number[]): void {
  const taken = new Map<Block, number[]>();
  let next = 1;
  for (const block of choices) {
    const own = counts.slice(next, next + targetsOf(terminatorOf(block)).length);
    next += own.length;
    taken.set(block, own);
    if (total(own) > 0) markChoice(block, own);
  }
  [func.calls] = counts;
  markTrips(func, func.calls, taken);
}

/** The sum of the runs that fit the function: those of its own file, or else of a file that it may have come from. */
function countsFor(records: readonly FunctionCounts[], points: ProfilePoints, file: string): number[] | undefined {
  const fitting = records.filter(
    ({ checksum, counts }) => checksum === points.checksum && counts.length === points.counterCount,
  );
  const own = fitting.filter((record) => record.file === file);
  const chosen = own.length > 0 ? own : fitting;
  return chosen.at(0)?.counts.map((_, index) => total(chosen.map(({ counts }) => counts[index])));
}

/** Gives warnings for the functions that the profile does not fit; their branches are estimated as without it. */
export function applyProfile(module: Module, profile: Profile, profileFile: string): Diagnostic[] {
  const file = fileWord(module.file);
  const recordsOf = ({ name }: Func) => profile.get(profileWord(name)) ?? [];
  const unfit = module.functions.filter((func) => {
    const points = profilePoints(func);
    const counts = countsFor(recordsOf(func), points, file);
    if (counts) markFunction(func, points, counts);
    return !counts;
  });
  const isKnown = (func: Func): boolean => recordsOf(func).some((record) => record.file === file);
  if (unfit.length > 0 && unfit.length === module.functions.length && !unfit.some(isKnown)) {
    const message = `the profile '${profileFile}' has no counts for '${module.file}': its code never ran, or was not built with --profile-generate`;
    return [{ severity: 'warning', message }];
  }
  return unfit.map((func) => ({
    severity: 'warning',
    message: isKnown(func)
      ? `the profile '${profileFile}' is stale: '${func.name}' has changed, so its counts are ignored`
      : `the profile '${profileFile}' is stale: it has no counts for '${func.name}'`,
    position: func.position,
  }));
}
