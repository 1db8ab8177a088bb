/** The state of lowering one function. */
import type { Block, IntType, Operand, Reg, SymbolAddress } from '../../lcode/ir.js';
import type { Expr, FunctionBody, FunctionSymbol, Label, StackScope, Stmt, Variable } from '../check/tree.js';
import type { FrontendOptions } from '../options.js';
import type { BitField, CType, RuntimeLength } from '../types/types.js';
import type { Emitter } from './emitter.js';

export interface MemoryPlace {
  readonly kind: 'memory';
  readonly type: CType;
  /** For a bit-field, that of its record. */
  readonly address: Operand;
  readonly align: number;
  readonly bitField?: BitField;
}

/** Where an lvalue lives. */
export type Place = MemoryPlace | { readonly kind: 'register'; readonly type: CType; readonly reg: Reg };

export interface Lowerer {
  readonly options: FrontendOptions;
  readonly out: Emitter;
  readonly body: FunctionBody;
  /** Automatic variables, and hidden ones. That of a variable-length array holds its address. */
  readonly storage: Map<Variable | RuntimeLength | StackScope, Place>;
  /** What the names of `let` and `update` nodes stand for. */
  readonly bound: Map<Expr, Operand>;
  readonly labels: Map<Label, Block>;
  /** Of the `restrict` locals in whose blocks the code now lies. */
  restrictScopes?: readonly number[];

  /** Adds a read-only object to the module. */
  constantData(bytes: Uint8Array, align: number): SymbolAddress;
  /** Expressions and statements contain one another; these let each module reach the others. */
  value(expr: Expr): Operand;
  effect(expr: Expr): void;
  statement(stmt: Stmt): void;
}

export function symbolAddress(word: IntType, entity: Variable | FunctionSymbol, offset = 0n): SymbolAddress {
  return { kind: 'symbol', type: word, name: entity.symbol, offset, isFunction: entity.kind === 'function' };
}
