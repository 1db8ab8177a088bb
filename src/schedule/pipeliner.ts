/**
 * Software pipelining of one-block loops. Requires Mcode without phis or selects, in which each such loop has a
 * preheader and an exit block of its own. A loop that is not pipelined is left as it was.
 */
import { computePredecessors } from '../analysis/cfg.js';
import { computeLiveIn, type LiveIn } from '../analysis/liveness.js';
import type { CodeGenerator, ScheduleContext } from '../mcode/code-generator.js';
import { expandedCounter } from '../mcode/counters.js';
import { isSelfLoop, type MachineBlock, type MachineFunction } from '../mcode/mcode.js';
import { required } from '../support/diagnostics.js';
import { once } from '../support/memo.js';
import type { Dependence } from './dependences.js';
import { explainLoop } from './explain-loop.js';
import { installedKernel } from './installed-kernel.js';
import type { ListScheduler } from './list-scheduler.js';
import { buildLoopBody, type LoopBody, type LoopCode } from './loop-body.js';
import { issueGroups } from './loop-problem.js';
import type { PipelinedLoop } from './loop-report.js';
import { loopVariants, type Speculation } from './loop-variants.js';
import { computeBounds } from './modulo/bounds.js';
import { moduloSchedule } from './modulo/schedule.js';
import type { ModuloRequest, ModuloResult, ModuloSchedule } from './modulo-problem.js';
import { bufferedSchema } from './schemas/buffered.js';
import { expandedSchema } from './schemas/expanded.js';
import { oneStageLoop, withinOneStage } from './schemas/one-stage.js';
import { rotatingSchema } from './schemas/rotating.js';
import { RegisterBudget } from './schemas/rotation.js';
import type { KernelPlan, LoopSchema, LoopSite, StagedLoop } from './schemas/schema.js';

const MAX_OPERATIONS = 600;
/** With fewer, a loop of one stage would not repay the cycle that sets the buffers up. */
const FEWEST_BUFFERED_TRIPS = 16;
export const SPARE_COPY = 'it is the spare copy, which runs only where the arrays overlap';

export interface PipelinerOptions
  extends ScheduleContext,
    Pick<CodeGenerator, 'rotation' | 'loopBuffer' | 'counters' | 'kernelRegisters'> {
  readonly speculation: Speculation;
  readonly request: Omit<ModuloRequest, 'maxIi' | 'accept'>;
  readonly scheduleList: ListScheduler;
  /** On a clustered machine: gives each of a body's operations a cluster, and adds the transfers. */
  readonly spread?: (body: LoopBody, trips: number | undefined) => LoopBody;
  /** By block id, for the loops whose trips are known. */
  readonly tripCounts: ReadonlyMap<number, number>;
}

export type PipelineOutcome =
  | Omit<PipelinedLoop, 'function' | 'file' | 'line' | 'column' | 'unroll'>
  | { readonly pipelined: false; readonly reason: string };

interface Scheduled {
  readonly loop: StagedLoop;
  readonly result: ModuloResult;
  readonly ii: number;
  readonly plan: KernelPlan;
  /** Why the last schedule to be refused was refused. */
  readonly veto: string;
}

/** Gives the reason where the block is not a loop that can be pipelined. */
function loopCodeOf({ isa }: PipelinerOptions, block: MachineBlock, liveIn: LiveIn): LoopCode | string {
  const [back, leave] = block.ops.slice(-2);
  const ops = block.ops.slice(0, -2);
  const hasEffect = (effect: string): boolean => block.ops.some((op) => isa.describe(op).effect === effect);
  if (block.fallback) return SPARE_COPY;
  if (hasEffect('call')) return 'it calls a function';
  if (hasEffect('fence')) return 'it has an atomic operation or a barrier, or moves the stack';
  if (back.targets?.[0] !== block || leave?.opcode !== 'jump' || leave.targets?.[0] === block)
    return 'it has no exit test';
  if (ops.length > MAX_OPERATIONS) return `its ${ops.length} operations are more than the limit of ${MAX_OPERATIONS}`;
  if (ops.length === 0) return 'it is empty';
  return { ops, condition: back.guard, liveOut: liveIn[required(leave.targets, 'exit')[0].id] };
}

interface Variant {
  readonly loop: StagedLoop;
  readonly remarks: readonly string[];
  readonly mii: number;
}

/** Checks cost slots and code, so a later variant must lower the bound to be chosen. */
function bestVariant(
  func: MachineFunction,
  { isa, speculation, spread, tripCounts }: PipelinerOptions,
  schema: LoopSchema,
  site: LoopSite,
  code: LoopCode,
): Variant {
  let best: Variant | undefined;
  for (const { body, remarks, hasCheckLoads } of loopVariants(func, isa, speculation, code)) {
    const loop = schema.stage(site, spread?.(body, tripCounts.get(site.block.id) ?? site.block.maxTrips) ?? body);
    const { resMii, recMii } = computeBounds(loop.problem);
    if (!best || Math.max(resMii, recMii) < best.mii) best = { loop, remarks, mii: Math.max(resMii, recMii) };
    if (recMii <= resMii && !hasCheckLoads) break;
  }
  return required(best, 'loop variant');
}

/** Gives the reason where there is no schedule. */
function schedule({ isa }: PipelinerOptions, loop: StagedLoop, request: ModuloRequest): Scheduled | string {
  if (loop.body.ops.length === 0) return 'it only copies registers';
  if (loop.shortOf) return `its invariants need more ${loop.shortOf} registers than there are`;
  let veto = 'scheduler: no schedule was found';
  const accept = (candidate: ModuloSchedule): boolean => {
    const isEncodable = issueGroups(loop.problem, candidate, loop.problem.ops).every((row) => isa.fitsOneCycle(row));
    const { shortOf, misfit } = isEncodable ? loop.plan(candidate) : { shortOf: undefined, misfit: undefined };
    if (shortOf) veto = `registers: too few ${shortOf} registers for a smaller II`;
    else if (misfit) veto = `resource buffers: ${misfit}`;
    else if (!isEncodable) veto = 'resource bundles: no encoding was found for a smaller II';
    return isEncodable && !shortOf && !misfit;
  };
  const result = moduloSchedule(loop.problem, { ...request, accept });
  return result.schedule ? { loop, result, ii: result.schedule.ii, plan: loop.plan(result.schedule), veto } : veto;
}

/** Whether interlocks alone hold the kernel to its II, whatever its predicates are. */
function isSelfTimed({ problem }: StagedLoop, { bounds }: ModuloResult, ii: number): boolean {
  const cycle = bounds.criticalCycle as readonly Dependence[];
  const slack = cycle.reduce((sum, { latency, distance }) => sum + distance * ii - latency, 0);
  return (
    cycle.length > 0 && slack === 0 && cycle.every(({ kind, from }) => kind === 'flow' && !problem.ops[from].guard)
  );
}

/** `bounded` is the schedule that says how far iterations could overlap; `chosen` is the one to use. */
function install(
  func: MachineFunction,
  header: number,
  chosen: Scheduled,
  bounded: Scheduled,
  schema: LoopSchema['name'],
  remarks: readonly string[],
): PipelineOutcome {
  const { ii, plan } = chosen;
  const { loop, result, veto } = bounded;
  const { resMii, recMii } = result.bounds;
  const { partition } = loop.body;
  const { stages, rotating, copies, stageOf } = plan;
  const summary = `II ${ii}, MII ${Math.max(resMii, recMii)} (ResMII ${resMii}, RecMII ${recMii}), stages ${stages}`;
  const block = plan.install();
  const installed = installedKernel(chosen.loop.problem, plan.schedule, chosen.result, func.schedules.get(block) ?? []);
  const padded = !isSelfTimed(chosen.loop, chosen.result, ii);
  func.kernels.set(block, { header, summary, padded, rotating, stageOf });
  return {
    pipelined: true,
    ...{ ii, resMii, recMii, stages, schema, kernelCopies: copies },
    remarks: partition ? [...remarks, partition.remark] : remarks,
    scheduler: chosen.result.scheduler,
    optimal: result.optimal && ii === bounded.ii && ii <= (partition?.leastIi ?? ii),
    ...explainLoop(loop.problem, result, bounded.ii, veto),
    ...(ii > bounded.ii && {
      limit: `trips: too few to repay ${bounded.plan.stages} stages at II ${bounded.ii}`,
    }),
    operations: chosen.loop.problem.ops.length,
    rotatingRegisters: rotating,
    working: { problem: loop.problem, result, installed },
  };
}

interface Overlapped extends Scheduled {
  readonly schema: LoopSchema;
  readonly remarks: readonly string[];
}

/** Gives the reason where the schema cannot take the loop. `maxIi` is asked only once it has adopted it. */
function overlapBy(
  func: MachineFunction,
  options: PipelinerOptions,
  schema: LoopSchema,
  site: LoopSite,
  code: LoopCode,
  maxIi: () => number,
): Overlapped | string {
  const adopted = schema.adopt(site, code);
  if (typeof adopted === 'string') return adopted;
  const { loop, remarks, mii } = bestVariant(func, options, schema, site, adopted);
  const { limit } = schema;
  if (limit && mii > limit.ii) return limit.reason;
  const found = schedule(options, loop, { ...options.request, maxIi: Math.min(maxIi(), limit?.ii ?? Infinity) });
  return typeof found === 'string' ? found : { ...found, schema, remarks };
}

/** The second schema takes a loop that the first cannot, or that it schedules at a smaller II. */
function overlap(
  [preferred, fallback]: readonly LoopSchema[],
  attempt: (schema: LoopSchema) => Overlapped | string,
): Overlapped | string {
  const first = attempt(preferred);
  if (!fallback || (typeof first !== 'string' && first.result.optimal)) return first;
  const second = attempt(fallback);
  if (typeof second === 'string') return typeof first === 'string' ? second : first;
  if (typeof first !== 'string' && first.ii <= second.ii) return first;
  const limited = typeof first === 'string' ? first : first.result.vetoed ? first.veto : `its II would be ${first.ii}`;
  const why = limited.replace(/^[\w ]+: /, '');
  return { ...second, remarks: [...second.remarks, `it is not ${preferred.name}: ${why}`] };
}

/** One stage in a loop buffer is no faster than one outside it, but is fetched only once. */
function unoverlappedBy(
  func: MachineFunction,
  options: PipelinerOptions,
  schema: LoopSchema,
  site: LoopSite,
  code: LoopCode,
  maxIi: number,
): Scheduled | undefined {
  const loop = schema.stage(site, buildLoopBody(func, options.isa, code));
  const request = { ...options.request, closeGaps: false, maxIi: Math.min(maxIi, schema.limit?.ii ?? Infinity) };
  const found = schedule(options, { ...loop, problem: withinOneStage(loop.problem) }, request);
  return typeof found === 'string' ? undefined : found;
}

function pipelineLoop(
  func: MachineFunction,
  options: PipelinerOptions,
  schemas: readonly LoopSchema[],
  site: LoopSite,
  code: LoopCode,
): PipelineOutcome | string {
  const { block } = site;
  const plain = once(() => {
    const ops = block.ops
      .slice(0, -1)
      .flatMap((op) => options.isa.unpaired?.(op) ?? expandedCounter(func, options.counters, op));
    return { ops, length: options.scheduleList(ops).groups.length };
  });
  const maxIi = (): number => 2 * plain().length + 32;
  const overlapped = overlap(schemas, (schema) => overlapBy(func, options, schema, site, code, maxIi));
  if (typeof overlapped === 'string') return overlapped;

  const { ops: plainOps, length: plainLength } = plain();
  const { ii, plan, result, schema, remarks } = overlapped;
  const plainTrip = Math.max(plainLength, result.bounds.recMii);
  const limit = Math.min(...Object.values(options.kernelRegisters ?? {}).filter((count) => count > 0));
  const trips =
    options.tripCounts.get(block.id) ?? block.maxTrips ?? (block.trips ? Math.round(block.trips) : undefined);
  // A loop whose trips are not known may be long, so it gives up no cycle of its II.
  const breakEvenIi = Math.floor(ii + plan.overhead / (trips ?? Infinity));
  const single =
    breakEvenIi >= plainLength && !options.spread ? oneStageLoop(func, options, site, plainOps, limit) : undefined;
  const unoverlapped =
    single && schedule(options, single, { ...options.request, closeGaps: false, maxIi: breakEvenIi });
  if (typeof unoverlapped === 'object') {
    const isWorthBuffering = schema.name === 'buffered' && (trips ?? Infinity) >= FEWEST_BUFFERED_TRIPS;
    const buffered = isWorthBuffering ? unoverlappedBy(func, options, schema, site, code, unoverlapped.ii) : undefined;
    const chosen = buffered ?? unoverlapped;
    // Without the schema's own operations, one stage may even have the smaller bound.
    return install(
      func,
      block.id,
      chosen,
      chosen.ii < ii ? chosen : overlapped,
      buffered ? 'buffered' : 'one-stage',
      [],
    );
  }

  if (ii > plainTrip) return `its II of ${ii} would be more than its ${plainTrip} cycles without overlap`;
  if (schema.name === 'expanded' && plan.stages === 1 && ii >= plainLength)
    return result.vetoed ? overlapped.veto : 'its iterations would not overlap';
  if (breakEvenIi > plainTrip) return `its ${trips} trips are too few to fill ${plan.stages} stages`;
  return install(func, block.id, overlapped, overlapped, schema.name, remarks);
}

/** In order of preference. */
function schemasFor(func: MachineFunction, options: PipelinerOptions): LoopSchema[] {
  const { rotation, loopBuffer, counters, kernelRegisters } = options;
  if (!rotation) return counters && kernelRegisters ? [expandedSchema(func, options, counters, kernelRegisters)] : [];
  const budget = new RegisterBudget(rotation);
  const rotating = rotatingSchema(func, options, rotation, budget);
  return loopBuffer ? [bufferedSchema(func, options, rotation, loopBuffer, budget), rotating] : [rotating];
}

/** Gives the outcome for each one-block loop, by its block's id. */
export function pipelineLoops(func: MachineFunction, options: PipelinerOptions): Map<number, PipelineOutcome> {
  const loops = func.blocks.filter(isSelfLoop).sort((a, b) => b.weight - a.weight);
  if (loops.length === 0) return new Map();
  const liveIn = computeLiveIn(func);
  const predecessors = computePredecessors(func);
  const schemas = schemasFor(func, options);
  const attempt = (block: MachineBlock): PipelineOutcome | string => {
    const entries = predecessors[block.id].filter((from) => from !== block);
    const code = entries.length === 1 ? loopCodeOf(options, block, liveIn) : 'it has several entries';
    if (typeof code === 'string') return code;
    if (schemas.length === 0) return 'the target has no code schema for it';
    const [exit] = required(block.ops[block.ops.length - 1].targets, 'exit');
    return pipelineLoop(func, options, schemas, { block, preheader: entries[0], exit }, code);
  };
  return new Map(
    loops.map((block) => {
      const outcome = attempt(block);
      return [block.id, typeof outcome === 'string' ? { pipelined: false, reason: outcome } : outcome];
    }),
  );
}
