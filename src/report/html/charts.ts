/** Bar and scatter charts in HTML and SVG. They need no script: a point's name is its tooltip. */
import { extent, max, min, ticks } from 'd3-array';
import { html, type Markup } from './page.js';

export const CHART_STYLE = `
.bars { display: grid; grid-template-columns: fit-content(55%) 1fr auto; gap: 2px .6rem; align-items: center; font-size: 13px; }
.track { position: relative; height: 14px; }
.track i { position: absolute; height: 100%; border-radius: 0 3px 3px 0; }
.track b { position: absolute; top: -2px; bottom: -2px; border-left: 1px solid var(--ink); }
.scatter { width: 100%; overflow: visible; }
.scatter line { stroke: var(--rule); }
.scatter .front { fill: none; stroke: var(--faint); stroke-dasharray: 4 3; }
.scatter circle:hover { stroke: var(--ink); stroke-width: 3; }
`;

export interface Bar {
  readonly label: string;
  readonly value: number;
  readonly colour: string;
}

/** Ratios, with a mark at 1. */
export function ratioBars(bars: readonly Bar[]): Markup {
  const longest = Math.max(1, max(bars, ({ value }) => value) ?? 1);
  const share = (value: number): string => `${((100 * value) / longest).toFixed(1)}%`;
  const rows = bars.map(
    ({ label, value, colour }) =>
      html`<span>${label}</span><span class="track"><i style="width:${share(value)};background:${colour}"></i><b style="left:${share(1)}"></b></span><span class="number">${value.toFixed(2)}</span>`,
  );
  return html`<div class="bars">${rows}</div>`;
}

export interface Dot {
  readonly x: number;
  readonly y: number;
  readonly tooltip: string;
  /** Drawn beside it, where it is on the front and there is room. */
  readonly tag: string;
  readonly colour: string;
  readonly isOnFront: boolean;
}

interface Axis {
  place(value: number): number;
  readonly marks: readonly number[];
}

const PLOT = { width: 400, height: 300, left: 58, right: 385, top: 12, bottom: 258 } as const;
const TICK_COUNT = 5;
/** Values that span more than this ratio get a logarithmic axis. */
const WIDEST_LINEAR = 100;
const TAG_ROOM = 16;

function axisFor(values: readonly number[], from: number, to: number): Axis {
  const [least = 0, most = 1] = extent(values);
  const floor = (min(values.filter((value) => value > 0)) ?? 1) / (least > 0 ? 1 : 10);
  const isLogarithmic = most / floor > WIDEST_LINEAR;
  const warp = (value: number): number => (isLogarithmic ? Math.log10(Math.max(value, floor)) : value);
  const margin = (warp(most) - warp(least) || warp(most) || 1) * 0.08;
  const [low, high] = [warp(least) - margin, warp(most) + margin];
  const marks = ticks(low, high, TICK_COUNT);
  return {
    place: (value) => Number((from + ((to - from) * (warp(value) - low)) / (high - low)).toFixed(1)),
    marks: isLogarithmic
      ? marks
          .filter(Number.isInteger)
          .map((power) => 10 ** power)
          .filter((mark) => mark >= floor)
      : marks.filter((mark) => mark >= 0),
  };
}

const markText = (mark: number): string => (mark >= 1e5 ? mark.toExponential(0) : `${Number(mark.toPrecision(6))}`);

function frontTags(front: readonly Dot[], x: Axis, y: Axis): Markup[] {
  const placed: [number, number][] = [];
  return front.flatMap((dot) => {
    const [left, top] = [x.place(dot.x), y.place(dot.y)];
    if (placed.some(([a, b]) => Math.abs(a - left) < 1.5 * TAG_ROOM && Math.abs(b - top) < TAG_ROOM)) return [];
    placed.push([left, top]);
    return [html`<text x="${left + 7}" y="${top - 7}">${dot.tag}</text>`];
  });
}

/** Less is better on both axes. Dots on the Pareto front are filled, and joined by its staircase. */
export function paretoChart(dots: readonly Dot[], xTitle: string, yTitle: string): Markup {
  const { width, height, left, right, top, bottom } = PLOT;
  const x = axisFor(
    dots.map((dot) => dot.x),
    left,
    right,
  );
  const y = axisFor(
    dots.map((dot) => dot.y),
    bottom,
    top,
  );
  const front = dots.filter(({ isOnFront }) => isOnFront).sort((a, b) => a.x - b.x);
  const steps = front.map((dot, index) =>
    index === 0 ? `M${x.place(dot.x)} ${y.place(dot.y)}` : `H${x.place(dot.x)}V${y.place(dot.y)}`,
  );
  const circle = ({ colour, isOnFront, tooltip, ...dot }: Dot): Markup =>
    html`<circle cx="${x.place(dot.x)}" cy="${y.place(dot.y)}" r="${isOnFront ? 5 : 3.5}" stroke="${colour}" fill="${isOnFront ? colour : 'transparent'}"><title>${tooltip}</title></circle>`;
  return html`<svg class="scatter" viewBox="0 0 ${width} ${height}" role="img" aria-label="${yTitle} against ${xTitle}">
${x.marks.map((mark) => html`<line x1="${x.place(mark)}" x2="${x.place(mark)}" y1="${top}" y2="${bottom}"/><text x="${x.place(mark)}" y="${bottom + 16}" text-anchor="middle">${markText(mark)}</text>`)}
${y.marks.map((mark) => html`<line x1="${left}" x2="${right}" y1="${y.place(mark)}" y2="${y.place(mark)}"/><text x="${left - 6}" y="${y.place(mark) + 4}" text-anchor="end">${markText(mark)}</text>`)}
<text x="${(left + right) / 2}" y="${height - 6}" text-anchor="middle">${xTitle}</text>
<text transform="translate(10 ${(top + bottom) / 2}) rotate(-90)" text-anchor="middle">${yTitle}</text>
<path class="front" d="${steps.join('')}"/>
${dots.map(circle)}
${frontTags(front, x, y)}
</svg>`;
}
