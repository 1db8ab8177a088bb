/**
 * Where a function's variables are. Between blocks, each is in all of its homes; at a call it is in cluster 0, since a
 * call destroys the other clusters' registers. Within a block it is wherever it was last written or has been sent since.
 */
import { computeLiveIn, type LiveIn } from '../../analysis/liveness.js';
import { forEachUse } from '../../lcode/builder.js';
import type { Reg } from '../../lcode/ir.js';
import { isVirtual, type MachineBlock, type MachineFunction, type MachineOp, registersOf } from '../../mcode/mcode.js';
import type { Clustering, ClusterSet } from './clustering.js';

export function isVariable(reg: Reg): boolean {
  return isVirtual(reg) && reg.cluster === undefined;
}

export class Variables {
  /** By register id; empty until some block has chosen. */
  readonly homes: Int32Array;
  /** By register id: how often one more home would have to be brought up to date, and how often blocks name it. */
  readonly upkeep: Float64Array;
  readonly traffic: Float64Array;
  readonly liveIn: LiveIn;
  private readonly acrossCalls = new Map<MachineOp, Reg[]>();

  constructor(func: MachineFunction, { context }: Clustering) {
    this.liveIn = computeLiveIn(func);
    this.homes = new Int32Array(func.nextRegId);
    this.upkeep = new Float64Array(func.nextRegId);
    this.traffic = new Float64Array(func.nextRegId);
    const isCall = (op: MachineOp): boolean => context.isa.describe(op).effect === 'call';
    for (const block of func.blocks) {
      const isKernel = func.kernels.has(block);
      for (const { id } of registersOf(block.ops)) {
        this.traffic[id] += block.weight;
        // Nothing can be added to a kernel, so what it left unplaced stays in cluster 0.
        if (isKernel) this.homes[id] = 1;
      }
      for (const { id } of new Set(block.ops.flatMap(({ dests }) => dests)))
        this.upkeep[id] += isKernel ? Infinity : block.weight;
      if (block.ops.some(isCall)) this.findLiveAcross(block, isCall);
    }
  }

  private findLiveAcross({ ops, weight }: MachineBlock, isCall: (op: MachineOp) => boolean): void {
    const live = new Set<Reg>();
    for (const op of ops.toReversed()) {
      for (const { id } of op.targets ?? []) for (const reg of this.liveIn[id]) live.add(reg);
      for (const dest of op.dests) live.delete(dest);
      if (isCall(op)) {
        const across = [...live].filter(isVariable);
        this.acrossCalls.set(op, across);
        for (const { id } of across) this.upkeep[id] += weight;
      }
      forEachUse(op, (reg) => live.add(reg));
    }
  }

  isCall(op: MachineOp): boolean {
    return this.acrossCalls.has(op);
  }

  /** The variables that outlive a call or a branch. */
  outliving(op: MachineOp): readonly Reg[] {
    if (!op.targets) return this.acrossCalls.get(op) ?? [];
    return [...new Set(op.targets.flatMap(({ id }) => this.liveIn[id]))].filter(isVariable);
  }

  homesOf({ id }: Reg): ClusterSet {
    return this.homes[id] || 1;
  }
}

/** Follows the variables through one block. */
export class Whereabouts {
  private readonly moved = new Map<Reg, ClusterSet>();
  private isAfterCall = false;

  /** Absent where it is still as the block found it. */
  of(reg: Reg): ClusterSet | undefined {
    return this.moved.get(reg) ?? (this.isAfterCall ? 1 : undefined);
  }

  set(reg: Reg, clusters: ClusterSet): void {
    this.moved.set(reg, clusters);
  }

  passCall(): void {
    this.moved.clear();
    this.isAfterCall = true;
  }
}
