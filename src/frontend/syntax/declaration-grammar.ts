/** The grammar of declarators, initialisers, declarations and function definitions. */
import type { Token } from '../preprocess/token.js';
import type {
  Attribute,
  Declaration,
  Declarator,
  Derivation,
  Designator,
  Expression,
  FunctionDefinition,
  InitDeclarator,
  Initializer,
  InitializerItem,
  InitializerList,
  Keyword,
  Parameter,
  Specifiers,
  Statement,
} from './ast.js';

import { keywordOf, type Rule, sourceOf } from './parser-base.js';
import { type Naming, TypeGrammar } from './type-grammar.js';
import { T } from './vocabulary.js';

export abstract class DeclarationGrammar extends TypeGrammar {
  readonly declarator: Rule<Declarator, [Naming]> = this.rule('declarator', (naming: Naming) => {
    this.descend();
    const attributes: Attribute[] = [];
    const pointers: Derivation[] = [];
    const suffixes: Derivation[] = [];
    this.attributes(0, attributes);
    this.MANY(() => {
      const at = sourceOf(this.CONSUME(T['*']));
      pointers.push({ kind: 'pointer', at, qualifiers: this.SUBRULE(this.qualifiers, { ARGS: [attributes] }) });
    });
    const inner = this.lacksCore(naming) ? undefined : this.SUBRULE(this.declaratorCore, { ARGS: [naming] });
    this.MANY2(() =>
      this.OR2([
        { ALT: () => suffixes.push(this.SUBRULE(this.arraySuffix)) },
        { ALT: () => suffixes.push(this.SUBRULE(this.functionSuffix)) },
      ]),
    );
    this.attributes(1, attributes);
    this.ascend();
    return {
      name: inner?.name,
      derivations: [...pointers, ...suffixes.reverse(), ...(inner?.derivations ?? [])],
      attributes: [...attributes, ...(inner?.attributes ?? [])],
    };
  });

  readonly declaratorCore: Rule<Declarator, [Naming]> = this.rule('declaratorCore', (naming: Naming) =>
    this.OR<Declarator>({
      ERR_MSG: "an identifier or '('",
      DEF: [
        { ALT: () => ({ name: sourceOf(this.CONSUME(T.Name)), derivations: [], attributes: [] }) },
        {
          ALT: () => {
            this.CONSUME(T['(']);
            const nested = this.SUBRULE(this.declarator, { ARGS: [naming] });
            this.CONSUME(T[')']);
            return nested;
          },
        },
      ],
    }),
  );

  /** Whether the name is left out here. If so, a `(` opens parameters, not a nested declarator. */
  private lacksCore(naming: Naming): boolean {
    if (this.RECORDING_PHASE || naming === 'named') return false;
    if (!this.sees(T['('])) return naming === 'abstract' || !this.sees(T.Name);
    let distance = 2;
    while (this.sees(T.__attribute__, distance)) distance = this.pastBrackets(distance + 1);
    return this.sees(T[')'], distance) || this.sees(T.DeclarationStart, distance);
  }

  readonly qualifiers: Rule<Keyword[], [Attribute[]]> = this.rule('qualifiers', (attributes: Attribute[]) => {
    const keywords: Keyword[] = [];
    this.MANY(() =>
      this.OR([
        { ALT: () => keywords.push(keywordOf(this.CONSUME(T.Qualifier))) },
        { ALT: () => this.SUBRULE(this.attributeSpecifier, { ARGS: [attributes] }) },
      ]),
    );
    return keywords;
  });

  readonly arraySuffix: Rule<Derivation> = this.rule('arraySuffix', () => {
    const at = sourceOf(this.CONSUME(T['[']));
    this.OPTION(() => this.CONSUME(T.static));
    const qualifiers = this.SUBRULE(this.qualifiers, { ARGS: [[]] });
    this.OPTION2(() => this.CONSUME2(T.static));
    const length = this.OPTION3(() =>
      this.OR<Expression | '*'>([
        { GATE: () => this.sees(T[']'], 2), ALT: () => this.CONSUME(T['*']) && '*' },
        { ALT: () => this.SUBRULE(this.assignmentExpression) },
      ]),
    );
    this.CONSUME(T[']']);
    return { kind: 'array', at, qualifiers, length };
  });

  readonly functionSuffix: Rule<Derivation> = this.rule('functionSuffix', () => {
    const at = sourceOf(this.CONSUME(T['(']));
    const scope = this.scopes.enter();
    const names: Token[] = [];
    const parameters: Parameter[] = [];
    let variadic = false;
    this.OR({
      ERR_MSG: 'a parameter',
      IGNORE_AMBIGUITIES: true,
      DEF: [
        {
          GATE: () => this.sees(T.Identifier) && (this.sees(T[','], 2) || this.sees(T[')'], 2)),
          ALT: () =>
            this.AT_LEAST_ONE_SEP({
              SEP: T[','],
              ERR_MSG: 'a parameter name',
              DEF: () => names.push(sourceOf(this.CONSUME(T.Identifier))),
            }),
        },

        {
          ALT: () => {
            parameters.push(this.SUBRULE(this.parameter));
            this.MANY({
              GATE: () => !variadic,
              DEF: () => {
                this.CONSUME(T[',']);
                variadic = this.OPTION(() => this.CONSUME(T['...'])) !== undefined;
                if (this.RECORDING_PHASE || !variadic) parameters.push(this.SUBRULE2(this.parameter));
              },
            });
          },
        },
        { GATE: () => this.sees(T[')']), ALT: () => undefined },
      ],
    });
    this.scopes.leave(scope);
    this.CONSUME(T[')']);
    return { kind: 'function', at, parameters: parameters.length > 0 ? parameters : undefined, variadic, names };
  });

  readonly parameter: Rule<Parameter> = this.rule('parameter', () => {
    // The token is read only to report that it is missing.
    if (!this.RECORDING_PHASE && !this.sees(T.DeclarationStart) && !this.seesUnknownType()) this.CONSUME(T.TypeStart);
    const specifiers = this.SUBRULE(this.specifiers);
    const declarator = this.SUBRULE(this.declarator, { ARGS: ['optional'] });
    if (declarator.name) this.scopes.declare(declarator.name.image, false);
    return { specifiers, declarator };
  });

  readonly initializer: Rule<Initializer> = this.rule('initializer', () =>
    this.OR<Initializer>({
      ERR_MSG: 'an expression',
      DEF: [{ ALT: () => this.SUBRULE(this.initializerList) }, { ALT: () => this.SUBRULE(this.assignmentExpression) }],
    }),
  );

  readonly initializerList: Rule<InitializerList> = this.rule('initializerList', () => {
    const at = sourceOf(this.CONSUME(T['{']));
    this.descend();
    const items: InitializerItem[] = [];
    this.OPTION(() => {
      items.push(this.SUBRULE(this.initializerItem));
      this.MANY(() => {
        this.CONSUME(T[',']);
        if (!this.sees(T['}'])) items.push(this.SUBRULE2(this.initializerItem));
      });
    });
    this.ascend();
    this.CONSUME(T['}']);
    return { kind: 'list', at, items };
  });

  /** Takes GNU C's old forms too: `member: value` and `[index] value`. */
  readonly initializerItem: Rule<InitializerItem> = this.rule('initializerItem', () => {
    const designators: Designator[] = [];
    this.OPTION({
      GATE: () => this.sees(T[':'], 2),
      DEF: () => {
        designators.push({ kind: 'member', at: sourceOf(this.CONSUME(T.Name)) });
        this.CONSUME(T[':']);
      },
    });
    this.OPTION2(() => {
      this.AT_LEAST_ONE(() => designators.push(this.SUBRULE(this.designator)));
      this.OPTION3(() => this.CONSUME(T['=']));
    });
    return { designators, value: this.SUBRULE(this.initializer) };
  });

  readonly designator: Rule<Designator> = this.rule('designator', () =>
    this.OR<Designator>([
      {
        ALT: () => {
          this.CONSUME(T['.']);
          return { kind: 'member', at: sourceOf(this.CONSUME(T.Name)) };
        },
      },
      {
        ALT: () => {
          const at = sourceOf(this.CONSUME(T['[']));
          const first = this.SUBRULE(this.assignmentExpression);
          const last = this.OPTION(() => this.SUBRULE(this.rangeEnd));
          this.CONSUME(T[']']);
          return { kind: 'index', at, first, last };
        },
      },
    ]),
  );

  readonly rangeEnd: Rule<Expression> = this.rule('rangeEnd', () => {
    this.CONSUME(T['...']);
    return this.SUBRULE(this.assignmentExpression);
  });

  readonly declaration: Rule<Declaration | FunctionDefinition> = this.rule('declaration', () => {
    const specifiers = this.SUBRULE(this.specifiers);
    const declarators: InitDeclarator[] = [];
    this.OR({
      ERR_MSG: "an identifier, '(' or ';'",
      DEF: [
        { ALT: () => declarators.push(this.SUBRULE(this.initDeclarator, { ARGS: [specifiers] })) },
        { ALT: () => this.CONSUME2(T[';']) },
      ],
    });
    if (declarators.length === 0) return { kind: 'declaration', at: specifiers.at, specifiers, declarators };
    const definition = this.OPTION2({
      GATE: () => this.seesDefinition(declarators[0]),
      DEF: () => this.SUBRULE(this.functionDefinition, { ARGS: [specifiers, declarators[0].declarator] }),
    });
    if (definition && !this.RECORDING_PHASE) return definition;
    this.MANY(() => {
      this.CONSUME(T[',']);
      declarators.push(this.SUBRULE2(this.initDeclarator, { ARGS: [specifiers] }));
    });
    this.CONSUME(T[';']);
    return { kind: 'declaration', at: specifiers.at, specifiers, declarators };
  });

  private seesDefinition(first: InitDeclarator | undefined): boolean {
    const outermost = first?.declarator.derivations.at(-1);
    if (outermost?.kind !== 'function' || first?.initializer) return false;
    return this.sees(T['{']) || (outermost.names.length > 0 && this.sees(T.DeclarationStart));
  }

  readonly initDeclarator: Rule<InitDeclarator, [Specifiers]> = this.rule(
    'initDeclarator',
    (specifiers: Specifiers) => {
      const declarator = this.SUBRULE(this.declarator, { ARGS: ['named'] });
      if (declarator.name) {
        const isTypedef = specifiers.modifiers.some(({ word }) => word === 'typedef');
        this.scopes.declare(declarator.name.image, isTypedef);
      }
      const asmLabel = this.OPTION(() => {
        this.CONSUME(T.asm);
        this.CONSUME(T['(']);
        const strings = this.SUBRULE(this.strings);
        this.CONSUME(T[')']);
        this.attributes(0, declarator.attributes);
        return strings;
      });
      const initializer = this.OPTION2(() => {
        this.CONSUME(T['=']);
        return this.SUBRULE(this.initializer);
      });
      return { declarator, asmLabel, initializer };
    },
  );

  readonly functionDefinition: Rule<FunctionDefinition, [Specifiers, Declarator]> = this.rule(
    'functionDefinition',
    (specifiers: Specifiers, declarator: Declarator) => {
      this.descend();
      const scope = this.scopes.enter();
      this.ACTION(() => this.declareParameters(declarator));
      const parameterDeclarations: Statement[] = [];
      this.MANY({
        GATE: () => this.sees(T.DeclarationStart),
        DEF: () => parameterDeclarations.push(this.SUBRULE(this.declaration)),
      });
      const body = this.SUBRULE(this.block);
      this.scopes.leave(scope);
      this.ascend();
      return { kind: 'functionDefinition', at: specifiers?.at, specifiers, declarator, parameterDeclarations, body };
    },
  );

  private declareParameters({ derivations }: Declarator): void {
    const outermost = derivations.at(-1);
    for (const { declarator } of (outermost?.kind === 'function' && outermost.parameters) || []) {
      if (declarator.name) this.scopes.declare(declarator.name.image, false);
    }
  }
}
