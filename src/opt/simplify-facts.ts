/** What is known at one point of a walk down the dominator tree: ranges, and the branches that led there. */
import { terminatorOf } from '../analysis/cfg.js';
import type { Dominators } from '../analysis/dominators.js';
import { fullRange, makeRange, rangeOfConstant, type ValueRange } from '../analysis/value-range.js';
import { operandKey } from '../lcode/builder.js';
import type { Block, Op, Operand, Reg } from '../lcode/ir.js';
import type { Opcode } from '../lcode/opcodes.js';
import { targetsOf } from './edit-cfg.js';

/** Two integers stand in one of five ways: equal, or ordered one way as signed and one way as unsigned. */
const [EQUAL, LESS_BELOW, LESS_ABOVE, GREATER_BELOW, GREATER_ABOVE] = [1, 2, 4, 8, 16];
const ANY = 31;
const LESS = LESS_BELOW | LESS_ABOVE;
const GREATER = GREATER_BELOW | GREATER_ABOVE;
const BELOW = LESS_BELOW | GREATER_BELOW;

/** The ways in which each comparison is true. */
const OUTCOMES: Partial<Record<Opcode, number>> = {
  eq: EQUAL,
  ne: ANY - EQUAL,
  lt: LESS,
  le: LESS | EQUAL,
  ltu: BELOW,
  leu: BELOW | EQUAL,
};

function mirror(outcomes: number): number {
  const swap = (a: number, b: number): number => (outcomes & a ? b : 0) | (outcomes & b ? a : 0);
  return (outcomes & EQUAL) | swap(LESS_BELOW, GREATER_ABOVE) | swap(LESS_ABOVE, GREATER_BELOW);
}

function outcomesOfRanges(a: ValueRange, b: ValueRange): number {
  const mayBeLess = (x: ValueRange, y: ValueRange): number =>
    (Math.max(x.min, 0) < y.max || x.min < Math.min(y.max, -1) ? LESS_BELOW : 0) |
    (x.min < 0 && y.max >= 0 ? LESS_ABOVE : 0);
  const lacksBits = (x: ValueRange, y: ValueRange): boolean => x.min === x.max && (x.min & ~y.bits) !== 0;
  const mayBeEqual = a.min <= b.max && b.min <= a.max && !lacksBits(a, b) && !lacksBits(b, a);
  return (mayBeEqual ? EQUAL : 0) | mayBeLess(a, b) | mirror(mayBeLess(b, a));
}

/** The part of `a` that can stand in one of the given ways to `b`. */
function narrow(reg: Reg, a: ValueRange, b: ValueRange, outcomes: number): ValueRange {
  const step = outcomes & EQUAL ? 0 : 1;
  let { min, max } = a;
  if (!(outcomes & GREATER)) max = Math.min(max, b.max - step);
  if (!(outcomes & LESS)) min = Math.max(min, b.min + step);
  if (b.min >= 0 && !(outcomes & LESS_ABOVE)) min = Math.max(min, 0);
  if (step === 1 && b.min === b.max) [min, max] = [min + Number(min === b.min), max - Number(max === b.max)];
  return makeRange(reg.type, min, max, a.bits);
}

/** Conjunctions are taken apart only this deep. */
const MAX_DEPTH = 4;

export class Facts {
  /** By register id. */
  private readonly ranges: (ValueRange | undefined)[];
  private readonly relations = new Map<string, number>();
  private readonly undo: { block: Block; restore: () => void }[] = [];
  private block: Block;

  constructor(
    private readonly dominators: Dominators,
    private readonly definitions: readonly (Op | undefined)[],
  ) {
    this.ranges = new Array(definitions.length);
    this.block = dominators.order[0];
  }

  readonly rangeOf = (operand: Operand): ValueRange =>
    operand.kind === 'reg' ? (this.ranges[operand.id] ?? fullRange(operand.type)) : rangeOfConstant(operand);

  define(reg: Reg, range: ValueRange): void {
    this.ranges[reg.id] = range;
  }

  /** The result of an integer comparison, where it is certain. */
  decide(opcode: Opcode, a: Operand, b: Operand): boolean | undefined {
    const [wanted, possible] = [OUTCOMES[opcode] ?? 0, this.outcomes(a, b)];
    return (possible & wanted) === 0 ? false : (possible & ~wanted) === 0 ? true : undefined;
  }

  /** Blocks come in preorder, and the operations of those above are in their final form. */
  enter(block: Block): void {
    const { undo, dominators } = this;
    while (undo.length > 0 && !dominators.dominates(undo[undo.length - 1].block, block)) undo.pop()?.restore();
    this.block = block;
    const above = dominators.parent[block.id];
    const isOnlyEntry = (from: Block): boolean => from === above || dominators.dominates(block, from);
    if (!above || !dominators.predecessors[block.id].every(isOnlyEntry)) return;
    const terminator = terminatorOf(above);
    const [ifTrue, ifFalse] = targetsOf(terminator);
    if (terminator.opcode === 'branch' && ifTrue !== ifFalse) this.assume(terminator.srcs[0], block === ifTrue, 0);
  }

  private outcomes(a: Operand, b: Operand): number {
    const related = this.relations.size > 0 ? this.relations.get(`${operandKey(a)} ${operandKey(b)}`) : undefined;
    return outcomesOfRanges(this.rangeOf(a), this.rangeOf(b)) & (related ?? ANY);
  }

  private refine(reg: Reg, range: ValueRange): void {
    const old = this.ranges[reg.id];
    this.ranges[reg.id] = range;
    this.undo.push({ block: this.block, restore: () => this.ranges.splice(reg.id, 1, old) });
  }

  private relate(a: Operand, b: Operand, outcomes: number): void {
    const key = `${operandKey(a)} ${operandKey(b)}`;
    const old = this.relations.get(key);
    this.relations.set(key, outcomes);
    this.undo.push({
      block: this.block,
      restore: () => (old === undefined ? this.relations.delete(key) : this.relations.set(key, old)),
    });
    if (a.kind === 'reg') this.refine(a, narrow(a, this.rangeOf(a), this.rangeOf(b), outcomes));
  }

  private assume(condition: Operand, holds: boolean, depth: number): void {
    if (condition.kind !== 'reg' || depth > MAX_DEPTH) return;
    this.refine(condition, { min: Number(holds), max: Number(holds), bits: Number(holds) });
    const op = this.definitions[condition.id];
    if (!op || op.guard) return;
    const [a, b] = op.srcs;
    const wanted = OUTCOMES[op.opcode];
    if (wanted !== undefined) {
      const outcomes = this.outcomes(a, b) & (holds ? wanted : ANY - wanted);
      this.relate(a, b, outcomes);
      this.relate(b, a, mirror(outcomes));
    } else if (op.opcode === 'xor' && b.kind === 'int') this.assume(a, holds === (b.value === 0n), depth + 1);
    else if (op.opcode === (holds ? 'and' : 'or')) for (const part of op.srcs) this.assume(part, holds, depth + 1);
  }
}
