/** A sweep's results as one page: speed-ups, Pareto fronts, failures and every point. */
import { COSTS, type Cost, type Design, designLabel, type Summary, summarise } from '../../study/designs.js';
import type { ExploreResult } from '../../study/explore.js';
import { COST_NAMES, DESIGN_HEADINGS, DESIGN_NOTE, designCells, POINT_HEADINGS, pointCells } from '../explore-text.js';
import type { Cell } from '../text-table.js';
import { CHART_STYLE, paretoChart, ratioBars } from './charts.js';
import { type Content, html, htmlPage, type Markup, seriesColour } from './page.js';

const STYLE = `${CHART_STYLE}
.cards { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(22rem, 100%), 1fr)); gap: .75rem; }
`;

const COST_AXES: Readonly<Record<Cost, string>> = {
  energy: 'relative energy',
  codeBytes: 'relative code size',
  area: 'area of issue logic (10⁶ λ²)',
};

/** With more bars than this, the charts by program start folded. */
const MOST_BARS_SHOWN = 150;

type Colour = (design: Design) => string;

function table(headings: readonly string[], rows: readonly (readonly Cell[])[], numeric: readonly number[]): Markup {
  const align = (column: number): Content => numeric.includes(column) && html` class="number"`;
  const head = headings.map((heading, column) => html`<th${align(column)}>${heading}</th>`);
  const body = rows.map((row) => html`<tr>${row.map((cell, column) => html`<td${align(column)}>${cell}</td>`)}</tr>\n`);
  return html`<div class="scrolls"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}

function speedUps(designs: readonly Design[], colour: Colour, ratioOf: (design: Design) => number): Markup {
  return ratioBars(
    designs.map((design, index) => ({
      label: `${index + 1}. ${design.label}`,
      value: ratioOf(design),
      colour: colour(design),
    })),
  );
}

function frontCard(designs: readonly Design[], colour: Colour, cost: Cost): Markup {
  const dots = designs.map((design, index) => ({
    x: 1 / design.speedUp,
    y: design[cost],
    tooltip: design.label,
    tag: `${index + 1}`,
    colour: colour(design),
    isOnFront: design.fronts.includes(cost),
  }));
  return html`<div class="panel"><h3>Time against ${COST_NAMES[cost]}</h3>${paretoChart(dots, 'relative time', COST_AXES[cost])}</div>`;
}

function designSections({ designs, programs }: Summary): Content {
  if (designs.length === 0) return undefined;
  const machines = [...new Set(designs.map(({ machine }) => machine))];
  const colour: Colour = ({ machine }) => seriesColour(machines.indexOf(machine));
  const programCards = programs.map(
    (program) =>
      html`<div class="panel"><h3>${program}</h3>${speedUps(designs, colour, (design) => design.speedUps.get(program) ?? 0)}</div>`,
  );
  return html`<h2>Speed-up over ${designs[0].label}</h2>
<div class="panel">${speedUps(designs, colour, ({ speedUp }) => speedUp)}</div>
<h2>Pareto fronts</h2>
<p class="faint">Lower and further left is better. No other design beats a filled one on both axes.</p>
<div class="cards">${COSTS.map((cost) => frontCard(designs, colour, cost))}</div>
<h2>Designs</h2>
${table(
  ['', ...DESIGN_HEADINGS],
  designs.map((design, index) => [index + 1, ...designCells(design)]),
  [0, 2, 3, 4, 5],
)}
<p class="faint">${DESIGN_NOTE}</p>
<h2>Speed-up by program</h2>
<details${designs.length * programs.length <= MOST_BARS_SHOWN && html` open`}><summary>A chart for each program</summary>
<div class="cards">${programCards}</div></details>`;
}

function failureSection(results: readonly ExploreResult[]): Content {
  const rows = results.flatMap((result) =>
    result.error === undefined ? [] : [[result.program, designLabel(result), result.error]],
  );
  return (
    rows.length > 0 &&
    html`<h2 class="bad" id="failures">Failures</h2>
<p class="faint">The charts leave out a program that failed everywhere, and a design on which any other program failed.</p>
${table(['program', 'design', 'error'], rows, [])}`
  );
}

export function explorePage(results: readonly ExploreResult[], title = 'Architecture sweep'): string {
  const failed = results.filter(({ error }) => error !== undefined).length;
  const body = html`<h1>${title}</h1>
<p class="faint">Points: ${results.length}. ${failed > 0 ? html`<a class="bad" href="#failures">Failed: ${failed}.</a> The others` : 'All'} gave the interpreter's answer.</p>
${designSections(summarise(results))}
${failureSection(results)}
<h2>Points</h2>
<details><summary>Every point</summary>${table(POINT_HEADINGS, results.map(pointCells), [2, 3, 4])}</details>`;
  return htmlPage({ title, body, style: STYLE });
}
