/** Guards schedule quality: measures programs, and compares them with a baseline or writes it. */
import { existsSync } from 'node:fs';
import { dirname, posix, relative, sep } from 'node:path';
import { shippedMachines } from '../driver/machines.js';
import type { Settings } from '../machine/format.js';
import { InputError, inputError } from '../support/diagnostics.js';
import { memoize } from '../support/memo.js';
import { packageFile } from '../support/package-files.js';
import { readSourceText } from '../support/source-text.js';
import { checkWritable, writeAtomically } from '../support/write-file.js';
import { type BaselineEntry, baselineText, entryKey, readBaseline } from './baseline.js';
import {
  compareEntries,
  type Differences,
  type MeasuredEntry,
  type PlacedLoop,
  type Tolerances,
  verdictOf,
} from './comparison.js';
import { identifyLoop } from './loop-identity.js';
import { planStudy } from './plan.js';
import type { CodeOptions, LoopMeasures, Outcome, Program, RunSettings } from './point.js';
import { shippedSuite } from './shipped-suite.js';
import { type Coordinates, type SweepOptions, sweep } from './sweep.js';

export interface BenchRequest extends RunSettings {
  /** The baseline's path. */
  readonly baseline: string;
  /** Each is one program, or a file without `main`, which is only compiled. The shipped suite by default. */
  readonly files?: readonly string[];
  /** By default, the shipped machines that the baseline has, or else `itanium2`. */
  readonly machines?: readonly string[];
  readonly set?: Settings;
  readonly options?: CodeOptions;
  /** The function whose cycles count. */
  readonly measure?: string;
  readonly tolerances?: Tolerances;
  /** Writes the measures to the baseline. Its other entries stay, unless `prune` is set. */
  readonly update?: boolean;
  readonly prune?: boolean;
}

export type BenchCase = { readonly program: string; readonly machine: string } & (
  | { readonly kind: 'failed'; readonly error: string }
  | { readonly kind: 'new' }
  | ({ readonly kind: 'compared' } & Differences)
);

export interface BenchResult {
  readonly cases: readonly BenchCase[];
  /** How many of the baseline's entries were not measured. */
  readonly skipped: number;
  /** The baseline is not written where a program failed. */
  readonly updated: boolean;
  /** Whether no program failed, and nothing regressed that an update did not accept. */
  readonly passed: boolean;
}

type Names = Pick<BaselineEntry, 'program' | 'machine'>;
type Row = MeasuredEntry | Extract<BenchCase, { kind: 'failed' }>;

function readEntries({ baseline, update }: BenchRequest): BaselineEntry[] {
  if (update) checkWritable(baseline);
  if (!existsSync(baseline)) {
    if (update) return [];
    throw inputError(`there is no baseline '${baseline}'; --update writes one`);
  }
  const source = readSourceText(baseline);
  return update && source.text.trim() === '' ? [] : readBaseline(source);
}

/** Named by their paths from the baseline, so that the working folder does not matter. */
function programsOf({ files = [], baseline, measure }: BenchRequest): Program[] {
  if (files.length === 0) return shippedSuite().map((program) => ({ ...program, measure: measure ?? program.measure }));
  return files.map((file) => ({
    name: relative(dirname(baseline), file).replaceAll(sep, '/'),
    files: [file],
    measure,
  }));
}

/** A `#line` directive may name a file that does not exist. */
function linesOf(file: string): string[] {
  try {
    return readSourceText(file).text.split('\n');
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

function placedLoop({ column, schedule, reason, cycles, ...loop }: LoopMeasures, lines: readonly string[]): PlacedLoop {
  return {
    ...loop,
    ...identifyLoop(lines, loop.line, column),
    ...schedule,
    notPipelined: reason,
    kernel: cycles && [...cycles],
  };
}

function rowOf({ program, configuration: { machine } }: Coordinates, outcome: Outcome): Row {
  if (outcome.kind === 'failed') return { program: program.name, machine, ...outcome };
  const { run, codeBytes, spills, loops = [] } = outcome;
  const lines = memoize((file: string) => file, linesOf);
  // The suite's shared header would add the same loops to every program.
  const own = loops.filter(({ file }) => file !== packageFile('benchmarks', 'benchmark.h'));
  const placed = own.map((loop) => placedLoop(loop, lines(loop.file)));
  return { program: program.name, machine, cycles: run?.cycles, codeBytes, spills, loops: placed };
}

/** Finds each row's entry: by its names; else, among `rows`, for a file that has moved or a machine that stands in. */
function entryFinder(
  entries: readonly BaselineEntry[],
  rows: readonly Names[],
): (row: Names) => BaselineEntry | undefined {
  const byKey = new Map(entries.map((entry) => [entryKey(entry), entry]));
  const namesIn = (list: readonly Names[], field: 'program' | 'machine'): string[] => [
    ...new Set(list.map((item) => item[field])),
  ];
  const [oldMachines, newMachines] = [namesIn(entries, 'machine'), namesIn(rows, 'machine')];
  const [oldPrograms, newPrograms] = [namesIn(entries, 'program'), namesIn(rows, 'program')];
  const namesakes = (programs: readonly string[], program: string): string[] =>
    programs.filter((other) => posix.basename(other) === posix.basename(program));
  return (row) => {
    const machine = oldMachines.length === 1 && newMachines.length === 1 ? oldMachines[0] : row.machine;
    const earlier = namesakes(oldPrograms, row.program);
    const program = earlier.length === 1 && namesakes(newPrograms, row.program).length === 1 ? earlier[0] : row.program;
    return byKey.get(entryKey({ program, machine }));
  };
}

export function hasRegressed(item: BenchCase): boolean {
  return item.kind === 'compared' && verdictOf(item) === 'regressed';
}

/** Rejects with an `InputError` before any work starts, where the request or the baseline is bad. */
export async function bench(request: BenchRequest, sweepOptions: SweepOptions = {}): Promise<BenchResult> {
  const { baseline, set, options = {}, timing, maxCycles, tolerances = {}, update = false } = request;
  const entries = readEntries(request);
  const machines = request.machines?.length
    ? request.machines
    : shippedMachines().filter((name) => entries.some(({ machine }) => machine === name));
  const plan = planStudy({
    programs: programsOf(request),
    machines,
    set,
    variants: [{ name: '', options }],
    timing,
    maxCycles,
  });
  const wanted = plan.configurations.flatMap(({ machine }) =>
    plan.programs.map(({ name }) => ({ program: name, machine })),
  );
  // An update adds what is new under its own names, so nothing may stand in for it.
  const entryFor = entryFinder(entries, update ? [] : wanted);
  if (!update && !wanted.some(entryFor)) {
    throw inputError(`'${baseline}' has none of these programs on these machines; --update adds them`);
  }

  const rows = await sweep(plan, 'loops', sweepOptions, rowOf);
  const cases = rows.map((row): BenchCase => {
    if ('error' in row) return row;
    const [{ program, machine }, entry] = [row, entryFor(row)];
    return entry
      ? { program, machine, kind: 'compared', ...compareEntries(entry, row, tolerances) }
      : { program, machine, kind: 'new' };
  });
  const measured = rows.filter((row): row is MeasuredEntry => !('error' in row));
  const isComplete = measured.length === rows.length;
  if (update && isComplete) {
    const replaced = new Set(measured.map(entryKey));
    const kept = request.prune ? [] : entries.filter((entry) => !replaced.has(entryKey(entry)));
    writeAtomically(baseline, baselineText([...kept, ...measured]));
  }
  return {
    cases,
    skipped: entries.length - wanted.filter(entryFor).length,
    updated: update && isComplete,
    passed: isComplete && (update || !cases.some(hasRegressed)),
  };
}
