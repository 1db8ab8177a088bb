/** For an instruction whose two results need one odd and one even register, as a paired load's do. */
import type { Reg } from '../lcode/ir.js';
import { fileOf } from '../mcode/mcode.js';
import type { Lifetime } from './rotating.js';

/**
 * Opens a gap of one register on the line of a rotating allocation wherever a pair needs it, and gives the number of
 * gaps. What lies beyond a gap moves together, so pairs that ended before it stay right. A result that does not
 * rotate cannot be placed, and gives infinity.
 */
export function alternatePairs(
  pairs: readonly (readonly Reg[])[],
  bases: Map<Reg, number>,
  lifetimes: ReadonlyMap<Reg, Lifetime>,
  ii: number,
): number {
  const baseOf = (reg: Reg): number => bases.get(reg) ?? 0;
  const pointOf = (reg: Reg): number => baseOf(reg) * ii + (lifetimes.get(reg)?.start ?? 0);
  const endOf = (pair: readonly Reg[]): number => Math.max(...pair.map(pointOf));
  if (pairs.flat().some((reg) => !bases.has(reg))) return Infinity;
  let gaps = 0;
  for (const pair of pairs.toSorted((a, b) => endOf(a) - endOf(b))) {
    if ((baseOf(pair[0]) - baseOf(pair[1])) % 2 !== 0) continue;
    const end = endOf(pair);
    for (const reg of [...bases.keys()].filter((each) => fileOf(each) === fileOf(pair[0]) && pointOf(each) >= end))
      bases.set(reg, baseOf(reg) + 1);
    gaps++;
  }
  return gaps;
}
