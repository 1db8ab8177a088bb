/**
 * Replaces addresses, products and widened values that advance steadily with phis of their own, and ends each
 * countable innermost loop with `loop`. Dead code removal then takes the counters that served only for those.
 */
import { terminatorOf } from '../../analysis/cfg.js';
import { edgeProbability } from '../../analysis/frequencies.js';
import type { Loop } from '../../analysis/loops.js';
import { accessesIn } from '../../analysis/memory/access.js';
import { isDefinedIn, type Site } from '../../analysis/structure.js';
import { absolute, isInvariant, isPowerOfTwo, type Polynomial } from '../../analysis/symbolic/polynomial.js';
import { affineIn, isSteady, type Symbolic } from '../../analysis/symbolic/symbolic.js';
import { isIntType, newOp, newReg } from '../../lcode/builder.js';
import type { Op, Operand } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import type { PassContext } from '../pass.js';
import { Expander, irregularPart, useSite } from './expand.js';
import { bottomExit, hasCall, isInnermost, preheader } from './shape.js';

/** With more accesses than this, a loop would run out of registers if each had its own pointer. */
const MAX_OWN_POINTERS = 48;
const MAX_DEPTH = 6;

const ARITHMETIC: ReadonlySet<Opcode> = new Set(['add', 'sub', 'mul', 'shl', 'sext', 'zext', 'trunc', 'mov']);

/** Whether the loop spends more on the value than the one addition that a phi would take. */
function isCostly(symbolic: Symbolic, operand: Operand, loop: Loop, depth = 0): boolean {
  const op = symbolic.definitionOf(operand)?.op;
  if (!op || depth > MAX_DEPTH || !isDefinedIn(symbolic, operand, loop) || !ARITHMETIC.has(op.opcode)) return false;
  if (op.opcode === 'mul' || op.opcode === 'sext' || op.opcode === 'zext') return true;
  return op.srcs.some((source) => isCostly(symbolic, source, loop, depth + 1));
}

/** Multiplied out, a polynomial can take more operations than the program spent on it. */
function isWorthRegrouping(address: Polynomial, loop: Loop): boolean {
  const { terms } = irregularPart(address, loop);
  const isShift = ({ atoms, coefficient }: Polynomial['terms'][number]) =>
    atoms.length === 1 && isPowerOfTwo(absolute(coefficient));
  const isSimple = terms.every(({ atoms }) =>
    atoms.every((atom) => atom.kind !== 'wrapped' || atom.of.terms.length <= 2),
  );
  return isSimple && (terms.length <= 1 || (terms.length === 2 && terms.every(isShift)));
}

/** A new value for one source of an operation in a loop, where a better one can be had. */
function reduced(
  symbolic: Symbolic,
  expander: Expander,
  { op, block }: Site,
  index: number,
  loop: Loop,
  ownPointers: boolean,
) {
  const source = op.srcs[index];
  if (!isIntType(source.type) || !isDefinedIn(symbolic, source, loop)) return undefined;
  const value = symbolic.modular(source);
  const line = affineIn(symbolic, value, loop);
  if (index === 0 && (op.opcode === 'load' || op.opcode === 'store')) {
    if (line && ownPointers && !isInvariant(value, loop)) return expander.induction(line, source.type, loop);
    return isWorthRegrouping(value, loop) ? expander.expand(value, source.type, { block, op }) : undefined;
  }
  // Only the end of a chain of steady values is replaced; the rest of the chain then dies.
  const continuesChain = ARITHMETIC.has(op.opcode) && isSteady(symbolic, op.dests[0], loop);
  const isOwnStep = op.opcode === 'phi' && block === loop.header;
  if (!line || continuesChain || isOwnStep || !isCostly(symbolic, source, loop)) return undefined;
  return expander.expand(value, source.type, useSite(block, op, index));
}

/** Gives the edit that ends the loop with `loop`, if it can be counted. */
function countLoop(symbolic: Symbolic, expander: Expander, loop: Loop): (() => void) | undefined {
  const exit = isInnermost(loop) && !hasCall(loop) ? bottomExit(loop) : undefined;
  const count = exit && symbolic.tripCount(loop);
  if (!exit || !count?.exact) return undefined;
  const { func, pointer } = symbolic;
  const [latch] = loop.latches;
  const [left, next] = [newReg(func, pointer), newReg(func, pointer)];
  expander.addPhi(loop, left, expander.expand(count.last, pointer, { block: preheader(symbolic, loop) }), next);
  const { position, probability } = terminatorOf(latch);
  const details = {
    targets: [loop.header, exit],
    position,
    probability: probability && edgeProbability(latch, loop.header),
  };
  return () => latch.ops.splice(-1, 1, newOp<Opcode>('loop', [next], [left], details));
}

export function reduceStrength(symbolic: Symbolic, { traits }: PassContext): boolean {
  const expander = new Expander(symbolic);
  const edits: { op: Op; index: number; value: Operand }[] = [];
  for (const loop of symbolic.forest.loops) {
    const ownPointers =
      !traits.displacementAddressing &&
      isInnermost(loop) &&
      !hasCall(loop) &&
      accessesIn(loop).length <= MAX_OWN_POINTERS;
    for (const block of loop.blocks) {
      if (symbolic.forest.innermost[block.id] !== loop) continue;
      for (const op of block.ops) {
        for (const index of op.srcs.keys()) {
          const value = reduced(symbolic, expander, { op, block }, index, loop, ownPointers);
          if (value) edits.push({ op, index, value });
        }
      }
    }
  }
  const countings = symbolic.forest.loops.flatMap((loop) => countLoop(symbolic, expander, loop) ?? []);
  for (const { op, index, value } of edits) op.srcs[index] = value;
  expander.finish();
  for (const count of countings) count();
  return false;
}
