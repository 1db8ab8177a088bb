/** A sweep's results as tables for a terminal, and as CSV. */
import { stringify } from 'csv-stringify/sync';
import { type Cost, type Design, designLabel, summarise } from '../study/designs.js';
import type { ExploreResult } from '../study/explore.js';
import { estimateText } from './cost-text.js';
import { type Cell, joinLines, section, textTable } from './text-table.js';

/** A longer list of points is read better from CSV. */
const MOST_POINTS_LISTED = 200;

export const COST_NAMES: Readonly<Record<Cost, string>> = { energy: 'energy', codeBytes: 'code', area: 'area' };
export const DESIGN_HEADINGS = ['design', 'speed-up', 'energy', 'code', 'area', 'on the front of time against'];
export const POINT_HEADINGS = ['program', 'design', 'cycles', 'code bytes', 'energy'];

export function designCells({ label, speedUp, energy, codeBytes, area, areaExtrapolated, fronts }: Design): string[] {
  const ratios = [speedUp, energy, codeBytes].map((ratio) => ratio.toFixed(2));
  return [label, ...ratios, estimateText(area, areaExtrapolated), fronts.map((cost) => COST_NAMES[cost]).join(', ')];
}

export function pointCells(result: ExploreResult): Cell[] {
  return [result.program, designLabel(result), result.cycles ?? 'failed', result.codeBytes ?? '', result.energy ?? ''];
}

export const DESIGN_NOTE =
  'Speed-up, energy and code are geometric means against the first design. Area is the issue logic, in 10⁶ λ²; ~ marks an extrapolation.';

export function exploreText(results: readonly ExploreResult[]): string {
  const { designs, incomplete } = summarise(results);
  const points =
    results.length <= MOST_POINTS_LISTED
      ? textTable([POINT_HEADINGS, ...results.map(pointCells)])
      : [`${results.length} points; --csv, --json and --html list them all.`];
  const table =
    designs.length > 1 ? ['', ...textTable([DESIGN_HEADINGS, ...designs.map(designCells)]), DESIGN_NOTE] : [];
  return joinLines([
    ...points,
    ...table,
    ...section('Left out of the means, since a program failed on them', designs.length > 0 ? incomplete : []),
  ]);
}

/** Each distinct error once, with where it first came. */
export function failuresText(results: readonly ExploreResult[]): string {
  const byError = new Map<string, { first: ExploreResult; count: number }>();
  for (const result of results) {
    if (result.error === undefined) continue;
    const { first = result, count = 0 } = byError.get(result.error) ?? {};
    byError.set(result.error, { first, count: count + 1 });
  }
  const lines = [...byError].flatMap(([error, { first, count }]) => [
    `${first.program} failed on ${designLabel(first)}${count > 1 ? ` (and so did ${count - 1} more)` : ''}:`,
    ...error.split('\n').map((line) => `  ${line}`),
  ]);
  return lines.length > 0 ? joinLines(lines) : '';
}

const CSV_FIELDS = [
  'cycles',
  'instructions',
  'codeBytes',
  'spills',
  'energy',
  'area',
  'areaExtrapolated',
  'error',
] as const;

/** Text that a spreadsheet would take for a formula gets a `'` before it. */
export function exploreCsv(results: readonly ExploreResult[]): string {
  const parameters = [...new Set(results.flatMap(({ params }) => Object.keys(params)))];
  const rows = results.map((result) => {
    const values: Partial<Record<(typeof CSV_FIELDS)[number], unknown>> = result;
    const { program, machine, params, options } = result;
    return [
      program,
      machine,
      ...parameters.map((name) => params[name]),
      options,
      ...CSV_FIELDS.map((field) => values[field]),
    ];
  });
  const cast = { boolean: String, string: (text: string) => text.replace(/^\s*[=+\-@＝＋－＠]|^[\t\r]/, "'$&") };
  return stringify([['program', 'machine', ...parameters, 'options', ...CSV_FIELDS], ...rows], { cast });
}
