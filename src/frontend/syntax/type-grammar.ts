/** The grammar of declaration specifiers: keywords, attributes, structs, unions, enums and `typeof`. */
import { fail } from '../report.js';
import type {
  Attribute,
  Declarator,
  Enumerator,
  EnumSpecifier,
  Expression,
  MemberDeclaration,
  MemberDeclarator,
  RecordSpecifier,
  Specifiers,
  StaticAssertion,
  TypeName,
  TypeSpecifier,
} from './ast.js';
import { ExpressionGrammar } from './expression-grammar.js';
import { keywordOf, type Rule, sourceOf } from './parser-base.js';
import type { Terminal } from './terminals.js';
import { T } from './vocabulary.js';

/** Whether a declarator must, may or must not have a name. */
export type Naming = 'named' | 'optional' | 'abstract';

export abstract class TypeGrammar extends ExpressionGrammar {
  abstract readonly declarator: Rule<Declarator, [Naming]>;

  readonly attributeSpecifier: Rule<void, [Attribute[]]> = this.rule('attributeSpecifier', (into: Attribute[]) => {
    this.CONSUME(T.__attribute__);
    this.CONSUME(T['(']);
    this.CONSUME2(T['(']);
    this.MANY(() =>
      this.OR([
        { ALT: () => this.CONSUME(T[',']) },
        {
          ALT: () => {
            const word = this.CONSUME(T.Word);
            const args = this.OPTION(() => this.SUBRULE(this.argumentList)) ?? [];
            this.ACTION(() => into.push({ name: word.image.replace(/^__(.+)__$/, '$1'), at: sourceOf(word), args }));
          },
        },
      ]),
    );
    this.CONSUME(T[')']);
    this.CONSUME2(T[')']);
  });

  /** Any number of attribute specifiers, as the `index`th such place in the calling rule. */
  protected attributes(index: number, into: Attribute[]): void {
    this.many(10 + index, () => this.subrule(10 + index, this.attributeSpecifier, { ARGS: [into] }));
  }

  /** An identifier before a name or a `*` is taken for a type, so that the checker can call it unknown. */
  protected seesUnknownType(): boolean {
    return this.sees(T.Identifier) && (this.sees(T.Name, 2) || this.sees(T['*'], 2));
  }

  /** There may be none, which means `int`. After a type, a typedef's name is the name being declared. */
  readonly specifiers: Rule<Specifiers> = this.rule('specifiers', () => {
    const all: Specifiers = {
      at: this.here(),
      modifiers: [],
      typeWords: [],
      types: [],
      attributes: [],
      alignments: [],
    };
    const untyped = (): boolean => all.typeWords.length + all.types.length === 0;
    this.MANY({
      GATE: () => !this.sees(T.Name) || (untyped() && (this.sees(T.TypedefName) || this.seesUnknownType())),
      DEF: () =>
        this.OR([
          { ALT: () => all.typeWords.push(keywordOf(this.CONSUME(T.TypeWord))) },
          { ALT: () => all.types.push({ kind: 'typedefName', at: sourceOf(this.CONSUME(T.Name)) }) },
          { ALT: () => this.SUBRULE(this.modifier, { ARGS: [all] }) },
          { ALT: () => all.types.push(this.SUBRULE(this.recordSpecifier)) },
          { ALT: () => all.types.push(this.SUBRULE(this.enumSpecifier)) },
          { ALT: () => all.types.push(this.SUBRULE(this.typeofSpecifier)) },
          { ALT: () => this.SUBRULE(this.attributeSpecifier, { ARGS: [all.attributes] }) },
          {
            ALT: () => {
              this.CONSUME(T._Alignas);
              all.alignments.push(this.SUBRULE(this.typeOrExpression));
            },
          },
        ]),
    });
    return all;
  });

  /** `_Atomic` before a bracket is a type, and else a qualifier. */
  readonly modifier: Rule<void, [Specifiers]> = this.rule('modifier', (all: Specifiers) => {
    const keyword = keywordOf(this.CONSUME(T.Modifier));
    const operand = this.OPTION({
      GATE: () => keyword.word === '_Atomic',
      DEF: () => {
        this.CONSUME(T['(']);
        const type = this.SUBRULE(this.typeName);
        this.CONSUME(T[')']);
        return type;
      },
    });
    this.ACTION(() =>
      operand ? all.types.push({ kind: 'atomic', at: keyword.at, operand }) : all.modifiers.push(keyword),
    );
  });

  readonly typeofSpecifier: Rule<TypeSpecifier> = this.rule('typeofSpecifier', () => {
    const at = sourceOf(this.CONSUME(T.typeof));
    return { kind: 'typeof', at, operand: this.SUBRULE(this.typeOrExpression) };
  });

  readonly typeOrExpression: Rule<TypeName | Expression> = this.rule('typeOrExpression', () => {
    this.CONSUME(T['(']);
    const operand = this.OR<TypeName | Expression>({
      ERR_MSG: 'a type or an expression',
      DEF: [
        { GATE: () => this.sees(T.TypeStart), ALT: () => this.SUBRULE(this.typeName) },
        { ALT: () => this.SUBRULE(this.expression) },
      ],
    });
    this.CONSUME(T[')']);
    return operand;
  });

  readonly typeName: Rule<TypeName> = this.rule('typeName', () => {
    this.descend();
    // The token only lets the callers' lookahead see how a type name starts; `specifiers` reads it.
    if (this.RECORDING_PHASE || !this.sees(T.TypeStart)) this.CONSUME(T.TypeStart);
    const specifiers = this.SUBRULE(this.specifiers);
    const declarator = this.SUBRULE(this.declarator, { ARGS: ['abstract'] });
    this.ascend();
    return { kind: 'typeName', at: specifiers.at, specifiers, declarator };
  });

  readonly recordSpecifier: Rule<RecordSpecifier> = this.rule('recordSpecifier', () => {
    const keyword = this.CONSUME(T.RecordKeyword);
    const attributes: Attribute[] = [];
    this.attributes(0, attributes);
    const tag = this.OPTION(() => sourceOf(this.CONSUME(T.Name)));
    let pack: number | undefined;
    const members = this.OPTION2(() => {
      this.CONSUME(T['{']);
      this.descend();
      const list = this.itemsUntil(T['}'], () => this.SUBRULE(this.memberDeclaration));
      this.ascend();
      pack = (this.CONSUME(T['}']) as Terminal).pack;
      this.attributes(1, attributes);
      return list;
    });
    return {
      kind: keyword.image === 'union' ? 'union' : 'struct',
      at: sourceOf(keyword),
      tag,
      members,
      attributes,
      pack,
    };
  });

  readonly memberDeclaration: Rule<MemberDeclaration | StaticAssertion> = this.rule('memberDeclaration', () =>
    this.OR<MemberDeclaration | StaticAssertion>({
      ERR_MSG: 'a member declaration',
      DEF: [
        { ALT: () => this.SUBRULE(this.staticAssertion) },
        {
          ALT: () => {
            const specifiers = this.SUBRULE(this.specifiers);
            const declarators: MemberDeclarator[] = [];
            this.OPTION({
              GATE: () => !this.sees(T[';']),
              DEF: () => {
                declarators.push(this.SUBRULE(this.memberDeclarator));
                this.MANY(() => {
                  this.CONSUME(T[',']);
                  declarators.push(this.SUBRULE2(this.memberDeclarator));
                });
              },
            });
            // GCC lets the last member go without its semicolon.
            if (!this.sees(T['}'])) this.CONSUME(T[';']);
            return { kind: 'members', specifiers, declarators };
          },
        },
      ],
    }),
  );

  readonly memberDeclarator: Rule<MemberDeclarator> = this.rule('memberDeclarator', () => {
    const declarator = this.OPTION(() => this.SUBRULE(this.declarator, { ARGS: ['named'] }));
    const attributes = declarator?.attributes ?? [];
    const width = this.OPTION2(() => {
      this.CONSUME(T[':']);
      const value = this.SUBRULE(this.assignmentExpression);
      this.attributes(0, attributes);
      return value;
    });
    if (!declarator && !width) fail(this.here(), `expected a member's name before '${this.here().image}'`);
    return { declarator: declarator ?? { derivations: [], attributes }, width };
  });

  readonly enumSpecifier: Rule<EnumSpecifier> = this.rule('enumSpecifier', () => {
    const at = sourceOf(this.CONSUME(T.enum));
    const attributes: Attribute[] = [];
    this.attributes(0, attributes);
    const tag = this.OPTION(() => sourceOf(this.CONSUME(T.Name)));
    const enumerators = this.OPTION2(() => {
      this.CONSUME(T['{']);
      const list = [this.SUBRULE(this.enumerator)];
      this.MANY(() => {
        this.CONSUME(T[',']);
        if (!this.sees(T['}'])) list.push(this.SUBRULE2(this.enumerator));
      });
      this.CONSUME(T['}']);
      this.attributes(1, attributes);
      return list;
    });
    return { kind: 'enum', at, tag, enumerators, attributes };
  });

  readonly enumerator: Rule<Enumerator> = this.rule('enumerator', () => {
    const name = sourceOf(this.CONSUME(T.Name));
    this.attributes(0, []);
    const value = this.OPTION(() => {
      this.CONSUME(T['=']);
      return this.SUBRULE(this.assignmentExpression);
    });
    this.ACTION(() => this.scopes.declare(name.image, false));
    return { name, value };
  });

  readonly staticAssertion: Rule<StaticAssertion> = this.rule('staticAssertion', () => {
    const at = sourceOf(this.CONSUME(T._Static_assert));
    this.CONSUME(T['(']);
    const test = this.SUBRULE(this.assignmentExpression);
    const message = this.OPTION(() => {
      this.CONSUME(T[',']);
      return this.SUBRULE(this.strings);
    });
    this.CONSUME(T[')']);
    this.CONSUME(T[';']);
    return { kind: 'staticAssertion', at, test, message };
  });
}
