/** Draws reservation tables in the form that `epicc pipeline` reads. */
import type { Pipeline } from '../hazards/pipeline/pipeline.js';
import { tableLength } from '../machine/tables.js';
import { textTable } from './text-table.js';

/** A function's mark is its name where all names are single letters, else `x` for a lone one and `A`, `B`… */
export function functionMarks({ functions }: Pipeline): string[] {
  if (functions.every(({ name }) => name.length === 1)) return functions.map(({ name }) => name);
  return functions.map((_, index) => (functions.length === 1 ? 'x' : String.fromCharCode(65 + index)));
}

export function reservationGrid(pipeline: Pipeline, columns?: number): string[] {
  const marks = functionMarks(pipeline);
  const length = columns ?? tableLength(pipeline.functions.flatMap(({ table }) => table));
  const cells = pipeline.stages.map(() => new Array<string>(length).fill(''));
  for (const [fn, { table }] of pipeline.functions.entries()) {
    for (const { resource, cycle } of table) cells[resource][cycle] += marks[fn];
  }
  const rows = [Array.from({ length }, (_, cycle) => String(cycle)), ...cells];
  const width = rows.flat().reduce((most, cell) => Math.max(most, cell.length), 1);
  const labels = ['', ...pipeline.stages];
  return textTable(
    rows.map((row, index) => [labels[index], row.map((cell) => (cell || '.').padStart(width)).join(' ')]),
  );
}
