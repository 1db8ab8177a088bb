/** The grammar of the native format: one statement a line. */
import { EmbeddedActionsParser, EOF, type IParserErrorMessageProvider, type IToken, type TokenType } from 'chevrotain';
import { unknownNameMessage } from '../../support/nearest-name.js';
import type { SourceText } from '../../support/source-text.js';
import { errorAt, type Place } from '../format.js';
import type {
  Alternative,
  CycleRange,
  Expression,
  Name,
  OperationClauses,
  Operator,
  Statement,
  Term,
  Use,
} from './syntax.js';
import * as T from './tokens.js';

const { KEYWORD } = T;

function describe(token: IToken): string {
  if (token.tokenType === EOF) return 'the end of the file';
  return token.tokenType === T.LineEnd ? 'the end of the line' : `'${token.image.slice(0, 40)}'`;
}

function expectation(expected: readonly TokenType[], found: IToken): string {
  const labels = [...new Set(expected.map((type) => type.LABEL ?? type.name))];
  return `expected ${labels.join(' or ')}, but found ${describe(found)}`;
}

const MESSAGES: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected, actual }) => expectation([expected], actual),
  buildNotAllInputParsedMessage: ({ firstRedundant }) =>
    unknownNameMessage('statement', firstRedundant.image, T.STATEMENT_KEYWORDS),
  buildNoViableAltMessage: ({ expectedPathsPerAlt, actual }) => expectation(expectedPathsPerAlt.flat(2), actual[0]),
  buildEarlyExitMessage: ({ expectedIterationPaths, actual }) => expectation(expectedIterationPaths.flat(), actual[0]),
};

/** Rules append to `statements`, and the parts of an expression to `terms`. */
class DescriptionParser extends EmbeddedActionsParser {
  readonly statements: Statement[] = [];
  private readonly terms: Term[] = [];

  constructor(
    private readonly source: SourceText,
    validate: boolean,
  ) {
    super(T.TOKENS, { skipValidations: !validate, maxLookahead: 1, errorMessageProvider: MESSAGES });
    this.performSelfAnalysis();
  }

  private place(token: IToken): Place {
    return T.placeOf(this.source, token);
  }

  private add(statement: Statement): void {
    this.ACTION(() => this.statements.push(statement));
  }

  private addOperator(token: IToken): void {
    this.ACTION(() =>
      this.terms.push({ kind: 'operator', operator: token.image as Operator, place: this.place(token) }),
    );
  }

  readonly description = this.RULE('description', () => {
    this.MANY(() => {
      this.OR([
        { ALT: () => this.AT_LEAST_ONE(() => this.SUBRULE(this.heading)) },
        { ALT: () => this.SUBRULE(this.features) },
        { ALT: () => this.SUBRULE(this.param) },
        { ALT: () => this.SUBRULE(this.registers) },
        { ALT: () => this.SUBRULE(this.resource) },
        { ALT: () => this.SUBRULE(this.namedList) },
        { ALT: () => this.SUBRULE(this.operation) },
        { ALT: () => this.SUBRULE(this.bypass) },
        { ALT: () => this.SUBRULE(this.counted) },
        { ALT: () => this.SUBRULE(this.clusters) },
        { ALT: () => this.SUBRULE(this.buffer) },
        { ALT: () => this.SUBRULE(this.dispersal) },
        { ALT: () => this.SUBRULE(this.split) },
        { ALT: () => this.SUBRULE(this.cache) },
      ]);
      this.CONSUME(T.LineEnd);
    });
  });

  /** Several may share a line: `machine tiny target vliw`. */
  private readonly heading = this.RULE('heading', () => {
    const kinds = ['mdes', 'machine', 'target', 'extends', 'summary'] as const;
    const { image } = this.OR(kinds.map((kind) => ({ ALT: () => this.CONSUME(KEYWORD[kind]) })));
    this.add({ kind: image as (typeof kinds)[number], name: this.SUBRULE(this.word) });
  });

  private readonly features = this.RULE('features', () => {
    const kinds = ['features', 'without'] as const;
    const { image } = this.OR(kinds.map((kind) => ({ ALT: () => this.CONSUME(KEYWORD[kind]) })));
    const names: Name[] = [];
    this.AT_LEAST_ONE_SEP({ SEP: T.Comma, DEF: () => names.push(this.SUBRULE(this.word)) });
    this.add({ kind: image as (typeof kinds)[number], names });
  });

  private readonly param = this.RULE('param', () => {
    const kinds = ['param', 'timing'] as const;
    const { image } = this.OR(kinds.map((kind) => ({ ALT: () => this.CONSUME(KEYWORD[kind]) })));
    const name = this.SUBRULE(this.name);
    this.CONSUME(T.Equals);
    this.add({ kind: image as (typeof kinds)[number], name, value: this.SUBRULE(this.expression) });
  });

  private readonly registers = this.RULE('registers', () => {
    this.CONSUME(KEYWORD.registers);
    const name = this.SUBRULE(this.name);
    const count = this.SUBRULE(this.expression);
    this.CONSUME(KEYWORD.x);
    const bits = this.SUBRULE2(this.expression);
    const rotating = this.OPTION(() => {
      this.CONSUME(KEYWORD.rotating);
      return this.SUBRULE3(this.expression);
    });
    this.add({ kind: 'registers', name, count, bits, rotating });
  });

  private readonly resource = this.RULE('resource', () => {
    this.CONSUME(KEYWORD.resource);
    this.AT_LEAST_ONE_SEP({ SEP: T.Comma, DEF: () => this.SUBRULE(this.countedName) });
  });

  private readonly countedName = this.RULE('countedName', () => {
    const name = this.SUBRULE(this.name);
    const count = this.OPTION(() => {
      this.CONSUME(T.OpenBracket);
      const inner = this.SUBRULE(this.expression);
      this.CONSUME(T.CloseBracket);
      return inner;
    });
    this.add({ kind: 'resource', name, count });
  });

  private readonly namedList = this.RULE('namedList', () => {
    const kinds = ['group', 'class'] as const;
    const { image } = this.OR(kinds.map((kind) => ({ ALT: () => this.CONSUME(KEYWORD[kind]) })));
    const name = this.SUBRULE(this.name);
    this.CONSUME(T.Equals);
    this.add({ kind: image as (typeof kinds)[number], name, members: this.SUBRULE(this.names) });
  });

  private readonly operation = this.RULE('operation', () => {
    this.CONSUME(KEYWORD.operation);
    const name = this.SUBRULE(this.name);
    const clauses: OperationClauses = {};
    this.AT_LEAST_ONE(() => {
      const clause = this.SUBRULE(this.clause);
      this.ACTION(() => {
        if (Object.keys(clause).some((key) => key in clauses)) throw errorAt(name.place, 'a clause is given twice');
        Object.assign(clauses, clause);
      });
    });
    this.add({ kind: 'operation', name, ...clauses });
  });

  private readonly clause = this.RULE('clause', (): OperationClauses => {
    return this.OR<OperationClauses>([
      { ALT: () => ({ latency: this.SUBRULE(this.latency) }) },
      { ALT: () => ({ alternatives: this.SUBRULE(this.uses) }) },
      { ALT: () => this.CONSUME(KEYWORD.bubbles) && { bubbles: this.SUBRULE(this.expression) } },
    ]);
  });

  private readonly latency = this.RULE('latency', (): Expression => {
    this.CONSUME(KEYWORD.latency);
    return this.SUBRULE(this.expression);
  });

  private readonly uses = this.RULE('uses', (): Alternative[] => {
    const alternatives: Alternative[] = [];
    this.CONSUME(KEYWORD.uses);
    this.AT_LEAST_ONE_SEP({ SEP: T.Bar, DEF: () => alternatives.push(this.SUBRULE(this.table)) });
    return alternatives;
  });

  private readonly table = this.RULE('table', (): Alternative => {
    const uses: Use[] = [];
    this.AT_LEAST_ONE(() => {
      const name = this.SUBRULE(this.name);
      const cycles: CycleRange[] = [];
      this.OPTION(() => {
        this.CONSUME(T.At);
        this.AT_LEAST_ONE_SEP({ SEP: T.Comma, DEF: () => cycles.push(this.SUBRULE(this.cycleRange)) });
      });
      uses.push({ name, cycles });
    });
    return { uses, takes: this.OPTION2(() => this.CONSUME(KEYWORD.takes) && this.SUBRULE(this.expression)) };
  });

  private readonly cycleRange = this.RULE('cycleRange', (): CycleRange => {
    const first = this.SUBRULE(this.expression);
    return { first, last: this.OPTION(() => this.CONSUME(T.Range) && this.SUBRULE2(this.expression)) };
  });

  private readonly bypass = this.RULE('bypass', () => {
    this.CONSUME(KEYWORD.bypass);
    const from = this.SUBRULE(this.names);
    this.CONSUME(KEYWORD.to);
    this.add({ kind: 'bypass', from, to: this.SUBRULE2(this.names), latency: this.SUBRULE(this.latency) });
  });

  private readonly counted = this.RULE('counted', () => {
    const kinds = ['bundles', 'lanes'] as const;
    const { image } = this.OR(kinds.map((kind) => ({ ALT: () => this.CONSUME(KEYWORD[kind]) })));
    this.add({ kind: image as (typeof kinds)[number], count: this.SUBRULE(this.expression) });
  });

  private readonly clusters = this.RULE('clusters', () => {
    this.CONSUME(KEYWORD.clusters);
    const count = this.SUBRULE(this.expression);
    const options: Name[] = [];
    this.MANY(() => options.push(this.SUBRULE(this.word)));
    this.add({ kind: 'clusters', count, options });
  });

  private readonly buffer = this.RULE('buffer', () => {
    this.CONSUME(KEYWORD.buffer);
    const ii = this.CONSUME(KEYWORD.ii) && this.SUBRULE(this.expression);
    const stages = this.CONSUME(KEYWORD.stages) && this.SUBRULE2(this.expression);
    this.add({ kind: 'buffer', ii, stages });
  });

  private readonly dispersal = this.RULE('dispersal', () => {
    this.CONSUME(KEYWORD.dispersal);
    const name = this.SUBRULE(this.name);
    this.CONSUME(KEYWORD.to);
    const ports = this.SUBRULE(this.names);
    const inOrder = this.OPTION(() => this.CONSUME(KEYWORD.in) && this.CONSUME(KEYWORD.order)) !== undefined;
    const overflow = this.OPTION2(() => this.CONSUME(KEYWORD.overflow) && this.SUBRULE2(this.names)) ?? [];
    this.add({ kind: 'dispersal', name, ports, inOrder, overflow });
  });

  private readonly split = this.RULE('split', () => {
    this.CONSUME(KEYWORD.split);
    const first = this.SUBRULE(this.names);
    this.CONSUME(KEYWORD.before);
    this.add({ kind: 'split', first, second: this.SUBRULE2(this.names) });
  });

  private readonly cache = this.RULE('cache', () => {
    this.CONSUME(KEYWORD.cache);
    const name = this.SUBRULE(this.name);
    const serves = this.CONSUME(KEYWORD.for) && this.SUBRULE(this.names);
    const bytes = this.CONSUME(KEYWORD.size) && this.SUBRULE(this.expression);
    const lineBytes = this.CONSUME(KEYWORD.line) && this.SUBRULE2(this.expression);
    const ways = this.CONSUME(KEYWORD.ways) && this.SUBRULE3(this.expression);
    this.add({ kind: 'cache', name, serves, bytes, lineBytes, ways, latency: this.SUBRULE(this.latency) });
  });

  private readonly names = this.RULE('names', (): Name[] => {
    const names: Name[] = [];
    this.AT_LEAST_ONE_SEP({ SEP: T.Comma, DEF: () => names.push(this.SUBRULE(this.name)) });
    return names;
  });

  private readonly name = this.RULE('name', (): Name => {
    const token = this.CONSUME(T.AnyName);
    return { text: token.image, place: this.place(token) };
  });

  /** Text in quotes, or tokens with no space between them. */
  private readonly word = this.RULE('word', (): Name => {
    const first = this.OR([{ ALT: () => this.CONSUME(T.WordPart) }, { ALT: () => this.CONSUME(T.Quoted) }]);
    const place = this.place(first);
    if (first.tokenType === T.Quoted && !this.RECORDING_PHASE) {
      return { text: first.image.slice(1, -1).replace(/\\(["\\])/g, '$1'), place };
    }
    let text = first.image;
    this.MANY({
      GATE: () => this.LA(1).startOffset === first.startOffset + text.length,
      DEF: () => {
        text += this.CONSUME2(T.WordPart).image;
      },
    });
    return { text, place };
  });

  private readonly expression = this.RULE('expression', (): Expression => {
    const place = this.ACTION(() => this.place(this.LA(1)));
    this.SUBRULE(this.sum);
    return { terms: this.terms.splice(0), place };
  });

  private readonly sum = this.RULE('sum', () => {
    this.SUBRULE(this.product);
    this.MANY(() => {
      const operator = this.CONSUME(T.Additive);
      this.SUBRULE2(this.product);
      this.addOperator(operator);
    });
  });

  private readonly product = this.RULE('product', () => {
    this.SUBRULE(this.factor);
    this.MANY(() => {
      const operator = this.CONSUME(T.Multiplicative);
      this.SUBRULE2(this.factor);
      this.addOperator(operator);
    });
  });

  private readonly factor = this.RULE('factor', () => {
    const minus = this.OPTION(() => this.CONSUME(T.Minus));
    if (minus) this.ACTION(() => this.terms.push({ kind: 'number', value: 0 }));
    this.OR([
      { ALT: () => this.SUBRULE(this.integer) },
      { ALT: () => this.SUBRULE(this.parameterOrCall) },
      { ALT: () => this.SUBRULE(this.parenthesised) },
    ]);
    if (minus) this.addOperator(minus);
  });

  private readonly integer = this.RULE('integer', () => {
    const { image } = this.CONSUME(T.Integer);
    this.ACTION(() => this.terms.push({ kind: 'number', value: Number(image) }));
  });

  private readonly parenthesised = this.RULE('parenthesised', () => {
    this.CONSUME(T.OpenParen);
    this.SUBRULE(this.sum);
    this.CONSUME(T.CloseParen);
  });

  private readonly parameterOrCall = this.RULE('parameterOrCall', () => {
    const token = this.CONSUME(T.AnyName);
    const name = { text: token.image, place: this.place(token) };
    const called = this.OPTION(() => {
      this.CONSUME(T.OpenParen);
      this.SUBRULE(this.sum);
      this.CONSUME(T.Comma);
      this.SUBRULE2(this.sum);
      return this.CONSUME(T.CloseParen);
    });
    this.ACTION(() => {
      if (!called) this.terms.push({ kind: 'parameter', name });
      else if (name.text === 'min' || name.text === 'max') this.addOperator(token);
      else throw errorAt(name.place, unknownNameMessage('function', name.text, ['min', 'max']));
    });
  });
}

/** `validateGrammar` has chevrotain check the grammar itself, which is too slow for every start. */
export function parseDescription(source: SourceText, validateGrammar = false): Statement[] {
  const parser = new DescriptionParser(source, validateGrammar);
  const tokens = T.tokenize(source, validateGrammar);
  parser.input = tokens;
  parser.description();
  const [error] = parser.errors;
  if (!error) return parser.statements;
  const token = error.token.tokenType === EOF ? tokens[tokens.length - 1] : error.token;
  throw errorAt(T.placeOf(source, token), error.message);
}
