/** The software pipeline: successive iterations, each II cycles after the last, in the colours of their stages. */
import { stageOf } from '../kernel-view.js';
import { operationMarks, type PageKernel, stageStyle } from './kernel-marks.js';
import { type Content, html, type Markup } from './page.js';
import { card, plural, rounded } from './parts.js';

const WIDTH = 800;
const LEFT = 34;
const TOP = 24;
const AXIS = 20;
const GAP = 4;
const PREFERRED_HEIGHT = 280;
const MAX_ITERATIONS = 32;
const CHARACTER_WIDTH = 6.2;

interface Geometry {
  readonly stages: number;
  readonly iterations: number;
  readonly cycleWidth: number;
  readonly rowHeight: number;
  /** Each operation's place among those of its iteration that issue with it. */
  readonly lanes: readonly number[];
  readonly laneHeight: number;
}

function geometryOf({ schedule, stages }: PageKernel): Geometry {
  const iterations = Math.min(Math.max(stages + 1, 3), MAX_ITERATIONS);
  const taken = new Map<number, number>();
  const lanes = schedule.times.map((time) => {
    const lane = taken.get(time) ?? 0;
    taken.set(time, lane + 1);
    return lane;
  });
  const depth = lanes.reduce((most, lane) => Math.max(most, lane + 1), 1);
  const rowHeight = Math.max(14, Math.min(depth * 18 + 4, PREFERRED_HEIGHT / iterations - GAP));
  const cycleWidth = (WIDTH - LEFT - 2) / ((iterations + stages - 1) * schedule.ii);
  return { stages, iterations, cycleWidth, rowHeight, lanes, laneHeight: (rowHeight - 4) / depth };
}

function box(x: number, y: number, width: number, height: number): Markup {
  return html`x="${rounded(x)}" y="${rounded(y)}" width="${rounded(width)}" height="${rounded(height)}"`;
}

function operationShape(kernel: PageKernel, { cycleWidth, lanes, laneHeight }: Geometry, index: number): Markup {
  const inset = Math.min(1.5, cycleWidth / 8);
  const [x, y] = [kernel.schedule.times[index] * cycleWidth + inset, 2 + lanes[index] * laneHeight];
  const [width, height] = [Math.max(0.5, cycleWidth - 2 * inset), laneHeight - Math.min(1, laneHeight / 5)];
  const { name } = kernel.operations[index];
  const text = [name, name.split('.')[0]].find(({ length }) => height >= 10 && length * CHARACTER_WIDTH <= width);
  const label = text && html`<text x="${rounded(x + width / 2)}" y="${rounded(y + height / 2)}">${text}</text>`;
  return html`<g class="cell" ${operationMarks(kernel, index)}><rect ${box(x, y, width, height)} rx="2"/>${label}</g>`;
}

/** One iteration from its own cycle 0. Of very many stages, only those with operations get a colour. */
function iterationShape(kernel: PageKernel, geometry: Geometry): Content {
  const { stages, cycleWidth, rowHeight } = geometry;
  const stageWidth = kernel.schedule.ii * cycleWidth;
  const indices = [...kernel.operations.keys()];
  const coloured = stages > MAX_ITERATIONS ? indices.map((index) => stageOf(kernel, index)) : Array(stages).keys();
  return [
    html`<rect class="band" ${box(0, 0, stages * stageWidth, rowHeight)}/>`,
    [...new Set(coloured)].map(
      (stage) =>
        html`<rect class="stage" style="${stageStyle(kernel, stage)}" ${box(stage * stageWidth, 0, stageWidth, rowHeight)}/>`,
    ),
    indices.map((index) => operationShape(kernel, geometry, index)),
  ];
}

/** The first II in which every stage is at work is the kernel; the pipeline fills before it and drains at the end. */
function phases({ stages, iterations }: Geometry, stageWidth: number, bottom: number): Content {
  if (iterations < stages) return undefined;
  const label = (text: string, stage: number, style = 'phase'): Markup =>
    html`<text class="${style}" x="${rounded(LEFT + stage * stageWidth)}" y="10">${text}</text>`;
  const hasRoom = (stages - 1) * stageWidth > 110;
  return [
    html`<rect class="steady" ${box(LEFT + (stages - 1) * stageWidth, TOP - 4, stageWidth, bottom - TOP + 4)} rx="3"/>`,
    label('kernel', stages - 0.5, 'phase strong'),
    hasRoom && [label('prologue', (stages - 1) / 2), label('epilogue', iterations + (stages - 1) / 2)],
  ];
}

function axis({ stages, iterations }: Geometry, ii: number, stageWidth: number, bottom: number): Content {
  const step = Math.ceil(48 / stageWidth);
  return Array.from({ length: Math.ceil((iterations + stages - 1) / step) }, (_, tick) => {
    const x = rounded(LEFT + tick * step * stageWidth);
    return html`<path class="rule" d="M${x} ${TOP}V${rounded(bottom + 12)}"/><text class="tick" x="${rounded(x + 3)}" y="${rounded(bottom + 9)}">${tick * step * ii}</text>`;
  });
}

export function overlapCard(kernel: PageKernel, width: number): Markup {
  const { ii } = kernel.schedule;
  const geometry = geometryOf(kernel);
  const { stages, iterations, rowHeight, cycleWidth } = geometry;
  const [stageWidth, bottom] = [ii * cycleWidth, TOP + iterations * (rowHeight + GAP)];
  const shape = iterationShape(kernel, geometry);
  const rows = Array.from({ length: iterations }, (_, iteration) => {
    const y = TOP + iteration * (rowHeight + GAP);
    return html`<text class="tick" x="0" y="${rounded(y + rowHeight / 2)}">${iteration > 0 ? `i+${iteration}` : 'i'}</text>
<g transform="translate(${rounded(LEFT + iteration * stageWidth)} ${rounded(y)})">${shape}</g>\n`;
  });
  const note = `An iteration starts every ${ii === 1 ? 'cycle' : `${ii} cycles`} and runs through ${plural(stages, 'stage')}, each in its own colour. Cycles run to the right.`;
  const svg = html`<svg class="overlap" role="img" aria-label="Overlapping iterations" viewBox="0 0 ${WIDTH} ${rounded(bottom + AXIS)}">
${axis(geometry, ii, stageWidth, bottom)}${rows}${phases(geometry, stageWidth, bottom)}</svg>`;
  return card('Overlapping iterations', note, svg, width);
}
