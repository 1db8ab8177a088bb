/** Repeatable pseudo-random numbers in [0, 1), from a linear congruential generator. Seed 0 gives only zeros. */
export function noise(seed: number): () => number {
  let state = Math.imul(seed, 0x9e3779b9);
  return () => {
    if (seed !== 0) state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return (state >>> 8) / 2 ** 24;
  };
}
