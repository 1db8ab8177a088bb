/**
 * The kernel-only code schema: rotating registers keep the iterations' values apart, and rotating predicates turn
 * the stages on and off, so there is no prologue or epilogue.
 *
 * In a counted loop the branch feeds the stage predicates. In a while loop the first rotating predicate is the
 * condition, and a further operation feeds the predicates that hold back early work until its stage has filled.
 */
import { cloneOp, forEachUse, newReg } from '../lcode/builder.js';
import type { Reg } from '../lcode/ir.js';
import type { RotationSupport, ScheduleContext } from '../mcode/code-generator.js';
import {
  copyOp,
  type FileName,
  fileOf,
  type IssueGroup,
  isVirtual,
  type MachineBlock,
  type MachineFunction,
  type MachineOp,
  machineReg,
  REGISTER_FILES,
  renameRegisters,
} from '../mcode/mcode.js';
import { allocateRotating } from '../regalloc/rotating.js';
import { required } from '../support/diagnostics.js';
import { resultLatency } from './dependences.js';
import type { LoopBody } from './loop-body.js';
import { issueGroups, type LoopProblem, loopProblem } from './loop-problem.js';
import type { ModuloSchedule } from './modulo-problem.js';

export interface RotatingLoop {
  readonly func: MachineFunction;
  readonly context: ScheduleContext;
  readonly rotation: RotationSupport;
  readonly body: LoopBody;
  readonly problem: LoopProblem;
  /** True in the stages that run. */
  readonly running: Reg;
}

export interface KernelPlan {
  /** With the first operation in stage 0, and the branch as early as it can be. */
  readonly schedule: ModuloSchedule;
  readonly stages: number;
  readonly bases: ReadonlyMap<Reg, number>;
  readonly rotating: Readonly<Record<FileName, number>>;
}

export interface KernelCode {
  readonly before: MachineOp[];
  /** The machine registers that `before` sets for the kernel. */
  readonly handedOver: Reg[];
  readonly groups: IssueGroup[];
  readonly after: MachineOp[];
}

export function rotatingLoop(
  func: MachineFunction,
  context: ScheduleContext,
  rotation: RotationSupport,
  block: MachineBlock,
  body: LoopBody,
): RotatingLoop {
  const running = newReg(func, 'pred');
  const carriedValues = new Set([...body.carried.values()].map(({ value }) => value));
  const mustHoldBack = (op: MachineOp): boolean =>
    !op.guard && (op.memory !== undefined || op.dests.some((dest) => carriedValues.has(dest)));
  const feed = body.condition && body.ops.some(mustHoldBack) ? [rotation.setPredicate(func, running)] : [];
  const problem = loopProblem(context, body, [...feed, rotation.branch(func, block, body.condition)]);
  return { func, context, rotation, body, problem, running };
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

function lifetimesOf(
  loop: RotatingLoop,
  { ii, times }: ModuloSchedule,
  stages: number,
): Map<Reg, { start: number; end: number }> {
  const { body, problem, context, running } = loop;
  const lifetimes = new Map<Reg, { start: number; end: number }>();
  const cover = (reg: Reg, time: number): void => {
    const { value, distance } = body.carried.get(reg) ?? { value: reg, distance: 0 };
    const lifetime = lifetimes.get(value);
    if (!lifetime) return;
    lifetime.start = Math.min(lifetime.start, time + distance * ii);
    lifetime.end = Math.max(lifetime.end, time + distance * ii);
  };
  // What the branch feeds comes first, to be given the first register.
  lifetimes.set(body.condition ?? running, { start: 0, end: 0 });
  for (const [index, op] of problem.ops.entries()) {
    for (const dest of op.dests) {
      if (!isVirtual(dest) || body.inPlace.has(dest)) continue;
      if (!lifetimes.has(dest)) lifetimes.set(dest, { start: times[index], end: times[index] });
      cover(dest, times[index] + Math.max(0, resultLatency(context, op, dest) - 1));
    }
  }
  for (const [index, op] of problem.ops.entries()) {
    forEachUse(op, (reg) => cover(reg, times[index]));
    if (index < body.ops.length && !op.guard) cover(running, times[index] - (times[index] % ii) + ii - 1);
  }
  for (const { value, distance } of body.initial) cover(value, distance * ii);
  for (const { source } of body.results) cover(source, stages * ii);
  return lifetimes;
}

export function planKernel(loop: RotatingLoop, raw: ModuloSchedule): KernelPlan {
  const schedule = normalize(loop, raw);
  const stages = Math.floor(Math.max(...schedule.times) / schedule.ii) + 1;
  const lifetimes = [...lifetimesOf(loop, schedule, stages)];
  const bases = new Map<Reg, number>();
  const rotating = { int: 0, float: 0, predicate: 0 };
  for (const file of REGISTER_FILES) {
    const own = lifetimes.filter(([reg]) => fileOf(reg) === file);
    const allocation = allocateRotating(
      own.map(([, lifetime]) => lifetime),
      schedule.ii,
      file === 'predicate' ? 0 : undefined,
    );
    for (const [index, [reg]] of own.entries()) bases.set(reg, allocation.bases[index]);
    rotating[file] = allocation.registers;
  }
  return { schedule, stages, bases, rotating };
}

export function generateKernel(loop: RotatingLoop, { schedule, stages, bases }: KernelPlan): KernelCode {
  const { func, rotation, body, problem, running } = loop;
  const inStage = (reg: Reg, stage: number): Reg => {
    const { value, distance } = body.carried.get(reg) ?? { value: reg, distance: 0 };
    const base = bases.get(value);
    return base === undefined
      ? reg
      : machineReg(func, fileOf(reg), rotation.first[fileOf(reg)] + base + stage + distance);
  };
  const stageOf = (index: number): number => Math.floor(schedule.times[index] / schedule.ii);

  const ops = problem.ops.map((original, index) => {
    const op = cloneOp(original);
    const isStaged = body.condition ? bases.has(running) && stageOf(index) > 0 : true;
    if (index < body.ops.length && isStaged) op.guard ??= running;
    op.merges ||= op.dests.some((dest) => body.inPlace.has(dest));
    renameRegisters(op, (reg) => inStage(reg, stageOf(index)));
    return op;
  });

  // Until the first iteration reaches the branch, a while loop counts its prologue as if it were epilogue.
  const branchStage = stageOf(problem.branch);
  const epilogueCount = body.condition ? stages - branchStage + Math.max(0, branchStage - 1) : stages;
  const firstTurn = body.condition ? inStage(body.condition, 1) : inStage(running, 0);
  const starts = body.initial.map(({ value, distance, source }) => copyOp(inStage(value, distance), source));
  return {
    before: [...body.setup, ...rotation.enter(func, epilogueCount), rotation.setPredicate(func, firstTurn), ...starts],
    handedOver: [firstTurn, ...starts.map(({ dests }) => required(dests[0], 'register'))],
    groups: issueGroups(problem, schedule, ops),
    after: body.results.map(({ dest, source }) => copyOp(dest, inStage(source, stages))),
  };
}
