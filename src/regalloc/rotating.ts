/**
 * Rotating register allocation, after Rau, Lee, Tirumalai and Schlansker. A value moves up one register every II
 * cycles, so at time t of its iteration it is at the point base × II + t of one line, in register ⌊point / II⌋.
 * Values are packed on that line without overlap.
 */

/** Cycles from the start of the iteration that makes the value, both ends included. */
export interface Lifetime {
  readonly start: number;
  readonly end: number;
}

export interface RotatingAllocation {
  /** In stage s of its iteration, a value is in rotating register base + s. */
  readonly bases: readonly number[];
  readonly registers: number;
}

/** Where `pinned` is given, the first lifetime has it as its base. Each next value is the one that wastes least. */
export function allocateRotating(lifetimes: readonly Lifetime[], ii: number, pinned?: number): RotatingAllocation {
  const bases: number[] = new Array(lifetimes.length);
  const byRow: number[][] = Array.from({ length: ii }, () => []);
  let free = 0;
  const place = (index: number, base: number): void => {
    bases[index] = base;
    free = base * ii + lifetimes[index].end + 1;
  };
  for (let index = lifetimes.length - 1; index >= 0; index--) {
    if (index === 0 && pinned !== undefined) place(0, pinned);
    else byRow[lifetimes[index].start % ii].push(index);
  }
  for (let left = byRow.flat().length, point = free; left > 0; point++) {
    const index = byRow[point % ii].pop();
    if (index === undefined) continue;
    place(index, (point - lifetimes[index].start) / ii);
    point = free - 1;
    left--;
  }
  return { bases, registers: Math.ceil(free / ii) };
}
