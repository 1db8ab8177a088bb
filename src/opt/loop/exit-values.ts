/** Computes from the trip count what a loop's induction variables are after it, and removes loops that do nothing. */
import { terminatorOf } from '../../analysis/cfg.js';
import type { Loop } from '../../analysis/loops.js';
import { type Structure, sitesOf } from '../../analysis/structure.js';
import { constantValue, type Polynomial, plus, times } from '../../analysis/symbolic/polynomial.js';
import { affineIn, type Symbolic } from '../../analysis/symbolic/symbolic.js';
import { forEachUse, isIntType } from '../../lcode/builder.js';
import type { Block, Operand } from '../../lcode/ir.js';
import { hasSideEffect } from '../edit.js';
import { addPhiSource, phiSource, phisOf, redirect, removeUnreachableBlocks } from '../edit-cfg.js';
import { Expander, useSite } from './expand.js';
import { bottomExit, preheader } from './shape.js';

/** The loops that hold a definition and not its use, innermost first. */
function loopsLeft({ forest, definitionOf }: Structure, operand: Operand, user: Block): Loop[] {
  const home = definitionOf(operand)?.block;
  const left: Loop[] = [];
  for (let loop = home && forest.innermost[home.id]; loop && !loop.blocks.has(user); loop = loop.parent)
    left.push(loop);
  return left;
}

function finalValue(symbolic: Symbolic, operand: Operand, loop: Loop): Polynomial | undefined {
  const count = symbolic.tripCount(loop);
  const line = count?.exact ? affineIn(symbolic, symbolic.modular(operand), loop) : undefined;
  if (!count || !line) return undefined;
  // A multiplication after the loop would cost more than the addition in it.
  const isCheap = constantValue(line.step) !== undefined || constantValue(count.last) !== undefined;
  return isCheap ? plus(line.start, times(line.step, count.last)) : undefined;
}

export function replaceExitValues(symbolic: Symbolic): boolean {
  const expander = new Expander(symbolic);
  const edits: (() => void)[] = [];
  for (const block of symbolic.dominators.order) {
    for (const op of block.ops) {
      for (const [index, source] of op.srcs.entries()) {
        const [loop] = loopsLeft(symbolic, source, block);
        const value = loop && isIntType(source.type) ? finalValue(symbolic, source, loop) : undefined;
        if (!value || !isIntType(source.type)) continue;
        const replacement = expander.expand(value, source.type, useSite(block, op, index));
        edits.push(() => op.srcs.splice(index, 1, replacement));
      }
    }
  }
  for (const edit of edits) edit();
  expander.finish();
  return edits.length > 0;
}

function loopsWithResults(structure: Structure): Set<Loop> {
  const needed = new Set<Loop>();
  for (const block of structure.dominators.order) {
    for (const op of block.ops) {
      forEachUse(op, (reg) => {
        for (const loop of loopsLeft(structure, reg, block)) needed.add(loop);
      });
    }
  }
  return needed;
}

/** A loop whose end cannot be shown stays, since it may be there to hang. */
export function removeDeadLoops(symbolic: Symbolic): boolean {
  const needed = loopsWithResults(symbolic);
  const idle = new Set<Loop>();
  for (const loop of symbolic.forest.loops) {
    if (!loop.children.every((child) => idle.has(child))) continue;
    const acts = sitesOf(loop).some(({ op, block }) => op !== terminatorOf(block) && hasSideEffect(op));
    if (!acts && symbolic.tripCount(loop)) idle.add(loop);
  }
  const dead = [...idle].flatMap((loop) => {
    const exit = bottomExit(loop);
    return exit && !needed.has(loop) ? [{ loop, exit }] : [];
  });
  for (const { loop, exit } of dead) {
    const entry = preheader(symbolic, loop);
    for (const phi of phisOf(exit)) addPhiSource(phi, entry, phiSource(phi, loop.latches[0]));
    redirect(entry, loop.header, exit);
  }
  return removeUnreachableBlocks(symbolic.func);
}
