/** Where the target has no floating point, and calls have replaced its arithmetic, a float is the integer of its bits. */
import { intConstant, isFloatType, newReg } from '../../lcode/builder.js';
import type { Func, Operand, PassedType, Reg, Signature } from '../../lcode/ir.js';
import { getOrMake } from '../../support/memo.js';
import type { PassContext } from '../pass.js';
import { bitsTypeOf } from './library-calls.js';

const erasedType = (type: PassedType): PassedType =>
  typeof type === 'string' && isFloatType(type) ? bitsTypeOf(type) : type;

function erasedSignature(signature: Signature): Signature {
  const { params, result } = signature;
  return { ...signature, params: params.map(erasedType), result: result && erasedType(result) };
}

export function eraseFloatTypes(func: Func, { traits: { lacks } }: PassContext): void {
  if (!lacks?.has('float')) return;
  const integers = new Map<Reg, Reg>();
  const erasedReg = (reg: Reg): Reg =>
    isFloatType(reg.type) ? getOrMake(integers, reg, () => newReg(func, bitsTypeOf(reg.type))) : reg;
  const erased = (operand: Operand): Operand => {
    if (operand.kind === 'float') return intConstant(bitsTypeOf(operand.type), operand.bits);
    return operand.kind === 'reg' ? erasedReg(operand) : operand;
  };
  func.signature = erasedSignature(func.signature);
  func.params = func.params.map(erasedReg);
  for (const { ops } of func.blocks) {
    for (const op of ops) {
      if (op.opcode === 'bitcast') op.opcode = 'mov';
      op.dests = op.dests.map(erasedReg);
      op.srcs = op.srcs.map(erased);
      op.signature &&= erasedSignature(op.signature);
    }
  }
}
