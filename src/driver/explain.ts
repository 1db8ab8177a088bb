/** Compiles files for their loops' reports, and adds the source text of each recurrence. */
import type { LoopReport } from '../schedule/loop-report.js';
import { beginCompilation, type Findings, mapReportingAll, newFindings, reportingInputErrors } from './compilation.js';
import { compileSource } from './compile.js';
import { type CompileOptions, type Input, readInput } from './options.js';

const EXCERPT = 48;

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

export function explainLoops(files: readonly Input[], options: CompileOptions = {}): Findings {
  const findings = newFindings();
  reportingInputErrors(findings, () => {
    const compilation = beginCompilation(options, findings);
    mapReportingAll(files, (input) => {
      const source = readInput(input);
      const first = findings.loops.length;
      compileSource(compilation, source);
      const lines = source.text.split('\n');
      for (const loop of findings.loops.splice(first)) findings.loops.push(withSourceText(loop, source.file, lines));
    });
  });
  return findings;
}
