/** Division and remainder by a constant, as multiplication by its reciprocal (Granlund and Montgomery). */
import { reversePostorder } from '../analysis/cfg.js';
import { computePhiRanges } from '../analysis/phi-ranges.js';
import type { ValueRange } from '../analysis/value-range.js';
import { bitsOf, intConstant, newOp } from '../lcode/builder.js';
import type { Func, IntType, Op, Operand, Type } from '../lcode/ir.js';
import type { Opcode } from '../lcode/opcodes.js';
import { emit } from './edit.js';
import { exactLog2 } from './fold.js';
import type { PassContext } from './pass.js';

/** The least shift, from `shift` on, at which n × multiplier >> shift is n / divisor for all n below `bound`. */
function reciprocal(divisor: bigint, bound: bigint, leastShift: bigint): { multiplier: bigint; shift: bigint } {
  for (let shift = leastShift; ; shift++) {
    const multiplier = (1n << shift) / divisor + 1n;
    if ((multiplier * divisor - (1n << shift)) * bound <= 1n << shift) return { multiplier, shift };
  }
}

class Expansion {
  readonly ops: Op[] = [];
  private readonly type: IntType;
  private readonly width: bigint;
  private readonly dividend: Operand;
  /** Whether a register holds the whole product of two values of this type. */
  private readonly isNarrow: boolean;

  constructor(
    private readonly func: Func,
    private readonly op: Op,
    private readonly context: PassContext,
  ) {
    this.dividend = op.srcs[0];
    this.type = this.dividend.type === 'i32' ? 'i32' : 'i64';
    this.width = BigInt(bitsOf(this.type));
    this.isNarrow = this.type === 'i32' && context.layout.pointer === 'i64';
  }

  /** Constants take the type of the first source. */
  private make(opcode: Opcode, type: Type, ...sources: (Operand | bigint)[]): Operand {
    const constantType =
      sources.find((source) => typeof source !== 'bigint')?.type === 'i64' || type === 'i64' ? 'i64' : 'i32';
    const srcs = sources.map((source) => (typeof source === 'bigint' ? intConstant(constantType, source) : source));
    return emit(this.func, this.ops, opcode, type, srcs, { position: this.op.position });
  }

  private unsignedQuotient(divisor: bigint, bound: bigint): Operand {
    const { type, width, dividend } = this;
    const power = exactLog2(divisor);
    if (power !== undefined) return this.make('shru', type, dividend, BigInt(power));
    if (2n * divisor >= bound) return this.make('select', type, this.make('leu', 'pred', divisor, dividend), 1n, 0n);
    const least = reciprocal(divisor, bound, 0n);
    if (least.multiplier * bound <= 1n << width)
      return this.make('shru', type, this.make('mul', type, dividend, least.multiplier), least.shift);
    if (this.isNarrow && least.multiplier * bound <= 1n << 64n) {
      const product = this.make('mul', 'i64', this.make('zext', 'i64', dividend), least.multiplier);
      return this.make('trunc', type, this.make('shru', 'i64', product, least.shift));
    }
    const { multiplier, shift } = reciprocal(divisor, bound, width);
    if (this.isNarrow) {
      const wide = this.make('zext', 'i64', dividend);
      const high = this.make('shru', 'i64', this.make('mul', 'i64', wide, multiplier - (1n << width)), width);
      return this.make('trunc', type, this.make('shru', 'i64', this.make('add', 'i64', high, wide), shift - width));
    }
    const high = this.make('mulhu', type, dividend, multiplier);
    if (multiplier < 1n << width) return this.make('shru', type, high, shift - width);
    // The multiplier has one bit too many: add the dividend once more, halving first so that nothing overflows.
    const half = this.make('shru', type, this.make('sub', type, dividend, high), 1n);
    return this.make('shru', type, this.make('add', type, half, high), shift - width - 1n);
  }

  private roundedTowardZero(power: bigint): Operand {
    const { type, width, dividend } = this;
    if (this.context.machine.features.has('predication')) {
      const isNegative = this.make('lt', 'pred', dividend, 0n);
      return this.make('select', type, isNegative, this.make('add', type, dividend, (1n << power) - 1n), dividend);
    }
    return this.make(
      'add',
      type,
      dividend,
      this.make('shru', type, this.make('shrs', type, dividend, width - 1n), width - power),
    );
  }

  private signedQuotient(divisor: bigint, bound: bigint): Operand {
    const { type, width, dividend } = this;
    const power = exactLog2(divisor);
    if (power !== undefined)
      return power === 0 ? dividend : this.make('shrs', type, this.roundedTowardZero(BigInt(power)), BigInt(power));
    const { multiplier, shift } = reciprocal(divisor, bound, this.isNarrow ? 0n : width);
    let floor: Operand;
    if (this.isNarrow) {
      const product = this.make('mul', 'i64', this.make('sext', 'i64', dividend), multiplier);
      floor = this.make('trunc', type, this.make('shrs', 'i64', product, shift));
    } else {
      const high = this.make('mulhs', type, dividend, multiplier);
      floor = this.make(
        'shrs',
        type,
        multiplier < 1n << (width - 1n) ? high : this.make('add', type, high, dividend),
        shift - width,
      );
    }
    return this.make('sub', type, floor, this.make('shrs', type, dividend, width - 1n));
  }

  result(divisor: bigint, { min = -Infinity, max = Infinity }: Partial<ValueRange> = {}): Operand {
    const { type, width, dividend, op } = this;
    const isSigned = op.opcode === 'divs' || op.opcode === 'rems';
    const magnitude = isSigned ? (divisor < 0n ? -divisor : divisor) : BigInt.asUintN(Number(width), divisor);
    const extent = Math.max(max + 1, -min);
    const bound = extent < 2 ** Number(width - 1n) ? BigInt(extent) : 1n << (width - 1n);
    const quotient =
      isSigned && min < 0
        ? this.signedQuotient(magnitude, bound)
        : this.unsignedQuotient(magnitude, min < 0 ? 1n << width : bound);
    if (op.opcode === 'rems' || op.opcode === 'remu')
      return this.make('sub', type, dividend, this.make('mul', type, quotient, magnitude));
    return isSigned && divisor < 0n ? this.make('sub', type, 0n, quotient) : quotient;
  }
}

function constantDivisor({ opcode, srcs: [, divisor] }: Op): bigint | undefined {
  const divides = opcode === 'divs' || opcode === 'divu' || opcode === 'rems' || opcode === 'remu';
  return divides && divisor.kind === 'int' && divisor.value !== 0n ? divisor.value : undefined;
}

export function expandConstantDivisions(func: Func, context: PassContext): void {
  const blocks = func.blocks.filter(({ ops }) => ops.some(constantDivisor));
  const ranges = blocks.length > 0 ? computePhiRanges(reversePostorder(func), func.nextRegId, true) : [];
  const expand = (op: Op): Op | Op[] => {
    const divisor = constantDivisor(op);
    if (!divisor) return op;
    const expansion = new Expansion(func, op, context);
    const result = expansion.result(divisor, op.srcs[0].kind === 'reg' ? ranges[op.srcs[0].id] : undefined);
    return [...expansion.ops, newOp('mov', op.dests, [result])];
  };
  for (const block of blocks) block.ops = block.ops.flatMap(expand);
}
