/** Whether two compilers' builds of a program printed the same. */

/** A number's last printed digit may differ by one, because the compilers fuse different multiplies and adds. */
function wordsAgree(a: string, b: string): boolean {
  if (a === b) return true;
  const [places, otherPlaces] = [a, b].map((word) => /^-?\d+\.(\d+)$/.exec(word)?.[1].length);
  return places !== undefined && places === otherPlaces && Math.abs(Number(a) - Number(b)) < 1.5 * 10 ** -places;
}

/** Describes the first difference, if there is one. */
export function outputDifference(own: string, peer: string): string | undefined {
  const [ours, theirs] = [own.split(/\s+/), peer.split(/\s+/)];
  const place = ours.findIndex((word, index) => !wordsAgree(word, theirs[index] ?? ''));
  if (place >= 0)
    return `word ${place + 1} of the output is '${ours[place]}' from epicc and '${theirs[place] ?? ''}' from GCC`;
  return ours.length < theirs.length ? "epicc's output ends before GCC's" : undefined;
}
