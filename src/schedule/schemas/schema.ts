/** A code schema turns a modulo schedule into code. Schemas are interchangeable. */
import { forEachUse } from '../../lcode/builder.js';
import type { Reg } from '../../lcode/ir.js';
import type { ScheduleContext } from '../../mcode/code-generator.js';
import { bankOf, type FileName, fileOf, isVirtual, type MachineBlock, type MachineOp } from '../../mcode/mcode.js';
import type { Lifetime } from '../../regalloc/rotating.js';
import { resultLatency } from '../dependences.js';
import { invariantsOf, type LoopBody, type LoopCode } from '../loop-body.js';
import type { LoopProblem } from '../loop-problem.js';
import type { ModuloSchedule } from '../modulo-problem.js';

export type FileCounts = Record<FileName, number>;

export interface LoopSite {
  /** Ends with the branch back, then the jump to `exit`. */
  readonly block: MachineBlock;
  readonly preheader: MachineBlock;
  readonly exit: MachineBlock;
}

export interface KernelPlan {
  /** With each operation in the stage that the code has it in. */
  readonly schedule: ModuloSchedule;
  readonly stages: number;
  /** Iterations in one round of the kernel's code. */
  readonly copies: number;
  /** Cycles that an entry costs beyond its trips times the II. */
  readonly overhead: number;
  readonly rotating: FileCounts;
  /** A file that has too few registers for it. */
  readonly shortOf?: FileName;
  /** Any other reason why code cannot be made of it. */
  readonly misfit?: string;
  /** For a loop buffer, once it is installed: the stage of each operation. */
  readonly stageOf?: ReadonlyMap<MachineOp, number>;
  /** Rewrites the function, and gives the kernel's block, whose schedule it has recorded. */
  install(): MachineBlock;
}

export interface StagedLoop {
  readonly body: LoopBody;
  readonly problem: LoopProblem;
  /** A file that cannot hold even the invariants. */
  readonly shortOf?: FileName;
  plan(schedule: ModuloSchedule): KernelPlan;
}

export type SchemaName = 'buffered' | 'rotating' | 'expanded' | 'one-stage';

export interface LoopSchema {
  readonly name: SchemaName;
  /** The greatest II that it can take. */
  readonly limit?: { readonly ii: number; readonly reason: string };
  /** The loop with whatever control the schema adds; or the reason why the schema cannot take it. */
  adopt(site: LoopSite, code: LoopCode): LoopCode | string;
  stage(site: LoopSite, body: LoopBody): StagedLoop;
}

/** In the cluster that has most. */
export function countByFile(regs: Iterable<Reg>): FileCounts {
  const counts = { int: 0, float: 0, predicate: 0 };
  const inBank: number[] = [];
  for (const reg of regs) {
    if (!isVirtual(reg)) continue;
    const bank = bankOf(reg);
    inBank[bank] = (inBank[bank] ?? 0) + 1;
    counts[fileOf(reg)] = Math.max(counts[fileOf(reg)], inBank[bank]);
  }
  return counts;
}

export function standingRegisters(body: LoopBody): FileCounts {
  return countByFile([...invariantsOf(body), ...body.inPlace]);
}

/** The lifetimes of the values that each iteration has for itself. */
export class Lifetimes {
  readonly byValue = new Map<Reg, Lifetime>();

  constructor(
    private readonly body: LoopBody,
    private readonly ii: number,
  ) {}

  /** Makes a register, or what it stands in for, live at a time of the iteration that reads it. */
  cover(reg: Reg, time: number): void {
    const { value, distance } = this.body.carried.get(reg) ?? { value: reg, distance: 0 };
    const lifetime = this.byValue.get(value);
    const age = time + distance * this.ii;
    if (lifetime) this.byValue.set(value, { start: Math.min(lifetime.start, age), end: Math.max(lifetime.end, age) });
  }

  addSchedule(context: ScheduleContext, { ops }: LoopProblem, times: readonly number[]): this {
    for (const [index, op] of ops.entries()) {
      for (const dest of op.dests) {
        if (!isVirtual(dest) || this.body.inPlace.has(dest)) continue;
        if (!this.byValue.has(dest)) this.byValue.set(dest, { start: times[index], end: times[index] });
        this.cover(dest, times[index] + Math.max(0, resultLatency(context, op, dest) - 1));
      }
    }
    for (const [index, op] of ops.entries()) forEachUse(op, (reg) => this.cover(reg, times[index]));
    return this;
  }

  /** The carried values that are dead by the time the next iteration makes them again, such as counters and sums. */
  fittingOneRegister({ ops }: LoopProblem, times: readonly number[]): Set<Reg> {
    const { body, ii, byValue } = this;
    const fitting = new Set(body.initial.map(({ value }) => value).filter((value) => byValue.has(value)));
    for (const { value, distance } of body.initial) if (distance !== 1) fitting.delete(value);
    for (const [value, { start, end }] of byValue) if (end - start > ii) fitting.delete(value);
    for (const [index, op] of ops.entries()) {
      forEachUse(op, (reg) => {
        const { value, distance } = body.carried.get(reg) ?? { value: reg, distance: 0 };
        const isLate = times[index] + distance * ii >= (byValue.get(value)?.start ?? Infinity) + ii;
        const isItsUpdate = distance === 1 && op.dests.includes(value) && !op.merges;
        if (isLate && !isItsUpdate) fitting.delete(value);
      });
    }
    return fitting;
  }
}
