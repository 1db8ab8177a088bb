/** Prints what a compilation has to say, on standard error. */
import type { Findings } from '../driver/compilation.js';
import { joinLines, textTable } from '../report/text-table.js';
import { type Diagnostic, formatDiagnostic, hasErrors } from '../support/diagnostics.js';
import type { CompileFlags } from './compile-options.js';

export const EXIT_BAD_INPUT = 1;

export function diagnosticsUnder(
  { w, warningsAreErrors }: CompileFlags,
  diagnostics: readonly Diagnostic[],
): Diagnostic[] {
  return diagnostics.flatMap((diagnostic): Diagnostic[] => {
    if (diagnostic.severity !== 'warning') return [diagnostic];
    return w ? [] : [{ ...diagnostic, severity: warningsAreErrors ? 'error' : 'warning' }];
  });
}

function timeTable(passTimes: ReadonlyMap<string, number>): string {
  const total = [...passTimes.values()].reduce((sum, time) => sum + time, 0);
  const rows = [...passTimes, ['total', total] as const].map(([name, time]) => [
    name,
    `${time.toFixed(1).padStart(9)} ms`,
  ]);
  return joinLines(textTable(rows));
}

/** Gives whether there were errors. */
export function printFindings({ diagnostics, dumps, passTimes }: Findings, flags: CompileFlags): boolean {
  const shown = diagnosticsUnder(flags, diagnostics);
  for (const text of [...dumps, ...shown.map(formatDiagnostic)]) process.stderr.write(`${text}\n`);
  if (flags.timePasses) process.stderr.write(timeTable(passTimes));
  return hasErrors(shown);
}
