/** The pieces that the loop, schedule and pipeline pages are put together from. */
import { type Content, html, type Markup } from './page.js';

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function rounded(value: number, digits = 2): number {
  return Number(value.toFixed(digits));
}

export function percent(part: number, whole: number): string {
  return `${rounded((100 * part) / whole)}%`;
}

/** `width` is in twelfths of a wide page. */
export function card(title: string, note: Content, body: Content, width = 12): Markup {
  return html`<section class="card" style="--width:${width}">
<header><h3>${title}</h3><p class="faint">${note}</p></header>${body}</section>\n`;
}

export type Figure = readonly [value: string | number, caption: string];

export function figures(list: readonly Figure[]): Markup {
  return html`<dl class="figures">${list.map(([value, caption]) => html`<div><dt>${caption}</dt><dd>${value}</dd></div>`)}</dl>`;
}
