/** The page of `epicc loops --html`: a list of the loops, and every view of the one that is chosen. */
import { basename } from 'node:path';
import type { ExplainedLoops } from '../../driver/explain.js';
import type { Listing } from '../../driver/listing.js';
import type { MachineOp } from '../../mcode/mcode.js';
import type { LoopReport, PipelinedLoop } from '../../schedule/loop-report.js';
import { getOrMake } from '../../support/memo.js';
import { loopKernelView } from '../kernel-view.js';
import { codePanes } from './code-panes.js';
import { type DrawGraph, loadGraphviz } from './graph-picture.js';
import { kernelCards } from './kernel-cards.js';
import { type LineKeys, lineKeys, operationMarks, type PageKernel } from './kernel-marks.js';
import { type Content, html, type Markup } from './page.js';
import { card, type Figure, figures, plural, rounded } from './parts.js';
import { schedulePage } from './schedule-frame.js';

interface Entry {
  readonly id: string;
  readonly loop: LoopReport;
  readonly listing: Listing | undefined;
  readonly kernel: PageKernel | undefined;
}

const SCHEMAS: Readonly<Record<PipelinedLoop['schema'], string>> = {
  buffered: 'one sequential iteration, for the loop buffers',
  rotating: 'kernel only, on rotating registers',
  expanded: 'modulo variable expansion',
  'one-stage': 'one stage, without overlap',
};

function entriesOf({ loops, listings }: ExplainedLoops, keyOf: LineKeys): Entry[] {
  return loops.map((loop, index) => {
    const [id, listing] = [`loop${index + 1}`, listings.get(loop)];
    return { id, loop, listing, kernel: loop.pipelined ? { ...loopKernelView(loop, listing), id, keyOf } : undefined };
  });
}

function instanceMarks({ loop, kernel }: Entry): [MachineOp, Markup][] {
  if (!loop.pipelined || !kernel) return [];
  return loop.working.installed.instances.flatMap((ops, index) =>
    ops.map((op): [MachineOp, Markup] => [op, operationMarks(kernel, index)]),
  );
}

/** Each function's code is in the page once; the script moves it to the loop that is chosen. */
function codeStore(entries: readonly Entry[], { sources }: ExplainedLoops, keyOf: LineKeys): Markup {
  const marksOf = new Map(entries.flatMap(instanceMarks));
  const sharing = new Map<Listing | Entry, Entry[]>();
  for (const entry of entries) getOrMake(sharing, entry.listing ?? entry, () => []).push(entry);
  const panes = [...sharing.values()].map((group) => {
    const places = group.map(({ loop }) => loop);
    const ids = group.map(({ id }) => id).join(' ');
    return html`<div class="code" data-for="${ids}">${codePanes(group[0].listing, places, { sources, keyOf, marksOf })}</div>\n`;
  });
  return html`<div hidden>${panes}</div>`;
}

function figuresOf({ ii, unroll, stages, operations, kernelCopies, rotatingRegisters }: PipelinedLoop): Figure[] {
  const rotating = Object.entries(rotatingRegisters).filter(([, count]) => count > 0);
  return [
    [ii, 'initiation interval'],
    [rounded(ii / unroll), unroll > 1 ? `cycles an iteration, unrolled ×${unroll}` : 'cycles an iteration'],
    [stages, stages === 1 ? 'stage' : 'stages'],
    [operations, 'operations'],
    [rounded(operations / ii, 1), 'operations a cycle'],
    ...(kernelCopies > 1 ? [[kernelCopies, 'copies of the kernel'] as const] : []),
    ...rotating.map(([file, count]): Figure => [count, `rotating ${file}`]),
  ];
}

function loopArticle({ id, loop, kernel }: Entry, keyOf: LineKeys, draw: DrawGraph): Markup {
  const note = 'Point at a line or an operation to light it everywhere; click to keep it lit.';
  const code = card('Source and assembly', note, html`<div class="code-slot"></div>`);
  const how = loop.pipelined ? [`${loop.scheduler} scheduler`, SCHEMAS[loop.schema]] : [];
  const body: Content = loop.pipelined
    ? kernel && [
        figures(figuresOf(loop)),
        kernelCards(kernel, { ...loop, bounds: loop.working.result.bounds }, draw, code),
      ]
    : html`<div class="cards">${card('Not pipelined', undefined, html`<p class="limit">Because ${loop.reason}.</p>`)}${code}</div>`;
  return html`<article id="${id}" data-start="${keyOf(loop)}" hidden>
<h2>${loop.function} <span class="faint">${loop.file}:${loop.line}</span></h2>
<p class="faint">${[...how, ...loop.remarks].join(' · ')}</p>${body}</article>\n`;
}

function loopLink({ id, loop }: Entry): Markup {
  const outcome = loop.pipelined ? html`<b>II ${loop.ii}</b>` : html`<small>not pipelined</small>`;
  return html`<a href="#${id}" class="${loop.pipelined && 'pipelined'}">${loop.function} <small>${basename(loop.file)}:${loop.line}</small> ${outcome}</a>`;
}

export async function loopsPage(explained: ExplainedLoops, files: readonly string[]): Promise<string> {
  const keyOf = lineKeys();
  const isInHeader = ({ loop }: Entry): number => Number(!files.includes(loop.file));
  // The page opens on its first kernel, which should be the user's own.
  const entries = entriesOf(explained, keyOf).toSorted((a, b) => isInHeader(a) - isInHeader(b));
  const draw = await loadGraphviz();
  const pipelined = entries.filter(({ kernel }) => kernel).length;
  return schedulePage(
    `Loops of ${files.map((file) => basename(file)).join(', ')}`,
    `${plural(entries.length, 'loop')}, ${pipelined} pipelined, on ${explained.machine}`,
    [
      entries.length > 1 && html`<nav aria-label="Loops">${entries.map(loopLink)}</nav>`,
      html`<noscript>This page needs JavaScript to show a loop.</noscript>`,
      entries.map((entry) => loopArticle(entry, keyOf, draw)),
      codeStore(entries, explained, keyOf),
    ],
  );
}
