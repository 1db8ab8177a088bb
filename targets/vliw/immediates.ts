/** Constants in instructions. `lda` and displacements take any; other operations take 16 signed bits. */
import { intConstant } from '../../src/lcode/builder.js';
import type { IntConstant, Operand } from '../../src/lcode/ir.js';

export function imm(value: bigint | number): IntConstant {
  return intConstant('i64', value);
}

export function isShort(operand: Operand): operand is IntConstant {
  return operand.kind === 'int' && BigInt.asIntN(16, operand.value) === operand.value;
}
