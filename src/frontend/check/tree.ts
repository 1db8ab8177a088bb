/**
 * The typed tree that the checker gives to lowering. Names are resolved, constants are folded, every conversion
 * and every read of an lvalue is a node, pointer arithmetic is in bytes, and `break` and `continue` are gotos.
 */
import type { FunctionAttribute, MemoryAccess } from '../../lcode/ir.js';
import type { Opcode } from '../../lcode/opcodes.js';
import type { ExactFloat } from '../../support/exact-float.js';
import type { ArithmeticOperator, ComparisonOperator } from '../operators.js';
import type { Token } from '../preprocess/token.js';
import type { BitField, CType, FunctionType, Member, RuntimeLength } from '../types/types.js';

/** What objects and functions have in common. */
interface Entity {
  readonly name: string;
  at: Token;
  /** Its name in the assembly. */
  symbol: string;
  /** Other translation units can refer to it. */
  external: boolean;
  weak?: boolean;
  /** Emitted even if nothing refers to it. */
  used?: boolean;
  /** From `aligned` or `_Alignas`. For a function it changes only what `__alignof__` says. */
  align?: number;
}

export interface StaticImage {
  /** Up to the last initialised byte. */
  readonly bytes: Uint8Array;
  readonly addresses: ReadonlyMap<number, { readonly base: Variable | FunctionSymbol; readonly offset: bigint }>;
  /** More than the type's size where a flexible array member is initialised. */
  readonly size: number;
}

export interface Variable extends Entity {
  readonly kind: 'variable';
  type: CType;
  readonly isStatic: boolean;
  isRegister?: boolean;
  addressTaken?: boolean;
  /** Assigned a value that is not derived from its own, after its initialisation. */
  reassigned?: boolean;
  /** A static object that this translation unit defines, even if only tentatively. */
  defined?: boolean;
  image?: StaticImage;
  /** A string literal. */
  isLiteral?: boolean;
  /** The constant that a `const` scalar was initialised with, which static initialisers may use. */
  constant?: Expr;
}

export interface FunctionSymbol extends Entity {
  readonly kind: 'function';
  type: FunctionType;
  readonly attributes: Set<FunctionAttribute>;
  /** Known only from a call. */
  implicit?: boolean;
  returnsTwice?: boolean;
  gnuInline?: boolean;
  /** Which kinds of declaration it has had at file scope; they decide whether an inline definition is emitted. */
  readonly declaredAs: Set<'plain' | 'inline' | 'extern inline'>;
  body?: FunctionBody;
}

export interface FunctionBody {
  readonly parameters: readonly Variable[];
  /** The types in which the arguments arrive, which differ from the parameters' in an old-style definition. */
  readonly passedTypes: readonly CType[];
  readonly statement: Stmt;
  /** A label's address is its index here, plus one. */
  readonly addressedLabels: readonly Label[];
  readonly callsSetjmp: boolean;
  readonly externInline: boolean;
}

/** From a variable-length array's declaration to the end of its block. */
export interface StackScope {
  readonly parent?: StackScope;
  /** `alloca` is called within it, so leaving it frees nothing. */
  keepsStack?: boolean;
}

/** One statement expression, inside those of its `parent`. */
export interface ExpressionScope {
  readonly parent?: ExpressionScope;
}

/** The scopes that a jump may leave, but not enter. */
export interface JumpScopes {
  stackScope?: StackScope;
  expressionScope?: ExpressionScope;
}

export interface Label extends JumpScopes {
  defined?: boolean;
}

/** One step of an initialisation; later ones overwrite earlier ones. Steps may share a value, which is computed once. */
export type InitialValue = { readonly offset: number } & (
  | { readonly kind: 'value'; readonly value: Expr; readonly bitField?: BitField }
  | { readonly kind: 'bytes'; readonly bytes: Uint8Array }
  | { readonly kind: 'zero'; readonly size: number }
);

export type Expr = {
  readonly type: CType;
  readonly at: Token;
} /** Of an integer or pointer type, within that type's range. */ & (
  | { readonly kind: 'integer'; readonly value: bigint }
  | { readonly kind: 'float'; readonly value: ExactFloat }
  | { readonly kind: 'variable'; readonly variable: Variable }
  | { readonly kind: 'function'; readonly symbol: FunctionSymbol }
  | { readonly kind: 'dereference'; readonly pointer: Expr }
  | { readonly kind: 'member'; readonly base: Expr; readonly member: Member }
  | { readonly kind: 'compoundLiteral'; readonly variable: Variable; readonly values: readonly InitialValue[] }
  | { readonly kind: 'address' | 'load' | 'complement' | 'not'; readonly operand: Expr }
  | { readonly kind: 'convert'; readonly operand: Expr }
  | { readonly kind: 'negate'; readonly operand: Expr }
  /** Both operands have the result's type, except for a shift's count and a pointer's offset. */
  | { readonly kind: 'arithmetic'; readonly operator: ArithmeticOperator; readonly left: Expr; readonly right: Expr }
  | { readonly kind: 'comparison'; readonly operator: ComparisonOperator; readonly left: Expr; readonly right: Expr }
  | { readonly kind: 'logical'; readonly operator: '&&' | '||'; readonly operands: Expr[] }
  | { readonly kind: 'conditional'; readonly test: Expr; readonly ifTrue: Expr; readonly ifFalse: Expr }
  | { readonly kind: 'assign'; readonly target: Expr; readonly value: Expr }
  /** Stores `value`, in which `old` stands for what the target held. Gives the old value if `postfix`. */
  | {
      readonly kind: 'update';
      readonly target: Expr;
      readonly old: Expr;
      readonly value: Expr;
      readonly postfix: boolean;
    }
  /** Evaluates `value` once, and then `body`, in which `name` stands for it. */
  | { readonly kind: 'let'; readonly name: Expr; readonly value: Expr; readonly body: Expr }
  | { readonly kind: 'bound' }
  | { readonly kind: 'sequence'; readonly items: readonly Expr[] }
  | { readonly kind: 'call'; readonly callee: Expr; readonly signature: FunctionType; readonly args: readonly Expr[] }
  | { readonly kind: 'statements'; readonly body: Stmt; readonly result?: Variable }
  /** One Lcode operation. A predicate result counts as an `int`. */
  | {
      readonly kind: 'operation';
      readonly opcode: Opcode;
      readonly args: readonly Expr[];
      readonly memory?: MemoryAccess;
    }
  | { readonly kind: 'expect'; readonly operand: Expr; readonly likely: boolean }
  /** With a value, sets the length; without, reads it. */
  | { readonly kind: 'arrayLength'; readonly length: RuntimeLength; readonly value?: Expr }
);

export type ExprOf<K extends Expr['kind']> = Expr & { readonly kind: K };

export interface SwitchCase {
  readonly first: bigint;
  readonly last: bigint;
  readonly label: Label;
  readonly at: Token;
}

export type Stmt =
  | { readonly kind: 'evaluate'; readonly value: Expr }
  /** `frees` is the first stack scope that the block opens. */
  | { readonly kind: 'block'; readonly body: readonly Stmt[]; readonly frees?: StackScope }
  | { readonly kind: 'initialize'; readonly variable: Variable; readonly values: readonly InitialValue[] }
  | { readonly kind: 'allocate'; readonly variable: Variable; readonly size: Expr; readonly scope: StackScope }
  | { readonly kind: 'if'; readonly arms: readonly { test: Expr; body: Stmt }[]; readonly otherwise?: Stmt }
  | {
      readonly kind: 'loop';
      readonly at: Token;
      readonly testsFirst: boolean;
      readonly test?: Expr;
      readonly step?: Expr;
      readonly body: Stmt;
      readonly next: Label;
      readonly exit: Label;
    }
  | {
      readonly kind: 'switch';
      readonly value: Expr;
      readonly cases: readonly SwitchCase[];
      readonly otherwise: Label;
      readonly body: Stmt;
      readonly exit: Label;
    }
  | { readonly kind: 'label'; readonly label: Label }
  | { readonly kind: 'goto'; readonly at: Token; readonly label: Label; readonly from?: StackScope }
  | { readonly kind: 'computedGoto'; readonly value: Expr }
  | { readonly kind: 'return'; readonly at: Token; readonly value?: Expr };

export type StmtOf<K extends Stmt['kind']> = Stmt & { readonly kind: K };

/** Every function and every static object, in order of first declaration. */
export type Program = readonly (Variable | FunctionSymbol)[];
