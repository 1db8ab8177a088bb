/** What the conformance script runs, and what it can find. */
import type { CompileOptions } from '../../src/index.js';
import type { OptimizationLevel } from '../../src/opt/pass.js';

export interface Outcome {
  readonly exitCode: number;
  readonly stdout: string;
  readonly stderr: string;
}

export interface Case {
  readonly name: string;
  /** A Csmith program has no file until a worker generates it, with these arguments. */
  readonly source: { readonly files: readonly string[] } | { readonly csmith: readonly string[] };
  readonly options: CompileOptions;
  /** Parts that are left out are not compared. `host` means whatever the host's `gcc` build does. */
  readonly expected: Partial<Outcome> | 'host';
  /** Why it is not run. */
  readonly notApplicable?: string;
}

export interface Configuration {
  readonly level: OptimizationLevel;
  readonly machine: string;
  readonly interpret: boolean;
  readonly maxCycles: number;
  readonly cacheFolder: string;
}

export const VERDICTS = ['pass', 'refused', 'not applicable', 'timed out', 'wrong', 'internal error'] as const;

export interface Judgement {
  readonly verdict: (typeof VERDICTS)[number];
  readonly detail?: string;
}

export function isFailure({ verdict }: Judgement): boolean {
  return verdict === 'timed out' || verdict === 'wrong' || verdict === 'internal error';
}
