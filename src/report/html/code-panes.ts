/** A function's source beside its assembly, linked line by line. */
import type { Listing, ListingLine } from '../../driver/listing.js';
import type { MachineOp } from '../../mcode/mcode.js';
import type { SourcePosition } from '../../support/diagnostics.js';
import { getOrMake } from '../../support/memo.js';
import type { LineKeys } from './kernel-marks.js';
import { type Content, html, type Markup } from './page.js';

/** Lines shown around each one that made code. */
const CONTEXT = 3;

export interface CodeContext {
  readonly sources: ReadonlyMap<string, readonly string[]>;
  readonly keyOf: LineKeys;
  /** For the instructions of kernels. */
  readonly marksOf: ReadonlyMap<MachineOp, Markup>;
}

function excerpt(file: string, used: ReadonlySet<number>, { sources, keyOf }: CodeContext): Content {
  const lines = sources.get(file);
  if (!lines) return html`<h4>${file} <span class="faint">was not among the files that were read</span></h4>`;
  const near = [...used].flatMap((line) => Array.from({ length: 2 * CONTEXT + 1 }, (_, step) => line - CONTEXT + step));
  const shown = [...new Set(near)].filter((line) => line >= 1 && line <= lines.length).sort((a, b) => a - b);
  const rows = shown.map((line, index) => [
    index > 0 && shown[index - 1] < line - 1 && html`<div class="quiet"><i>⋮</i></div>`,
    html`<div ${used.has(line) ? html`data-line="${keyOf({ file, line })}"` : html`class="quiet"`}><i>${line}</i>${lines[line - 1]}</div>`,
  ]);
  return html`<h4>${file}</h4>${rows}`;
}

function sourcePane(places: readonly (SourcePosition | undefined)[], context: CodeContext): Markup {
  const used = new Map<string, Set<number>>();
  for (const place of places) if (place) getOrMake(used, place.file, () => new Set()).add(place.line);
  return html`<div class="pane source" tabindex="0"><div>${[...used].map(([file, lines]) => excerpt(file, lines, context))}</div></div>`;
}

function assemblyRow({ text, op, position }: ListingLine, { keyOf, marksOf }: CodeContext): Markup {
  const plain = position ? html`data-line="${keyOf(position)}"` : !op && html`class="quiet"`;
  return html`<div ${(op && marksOf.get(op)) ?? plain}><i>${position?.line}</i>${text}</div>`;
}

/** `loops` are the places of the function's loops, which are shown even where they made no code. */
export function codePanes(
  listing: Listing | undefined,
  loops: readonly SourcePosition[],
  context: CodeContext,
): Markup {
  const lines = listing?.lines ?? [];
  const source = sourcePane([listing?.position, ...loops, ...lines.map(({ position }) => position)], context);
  const assembly = listing
    ? lines.map((line) => assemblyRow(line, context))
    : html`<h4 class="faint">The function has no code of its own: it was inlined, or is not needed.</h4>`;
  return html`${source}<div class="pane assembly" tabindex="0"><div>${assembly}</div></div>`;
}
