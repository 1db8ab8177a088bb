/** The simulator's rate, on programs that run long enough for its start-up not to count. */
import { compile, formatDiagnostic, type SourceText, simulate } from '../../src/index.js';
import { LONG_RUNS } from '../speed/long-runs.js';

export function measure(assembly: SourceText, timing: 'ideal' | 'full'): { seconds: number; instructions: number } {
  const before = process.cpuUsage();
  const { exitCode, statistics } = simulate({ files: [assembly], timing });
  const { user, system } = process.cpuUsage(before);
  if (exitCode !== 0 || !statistics) throw new Error(`${assembly.file} ended with status ${exitCode}`);
  return { seconds: (user + system) / 1e6, instructions: statistics.instructions };
}

function compiled(name: string, text: string): SourceText {
  const { output, diagnostics } = compile({ file: `${name}.c`, text }, { macros: [{ define: 'SCALE=1' }] });
  if (output === undefined) throw new Error(diagnostics.map(formatDiagnostic).join('\n'));
  return { file: `${name}.s`, text: output };
}

export function longPrograms(): [string, SourceText][] {
  // The first run also builds or loads the C library.
  measure(compiled('empty', 'int main(void) {}'), 'ideal');
  return Object.entries(LONG_RUNS).map(([name, text]) => [name, compiled(name, text)]);
}
