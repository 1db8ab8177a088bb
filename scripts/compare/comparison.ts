/** One program's figures from both compilers, and a suite's means. */
import type { CompileOptions, LoopReport } from '../../src/index.js';
import type { SuiteProgram } from '../suites/program.js';
import { outputDifference } from './outputs.js';
import { measureOwn } from './own.js';
import { BASE_FLAGS, measurePeer, OTHER_FLAGS, type Peer } from './peer.js';
import type { Meter } from './run.js';

export interface Setup {
  readonly peer: Peer;
  readonly own: CompileOptions;
  /** Whether to try GCC's other flag sets too. */
  readonly best: boolean;
  readonly meter: Meter;
}

export interface Measured {
  readonly program: string;
  readonly epicc: { readonly cycles: number; readonly codeBytes: number };
  readonly gcc: { readonly cycles: number; readonly codeBytes: number };
  readonly gccBest?: { readonly cycles: number; readonly flags: string };
  /** Innermost loops without calls, as compiled. */
  readonly loops: { readonly pipelined: number; readonly candidates: number };
  /** Of the measured function's pipelined loops. */
  readonly iis: readonly number[];
}

export interface Failed {
  readonly program: string;
  readonly error: string;
}

export type Comparison = Measured | Failed;

/** Geometric means, over the programs that ran. */
export interface Summary {
  readonly programs: number;
  readonly failed: number;
  readonly speedup?: number;
  readonly speedupOverBest?: number;
  readonly sizeRatio?: number;
  readonly loops: Measured['loops'];
}

export const isMeasured = (comparison: Comparison): comparison is Measured => !('error' in comparison);

const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

function blaming<T>(culprit: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new Error(`${culprit}: ${messageOf(error)}`);
  }
}

function countLoops(loops: readonly LoopReport[]): Measured['loops'] {
  const candidates = loops.filter((loop) => loop.pipelined || loop.candidate);
  return { pipelined: candidates.filter((loop) => loop.pipelined).length, candidates: candidates.length };
}

function measure({ peer, own, best, meter }: Setup, program: SuiteProgram): Measured {
  const flagSets = best ? [BASE_FLAGS, ...OTHER_FLAGS] : [BASE_FLAGS];
  const theirs = flagSets.map((flags) => blaming(`GCC ${flags}`, () => measurePeer(peer, program, flags, meter)));
  const ours = blaming('epicc', () => measureOwn(own, program, meter));
  for (const { output, flags } of theirs) {
    const difference = outputDifference(ours.output, output);
    if (difference) throw new Error(`${difference} ${flags}`);
  }
  const [base] = theirs;
  const fastest = theirs.reduce((least, result) => (result.cycles < least.cycles ? result : least));
  return {
    program: program.name,
    epicc: { cycles: ours.cycles, codeBytes: ours.codeBytes },
    gcc: { cycles: base.cycles, codeBytes: base.codeBytes },
    gccBest: best ? { cycles: fastest.cycles, flags: fastest.flags } : undefined,
    loops: countLoops(ours.loops),
    iis: ours.loops.flatMap((loop) => (loop.pipelined && loop.function === program.measured ? [loop.ii] : [])),
  };
}

/** One program's failure does not stop the others. */
export function compare(setup: Setup, program: SuiteProgram): Comparison {
  try {
    return measure(setup, program);
  } catch (error) {
    return { program: program.name, error: messageOf(error) };
  }
}

function geometricMean(values: readonly number[]): number | undefined {
  if (values.length === 0) return undefined;
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export function summarize(comparisons: readonly Comparison[]): Summary {
  const rows = comparisons.filter(isMeasured);
  const total = (field: keyof Measured['loops']): number => rows.reduce((sum, { loops }) => sum + loops[field], 0);
  return {
    programs: rows.length,
    failed: comparisons.length - rows.length,
    speedup: geometricMean(rows.map(({ gcc, epicc }) => gcc.cycles / epicc.cycles)),
    speedupOverBest: geometricMean(
      rows.flatMap(({ gccBest, epicc }) => (gccBest ? [gccBest.cycles / epicc.cycles] : [])),
    ),
    sizeRatio: geometricMean(rows.map(({ gcc, epicc }) => epicc.codeBytes / gcc.codeBytes)),
    loops: { pipelined: total('pipelined'), candidates: total('candidates') },
  };
}
