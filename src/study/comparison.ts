/** Compares one program's measures with its baseline, and judges each change against the tolerances. */
import type { BaselineEntry, BaselineLoop } from './baseline.js';
import { pairLoops } from './loop-identity.js';

export const METRICS = ['ii', 'stages', 'registers', 'spills', 'codeBytes', 'cycles'] as const;
export type Metric = (typeof METRICS)[number];

/** The per cent by which each metric may grow. `all` stands for those not named, and is 0 by default. */
export type Tolerances = Readonly<Partial<Record<Metric | 'all', number>>>;

/** Only `regressed` fails: `worse` is within its tolerance, or the price of a better II. */
export const VERDICTS = ['regressed', 'worse', 'better', 'changed'] as const;
export type Verdict = (typeof VERDICTS)[number];

export interface Change {
  readonly metric: Metric | 'bound';
  /** Absent where there is no such number, as the II of a loop with branches. */
  readonly before?: number;
  readonly after?: number;
  readonly verdict: Verdict;
}

export interface PlacedLoop extends BaselineLoop {
  readonly file: string;
  readonly line: number;
}

export interface MeasuredEntry extends BaselineEntry {
  readonly loops: PlacedLoop[];
}

export interface LoopComparison {
  readonly before: BaselineLoop;
  readonly after: PlacedLoop;
  readonly changes: readonly Change[];
}

export interface Differences {
  readonly changes: readonly Change[];
  /** Only those with changes. */
  readonly loops: readonly LoopComparison[];
  readonly addedLoops: readonly PlacedLoop[];
  readonly removedLoops: readonly BaselineLoop[];
}

export function percentChange(before: number, after: number): number {
  return (100 * (after - before)) / (before || 1);
}

function judge(
  metric: Metric,
  before: number | undefined,
  after: number | undefined,
  tolerances: Tolerances,
): Change[] {
  if (before === undefined || after === undefined || before === after) return [];
  // The margin keeps a change of exactly the tolerance within it, whatever the rounding.
  const isTolerated = percentChange(before, after) <= (tolerances[metric] ?? tolerances.all ?? 0) + 1e-9;
  return [{ metric, before, after, verdict: after < before ? 'better' : isTolerated ? 'worse' : 'regressed' }];
}

/** For each iteration of the source. A loop of one block that is not pipelined takes at least its schedule's length. */
function cyclesPerIteration({ ii, kernel, unroll }: BaselineLoop): number | undefined {
  const cycles = ii ?? kernel?.length;
  return cycles === undefined ? undefined : cycles / unroll;
}

function intervalChanges(old: BaselineLoop, now: BaselineLoop, tolerances: Tolerances): Change[] {
  const [before, after] = [cyclesPerIteration(old), cyclesPerIteration(now)];
  const judged = judge('ii', before, after, tolerances);
  if ((old.ii === undefined) === (now.ii === undefined)) return judged;
  const change = (verdict: Verdict): Change[] => [{ metric: 'ii', before, after, verdict }];
  // A plain schedule's length leaves out the waits between trips, so it proves only that the plain loop is slower.
  if (now.ii !== undefined)
    return change(judged[0]?.verdict === 'better' || before === undefined ? 'better' : 'changed');
  const hasBranches = after === undefined && now.registers !== undefined;
  if (hasBranches) return change((tolerances.ii ?? tolerances.all) === Infinity ? 'worse' : 'regressed');
  return judged.length > 0 && judged[0].verdict !== 'better' ? judged : change('changed');
}

function loopChanges(before: BaselineLoop, after: BaselineLoop, tolerances: Tolerances): Change[] {
  const interval = intervalChanges(before, after, tolerances);
  const priced =
    interval[0]?.verdict === 'better' ? { ...tolerances, stages: Infinity, registers: Infinity } : tolerances;
  const bound: Change = { metric: 'bound', before: before.bound, after: after.bound, verdict: 'changed' };
  return [
    ...interval,
    ...(before.bound && after.bound && before.bound !== after.bound ? [bound] : []),
    ...(['stages', 'registers', 'spills'] as const).flatMap((metric) =>
      judge(metric, before[metric], after[metric], priced),
    ),
  ];
}

export function compareEntries(before: BaselineEntry, after: MeasuredEntry, tolerances: Tolerances): Differences {
  const { pairs, removed } = pairLoops(before.loops, after.loops);
  const loops = after.loops.flatMap((loop) => {
    const old = pairs.get(loop);
    return old ? [{ before: old, after: loop, changes: loopChanges(old, loop, tolerances) }] : [];
  });
  return {
    changes: (['cycles', 'codeBytes', 'spills'] as const).flatMap((metric) =>
      judge(metric, before[metric], after[metric], tolerances),
    ),
    loops: loops.filter(({ changes }) => changes.length > 0),
    addedLoops: after.loops.filter((loop) => !pairs.has(loop)),
    removedLoops: removed,
  };
}

/** The gravest, or nothing where all is as it was. */
export function verdictOf({ changes, loops, addedLoops, removedLoops }: Differences): Verdict | undefined {
  const verdicts = [...changes, ...loops.flatMap((loop) => loop.changes)].map(({ verdict }) => verdict);
  if (addedLoops.length + removedLoops.length > 0) verdicts.push('changed');
  return VERDICTS.find((verdict) => verdicts.includes(verdict));
}
