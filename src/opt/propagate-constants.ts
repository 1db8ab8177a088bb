/**
 * Sparse conditional constant propagation, after Wegman and Zadeck. Replaces the uses of each register that is
 * constant on all paths that can run; `simplify-cfg` then removes the other paths.
 */

import { terminatorOf } from '../analysis/cfg.js';
import { unlessIdle } from '../analysis/unchanged.js';
import type { Block, Func, Module, Op, Operand, Reg } from '../lcode/ir.js';
import { OPCODES } from '../lcode/opcodes.js';
import { type ConstantData, constantDataOf } from './constant-data.js';
import { removeDeadCode } from './dead-code.js';
import { replaceUses, sameOperand } from './edit.js';
import { takenTarget, targetsOf } from './edit-cfg.js';
import { fold } from './fold.js';
import type { PassContext } from './pass.js';

/** For a phi, `index` tells which source. */
interface Use {
  readonly op: Op;
  readonly block: Block;
  readonly index: number;
}

class Propagation {
  /** By register id: nothing yet, a constant, or the register itself where it varies. */
  private readonly values: (Operand | undefined)[];
  private readonly uses: Use[][];
  private readonly phiUsesOnEdge = new Map<number, Use[]>();
  private readonly takenEdges = new Set<number>();
  private readonly reached: Uint8Array;
  private readonly newBlocks: Block[];
  private readonly lowered: Reg[] = [];

  constructor(
    private readonly func: Func,
    private readonly data: ConstantData,
  ) {
    this.values = new Array(func.nextRegId);
    this.uses = new Array(func.nextRegId);
    this.reached = new Uint8Array(func.nextBlockId);
    this.reached[func.blocks[0].id] = 1;
    this.newBlocks = [func.blocks[0]];
    for (const param of func.params) this.values[param.id] = param;
    for (const block of func.blocks) for (const op of block.ops) this.recordUses(op, block);
  }

  private edge(from: Block, to: Block): number {
    return from.id * this.func.nextBlockId + to.id;
  }

  private recordUses(op: Op, block: Block): void {
    for (let index = 0; index < op.srcs.length; index++) {
      const [source, use] = [op.srcs[index], { op, block, index }];
      if (source.kind === 'reg') {
        this.uses[source.id] ??= [];
        this.uses[source.id].push(use);
      }
      if (op.opcode !== 'phi') continue;
      const edge = this.edge(targetsOf(op)[index], block);
      const onEdge = this.phiUsesOnEdge.get(edge) ?? [];
      onEdge.push(use);
      this.phiUsesOnEdge.set(edge, onEdge);
    }
  }

  private readonly known = (operand: Operand): Operand | undefined =>
    operand.kind === 'reg' ? this.values[operand.id] : operand;

  private meet(reg: Reg, value: Operand | undefined): void {
    const old = this.values[reg.id];
    if (!value || old === reg || (old && sameOperand(old, value))) return;
    this.values[reg.id] = old || value.kind === 'reg' ? reg : value;
    this.lowered.push(reg);
  }

  private takeEdge(from: Block, to: Block): void {
    const edge = this.edge(from, to);
    if (this.takenEdges.has(edge)) return;
    this.takenEdges.add(edge);
    for (const { op, index } of this.phiUsesOnEdge.get(edge) ?? []) this.meet(op.dests[0], this.known(op.srcs[index]));
    if (!this.reached[to.id]) this.newBlocks.push(to);
    this.reached[to.id] = 1;
  }

  private evaluate(op: Op): Operand | undefined {
    const [dest] = op.dests;
    const { effect } = OPCODES[op.opcode];
    if (effect === 'opaque' || effect === 'ends' || op.opcode === 'restrict') return dest;
    const sources = op.srcs.map(this.known);
    if (!sources.every((source) => source !== undefined)) return undefined;
    const [first, second, third] = sources;
    if (op.opcode === 'load') return this.data.load(op, first) ?? dest;
    if (op.opcode === 'select' && first.kind === 'int') return first.value === 0n ? third : second;
    const zero =
      (op.opcode === 'and' || op.opcode === 'mul') && sources.find((each) => each.kind === 'int' && each.value === 0n);
    return zero || (fold(op.opcode, dest.type, sources) ?? dest);
  }

  private visit(op: Op, block: Block): void {
    const dest = op.dests[0];
    if (dest && this.values[dest.id] !== dest) this.meet(dest, this.evaluate(op));
    if (op !== terminatorOf(block)) return;
    const condition = op.srcs[0] && this.known(op.srcs[0]);
    if (condition?.kind === 'int' && op.targets) this.takeEdge(block, takenTarget(op, condition.value));
    else if (condition || op.opcode === 'jump') for (const target of targetsOf(op)) this.takeEdge(block, target);
  }

  private revisit({ op, block, index }: Use): void {
    if (op.opcode !== 'phi') {
      if (this.reached[block.id]) this.visit(op, block);
    } else if (this.takenEdges.has(this.edge(targetsOf(op)[index], block)))
      this.meet(op.dests[0], this.known(op.srcs[index]));
  }

  solve(): Map<Reg, Operand> {
    const touched = new Set<Reg>();
    for (let block = this.newBlocks.pop(); block; block = this.newBlocks.pop()) {
      for (const op of block.ops) if (op.opcode !== 'phi') this.visit(op, block);
      for (let reg = this.lowered.pop(); reg; reg = this.lowered.pop()) {
        if (this.values[reg.id] !== reg) touched.add(reg);
        for (const use of this.uses[reg.id] ?? []) this.revisit(use);
      }
    }
    const constants = new Map<Reg, Operand>();
    for (const reg of touched) {
      const value = this.values[reg.id];
      if (value && value !== reg) constants.set(reg, value);
    }
    return constants;
  }
}

export function propagateConstants(func: Func, _context: PassContext, module: Module): void {
  unlessIdle(func, propagateConstants, () => {
    replaceUses(func, new Propagation(func, constantDataOf(module)).solve());
    removeDeadCode(func);
  });
}
