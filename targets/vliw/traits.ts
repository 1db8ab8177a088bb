/** What the optimiser should know of the generic instructions. */
import { isFloatType } from '../../src/lcode/builder.js';
import type { Op } from '../../src/lcode/ir.js';
import type { Opcode } from '../../src/lcode/opcodes.js';
import type { Machine } from '../../src/machine/machine.js';
import type { TargetTraits } from '../../src/opt/pass.js';
import { type ClassName, classOn } from './operation-classes.js';
import { wordBits } from './register-files.js';

const FREE: ReadonlySet<Opcode> = new Set(['phi', 'mov', 'restrict', 'sext', 'jump', 'prefetch']);

const CLASSES: Readonly<Partial<Record<Opcode, ClassName>>> = {
  ...{ add: 'add', sub: 'sub', and: 'and', or: 'or', xor: 'xor', shl: 'shl', shrs: 'ssr', shru: 'shr' },
  ...{ mul: 'mul', mulhs: 'mul_high', mulhu: 'mul_high', divs: 'div', divu: 'div', rems: 'mod', remu: 'mod' },
  ...{ zext: 'extend', sext8: 'extend', sext16: 'extend' },
  ...{ popcount: 'bit_count', clz: 'bit_count', ctz: 'bit_count', bswap: 'bit_count' },
  ...{ eq: 'seq', ne: 'sne', lt: 'slt', le: 'sle', ltu: 'slt', leu: 'sle' },
  ...{ fadd: 'fadd', fsub: 'fsub', fmul: 'fmul', fma: 'fma', fdiv: 'fdiv', fsqrt: 'fsqrt' },
  ...{ fneg: 'fmove', fabs: 'fmove', fcopysign: 'fmove', fconvert: 'csd', bitcast: 'transfer' },
  ...{ feq: 'feq', fne: 'fne', flt: 'flt', fle: 'fle', funordered: 'fcompare' },
  ...{ stof: 'cid', utof: 'cid', ftos: 'cdi', ftou: 'cdi', branch: 'branch', loop: 'loop' },
};

function classOf({ opcode, dests, srcs }: Op): ClassName {
  if (opcode === 'load') return isFloatType(dests[0].type) ? 'fload' : 'load';
  if (opcode === 'store') return isFloatType(srcs[1].type) ? 'fstore' : 'store';
  if (opcode === 'select') return isFloatType(dests[0].type) ? 'fmove' : 'select';
  return CLASSES[opcode] ?? 'alu';
}

export function vliwTraits(machine: Machine): TargetTraits {
  return {
    displacementAddressing: true,
    multiplyLatency: classOn(machine, 'mul').latency,
    operationClasses: (op) => (FREE.has(op.opcode) ? [] : [classOn(machine, classOf(op)).name]),
    lacks: new Set([
      'atomics' as const,
      ...(wordBits(machine) === 32 ? (['i64'] as const) : []),
      ...(machine.features.has('fused-multiply-add') ? [] : (['fma'] as const)),
    ]),
  };
}
