/** A suite's comparison as text. */
import Table from 'cli-table3';
import { printable } from '../../src/support/diagnostics.js';
import { type Comparison, isMeasured, type Measured, type Summary } from './comparison.js';

export interface SuiteResult {
  readonly suite: string;
  readonly results: readonly Comparison[];
  readonly summary: Summary;
}

interface Column {
  readonly heading: string;
  readonly align?: 'left';
  readonly onlyWithBest?: true;
  readonly cell: (row: Measured) => string | number | undefined;
  readonly total?: (summary: Summary) => string | undefined;
}

const ratio = (value: number | undefined): string | undefined => value?.toFixed(2);
const shortFlags = (flags: string): string =>
  flags.replace(/ -fmodulo-sched.*/, ' modulo').replace('-funroll-loops', 'unroll');

function share({ pipelined, candidates }: Measured['loops']): string {
  return candidates === 0 ? '' : `${((100 * pipelined) / candidates).toFixed(1)}%`;
}

const COLUMNS: readonly Column[] = [
  { heading: 'program', align: 'left', cell: ({ program }) => printable(program), total: () => 'geometric mean' },
  { heading: 'epicc', cell: ({ epicc }) => epicc.cycles },
  { heading: 'GCC -O3', cell: ({ gcc }) => gcc.cycles },
  {
    heading: 'speedup',
    cell: ({ gcc, epicc }) => ratio(gcc.cycles / epicc.cycles),
    total: ({ speedup }) => ratio(speedup),
  },
  { heading: 'GCC best', onlyWithBest: true, cell: ({ gccBest }) => gccBest?.cycles },
  {
    heading: 'speedup',
    onlyWithBest: true,
    cell: ({ gccBest, epicc }) => ratio(gccBest && gccBest.cycles / epicc.cycles),
    total: ({ speedupOverBest }) => ratio(speedupOverBest),
  },
  { heading: 'with', align: 'left', onlyWithBest: true, cell: ({ gccBest }) => gccBest && shortFlags(gccBest.flags) },
  { heading: 'bytes', cell: ({ epicc }) => epicc.codeBytes },
  { heading: 'GCC bytes', cell: ({ gcc }) => gcc.codeBytes },
  {
    heading: 'size',
    cell: ({ gcc, epicc }) => ratio(epicc.codeBytes / gcc.codeBytes),
    total: ({ sizeRatio }) => ratio(sizeRatio),
  },
  {
    heading: 'pipelined',
    cell: ({ loops }) => `${loops.pipelined}/${loops.candidates}`,
    total: ({ loops }) => share(loops),
  },
  { heading: 'II', align: 'left', cell: ({ iis }) => iis.slice(0, 6).join(' ') + (iis.length > 6 ? ' …' : '') },
];

function figures({ results, summary }: SuiteResult): string {
  const columns = COLUMNS.filter((column) => !column.onlyWithBest || summary.speedupOverBest !== undefined);
  const table = new Table({
    head: columns.map(({ heading }) => heading),
    colAligns: columns.map(({ align }) => align ?? 'right'),
    style: { compact: true, head: [], border: [] },
  });
  table.push(...results.filter(isMeasured).map((row) => columns.map(({ cell }) => cell(row))));
  table.push(columns.map(({ total }) => total?.(summary)));
  return table.toString();
}

export function formatSuite(result: SuiteResult): string {
  const { suite, results, summary } = result;
  const failures = results.flatMap((row) =>
    isMeasured(row) ? [] : [`FAILED ${printable(row.program)}: ${row.error}`],
  );
  const heading = `${suite}: ${summary.programs} measured${summary.failed > 0 ? `, ${summary.failed} failed and left out` : ''}`;
  return [heading, ...(summary.programs > 0 ? [figures(result)] : []), ...failures, ''].join('\n');
}
