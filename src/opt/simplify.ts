/**
 * Copy propagation, constant folding, algebraic simplification and value numbering, in one walk down the dominator
 * tree. An operation's sources are in their simplest form when it is reached; the rules in rules/ do the rest.
 * Changes no edge of the graph, and ends by removing dead code.
 */
import { computeDominators, type Dominators } from '../analysis/dominators.js';
import { findLoops, type LoopForest } from '../analysis/loops.js';
import { computePhiRanges } from '../analysis/phi-ranges.js';
import { unlessIdle } from '../analysis/unchanged.js';
import {
  cannotOverflow,
  fullRange,
  joinRanges,
  onlyValue,
  rangeOfResult,
  type ValueRange,
} from '../analysis/value-range.js';
import { isFloatType, newOp, newReg, operandKey, zeroOf } from '../lcode/builder.js';
import type { Block, Func, Module, Op, Operand, Reg, Type } from '../lcode/ir.js';
import { type Opcode, opcodeInfo } from '../lcode/opcodes.js';
import { type ConstantData, constantDataOf } from './constant-data.js';
import { removeDeadCode } from './dead-code.js';
import { countUses, replaceUses, replaceUsesIn, sameOperand } from './edit.js';
import { targetsOf } from './edit-cfg.js';
import { fold } from './fold.js';
import type { PassContext } from './pass.js';
import { applyRules, simplifyInPlace } from './rules/apply.js';
import { integer, type Rewriter } from './rules/rule.js';
import { Facts } from './simplify-facts.js';

/** Rules build on rules only this deep, which bounds the work for each operation. */
const MAX_RULE_DEPTH = 10;
const OPERAND_ORDER = { reg: 0, symbol: 1, slot: 1, int: 2, float: 2 } as const;
const WRAPPING: ReadonlySet<Opcode> = new Set(['add', 'sub', 'mul', 'shl']);

function valueKey(opcode: Opcode, type: Type, srcs: readonly Operand[]): string {
  const keys = srcs.map(operandKey);
  if (opcodeInfo(opcode).commutative && keys[0] > keys[1]) [keys[0], keys[1]] = [keys[1], keys[0]];
  return `${opcode} ${type} ${keys.join(' ')}`;
}

class Simplifier implements Rewriter {
  private readonly dominators: Dominators;
  private readonly loops: LoopForest;
  private readonly facts: Facts;
  /** These four are indexed by register id. */
  private readonly definitions: (Op | undefined)[];
  private readonly uses: number[];
  private readonly levels: number[];
  private readonly phiRanges: (ValueRange | undefined)[];
  private readonly available = new Map<string, { op: Op; block: Block }>();
  private readonly replacements = new Map<Reg, Operand>();
  private block: Block;
  private current: Op;
  private ruleDepth = 0;

  constructor(
    private readonly func: Func,
    readonly context: PassContext,
    readonly data: ConstantData,
    readonly mayReassociate: boolean,
  ) {
    this.dominators = computeDominators(func);
    this.loops = findLoops(this.dominators);
    this.definitions = new Array(func.nextRegId);
    this.uses = Array.from(countUses(func));
    this.levels = new Array(func.nextRegId).fill(0);
    this.facts = new Facts(this.dominators, this.definitions);
    this.phiRanges =
      this.loops.loops.length > 0 ? computePhiRanges(this.dominators.order, func.nextRegId, mayReassociate) : [];
    this.block = func.blocks[0];
    this.current = this.block.ops[0];
  }

  run(): void {
    for (const block of this.dominators.preorder) {
      const { ops } = block;
      this.facts.enter(block);
      this.block = block;
      block.ops = [];
      for (const op of ops) this.visit(op);
    }
    replaceUses(this.func, this.replacements);
  }

  definitionOf(operand: Operand): Op | undefined {
    const op = operand.kind === 'reg' ? this.definitions[operand.id] : undefined;
    return op?.guard ? undefined : op;
  }

  match(operand: Operand, opcode: Opcode): Op | undefined {
    const op = this.definitionOf(operand);
    return op?.opcode === opcode ? op : undefined;
  }

  rangeOf(operand: Operand): ValueRange {
    return this.facts.rangeOf(operand);
  }

  decide(opcode: Opcode, a: Operand, b: Operand): boolean | undefined {
    return this.facts.decide(opcode, a, b);
  }

  isSingleUse(operand: Operand): boolean {
    return operand.kind === 'reg' && (this.uses[operand.id] ?? 0) <= 1;
  }

  levelOf(operand: Operand): number {
    return operand.kind === 'reg' ? Math.min(this.levels[operand.id], this.loopDepth()) : 0;
  }

  make(opcode: Opcode, type: Type, srcs: Operand[], noWrap?: boolean): Operand {
    const { position, guard } = this.current;
    const details = {
      position,
      noWrap: noWrap || undefined,
      guard: opcodeInfo(opcode).effect === 'traps' ? guard : undefined,
    };
    return this.evaluate(newOp(opcode, [newReg(this.func, type)], srcs, details));
  }

  find(opcode: Opcode, type: Type, srcs: Operand[]): Operand | undefined {
    return this.lookUp(valueKey(opcode, type, srcs))?.dests[0];
  }

  private loopDepth(): number {
    return this.loops.innermost[this.block.id]?.depth ?? 0;
  }

  /** A value that lives across `setjmp` would have to survive the `longjmp`, so such functions share within a block. */
  private lookUp(key: string): Op | undefined {
    const found = this.available.get(key);
    if (!found || found.block === this.block) return found?.op;
    return this.dominators.dominates(found.block, this.block) && !this.func.attributes.has('calls_setjmp')
      ? found.op
      : undefined;
  }

  /** The constant that a register must equal here, or else the register. */
  private pinned(operand: Operand): Operand {
    const value = operand.kind === 'reg' && !isFloatType(operand.type) ? onlyValue(this.rangeOf(operand)) : undefined;
    return value === undefined ? operand : integer(operand.type, value);
  }

  private visit(op: Op): void {
    this.current = op;
    const [dest] = op.dests;
    const value = replaceUsesIn(op, this.replacements) ? this.simplify(op) : dest && zeroOf(dest.type);
    if (!value || value === dest) return;
    this.replacements.set(dest, value);
    if (value.kind === 'reg')
      this.uses[value.id] = (this.uses[value.id] ?? 0) + this.uses[dest.id] - Number(op.srcs.includes(value));
  }

  /** Gives the value of the destination, if there is one. An operation that stays is appended to the block. */
  private simplify(op: Op): Operand | undefined {
    if (op.opcode === 'phi') return this.simplifyPhi(op);
    const { effect } = opcodeInfo(op.opcode);
    if (op.opcode !== 'ret' && op.opcode !== 'loop')
      for (const [index, source] of op.srcs.entries()) op.srcs[index] = this.pinned(source);
    if (op.opcode === 'mov') return op.srcs[0];
    if (effect === 'pure') op.guard = undefined;
    if ((effect === 'pure' || effect === 'traps') && op.opcode !== 'restrict') return this.evaluate(op);
    const loaded = op.opcode === 'load' ? this.data.load(op, op.srcs[0]) : undefined;
    if (loaded) return loaded;
    simplifyInPlace(op, this);
    return this.append(op, op.dests[0] && rangeOfResult(op, this.facts.rangeOf, false), this.loopDepth());
  }

  private simplifyPhi(phi: Op): Operand | undefined {
    const [dest] = phi.dests;
    const others = phi.srcs.filter((source) => source !== dest);
    if (others.every((source) => sameOperand(source, others[0]))) return others[0];
    const from = targetsOf(phi);
    const isHeader = from.some((block) => this.dominators.dominates(this.block, block));
    if (this.mayReassociate || !isHeader) {
      const sources = phi.srcs.map((source, index) => `${from[index].id}:${source === dest ? '' : operandKey(source)}`);
      const key = `phi ${this.block.id} ${sources.sort().join(' ')}`;
      const twin = this.lookUp(key);
      if (twin) return twin.dests[0];
      this.available.set(key, { op: phi, block: this.block });
    }
    const range = isHeader ? this.phiRanges[dest.id] : phi.srcs.map(this.facts.rangeOf).reduce(joinRanges);
    return this.append(phi, range ?? fullRange(dest.type), this.loopDepth());
  }

  private evaluate(op: Op): Operand {
    const { opcode, srcs } = op;
    const { type } = op.dests[0];
    if (opcodeInfo(opcode).commutative && OPERAND_ORDER[srcs[0].kind] > OPERAND_ORDER[srcs[1].kind])
      [srcs[0], srcs[1]] = [srcs[1], srcs[0]];
    const folded = fold(opcode, type, srcs);
    if (folded) return folded;
    const range = rangeOfResult(op, this.facts.rangeOf, this.mayReassociate);
    const only = onlyValue(range);
    if (only !== undefined) return integer(type, only);
    this.ruleDepth++;
    const simpler = this.ruleDepth <= MAX_RULE_DEPTH ? applyRules(op, this) : undefined;
    this.ruleDepth--;
    if (simpler) return simpler;
    if (WRAPPING.has(opcode) && cannotOverflow(op, this.rangeOf(srcs[0]), this.rangeOf(srcs[1]))) op.noWrap = true;
    return this.number(op, range);
  }

  /**
   * An operation with `noWrap` may have been run early and overflowed unseen, so it cannot stand for one that wraps
   * while ranges rest on the flag. The other way round loses the flag, which matters only to narrow subscripts.
   */
  private mayStandFor(twin: Op, op: Op): boolean {
    if (twin.guard && twin.guard !== op.guard) return false;
    if (!this.mayReassociate || !twin.noWrap === !op.noWrap) return true;
    return !twin.noWrap && op.dests[0].type === this.context.layout.pointer;
  }

  private number(op: Op, range: ValueRange): Operand {
    const key = valueKey(op.opcode, op.dests[0].type, op.srcs);
    const twin = this.lookUp(key);
    if (twin && this.mayStandFor(twin, op)) {
      twin.noWrap &&= op.noWrap;
      return this.pinned(twin.dests[0]);
    }
    this.available.set(key, { op, block: this.block });
    this.append(
      op,
      range,
      op.srcs.reduce((level, source) => Math.max(level, this.levelOf(source)), 0),
    );
    return op.dests[0];
  }

  private append(op: Op, range: ValueRange | undefined, level: number): Reg | undefined {
    const [dest] = op.dests;
    this.block.ops.push(op);
    if (!dest || !range) return dest;
    this.definitions[dest.id] = op;
    this.levels[dest.id] = level;
    this.facts.define(dest, range);
    return dest;
  }
}

export function simplify(func: Func, context: PassContext, module: Module): void {
  unlessIdle(func, simplify, () => {
    new Simplifier(func, context, constantDataOf(module), true).run();
    removeDeadCode(func);
  });
}

/** For code whose loops have their final form: regroups no sums and merges no induction variables. */
export function simplifyLate(func: Func, context: PassContext, module: Module): void {
  new Simplifier(func, context, constantDataOf(module), false).run();
  removeDeadCode(func);
}
