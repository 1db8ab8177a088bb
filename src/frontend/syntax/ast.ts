/** The syntax tree. Names are not resolved and nothing has a type; `at` is where diagnostics point. */
import type { ArithmeticOperator, BinaryOperator } from '../operators.js';
import type { Token } from '../preprocess/token.js';

export type Expression = { readonly at: Token } & (
  | { readonly kind: 'name' | 'number' | 'character' }
  | { readonly kind: 'string'; readonly tokens: readonly Token[] }
  /** `operator` is the canonical spelling, such as `-`, `++` or `sizeof`. */
  | { readonly kind: 'prefix'; readonly operator: string; readonly operand: Expression }
  | { readonly kind: 'postfix'; readonly operand: Expression }
  | {
      readonly kind: 'binary';
      readonly operator: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | {
      readonly kind: 'assignment';
      readonly operator?: ArithmeticOperator;
      readonly target: Expression;
      readonly value: Expression;
    }
  | {
      readonly kind: 'conditional';
      readonly test: Expression;
      readonly ifTrue?: Expression;
      readonly ifFalse: Expression;
    }
  | { readonly kind: 'comma'; readonly items: readonly Expression[] }
  | { readonly kind: 'index'; readonly base: Expression; readonly index: Expression }
  | { readonly kind: 'member'; readonly base: Expression; readonly arrow: boolean }
  | { readonly kind: 'call'; readonly callee: Expression; readonly args: readonly Expression[] }
  | { readonly kind: 'cast'; readonly type: TypeName; readonly operand: Expression }
  | { readonly kind: 'compoundLiteral'; readonly type: TypeName; readonly initializer: InitializerList }
  | { readonly kind: 'typeQuery'; readonly operator: string; readonly type: TypeName }
  | { readonly kind: 'generic'; readonly control: Expression; readonly associations: readonly GenericAssociation[] }
  | { readonly kind: 'statements'; readonly block: Block }
  | { readonly kind: 'labelAddress' }
  | { readonly kind: 'vaArg'; readonly list: Expression; readonly type: TypeName }
  | { readonly kind: 'offsetof'; readonly type: TypeName; readonly path: readonly Designator[] }
  | { readonly kind: 'typesCompatible'; readonly first: TypeName; readonly second: TypeName }
);

export type ExpressionOf<K extends Expression['kind']> = Expression & { readonly kind: K };

export interface GenericAssociation {
  /** Absent for `default`. */
  readonly type?: TypeName;
  readonly value: Expression;
}

export type Designator = { readonly at: Token } & (
  | { readonly kind: 'member' }
  | { readonly kind: 'index'; readonly first: Expression; readonly last?: Expression }
);

export interface InitializerItem {
  readonly designators: readonly Designator[];
  readonly value: Initializer;
}

export interface InitializerList {
  readonly kind: 'list';
  readonly at: Token;
  readonly items: readonly InitializerItem[];
}

export type Initializer = Expression | InitializerList;

export interface Attribute {
  /** Without surrounding double underscores. */
  readonly name: string;
  readonly at: Token;
  readonly args: readonly Expression[];
}

export interface Keyword {
  /** The canonical spelling: `const` for `__const__`. */
  readonly word: string;
  readonly at: Token;
}

export interface MemberDeclarator {
  readonly declarator: Declarator;
  readonly width?: Expression;
}

export interface MemberDeclaration {
  readonly kind: 'members';
  readonly specifiers: Specifiers;
  readonly declarators: readonly MemberDeclarator[];
}

export interface RecordSpecifier {
  readonly kind: 'struct' | 'union';
  readonly at: Token;
  readonly tag?: Token;
  readonly members?: readonly (MemberDeclaration | StaticAssertion)[];
  readonly attributes: readonly Attribute[];
  /** The `#pragma pack` in force at its closing brace. */
  readonly pack?: number;
}

export interface Enumerator {
  readonly name: Token;
  readonly value?: Expression;
}

export interface EnumSpecifier {
  readonly kind: 'enum';
  readonly at: Token;
  readonly tag?: Token;
  readonly enumerators?: readonly Enumerator[];
  readonly attributes: readonly Attribute[];
}

export type TypeSpecifier =
  | RecordSpecifier
  | EnumSpecifier
  | { readonly kind: 'typedefName'; readonly at: Token }
  | { readonly kind: 'typeof'; readonly at: Token; readonly operand: TypeName | Expression }
  | { readonly kind: 'atomic'; readonly at: Token; readonly operand: TypeName };

export interface Specifiers {
  readonly at: Token;
  /** Storage classes, function specifiers and qualifiers. */
  readonly modifiers: Keyword[];
  /** `unsigned`, `long`, `int` and the like. */
  readonly typeWords: Keyword[];
  readonly types: TypeSpecifier[];
  readonly attributes: Attribute[];
  readonly alignments: (TypeName | Expression)[];
}

export interface Parameter {
  readonly specifiers: Specifiers;
  readonly declarator: Declarator;
}

export interface FunctionDerivation {
  readonly kind: 'function';
  readonly at: Token;
  /** Absent where there is no prototype. */
  readonly parameters?: readonly Parameter[];
  readonly variadic: boolean;
  /** The parameters of an old-style definition. */
  readonly names: readonly Token[];
}

export interface ArrayDerivation {
  readonly kind: 'array';
  readonly at: Token;
  readonly qualifiers: readonly Keyword[];
  readonly length?: Expression | '*';
}

export type Derivation =
  | { readonly kind: 'pointer'; readonly at: Token; readonly qualifiers: readonly Keyword[] }
  | ArrayDerivation
  | FunctionDerivation;

export interface Declarator {
  readonly name?: Token;
  /** In the order in which they apply to the specifiers' type: the last one makes the declared type. */
  readonly derivations: readonly Derivation[];
  readonly attributes: Attribute[];
}

export interface TypeName {
  readonly kind: 'typeName';
  readonly at: Token;
  readonly specifiers: Specifiers;
  readonly declarator: Declarator;
}

export interface InitDeclarator {
  readonly declarator: Declarator;
  /** The strings of `asm("name")`. */
  readonly asmLabel?: readonly Token[];
  readonly initializer?: Initializer;
}

export interface Declaration {
  readonly kind: 'declaration';
  readonly at: Token;
  readonly specifiers: Specifiers;
  readonly declarators: readonly InitDeclarator[];
}

export interface FunctionDefinition {
  readonly kind: 'functionDefinition';
  readonly at: Token;
  readonly specifiers: Specifiers;
  readonly declarator: Declarator;
  /** Of an old-style definition. */
  readonly parameterDeclarations: readonly Statement[];
  readonly body: Block;
}

export interface StaticAssertion {
  readonly kind: 'staticAssertion';
  readonly at: Token;
  readonly test: Expression;
  readonly message?: readonly Token[];
}

export interface Block {
  readonly kind: 'block';
  readonly at: Token;
  readonly items: readonly Statement[];
}

export type Label = { readonly at: Token } & (
  | { readonly kind: 'named' | 'default' }
  | { readonly kind: 'case'; readonly first: Expression; readonly last?: Expression }
);

export interface AsmOperand {
  readonly constraint: readonly Token[];
  readonly value: Expression;
}

export interface AsmStatement {
  readonly kind: 'asm';
  readonly at: Token;
  readonly template: readonly Token[];
  readonly outputs: readonly AsmOperand[];
  readonly inputs: readonly AsmOperand[];
}

export interface IfArm {
  readonly test: Expression;
  readonly body: Statement;
}

/** Declarations count as statements; the checker knows where each may stand. */
export type Statement =
  | Declaration
  | FunctionDefinition
  | StaticAssertion
  | Block
  | AsmStatement
  | ({ readonly at: Token } & (
      | { readonly kind: 'empty' | 'break' | 'continue' | 'goto' }
      | { readonly kind: 'expression' | 'computedGoto'; readonly value: Expression }
      | { readonly kind: 'return'; readonly value?: Expression }
      | { readonly kind: 'labeled'; readonly labels: readonly Label[]; readonly body: Statement }
      | { readonly kind: 'localLabels'; readonly names: readonly Token[] }
      /** An `else if` chain is one statement with many arms. */
      | { readonly kind: 'if'; readonly arms: readonly IfArm[]; readonly otherwise?: Statement }
      | { readonly kind: 'switch'; readonly value: Expression; readonly body: Statement }
      | {
          readonly kind: 'loop';
          readonly testsFirst: boolean;
          readonly start?: Statement;
          readonly test?: Expression;
          readonly step?: Expression;
          readonly body: Statement;
        }
    ));

export type StatementOf<K extends Statement['kind']> = Statement & { readonly kind: K };

export interface TranslationUnit {
  readonly items: readonly Statement[];
  /** Names in text that was skipped after a syntax error. It is no further error if they turn out undeclared. */
  readonly skippedNames: ReadonlySet<string>;
  /** From `#pragma weak`. */
  readonly weakNames: ReadonlySet<string>;
}
