/**
 * Enhanced co-scheduling (Govindarajan, Rao, Altman and Gao): slack scheduling in which an operation on a pipeline
 * with hazards takes only offsets from which all the pipeline's other operations can still be placed.
 */
import { type Budget, MsAutomaton } from '../../hazards/ms-automaton.js';
import { compatibilityClasses, type OffsetSet, type OffsetSetChoice, pickFew } from '../../hazards/offset-sets.js';
import { modulo } from '../../hazards/resource-model.js';
import type { HazardUnit } from '../../hazards/units.js';
import { isWithinAutomatonLimits } from './bounds.js';
import { noise } from './noise.js';
import type { Heuristic, Interval, PartialSchedule } from './partial-schedule.js';
import { type Placer, slackSchedule } from './slack.js';

/** For one loop, over all IIs. Once they are spent, any offset without a collision counts as supported. */
const SEARCH_STEPS = 400_000;
const ENUMERATION_STEPS = 500;

/** One pipeline's row of the modulo initiation table: its operations, in the order in which they were placed. */
interface Pipeline {
  readonly unit: HazardUnit;
  readonly automaton: MsAutomaton;
  initiations: { readonly operation: number; readonly fn: number }[];
  /** A few offset sets for each function that may come first. Without them, the automaton stands for all sets. */
  readonly few?: readonly (readonly OffsetSet[])[];
}

function fewSets(unit: HazardUnit, automaton: MsAutomaton, choice: OffsetSetChoice, variant: number): Pipeline['few'] {
  if (choice === 'all') return undefined;
  const isLargeEnough = (set: OffsetSet): boolean =>
    unit.counts.every((count, index) => set.filter(({ fn }) => fn === index).length >= count);
  const few = unit.functions.map((_, first) => {
    const sets = [...compatibilityClasses(automaton, first, { steps: ENUMERATION_STEPS })];
    return pickFew(sets.filter(isLargeEnough), choice, noise(variant + 1));
  });
  return few.every((sets) => sets.length > 0) ? few : undefined;
}

/** Tells the times that an active offset set supports, for one more operation of function `fn`. */
function supportedTimes(
  { unit, automaton, initiations, few }: Pipeline,
  times: readonly number[],
  fn: number,
  budget: Budget,
): (time: number) => boolean {
  if (initiations.length === 0) return () => true;
  const offsetOf = (time: number): number => modulo(time - times[initiations[0].operation], automaton.ii);
  const made = initiations.map((entry) => ({ fn: entry.fn, offset: offsetOf(times[entry.operation]) }));
  const state = made.reduce((before, entry) => automaton.initiate(before, entry.fn, entry.offset), automaton.start);
  const holds = (set: OffsetSet, wanted: number, offset: number): boolean =>
    set.some((entry) => entry.fn === wanted && entry.offset === offset);
  const active = few?.[made[0].fn].filter((set) => made.every((entry) => holds(set, entry.fn, entry.offset)));
  const left = unit.counts.map(
    (count, index) => count - [...made, { fn }].filter((entry) => entry.fn === index).length,
  );
  return (time) => {
    const offset = offsetOf(time);
    if (!automaton.permits(state, fn, offset)) return false;
    if (active) return active.some((set) => holds(set, fn, offset));
    return automaton.hasRoom(automaton.initiate(state, fn, offset), left, budget) !== false;
  };
}

export function coPlacer({ loop, ii }: Interval, choice: OffsetSetChoice, variant: number, budget: Budget): Placer {
  const pipelines = loop.units
    .filter((unit) => isWithinAutomatonLimits(unit, ii))
    .map((unit): Pipeline => {
      const automaton = new MsAutomaton(unit.functions, ii);
      return { unit, automaton, initiations: [], few: fewSets(unit, automaton, choice, variant) };
    });
  const pipelineOf = loop.model.kinds.map((_, kind) => pipelines.find(({ unit }) => unit.functionOf.has(kind)));

  return (schedule: PartialSchedule, operation, { first, last }) => {
    const kind = loop.model.kindOf[operation];
    const pipeline = pipelineOf[kind];
    const fn = pipeline?.unit.functionOf.get(kind);
    if (!pipeline || fn === undefined) return schedule.scan(operation, first, last);
    pipeline.initiations = pipeline.initiations.filter((entry) => schedule.placed[entry.operation]);
    const scan = (after: number): boolean => {
      const isSupported = supportedTimes(pipeline, schedule.times, fn, budget);
      return schedule.scan(operation, first, last, (time) => time >= after && isSupported(time));
    };
    // The paper ejects in reverse order of placement. Huff's rule of moving on keeps that from repeating for ever.
    const after = schedule.forcingTime(operation, Math.min(first, last));
    let fits = scan(-Infinity);
    while (!fits && after <= Math.max(first, last)) {
      const latest = pipeline.initiations.pop();
      if (!latest) break;
      schedule.eject(latest.operation);
      fits = scan(after);
    }
    pipeline.initiations.push({ operation, fn });
    return fits;
  };
}

/** The heuristic for one loop. */
export function coScheduler(choice: OffsetSetChoice = 'all'): Heuristic {
  const budget = { steps: SEARCH_STEPS };
  return (interval, variant) => slackSchedule(interval, variant, coPlacer(interval, choice, variant, budget));
}
