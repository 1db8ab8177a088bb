/** The search over IIs and schedulers. Only a schedule that passes the checker leaves this file. */
import { InternalError } from '../../support/diagnostics.js';
import { type Solver, withSolver } from '../../support/solver.js';
import type {
  ModuloEffort,
  ModuloProblem,
  ModuloRequest,
  ModuloResult,
  ModuloSchedule,
  SchedulerName,
} from '../modulo-problem.js';
import { analyseLoop, hazardAt, type Loop } from './bounds.js';
import { checkSchedule } from './check.js';
import { crowdingTest } from './crowding.js';
import { coScheduler } from './ecs.js';
import { decide, SOLVER_STEPS } from './exact.js';
import { iterativeSchedule } from './ims.js';
import { maxLive, stageCount } from './measures.js';
import { atInterval, type Heuristic, type Interval } from './partial-schedule.js';
import { leastStages, polish } from './polish.js';
import { slackSchedule } from './slack.js';
import { swingSchedule } from './swing.js';

type HeuristicName = Exclude<SchedulerName, 'auto' | 'exact'>;

interface Candidate {
  readonly schedule: ModuloSchedule;
  readonly scheduler: SchedulerName;
}

interface Ranked extends Candidate {
  readonly stages: number;
  readonly registers: number;
}

/** After this many failures the II grows by more than one, and a bisection follows the first success. */
const SINGLE_STEPS = 8;
/** Further variants at an II are limited to this many, and to about this many operations placed in all. */
const RETRIES = 12;
const RETRY_OPERATIONS = 600;
/** Variants that a thorough search tries for a schedule with fewer stages. */
const STAGE_RETRIES = 3;
/** The solver is blind to what `accept` wants, so it stops once this many of its schedules have been turned down. */
const SOLVER_VETOES = 3;
/** Above this size, `auto` is content with the first schedule that has the fewest stages possible. */
const LARGE_LOOP = 100;

function isThorough({ scheduler, closeGaps = false }: ModuloRequest): boolean {
  return scheduler === 'exact' || (scheduler === 'auto' && closeGaps);
}

function heuristicsFor(loop: Loop, scheduler: SchedulerName): HeuristicName[] {
  if (scheduler !== 'auto' && scheduler !== 'exact') return [scheduler];
  // Without a pipeline that has hazards, co-scheduling is slack scheduling.
  return loop.units.length > 0 ? ['ims', 'swing', 'slack', 'ecs'] : ['ims', 'swing', 'slack'];
}

class Search {
  readonly effort: ModuloEffort = { trials: 0, ejections: 0 };
  readonly mii: number;
  readonly vetoed = new Set<number>();
  private readonly impossible = new Map<number, boolean>();
  private readonly heuristics: Readonly<Record<HeuristicName, Heuristic>>;
  private isCrowded?: (ii: number) => boolean;

  constructor(
    private readonly loop: Loop,
    private readonly request: ModuloRequest,
  ) {
    this.mii = Math.max(loop.bounds.resMii, loop.bounds.recMii);
    const ecs = coScheduler(request.offsetSets);
    this.heuristics = { ims: iterativeSchedule, swing: swingSchedule, slack: slackSchedule, ecs };
  }

  isImpossible(ii: number): boolean {
    this.isCrowded ??= crowdingTest(this.loop);
    const verdict = this.impossible.get(ii) ?? (hazardAt(this.loop, ii) !== undefined || this.isCrowded(ii));
    this.impossible.set(ii, verdict);
    return verdict;
  }

  byHeuristics(names: readonly HeuristicName[]): Candidate | undefined {
    const { maxIi } = this.request;
    let failed = this.mii - 1;
    let best: Candidate | undefined;
    for (let failures = 0; !best && failed < maxIi; ) {
      const step = failures < SINGLE_STEPS ? 1 : 2 ** ((failures - SINGLE_STEPS) >> 1);
      let ii = Math.min(maxIi, failed + step);
      // Most loops reach MII, and need no proof.
      while (ii > this.mii && ii < maxIi && this.isImpossible(ii)) ii++;
      best = this.attempt(ii, names, failures++ < SINGLE_STEPS);
      if (!best) failed = ii;
    }
    while (best && best.schedule.ii - failed > 1) {
      const ii = (failed + best.schedule.ii) >> 1;
      const better = this.isImpossible(ii) ? undefined : this.attempt(ii, names, false);
      if (better) best = better;
      else failed = ii;
    }
    return best;
  }

  /** Decides the IIs below the heuristics' one, from the least up, until one has a schedule or is undecided. */
  bySolver(below: number, solver: Solver): Candidate | undefined {
    const budget = { steps: SOLVER_STEPS };
    const mostVetoes = this.vetoed.size + SOLVER_VETOES;
    for (let ii = this.mii; ii < below && this.vetoed.size < mostVetoes; ii++) {
      // A schedule exists at an II with a veto, and the solver knows no more of what `accept` wants.
      if (this.isImpossible(ii) || this.vetoed.has(ii)) continue;
      const interval = atInterval(this.loop, ii, this.effort);
      const decision = decide(interval, solver, budget);
      if (decision.kind === 'unknown') return undefined;
      if (decision.kind === 'impossible') this.impossible.set(ii, true);
      const schedule = decision.kind === 'scheduled' && this.finished(interval, decision.schedule, 'exact');
      if (schedule && this.isAccepted(schedule)) return { schedule, scheduler: 'exact' };
    }
    return undefined;
  }

  /** A named heuristic runs as published, and is varied only to get past a veto. */
  private attempt(ii: number, names: readonly HeuristicName[], mayRetry: boolean): Candidate | undefined {
    if (this.impossible.get(ii) ?? (ii > this.loop.bounds.resMii && hazardAt(this.loop, ii))) return undefined;
    const interval = atInterval(this.loop, ii, this.effort, this.request.automata);
    const retries = mayRetry ? Math.min(RETRIES, Math.ceil(RETRY_OPERATIONS / this.loop.graph.size)) : 0;
    const offered = new Set<string>();
    let best: Ranked | undefined;
    for (let variant = 0; variant <= retries; variant++) {
      const isNewAndBetter = ({ schedule, stages }: Ranked): boolean => {
        const key = schedule.times.join();
        return stages < (best?.stages ?? Infinity) && !offered.has(key) && Boolean(offered.add(key));
      };
      const candidates = this.candidates(interval, names, variant);
      best = candidates.find((candidate) => isNewAndBetter(candidate) && this.isAccepted(candidate.schedule)) ?? best;
      const mayShorten = isThorough(this.request) && variant < STAGE_RETRIES;
      if (best && !(mayShorten && best.stages > leastStages(interval))) break;
      if (offered.size === 0 && (names.length === 1 || this.isImpossible(ii))) break;
    }
    return best;
  }

  /** Best first: by stages, then by registers. */
  private candidates(interval: Interval, names: readonly HeuristicName[], variant: number): Ranked[] {
    const found: Ranked[] = [];
    for (const scheduler of names) {
      const valid = this.heuristics[scheduler](interval, variant);
      if (!valid) continue;
      const schedule = this.finished(interval, valid, scheduler);
      const stages = stageCount(schedule);
      found.push({ schedule, scheduler, stages, registers: maxLive(this.loop.problem, schedule) });
      const isEnough = this.loop.graph.size > LARGE_LOOP && !this.vetoed.has(interval.ii);
      if (isEnough && stages === leastStages(interval)) break;
    }
    return found.sort((a, b) => a.stages - b.stages || a.registers - b.registers);
  }

  private finished(interval: Interval, valid: ModuloSchedule, scheduler: SchedulerName): ModuloSchedule {
    const schedule = polish(interval, valid);
    const [fault] = checkSchedule(this.loop.problem, schedule);
    if (fault) throw new InternalError(`${scheduler} made an invalid schedule at II ${schedule.ii}: ${fault}`);
    return schedule;
  }

  private isAccepted(schedule: ModuloSchedule): boolean {
    if (this.request.accept?.(schedule) ?? true) return true;
    this.vetoed.add(schedule.ii);
    return false;
  }
}

export function moduloSchedule(problem: ModuloProblem, request: ModuloRequest): ModuloResult {
  const loop = analyseLoop(problem);
  const search = new Search(loop, request);
  const iiOf = (candidate?: Candidate): number => candidate?.schedule.ii ?? request.maxIi + 1;
  const names = heuristicsFor(loop, request.scheduler);
  let best = search.byHeuristics(names);
  // Swing and slack can wedge an operation between two neighbours of its own iteration, which no II cures.
  if (!best && !names.includes('ims') && search.vetoed.size === 0) best = search.byHeuristics(['ims']);
  if (isThorough(request)) {
    const below = iiOf(best);
    best = withSolver(request.solver, (solver) => search.bySolver(below, solver)) ?? best;
  }
  const reached = iiOf(best);
  let lowerBound = search.mii;
  while (lowerBound < reached && search.isImpossible(lowerBound)) lowerBound++;
  return {
    bounds: loop.bounds,
    schedule: best?.schedule,
    scheduler: best && request.scheduler !== 'exact' ? best.scheduler : request.scheduler,
    optimal: best !== undefined && lowerBound === reached,
    vetoed: [...search.vetoed].some((ii) => ii < reached),
    lowerBound,
    effort: search.effort,
  };
}
