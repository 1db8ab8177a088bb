/**
 * The area and delay of the issue logic that a machine of some width needs, from the layouts in Gavin, "Cost
 * Estimation of Superscalar Issue Units". Beyond the widths that were laid out, the thesis's trends are followed.
 */
import type { Machine } from '../machine/machine.js';
import { issueWidth } from './units.js';

export interface BlockCost {
  readonly block: string;
  /** In millions of square lambdas. */
  readonly area: number;
  /** In nanoseconds. */
  readonly delay: number;
  readonly areaExtrapolated: boolean;
  readonly delayExtrapolated: boolean;
}

export interface HardwareCost {
  readonly width: number;
  readonly registerBits: number;
  readonly blocks: readonly BlockCost[];
  readonly area: number;
  readonly areaExtrapolated: boolean;
}

/** Measurements from width 2 up, and how to go on from the last of them, which is at `widest`. */
interface Series {
  readonly measured: readonly number[];
  readonly beyond: (last: number, widest: number, width: number) => number;
}

const byPairs: Series['beyond'] = (last, widest, width) => (last * width * (width - 1)) / (widest * (widest - 1));
const bySquare: Series['beyond'] = (last, widest, width) => last * (width / widest) ** 2;
const byLogarithm: Series['beyond'] = (last, widest, width) => (last * Math.log(width)) / Math.log(widest);

// Table 4.1. The areas are for register names of six bits.
const CHECKER_AREA = { measured: [0.506, 1.649, 3.292, 5.534, 8.826, 12.79, 17.561, 23.52, 29.76], beyond: byPairs };
const CHECKER_DELAY_6 = { measured: [3.94, 4.77, 7.08, 7.15, 8.16, 9.53, 9.53, 10.52, 10.52], beyond: byLogarithm };
const CHECKER_DELAY_7 = { measured: [3.95, 5.48, 7.8, 7.86, 8.87, 10.24, 10.24, 11.23, 11.23], beyond: byLogarithm };

// Table 4.2, with as many ports as slots. The thesis names no trend, so the last measured step is repeated.
const ARBITER_AREA: Series = {
  measured: [0.243, 1.42, 6.767, 34.106],
  beyond: (last, widest, width) => last * (34.106 / 6.767) ** (width - widest),
};
const ARBITER_DELAY: Series = {
  measured: [5.52, 6.62, 9.94, 19.12],
  beyond: (last, widest, width) => last + (19.12 - 9.94) * (width - widest),
};

// Tables 4.7 and 4.6, the best designs.
const SHIFTER_AREA = { measured: [3.16, 6.71, 14.56, 22.92, 29.17, 40.5], beyond: bySquare };
const SHIFTER_DELAY = { measured: [7, 7, 11, 11, 15, 16.3], beyond: byLogarithm };

const isBeyond = ({ measured }: Series, width: number): boolean => width > measured.length + 1;

/** One slot has nothing to check, arbitrate or shift. */
function valueAt(series: Series, width: number): number {
  const { measured, beyond } = series;
  if (width < 2) return 0;
  return isBeyond(series, width)
    ? beyond(measured[measured.length - 1], measured.length + 1, width)
    : measured[width - 2];
}

/** The arbiter of a very wide machine would be past the largest number. */
const rounded = (value: number): number => Number(Math.min(value, 1e300).toPrecision(6));

function blockCost(block: string, area: Series, delay: Series, width: number): BlockCost {
  return {
    block,
    area: rounded(valueAt(area, width)),
    delay: rounded(valueAt(delay, width)),
    areaExtrapolated: isBeyond(area, width),
    delayExtrapolated: isBeyond(delay, width),
  };
}

/** The comparators grow with the bits of a register's name. */
function checkerCost(width: number, bits: number): BlockCost {
  const six = blockCost('dependence checker', CHECKER_AREA, CHECKER_DELAY_6, width);
  return {
    ...six,
    area: rounded((six.area * bits) / 6),
    delay: rounded(six.delay + (bits - 6) * (valueAt(CHECKER_DELAY_7, width) - six.delay)),
    areaExtrapolated: six.areaExtrapolated || (width > 1 && bits !== 6),
    delayExtrapolated: six.delayExtrapolated || (width > 1 && bits !== 6 && bits !== 7),
  };
}

export function issueLogicCost(width: number, registerBits: number): HardwareCost {
  const blocks = [
    checkerCost(width, registerBits),
    blockCost('port arbiter', ARBITER_AREA, ARBITER_DELAY, width),
    blockCost('queue shifter', SHIFTER_AREA, SHIFTER_DELAY, width),
  ];
  const area = rounded(blocks.reduce((sum, block) => sum + block.area, 0));
  return { width, registerBits, blocks, area, areaExtrapolated: blocks.some((block) => block.areaExtrapolated) };
}

export function hardwareCost(machine: Machine): HardwareCost {
  const { int, float } = machine.registers;
  return issueLogicCost(issueWidth(machine), Math.ceil(Math.log2(Math.max(2, int?.count ?? 0, float?.count ?? 0))));
}
