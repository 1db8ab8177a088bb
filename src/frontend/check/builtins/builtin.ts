/** What builtins share. Each is checked straight into an ordinary typed expression. */
import type { Token } from '../../preprocess/token.js';
import { fail } from '../../report.js';
import type { Expression } from '../../syntax/ast.js';
import type { CType } from '../../types/types.js';
import type { Checker } from '../context.js';
import type { Expr } from '../tree.js';
import { checkValue, convertAssigned } from '../values.js';

export type Builtin = (cx: Checker, at: Token, args: readonly Expression[]) => Expr;
export type BuiltinTable = readonly (readonly [name: string, builtin: Builtin])[];

export function requireCount(at: Token, args: readonly unknown[], least: number, most = least): void {
  if (args.length < least || args.length > most)
    fail(at, `too ${args.length < least ? 'few' : 'many'} arguments to '${at.image}'`);
}

export function valuesOf(cx: Checker, at: Token, args: readonly Expression[], least: number, most = least): Expr[] {
  requireCount(at, args, least, most);
  return args.map((arg) => checkValue(cx, arg));
}

export function asArgument(cx: Checker, at: Token, value: Expr, type: CType): Expr {
  return convertAssigned(cx, value, type, `an argument of '${at.image}'`);
}

export function argumentsAs(cx: Checker, at: Token, args: readonly Expression[], types: readonly CType[]): Expr[] {
  return valuesOf(cx, at, args, types.length).map((value, index) => asArgument(cx, at, value, types[index]));
}
