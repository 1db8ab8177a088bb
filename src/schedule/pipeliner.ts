/**
 * Software pipelining of one-block loops. Requires Mcode without phis or selects, in which each such loop has a
 * preheader and an exit block of its own. A loop that is not pipelined is left as it was.
 */
import { computePredecessors } from '../analysis/cfg.js';
import { computeLiveIn, type LiveIn } from '../analysis/liveness.js';
import type { RotationSupport, ScheduleContext } from '../mcode/code-generator.js';
import {
  appendBeforeBranches,
  type FileName,
  fileOf,
  isSelfLoop,
  isVirtual,
  jumpOp,
  type MachineBlock,
  type MachineFunction,
  REGISTER_FILES,
} from '../mcode/mcode.js';
import { required } from '../support/diagnostics.js';
import type { Dependence } from './dependences.js';
import { explainLoop } from './explain-loop.js';
import type { ListScheduler } from './list-scheduler.js';
import { invariantsOf, type LoopCode } from './loop-body.js';
import { issueGroups } from './loop-problem.js';
import type { PipelinedLoop } from './loop-report.js';
import { loopVariants, type Speculation } from './loop-variants.js';
import { computeBounds } from './modulo/bounds.js';
import { moduloSchedule } from './modulo/schedule.js';
import type { ModuloRequest, ModuloResult, ModuloSchedule } from './modulo-problem.js';
import { generateKernel, type KernelPlan, planKernel, type RotatingLoop, rotatingLoop } from './rotating-kernel.js';
import { guardWhileLoop } from './while-loop.js';

const MAX_OPERATIONS = 600;
/** Cycles to set up a kernel and to leave it, beyond those that the loop takes anyway. */
const ENTRY_COST = 3;

export interface PipelinerOptions extends ScheduleContext {
  readonly rotation?: RotationSupport;
  readonly speculation: Speculation;
  readonly request: Omit<ModuloRequest, 'maxIi' | 'accept'>;
  readonly scheduleList: ListScheduler;
  /** By block id, for the loops whose trips are known. */
  readonly tripCounts: ReadonlyMap<number, number>;
}

export type PipelineOutcome =
  | Omit<PipelinedLoop, 'function' | 'file' | 'line' | 'column' | 'unroll'>
  | { readonly pipelined: false; readonly reason: string };

type FileCounts = Record<FileName, number>;

/** The registers of each file are divided once for a whole function, so each loop must fit beside the earlier ones. */
class RegisterBudget {
  private readonly rotating: FileCounts = { int: 0, float: 0, predicate: 0 };
  private readonly standing: FileCounts = { int: 0, float: 0, predicate: 0 };

  constructor(private readonly support: RotationSupport) {}

  shortFile(standing: FileCounts, rotating?: FileCounts): FileName | undefined {
    return REGISTER_FILES.find((file) => {
      const turning = Math.max(this.rotating[file], rotating?.[file] ?? 0);
      const still = Math.max(this.standing[file], standing[file]);
      return turning > this.support.available[file] || still > this.support.staticAvailable(file, turning);
    });
  }

  take(standing: FileCounts, rotating: FileCounts): void {
    for (const file of REGISTER_FILES) {
      this.rotating[file] = Math.max(this.rotating[file], rotating[file]);
      this.standing[file] = Math.max(this.standing[file], standing[file]);
    }
  }
}

function standingRegisters({ body }: RotatingLoop): FileCounts {
  const counts = { int: 0, float: 0, predicate: 0 };
  for (const reg of [...invariantsOf(body), ...body.inPlace]) counts[fileOf(reg)]++;
  return counts;
}

/** Gives the reason where the block is not a loop that can be pipelined. */
function loopCodeOf({ isa }: PipelinerOptions, block: MachineBlock, liveIn: LiveIn): LoopCode | string {
  const [back, leave] = block.ops.slice(-2);
  const ops = block.ops.slice(0, -2);
  const hasEffect = (effect: string): boolean => block.ops.some((op) => isa.describe(op).effect === effect);
  if (hasEffect('call')) return 'it calls a function';
  if (hasEffect('fence')) return 'it has an atomic operation or a barrier';
  if (back.targets?.[0] !== block || leave?.opcode !== 'jump' || leave.targets?.[0] === block)
    return 'it has no exit test';
  if (ops.some(({ dests }) => dests.some((dest) => !isVirtual(dest) && !dest.hardwired))) return 'it changes the stack';
  if (ops.length > MAX_OPERATIONS) return `its ${ops.length} operations are more than the limit of ${MAX_OPERATIONS}`;
  if (ops.length === 0) return 'it is empty';
  return { ops, condition: back.guard, liveOut: liveIn[required(leave.targets, 'exit')[0].id] };
}

/** Checks cost slots and code, so a later variant must lower the bound to be chosen. */
function bestVariant(
  func: MachineFunction,
  options: PipelinerOptions,
  rotation: RotationSupport,
  block: MachineBlock,
  code: LoopCode,
): { loop: RotatingLoop; remarks: readonly string[] } {
  const { isa, speculation } = options;
  let best: { loop: RotatingLoop; remarks: readonly string[]; mii: number } | undefined;
  for (const { body, remarks } of loopVariants(func, isa, speculation, code)) {
    const loop = rotatingLoop(func, options, rotation, block, guardWhileLoop(func, isa, rotation, body));
    const { resMii, recMii } = computeBounds(loop.problem);
    if (!best || Math.max(resMii, recMii) < best.mii) best = { loop, remarks, mii: Math.max(resMii, recMii) };
    if (recMii <= resMii) break;
  }
  return required(best, 'loop variant');
}

/** Whether interlocks alone hold the kernel to its II, whatever its predicates are. */
function isSelfTimed({ problem }: RotatingLoop, { bounds }: ModuloResult, ii: number): boolean {
  const cycle = bounds.criticalCycle as readonly Dependence[];
  const slack = cycle.reduce((sum, { latency, distance }) => sum + distance * ii - latency, 0);
  return (
    cycle.length > 0 && slack === 0 && cycle.every(({ kind, from }) => kind === 'flow' && !problem.ops[from].guard)
  );
}

function install(loop: RotatingLoop, plan: KernelPlan, block: MachineBlock, preheader: MachineBlock): void {
  const exit = required(block.ops[block.ops.length - 1].targets, 'exit')[0];
  const { before, handedOver, groups, after } = generateKernel(loop, plan);
  appendBeforeBranches(preheader, before);
  preheader.ops[preheader.ops.length - 1].srcs = handedOver;
  block.ops = [...groups.flatMap(({ ops }) => ops), jumpOp(exit)];
  loop.func.schedules.set(block, groups);
  exit.ops.unshift(...after);
}

function pipelineLoop(
  func: MachineFunction,
  options: PipelinerOptions,
  budget: RegisterBudget,
  { block, preheader, code }: { block: MachineBlock; preheader: MachineBlock; code: LoopCode },
): PipelineOutcome {
  const refuse = (reason: string): PipelineOutcome => ({ pipelined: false, reason });
  const { loop, remarks } = bestVariant(func, options, required(options.rotation, 'rotation'), block, code);
  if (loop.body.ops.length === 0) return refuse('it only copies registers');
  const standing = standingRegisters(loop);
  const crowded = budget.shortFile(standing);
  if (crowded) return refuse(`its ${standing[crowded]} invariants need more ${crowded} registers than there are`);

  let veto = 'scheduler: no schedule was found';
  const accept = (schedule: ModuloSchedule): boolean => {
    const isEncodable = issueGroups(loop.problem, schedule, loop.problem.ops).every((row) =>
      options.isa.fitsOneCycle(row),
    );
    const short = isEncodable ? budget.shortFile(standing, planKernel(loop, schedule).rotating) : undefined;
    if (short) veto = `registers: too few rotating ${short} registers for a smaller II`;
    else if (!isEncodable) veto = 'resource bundles: no templates were found for a smaller II';
    return isEncodable && !short;
  };
  const plainLength = options.scheduleList(block.ops).groups.length;
  const result = moduloSchedule(loop.problem, { ...options.request, maxIi: 2 * plainLength + 32, accept });
  if (!result.schedule) return refuse(veto);

  const plan = planKernel(loop, result.schedule);
  const { ii } = plan.schedule;
  const { resMii, recMii } = result.bounds;
  const trips = options.tripCounts.get(block.id);
  const plainTrip = Math.max(plainLength, recMii);
  if (ii > plainTrip) return refuse(`its II of ${ii} would be more than its ${plainTrip} cycles without overlap`);
  if (
    trips !== undefined &&
    plan.stages > 1 &&
    (trips + plan.stages - 1) * ii + ENTRY_COST > trips * plainTrip + plainLength
  ) {
    return refuse(`its ${trips} trips are too few to fill ${plan.stages} stages`);
  }

  install(loop, plan, block, preheader);
  budget.take(standing, plan.rotating);
  const summary = `II ${ii}, MII ${Math.max(resMii, recMii)} (ResMII ${resMii}, RecMII ${recMii}), stages ${plan.stages}`;
  func.kernels.set(block, { summary, padded: !isSelfTimed(loop, result, ii), rotating: plan.rotating });
  const { scheduler, optimal } = result;
  return {
    pipelined: true,
    ...{ ii, resMii, recMii, stages: plan.stages, scheduler, optimal, remarks },
    ...explainLoop(loop.problem, result, ii, veto),
    operations: loop.problem.ops.length,
    rotatingRegisters: plan.rotating,
    working: { problem: loop.problem, result },
  };
}

/** Gives the outcome for each one-block loop, by its block's id. */
export function pipelineLoops(func: MachineFunction, options: PipelinerOptions): Map<number, PipelineOutcome> {
  const outcomes = new Map<number, PipelineOutcome>();
  const loops = func.blocks.filter(isSelfLoop).sort((a, b) => b.weight - a.weight);
  if (loops.length === 0) return outcomes;
  const liveIn = computeLiveIn(func);
  const predecessors = computePredecessors(func);
  const budget = options.rotation && new RegisterBudget(options.rotation);
  for (const block of loops) {
    const entries = predecessors[block.id].filter((from) => from !== block);
    const code = entries.length === 1 ? loopCodeOf(options, block, liveIn) : 'it has several entries';
    if (typeof code === 'string') outcomes.set(block.id, { pipelined: false, reason: code });
    else if (!budget) outcomes.set(block.id, { pipelined: false, reason: 'the machine has no rotating registers' });
    else outcomes.set(block.id, pipelineLoop(func, options, budget, { block, preheader: entries[0], code }));
  }
  return outcomes;
}
