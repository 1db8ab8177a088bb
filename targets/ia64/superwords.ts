/** Which operations on superwords IA-64 has, and roughly what selection makes of each. */
import type { Op } from '../../src/lcode/ir.js';
import type { Opcode } from '../../src/lcode/opcodes.js';
import { laneCount, laneType } from '../../src/lcode/superwords.js';
import type { Machine } from '../../src/machine/machine.js';
import type { SuperwordTraits } from '../../src/opt/pass.js';
import { constantOf } from './select/integer.js';
import { laneBytes, resizings, workingType } from './select/multimedia.js';

const COPIES: readonly Opcode[] = ['phi', 'load', 'store', 'splat', 'pack', 'lane'];
const LOGIC: readonly Opcode[] = [
  ...COPIES,
  'vand',
  'vor',
  'vxor',
  'vselect',
  'veq',
  'vne',
  'vlt',
  'vle',
  'vltu',
  'vleu',
];
const INTEGER: readonly Opcode[] = [...LOGIC, 'spread', 'gather', 'vadd', 'vsub', 'vshl', 'vshru'];

const OPERATIONS: Readonly<Record<string, readonly Opcode[]>> = {
  ...{ predx2: LOGIC, predx4: LOGIC, predx8: LOGIC },
  ...{ i8x2: ['load', 'gather'], i8x4: ['load', 'gather'] },
  i8x8: [...INTEGER, 'vminu', 'vmaxu', 'vsad'],
  i16x4: [...INTEGER, 'vshrs', 'vsext8', 'vmin', 'vmax', 'vmul', 'vmulshrs', 'vmulshru'],
  i32x2: [...INTEGER, 'vshrs', 'vsext8', 'vsext16', 'vmuleven', 'vmulodd'],
  f64x2: ['load', 'lane'],
  f32x2: [...COPIES, 'vfadd', 'vfsub', 'vfmul', 'vfma', 'vfneg', 'vfabs'],
};

/** Only rotating allocation gives a paired load the registers that it needs. */
export function superwordTraits({ features }: Machine): SuperwordTraits {
  return {
    pairedLoads: features.has('rotation'),
    kind: 'packed',
    laneCounts: [8, 4, 2],
    shuffles: false,
    holds: (type) => type in OPERATIONS,
    has: (opcode, type) => OPERATIONS[type]?.includes(opcode) === true,
  };
}

const times = (count: number, name: string): string[] => new Array(count).fill(name);

/** For an operation on superwords that is neither an access nor a phi. */
export function multimediaClasses(op: Op): readonly string[] {
  const { opcode, srcs } = op;
  const type = workingType(op);
  const isPaired = laneType(type) === 'f32';
  const variables = srcs.filter(({ kind }) => kind === 'reg').length;
  switch (opcode) {
    case 'vand':
    case 'vor':
    case 'vxor':
      return ['alu'];
    case 'vselect':
      return times(srcs.some((source) => constantOf(source) === 0n) ? 1 : 3, 'alu');
    case 'vne':
    case 'vle':
      return ['media_alu', 'alu'];
    case 'vltu':
    case 'vleu':
      return [...times(variables + Number(opcode === 'vleu'), 'alu'), 'media_alu'];
    case 'vshl':
    case 'vshrs':
    case 'vshru':
      if (opcode === 'vshl' && constantOf(srcs[1]) === 1n) return ['media_alu'];
      return laneBytes(type) === 1 ? ['media_shift', 'alu'] : ['media_shift'];
    case 'vsext8':
    case 'vsext16':
      return times(2, 'media_shift');
    case 'vmin':
    case 'vmax':
    case 'vminu':
    case 'vmaxu':
    case 'vsad':
      return ['media_shift'];
    case 'vmul':
    case 'vmulshrs':
    case 'vmulshru':
    case 'vmuleven':
    case 'vmulodd':
      return ['media_multiply'];
    case 'spread':
    case 'gather':
      return times(resizings(op).length, 'media_shift');
    case 'splat':
    case 'pack':
      if (variables === 0) return ['long_move'];
      return isPaired ? ['float_misc'] : times(opcode === 'pack' ? laneCount(type) - 1 : 1, 'media_shift');
    case 'lane':
      if (type === 'f64x2') return [];
      return isPaired ? ['getf', 'bit_field', 'setf'] : ['bit_field'];
    case 'vfneg':
      return [];
    default:
      return [isPaired ? 'float' : 'media_alu'];
  }
}
