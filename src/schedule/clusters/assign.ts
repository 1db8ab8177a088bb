/**
 * Assigns the code outside kernels to clusters. Blocks choose in order of frequency, so the hottest decide where the
 * variables live; then every block is rewritten with the transfers that those choices need. Requires superblocks that
 * have not been scheduled. Leaves every virtual register with a cluster.
 */
import { computeLiveIn } from '../../analysis/liveness.js';
import { cloneOp, forEachUse } from '../../lcode/builder.js';
import type { Reg } from '../../lcode/ir.js';
import type { InstructionSet } from '../../mcode/code-generator.js';
import {
  copyOp,
  isVirtual,
  type MachineBlock,
  type MachineFunction,
  type MachineOp,
  renameRegisters,
} from '../../mcode/mcode.js';
import { rematerializable } from '../../regalloc/spill.js';
import { regionsOf } from '../list-scheduler.js';
import { type Clustering, type ClusterSet, firstOf, isPlainCopy, membersOf } from './clustering.js';
import { placeRegion } from './place-region.js';
import { RegionModel } from './region-model.js';
import { isVariable, Variables, Whereabouts } from './variables.js';

/** Predictions for a block that runs once a call; they grow with its weight squared, up to this many operations in all. */
const EFFORT = 60;
const MAX_EFFORT = 300_000;

type Places = Map<MachineOp, number>;

function placeBlock(clustering: Clustering, variables: Variables, block: MachineBlock, places: Places): void {
  const whereabouts = new Whereabouts();
  const weight = Math.max(block.weight, 1e-9);
  for (const [start, end] of regionsOf(clustering.context.isa, block.ops)) {
    const ops = block.ops.slice(start, end);
    const model = new RegionModel(clustering, variables, ops, weight, whereabouts);
    const clusters = placeRegion(model, clustering.count, Math.min(MAX_EFFORT, EFFORT * ops.length * weight ** 2));
    for (const [index, { reg, writer }] of model.versions.entries()) {
      const isChosen = writer !== undefined && variables.homes[reg.id] !== 0;
      if (isVariable(reg) && !isChosen) variables.homes[reg.id] |= model.gained[index];
    }
    for (const [index, op] of ops.entries()) {
      places.set(op, clusters[index]);
      for (const dest of op.dests) whereabouts.set(dest, 1 << clusters[index]);
      if (variables.isCall(op)) whereabouts.passCall();
    }
  }
}

interface Plan {
  readonly clustering: Clustering;
  readonly variables: Variables;
  readonly places: Places;
  /** These are made again where they are wanted, which takes one unit instead of two. */
  readonly constants: ReadonlyMap<Reg, MachineOp>;
}

function withTransfers({ clustering, variables, places, constants }: Plan, ops: readonly MachineOp[]): MachineOp[] {
  const code: MachineOp[] = [];
  const whereabouts = new Whereabouts();
  const writtenIn = new Map<Reg, number>();
  const holdersOf = (reg: Reg): ClusterSet => whereabouts.of(reg) ?? variables.homesOf(reg);
  const original = (reg: Reg): Reg => clustering.instanceOf(reg, writtenIn.get(reg) ?? firstOf(holdersOf(reg)));
  const provide = (reg: Reg, wanted: ClusterSet, { position }: MachineOp): void => {
    const missing = isVariable(reg) ? wanted & ~holdersOf(reg) : 0;
    if (missing === 0) return;
    const [constant, source] = [constants.get(reg), original(reg)];
    for (const cluster of membersOf(missing)) {
      const dest = clustering.instanceOf(reg, cluster);
      code.push(constant ? { ...cloneOp(constant), dests: [dest] } : { ...copyOp(dest, source), position });
    }
    writtenIn.set(reg, source.cluster ?? 0);
    whereabouts.set(reg, holdersOf(reg) | missing);
  };

  for (const op of ops) {
    const cluster = places.get(op) ?? 0;
    const copied = isPlainCopy(op) && !clustering.isRequest(op) ? (op.srcs[0] as Reg) : undefined;
    const remote = copied && isVariable(copied) && !(holdersOf(copied) & (1 << cluster)) ? original(copied) : undefined;
    if (!remote) forEachUse(op, (reg) => provide(reg, 1 << cluster, op));
    if (clustering.isRequest(op)) continue;
    const isCall = variables.isCall(op);
    for (const reg of variables.outliving(op)) provide(reg, isCall ? 1 : variables.homesOf(reg), op);
    if (isCall) {
      whereabouts.passCall();
      writtenIn.clear();
    }
    for (const dest of op.dests) {
      whereabouts.set(dest, 1 << cluster);
      writtenIn.set(dest, cluster);
    }
    renameRegisters(op, (reg) => clustering.instanceOf(reg, cluster));
    if (remote) op.srcs = [remote];
    code.push(op);
  }
  return code;
}

/** A variable is sent to all its homes, although only some paths read it there. Gives whether any were removed. */
function removeUnreadWrites(func: MachineFunction, isa: InstructionSet): boolean {
  const liveIn = computeLiveIn(func);
  let changed = false;
  for (const block of func.blocks) {
    if (func.kernels.has(block)) continue;
    const live = new Set<Reg>();
    const kept = block.ops.toReversed().filter((op) => {
      for (const { id } of op.targets ?? []) for (const reg of liveIn[id]) live.add(reg);
      const isUnread = op.dests.every((dest) => dest.hardwired || (isVirtual(dest) && !live.has(dest)));
      if (isUnread && isa.describe(op).effect === 'pure') return false;
      for (const dest of op.dests) live.delete(dest);
      forEachUse(op, (reg) => live.add(reg));
      return true;
    });
    changed ||= kept.length < block.ops.length;
    block.ops = kept.reverse();
  }
  return changed;
}

export function assignClusters(func: MachineFunction, clustering: Clustering): void {
  const { isa } = clustering.context;
  const variables = new Variables(func, clustering);
  const places: Places = new Map();
  for (const block of func.blocks.toSorted((a, b) => b.weight - a.weight)) {
    if (!func.kernels.has(block)) placeBlock(clustering, variables, block, places);
  }
  const constants = new Map([...rematerializable(func, isa)].map(([reg, op]) => [reg, cloneOp(op)]));
  for (const block of func.blocks) {
    if (!func.kernels.has(block)) block.ops = withTransfers({ clustering, variables, places, constants }, block.ops);
    else
      for (const op of block.ops) renameRegisters(op, (reg) => (isVariable(reg) ? clustering.instanceOf(reg, 0) : reg));
  }
  while (removeUnreadWrites(func, isa));
}
