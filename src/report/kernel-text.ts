/** Kernels on a terminal, as cycles by units. */
import type { ExplainedLoops } from '../driver/explain.js';
import { type KernelView, loopKernelView, stageOf } from './kernel-view.js';
import { inLanes, moduloTable, type Occupant, type UnitColumn } from './modulo-table.js';
import { joinLines, section, textTable } from './text-table.js';

function headings({ name, count, lanes, tallied, critical }: UnitColumn): string[] {
  const mark = critical ? '!' : '';
  if (tallied || count === 1) return [name + mark];
  return Array.from({ length: lanes }, (_, lane) => `${name}.${lane}${mark}`);
}

export function kernelGrid(view: KernelView): string[] {
  const { columns, rows, idle } = moduloTable(view);
  const occupantText = (occupant: Occupant | undefined): string => {
    if (!occupant) return '.';
    const { name } = view.operations[occupant.operation];
    return occupant.held ? `(${name})` : `${name}[${stageOf(view, occupant.operation)}]`;
  };
  const cellTexts = (column: UnitColumn, cell: readonly Occupant[]): string[] =>
    column.tallied ? [`${cell.length}/${column.count}`] : inLanes(column, cell).map(occupantText);
  const grid = textTable([
    ['cycle', ...columns.flatMap(headings)],
    ...rows.map(({ label, cells }) => [label, ...columns.flatMap((column, index) => cellTexts(column, cells[index]))]),
  ]);
  return idle.length > 0 ? [...grid, `idle: ${idle.join(', ')}`] : grid;
}

const LEGEND = 'op[n] issues in stage n; (op) still holds the unit; ! marks the resources that bound the II';

/** To follow the table of loops. */
export function kernelsText({ loops, listings }: ExplainedLoops): string {
  const lines = loops.flatMap((loop) => {
    if (!loop.pipelined) return [];
    const title = `Kernel of ${loop.file}:${loop.line}, in ${loop.function}, II ${loop.ii}`;
    return section(title, kernelGrid(loopKernelView(loop, listings.get(loop))));
  });
  return lines.length === 0 ? '' : `\n${joinLines([...lines, '', LEGEND])}`;
}
