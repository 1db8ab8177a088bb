/** The page of `epicc pipeline --html`: reservation tables, collision vectors and state diagrams. */
import { basename } from 'node:path';
import type { DelayAnalysis, PipelineAnalysis } from '../../hazards/pipeline/analysis.js';
import type { ListedArc, ModuloAnalysis } from '../../hazards/pipeline/modulo-analysis.js';
import type { Pipeline } from '../../hazards/pipeline/pipeline.js';
import { tableLength } from '../../machine/tables.js';
import { getOrMake } from '../../support/memo.js';
import { pipelineText } from '../pipeline-text.js';
import { functionMarks } from '../reservation-grid.js';
import { type DrawGraph, loadGraphviz, type PictureEdge } from './graph-picture.js';
import { colourStyle } from './kernel-marks.js';
import { type Content, html, type Markup } from './page.js';
import { card, figures, plural, rounded } from './parts.js';
import { schedulePage } from './schedule-frame.js';

/** A larger diagram is a tangle, and slow to lay out. */
const MAX_ARCS = 300;
const FEW_STATES = 6;

interface DiagramState {
  readonly lines: readonly string[];
  readonly arcs: readonly { readonly to: number; readonly label: string; readonly marked: boolean }[];
}

function tableGrid(pipeline: Pipeline, columns?: number): Markup {
  const marks = functionMarks(pipeline);
  const cycles = [...Array(columns ?? tableLength(pipeline.functions.flatMap(({ table }) => table))).keys()];
  const cell = (stage: number, time: number): Content =>
    pipeline.functions.map(
      ({ name, table }, fn) =>
        table.some(({ resource, cycle }) => resource === stage && cycle === time) &&
        html`<span class="chip" title="${name}" style="${colourStyle(fn)}">${marks[fn]}</span>`,
    );
  const rows = pipeline.stages.map(
    (name, stage) => html`<tr><th>${name}</th>${cycles.map((time) => html`<td>${cell(stage, time)}</td>`)}</tr>`,
  );
  return html`<div class="pane"><table class="reservations even" style="min-width:${(cycles.length + 2) * 1.8}rem"><thead><tr><th></th>${cycles.map((time) => html`<th>${time}</th>`)}</tr></thead><tbody>${rows}</tbody></table></div>`;
}

function latencyStrip(forbidden: readonly number[], last: number): Markup {
  const latencies = Array.from({ length: last }, (_, index) => index + 1);
  return html`<p class="latencies"><span class="faint">Latencies, the forbidden ones struck out:</span> ${latencies.map(
    (latency) => (forbidden.includes(latency) ? html`<s>${latency}</s>` : html`<b>${latency}</b>`),
  )}</p>`;
}

/** Arcs between two states are one edge, apart from the marked ones. */
function edgesOf({ arcs }: DiagramState, from: number): PictureEdge[] {
  const merged = new Map<string, DiagramState['arcs'][number][]>();
  for (const arc of arcs) getOrMake(merged, `${arc.to} ${arc.marked}`, () => []).push(arc);
  return [...merged.values()].map((group) => {
    const [{ to, marked }] = group;
    const label = group.map((arc) => arc.label).join(',');
    return { from, to, label, classes: marked ? 'critical' : '', heavy: marked, backward: to < from };
  });
}

function diagramCard(
  title: string,
  note: Content,
  states: readonly DiagramState[],
  count: number,
  draw: DrawGraph,
): Markup {
  const edges = states.flatMap(edgesOf);
  if (states.length === 0 || edges.length > MAX_ARCS) {
    return card(title, `With ${plural(count, 'state')}, it is too large to draw.`, undefined, 7);
  }
  const id = (state: number): string => `${title.replace(/\W/g, '')}-${state}`;
  const picture = draw({
    description: title,
    direction: states.length <= FEW_STATES ? 'LR' : 'TB',
    nodes: states.map(({ lines }, index) => ({
      lines,
      marks: html`data-op="${id(index)}" style="${colourStyle(index === 0 ? 2 : 0)}"`,
    })),
    edges: edges.map((edge) => ({ ...edge, marks: html`data-ends="${id(edge.from)} ${id(edge.to)}"` })),
  });
  return card(title, note, picture, 7);
}

function arcLabel(pipeline: Pipeline, arc: ListedArc): string {
  const fn = pipeline.functions.findIndex(({ name }) => name === arc.function);
  return `${pipeline.functions.length > 1 ? functionMarks(pipeline)[fn] : ''}${arc.latency}`;
}

/** The analysis gives the best cycle as latencies; its states are those from which they lead back to the start. */
function bestCycleArcs({ diagram = [], malCycle = [] }: PipelineAnalysis): Set<ListedArc> {
  for (const start of diagram.keys()) {
    const path: ListedArc[] = [];
    for (const latency of malCycle) {
      const arc = diagram[path.at(-1)?.to ?? start].arcs.find((candidate) => candidate.latency === latency);
      if (!arc) break;
      path.push(arc);
    }
    if (path.length === malCycle.length && path.at(-1)?.to === start) return new Set(path);
  }
  return new Set();
}

function classicalCards(analysis: PipelineAnalysis, draw: DrawGraph): Content {
  const { pipeline, forbidden, collisionVector, diagram = [], malCycle } = analysis;
  const best = bestCycleArcs(analysis);
  const states = diagram.map(({ vectors, arcs }) => ({
    lines: vectors.map((vector) => vector || 'empty'),
    arcs: arcs.map((arc) => ({
      to: arc.to,
      label: arcLabel(pipeline, arc) + (arc.latency > collisionVector.length ? '+' : ''),
      marked: best.has(arc),
    })),
  }));
  const note = [
    'States are collision vectors, the first in green, and arcs are latencies. ',
    malCycle && html`<b class="bad">Red</b> is the best cycle, (${malCycle.join(', ')}).`,
  ];
  const marks = functionMarks(pipeline);
  const legend = pipeline.functions.map(({ name }, fn) => name !== marks[fn] && ` ${marks[fn]} is ${name}.`);
  const table = [tableGrid(pipeline), latencyStrip(forbidden, collisionVector.length + 1)];
  return [
    card('Reservation table', ['Stages by cycles.', legend], table, 5),
    diagramCard('State diagram', note, states, analysis.states, draw),
  ];
}

function moduloCards({ ii, pipeline, forbidden, maxInitiations, ...modulo }: ModuloAnalysis, draw: DrawGraph): Content {
  const states = (modulo.diagram ?? []).map(({ arcs }) => ({
    lines: [`{${arcs.map((arc) => arcLabel(pipeline, arc)).join(',')}}`],
    arcs: arcs.map((arc) => ({ to: arc.to, label: arcLabel(pipeline, arc), marked: arc.primary })),
  }));
  const note = html`States are the latencies that are still permissible. <b class="bad">Red</b> arcs are on primary paths.`;
  const table = [tableGrid(pipeline, ii), latencyStrip(forbidden, ii - 1)];
  return [
    card(
      `Cyclic reservation table at II ${ii}`,
      `At most ${plural(maxInitiations, 'initiation')} in one II.`,
      table,
      5,
    ),
    diagramCard('MS-state diagram', note, states, modulo.states, draw),
  ];
}

function delaysCard({ pipeline, addedCycles, forbidden, collisionVector, mal }: DelayAnalysis): Markup {
  if (addedCycles === 0) return card('With delays', 'None are needed: the table meets its lower bound.', undefined);
  const note = `${plural(addedCycles, 'cycle')} longer, with a minimum average latency of ${rounded(mal, 3)}.`;
  return card('With delays', note, [tableGrid(pipeline), latencyStrip(forbidden, collisionVector.length + 1)]);
}

export async function pipelinePage(analysis: PipelineAnalysis, table: string): Promise<string> {
  const { pipeline, modulo, delays } = analysis;
  const draw = await loadGraphviz();
  const size = `${plural(pipeline.stages.length, 'stage')}, ${plural(pipeline.functions.length, 'function')}`;
  return schedulePage(`Pipeline of ${basename(table)}`, size, [
    figures([
      [rounded(analysis.mal, 3), 'minimum average latency'],
      [rounded(analysis.lowerBound, 3), 'its lower bound'],
      [analysis.constantLatency, 'least constant latency'],
      [analysis.states, 'states'],
    ]),
    html`<div class="cards">${[
      classicalCards(analysis, draw),
      modulo && moduloCards(modulo, draw),
      delays && delaysCard(delays),
      card('The whole analysis', undefined, html`<pre class="scrolls">${pipelineText(analysis)}</pre>`),
    ]}</div>`,
  ]);
}
