/** Offset sets as maximal compatibility classes, and the co-scheduling paper's three ways to keep only a few. */
import { type Budget, lowestBit, type MsAutomaton, type MsState } from './ms-automaton.js';

export interface Initiation {
  readonly fn: number;
  readonly offset: number;
}

/** In ascending order of offset, from 0. */
export type OffsetSet = readonly Initiation[];

/**
 * The maximal sets of pairwise compatible initiations that hold function `first` at offset 0 (Bron and Kerbosch,
 * with a pivot). It ends early, with `budget.steps` negative, where the budget runs out.
 */
export function* compatibilityClasses(automaton: MsAutomaton, first: number, budget: Budget): Generator<OffsetSet> {
  const initiationAt = (bit: number): Initiation => ({
    fn: bit % automaton.width,
    offset: Math.floor(bit / automaton.width),
  });
  const compatibleWith = (bit: number, among: MsState): MsState =>
    automaton.initiate(among, initiationAt(bit).fn, initiationAt(bit).offset);

  function* extend(members: readonly number[], open: MsState, closed: MsState): Generator<OffsetSet> {
    if (--budget.steps < 0) return;
    if ((open | closed) === 0n) {
      yield members.toSorted((a, b) => a - b).map(initiationAt);
      return;
    }
    let branches = open & ~compatibleWith(lowestBit(closed || open), open);
    for (let [candidates, excluded] = [open, closed]; branches !== 0n; branches &= branches - 1n) {
      const bit = lowestBit(branches);
      yield* extend([...members, bit], compatibleWith(bit, candidates), compatibleWith(bit, excluded));
      candidates ^= 1n << BigInt(bit);
      excluded |= 1n << BigInt(bit);
    }
  }

  if (automaton.permits(automaton.start, first, 0)) yield* extend([first], automaton.after[first], 0n);
}

export const OFFSET_SET_CHOICES = ['all', 'rand', 'pick', 'pick-card'] as const;
export type OffsetSetChoice = (typeof OFFSET_SET_CHOICES)[number];

const FEW = 5;

/** The share of a set's initiations that no picked set has. */
function novelty(set: OffsetSet, covered: ReadonlySet<string>): number {
  return set.filter(({ fn, offset }) => !covered.has(`${fn}@${offset}`)).length / set.length;
}

/** The largest set and up to four more: at random, the most unlike those picked, or those of new sizes first. */
export function pickFew(
  sets: readonly OffsetSet[],
  choice: Exclude<OffsetSetChoice, 'all'>,
  random: () => number,
): OffsetSet[] {
  const rest = sets.toSorted((a, b) => b.length - a.length);
  const picked = rest.splice(0, 1);
  while (picked.length < FEW && rest.length > 0) {
    const covered = new Set(picked.flat().map(({ fn, offset }) => `${fn}@${offset}`));
    const scores = rest.map((set) => {
      if (choice === 'rand') return random();
      const isNewSize = choice === 'pick-card' && picked.every(({ length }) => length !== set.length);
      return novelty(set, covered) + Number(isNewSize);
    });
    picked.push(...rest.splice(scores.indexOf(scores.reduce((a, b) => Math.max(a, b))), 1));
  }
  return picked;
}
