/** Suggestions for misspelt names. */
import { distance } from 'fastest-levenshtein';

const LONGEST_COMPARED = 100;

/** The candidate that the fewest edits reach, ignoring case; the first of equals. */
export function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  const wanted = name.slice(0, LONGEST_COMPARED).toLowerCase();
  let nearest: string | undefined;
  let least = Infinity;
  for (const candidate of candidates) {
    const edits = distance(wanted, candidate.slice(0, LONGEST_COMPARED).toLowerCase());
    if (edits < least) [nearest, least] = [candidate, edits];
  }
  return nearest;
}

/** As `unknown resource 'mme'; the nearest is 'mem'`. */
export function unknownNameMessage(kind: string, name: string, candidates: Iterable<string>): string {
  const nearest = nearestName(name, candidates);
  const shown = name.length > LONGEST_COMPARED ? `${name.slice(0, LONGEST_COMPARED)}…` : name;
  return `unknown ${kind} '${shown}'; ${nearest === undefined ? 'none is defined' : `the nearest is '${nearest}'`}`;
}
