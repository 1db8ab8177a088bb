/** The grammar of expressions. Chains of operators are read in loops, so their length costs no stack. */
import type { IOrAlt, IToken } from 'chevrotain';
import { type ArithmeticOperator, type BinaryOperator, PRECEDENCE } from '../operators.js';
import type { Token } from '../preprocess/token.js';
import type { Block, Designator, Expression, GenericAssociation, InitializerList, TypeName } from './ast.js';
import { ParserBase, type Rule, sourceOf } from './parser-base.js';
import { T } from './vocabulary.js';

/** Builds the tree of a run of binary operators, as Dijkstra's shunting yard does. */
class OperatorStack {
  private readonly pending: { left: Expression; at: Token; operator: BinaryOperator }[] = [];

  push(left: Expression, token: IToken): void {
    const at = sourceOf(token);
    const operator = token.image as BinaryOperator;
    this.pending.push({ left: this.reduce(left, PRECEDENCE[operator]), at, operator });
  }

  reduce(last: Expression, weakest = 0): Expression {
    let right = last;
    for (let top = this.pending.at(-1); top && PRECEDENCE[top.operator] >= weakest; top = this.pending.at(-1)) {
      right = { kind: 'binary', at: top.at, operator: top.operator, left: top.left, right };
      this.pending.pop();
    }
    return right;
  }
}

/** A prefix operator, or one that groups to the right, waiting for its last operand. */
type Unfinished = (last: Expression) => Expression;

function finish(unfinished: readonly Unfinished[], last: Expression): Expression {
  return unfinished.reduceRight((operand, complete) => complete(operand), last);
}

function prefix(token: IToken): Unfinished {
  return (operand) => ({ kind: 'prefix', at: sourceOf(token), operator: token.tokenType.name, operand });
}

export abstract class ExpressionGrammar extends ParserBase {
  abstract readonly typeName: Rule<TypeName>;
  abstract readonly initializerList: Rule<InitializerList>;
  abstract readonly designator: Rule<Designator>;
  abstract readonly block: Rule<Block>;

  readonly expression: Rule<Expression> = this.rule('expression', () => {
    const first = this.SUBRULE(this.assignmentExpression);
    const items = [first];
    this.MANY(() => {
      this.CONSUME(T[',']);
      items.push(this.SUBRULE2(this.assignmentExpression));
    });
    return items.length === 1 ? first : { kind: 'comma', at: first.at, items };
  });

  /** Binary, conditional and assignment operators. It is the checker that refuses `a + b = c`. */
  readonly assignmentExpression: Rule<Expression> = this.rule('assignmentExpression', () => {
    this.descend();
    const stack = new OperatorStack();
    const unfinished: Unfinished[] = [];
    let operand = this.SUBRULE(this.unaryExpression);
    this.MANY(() => {
      this.OR([
        { ALT: () => stack.push(operand, this.CONSUME(T.BinaryOperator)) },
        { ALT: () => unfinished.push(this.SUBRULE(this.rightOperator, { ARGS: [stack.reduce(operand)] })) },
      ]);
      operand = this.SUBRULE2(this.unaryExpression);
    });
    this.ascend();
    return this.RECORDING_PHASE ? operand : finish(unfinished, stack.reduce(operand));
  });

  readonly rightOperator: Rule<Unfinished, [Expression]> = this.rule('rightOperator', (left: Expression) =>
    this.OR<Unfinished>([
      {
        ALT: () => {
          const token = this.CONSUME(T.AssignmentOperator);
          const operator = (token.image.slice(0, -1) || undefined) as ArithmeticOperator | undefined;
          return (value) => ({ kind: 'assignment', at: sourceOf(token), operator, target: left, value });
        },
      },
      {
        ALT: () => {
          const at = sourceOf(this.CONSUME(T['?']));
          const ifTrue = this.OPTION(() => this.SUBRULE(this.expression));
          this.CONSUME(T[':']);
          return (ifFalse) => ({ kind: 'conditional', at, test: left, ifTrue, ifFalse });
        },
      },
    ]),
  );

  readonly unaryExpression: Rule<Expression> = this.rule('unaryExpression', () => {
    const unfinished: Unfinished[] = [];
    this.MANY({ GATE: () => this.seesPrefix(), DEF: () => unfinished.push(this.SUBRULE(this.prefixOperator)) });
    let operand = this.SUBRULE(this.primaryExpression);
    this.MANY2(() => {
      operand = this.SUBRULE(this.postfixOperator, { ARGS: [operand] });
    });
    return this.RECORDING_PHASE ? operand : finish(unfinished, operand);
  });

  /** Whether the bracket at `distance` holds a type name that does not begin a compound literal. */
  private seesCast(distance: number): boolean {
    return (
      this.sees(T['('], distance) &&
      this.sees(T.TypeStart, distance + 1) &&
      !this.sees(T['{'], this.pastBrackets(distance))
    );
  }

  /** `sizeof (int)` and compound literals count as primary expressions. */
  private seesPrefix(): boolean {
    return this.sees(T.PrefixOperator) || (this.sees(T.TypeQuery) ? !this.seesCast(2) : this.seesCast(1));
  }

  readonly prefixOperator: Rule<Unfinished> = this.rule('prefixOperator', () =>
    this.OR<Unfinished>([
      { ALT: () => prefix(this.CONSUME(T.PrefixOperator)) },
      { ALT: () => prefix(this.CONSUME(T.TypeQuery)) },
      {
        ALT: () => {
          const at = sourceOf(this.CONSUME(T['(']));
          const type = this.SUBRULE(this.typeName);
          this.CONSUME(T[')']);
          return (operand) => ({ kind: 'cast', at, type, operand });
        },
      },
    ]),
  );

  readonly postfixOperator: Rule<Expression, [Expression]> = this.rule('postfixOperator', (base: Expression) =>
    this.OR<Expression>([
      {
        ALT: () => {
          const at = sourceOf(this.CONSUME(T['[']));
          const index = this.SUBRULE(this.expression);
          this.CONSUME(T[']']);
          return { kind: 'index', at, base, index };
        },
      },
      { ALT: () => ({ kind: 'call', at: base?.at, callee: base, args: this.SUBRULE(this.argumentList) }) },
      {
        ALT: () => {
          const arrow = this.CONSUME(T.Selector).image === '->';
          return { kind: 'member', at: sourceOf(this.CONSUME(T.Name)), base, arrow };
        },
      },
      { ALT: () => ({ kind: 'postfix', at: sourceOf(this.CONSUME(T.Step)), operand: base }) },
    ]),
  );

  readonly argumentList: Rule<Expression[]> = this.rule('argumentList', () => {
    const args: Expression[] = [];
    this.CONSUME(T['(']);
    this.MANY_SEP({ SEP: T[','], DEF: () => args.push(this.SUBRULE(this.assignmentExpression)) });
    this.CONSUME(T[')']);
    return args;
  });

  private readonly primaries: IOrAlt<Expression>[] = [
    { ALT: () => ({ kind: 'name', at: sourceOf(this.CONSUME(T.Identifier)) }) },
    { ALT: () => ({ kind: 'number', at: sourceOf(this.CONSUME(T.Number)) }) },
    { ALT: () => ({ kind: 'character', at: sourceOf(this.CONSUME(T.Character)) }) },
    { ALT: () => ({ kind: 'string', at: this.here(), tokens: this.SUBRULE(this.strings) }) },
    { ALT: () => this.SUBRULE(this.parenthesized) },
    { ALT: () => this.SUBRULE(this.typeQuery) },
    { ALT: () => this.SUBRULE(this.genericSelection) },
    { ALT: () => this.SUBRULE(this.vaArg) },
    { ALT: () => this.SUBRULE(this.offsetof) },
    { ALT: () => this.SUBRULE(this.typesCompatible) },
    {
      ALT: () => {
        this.CONSUME(T['&&']);
        return { kind: 'labelAddress', at: sourceOf(this.CONSUME(T.Name)) };
      },
    },
  ];

  readonly primaryExpression: Rule<Expression> = this.rule('primaryExpression', () =>
    this.OR({ DEF: this.primaries, ERR_MSG: 'an expression' }),
  );

  readonly strings: Rule<Token[]> = this.rule('strings', () => {
    const tokens: Token[] = [];
    this.AT_LEAST_ONE({ ERR_MSG: 'a string', DEF: () => tokens.push(sourceOf(this.CONSUME(T.String))) });
    return tokens;
  });

  readonly parenthesized: Rule<Expression> = this.rule('parenthesized', () => {
    const at = sourceOf(this.CONSUME(T['(']));
    const closed = (inner: Expression, index: number): Expression => {
      this.consume(index, T[')']);
      return inner;
    };
    return this.OR<Expression>({
      ERR_MSG: 'an expression',
      IGNORE_AMBIGUITIES: true,
      DEF: [
        { ALT: () => closed(this.SUBRULE(this.expression), 1) },
        { ALT: () => closed({ kind: 'statements', at, block: this.SUBRULE(this.block) }, 2) },
        {
          ALT: () => {
            const type = this.SUBRULE(this.typeName);
            this.CONSUME3(T[')']);
            return { kind: 'compoundLiteral', at, type, initializer: this.SUBRULE(this.initializerList) };
          },
        },
      ],
    });
  });

  readonly typeQuery: Rule<Expression> = this.rule('typeQuery', () => {
    const token = this.CONSUME(T.TypeQuery);
    this.CONSUME(T['(']);
    const type = this.SUBRULE(this.typeName);
    this.CONSUME(T[')']);
    return { kind: 'typeQuery', at: sourceOf(token), operator: token.tokenType.name, type };
  });

  readonly genericSelection: Rule<Expression> = this.rule('genericSelection', () => {
    const at = sourceOf(this.CONSUME(T._Generic));
    this.CONSUME(T['(']);
    const control = this.SUBRULE(this.assignmentExpression);
    const associations: GenericAssociation[] = [];
    this.AT_LEAST_ONE({
      ERR_MSG: "','",
      DEF: () => {
        this.CONSUME(T[',']);
        const type = this.OR<TypeName | undefined>({
          ERR_MSG: "a type or 'default'",
          DEF: [{ ALT: () => void this.CONSUME(T.default) }, { ALT: () => this.SUBRULE(this.typeName) }],
        });
        this.CONSUME(T[':']);
        associations.push({ type, value: this.SUBRULE2(this.assignmentExpression) });
      },
    });
    this.CONSUME(T[')']);
    return { kind: 'generic', at, control, associations };
  });

  readonly vaArg: Rule<Expression> = this.rule('vaArg', () => {
    const at = sourceOf(this.CONSUME(T.__builtin_va_arg));
    this.CONSUME(T['(']);
    const list = this.SUBRULE(this.assignmentExpression);
    this.CONSUME(T[',']);
    const type = this.SUBRULE(this.typeName);
    this.CONSUME(T[')']);
    return { kind: 'vaArg', at, list, type };
  });

  readonly offsetof: Rule<Expression> = this.rule('offsetof', () => {
    const at = sourceOf(this.CONSUME(T.__builtin_offsetof));
    this.CONSUME(T['(']);
    const type = this.SUBRULE(this.typeName);
    this.CONSUME(T[',']);
    const path: Designator[] = [{ kind: 'member', at: sourceOf(this.CONSUME(T.Name)) }];
    this.MANY(() => path.push(this.SUBRULE(this.designator)));
    this.CONSUME(T[')']);
    return { kind: 'offsetof', at, type, path };
  });

  readonly typesCompatible: Rule<Expression> = this.rule('typesCompatible', () => {
    const at = sourceOf(this.CONSUME(T.__builtin_types_compatible_p));
    this.CONSUME(T['(']);
    const first = this.SUBRULE(this.typeName);
    this.CONSUME(T[',']);
    const second = this.SUBRULE2(this.typeName);
    this.CONSUME(T[')']);
    return { kind: 'typesCompatible', at, first, second };
  });
}
