/** The ranges of a loop's integers, which say where a narrow lane holds all of a value and not just its low bits. */
import type { Loop } from '../../analysis/loops.js';
import type { Structure } from '../../analysis/structure.js';
import { rangeOf } from '../../analysis/symbolic/value-range.js';
import { isWithin, makeRange, rangeOfResult, type ValueRange } from '../../analysis/value-range.js';
import { isIntType } from '../../lcode/builder.js';
import type { Op, Operand } from '../../lcode/ir.js';
import { sameOperand } from '../../opt/edit.js';

/** What a `select` on a signed comparison amounts to. */
export type Choice =
  | { readonly kind: 'min' | 'max'; readonly of: readonly [Operand, Operand] }
  | { readonly kind: 'abs'; readonly of: readonly [value: Operand, negation: Operand] };

const isInteger = (value: Operand, wanted: bigint): boolean => value.kind === 'int' && value.value === wanted;

export class LaneRanges {
  private readonly ranges = new Map<Operand, ValueRange>();

  constructor(
    private readonly structure: Structure,
    loop: Loop,
  ) {
    for (const op of loop.header.ops) {
      if (op.opcode !== 'phi' && op.dests.length > 0 && isIntType(op.dests[0].type))
        this.ranges.set(op.dests[0], this.rangeOfOp(op));
    }
  }

  of(value: Operand): ValueRange {
    const known = this.ranges.get(value);
    if (known) return known;
    const { min, max } = rangeOf(this.structure, value);
    return makeRange(value.type, Number(min), Number(max));
  }

  private rangeOfOp(op: Op): ValueRange {
    const choice = this.choiceOf(op);
    if (!choice) return rangeOfResult(op, (source) => this.of(source), false);
    const [[a, b], { type }] = [choice.of.map((value) => this.of(value)), op.dests[0]];
    if (choice.kind === 'abs') return makeRange(type, 0, Math.max(a.max, -a.min));
    const pick = Math[choice.kind];
    return makeRange(type, pick(a.min, b.min), pick(a.max, b.max));
  }

  choiceOf({ opcode, srcs: [condition, whenTrue, whenFalse] }: Op): Choice | undefined {
    const test = opcode === 'select' ? this.structure.definitionOf(condition)?.op : undefined;
    if (test?.opcode !== 'lt' && test?.opcode !== 'le') return undefined;
    const [less, more] = test.srcs;
    if (sameOperand(whenTrue, less) && sameOperand(whenFalse, more)) return { kind: 'min', of: [less, more] };
    if (sameOperand(whenTrue, more) && sameOperand(whenFalse, less)) return { kind: 'max', of: [less, more] };
    const [minuend, subtrahend] = this.differenceOf(whenTrue);
    const isDistance =
      minuend === more && subtrahend === less && this.fits(less, 30, true) && this.fits(more, 30, true);
    if (isDistance && this.isNegation(whenFalse, whenTrue)) return { kind: 'abs', of: [whenTrue, whenFalse] };
    const isAtMostZero = isInteger(more, 0n);
    const [value, negation] = isAtMostZero ? [whenFalse, whenTrue] : [whenTrue, whenFalse];
    const testsSign = isAtMostZero
      ? less === value
      : more === value && (isInteger(less, 0n) || (test.opcode === 'lt' && isInteger(less, -1n)));
    return testsSign && this.isNegation(negation, value) && this.fits(value, 31, true)
      ? { kind: 'abs', of: [value, negation] }
      : undefined;
  }

  private differenceOf(value: Operand): readonly (Operand | undefined)[] {
    const op = this.structure.definitionOf(value)?.op;
    return op?.opcode === 'sub' ? op.srcs : [];
  }

  /** `0 - x`, or `b - a` where x is `a - b`. */
  private isNegation(negation: Operand, value: Operand): boolean {
    const [[a, b], [c, d]] = [negation, value].map((each) => this.differenceOf(each));
    if (!a || !b) return false;
    return (isInteger(a, 0n) && b === value) || (!!c && !!d && sameOperand(c, b) && sameOperand(d, a));
  }

  fits(value: Operand, bits: number, signed: boolean): boolean {
    if (bits === 32 && value.type === 'i32') return signed || this.of(value).min >= 0;
    return signed
      ? isWithin(this.of(value), -(2 ** (bits - 1)), 2 ** (bits - 1) - 1)
      : isWithin(this.of(value), 0, 2 ** bits - 1);
  }

  /** Whether cutting values to so many bits keeps their order as unsigned numbers. */
  keepUnsignedOrder(values: readonly Operand[], bits: number): boolean {
    const ranges = values.map((value) => this.of(value));
    return Math.max(-1, ...ranges.map(({ max }) => max)) - Math.min(0, ...ranges.map(({ min }) => min)) < 2 ** bits;
  }
}
