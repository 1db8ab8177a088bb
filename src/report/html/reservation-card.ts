/** The modulo reservation table. Its cells also carry what the page's status line says of each operation. */
import { stageOf } from '../kernel-view.js';
import { inLanes, moduloTable, type Occupant, type UnitColumn } from '../modulo-table.js';
import { operationMarks, type PageKernel } from './kernel-marks.js';
import { type Content, html, type Markup } from './page.js';
import { card, percent } from './parts.js';

function about(kernel: PageKernel, operation: number): string {
  const { text, position } = kernel.operations[operation];
  const { ii, times } = kernel.schedule;
  const when = `cycle ${times[operation]}: stage ${stageOf(kernel, operation)}, row ${times[operation] % ii}`;
  return [text, when, ...(position ? [`${position.file}:${position.line}`] : [])].join('  ·  ');
}

function chip(kernel: PageKernel, { operation, held }: Occupant): Markup {
  const marks = operationMarks(kernel, operation);
  return html`<span class="chip${held && ' held'}" tabindex="0" ${marks} data-about="${about(kernel, operation)}">${kernel.operations[operation].name}<sub>${stageOf(kernel, operation)}</sub></span>`;
}

function cellsOf(kernel: PageKernel, column: UnitColumn, cell: readonly Occupant[]): Content {
  if (column.tallied) return html`<td class="tally">${cell.length}/${column.count}</td>`;
  return inLanes(column, cell).map((occupant) => html`<td>${occupant && chip(kernel, occupant)}</td>`);
}

function heading({ name, count, uses, lanes, tallied, critical }: UnitColumn, ii: number): Markup {
  const isLimited = Number.isFinite(count);
  const busy = isLimited && `${Math.round((100 * uses) / (count * ii))}%`;
  const meter = isLimited && html`<span class="meter"><i style="width:${percent(uses, count * ii)}"></i></span>`;
  const units = isLimited && count > 1 && ` ×${count}`;
  return html`<th colspan="${tallied ? 1 : lanes}" class="${critical && 'critical'}">${name}${units} <small>${busy}</small>${meter}</th>`;
}

export function reservationCard(kernel: PageKernel): Markup {
  const { columns, rows, idle } = moduloTable(kernel);
  const body = rows.map(
    ({ label, cells }) =>
      html`<tr><th>${label}</th>${columns.map((column, index) => cellsOf(kernel, column, cells[index]))}</tr>\n`,
  );
  const note = [
    'The units that the scheduler reserved in each cycle of the kernel. Subscripts are stages. ',
    columns.some(({ critical }) => critical) && html`<b class="bad">Red</b> units set ResMII. `,
    rows.some(({ cells }) => cells.flat().some(({ held }) => held)) && 'A dashed operation issued earlier. ',
    idle.length > 0 && `Idle: ${idle.join(', ')}.`,
  ];
  const head = html`<tr><th>cycle</th>${columns.map((column) => heading(column, kernel.schedule.ii))}</tr>`;
  const table = html`<div class="pane"><table class="reservations"><thead>${head}</thead><tbody>${body}</tbody></table></div>`;
  return card('Modulo reservation table', note, table);
}
