/** Turns each `switch` into a tree of comparisons, whose leaves are branches, or switches dense enough for a table. */
import { successorsOf, terminatorOf } from '../analysis/cfg.js';
import { intConstant, newBlock, newOp } from '../lcode/builder.js';
import type { Block, Func, IntType, Op, Operand } from '../lcode/ir.js';
import { emit } from './edit.js';
import { newBranch, newJump, phisOf, targetsOf } from './edit-cfg.js';
import { emitRunTest, type Run, runsOf } from './switch-runs.js';

/** A jump through a table takes as long as about ten compares and branches, so few runs are better served by a tree. */
const MIN_TABLE_RUNS = 10;
const MAX_ENTRIES_PER_RUN = 6n;
const MAX_CHAIN = 3;
/** A run that a profile gives this share of what is left is tested before the rest. */
const DOMINANT_SHARE = 0.4;

const isDense = (runs: readonly Run[], first: number, last: number): boolean =>
  runs[last].high - runs[first].low < MAX_ENTRIES_PER_RUN * BigInt(last - first + 1);

/** Groups the runs: a group of several is a table. */
function cluster(runs: readonly Run[]): Run[][] {
  const groups: Run[][] = [];
  for (let first = 0, last = 0; first < runs.length; first = ++last) {
    if (isDense(runs, first, runs.length - 1)) last = runs.length - 1;
    while (last + 1 < runs.length && isDense(runs, first, last + 1)) last++;
    if (last - first + 1 < MIN_TABLE_RUNS) last = first;
    groups.push(runs.slice(first, last + 1));
  }
  return groups;
}

class TreeBuilder {
  readonly blocks: Block[] = [];
  private readonly value: Operand;
  private readonly type: IntType;
  private readonly fallback: Block;
  private readonly shareOfCase: Map<bigint, number>;

  constructor(
    private readonly func: Func,
    private readonly op: Op,
  ) {
    this.value = op.srcs[0];
    this.type = this.value.type === 'i32' ? 'i32' : 'i64';
    this.fallback = targetsOf(op)[0];
    this.shareOfCase = new Map(op.cases?.map((value, index) => [value, op.shares?.[index + 1] ?? 0]));
  }

  private shareOf(runs: readonly Run[]): number {
    let sum = 0;
    for (const { low, high } of runs)
      for (let value = low; value <= high; value++) sum += this.shareOfCase.get(value) ?? 0;
    return sum;
  }

  /** By the profile, the chance of some runs among the others, with the default counted against them. */
  private chanceOf(runs: readonly Run[], among: readonly Run[]): number | undefined {
    const { shares } = this.op;
    return shares && this.shareOf(runs) / (this.shareOf(among) + shares[0] || 1);
  }

  private table(runs: readonly Run[]): Op {
    const [cases, targets]: [bigint[], Block[]] = [[], [this.fallback]];
    for (const { low, high, target } of runs) {
      for (let value = low; value <= high; value++) {
        cases.push(value);
        targets.push(target);
      }
    }
    const own = this.op.shares && [this.op.shares[0], ...cases.map((value) => this.shareOfCase.get(value) ?? 0)];
    const whole = own?.reduce((sum, share) => sum + share) || 1;
    return newOp('switch', [], [this.value], {
      cases,
      targets,
      shares: own?.map((share) => share / whole),
      position: this.op.position,
    });
  }

  private subtree(groups: readonly Run[][], weight: number): Block {
    if (groups.length === 0) return this.fallback;
    const block = newBlock(this.func, weight);
    this.func.blocks.push(block);
    this.fill(block, groups);
    return block;
  }

  fill(block: Block, groups: readonly Run[][]): void {
    const { position } = this.op;
    const branch = (test: Operand, ifTrue: Block, rest: readonly Run[][], probability: number): number =>
      block.ops.push(
        newBranch(test, ifTrue, this.subtree(rest, block.weight * (1 - probability)), { position, probability }),
      );
    this.blocks.push(block);
    const all = groups.flat();
    const likeliest = this.op.shares && all.reduce((a, b) => (this.shareOf([b]) > this.shareOf([a]) ? b : a), all[0]);
    const chance = (likeliest && this.chanceOf([likeliest], all)) ?? 0;
    if (groups.length === 0) block.ops.push(newJump(this.fallback, position));
    else if (likeliest && chance >= DOMINANT_SHARE) {
      const rest = cluster(all.filter((run) => run !== likeliest));
      branch(emitRunTest(this.func, block.ops, this.op, likeliest), likeliest.target, rest, chance);
    } else if (groups.length <= MAX_CHAIN && groups.every((group) => group.length === 1)) {
      const [run] = groups[0];
      branch(
        emitRunTest(this.func, block.ops, this.op, run),
        run.target,
        groups.slice(1),
        this.chanceOf([run], all) ?? 1 / (groups.length + 1),
      );
    } else if (groups.length === 1) block.ops.push(this.table(groups[0]));
    else {
      const middle = groups.length >> 1;
      const pivot = intConstant(this.type, groups[middle][0].low);
      const test = emit(this.func, block.ops, 'lt', 'pred', [this.value, pivot], { position });
      const below = this.chanceOf(groups.slice(0, middle).flat(), all) ?? 0.5;
      branch(test, this.subtree(groups.slice(0, middle), block.weight * below), groups.slice(middle), below);
    }
  }
}

function lowerSwitch(func: Func, block: Block): void {
  const op = terminatorOf(block);
  const entries = new Map(successorsOf(block).map((target): [Block, Block[]] => [target, []]));
  const builder = new TreeBuilder(func, op);
  block.ops.pop();
  builder.fill(block, cluster(runsOf(op)));
  for (const from of builder.blocks) for (const target of successorsOf(from)) entries.get(target)?.push(from);
  for (const [target, from] of entries) {
    for (const phi of phisOf(target)) {
      const index = targetsOf(phi).indexOf(block);
      const value = phi.srcs[index];
      phi.targets = targetsOf(phi).toSpliced(index, 1).concat(from);
      phi.srcs = phi.srcs.toSpliced(index, 1).concat(from.map(() => value));
    }
  }
}

export function lowerSwitches(func: Func): void {
  for (const block of func.blocks.filter((each) => terminatorOf(each).opcode === 'switch')) lowerSwitch(func, block);
}
