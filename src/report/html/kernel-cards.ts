/** The views of one modulo schedule, which the loop page and the schedule page share. */
import type { ModuloBounds } from '../../schedule/modulo-problem.js';
import { dependenceCard, SMALL_GRAPH } from './dependence-card.js';
import type { DrawGraph } from './graph-picture.js';
import { operationMarks, type PageKernel } from './kernel-marks.js';
import { lifetimesCard } from './lifetimes-card.js';
import { overlapCard } from './overlap-card.js';
import { type Content, html, type Markup } from './page.js';
import { card, percent, plural } from './parts.js';
import { reservationCard } from './reservation-card.js';

export interface IiExplanation {
  /** Those of the loop, which a kernel that gives up overlap does not share. */
  readonly bounds: ModuloBounds;
  readonly optimal: boolean;
  readonly limit: string;
  readonly advice: readonly string[];
}

function resourceCause({ problem }: PageKernel, { criticalResources: { resources, uses } }: ModuloBounds): string {
  if (resources.length === 0) return 'no resource is limited';
  const units = resources.reduce((sum, index) => sum + problem.resources[index].count, 0);
  const names = resources.map((index) => problem.resources[index].name).join(', ');
  return `${plural(uses, 'use')} of ${plural(units, 'unit')}: ${names}`;
}

function recurrenceCause({ criticalCycle }: ModuloBounds): string {
  if (criticalCycle.length === 0) return 'there is none';
  const total = (field: 'latency' | 'distance'): number => criticalCycle.reduce((sum, edge) => sum + edge[field], 0);
  return `${plural(total('latency'), 'cycle')} over ${plural(total('distance'), 'iteration')}`;
}

function boundBars(kernel: PageKernel, bounds: ModuloBounds): Markup {
  const [{ ii }, { resMii, recMii }] = [kernel.schedule, bounds];
  const bar = (name: string, value: number, kind: string | false): Markup =>
    html`<span>${name}</span><span class="meter ${kind}"><i style="width:${percent(value, Math.max(ii, resMii, recMii))}"></i></span><b>${value}</b>`;
  return html`<div class="bounds">${[
    bar('Resources (ResMII)', resMii, resMii >= recMii && 'critical'),
    html`<small>${resourceCause(kernel, bounds)}</small>`,
    bar('Recurrences (RecMII)', recMii, recMii > resMii && 'critical'),
    html`<small>${recurrenceCause(bounds)}</small>`,
    bar('Achieved (II)', ii, 'achieved'),
  ]}</div>`;
}

function recurrenceSteps(kernel: PageKernel): Content {
  const { criticalCycle, recMii, resMii } = kernel.bounds;
  if (recMii <= resMii) return undefined;
  const steps = criticalCycle.map(({ from, latency, distance }) => {
    const carried = distance > 0 && `, to iteration +${distance}`;
    return html`<li ${operationMarks(kernel, from)}><code>${kernel.operations[from].text}</code><small>${plural(latency, 'cycle')}${carried}</small></li>`;
  });
  return html`<ol class="recurrence pane" aria-label="The critical recurrence">${steps}</ol>`;
}

function explanationCard(kernel: PageKernel, explanation: IiExplanation): Markup {
  const { ii } = kernel.schedule;
  const { bounds, optimal, limit, advice } = explanation;
  const verdict = optimal ? html`<b class="good">No smaller II is possible.</b>` : 'A smaller II is not ruled out.';
  const body = [
    boundBars(kernel, bounds),
    html`<p class="limit"><b>Limit:</b> ${limit}</p>`,
    recurrenceSteps(kernel),
    advice.map((text) => html`<p class="advice"><b>Try:</b> ${text}</p>`),
  ];
  return card(`Why the II is ${ii}`, verdict, body, 4);
}

/** `code` is a card that goes between the overview and the details. */
export function kernelCards(kernel: PageKernel, explanation: IiExplanation, draw: DrawGraph, code?: Content): Markup {
  const width = kernel.operations.length > SMALL_GRAPH ? 12 : 6;
  return html`<div class="cards">${[
    explanationCard(kernel, explanation),
    overlapCard(kernel, 8),
    code,
    reservationCard(kernel),
    dependenceCard(kernel, draw, width),
    lifetimesCard(kernel, width),
  ]}</div>`;
}
