/** Builds the integer operations that the target lacks from additions, shifts, logic, `mul` and `divs`. */
import { reversePostorder } from '../../analysis/cfg.js';
import { computePhiRanges } from '../../analysis/phi-ranges.js';
import type { Func, IntType, Op, Operand } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import { once } from '../../support/memo.js';
import type { Missing, PassContext } from '../pass.js';
import { type Emitter, expandOperations } from './emitter.js';

interface Setting {
  readonly type: IntType;
  readonly width: number;
  readonly lacks: ReadonlySet<Missing>;
  isNonNegative(operand: Operand): boolean;
}

type Rule = (e: Emitter, srcs: readonly Operand[], setting: Setting) => Operand;

/** Runs of `run` ones and `run` zeros in turn, the ones lowest. */
const stripes = (run: number, width: number): bigint => ((1n << BigInt(width)) - 1n) / ((1n << BigInt(run)) + 1n);

const popcount: Rule = (e, [a], { width }) => {
  const upper = (value: Operand, run: number): Operand =>
    e.apply('and', e.apply('shru', value, run), stripes(run, width));
  const pairs = e.apply('sub', a, upper(a, 1));
  const nibbles = e.apply('add', e.apply('and', pairs, stripes(2, width)), upper(pairs, 2));
  const bytes = e.apply('and', e.apply('add', nibbles, e.apply('shru', nibbles, 4)), stripes(4, width));
  return e.apply('shru', e.apply('mul', bytes, ((1n << BigInt(width)) - 1n) / 255n), width - 8);
};

const leadingZeros: Rule = (e, [a], { width }) => {
  let smeared = a;
  for (let run = 1; run < width; run *= 2) smeared = e.apply('or', smeared, e.apply('shrs', smeared, run));
  return e.apply('popcount', e.apply('xor', smeared, -1));
};

const swapBytes: Rule = (e, [a], { width }) => {
  let swapped = a;
  for (let run = 8; run < width; run *= 2) {
    const raised = e.apply('shl', e.apply('and', swapped, stripes(run, width)), run);
    swapped = e.apply('or', raised, e.apply('and', e.apply('shru', swapped, run), stripes(run, width)));
  }
  return swapped;
};

/** By how much the unsigned upper product exceeds the signed one. */
const signCorrection: Rule = (e, [a, b], { width }) =>
  e.apply('add', e.apply('and', e.apply('shrs', a, width - 1), b), e.apply('and', e.apply('shrs', b, width - 1), a));

const upperProductByHalves: Rule = (e, [a, b], { width }) => {
  const low = (value: Operand): Operand => e.apply('and', value, stripes(width / 2, width));
  const high = (value: Operand): Operand => e.apply('shru', value, width / 2);
  const first = e.apply('add', e.apply('mul', high(a), low(b)), high(e.apply('mul', low(a), low(b))));
  const second = e.apply('add', e.apply('mul', low(a), high(b)), low(first));
  return e.apply('add', e.apply('add', e.apply('mul', high(a), high(b)), high(first)), high(second));
};

/** Half of the dividend fits a signed division, whose doubled quotient is at most one short (Warren, section 9-3). */
const divideUnsigned: Rule = (e, [a, b], { type, width, isNonNegative }) => {
  const divisor = e.safeDivisor();
  if (isNonNegative(a) && isNonNegative(b)) return e.apply('divs', a, divisor);
  const unlessHuge = e.apply('and', a, e.apply('xor', e.apply('shrs', divisor, width - 1), -1));
  const estimate = e.apply('shl', e.apply('divs', e.apply('shru', unlessHuge, 1), divisor), 1);
  const rest = e.apply('sub', a, e.apply('mul', estimate, divisor));
  return e.apply('add', estimate, e.flag(e.apply('leu', divisor, rest), type));
};

const remainder =
  (quotient: 'divs' | 'divu'): Rule =>
  (e, [a]) => {
    const divisor = e.safeDivisor();
    return e.apply('sub', a, e.apply('mul', e.apply(quotient, a, divisor), divisor));
  };

const extendSign =
  (bits: number): Rule =>
  (e, [a], { width }) =>
    e.apply('shrs', e.apply('shl', a, width - bits), width - bits);

const RULES: Readonly<Partial<Record<Opcode, Rule>>> = {
  popcount,
  clz: leadingZeros,
  ctz: (e, [a]) => e.apply('popcount', e.apply('and', e.apply('add', a, -1), e.apply('xor', a, -1))),
  bswap: swapBytes,
  mulhs: (e, srcs, setting) => e.apply('sub', e.apply('mulhu', srcs[0], srcs[1]), signCorrection(e, srcs, setting)),
  mulhu: (e, srcs, setting) =>
    setting.lacks.has('mulhs')
      ? upperProductByHalves(e, srcs, setting)
      : e.apply('add', e.apply('mulhs', srcs[0], srcs[1]), signCorrection(e, srcs, setting)),
  divu: divideUnsigned,
  rems: remainder('divs'),
  remu: remainder('divu'),
  sext8: extendSign(8),
  sext16: extendSign(16),
};

export function expandIntegerOperations(func: Func, { traits: { lacks } }: PassContext): void {
  if (!lacks) return;
  const ruleFor = ({ opcode }: Op): Rule | undefined => (lacks.has(opcode) ? RULES[opcode] : undefined);
  if (!func.blocks.some(({ ops }) => ops.some(ruleFor))) return;
  const ranges = once(() => computePhiRanges(reversePostorder(func), func.nextRegId, false));
  const isNonNegative = (operand: Operand): boolean =>
    operand.kind === 'reg' ? (ranges()[operand.id]?.min ?? -1) >= 0 : operand.kind === 'int' && operand.value >= 0n;
  expandOperations(func, (e, op) => {
    const [type, width] = op.dests[0]?.type === 'i64' ? (['i64', 64] as const) : (['i32', 32] as const);
    return ruleFor(op)?.(e, op.srcs, { type, width, lacks, isNonNegative });
  });
}
