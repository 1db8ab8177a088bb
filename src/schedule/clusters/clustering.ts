/**
 * What cluster assignment shares between a function's loops and its other blocks. A virtual register that has no
 * cluster yet is a variable; it becomes an instance in each cluster that names it.
 */
import { newReg } from '../../lcode/builder.js';
import type { Reg } from '../../lcode/ir.js';
import type { ScheduleContext, SelectedFunction } from '../../mcode/code-generator.js';
import { fileOf, isVirtual, type MachineOp, REGISTER_FILES } from '../../mcode/mcode.js';
import { required } from '../../support/diagnostics.js';
import { getOrMake } from '../../support/memo.js';
import type { Demands, Route, Uses } from './demands.js';

/** A set of clusters, as a bit for each. */
export type ClusterSet = number;

export function firstOf(set: ClusterSet): number {
  return 31 - Math.clz32(set & -set);
}

export function membersOf(set: ClusterSet): number[] {
  return set === 0 ? [] : [firstOf(set), ...membersOf(set & (set - 1))];
}

export function isPlainCopy({ opcode, guard, merges }: MachineOp): boolean {
  return opcode === 'copy' && !guard && !merges;
}

export class Clustering {
  readonly count: number;
  private readonly instances = new Map<Reg, Reg[]>();
  private readonly frameBase: (cluster: number) => Reg;

  constructor(
    private readonly selected: SelectedFunction,
    readonly context: ScheduleContext,
    readonly demands: Demands,
  ) {
    this.count = demands.clusters;
    this.frameBase = required(selected.frameBase, 'frame base');
  }

  /** Whether every cluster can read it without a transfer. */
  isEverywhere(reg: Reg): boolean {
    return reg.hardwired || (reg.physical !== undefined && reg === this.frameBase(0));
  }

  /** Absent for a variable. */
  fixedCluster(reg: Reg): number | undefined {
    return isVirtual(reg) ? reg.cluster : (reg.cluster ?? 0);
  }

  instanceOf(reg: Reg, cluster: number): Reg {
    if (this.isEverywhere(reg)) return reg.hardwired ? reg : this.frameBase(cluster);
    if (this.fixedCluster(reg) !== undefined) return reg;
    const instances = getOrMake(this.instances, reg, () => []);
    instances[cluster] ??= { ...newReg(this.selected.func, reg.type), cluster };
    return instances[cluster];
  }

  /** Whether the operation only asks for a variable to be in a cluster, and so emits nothing of its own. */
  isRequest(op: MachineOp): boolean {
    return isPlainCopy(op) && this.instances.get(op.srcs[0] as Reg)?.[op.dests[0].cluster ?? -1] === op.dests[0];
  }

  /** The cluster that an operation must run in, if there is one. */
  pinOf(op: MachineOp): number | undefined {
    const { machine, isa } = this.context;
    const { effect, advanced } = isa.describe(op);
    if (effect === 'call' || effect === 'fence') return 0;
    // A copy can read any cluster, by becoming a transfer.
    const reads = isPlainCopy(op) ? [] : [...op.srcs, ...(op.guard ? [op.guard] : [])];
    const named = [...op.dests, ...reads].filter((operand) => operand.kind === 'reg');
    const bound = named.filter((reg) => !reg.hardwired && (op.dests.includes(reg) || !this.isEverywhere(reg)));
    const fixed = bound.map((reg) => this.fixedCluster(reg)).find((cluster) => cluster !== undefined);
    if (fixed !== undefined) return fixed;
    const reachesMemory = effect === 'load' || effect === 'store' || effect === 'check';
    // An advanced load and its check must name one register.
    const isAdvanced = advanced || (effect === 'check' && machine.features.has('data-speculation'));
    const isPlaceless = bound.length === 0;
    return isPlaceless || isAdvanced || (reachesMemory && machine.clusters?.restrictedLoads) ? 0 : undefined;
  }

  /** By cluster. A copy counts as one within its cluster, where allocation removes it if it has a machine register. */
  usesOf(op: MachineOp): readonly Uses[] {
    const isBound = (reg: Reg): boolean => !isVirtual(reg) && !this.isEverywhere(reg);
    if (this.isRequest(op) || (isPlainCopy(op) && [op.dests[0], op.srcs[0] as Reg].some(isBound)))
      return this.demands.usesOf(undefined);
    const local = isPlainCopy(op) ? { ...op, srcs: op.dests } : op;
    return this.demands.usesOf(this.context.isa.describe(local).operationClass);
  }

  /** By sender × clusters + receiver. */
  routesOf(reg: Reg): readonly Route[] {
    return this.demands.routes[REGISTER_FILES.indexOf(fileOf(reg))];
  }
}
