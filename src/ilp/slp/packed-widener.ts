/**
 * Widens for multimedia instructions, whose lanes share one word of 64 bits. C computes in `int`, so a lane holds only
 * the low bits of a value. That is enough for sums, products, logic and narrow stores; a comparison or a right shift
 * is widened only where ranges show that no bit is missing.
 */
import { intConstant, isIntType } from '../../lcode/builder.js';
import type { Op, Operand, Reg, SuperwordType, Type } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import { lanewiseOpcode, superwordType } from '../../lcode/superwords.js';
import type { Reduction } from '../../opt/loop/reductions.js';
import { required } from '../../support/diagnostics.js';
import { LaneRanges } from './lane-ranges.js';
import { PackedAccesses, type Recipe } from './packed-accesses.js';
import { type Addend, addendsOf } from './packed-sums.js';

const ON_LOW_BITS: readonly Opcode[] = [
  'add',
  'sub',
  'mul',
  'and',
  'or',
  'xor',
  'fadd',
  'fsub',
  'fmul',
  'fma',
  'fneg',
  'fabs',
];
const KEEP_LOW_BITS: readonly Opcode[] = ['mov', 'restrict', 'sext', 'zext', 'trunc'];
const EXTENDED_BITS: Readonly<Partial<Record<Opcode, number>>> = { sext8: 8, sext16: 16 };
const UNSIGNED_FORMS: Readonly<Partial<Record<Opcode, Opcode>>> = {
  ...{ eq: 'veq', ne: 'vne', ltu: 'vltu', leu: 'vleu' },
  ...{ lt: 'vltu', le: 'vleu' },
};
const ZERO = intConstant('i32', 0);

export class PackedWidener extends PackedAccesses {
  private readonly bits = 64 / this.lanes;
  private readonly ranges = new LaneRanges(this.lockstep.memory, this.lockstep.loop);

  protected override typeFor(type: Type): SuperwordType | undefined {
    if (!isIntType(type)) return super.typeFor(type);
    return superwordType(this.bits === 8 ? 'i8' : this.bits === 16 ? 'i16' : 'i32', this.lanes);
  }

  private isExact(type: Type): boolean {
    return this.bits === 32 && (type === 'f32' || type === 'i32');
  }

  protected override isTakenFromLanes(op: Op): boolean {
    return !op.memory && this.isExact(op.dests[0].type) && super.isTakenFromLanes(op);
  }

  protected override hasWideForm(op: Op): boolean {
    if (op.opcode === 'phi') return this.isExact(op.dests[0].type) && super.hasWideForm(op);
    const { serial, uniform } = this.lockstep;
    return !serial.has(op) && !uniform.has(op) && this.recipeFor(op) !== undefined;
  }

  protected override widen(op: Op, type: SuperwordType): Reg {
    return op.opcode === 'phi' ? super.widen(op, type) : required(this.recipeFor(op), 'recipe')();
  }

  /** A constant is cut to the lanes. */
  protected override operand(value: Operand): Operand {
    return value.kind === 'int' && value.type !== 'pred'
      ? intConstant('i32', BigInt.asIntN(this.bits, value.value))
      : super.operand(value);
  }

  private lanewise(op: Op, opcode: Opcode | undefined, srcs: readonly Operand[] = op.srcs): Recipe | undefined {
    const [type, on] = [op.dests[0], srcs.find(({ type }) => type !== 'pred') ?? srcs[0]].map((each) =>
      this.typeFor(each.type),
    );
    if (!opcode || !type || !on || !this.traits.has(opcode, on)) return undefined;
    return () =>
      this.make(
        op,
        opcode,
        type,
        srcs.map((source) => this.operand(source)),
      );
  }

  private allFit(values: readonly Operand[], signed: boolean): boolean {
    return values.every((value) => this.ranges.fits(value, this.bits, signed));
  }

  private recipeFor(op: Op): Recipe | undefined {
    const { opcode, srcs } = op;
    const type = this.typeFor(op.dests[0].type);
    if (!type) return undefined;
    if (opcode === 'load') return this.loadRecipe(op, type);
    if (KEEP_LOW_BITS.includes(opcode) || (EXTENDED_BITS[opcode] ?? 0) >= this.bits)
      return () => this.superword(srcs[0]);
    if (ON_LOW_BITS.includes(opcode) || opcode in EXTENDED_BITS) return this.lanewise(op, lanewiseOpcode(opcode));
    if (opcode === 'shl' || opcode === 'shrs' || opcode === 'shru') return this.shift(op);
    if (opcode === 'select') return this.choice(op);
    return opcode in UNSIGNED_FORMS ? this.comparison(op) : undefined;
  }

  private shift(op: Op): Recipe | undefined {
    const [value, count] = op.srcs;
    if (count.kind !== 'int' || count.value < 0n) return undefined;
    if (count.value < this.bits) {
      if (op.opcode === 'shl' || this.isExact(value.type)) return this.lanewise(op, lanewiseOpcode(op.opcode));
      if (this.allFit([value], false)) return this.lanewise(op, 'vshru');
      if (op.opcode === 'shrs' && this.allFit([value], true)) return this.lanewise(op, 'vshrs');
    }
    // The lane's bits of the result all come from the lower 32 of the product.
    const product = this.definitionOf(value);
    if (op.opcode === 'shl' || product?.opcode !== 'mul' || ![7n, 15n, 16n].includes(count.value)) return undefined;
    const opcode = this.allFit(product.srcs, true)
      ? 'vmulshrs'
      : this.allFit(product.srcs, false)
        ? 'vmulshru'
        : undefined;
    return this.lanewise(op, opcode, [...product.srcs, count]);
  }

  private comparison(op: Op): Recipe | undefined {
    const { opcode, srcs } = op;
    const isSigned = opcode === 'lt' || opcode === 'le';
    if (this.allFit(srcs, true)) return this.lanewise(op, lanewiseOpcode(opcode));
    const isOrdered = isSigned ? this.allFit(srcs, false) : this.ranges.keepUnsignedOrder(srcs, this.bits);
    return isOrdered ? this.lanewise(op, UNSIGNED_FORMS[opcode]) : undefined;
  }

  private choice(op: Op): Recipe | undefined {
    const { kind, of = [] } = this.ranges.choiceOf(op) ?? {};
    const extreme = (signed: boolean, opcode: Opcode) =>
      kind && this.allFit(of, signed) ? this.lanewise(op, opcode, of) : undefined;
    return (
      extreme(true, kind === 'min' ? 'vmin' : 'vmax') ??
      extreme(false, kind === 'min' ? 'vminu' : 'vmaxu') ??
      this.lanewise(op, 'vselect')
    );
  }

  /** The operands of a distance between bytes, or of a product of halfwords; alone, a value is either. */
  private factorsOf({ value, only }: Addend): readonly Operand[] | undefined {
    const isBytes = this.bits === 8;
    let op = this.definitionOf(value);
    if (op?.opcode === 'sext' || op?.opcode === 'zext') op = isBytes ? this.definitionOf(op.srcs[0]) : undefined;
    const choice = op && isBytes && !only ? this.ranges.choiceOf(op) : undefined;
    const inner = choice?.kind === 'abs' ? this.definitionOf(choice.of[0]) : op;
    const isPair = isBytes ? choice?.kind === 'abs' && inner?.opcode === 'sub' : inner?.opcode === 'mul';
    if (inner && isPair && this.allFit(inner.srcs, !isBytes)) return inner.srcs;
    return this.allFit([value], !isBytes) ? [value, intConstant('i32', isBytes ? 0 : 1)] : undefined;
  }

  /** The addend's share of one trip, in the type of the accumulator. */
  private shareOf(last: Op, addend: Addend, type: Type): Reg {
    const [a, b] = required(this.factorsOf(addend), 'factors').map((factor) => this.superword(factor));
    const { only } = addend;
    const counted = only
      ? this.make(last, 'vselect', a.type, [this.superword(only.where), ...(only.is ? [a, ZERO] : [ZERO, a])])
      : a;
    if (this.bits === 16) {
      const products = (['vmuleven', 'vmulodd'] as const).map((opcode) => this.make(last, opcode, type, [counted, b]));
      return this.make(last, 'vadd', type, products);
    }
    const sum = this.make(last, 'vsad', 'i32', [counted, b]);
    return type === 'i32' ? sum : this.make(last, 'zext', type, [sum]);
  }

  protected override partsOf(reduction: Reduction, result: Reg): Operand[] {
    const isSummable = (this.bits === 8 && isIntType(result.type)) || (this.bits === 16 && result.type === 'i32');
    const addends = isSummable ? addendsOf(this.lockstep, reduction) : undefined;
    if (!addends?.every((addend) => this.factorsOf(addend))) return super.partsOf(reduction, result);
    const last = required(this.definitionOf(result), 'last step');
    const inLanes = this.bits === 16;
    const type = inLanes ? 'i32x2' : result.type;
    let total: Reg = this.addPhi(reduction.phi, type, (neutral, isBack) => {
      if (isBack) return total;
      return inLanes ? this.fill(this.entry, 'splat', 'i32x2', [neutral]) : neutral;
    });
    for (const addend of addends) {
      const opcode = addend.isSubtracted ? 'sub' : 'add';
      total = this.make(last, inLanes ? `v${opcode}` : opcode, type, [total, this.shareOf(last, addend, type)]);
    }
    return inLanes ? [0, 1].map((lane) => this.laneOf(this.exit, total, lane)) : [total];
  }
}
