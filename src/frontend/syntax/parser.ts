/** The grammar of statements and of the translation unit, which completes the parser. */
import { EOF, type IOrAlt } from 'chevrotain';
import type { Dialect } from '../dialect.js';
import type { Token } from '../preprocess/token.js';
import { type Reporter, unsupported } from '../report.js';
import type { AsmOperand, Block, Expression, IfArm, Label, Statement, TranslationUnit } from './ast.js';
import { DeclarationGrammar } from './declaration-grammar.js';

import { type Rule, sourceOf } from './parser-base.js';
import { toTerminals } from './terminals.js';
import { T } from './vocabulary.js';

export class CParser extends DeclarationGrammar {
  /** Checking the grammar for mistakes takes time, so only its test asks for that. */
  constructor(validate = false) {
    super(validate);
    this.performSelfAnalysis();
  }

  parse(tokens: readonly Token[], dialect: Dialect, reporter: Reporter): TranslationUnit {
    const { terminals, weakNames } = toTerminals(tokens, dialect, reporter);
    this.begin(terminals, reporter);
    try {
      return { items: this.translationUnit(), skippedNames: this.skippedNames, weakNames };
    } finally {
      this.begin([], reporter);
    }
  }

  readonly translationUnit: Rule<Statement[]> = this.rule('translationUnit', () =>
    this.itemsUntil(EOF, () =>
      this.OR<Statement>({
        ERR_MSG: 'a declaration',
        DEF: [
          { ALT: () => this.SUBRULE(this.staticAssertion) },
          { ALT: () => this.SUBRULE(this.asmStatement) },
          { ALT: () => this.SUBRULE(this.declaration) },
        ],
      }),
    ),
  );

  readonly block: Rule<Block> = this.rule('block', () => {
    const at = sourceOf(this.CONSUME(T['{']));
    const scope = this.scopes.enter();
    const items = this.itemsUntil(T['}'], () => this.SUBRULE(this.statement));
    this.scopes.leave(scope);
    this.CONSUME(T['}']);
    return { kind: 'block', at, items };
  });

  private seesDeclaration(): boolean {
    return this.sees(T.DeclarationStart) || (this.sees(T.Identifier) && this.sees(T.Name, 2));
  }

  private readonly statements: IOrAlt<Statement>[] = [
    { GATE: () => this.seesDeclaration(), ALT: () => this.SUBRULE(this.declaration) },
    { ALT: () => this.SUBRULE(this.block) },
    { ALT: () => this.SUBRULE(this.ifStatement) },
    { ALT: () => this.SUBRULE(this.forStatement) },
    { ALT: () => this.SUBRULE(this.expressionStatement) },
    { ALT: () => this.SUBRULE(this.jumpStatement) },
    { ALT: () => this.SUBRULE(this.whileStatement) },
    { ALT: () => this.SUBRULE(this.doStatement) },
    { ALT: () => this.SUBRULE(this.switchStatement) },
    { ALT: () => this.SUBRULE(this.asmStatement) },
    { ALT: () => this.SUBRULE(this.staticAssertion) },
    { ALT: () => this.SUBRULE(this.localLabels) },
  ];

  /** As in C23, a label may also come before a declaration or at the end of a block. */
  readonly statement: Rule<Statement> = this.rule('statement', () => {
    this.descend();
    const labels: Label[] = [];
    this.MANY({
      GATE: () => !this.sees(T.Name) || this.sees(T[':'], 2),
      DEF: () => labels.push(this.SUBRULE(this.label)),
    });
    const body: Statement =
      labels.length > 0 && this.sees(T['}'])
        ? { kind: 'empty', at: this.here() }
        : this.OR({ DEF: this.statements, ERR_MSG: 'a statement', IGNORE_AMBIGUITIES: true });
    this.ascend();
    return labels.length > 0 ? { kind: 'labeled', at: labels[0].at, labels, body } : body;
  });

  readonly label: Rule<Label> = this.rule('label', () => {
    const label = this.OR<Label>([
      { ALT: () => ({ kind: 'named', at: sourceOf(this.CONSUME(T.Name)) }) },
      { ALT: () => ({ kind: 'default', at: sourceOf(this.CONSUME(T.default)) }) },
      {
        ALT: () => {
          const at = sourceOf(this.CONSUME(T.case));
          const first = this.SUBRULE(this.assignmentExpression);
          return { kind: 'case', at, first, last: this.OPTION(() => this.SUBRULE(this.rangeEnd)) };
        },
      },
    ]);
    this.CONSUME(T[':']);
    return label;
  });

  readonly expressionStatement: Rule<Statement> = this.rule('expressionStatement', () => {
    const at = this.here();
    const value = this.OPTION(() => this.SUBRULE(this.expression));
    this.CONSUME(T[';']);
    return value ? { kind: 'expression', at, value } : { kind: 'empty', at };
  });

  readonly condition: Rule<Expression> = this.rule('condition', () => {
    this.CONSUME(T['(']);
    const value = this.SUBRULE(this.expression);
    this.CONSUME(T[')']);
    return value;
  });

  readonly ifStatement: Rule<Statement> = this.rule('ifStatement', () => {
    const at = sourceOf(this.CONSUME(T.if));
    const arms: IfArm[] = [{ test: this.SUBRULE(this.condition), body: this.SUBRULE(this.statement) }];
    this.MANY({
      GATE: () => this.sees(T.if, 2),
      DEF: () => {
        this.CONSUME(T.else);
        this.CONSUME2(T.if);
        arms.push({ test: this.SUBRULE2(this.condition), body: this.SUBRULE2(this.statement) });
      },
    });
    const otherwise = this.OPTION(() => {
      this.CONSUME2(T.else);
      return this.SUBRULE3(this.statement);
    });
    return { kind: 'if', at, arms, otherwise };
  });

  readonly switchStatement: Rule<Statement> = this.rule('switchStatement', () => {
    const at = sourceOf(this.CONSUME(T.switch));
    return { kind: 'switch', at, value: this.SUBRULE(this.condition), body: this.SUBRULE(this.statement) };
  });

  readonly whileStatement: Rule<Statement> = this.rule('whileStatement', () => {
    const at = sourceOf(this.CONSUME(T.while));
    return {
      kind: 'loop',
      at,
      testsFirst: true,
      test: this.SUBRULE(this.condition),
      body: this.SUBRULE(this.statement),
    };
  });

  readonly doStatement: Rule<Statement> = this.rule('doStatement', () => {
    const at = sourceOf(this.CONSUME(T.do));
    const body = this.SUBRULE(this.statement);
    this.CONSUME(T.while);
    const test = this.SUBRULE(this.condition);
    this.CONSUME(T[';']);
    return { kind: 'loop', at, testsFirst: false, test, body };
  });

  readonly forStatement: Rule<Statement> = this.rule('forStatement', () => {
    const at = sourceOf(this.CONSUME(T.for));
    this.CONSUME(T['(']);
    const scope = this.scopes.enter();
    const start = this.OR<Statement>({
      ERR_MSG: 'a declaration or an expression',
      DEF: [
        { GATE: () => this.seesDeclaration(), ALT: () => this.SUBRULE(this.declaration) },
        { ALT: () => this.SUBRULE(this.expressionStatement) },
      ],
    });
    const test = this.OPTION(() => this.SUBRULE(this.expression));
    this.CONSUME(T[';']);
    const step = this.OPTION2(() => this.SUBRULE2(this.expression));
    this.CONSUME(T[')']);
    const body = this.SUBRULE(this.statement);
    this.scopes.leave(scope);
    return { kind: 'loop', at, testsFirst: true, start, test, step, body };
  });

  readonly jumpStatement: Rule<Statement> = this.rule('jumpStatement', () => {
    const jump = this.OR<Statement>([
      { ALT: () => ({ kind: 'break', at: sourceOf(this.CONSUME(T.break)) }) },
      { ALT: () => ({ kind: 'continue', at: sourceOf(this.CONSUME(T.continue)) }) },
      {
        ALT: () => {
          const at = sourceOf(this.CONSUME(T.return));
          return { kind: 'return', at, value: this.OPTION(() => this.SUBRULE(this.expression)) };
        },
      },
      { ALT: () => this.SUBRULE(this.gotoStatement) },
    ]);
    this.CONSUME(T[';']);
    return jump;
  });

  readonly gotoStatement: Rule<Statement> = this.rule('gotoStatement', () => {
    this.CONSUME(T.goto);
    return this.OR<Statement>({
      ERR_MSG: 'a label',
      DEF: [
        { ALT: () => ({ kind: 'goto', at: sourceOf(this.CONSUME(T.Name)) }) },
        {
          ALT: () => ({
            kind: 'computedGoto',
            at: sourceOf(this.CONSUME(T['*'])),
            value: this.SUBRULE(this.expression),
          }),
        },
      ],
    });
  });

  readonly localLabels: Rule<Statement> = this.rule('localLabels', () => {
    const at = sourceOf(this.CONSUME(T.__label__));
    const names: Token[] = [];
    this.AT_LEAST_ONE_SEP({ SEP: T[','], ERR_MSG: 'a label', DEF: () => names.push(sourceOf(this.CONSUME(T.Name))) });
    this.CONSUME(T[';']);
    return { kind: 'localLabels', at, names };
  });

  readonly asmStatement: Rule<Statement> = this.rule('asmStatement', () => {
    const at = sourceOf(this.CONSUME(T.asm));
    this.MANY(() => this.CONSUME(T.Modifier));
    if (this.sees(T.goto)) unsupported(at, "'asm goto'");
    this.CONSUME(T['(']);
    const template = this.SUBRULE(this.strings);
    const outputs = this.OPTION(() => this.SUBRULE(this.asmOperands)) ?? [];
    const inputs = this.OPTION2(() => this.SUBRULE2(this.asmOperands)) ?? [];
    this.OPTION3(() => {
      this.CONSUME(T[':']);
      this.MANY_SEP({ SEP: T[','], DEF: () => this.SUBRULE2(this.strings) });
    });
    this.CONSUME(T[')']);
    this.CONSUME(T[';']);
    return { kind: 'asm', at, template, outputs, inputs };
  });

  readonly asmOperands: Rule<AsmOperand[]> = this.rule('asmOperands', () => {
    const operands: AsmOperand[] = [];
    this.CONSUME(T[':']);
    this.MANY_SEP({
      SEP: T[','],
      DEF: () => {
        this.OPTION(() => {
          this.CONSUME(T['[']);
          this.CONSUME(T.Name);
          this.CONSUME(T[']']);
        });
        operands.push({ constraint: this.SUBRULE(this.strings), value: this.SUBRULE(this.condition) });
      },
    });
    return operands;
  });
}

function lazily<Value>(create: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= create());
}

/** The grammar is analysed once, on first use. The parser keeps nothing from one input to the next. */
export const sharedParser = lazily(() => new CParser());
