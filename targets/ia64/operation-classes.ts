/** Roughly what selection makes of each Lcode operation, for the loop optimiser's estimates. */
import { isFloatType } from '../../src/lcode/builder.js';
import type { Op } from '../../src/lcode/ir.js';
import { scalarType, superwordOf } from '../../src/lcode/superwords.js';
import { multimediaClasses } from './superwords.js';

const floats = (count: number): string[] => new Array(count).fill('float');

export function operationClasses(op: Op): readonly string[] {
  const { opcode, dests, srcs } = op;
  if (!op.memory && opcode !== 'phi' && opcode !== 'mov' && superwordOf(op)) return multimediaClasses(op);
  const byConstant = srcs.at(1)?.kind === 'int';
  switch (opcode) {
    case 'phi':
    case 'mov':
    case 'restrict':
    case 'trunc':
    case 'jump':
      return [];
    case 'load':
      if (op.memory?.paired) return ['pair_load'];
      return [isFloatType(scalarType(dests[0].type)) ? 'float_load' : 'load'];
    case 'store':
      return [isFloatType(scalarType(srcs[1].type)) ? 'float_store' : 'store'];
    case 'select':
      return [isFloatType(dests[0].type) ? 'float_misc' : 'alu'];
    case 'mul':
      return byConstant ? ['alu', 'alu'] : ['setf', 'multiply', 'getf'];
    case 'mulhs':
    case 'mulhu':
      return ['setf', 'multiply', 'getf'];
    case 'divs':
    case 'divu':
    case 'rems':
    case 'remu':
      return ['setf', ...floats(byConstant ? 1 : 9), 'getf'];
    case 'shl':
    case 'shrs':
    case 'shru':
      return [byConstant ? 'bit_field' : 'media_shift'];
    case 'sext':
    case 'zext':
    case 'sext8':
    case 'sext16':
      return ['extend'];
    case 'fadd':
    case 'fsub':
    case 'fmul':
    case 'fma':
    case 'fconvert':
      return ['float'];
    case 'fneg':
      return [];
    case 'fabs':
    case 'fcopysign':
      return ['float_misc'];
    case 'fdiv':
      return floats(dests[0].type === 'f32' ? 7 : 10);
    case 'fsqrt':
      return floats(dests[0].type === 'f32' ? 10 : 14);
    case 'feq':
    case 'fne':
    case 'flt':
    case 'fle':
    case 'funordered':
      return ['float_compare'];
    case 'stof':
    case 'utof':
      return ['setf', 'float_convert', 'float'];
    case 'ftos':
    case 'ftou':
      return ['float_convert', 'getf'];
    case 'bitcast':
      return [isFloatType(dests[0].type) ? 'setf' : 'getf'];
    case 'branch':
    case 'loop':
      return ['branch'];
    default:
      return ['alu'];
  }
}
