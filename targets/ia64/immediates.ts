import { intConstant, newOp } from '../../src/lcode/builder.js';
import type { IntConstant, Reg } from '../../src/lcode/ir.js';
import type { MachineOp } from '../../src/mcode/mcode.js';

export function imm(value: bigint | number): IntConstant {
  return intConstant('i64', value);
}

export function fits(value: bigint | number, bits: number): boolean {
  return BigInt.asIntN(bits, BigInt(value)) === BigInt(value);
}

export function loadImmediate(dest: Reg, value: bigint | number): MachineOp {
  return newOp(fits(value, 22) ? 'mov' : 'movl', [dest], [imm(value)]);
}
