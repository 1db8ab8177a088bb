/** Integer and floating-point operations. */
import { isFloatType } from '../../../src/lcode/builder.js';
import type { Op, Operand, Reg } from '../../../src/lcode/ir.js';
import { imm } from '../immediates.js';
import { guardOf } from './predicates.js';
import type { Selector } from './selector.js';

type Rule = (s: Selector, op: Op) => Reg | readonly Reg[];

/** A commutative operation's constant comes second. */
function ordered({ srcs: [a, b] }: Op): [Operand, Operand] {
  return a.kind === 'int' ? [b, a] : [a, b];
}

function onRegisters(opcode: string): Rule {
  return (s, { dests: [{ type }], srcs }) =>
    s.compute(
      type,
      s.typed(opcode, type),
      srcs.map((source) => s.reg(source)),
    );
}

function withImmediate(opcode: string): Rule {
  return (s, { dests: [{ type }], srcs: [a, b] }) => s.int(s.typed(opcode, type), [s.reg(a), s.regOrShort(b)]);
}

function bitwise(opcode: string): Rule {
  return (s, op) => {
    const [a, b] = ordered(op);
    if (opcode === 'and' && b.kind === 'int' && b.value === 0xffffn) return s.int('zxt2', [s.reg(a)]);
    if (opcode === 'and' && b.kind === 'int' && b.value === 0xffff_ffffn) return s.int('zxt4', [s.reg(a)]);
    return s.int(opcode, [s.reg(a), s.regOrShort(b)]);
  };
}

function add(s: Selector, op: Op): Reg {
  const [a, b] = ordered(op);
  if (b.kind === 'int' && a.type === s.architecture.word) return s.plus(s.reg(a), b.value);
  return s.int(s.typed('add', a.type), [s.reg(a), s.regOrShort(b)]);
}

function division(opcode: string): Rule {
  return (s, op) => {
    const srcs = op.srcs.map((source) => s.reg(source));
    return s.int(s.typed(opcode, op.dests[0].type), srcs, { guard: guardOf(s, op) });
  };
}

/** Where a load is the only source of a value and this its only use, the load does the extending. */
function extension(opcode: string, plainLoad: string, extendingLoad: string): Rule {
  return (s, { srcs: [source] }) => {
    const value = s.reg(source);
    const load = s.isUsedOnce(source) && s.match(source, 'load') ? s.loads.get(value) : undefined;
    if (load?.opcode !== s.laned(plainLoad)) return s.int(opcode, [value]);
    load.opcode = s.laned(extendingLoad);
    return value;
  };
}

function zeroExtend(s: Selector, op: Op): ReturnType<Rule> {
  const [source] = op.srcs;
  const loaded = s.match(source, 'load')?.memory;
  const size = loaded ? s.laneSize(loaded.size) : 4;
  const mask = s.match(source, 'and')?.srcs[1];
  const isNonNegative = size < 4 || (mask?.kind === 'int' && mask.value >= 0n);
  return isNonNegative ? s.reg(source) : extension('zxt4', 'ld4', 'ld4u')(s, op);
}

function multiplyAdd(s: Selector, { dests: [{ type }], srcs: [a, b, c] }: Op): Reg {
  const [notA, notB, notC] = [a, b, c].map((source) => s.match(source, 'fneg')?.srcs[0]);
  const emit = (opcode: string, ...srcs: Operand[]): Reg =>
    s.compute(
      type,
      s.typed(opcode, type),
      srcs.map((source) => s.reg(source)),
    );
  if (notB) return emit('fnma', a, notB, c);
  if (notA) return emit('fnma', notA, b, c);
  return notC ? emit('fms', a, b, notC) : emit('fma', a, b, c);
}

function toFloat(sign: '' | 'u'): Rule {
  return (s, { dests: [{ type }], srcs: [source] }) =>
    s.compute(type, s.typed(`ci${type === 'f32' ? 's' : 'd'}${sign}`, source.type), [s.reg(source)]);
}

function toInteger(sign: '' | 'u'): Rule {
  return (s, { dests: [{ type }], srcs: [source] }) =>
    s.int(s.typed(`c${source.type === 'f32' ? 's' : 'd'}i${sign}`, type), [s.reg(source)]);
}

function convert(s: Selector, { dests: [{ type }], srcs: [source] }: Op): Reg {
  return type === source.type ? s.reg(source) : s.compute(type, type === 'f32' ? 'cds' : 'csd', [s.reg(source)]);
}

function bitcast(s: Selector, { dests: [{ type }], srcs: [source] }: Op): ReturnType<Rule> {
  if (s.isPair(source.type)) return s.compute(type, 'mif.pair', [...s.parts(source)]);
  if (s.isPair(type)) return ['mfi', 'mfi.hi'].map((half) => s.int(half, [s.reg(source)]));
  const opcode = isFloatType(type) ? s.typed('mif', source.type) : s.typed('mfi', type);
  return s.compute(type, opcode, [s.reg(source)]);
}

export const ARITHMETIC_RULES = {
  add,
  sub: withImmediate('sub'),
  mul: onRegisters('mul'),
  mulhs: onRegisters('mulh'),
  mulhu: onRegisters('mulhu'),
  divs: division('div'),
  divu: division('divu'),
  rems: division('mod'),
  remu: division('modu'),
  and: bitwise('and'),
  or: bitwise('or'),
  xor: bitwise('xor'),
  shl: withImmediate('shl'),
  shrs: withImmediate('ssr'),
  shru: withImmediate('shr'),
  sext8: extension('sxt1', 'ld1u', 'ld1'),
  sext16: extension('sxt2', 'ld2u', 'ld2'),
  sext: (s, { srcs }) => s.reg(srcs[0]),
  zext: zeroExtend,
  trunc: (s, { srcs }) => s.int('add.w', [s.reg(srcs[0]), imm(0)]),
  join: (s, { srcs }) => srcs.map((half) => s.reg(half)),
  lowhalf: (s, { srcs }) => s.parts(srcs[0])[0],
  highhalf: (s, { srcs }) => s.parts(srcs[0])[1],
  popcount: onRegisters('popcnt'),
  clz: onRegisters('clz'),
  ctz: onRegisters('ctz'),
  bswap: onRegisters('bswap'),

  fadd: onRegisters('fadd'),
  fsub: onRegisters('fsub'),
  fmul: onRegisters('fmul'),
  fdiv: onRegisters('fdiv'),
  fma: multiplyAdd,
  fsqrt: onRegisters('fsqrt'),
  fneg: onRegisters('fneg'),
  fabs: onRegisters('fabs'),
  fcopysign: onRegisters('fsign'),
  fconvert: convert,
  stof: toFloat(''),
  utof: toFloat('u'),
  ftos: toInteger(''),
  ftou: toInteger('u'),
  bitcast,
} satisfies Record<string, Rule>;
