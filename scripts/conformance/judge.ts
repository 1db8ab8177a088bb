/** Compiles and runs one program in this process, and classes the result. */
import { type Diagnostic, formatDiagnostic, type SimulateResult, simulate } from '../../src/index.js';
import type { Case, Configuration, Judgement, Outcome } from './cases.js';
import { csmithProgram, hostResult, inScratchFolder } from './host.js';

/** A refusal names what is not supported. Any other error about a valid program is a wrong answer. */
function judgeErrors(diagnostics: readonly Diagnostic[]): Judgement {
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  const refusal = errors.find(({ message }) => message.includes('not supported'));
  if (refusal) return { verdict: 'refused', detail: refusal.message };
  return { verdict: 'wrong', detail: `rejected: ${formatDiagnostic(errors[0]).split('\n')[0]}` };
}

function firstDifference(stream: string, expected: string, actual: string): string {
  const [wanted, got] = [expected.split('\n'), actual.split('\n')];
  let line = 0;
  while (wanted[line] === got[line]) line++;
  const show = (text: string | undefined): string =>
    text === undefined ? 'the end' : JSON.stringify(text.slice(0, 100));
  return `${stream} line ${line + 1}: expected ${show(wanted[line])}, got ${show(got[line])}`;
}

export function judgeResult(result: SimulateResult, expected: Partial<Outcome>): Judgement {
  const { built, fault, exitCode } = result;
  if (!built) return judgeErrors(result.diagnostics);
  if (result.reachedCycleLimit) return { verdict: 'timed out', detail: 'reached the cycle limit' };
  if (expected.exitCode !== undefined && exitCode !== expected.exitCode) {
    const cause = fault ? `: ${fault.message}, in ${fault.function} at ${fault.instruction}` : '';
    return { verdict: 'wrong', detail: `exited with ${exitCode}, not ${expected.exitCode}${cause}` };
  }
  for (const stream of ['stdout', 'stderr'] as const) {
    const wanted = expected[stream];
    if (wanted !== undefined && wanted !== result[stream]) {
      return { verdict: 'wrong', detail: firstDifference(stream, wanted, result[stream]) };
    }
  }
  return { verdict: 'pass' };
}

export function judge(
  { source, options, expected, notApplicable }: Case,
  { cacheFolder, ...run }: Configuration,
): Judgement {
  if (notApplicable) return { verdict: 'not applicable', detail: notApplicable };
  const files = 'files' in source ? source.files : [csmithProgram(source.csmith, cacheFolder)];
  const reference = expected === 'host' ? hostResult(files, options, cacheFolder) : expected;
  if ('reason' in reference) return { verdict: 'not applicable', detail: reference.reason };
  try {
    return judgeResult(
      inScratchFolder((workingFolder) => simulate({ ...options, ...run, files, workingFolder })),
      reference,
    );
  } catch (error) {
    return { verdict: 'internal error', detail: String(error).split('\n').slice(0, 2).join(' ').slice(0, 300) };
  }
}
