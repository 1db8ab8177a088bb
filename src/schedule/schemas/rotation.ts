/** What the schemas that keep iterations apart by rotating registers have in common. */
import type { Reg } from '../../lcode/ir.js';
import type { RotationSupport } from '../../mcode/code-generator.js';
import {
  appendBeforeBranches,
  bankOf,
  copyOp,
  type FileName,
  fileOf,
  fileOfBank,
  type IssueGroup,
  jumpOp,
  type MachineFunction,
  type MachineOp,
  machineReg,
  REGISTER_FILES,
} from '../../mcode/mcode.js';
import { allocateRotating, type Lifetime } from '../../regalloc/rotating.js';
import type { LoopBody } from '../loop-body.js';
import type { FileCounts, LoopSite } from './schema.js';

/** The registers of each file are divided once for a whole function, so each loop must fit beside the earlier ones. */
export class RegisterBudget {
  private readonly rotating: FileCounts = { int: 0, float: 0, predicate: 0 };
  private readonly standing: FileCounts = { int: 0, float: 0, predicate: 0 };

  constructor(private readonly support: RotationSupport) {}

  shortOf(standing: FileCounts, rotating?: FileCounts): FileName | undefined {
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

export interface RotatingRegisters {
  readonly bases: ReadonlyMap<Reg, number>;
  readonly rotating: FileCounts;
}

/** Where `isFed`, each cluster's first predicate is the one that the branch feeds, and gets the first register. */
export function allocateFiles(lifetimes: ReadonlyMap<Reg, Lifetime>, ii: number, isFed: boolean): RotatingRegisters {
  const bases = new Map<Reg, number>();
  const rotating = { int: 0, float: 0, predicate: 0 };
  for (const bank of new Set([...lifetimes.keys()].map(bankOf))) {
    const file = fileOfBank(bank);
    const own = [...lifetimes].filter(([reg]) => bankOf(reg) === bank);
    const allocation = allocateRotating(
      own.map(([, lifetime]) => lifetime),
      ii,
      isFed && file === 'predicate' ? 0 : undefined,
    );
    for (const [index, [reg]] of own.entries()) bases.set(reg, allocation.bases[index]);
    rotating[file] = Math.max(rotating[file], allocation.registers);
  }
  return { bases, rotating };
}

/** The register that holds a value, or what a stand-in stands for, in a stage of the iteration that names it. */
export type StageNames = (reg: Reg, stage: number) => Reg;

export function stageNames(
  func: MachineFunction,
  { first }: RotationSupport,
  { carried }: LoopBody,
  { bases }: RotatingRegisters,
): StageNames {
  return (reg, stage) => {
    const { value, distance } = carried.get(reg) ?? { value: reg, distance: 0 };
    const base = bases.get(value);
    if (base === undefined) return value;
    return machineReg(func, fileOf(reg), first[fileOf(reg)] + base + stage + distance, false, value.cluster);
  };
}

export interface RotatingKernel {
  readonly body: LoopBody;
  readonly groups: IssueGroup[];
  readonly stages: number;
  readonly inStage: StageNames;
  /** Sets up the loop's control. */
  readonly entry: readonly MachineOp[];
  /** What `entry` writes for the kernel to read. */
  readonly fed: readonly Reg[];
}

/** Makes the loop's block the kernel, with the copies into and out of its rotating registers. */
export function placeKernel(
  func: MachineFunction,
  { block, preheader, exit }: LoopSite,
  { body, groups, stages, inStage, entry, fed }: RotatingKernel,
): void {
  const starts = body.initial.map(({ value, distance, source }) => copyOp(inStage(value, distance), source));
  appendBeforeBranches(preheader, [...body.setup, ...entry, ...starts]);
  // The jump keeps what the kernel starts from out of the allocator's hands.
  preheader.ops[preheader.ops.length - 1].srcs = [...fed, ...starts.map(({ dests }) => dests[0])];
  block.ops = [...groups.flatMap((group) => group.ops), jumpOp(exit)];
  func.schedules.set(block, groups);
  exit.ops.unshift(...body.results.map(({ dest, source }) => copyOp(dest, inStage(source, stages))));
}
