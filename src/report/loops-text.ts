/** Views of what became of each loop. */
import type { LoopReport, PipelinedLoop } from '../schedule/loop-report.js';
import { type Cell, joinLines, jsonDocument, section, textTable } from './text-table.js';

function placeOf({ file, line }: LoopReport): string {
  return `${file}:${line}`;
}

function rowOf(loop: LoopReport): Cell[] {
  const start = [placeOf(loop), loop.function];
  if (!loop.pipelined) return [...start, '-', '-', '-', loop.unroll, `not pipelined: ${loop.reason}`];
  const mii = Math.max(loop.resMii, loop.recMii);
  return [...start, `${loop.ii}${loop.optimal ? '*' : ''}`, mii, loop.stages, loop.unroll, loop.limit];
}

export function loopTable(loops: readonly LoopReport[]): string[] {
  if (loops.length === 0) return [];
  const table = textTable([['loop', 'function', 'II', 'MII', 'stages', 'unroll', 'limit'], ...loops.map(rowOf)]);
  return loops.some((loop) => loop.pipelined && loop.optimal) ? [...table, '* proved optimal'] : table;
}

function recurrenceLines({ recurrence, recMii, resMii }: PipelinedLoop): string[] {
  if (recMii <= resMii) return [];
  const rows = recurrence.map(({ operation, line, column, source = '', through, latency, distance }) => {
    const carried = distance > 0 ? `, to iteration +${distance}` : '';
    return [line ? `${line}:${column}` : '', source, operation, `${latency} through ${through}${carried}`];
  });
  return ['the recurrence, with the cycles to each next step:', ...textTable(rows).map((line) => `  ${line}`)];
}

function detailsOf(loop: LoopReport): string[] {
  const explained = loop.pipelined ? [...recurrenceLines(loop), ...loop.advice.map((advice) => `try: ${advice}`)] : [];
  const title = `${placeOf(loop)}, in ${loop.function}${loop.pipelined ? `, II ${loop.ii}` : ''}`;
  return section(title, [...loop.remarks, ...explained]);
}

export function loopsText(loops: readonly LoopReport[]): string {
  return joinLines(loops.length === 0 ? ['There are no loops.'] : [...loopTable(loops), ...loops.flatMap(detailsOf)]);
}

export function loopsJson(loops: readonly LoopReport[]): string {
  return jsonDocument({ loops: loops.map((loop) => ({ ...loop, working: undefined })) });
}
