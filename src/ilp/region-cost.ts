/** Estimates the cycles that a region takes with its branches, and as one predicated block. */
import { successorsOf, terminatorOf } from '../analysis/cfg.js';
import { operandKey } from '../lcode/builder.js';
import type { Block, Func, Op, Operand } from '../lcode/ir.js';
import { type Cost, costOf, issueWidth } from '../opt/operation-costs.js';
import type { PassContext } from '../opt/pass.js';
import { meanPathCycles } from './branching-paths.js';
import { needsGuard, reachProbabilities } from './predicated-region.js';

/** Bundles and ports keep real code from filling every slot. */
const USABLE_WIDTH = 0.75;
/** Only the end of a long entry block can overlap with the rest of a region. */
const ENTRY_TAIL = 24;

export class RegionCosts {
  private readonly width: number;

  /** `share` is the part of the machine that the code can use. */
  constructor(
    readonly context: PassContext,
    share = 1,
  ) {
    this.width = Math.max(1, USABLE_WIDTH * share * issueWidth(context.machine));
  }

  private cost(op: Op): Cost {
    if (op.cases) return { latency: 1 + Math.log2(op.cases.length + 1), slots: op.cases.length };
    return costOf(op, this.context);
  }

  slotsOf(ops: readonly Op[]): number {
    return ops.reduce((sum, op) => sum + this.cost(op).slots, 0);
  }

  /** Schedules an operation as early as its sources allow, and gives the cycle in which it ends. */
  private place(op: Op, ready: Map<Operand, number>, earliest: number): number {
    const inputs = op.guard ? [...op.srcs, op.guard] : op.srcs;
    const end = inputs.reduce((most, input) => Math.max(most, ready.get(input) ?? 0), earliest) + this.cost(op).latency;
    for (const dest of op.dests) ready.set(dest, end);
    return end;
  }

  private alone(ops: readonly Op[]): number {
    const ready = new Map<Operand, number>();
    const height = ops.reduce((most, op) => (op.opcode === 'phi' ? most : Math.max(most, this.place(op, ready, 0))), 0);
    return Math.max(height, this.slotsOf(ops) / this.width, ops[ops.length - 1].opcode === 'jump' ? 0.5 : 1);
  }

  /** Branching code is fast only with its tails duplicated, which is worth the code at -O3, or by a profile. */
  countsOnSuperblocks({ calls }: Func): boolean {
    return this.context.options.level === 3 || calls !== undefined;
  }

  /** With the branches, where each block is scheduled alone. */
  blockCycles(blocks: readonly Block[], isLoop: boolean): number {
    const reach = reachProbabilities(blocks);
    const [entry, ...rest] = blocks;
    return rest.reduce(
      (sum, block) => sum + (reach.get(block) ?? 0) * this.alone(block.ops),
      this.alone(isLoop ? entry.ops : entry.ops.slice(-ENTRY_TAIL)),
    );
  }

  /** With the branches, where each path is scheduled as a superblock. */
  pathCycles(blocks: readonly Block[], isLoop: boolean): number {
    const { ops } = blocks[0];
    const model = { costOf: (op: Op) => this.cost(op), width: this.width };
    return meanPathCycles(model, blocks, isLoop ? ops : ops.slice(-ENTRY_TAIL), isLoop);
  }

  /** The selects that replace the phis that a region feeds. */
  private selectsOf(blocks: readonly Block[]): number {
    const inside = new Set(blocks);
    let count = 0;
    for (const block of new Set(blocks.flatMap(successorsOf))) {
      for (const { opcode, srcs, targets = [] } of block.ops) {
        if (opcode !== 'phi') break;
        count += new Set(srcs.filter((_, index) => inside.has(targets[index])).map(operandKey)).size - 1;
      }
    }
    return count;
  }

  merged(blocks: readonly Block[]): number {
    const ready = new Map<Operand, number>();
    const predicateReady = new Map<Block, number>();
    const selects = this.selectsOf(blocks);
    let [height, slots, conditions] = [0, selects / 2, 0];
    for (const block of blocks) {
      const known = predicateReady.get(block) ?? 0;
      const ops = block === blocks[0] ? block.ops.slice(-ENTRY_TAIL) : block.ops;
      for (const op of ops.slice(0, -1)) {
        const isSelect = op.opcode === 'phi' && block !== blocks[0];
        height = Math.max(height, this.place(op, ready, needsGuard(op) ? known : isSelect ? known + 1 : 0));
      }
      const [condition] = terminatorOf(block).srcs;
      const decided = condition ? Math.max(ready.get(condition) ?? 0, known + 0.5) : known;
      for (const next of successorsOf(block))
        predicateReady.set(next, Math.max(predicateReady.get(next) ?? 0, decided));
      conditions = Math.max(conditions, decided);
      slots += this.slotsOf(ops);
    }
    return Math.max(height, conditions + Math.min(selects, 1), slots / this.width);
  }

  /** The cycles that the instructions of one iteration of a merged loop take to issue. */
  issueCycles(blocks: readonly Block[]): number {
    return (this.slotsOf(blocks.flatMap((block) => block.ops)) + this.selectsOf(blocks) / 2) / this.width;
  }
}
