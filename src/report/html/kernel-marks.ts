/** The attributes by which the page's script finds everything that shows one operation or one source line. */
import type { SourcePosition } from '../../support/diagnostics.js';
import { getOrMake } from '../../support/memo.js';
import { type KernelView, stageOf } from '../kernel-view.js';
import { html, type Markup, seriesColour } from './page.js';

const SERIES_COUNT = 8;
const FIRST_HUE = 260;

export type LineKeys = (place: Pick<SourcePosition, 'file' | 'line'>) => string;

/** Files are numbered, so that a key is short and never holds a user's text. */
export function lineKeys(): LineKeys {
  const files = new Map<string, number>();
  return ({ file, line }) => `${getOrMake(files, file, () => files.size)}-${line}`;
}

/** A kernel with the names that it has in one page. */
export interface PageKernel extends KernelView {
  readonly id: string;
  readonly keyOf: LineKeys;
}

export function operationId({ id }: PageKernel, operation: number): string {
  return `${id}-${operation}`;
}

export function colourStyle(series: number): string {
  return `--c:${seriesColour(series)}`;
}

/** More stages than the page has colours go once around the wheel of hues. */
export function stageStyle({ stages }: PageKernel, stage: number): string {
  if (stages <= SERIES_COUNT) return colourStyle(stage);
  return `--c:oklch(var(--stage-lightness) .14 ${Math.round(FIRST_HUE - (330 * stage) / stages)})`;
}

/** `style` joins the stage's colour. */
export function operationMarks(kernel: PageKernel, operation: number, style = ''): Markup {
  const { position } = kernel.operations[operation];
  const line = position && html` data-line="${kernel.keyOf(position)}"`;
  return html`data-op="${operationId(kernel, operation)}"${line} style="${stageStyle(kernel, stageOf(kernel, operation))};${style}"`;
}
