/**
 * Superwords: multimedia instructions on general registers, and pairs of singles in floating ones. A mask has all the
 * bits of a lane set where it is true.
 */
import { intConstant, newOp, newReg } from '../../../src/lcode/builder.js';
import type { Op, Operand, Reg, Type } from '../../../src/lcode/ir.js';
import type { Opcode } from '../../../src/lcode/opcodes.js';
import { isSuperword, laneCount, laneType } from '../../../src/lcode/superwords.js';
import { imm } from '../immediates.js';
import { fr } from '../registers.js';
import { constantOf } from './integer.js';
import { selectValue } from './predicates.js';
import { type Selector, unsignedWidth } from './selector.js';

type Rule = (s: Selector, op: Op) => Reg;

const SINGLE_ONE: Operand = { kind: 'float', type: 'f32', bits: 0x3f80_0000n };
/** For `mux2`: the first halfword everywhere, and the even ones first. */
const [BROADCAST_2, EVEN_HALFWORDS] = [0x00, 0xd8];

export const laneBytes = (type: Type): number => 8 / laneCount(type);
const isPaired = (type: Type): boolean => laneType(type) === 'f32';

/** The type of the lanes that an operation computes on. */
export function workingType({ dests, srcs }: Op): Type {
  return [...dests, ...srcs].find(({ type }) => isSuperword(type))?.type ?? 'i64';
}

function repeated(value: bigint, bytes: number): bigint {
  const lane = BigInt.asUintN(8 * bytes, value);
  return (lane * ((1n << 64n) - 1n)) / ((1n << BigInt(8 * bytes)) - 1n);
}

/** `flip` is applied to every lane by exclusive or. */
function word(s: Selector, operand: Operand, bytes: number, flip = 0n): Reg {
  if (operand.kind === 'float') return s.significand(s.constant(repeated(operand.bits, 4)));
  if (operand.kind === 'int')
    return s.constant(repeated((operand.type === 'pred' ? -operand.value : operand.value) ^ flip, bytes));
  return flip ? s.int('xor', [s.constant(repeated(flip, bytes)), s.reg(operand)]) : s.reg(operand);
}

function words(s: Selector, op: Op, flip?: bigint): Reg[] {
  return op.srcs.map((source) => word(s, source, laneBytes(workingType(op)), flip));
}

const direct =
  (opcode: string): Rule =>
  (s, op) =>
    s.int(opcode, words(s, op));
const sized =
  (stem: string): Rule =>
  (s, op) =>
    s.int(stem + laneBytes(workingType(op)), words(s, op));
const inverse = (s: Selector, mask: Reg): Reg => s.int('andcm', [imm(-1), mask]);

function and(s: Selector, op: Op): Reg {
  for (const [kept, inverted] of [op.srcs, op.srcs.toReversed()]) {
    const [mask, all] = s.match(inverted, 'vxor')?.srcs ?? [];
    if (all?.type === 'pred' && constantOf(all) === 1n && kept.kind === 'reg')
      return s.int('andcm', [s.reg(kept), word(s, mask, 1)]);
  }
  return s.int('and', words(s, op));
}

/** Only signed lanes are compared, and flipping their top bits orders unsigned ones alike. */
function ordering(orEqual: boolean, signed: boolean): Rule {
  return (s, op) => {
    const bytes = laneBytes(workingType(op));
    const [a, b] = words(s, op, signed ? 0n : 1n << BigInt(8 * bytes - 1));
    return orEqual ? inverse(s, s.int(`pcmp${bytes}.gt`, [a, b])) : s.int(`pcmp${bytes}.gt`, [b, a]);
  };
}

const equal: Rule = (s, op) => s.int(`pcmp${laneBytes(workingType(op))}.eq`, words(s, op));

function blend(s: Selector, op: Op): Reg {
  const [mask, whenTrue, whenFalse] = words(s, op);
  if (whenTrue === s.zero) return s.int('andcm', [whenFalse, mask]);
  const chosen = s.int('and', [whenTrue, mask]);
  return whenFalse === s.zero ? chosen : s.int('or', [chosen, s.int('andcm', [whenFalse, mask])]);
}

/** Bytes have no shifts of their own: the word is shifted, and what crossed into a neighbour is cleared. */
function shift(stem: 'pshl' | 'pshr', completer: '' | '.u'): Rule {
  return (s, op) => {
    const [bytes, count] = [laneBytes(workingType(op)), constantOf(op.srcs[1]) ?? 0n];
    const value = word(s, op.srcs[0], bytes);
    if (stem === 'pshl' && count === 1n) return s.int(`padd${bytes}`, [value, value]);
    if (bytes > 1) return s.int(`${stem}${bytes}${completer}`, [value, imm(count)]);
    const kept = s.constant(repeated(stem === 'pshl' ? 0xffn << count : 0xffn >> count, 1));
    return s.int('and', [kept, s.int(`${stem}2${completer}`, [value, imm(count)])]);
  };
}

function extendSign(bits: number): Rule {
  return (s, op) => {
    const bytes = laneBytes(workingType(op));
    const count = imm(8 * bytes - bits);
    return s.int(`pshr${bytes}`, [s.int(`pshl${bytes}`, [words(s, op)[0], count]), count]);
  };
}

function productShifted(opcode: string): Rule {
  return (s, { srcs: [a, b, count] }) =>
    s.int(opcode, [word(s, a, 2), word(s, b, 2), imm((count && constantOf(count)) ?? 0)]);
}

function splat(s: Selector, { dests: [{ type }], srcs: [value] }: Op): Reg {
  const bytes = laneBytes(type);
  if (value.kind === 'int' || value.kind === 'float') return word(s, value, bytes);
  if (value.type === 'pred') {
    const arms = [intConstant('i64', -1), intConstant('i64', 0)];
    return selectValue(s, newOp('select', [newReg(s.func, 'i64')], [value, ...arms]));
  }
  const reg = s.reg(value);
  if (isPaired(type)) return s.float('fpack', [reg, reg]);
  return bytes === 1
    ? s.int('mux1.brcst', [reg])
    : bytes === 2
      ? s.int('mux2', [reg, imm(BROADCAST_2)])
      : s.int('mix4.r', [reg, reg]);
}

/** Interleaving the even lanes with the odd ones puts them all in order. */
function pack(s: Selector, { dests: [{ type }], srcs }: Op): Reg {
  const bytes = laneBytes(type);
  if (srcs.every(({ kind }) => kind === 'int')) {
    const lanes = srcs.map(
      (source, lane) => BigInt.asUintN(8 * bytes, constantOf(source) ?? 0n) << BigInt(8 * bytes * lane),
    );
    return s.constant(lanes.reduce((all, lane) => all | lane));
  }
  const regs = srcs.map((source) => s.reg(source));
  if (isPaired(type)) return s.float('fpack', regs.toReversed());
  const interleave = (lanes: readonly Reg[]): Reg =>
    lanes.length === 1
      ? lanes[0]
      : s.int(
          `unpack${bytes}.l`,
          [1, 0].map((parity) => interleave(lanes.filter((_, lane) => lane % 2 === parity))),
        );
  return interleave(regs);
}

function takeLane(s: Selector, { srcs: [superword, index] }: Op): Reg {
  const pair = s.pairs.get(s.reg(superword));
  if (pair) return pair[Number(constantOf(index))];
  const bits = 8 * laneBytes(superword.type);
  const whole = isPaired(superword.type) ? s.int('getf.sig', [s.reg(superword)]) : s.reg(superword);
  const lane = s.int('extr', [whole, imm(bits * Number(constantOf(index))), imm(bits)]);
  return isPaired(superword.type) ? s.float('setf.s', [lane]) : lane;
}

/** The sizes of elements on the way from those in memory up to the lanes. */
export function resizings({ opcode, dests, srcs }: Op): number[] {
  const { type } = opcode === 'spread' ? dests[0] : srcs[0];
  const lane = laneType(type) === 'i8' ? 1 : laneBytes(type);
  return [1, 2].filter((size) => size >= Number(constantOf(srcs[1])) && size < lane);
}

function pairedProduct(s: Selector, op: Op, addend: Operand | undefined): Reg {
  const [a, b, c] = [op.srcs[0], op.srcs[1], addend].map((source) => source && s.match(source, 'vfneg')?.srcs[0]);
  const factors = [a ?? op.srcs[0], b ?? op.srcs[1]].map((source) => word(s, source, 4));
  const isNegated = (a === undefined) !== (b === undefined);
  if (!addend) return s.float(isNegated ? 'fpnmpy' : 'fpmpy', factors);
  return s.float(isNegated ? 'fpnma' : c ? 'fpms' : 'fpma', [
    ...factors,
    word(s, isNegated ? addend : (c ?? addend), 4),
  ]);
}

function pairedSum(opcode: string): Rule {
  return (s, op) => {
    const [a, b] = words(s, op);
    return s.float(opcode, [a, word(s, SINGLE_ONE, 4), b]);
  };
}

export const MULTIMEDIA_RULES: Readonly<Partial<Record<Opcode, Rule>>> = {
  ...{ vadd: sized('padd'), vsub: sized('psub'), vand: and, vor: direct('or'), vxor: direct('xor'), vselect: blend },
  ...{ vmin: direct('pmin2'), vmax: direct('pmax2'), vminu: direct('pmin1.u'), vmaxu: direct('pmax1.u') },
  ...{ vshl: shift('pshl', ''), vshrs: shift('pshr', ''), vshru: shift('pshr', '.u') },
  ...{ vsext8: extendSign(8), vsext16: extendSign(16) },
  ...{ vmul: productShifted('pmpyshr2'), vmulshrs: productShifted('pmpyshr2'), vmulshru: productShifted('pmpyshr2.u') },
  ...{ vmuleven: direct('pmpy2.r'), vmulodd: direct('pmpy2.l') },
  vsad: (s, op) => s.int('psad1', words(s, op), unsignedWidth(11)),
  ...{ veq: equal, vne: (s, op) => inverse(s, equal(s, op)) },
  ...{
    vlt: ordering(false, true),
    vle: ordering(true, true),
    vltu: ordering(false, false),
    vleu: ordering(true, false),
  },
  ...{ splat, pack, lane: takeLane },
  spread: (s, op) =>
    resizings(op).reduce((value, size) => s.int(`unpack${size}.l`, [s.zero, value]), s.reg(op.srcs[0])),
  gather: (s, op) =>
    resizings(op).reduceRight(
      (value, size) => (size === 1 ? s.int('mux1.alt', [value]) : s.int('mux2', [value, imm(EVEN_HALFWORDS)])),
      s.reg(op.srcs[0]),
    ),
  ...{ vfadd: pairedSum('fpma'), vfsub: pairedSum('fpms') },
  vfmul: (s, op) => pairedProduct(s, op, undefined),
  vfma: (s, op) => pairedProduct(s, op, op.srcs[2]),
  vfneg: (s, op) => s.float('fpmerge.ns', [...words(s, op), ...words(s, op)]),
  vfabs: (s, op) => s.float('fpmerge.s', [fr(s.func, 0), ...words(s, op)]),
};
