/**
 * Turns polynomials back into operations. Each part of a sum is computed in the outermost loop that it can be,
 * and a part that is linear in a loop's counter becomes a phi there, so that no multiplication is left in a loop.
 */
import type { Loop } from '../../analysis/loops.js';
import { reduce } from '../../analysis/symbolic/atoms.js';
import {
  type Atom,
  absolute,
  constant,
  fromAtom,
  isInvariant,
  isPowerOfTwo,
  keyOf,
  linearIn,
  minus,
  type Polynomial,
  product,
  selectTerms,
  type Term,
  variablePart,
  variesIn,
} from '../../analysis/symbolic/polynomial.js';
import { type Affine, affineIn, type Symbolic } from '../../analysis/symbolic/symbolic.js';
import { intConstant, newOp, newReg } from '../../lcode/builder.js';
import type { Block, IntType, Op, Operand, Reg, Type } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import { emit, insertBeforeTerminator } from '../edit.js';
import { preheader } from './shape.js';

/** Just before an operation; without one, at the end of the block. */
export interface Place {
  readonly block: Block;
  readonly op?: Op;
}

/** Past this many shared phis, a loop computes further values from its counter. */
const MAX_PHIS = 24;

export function useSite(block: Block, op: Op, index: number): Place {
  return op.opcode === 'phi' && op.targets ? { block: op.targets[index] } : { block, op };
}

/** The terms that no phi of the loop can stand for. */
export function irregularPart(p: Polynomial, loop: Loop): Polynomial {
  return selectTerms(p, ({ atoms }) => {
    const [first, second] = atoms.filter((atom) => variesIn(atom, loop));
    return first !== undefined && (second !== undefined || first.kind !== 'counter' || first.loop !== loop);
  });
}

/** The function is left alone until `finish`, so the analysis stays right meanwhile. Loops must be canonical. */
export class Expander {
  private readonly before = new Map<Op | Block, Op[]>();
  private readonly phis = new Map<Block, Op[]>();
  private readonly touched = new Set<Block>();
  private readonly computed = new Map<Op | Block, Map<string, Operand>>();
  private readonly shared = new Map<Loop, Map<string, { phi: Reg; constant: bigint }>>();
  private readonly counters = new Map<string, Reg>();

  constructor(private readonly symbolic: Symbolic) {}

  /** A value that is congruent to the polynomial in the type. */
  expand(whole: Polynomial, type: IntType, place: Place): Operand {
    const p = reduce(whole, type);
    if (p.terms.length === 0) return intConstant(type, p.constant);
    const loop = this.symbolic.forest.innermost[place.block.id];
    if (loop && isInvariant(p, loop)) return this.expand(p, type, { block: preheader(this.symbolic, loop) });
    const known = this.computed.get(place.op ?? place.block) ?? new Map<string, Operand>();
    this.computed.set(place.op ?? place.block, known);
    const key = `${type} ${keyOf(p)}`;
    const value = known.get(key) ?? (loop ? this.inLoop(p, type, place, loop) : this.sum(p, type, place));
    known.set(key, value);
    return value;
  }

  /** A new phi, with one addition at the end of the latch. */
  induction({ start, step }: Affine, type: IntType, loop: Loop): Reg {
    const entry = { block: preheader(this.symbolic, loop) };
    const [latch] = loop.latches;
    const phi = newReg(this.symbolic.func, type);
    const initial = this.expand(start, type, entry);
    const next = this.emit('add', type, [phi, this.expand(step, type, entry)], { block: latch });
    this.addPhi(loop, phi, initial, next);
    return phi;
  }

  addPhi(loop: Loop, dest: Reg, initial: Operand, next: Operand): void {
    const targets = [preheader(this.symbolic, loop), loop.latches[0]];
    const phis = this.phis.get(loop.header) ?? [];
    phis.push(newOp<Opcode>('phi', [dest], [initial, next], { targets }));
    this.phis.set(loop.header, phis);
  }

  emit(opcode: Opcode, type: Type, srcs: Operand[], place: Place): Reg {
    return emit(this.symbolic.func, this.opsAt(place), opcode, type, srcs, { position: place.op?.position });
  }

  /** The list to which operations for a place are appended. */
  opsAt({ block, op }: Place): Op[] {
    const ops = this.before.get(op ?? block) ?? [];
    this.before.set(op ?? block, ops);
    this.touched.add(block);
    return ops;
  }

  finish(): void {
    for (const block of this.touched) {
      block.ops = block.ops.flatMap((op) => [...(this.before.get(op) ?? []), op]);
      insertBeforeTerminator(block, this.before.get(block) ?? []);
    }
    for (const [header, phis] of this.phis) header.ops = phis.concat(header.ops);
  }

  private inLoop(p: Polynomial, type: IntType, place: Place, loop: Loop): Operand {
    const irregular = irregularPart(p, loop);
    const regular = minus(p, irregular);
    if (irregular.terms.length === 0) return this.fromPhi(p, type, place, loop);
    if (regular.terms.length === 0) return this.sum(p, type, place);
    return this.sum(irregular, type, place, this.expand(regular, type, place));
  }

  /** Polynomials that differ by a constant share a phi. */
  private fromPhi(p: Polynomial, type: IntType, place: Place, loop: Loop): Operand {
    const shared = this.shared.get(loop) ?? new Map<string, { phi: Reg; constant: bigint }>();
    this.shared.set(loop, shared);
    const line = affineIn(this.symbolic, p, loop);
    if (!line) throw new Error('a regular polynomial is not affine');
    const key = `${type} ${keyOf(variablePart(p))}`;
    if (!shared.has(key) && shared.size >= MAX_PHIS) {
      return this.sum(minus(p, line.start), type, place, this.expand(line.start, type, place));
    }
    const base = shared.get(key) ?? { phi: this.induction(line, type, loop), constant: p.constant };
    shared.set(key, base);
    return this.sum(constant(p.constant - base.constant), type, place, base.phi);
  }

  private counter(loop: Loop, type: IntType): Reg {
    const key = `${type} ${loop.header.id}`;
    const phi = this.counters.get(key) ?? this.induction({ start: constant(0), step: constant(1) }, type, loop);
    this.counters.set(key, phi);
    return phi;
  }

  private sum(p: Polynomial, type: IntType, place: Place, first?: Operand): Operand {
    const factored = this.factorOut(p, type, place);
    if (factored)
      return this.sum(
        factored.rest,
        type,
        place,
        first ? this.emit('add', type, [first, factored.value], place) : factored.value,
      );
    let total = first;
    let pending = p.constant;
    for (const term of p.terms.toSorted((a, b) => this.precedence(a) - this.precedence(b))) {
      let value = this.product(absolute(term.coefficient), term.atoms, type, place);
      if (term.coefficient > 0n && (value.kind === 'symbol' || value.kind === 'slot')) {
        value = { ...value, offset: value.offset + pending };
        pending = 0n;
      }
      if (term.coefficient > 0n) total = total ? this.emit('add', type, [total, value], place) : value;
      else if (total) total = this.emit('sub', type, [total, value], place);
      else [total, pending] = [this.emit('sub', type, [intConstant(type, pending), value], place), 0n];
    }
    if (!total) return intConstant(type, pending);
    return pending === 0n ? total : this.emit('add', type, [total, intConstant(type, pending)], place);
  }

  /** A base pointer comes first, so that alias analysis sees the rest as its offsets; subtractions come last. */
  private precedence({ coefficient, atoms: [atom, other] }: Term): number {
    if (coefficient !== 1n || other) return coefficient > 0n ? 2 : 3;
    return atom.kind === 'value' && atom.operand.type === this.symbolic.pointer ? 0 : 1;
  }

  /** Where several products share an atom, one multiplication by it serves them all. */
  private factorOut(p: Polynomial, type: IntType, place: Place): { value: Operand; rest: Polynomial } | undefined {
    const products = selectTerms(p, ({ atoms }) => atoms.length > 1);
    for (const atom of products.terms.flatMap(({ atoms }) => atoms)) {
      const line =
        products.terms.filter(({ atoms }) => atoms.includes(atom)).length > 1 ? linearIn(p, atom) : undefined;
      if (!line) continue;
      const factors = [this.expand(line.slope, type, place), this.expand(fromAtom(atom), type, place)];
      return { value: this.emit('mul', type, factors, place), rest: line.rest };
    }
    return undefined;
  }

  private product(coefficient: bigint, atoms: readonly Atom[], type: IntType, place: Place): Operand {
    if (atoms.length === 1 && coefficient === 1n) return this.atom(atoms[0], type, place);
    const latest = atoms.reduce((a, b) => (b.rank > a.rank ? b : a));
    const value = this.expand(fromAtom(latest), type, place);
    const factor = this.expand(product(coefficient, atoms.toSpliced(atoms.indexOf(latest), 1)), type, place);
    if (factor.kind !== 'int' || !isPowerOfTwo(factor.value)) return this.emit('mul', type, [value, factor], place);
    return this.emit('shl', type, [value, intConstant(type, factor.value.toString(2).length - 1)], place);
  }

  private atom(atom: Atom, type: IntType, place: Place): Operand {
    const convert = (value: Operand, from: Type, signed: boolean): Operand =>
      from === type ? value : this.emit(type === 'i32' ? 'trunc' : signed ? 'sext' : 'zext', type, [value], place);
    switch (atom.kind) {
      case 'value':
        return convert(atom.operand, atom.operand.type, true);
      case 'counter':
        return this.counter(atom.loop, type);
      case 'wrapped':
        return convert(this.expand(atom.of, atom.domain.type, place), atom.domain.type, atom.domain.signed);
      case 'quotient': {
        const { pointer } = this.symbolic;
        const shifts = isPowerOfTwo(atom.divisor);
        const by = intConstant(pointer, shifts ? atom.divisor.toString(2).length - 1 : atom.divisor);
        return convert(
          this.emit(shifts ? 'shru' : 'divu', pointer, [this.expand(atom.of, pointer, place), by], place),
          pointer,
          false,
        );
      }
      case 'max': {
        const { type: compared, signed } = atom.domain;
        const [a, b] = [this.expand(atom.of, compared, place), this.expand(atom.other, compared, place)];
        const isLess = this.emit(signed ? 'lt' : 'ltu', 'pred', [a, b], place);
        return convert(this.emit('select', compared, [isLess, b, a], place), compared, signed);
      }
    }
  }
}
