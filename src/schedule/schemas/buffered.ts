/**
 * The code schema for modulo schedule buffers (Merten and Hwu). The hardware turns the stages on and off and counts
 * the trips, so the loop has no stage predicates and no branch back. Until it is emitted as one sequential iteration,
 * it is kept as the kernel that the buffers will hold, closed by a branch that takes no unit and makes no code.
 *
 * A while loop tells the buffers whether to go on, and they squash the iterations that began too soon. Whatever
 * cannot be taken back waits for the previous iteration's decision.
 */
import { cloneOp } from '../../lcode/builder.js';
import type { Reg } from '../../lcode/ir.js';
import type { BufferSupport, RotationSupport, ScheduleContext } from '../../mcode/code-generator.js';
import { type MachineBlock, type MachineFunction, type MachineOp, renameRegisters } from '../../mcode/mcode.js';
import type { Dependence } from '../dependences.js';
import { invariantsOf, type LoopBody } from '../loop-body.js';
import { issueGroups, type LoopProblem, loopProblem } from '../loop-problem.js';
import type { ModuloSchedule } from '../modulo-problem.js';
import { cannotFault } from '../while-loop.js';
import { allocateFiles, placeKernel, type RegisterBudget, stageNames } from './rotation.js';
import {
  countByFile,
  type KernelPlan,
  Lifetimes,
  type LoopSchema,
  type LoopSite,
  standingRegisters,
} from './schema.js';

/** The one operation that sets the buffers up. */
const ENTRY_COST = 1;

interface BufferedLoop {
  readonly func: MachineFunction;
  readonly context: ScheduleContext;
  readonly rotation: RotationSupport;
  readonly buffer: BufferSupport;
  readonly budget: RegisterBudget;
  readonly site: LoopSite;
  readonly body: LoopBody;
  readonly problem: LoopProblem;
}

function bufferedProblem(
  context: ScheduleContext,
  buffer: BufferSupport,
  kernel: MachineBlock,
  body: LoopBody,
): LoopProblem {
  if (!body.condition) return loopProblem(context, body, [buffer.close(kernel)]);
  const problem = loopProblem(context, body, [buffer.decide(body.condition), buffer.close(kernel)]);
  const decision = body.ops.length;
  const waits = body.ops.flatMap((op, index): Dependence[] =>
    cannotFault(context.isa, op) && !op.dests.some((dest) => body.inPlace.has(dest))
      ? []
      : [{ from: decision, to: index, latency: 0, distance: 1, kind: 'control' }],
  );
  return { ...problem, edges: [...problem.edges, ...waits] };
}

/** No branch ties an operation to a row, so the iteration starts with its first operation. */
function normalize({ branch }: LoopProblem, schedule: ModuloSchedule): ModuloSchedule {
  const first = Math.min(...schedule.times.slice(0, branch));
  return { ...schedule, times: schedule.times.map((time, index) => (index < branch ? time - first : schedule.ii - 1)) };
}

/**
 * One register that stands still can hold each of these, where rotation would need one for every stage of an
 * interrupt's drain.
 */
function stillValues({ body, problem }: BufferedLoop, { times }: ModuloSchedule, lifetimes: Lifetimes): Set<Reg> {
  const still = lifetimes.fittingOneRegister(problem, times);
  for (const value of still) if (value.type === 'pred') still.delete(value);
  for (const { source } of body.results) {
    // By the loop's end, a later iteration may have overwritten it.
    if (body.condition || body.carried.has(source)) still.delete(body.carried.get(source)?.value ?? source);
  }
  return still;
}

function plan(loop: BufferedLoop, raw: ModuloSchedule): KernelPlan {
  const { func, context, rotation, buffer, budget, site, body, problem } = loop;
  const schedule = normalize(problem, raw);
  const { ii, times } = schedule;
  const stages = Math.floor(Math.max(...times) / ii) + 1;
  const lifetimes = new Lifetimes(body, ii).addSchedule(context, problem, times);
  const invariants = [...invariantsOf(body), ...body.inPlace];
  const candidates = stillValues(loop, schedule, lifetimes);
  const still = budget.shortOf(countByFile([...invariants, ...candidates])) ? new Set<Reg>() : candidates;
  for (const value of still) lifetimes.byValue.delete(value);
  // An interrupt drains the loop and starts it again, so what is carried must last through both.
  for (const { value, distance } of body.initial) {
    lifetimes.cover(value, distance * ii);
    lifetimes.cover(value, (distance + stages - 1) * ii);
  }
  for (const { source } of body.results) lifetimes.cover(source, stages * ii);
  const registers = allocateFiles(lifetimes.byValue, ii, false);
  const standing = countByFile([...invariants, ...still]);
  const { rotating } = registers;
  const stageOf = new Map<MachineOp, number>();

  function install(): MachineBlock {
    budget.take(standing, rotating);
    const inStage = stageNames(func, rotation, body, registers);
    const ops = problem.ops.map((original, index) => {
      const [op, stage] = [cloneOp(original), Math.floor(times[index] / ii)];
      op.merges ||= op.dests.some((dest) => body.inPlace.has(dest) || still.has(dest));
      renameRegisters(op, (reg) => inStage(reg, stage));
      stageOf.set(op, stage);
      return op;
    });
    const groups = issueGroups(problem, schedule, ops);
    placeKernel(func, site, { body, groups, stages, inStage, entry: [buffer.enter(!body.condition)], fed: [] });
    return site.block;
  }

  return {
    ...{ schedule, stages, rotating, stageOf, install, copies: 1, overhead: (stages - 1) * ii + ENTRY_COST },
    shortOf: budget.shortOf(standing, rotating),
    misfit: stages > buffer.maxStages ? `the loop buffers hold only ${buffer.maxStages} stages` : undefined,
  };
}

export function bufferedSchema(
  func: MachineFunction,
  context: ScheduleContext,
  rotation: RotationSupport,
  buffer: BufferSupport,
  budget: RegisterBudget,
): LoopSchema {
  return {
    name: 'buffered',
    limit: { ii: buffer.maxIi, reason: `the loop buffers hold only ${buffer.maxIi} cycles` },
    adopt: (_, code) => code,
    stage(site, body) {
      const problem = bufferedProblem(context, buffer, site.block, body);
      const loop = { func, context, rotation, buffer, budget, site, body, problem };
      return { body, problem, shortOf: budget.shortOf(standingRegisters(body)), plan: (raw) => plan(loop, raw) };
    },
  };
}
