/** The generic target's operation classes. One that a description leaves out takes the more general one. */
import type { Machine, OperationClass, UnitKind } from '../../src/machine/machine.js';
import { required } from '../../src/support/diagnostics.js';

export const REQUIRED_CLASSES = ['alu', 'load'] as const;

/** For each optional class, the one that stands in for it. */
export const FALLBACKS = {
  move: 'alu',
  lda: 'alu',
  add: 'alu',
  sub: 'add',
  logic: 'alu',
  and: 'logic',
  or: 'logic',
  xor: 'logic',
  shift: 'alu',
  shl: 'shift',
  shr: 'shift',
  ssr: 'shift',
  extend: 'shift',
  bit_count: 'shift',
  select: 'move',
  compare: 'alu',
  seq: 'compare',
  sne: 'compare',
  slt: 'compare',
  sle: 'compare',
  sgt: 'compare',
  sge: 'compare',
  predicate: 'compare',
  spr: 'alu',
  rpr: 'alu',
  mul: 'alu',
  mul_high: 'mul',
  div: 'mul',
  mod: 'div',

  send: 'move',
  fsend: 'send',
  psend: 'send',
  receive: 'send',
  freceive: 'receive',
  preceive: 'receive',
  pack: 'move',
  unpack: 'pack',

  fload: 'load',
  store: 'load',
  fstore: 'store',
  cisc_to_reg: 'load',
  cisc_compare: 'cisc_to_reg',
  cisc_to_mem: 'store',
  increment: 'add',
  check: 'branch',

  branch: 'alu',
  branch_register: 'branch',
  loop: 'branch',
  call: 'branch',
  call_register: 'call',
  native: 'call',

  float: 'alu',
  fmove: 'float',
  fadd: 'float',
  fsub: 'fadd',
  fmul: 'float',
  fma: 'fmul',
  fdiv: 'fmul',
  fsqrt: 'fdiv',
  fadd_single: 'fadd',
  fsub_single: 'fsub',
  fmul_single: 'fmul',
  fma_single: 'fma',
  fdiv_single: 'fdiv',
  fsqrt_single: 'fsqrt',
  fcompare: 'float',
  feq: 'fcompare',
  fne: 'fcompare',
  flt: 'fcompare',
  fle: 'fcompare',
  fgt: 'fcompare',
  fge: 'fcompare',
  convert: 'float',
  int_to_float: 'convert',
  cis: 'int_to_float',
  cid: 'int_to_float',
  float_to_int: 'convert',
  csi: 'float_to_int',
  cdi: 'float_to_int',
  float_to_float: 'convert',
  csd: 'float_to_float',
  cds: 'float_to_float',
  transfer: 'convert',
} as const;

export type ClassName = (typeof REQUIRED_CLASSES)[number] | keyof typeof FALLBACKS;

const GENERAL: Readonly<Partial<Record<ClassName, ClassName>>> = FALLBACKS;

const UNITS: Readonly<Partial<Record<ClassName, UnitKind>>> = {
  mul: 'multiply',
  float: 'float',
  load: 'memory',
  branch: 'branch',
  check: 'integer',
};

export function unitKindOf(name: ClassName): UnitKind {
  const general = GENERAL[name];
  return UNITS[name] ?? (general ? unitKindOf(general) : 'integer');
}

/** The class by which the machine times instructions of the named one. */
export function classOn(machine: Machine, name: ClassName): OperationClass {
  return machine.operations.get(name) ?? classOn(machine, required(GENERAL[name], `operation class '${name}'`));
}
