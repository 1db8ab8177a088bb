/** Each value from its definition to its last use, and the registers that the overlap makes of that. */
import { lifetime, maxLive, valuesOf } from '../../schedule/modulo/measures.js';
import type { ModuloEdge } from '../../schedule/modulo-problem.js';
import { getOrMake } from '../../support/memo.js';
import { operationMarks, type PageKernel } from './kernel-marks.js';
import { html, type Markup } from './page.js';
import { card, percent, plural } from './parts.js';

interface Life {
  readonly edges: readonly ModuloEdge[];
  readonly producer: number;
  readonly start: number;
  readonly length: number;
}

function livesByFile({ problem, schedule: { ii, times }, valueFiles }: PageKernel): Map<string, Life[]> {
  const lives = valuesOf(problem).map((edges) => {
    const producer = edges.reduce((first, { from }) => (times[from] < times[first] ? from : first), edges[0].from);
    return { edges, producer, start: times[producer], length: lifetime(edges, times, ii) };
  });
  const files = new Map<string, Life[]>();
  for (const life of lives.sort((a, b) => a.start - b.start || a.length - b.length)) {
    getOrMake(files, valueFiles?.get(life.edges[0].value ?? -1) ?? 'values', () => []).push(life);
  }
  return files;
}

function lifeRow(kernel: PageKernel, { edges, producer, start, length }: Life, span: number): Markup {
  const { ii, times } = kernel.schedule;
  const uses = edges.map(({ to, distance }) => {
    const left = `left:${percent(times[to] + distance * ii, span)}`;
    return html`<i class="use" ${operationMarks(kernel, to, left)}></i>`;
  });
  const bar = html`<i class="bar" style="left:${percent(start, span)};width:${percent(length, span)}"></i>`;
  const registers = Math.max(1, Math.ceil(length / ii));
  return html`<div class="life" ${operationMarks(kernel, producer)}><code>${kernel.operations[producer].text}</code><span class="track">${bar}${uses}</span><small>${length}</small><small>×${registers}</small></div>\n`;
}

export function lifetimesCard(kernel: PageKernel, width: number): Markup {
  const { problem, schedule } = kernel;
  const files = [...livesByFile(kernel)];
  if (files.length === 0) return card('Register lifetimes', 'No value passes between operations.', undefined, width);
  const span = files.flatMap(([, lives]) => lives).reduce((end, { start, length }) => Math.max(end, start + length), 1);
  const groups = files.map(([file, lives]) => {
    const most = maxLive({ ...problem, edges: lives.flatMap(({ edges }) => edges) }, schedule);
    return html`<h4>${file} <span class="faint">${plural(lives.length, 'value')}, at most ${most} live at once</span></h4>
${lives.map((life) => lifeRow(kernel, life, span))}`;
  });
  const note =
    'From definition to last use, with a dot at each use and a rule at each II; then the cycles, and the registers that the overlapping copies need.';
  const body = html`<div class="pane lives" style="--ii:${percent(schedule.ii, span)}">${groups}</div>`;
  return card('Register lifetimes', note, body, width);
}
