/** Lowers calls, and says how C's types are passed. */
import type { Operand, PassedType, Signature } from '../../lcode/ir.js';
import type { ExprOf } from '../check/tree.js';
import { type CType, isScalar, naturalAlignOf, sizeOf } from '../types/types.js';
import type { Lowerer } from './context.js';
import { temporary } from './places.js';
import { normalize, registerType } from './scalars.js';

/** Undefined for `void` and for an empty struct, which take no room. */
export function passedType(type: CType): PassedType | undefined {
  if (isScalar(type)) return registerType(type);
  if (type.kind !== 'record' || sizeOf(type) === 0) return undefined;
  return { size: sizeOf(type), align: naturalAlignOf(type), homogeneous: type.definition.layout?.homogeneous };
}

function passedTypes(types: readonly CType[]): PassedType[] {
  return types.flatMap((type) => passedType(type) ?? []);
}

/** `named` is absent unless further arguments may follow those. */
export function signatureOf(result: CType, all: readonly CType[], named?: readonly CType[]): Signature {
  return { params: passedTypes(all), result: passedType(result), namedParams: named && passedTypes(named).length };
}

function callSignature({ type, callee, signature, args }: ExprOf<'call'>): Signature {
  const types = args.map((arg) => arg.type);
  if (signature.parameters) return signatureOf(type, types, signature.variadic ? signature.parameters : undefined);
  // A call without a prototype must suit a variadic callee too, unless this file shows that it is not one.
  const known = callee.kind === 'address' && callee.operand.kind === 'function' ? callee.operand.symbol : undefined;
  const fixed =
    known?.body && !known.type.variadic && passedTypes(known.body.passedTypes).join() === passedTypes(types).join();
  return signatureOf(type, types, fixed ? undefined : []);
}

export function lowerCall(lw: Lowerer, call: ExprOf<'call'>, resultNeeded: boolean): Operand | undefined {
  const { out } = lw;
  const { type, callee, args } = call;
  const signature = callSignature(call);
  const srcs = [lw.value(callee)];
  for (const arg of args) {
    if (passedType(arg.type)) srcs.push(lw.value(arg));
    else lw.effect(arg);
  }
  const address = type.kind === 'record' ? temporary(lw, type).address : undefined;
  if (address && signature.result) srcs.push(address);
  const dest = resultNeeded && isScalar(type) ? out.reg(registerType(type)) : undefined;
  out.emit('call', dest ? [dest] : [], srcs, { signature });
  if (
    callee.kind === 'address' &&
    callee.operand.kind === 'function' &&
    callee.operand.symbol.attributes.has('noreturn')
  ) {
    out.emit('unreachable', [], []);
  }
  return dest ? normalize(out, dest, type) : address;
}
