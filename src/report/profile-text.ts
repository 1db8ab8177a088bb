/** Where a run's cycles went, by function and by loop. */
import type { Statistics } from '../driver/simulate.js';
import type { LoopStatistics } from '../sim/simulator.js';
import { type Cell, joinLines, section, textTable } from './text-table.js';

const ROWS_SHOWN = 15;
const CAUSES_SHOWN = 3;

type Stalls = Readonly<Record<string, number>>;

function share(part: number, whole: number): string {
  return `${((100 * part) / Math.max(1, whole)).toFixed(1)}%`;
}

function worstFirst(stalls: Stalls): [string, number][] {
  return Object.entries(stalls).sort(([, a], [, b]) => b - a);
}

function stallCells(stalls: Stalls = {}): Cell[] {
  const causes = worstFirst(stalls);
  const named = causes.slice(0, CAUSES_SHOWN).map(([cause, cycles]) => `${cause} ${cycles}`);
  const total = causes.reduce((sum, [, cycles]) => sum + cycles, 0);
  return [total, [...named, ...(causes.length > CAUSES_SHOWN ? ['…'] : [])].join(', ')];
}

/** The columns from `first` up to `end` are numbers, and line up on the right. */
function numberTable(head: readonly string[], rows: readonly Cell[][], first: number, end: number): string[] {
  if (rows.length === 0) return [];
  const shown = [head, ...rows.slice(0, ROWS_SHOWN)].map((row) => row.map(String));
  const widths = head.map((_, column) => Math.max(...shown.map((row) => row[column].length)));
  const aligned = shown.map((row) =>
    row.map((cell, column) => (column >= first && column < end ? cell.padStart(widths[column]) : cell)),
  );
  const rest = rows.length > ROWS_SHOWN ? [`and ${rows.length - ROWS_SHOWN} more, which --stats lists`] : [];
  return [...textTable(aligned), ...rest];
}

function loopRow(loop: LoopStatistics, total: number): Cell[] {
  const { file, line, lastLine, trips, selfCycles, stalls } = loop;
  const place = `${file}:${line}${lastLine > line ? `-${lastLine}` : ''}`;
  const perTrip = (selfCycles / trips).toFixed(2);
  return [
    place,
    loop.function,
    loop.depth,
    trips,
    selfCycles,
    share(selfCycles, total),
    perTrip,
    ...stallCells(stalls),
  ];
}

export function profileText({ machine, cycles, instructions, stalls, functions, loops = [] }: Statistics): string {
  const functionRows = Object.entries(functions)
    .sort(([, a], [, b]) => b.selfCycles - a.selfCycles)
    .map(([name, one]) => [
      name,
      one.calls,
      one.cycles,
      one.selfCycles,
      share(one.selfCycles, cycles),
      ...stallCells(one.stalls),
    ]);
  const loopRows = loops.map((loop) => loopRow(loop, cycles));
  const stallRows = worstFirst(stalls).map(([cause, lost]) => [cause, lost, share(lost, cycles)]);
  const functionHead = ['function', 'calls', 'cycles', 'own cycles', 'share', 'stalled', 'on'];
  const loopHead = ['lines', 'function', 'depth', 'trips', 'own cycles', 'share', 'a trip', 'stalled', 'on'];
  return `\n${joinLines([
    `${cycles} cycles and ${instructions} instructions on ${machine}: ${(instructions / Math.max(1, cycles)).toFixed(2)} a cycle`,
    ...section('Functions', numberTable(functionHead, functionRows, 1, 6)),
    ...section('Loops (own cycles leave out inner loops and callees)', numberTable(loopHead, loopRows, 2, 8)),
    ...section('Stalls', numberTable(['cause', 'cycles', 'share'], stallRows, 1, 3)),
  ])}`;
}
