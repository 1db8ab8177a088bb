/** Compiles files for their loops' reports, and keeps the source and the assembly that they speak of. */
import type { LoopReport } from '../schedule/loop-report.js';
import type { SourceText } from '../support/source-text.js';
import {
  beginCompilation,
  type Compilation,
  type Findings,
  mapReportingAll,
  newFindings,
  reportingInputErrors,
} from './compilation.js';
import { compileSource } from './compile.js';
import { type Listing, listingOf } from './listing.js';
import { type CompileOptions, type Input, readInput } from './options.js';

const EXCERPT = 48;

export interface ExplainedLoops extends Findings {
  /** Absent where there are errors. */
  readonly machine?: string;
  /** The assembly of each loop's function, unless the function was inlined everywhere or is not needed. */
  readonly listings: Map<LoopReport, Listing>;
  /** The lines of the inputs, and of the headers that code came from, by file name. */
  readonly sources: Map<string, readonly string[]>;
}

/** The statement around a column, with a mark at the operator. */
function excerptAt(text: string, column: number): string {
  const before = text
    .slice(0, column - 1)
    .replace(/^.*[;{}]/, '')
    .trimStart();
  const after = text
    .slice(column - 1)
    .replace(/[;{}].*$/, '')
    .trimEnd();
  return `${before.slice(-EXCERPT)}»${after.slice(0, EXCERPT)}`;
}

function withSourceText(loop: LoopReport, file: string, lines: readonly string[]): LoopReport {
  if (!loop.pipelined) return loop;
  const recurrence = loop.recurrence.map((step) => {
    const text = step.file === file && step.line ? lines[step.line - 1] : undefined;
    return text ? { ...step, source: excerptAt(text, step.column ?? 1) } : step;
  });
  return { ...loop, recurrence };
}

/** Positions may name any file, through `#line`; only the headers that were included are read. */
function addHeaders({ listings, sources, includedFiles }: ExplainedLoops): void {
  const named = new Set(
    [...new Set(listings.values())].flatMap(({ lines }) => lines.map((line) => line.position?.file)),
  );
  for (const file of includedFiles) {
    if (named.has(file) && !sources.has(file)) sources.set(file, readInput(file).text.split('\n'));
  }
}

function explainFile(compilation: Compilation, source: SourceText, { loops, listings, sources }: ExplainedLoops): void {
  const first = loops.length;
  const emitted = new Map<string, Listing>();
  const onEmitted: Compilation['onEmitted'] = (func, assembly) => emitted.set(func.name, listingOf(func, assembly));
  compileSource({ ...compilation, onEmitted }, source);
  const lines = source.text.split('\n');
  sources.set(source.file, lines);
  for (const plain of loops.splice(first)) {
    const [loop, listing] = [withSourceText(plain, source.file, lines), emitted.get(plain.function)];
    loops.push(loop);
    if (listing) listings.set(loop, listing);
  }
}

export function explainLoops(files: readonly Input[], options: CompileOptions = {}): ExplainedLoops {
  const explained: ExplainedLoops = { ...newFindings(), listings: new Map(), sources: new Map() };
  const machine = reportingInputErrors(explained, () => {
    const compilation = beginCompilation(options, explained);
    mapReportingAll(files, (input) => explainFile(compilation, readInput(input), explained));
    addHeaders(explained);
    return compilation.machine.name;
  });
  return { ...explained, machine };
}
