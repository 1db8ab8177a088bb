/**
 * Merges an acyclic region with one entry into its first block, in SSA form. Pure operations simply run; the others
 * are guarded by their block's predicate; phis become selects, which wait only for the conditions that tell their
 * sources apart.
 */
import { successorsOf, terminatorOf } from '../analysis/cfg.js';
import { targetProbability } from '../analysis/frequencies.js';
import { intConstant, newBlock, newOp } from '../lcode/builder.js';
import type { Block, Func, Op, Operand } from '../lcode/ir.js';
import { OPCODES } from '../lcode/opcodes.js';
import { emit, sameOperand } from '../opt/edit.js';
import { addPhiSource, filterPhiSources, newBranch, newJump, phiSource, phisOf, targetsOf } from '../opt/edit-cfg.js';
import { emitRunTest, runsOf } from '../opt/switch-runs.js';
import { required } from '../support/diagnostics.js';
import { getOrMake } from '../support/memo.js';

/** A block of the region. */
interface Node {
  readonly block: Block;
  readonly terminator: Op;
  readonly index: number;
  readonly dominator?: Node;
  /** As a set of indexes: the nodes that every path from here passes. */
  postdominators: bigint;
  /** By dominator: the predicate that this node runs, given that the dominator does. */
  readonly predicates: Map<Node, Operand>;
}

const TRUE = intConstant('pred', 1);

export function needsGuard({ opcode }: Op): boolean {
  return OPCODES[opcode].effect !== 'pure';
}

/** The chance of reaching each block of a region, and each block that it leaves to, from its entry. */
export function reachProbabilities(blocks: readonly Block[]): Map<Block, number> {
  const reach = new Map<Block, number>();
  for (const block of blocks) {
    const terminator = terminatorOf(block);
    const here = block === blocks[0] ? 1 : (reach.get(block) ?? 0);
    for (const [index, target] of targetsOf(terminator).entries()) {
      reach.set(target, (reach.get(target) ?? 0) + here * targetProbability(terminator, index));
    }
  }
  return reach;
}

function commonDominator(nodes: readonly Node[]): Node {
  return nodes.reduce((first, second) => {
    let [a, b] = [first, second];
    while (a !== b) [a, b] = a.index > b.index ? [a.dominator ?? b, b] : [a, b.dominator ?? a];
    return a;
  });
}

class Region {
  private readonly nodes = new Map<Block, Node>();
  /** The nodes that branch to each block, inside the region or not. */
  private readonly entries = new Map<Block, Node[]>();
  private readonly reach: Map<Block, number>;
  private readonly entry: Node;
  /** The block that receives new operations. */
  private current: Block;

  constructor(
    private readonly func: Func,
    blocks: readonly Block[],
  ) {
    for (const [index, block] of blocks.entries()) {
      const dominator = index === 0 ? undefined : commonDominator(this.entriesOf(block));
      const node = {
        block,
        terminator: terminatorOf(block),
        index,
        dominator,
        postdominators: 0n,
        predicates: new Map(),
      };
      this.nodes.set(block, node);
      for (const next of successorsOf(block)) this.entriesOf(next).push(node);
    }
    for (const node of [...this.nodes.values()].reverse()) {
      const after = targetsOf(node.terminator).map((next) =>
        next === blocks[0] ? 0n : (this.nodes.get(next)?.postdominators ?? 0n),
      );
      node.postdominators = after.reduce((a, b) => a & b) | (1n << BigInt(node.index));
    }
    this.reach = reachProbabilities(blocks);
    [this.entry] = this.nodes.values();
    this.current = blocks[0];
  }

  private entriesOf(block: Block): Node[] {
    return getOrMake(this.entries, block, () => []);
  }

  private logic(opcode: 'and' | 'or' | 'xor', a: Operand, b: Operand, { terminator: { position } }: Node): Operand {
    if (opcode === 'and' && (a === TRUE || b === TRUE)) return a === TRUE ? b : a;
    return emit(this.func, this.current.ops, opcode, 'pred', [a, b], { position });
  }

  /** The predicate that a node goes to a block, given that it runs. */
  private condition(from: Node, to: Block): Operand {
    const { terminator } = from;
    const targets = targetsOf(terminator);
    if (targets.every((target) => target === to)) return TRUE;
    if (terminator.opcode === 'branch')
      return to === targets[0] ? terminator.srcs[0] : this.logic('xor', terminator.srcs[0], TRUE, from);
    const isDefault = to === targets[0];
    const any = runsOf(terminator)
      .filter(({ target }) => isDefault || target === to)
      .map((run): Operand => emitRunTest(this.func, this.current.ops, terminator, run))
      .reduce((a, b) => this.logic('or', a, b, from));
    return isDefault ? this.logic('xor', any, TRUE, from) : any;
  }

  /** The predicate that one of the nodes goes to a block, given that a dominator of theirs runs. */
  private arrives(from: readonly Node[], to: Block, base: Node): Operand {
    const common = commonDominator(from);
    const edges = from.map((node) => this.logic('and', this.runs(node, common), this.condition(node, to), node));
    return this.logic(
      'and',
      this.runs(common, base),
      edges.reduce((a, b) => this.logic('or', a, b, common)),
      common,
    );
  }

  private runs(node: Node, base: Node): Operand {
    const { dominator, block } = node;
    if (node === base || !dominator) return TRUE;
    const isEquivalent = ((dominator.postdominators >> BigInt(node.index)) & 1n) === 1n;
    return getOrMake(node.predicates, base, () =>
      isEquivalent ? this.runs(dominator, base) : this.arrives(this.entriesOf(block), block, base),
    );
  }

  /**
   * The value that the path from a node brings to one of the ends, as selects on the branches' own conditions.
   * A path that reaches none of them may bring any value, and so costs no select.
   */
  private follow(start: Node, ends: readonly Block[], valueAt: (from: Block, end: Block) => Operand): Operand {
    const lastEntry = Math.max(...ends.flatMap((end) => this.entriesOf(end).map(({ index }) => index)));
    const values = new Map<Block, Operand | undefined>();
    for (const node of [...this.nodes.values()].slice(start.index, lastEntry + 1).reverse()) {
      let rest: Operand | undefined;
      // A switch's default comes first, and so needs no condition.
      for (const next of new Set(targetsOf(node.terminator))) {
        const value = ends.includes(next) ? valueAt(node.block, next) : values.get(next);
        if (value && rest && !sameOperand(value, rest)) {
          const srcs = [this.condition(node, next), value, rest];
          rest = emit(this.func, this.current.ops, 'select', value.type, srcs, { position: node.terminator.position });
        } else rest ??= value;
      }
      values.set(node.block, rest);
    }
    return required(values.get(start.block), 'path through a region');
  }

  /** The value of a phi, given that its block is entered from the region. */
  private choose(phi: Op, block: Block): Operand {
    return this.follow(commonDominator(this.entriesOf(block)), [block], (from) => phiSource(phi, from));
  }

  private absorb(node: Node): void {
    for (const op of node.block.ops.slice(0, -1)) {
      const predicate = op.opcode !== 'phi' && needsGuard(op) ? this.runs(node, this.entry) : TRUE;
      if (predicate !== TRUE)
        op.guard = emit(this.func, this.current.ops, 'and', 'pred', [predicate, op.guard ?? TRUE], {
          position: op.position,
        });
      this.current.ops.push(op.opcode === 'phi' ? newOp('mov', op.dests, [this.choose(op, node.block)]) : op);
    }
  }

  /** Makes the current block the region's only way to a target. */
  private feedPhis(target: Block): void {
    const values = phisOf(target).map((phi) => this.choose(phi, target));
    filterPhiSources(target, (from) => !this.nodes.has(from));
    for (const [index, phi] of phisOf(target).entries()) addPhiSource(phi, this.current, values[index]);
  }

  /** Tests for each target in turn. A loop's own header comes first, and the rest is then decided after the loop. */
  private leave(isLoop: boolean): void {
    const {
      block: header,
      terminator: { position },
    } = this.entry;
    const exits = [...this.entries.keys()].filter((block) => !this.nodes.has(block));
    exits.sort((a, b) => this.entriesOf(a).length - this.entriesOf(b).length);
    const targets = this.entries.has(header) ? [header, ...exits] : exits;
    let remaining = 1;
    for (const [index, target] of targets.entries()) {
      this.feedPhis(target);
      if (index === targets.length - 1) break;
      const chance = this.reach.get(target) ?? 0;
      const details = { position, probability: remaining > chance ? Number((chance / remaining).toPrecision(4)) : 1 };
      const isTaken =
        index === 0
          ? this.arrives(this.entriesOf(target), target, this.entry)
          : this.follow(this.entry, targets.slice(index), (_, end) => intConstant('pred', Number(end === target)));
      if (!isLoop && index === targets.length - 2) {
        this.feedPhis(targets[index + 1]);
        this.current.ops.push(newBranch(isTaken, target, targets[index + 1], details));
        return;
      }
      remaining = Math.max(0, remaining - chance);
      const next = newBlock(this.func, header.weight * remaining);
      this.func.blocks.push(next);
      this.current.ops.push(newBranch(isTaken, target, next, details));
      this.current = next;
    }
    this.current.ops.push(newJump(targets[targets.length - 1], position));
  }

  merge(isLoop: boolean): void {
    this.current.ops.pop();
    for (const node of this.nodes.values()) if (node !== this.entry) this.absorb(node);
    this.leave(isLoop);
  }
}

/**
 * The blocks are in topological order, and only the first has predecessors outside them. The others become
 * unreachable, and the caller removes them.
 */
export function mergeRegion(func: Func, blocks: readonly Block[], isLoop: boolean): void {
  new Region(func, blocks).merge(isLoop);
}
