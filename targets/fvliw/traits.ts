/** What the optimiser should know of FVLIW's instructions. */
import type { Op } from '../../src/lcode/ir.js';
import type { Opcode } from '../../src/lcode/opcodes.js';
import type { Missing, TargetTraits } from '../../src/opt/pass.js';
import type { ClassName } from './requirements.js';

const LACKS: readonly Missing[] = [
  ...(['i64', 'float', 'atomics', 'select', 'predicate-logic'] as const),
  ...(['popcount', 'clz', 'ctz', 'bswap', 'mulhu', 'divu', 'rems', 'remu'] as const),
];

const LOOK_UP: readonly ClassName[] = ['alu', 'alu', 'load'];
const COMPARISON: readonly ClassName[] = ['alu', 'alu', 'alu'];

const CHAINS: Readonly<Partial<Record<Opcode, readonly ClassName[]>>> = {
  ...{ phi: [], mov: [], restrict: [], jump: [], prefetch: [], branch: ['branch'], loop: ['alu', 'branch'] },
  ...{ mul: ['mul'], mulhs: ['mul'], mulhu: ['mul', 'alu', 'alu'], sext8: ['mul', 'mul'], sext16: ['mul', 'mul'] },
  ...{ shl: ['mul'], shrs: ['mul'], shru: ['mul', 'alu'], select: ['mul', 'alu', 'alu'] },
  ...{ divs: ['div'], divu: ['mul', 'div', 'mul'], rems: ['div', 'mul', 'alu'], remu: ['mul', 'div', 'mul', 'mul'] },
  ...{ eq: COMPARISON, ne: COMPARISON, lt: COMPARISON, le: COMPARISON, ltu: COMPARISON, leu: COMPARISON },
  ...{ load: ['load'], store: ['store'] },
};

function operationClasses({ opcode, srcs, memory }: Op): readonly ClassName[] {
  const chain = CHAINS[opcode] ?? ['alu'];
  if (memory && memory.size < 4) return [...LOOK_UP, 'mul', 'mul', 'alu', ...chain];
  const isShift = opcode === 'shl' || opcode === 'shrs' || opcode === 'shru';
  return isShift && srcs[1].kind !== 'int' ? [...LOOK_UP, ...chain] : chain;
}

export const FVLIW_TRAITS: TargetTraits = {
  lacks: new Set(LACKS),
  displacementAddressing: false,
  // A shift is itself a multiplication, so shifts and additions never beat one.
  multiplyLatency: 0,
  operationClasses,
};
