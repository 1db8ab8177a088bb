/**
 * Keeps each 64-bit integer as two 32-bit ones. Requires SSA form without wide divisions, conversions or atomics.
 * Signatures stay, so how a wide value is passed is the target's choice: an `i64` is left only where it crosses a
 * call, a return or a `bitcast`, made by `join` and taken apart by `lowhalf` and `highhalf`.
 */
import { intConstant, newOp, newReg } from '../../lcode/builder.js';
import type { Func, Op, Operand, Reg } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import { required } from '../../support/diagnostics.js';
import { getOrMake } from '../../support/memo.js';
import { computeDefinitions, type Definitions } from '../edit.js';
import type { PassContext } from '../pass.js';
import { Emitter } from './emitter.js';
import {
  fullProduct,
  NARROWING_RULES,
  PAIR_RULES,
  type Pair,
  selectPair,
  subtract,
  zeroExtended,
} from './pair-arithmetic.js';

const BOUNDARIES: ReadonlySet<Opcode> = new Set(['call', 'ret', 'bitcast']);
const CONNECTORS: ReadonlySet<Opcode> = new Set(['join', 'lowhalf', 'highhalf']);

const isWide = ({ type }: Operand): boolean => type === 'i64';
const touchesWide = ({ dests, srcs }: Op): boolean => dests.some(isWide) || srcs.some(isWide);

export const constantHalves = (value: bigint): Pair => [intConstant('i32', value), intConstant('i32', value >> 32n)];

class Splitter {
  private readonly halves = new Map<Reg, readonly [Reg, Reg]>();
  private readonly definitions: Definitions;

  constructor(private readonly func: Func) {
    this.definitions = computeDefinitions(func);
  }

  private registersOf(reg: Reg): readonly [Reg, Reg] {
    return getOrMake(this.halves, reg, () => [newReg(this.func, 'i32'), newReg(this.func, 'i32')] as const);
  }

  private pairOf(operand: Operand): Pair {
    if (!isWide(operand)) return zeroExtended(operand);
    return operand.kind === 'int' ? constantHalves(operand.value) : this.registersOf(operand as Reg);
  }

  takeApart(reg: Reg): Op[] {
    const [low, high] = this.registersOf(reg);
    return [newOp('lowhalf', [low], [reg]), newOp('highhalf', [high], [reg])];
  }

  private isSignExtension(operand: Operand): boolean {
    if (operand.kind === 'int') return operand.value === BigInt.asIntN(32, operand.value);
    return operand.kind === 'reg' && this.definitions.op[operand.id]?.opcode === 'sext';
  }

  /** A word, or two at consecutive addresses. */
  private access(e: Emitter, op: Op): Pair {
    const memory = required(op.memory, 'size of an access');
    const [address, stored] = op.srcs;
    const [low, high] = (memory.size === 8 ? [0, 1] : [0]).map((half) => {
      const where = half === 0 ? address : e.apply('add', address, 4);
      const dests = stored ? [] : [newReg(this.func, 'i32')];
      const srcs = stored ? [where, this.pairOf(stored)[half]] : [where];
      e.ops.push(newOp(op.opcode, dests, srcs, { ...op, memory: { ...memory, size: Math.min(memory.size, 4) } }));
      return dests[0];
    });
    return high ? [low, high] : zeroExtended(low);
  }

  /** The switches that are left are dense, so their cases fit a word once the least is 0. */
  private switchOnWord(e: Emitter, op: Op): Op {
    const cases = op.cases ?? [];
    const [least = 0n] = cases.toSorted((a, b) => Number(a - b));
    const [low, high] = subtract(e, this.pairOf(op.srcs[0]), constantHalves(least));
    const index = e.select(e.apply('eq', high, 0), low, intConstant('i32', -1));
    return newOp('switch', [], [index], { ...op, cases: cases.map((value) => value - least) });
  }

  private wideResult(e: Emitter, op: Op): Pair {
    const [a, b = a, c] = op.srcs.map((source) => this.pairOf(source));
    if (op.opcode === 'load') return this.access(e, op);
    if (op.opcode === 'select') return selectPair(e, op.srcs[0], b, c);
    if (op.opcode === 'mul' && op.srcs.every((source) => this.isSignExtension(source)))
      return fullProduct(e, 'mulhs', a[0], b[0]);
    return required(PAIR_RULES[op.opcode], `rule for a wide '${op.opcode}'`)(e, a, b);
  }

  split(op: Op): Op[] {
    const { opcode, dests, srcs } = op;
    const [dest] = dests;
    const e = new Emitter(this.func, op);
    if (opcode === 'phi') {
      return this.registersOf(dest).map((reg, half) => {
        const halves = srcs.map((source) => this.pairOf(source)[half]);
        return newOp('phi', [reg], halves, { targets: op.targets?.slice() });
      });
    }
    if (BOUNDARIES.has(opcode)) {
      op.srcs = srcs.map((source) => (isWide(source) ? e.make('join', 'i64', [...this.pairOf(source)]) : source));
      e.ops.push(op, ...dests.filter(isWide).flatMap((reg) => this.takeApart(reg)));
    } else if (opcode === 'store') this.access(e, op);
    else if (opcode === 'switch') e.ops.push(this.switchOnWord(e, op));
    else if (isWide(dest)) {
      const pair = this.wideResult(e, op);
      for (const [half, reg] of this.registersOf(dest).entries()) e.ops.push(newOp('mov', [reg], [pair[half]]));
    } else {
      const [a, b = a] = srcs.map((source) => this.pairOf(source));
      const value = required(NARROWING_RULES[opcode], `rule for a wide '${opcode}'`)(e, a, b);
      e.ops.push(newOp('mov', dests, [value]));
    }
    return e.ops;
  }
}

export function splitWideIntegers(func: Func, { traits: { lacks } }: PassContext): void {
  const isIllegal = (op: Op): boolean => touchesWide(op) && !BOUNDARIES.has(op.opcode) && !CONNECTORS.has(op.opcode);
  if (!lacks?.has('i64') || !func.blocks.some(({ ops }) => ops.some(isIllegal))) return;
  const splitter = new Splitter(func);
  for (const block of func.blocks) block.ops = block.ops.flatMap((op) => (touchesWide(op) ? splitter.split(op) : op));
  func.blocks[0].ops.unshift(...func.params.filter(isWide).flatMap((param) => splitter.takeApart(param)));
}
