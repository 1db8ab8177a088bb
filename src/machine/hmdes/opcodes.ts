/** Which of IMPACT's Lcode opcodes time each operation class of the generic target. */
import type { Family } from '../generic-machine.js';

/** Opcodes without their `Lop_`, of which the first that a description has counts. */
export type Candidates = string;

export const FAMILIES: readonly Family<Candidates>[] = [
  {
    ...{ alu: 'ADD ADD_U', move: 'MOV', select: 'SELECT CMOV', sub: 'SUB SUB_U' },
    ...{ logic: 'AND', or: 'OR', xor: 'XOR', shift: 'LSL', shr: 'LSR', ssr: 'ASR', extend: 'SXT_C EXTRACT_C' },
  },
  {
    ...{ compare: 'PRED_EQ CMP EQ RCMP', sne: 'PRED_NE CMP NE', slt: 'PRED_LT CMP LT', sle: 'PRED_LE CMP LE' },
    ...{ sgt: 'PRED_GT CMP GT', sge: 'PRED_GE CMP GE', predicate: 'PRED_COPY' },
  },
  { mul: 'MUL MUL_U', mul_high: 'MUL_WIDE MUL_WIDE_U' },
  { div: 'DIV DIV_U', mod: 'REM REM_U' },
  { load: 'LD_I LD_Q', fload: 'LD_F2 LD_F' },
  { store: 'ST_I ST_Q', fstore: 'ST_F2 ST_F' },
  { increment: 'LD_POST_I' },
  { check: 'CHECK' },
  { branch: 'BEQ BR JUMP', branch_register: 'JUMP_RG', call: 'JSR' },
  { float: 'ADD_F2 ADD_F', fadd_single: 'ADD_F', fsub: 'SUB_F2 SUB_F', fsub_single: 'SUB_F' },
  { fmove: 'MOV_F2 MOV_F' },
  { fmul: 'MUL_F2 MUL_F', fmul_single: 'MUL_F', fma: 'MUL_ADD_F2 MUL_ADD_F', fma_single: 'MUL_ADD_F' },
  { fdiv: 'DIV_F2 DIV_F', fdiv_single: 'DIV_F', fsqrt: 'SQRT_F2 SQRT_F', fsqrt_single: 'SQRT_F' },
  {
    ...{ fcompare: 'PRED_EQ_F2 CMP_F EQ_F2 RCMP_F', fne: 'PRED_NE_F2 CMP_F NE_F2', flt: 'PRED_LT_F2 CMP_F LT_F2' },
    ...{ fle: 'PRED_LE_F2 CMP_F LE_F2', fgt: 'PRED_GT_F2 CMP_F GT_F2', fge: 'PRED_GE_F2 CMP_F GE_F2' },
  },
  { convert: 'I_F2 I_F', cis: 'I_F', csi: 'F_I', cdi: 'F2_I', csd: 'F_F2', cds: 'F2_F' },
];

/** The classes that the target cannot do without, and the opcodes to ask for. */
export const ESSENTIAL_OPCODES: Readonly<Record<string, string>> = { alu: 'Lop_ADD', load: 'Lop_LD_I' };

/** What an operation class leaves for those that depend on it. */
export type Product = 'value' | 'address' | 'predicate' | 'memory';

const PRODUCTS: Readonly<Partial<Record<string, Product>>> = {
  compare: 'predicate',
  fcompare: 'predicate',
  store: 'memory',
  increment: 'address',
};

export function productOf(operationClass: string): Product {
  const [head] = Object.keys(FAMILIES.find((family) => operationClass in family) ?? {});
  return PRODUCTS[head] ?? 'value';
}

/** Descriptions pad their lists of sources, so only so many of the times mean anything. */
export function sourceCount(opcode: string): number {
  if (/^Lop_(?:ST_|MUL_ADD|SELECT)/.test(opcode)) return 3;
  return /^Lop_(?:MOV|SXT|SQRT|JUMP|JSR|(?:I|F2?)_(?:I|F2?)$)/.test(opcode) ? 1 : 2;
}
