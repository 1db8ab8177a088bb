/** What `epicc bench` found, as text for a terminal and as Markdown. */
import { diffArrays } from 'diff';
import type { BaselineLoop } from '../study/baseline.js';
import type { BenchCase, BenchResult } from '../study/bench.js';
import { type Change, type LoopComparison, percentChange, verdictOf } from '../study/comparison.js';
import { printable } from '../support/diagnostics.js';
import { joinLines, textTable } from './text-table.js';

const METRIC_NAMES: Readonly<Record<Change['metric'], string>> = {
  ii: 'II per iteration',
  bound: 'bound on II',
  stages: 'stages',
  registers: 'registers',
  spills: 'spills',
  codeBytes: 'code bytes',
  cycles: 'cycles',
};

const STATUSES = ['failed', 'regressed', 'worse', 'better', 'changed', 'new', 'unchanged'] as const;

export function statusOf(item: BenchCase): (typeof STATUSES)[number] {
  return item.kind === 'compared' ? (verdictOf(item) ?? 'unchanged') : item.kind;
}

function changeCells({ metric, before, after, verdict }: Change): string[] {
  const shown = (value?: number): string => (value === undefined ? 'none' : `${Number(value.toFixed(3))}`);
  const percent = before && after !== undefined ? percentChange(before, after) : 0;
  const share = percent === 0 ? '' : `${percent > 0 ? '+' : ''}${Number(percent.toPrecision(3))}%`;
  return [METRIC_NAMES[metric], `${shown(before)} → ${shown(after)}`, share, verdict];
}

/** A line for each cycle, marked as in a unified diff. Nothing, where the kernels are alike or one is unknown. */
function kernelDifference({ before, after }: LoopComparison): string[] {
  if (!before.kernel || !after.kernel) return [];
  const parts = diffArrays(before.kernel, after.kernel);
  if (!parts.some(({ added, removed }) => added || removed)) return [];
  return parts.flatMap(({ added, removed, value }) =>
    value.map((cycle) => `${added ? '+' : removed ? '-' : ' '} ${cycle || '(empty)'}`),
  );
}

function pipeliningNote({ before, after }: LoopComparison): string[] {
  if (before.ii === undefined) return after.ii === undefined ? [] : ['it is now pipelined'];
  return after.ii === undefined ? [`it is no longer pipelined: ${after.notPipelined}`] : [];
}

const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

function loopTitle(loop: BaselineLoop & { readonly file?: string; readonly line?: number }): string {
  return `${loop.file === undefined ? '' : `${loop.file}:${loop.line}, `}in ${loop.function}: ${loop.source}`;
}

/** All that there is to say of one program on one machine. */
export function caseDetails(item: BenchCase): string[] {
  if (item.kind === 'failed') return item.error.split('\n');
  if (item.kind === 'new') return [];
  return [
    ...textTable(item.changes.map(changeCells)),
    ...item.loops.flatMap((loop) => [
      loopTitle(loop.after),
      ...indented([...pipeliningNote(loop), ...textTable(loop.changes.map(changeCells))]),
      ...kernelDifference(loop),
    ]),
    ...item.addedLoops.map((loop) => `new loop at ${loopTitle(loop)}`),
    ...item.removedLoops.map((loop) => `loop gone, ${loopTitle(loop)}`),
  ];
}

function summary({ cases, skipped, updated, passed }: BenchResult): string {
  const counts = STATUSES.flatMap((status) => {
    const count = cases.filter((item) => statusOf(item) === status).length;
    return count > 0 ? [`${count} ${status}`] : [];
  });
  const others = skipped > 0 ? `; ${skipped} in the baseline not measured` : '';
  return `${updated ? 'Baseline written' : passed ? 'Passed' : 'FAILED'}: ${counts.join(', ')}${others}.`;
}

/** The gravest first. A new baseline's every program is new, which is not worth a list. */
function noteworthy({ cases, updated }: BenchResult): BenchCase[] {
  const rank = (item: BenchCase): number => STATUSES.indexOf(statusOf(item));
  return cases
    .filter((item) => statusOf(item) !== 'unchanged' && !(updated && item.kind === 'new'))
    .sort((a, b) => rank(a) - rank(b));
}

export function benchText(result: BenchResult): string {
  const sections = noteworthy(result).flatMap((item) => [
    `${item.program} on ${item.machine}: ${statusOf(item)}`,
    ...indented(caseDetails(item)),
    '',
  ]);
  return joinLines([...sections, summary(result)]);
}

/** A fence longer than any run of backticks inside it, so that nothing inside can close it. */
function fenceFor(text: string, least: number): string {
  return '`'.repeat(Math.max(least, ...[...text.matchAll(/`+/g)].map(([run]) => run.length + 1)));
}

function codeSpan(text: string): string {
  const fence = fenceFor(text, 1);
  return `${fence} ${printable(text)} ${fence}`;
}

export function benchMarkdown(result: BenchResult): string {
  const sections = noteworthy(result).flatMap((item) => {
    const details = caseDetails(item);
    const fence = fenceFor(details.join('\n'), 3);
    const block = details.length > 0 ? ['', `${fence}diff`, ...details, fence] : [];
    return ['', `### ${codeSpan(item.program)} on ${codeSpan(item.machine)}: ${statusOf(item)}`, ...block];
  });
  return joinLines(['## Schedule quality', '', `**${summary(result)}**`, ...sections]);
}
