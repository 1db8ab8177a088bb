/**
 * Rebuilds chains of one associative operation as trees that combine the earliest operands first, as in Huffman's
 * construction. A value that a loop carries joins last, so that the recurrence passes through one operation.
 */

import { findRecurrences, type Recurrences } from '../analysis/recurrences.js';
import { analyseStructure, type Structure } from '../analysis/structure.js';
import { isIntType } from '../lcode/builder.js';
import type { Block, Func, Op, Operand } from '../lcode/ir.js';
import type { Opcode } from '../lcode/opcodes.js';
import { removeDeadCode } from '../opt/dead-code.js';
import { countUses, emit } from '../opt/edit.js';
import { costOf } from '../opt/operation-costs.js';
import type { PassContext } from '../opt/pass.js';

/** All operands of a tree are live at once, so a longer chain is cut into several trees. */
const MAX_TERMS = 24;
const CARRIED = 1e6;

interface Term {
  readonly value: Operand;
  readonly isNegated: boolean;
  /** When the value is ready, in cycles from the start of the block. */
  readonly time: number;
}

/** The leaves under an operation, and when its result is ready as the source wrote it. */
interface Chain {
  readonly family: Opcode;
  readonly terms: Term[];
  readonly time: number;
}

const INVERSES: Partial<Record<Opcode, Opcode>> = { add: 'sub', fadd: 'fsub' };

function familyOf({ opcode, dests, guard }: Op, fastMath: boolean): Opcode | undefined {
  if (guard) return undefined;
  if (opcode === 'add' || opcode === 'sub') return 'add';
  if (opcode === 'and' || opcode === 'or' || opcode === 'xor') return isIntType(dests[0].type) ? opcode : undefined;
  if (fastMath && (opcode === 'fadd' || opcode === 'fsub')) return 'fadd';
  return fastMath && opcode === 'fmul' ? opcode : undefined;
}

/** The arithmetic of addresses in loops keeps its form, which dependence analysis has yet to read. */
function findSubscripts({ func, forest, definitionOf }: Structure): Set<Operand> {
  const subscripts = new Set<Operand>();
  for (const block of func.blocks)
    if (forest.innermost[block.id]) for (const op of block.ops) if (op.memory) subscripts.add(op.srcs[0]);
  for (const operand of subscripts) {
    const op = definitionOf(operand)?.op;
    if (op && ['add', 'sub', 'mul', 'shl', 'sext', 'zext', 'phi'].includes(op.opcode))
      for (const source of op.srcs) subscripts.add(source);
  }
  return subscripts;
}

class Balancer {
  private readonly recurrences: Recurrences;
  private readonly subscripts: Set<Operand>;
  private readonly uses: Int32Array;
  changed = false;

  constructor(
    private readonly func: Func,
    private readonly context: PassContext,
  ) {
    const structure = analyseStructure(func);
    this.recurrences = findRecurrences(structure);
    this.subscripts = findSubscripts(structure);
    this.uses = countUses(func);
  }

  private latencyOf(op: Op): number {
    const [, count] = op.srcs;
    const joinsAddition = op.opcode === 'shl' && count.kind === 'int' && count.value <= 4n;
    return joinsAddition ? 0 : costOf(op, this.context).latency;
  }

  /** Gives the chains that end in the block, by their last operation. */
  private findChains(block: Block): Map<Op, Chain> {
    const times = new Map<Operand, number>();
    const open = new Map<Operand, Op>();
    const chains = new Map<Op, Chain>();
    for (const op of block.ops) {
      const [dest] = op.dests;
      if (!dest) continue;
      times.set(
        dest,
        op.opcode === 'phi'
          ? 1
          : op.srcs.reduce((most, each) => Math.max(most, times.get(each) ?? 1), 1) + this.latencyOf(op),
      );
      const family = this.subscripts.has(dest) ? undefined : familyOf(op, this.context.options.fastMath);
      if (!family) continue;
      const parts = op.srcs.map((value): Chain => {
        const inner = open.get(value);
        const chain = inner && chains.get(inner);
        if (inner && chain?.family === family && chain.terms.length < MAX_TERMS && chains.delete(inner)) return chain;
        const time = (times.get(value) ?? 0) + (this.recurrences.together(value, dest) ? CARRIED : 0);
        return { family, terms: [{ value, isNegated: false, time }], time };
      });
      const second = parts[1].terms.map((term) => ({ ...term, isNegated: term.isNegated !== (op.opcode !== family) }));
      chains.set(op, {
        family,
        terms: parts[0].terms.concat(second),
        time: Math.max(parts[0].time, parts[1].time) + this.latencyOf(op),
      });
      if (this.uses[dest.id] === 1) open.set(dest, op);
    }
    return chains;
  }

  private rebuild(root: Op, { family, terms, time }: Chain): Op[] {
    const ops: Op[] = [];
    const pending = [...terms];
    while (pending.length > 1) {
      pending.sort((a, b) => a.time - b.time);
      const [a, b] = pending.splice(0, 2).sort((x, y) => Number(x.isNegated) - Number(y.isNegated));
      const opcode = a.isNegated === b.isNegated ? family : (INVERSES[family] ?? family);
      const value = emit(this.func, ops, opcode, root.dests[0].type, [a.value, b.value], { position: root.position });
      pending.push({ value, isNegated: a.isNegated, time: Math.max(a.time, b.time) + this.latencyOf(root) });
    }
    if (pending[0].time >= time) return [root];
    this.changed = true;
    ops[ops.length - 1].dests = root.dests;
    return ops;
  }

  balance(block: Block): void {
    const chains = this.findChains(block);
    block.ops = block.ops.flatMap((op) => {
      const chain = chains.get(op);
      return chain && chain.terms.length > 2 ? this.rebuild(op, chain) : op;
    });
  }
}

export function reduceTreeHeight(func: Func, context: PassContext): void {
  const balancer = new Balancer(func, context);
  for (const block of func.blocks) balancer.balance(block);
  if (balancer.changed) removeDeadCode(func);
}
