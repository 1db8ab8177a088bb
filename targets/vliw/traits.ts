/** What the optimiser should know of the generic instructions. */
import { isFloatType } from '../../src/lcode/builder.js';
import type { Op, Operand } from '../../src/lcode/ir.js';
import type { Opcode } from '../../src/lcode/opcodes.js';
import { scalarOpcode, scalarType } from '../../src/lcode/superwords.js';
import type { Machine } from '../../src/machine/machine.js';
import type { TargetTraits } from '../../src/opt/pass.js';
import { superwordTraits } from './lanes.js';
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
  ...{ splat: 'pack', pack: 'pack', lane: 'unpack' },
};

function classOf({ opcode: written, dests, srcs }: Op): ClassName | undefined {
  const opcode = scalarOpcode(written) ?? written;
  const isFloating = ({ type }: Operand) => isFloatType(scalarType(type));
  // A scalar condition is already set in every lane.
  if (FREE.has(opcode) || (opcode === 'splat' && srcs[0].type === 'pred')) return undefined;
  if (opcode === 'load') return isFloating(dests[0]) ? 'fload' : 'load';
  if (opcode === 'store') return isFloating(srcs[1]) ? 'fstore' : 'store';
  if (opcode === 'select') return isFloating(dests[0]) ? 'fmove' : 'select';
  return CLASSES[opcode] ?? 'alu';
}

export function vliwTraits(machine: Machine): TargetTraits {
  return {
    displacementAddressing: true,
    multiplyLatency: classOn(machine, 'mul').latency,
    superwords: superwordTraits(machine),
    operationClasses(op) {
      const name = classOf(op);
      return name ? [classOn(machine, name).name] : [];
    },
    lacks: new Set([
      'atomics' as const,
      ...(wordBits(machine) === 32 ? (['i64'] as const) : []),
      ...(machine.features.has('fused-multiply-add') ? [] : (['fma'] as const)),
    ]),
  };
}
