/**
 * The kernel-only code schema: rotating registers keep the iterations' values apart, and rotating predicates turn
 * the stages on and off, so there is no prologue or epilogue.
 *
 * In a counted loop the branch feeds the stage predicates. In a while loop the first rotating predicate is the
 * condition, and a further operation feeds the predicates that hold back early work until its stage has filled.
 */
import { cloneOp, newReg } from '../../lcode/builder.js';
import type { Reg } from '../../lcode/ir.js';
import { clusterOf, isTransfer } from '../../mcode/clusters.js';
import type { RotationSupport, ScheduleContext } from '../../mcode/code-generator.js';
import { type MachineFunction, type MachineOp, renameRegisters } from '../../mcode/mcode.js';
import { alternatePairs } from '../../regalloc/register-pairs.js';
import { required } from '../../support/diagnostics.js';
import type { LoopBody } from '../loop-body.js';
import { issueGroups, type LoopProblem, loopProblem } from '../loop-problem.js';
import type { ModuloSchedule } from '../modulo-problem.js';
import { guardWhileLoop } from '../while-loop.js';
import { allocateFiles, placeKernel, type RegisterBudget, type RotatingRegisters, stageNames } from './rotation.js';
import { Lifetimes, type LoopSchema, type LoopSite, standingRegisters } from './schema.js';

/** Cycles to set the counters and predicates, and to restore them, beyond those that the loop takes anyway. */
const ENTRY_COST = 3;

interface RotatingLoop {
  readonly func: MachineFunction;
  readonly context: ScheduleContext;
  readonly rotation: RotationSupport;
  readonly body: LoopBody;
  readonly problem: LoopProblem;
  /** True in the stages that run; one for each cluster that has operations. A while loop keeps to cluster 0. */
  readonly running: ReadonlyMap<number, Reg>;
}

interface Allocation extends RotatingRegisters {
  /** With the first operation in stage 0, and the branch as early as it can be. */
  readonly schedule: ModuloSchedule;
  readonly stages: number;
}

function normalize({ body, problem }: RotatingLoop, schedule: ModuloSchedule): ModuloSchedule {
  const { ii } = schedule;
  const own = schedule.times.slice(0, body.ops.length);
  const shift = Math.floor(Math.min(...own) / ii) * ii;
  const times = schedule.times.map((time, index) => (index < own.length ? time - shift : time % ii));
  for (const { from, to, latency } of problem.edges) {
    while (to === problem.branch && times[to] < times[from] + latency) times[to] += ii;
  }
  return { ...schedule, times };
}

function stageGuardOf(running: RotatingLoop['running'], op: MachineOp): Reg {
  return required(running.get(clusterOf(op)), 'stage predicate');
}

function lifetimesOf(
  { body, problem, context, running }: RotatingLoop,
  { ii, times }: ModuloSchedule,
  stages: number,
): Lifetimes {
  const lifetimes = new Lifetimes(body, ii);
  // What the branch feeds comes first, to be given the first register.
  for (const fed of body.condition ? [body.condition] : running.values())
    lifetimes.byValue.set(fed, { start: 0, end: 0 });
  lifetimes.addSchedule(context, problem, times);
  for (const [index, op] of body.ops.entries())
    if (!op.guard) lifetimes.cover(stageGuardOf(running, op), times[index] - (times[index] % ii) + ii - 1);
  for (const { value, distance } of body.initial) lifetimes.cover(value, distance * ii);
  for (const { source } of body.results) lifetimes.cover(source, stages * ii);
  return lifetimes;
}

function allocate(loop: RotatingLoop, raw: ModuloSchedule): Allocation {
  const schedule = normalize(loop, raw);
  const stages = Math.floor(Math.max(...schedule.times) / schedule.ii) + 1;
  const { byValue } = lifetimesOf(loop, schedule, stages);
  const { bases: unpaired, rotating } = allocateFiles(byValue, schedule.ii, true);
  const bases = new Map(unpaired);
  const pairs = loop.body.ops.flatMap((op) => (loop.context.isa.unpaired?.(op) ? [op.dests.slice(0, 2)] : []));
  const float = rotating.float + alternatePairs(pairs, bases, byValue, schedule.ii);
  return { schedule, stages, bases, rotating: { ...rotating, float } };
}

function install(loop: RotatingLoop, allocation: Allocation, site: LoopSite): void {
  const { func, rotation, body, problem, running } = loop;
  const { schedule, stages, bases } = allocation;
  const inStage = stageNames(func, rotation, body, allocation);
  const stageOf = (index: number): number => Math.floor(schedule.times[index] / schedule.ii);

  const ops = problem.ops.map((original, index) => {
    const op = cloneOp(original);
    const guard = index < body.ops.length ? stageGuardOf(running, op) : undefined;
    const isStaged = body.condition ? guard && bases.has(guard) && stageOf(index) > 0 : true;
    // A predicate is false in an iteration that is not running, and must be sent as such.
    if (isStaged && !(isTransfer(op) && op.dests[0].type === 'pred')) op.guard ??= guard;
    op.merges ||= op.dests.some((dest) => body.inPlace.has(dest));
    renameRegisters(op, (reg) => inStage(reg, stageOf(index)));
    return op;
  });

  // Until the first iteration reaches the branch, a while loop counts its prologue as if it were epilogue.
  const branchStage = stageOf(problem.branch);
  const epilogueCount = body.condition ? stages - branchStage + Math.max(0, branchStage - 1) : stages;
  const fed = body.condition ? [inStage(body.condition, 1)] : [...running.values()].map((reg) => inStage(reg, 0));
  const entry = [...rotation.enter(func, epilogueCount), ...fed.map((reg) => rotation.setPredicate(func, reg))];
  const groups = issueGroups(problem, schedule, ops);
  placeKernel(func, site, { body, groups, stages, inStage, entry, fed });
}

export function rotatingSchema(
  func: MachineFunction,
  context: ScheduleContext,
  rotation: RotationSupport,
  budget: RegisterBudget,
): LoopSchema {
  return {
    name: 'rotating',
    adopt: (_, code) => code,
    stage(site, unguarded) {
      const body = guardWhileLoop(func, context.isa, rotation, unguarded);
      const clusters = [...new Set(body.ops.map(clusterOf))];
      const running = new Map<number, Reg>(clusters.map((cluster) => [cluster, { ...newReg(func, 'pred'), cluster }]));
      const carriedValues = new Set([...body.carried.values()].map(({ value }) => value));
      const mustHoldBack = (op: MachineOp): boolean =>
        !op.guard && (op.memory !== undefined || op.dests.some((dest) => carriedValues.has(dest)));
      const fed = body.condition && body.ops.some(mustHoldBack) ? [...running.values()] : [];
      const feed = fed.map((reg) => rotation.setPredicate(func, reg));
      const problem = loopProblem(context, body, [...feed, rotation.branch(func, site.block, body.condition)]);
      const loop = { func, context, rotation, body, problem, running };
      const standing = standingRegisters(body);
      return {
        body,
        problem,
        shortOf: budget.shortOf(standing),
        plan(schedule) {
          const allocation = allocate(loop, schedule);
          const { stages, rotating } = allocation;
          const overhead = (stages - 1) * schedule.ii + ENTRY_COST;
          return {
            ...{ stages, rotating, overhead, copies: 1, shortOf: budget.shortOf(standing, rotating) },
            schedule: allocation.schedule,
            install() {
              budget.take(standing, rotating);
              install(loop, allocation, site);
              return site.block;
            },
          };
        },
      };
    },
  };
}
