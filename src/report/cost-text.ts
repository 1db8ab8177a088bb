/** A machine's hardware cost as text. */
import type { HardwareCost } from '../study/hardware-cost.js';
import { section, textTable } from './text-table.js';

/** `~` marks an extrapolation. */
export function estimateText(value: number, isExtrapolated: boolean): string {
  if (!isExtrapolated) return `${value}`;
  return `~${value < 1e5 ? Number(value.toPrecision(3)) : value.toExponential(1)}`;
}

export function costSection({ width, registerBits, blocks, area, areaExtrapolated }: HardwareCost): string[] {
  const rows = blocks.map((block) => [
    block.block,
    estimateText(block.area, block.areaExtrapolated),
    estimateText(block.delay, block.delayExtrapolated),
  ]);
  const table = textTable([
    ['Block', 'Area (10⁶ λ²)', 'Delay (ns)'],
    ...rows,
    ['total', estimateText(area, areaExtrapolated), ''],
  ]);
  const note = areaExtrapolated ? ['~ extrapolated beyond the layouts that were measured'] : [];
  return section(`Cost of issue logic, for width ${width} and ${registerBits}-bit register names`, [...table, ...note]);
}
