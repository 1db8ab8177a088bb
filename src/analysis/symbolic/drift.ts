/** Bounds on a value that some iterations step and others do not, as `k` in `if (keep) out[k++] = x`. */
import type { Block, Operand } from '../../lcode/ir.js';
import type { Loop } from '../loops.js';
import { recurrenceOf } from '../structure.js';
import { fromAtom, greater, lesser, type Polynomial, plus, scale } from './polynomial.js';
import type { Symbolic } from './symbolic.js';
import { rangeOf } from './value-range.js';

const MAX_OPS = 40;
const MAX_GAIN = 1n << 12n;

interface Gain {
  readonly min: bigint;
  readonly max: bigint;
}

/** How much an iteration can add to a header's phi on the way to a value. */
function gainOf(symbolic: Symbolic, phi: Operand, next: Operand, loop: Loop): Gain | undefined {
  let fuel = MAX_OPS;
  const isOwn = (block: Block) => symbolic.forest.innermost[block.id] === loop;
  const gain = (value: Operand): Gain | undefined => {
    if (value === phi) return { min: 0n, max: 0n };
    const site = symbolic.definitionOf(value);
    if (!site || !isOwn(site.block) || fuel-- <= 0) return undefined;
    const { opcode, srcs, noWrap } = site.op;
    if (opcode === 'select' || (opcode === 'phi' && site.block !== loop.header)) {
      const arms = srcs.slice(opcode === 'select' ? 1 : 0).map(gain);
      return arms.reduce((a, b) => a && b && { min: lesser(a.min, b.min), max: greater(a.max, b.max) });
    }
    if (opcode !== 'add' || (!noWrap && value.type !== symbolic.pointer)) return undefined;
    const first = gain(srcs[0]);
    const [earlier, step] = [first ?? gain(srcs[1]), rangeOf(symbolic, srcs[first ? 1 : 0])];
    return earlier && { min: earlier.min + step.min, max: earlier.max + step.max };
  };
  const total = gain(next);
  return total && total.min >= -MAX_GAIN && total.max <= MAX_GAIN ? total : undefined;
}

/** The least (or greatest) value of a header's phi, in terms of the loop's counter. Fit for addresses only. */
export function extremeOfDrift(symbolic: Symbolic, value: Operand, least: boolean): Polynomial | undefined {
  const site = symbolic.definitionOf(value);
  const loop = site && symbolic.forest.innermost[site.block.id];
  const recurrence = site && loop?.header === site.block ? recurrenceOf(site.op, loop) : undefined;
  const gain = loop && recurrence && gainOf(symbolic, value, recurrence.next, loop);
  if (!loop || !recurrence || !gain) return undefined;
  const start =
    value.type === symbolic.pointer ? symbolic.modular(recurrence.initial) : symbolic.valueIn(recurrence.initial, true);
  return plus(start, scale(fromAtom(symbolic.atoms.counter(loop)), least ? gain.min : gain.max));
}
