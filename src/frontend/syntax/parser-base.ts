/**
 * What the layers of the grammar share: typedef names, the nesting limit, messages and recovery.
 * The grammar is LL(1) apart from its gates. Chevrotain first runs each rule once on dummy values,
 * to record it, so whatever inspects a value or has an effect goes inside `ACTION`.
 */
import {
  EmbeddedActionsParser,
  EOF,
  type IParserErrorMessageProvider,
  type IToken,
  isRecognitionException,
  type ParserMethod,
  type TokenType,
  tokenLabel,
  tokenMatcher,
} from 'chevrotain';
import { LIMITS } from '../limits.js';
import { replaceToken, type Token } from '../preprocess/token.js';
import { fatal, Reporter } from '../report.js';
import type { Keyword } from './ast.js';
import type { Terminal } from './terminals.js';
import { TypedefScopes } from './typedef-scopes.js';
import { T } from './vocabulary.js';

export type Rule<Result, Args extends unknown[] = []> = ParserMethod<Args, Result>;

function before(token: IToken): string {
  return token.tokenType === EOF ? 'at the end of the input' : `before '${token.image.slice(0, 40)}'`;
}

const MESSAGES: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected, actual }) => `expected ${tokenLabel(expected)} ${before(actual)}`,
  buildNotAllInputParsedMessage: ({ firstRedundant }) => `expected a declaration ${before(firstRedundant)}`,
  buildNoViableAltMessage: ({ actual, customUserDescription }) =>
    `expected ${customUserDescription} ${before(actual[0])}`,
  buildEarlyExitMessage: ({ actual, customUserDescription }) =>
    `expected ${customUserDescription} ${before(actual[0])}`,
};

export function sourceOf(token: IToken): Token {
  return (token as Terminal).source;
}

export function keywordOf(token: IToken): Keyword {
  return { word: token.tokenType.name, at: sourceOf(token) };
}

export abstract class ParserBase extends EmbeddedActionsParser {
  protected scopes = new TypedefScopes();
  protected skippedNames = new Set<string>();
  protected reporter = new Reporter();
  private depth = 0;
  /** A copy, because Chevrotain pads its input. */
  private terminals: readonly IToken[] = [];
  private reportedEnd = false;

  constructor(validate: boolean) {
    super(Object.values(T), { maxLookahead: 1, skipValidations: !validate, errorMessageProvider: MESSAGES });
  }

  /** `RULE`, with its body checked against the declared type of the rule. */
  protected rule<Result, Args extends unknown[]>(
    name: string,
    body: NoInfer<(...args: Args) => Result>,
  ): Rule<Result, Args> {
    return this.RULE(name, body);
  }

  protected begin(terminals: Terminal[], reporter: Reporter): void {
    this.input = terminals;
    this.terminals = [...terminals];
    this.reporter = reporter;
    this.scopes = new TypedefScopes();
    this.skippedNames = new Set();
    this.depth = 0;
    this.reportedEnd = false;
  }

  protected override LA(distance: number): IToken {
    return this.classify(super.LA(distance));
  }

  protected override LA_FAST(distance: number): IToken {
    return this.classify(super.LA_FAST(distance));
  }

  /** An identifier is classified each time it is looked at, because a declaration may just have ended. */
  private classify(token: IToken): IToken {
    if (token.tokenType === T.Identifier || token.tokenType === T.TypedefName) {
      token.tokenType = this.scopes.isTypedef(token.image) ? T.TypedefName : T.Identifier;
      token.tokenTypeIdx = token.tokenType.tokenTypeIdx ?? 0;
    }
    return token;
  }

  protected sees(type: TokenType, distance = 1): boolean {
    return tokenMatcher(this.LA(distance), type);
  }

  /** The next token, or at the end of the input the last one. */
  protected here(): Token {
    return sourceOf(this.LA(1)) ?? sourceOf(this.terminals.at(-1) ?? this.LA(1));
  }

  protected descend(): void {
    if (++this.depth > LIMITS.nesting) fatal(this.here(), `nesting is deeper than the limit of ${LIMITS.nesting}`);
  }

  protected ascend(): void {
    this.depth--;
  }

  /** The distance to the token after the bracket that closes the one at `distance`. */
  protected pastBrackets(distance: number): number {
    let next = distance;
    let open = 0;
    do open += bracketStep(this.LA(next++));
    while (open > 0 && !this.sees(EOF, next));
    return next;
  }

  /** Like `MANY`, up to a closing token; but a syntax error in one item is reported, and the next item is read. */
  protected itemsUntil<Item>(closing: TokenType, item: () => Item): Item[] {
    const items: Item[] = [];
    if (this.RECORDING_PHASE) this.MANY9(item);
    while (!this.RECORDING_PHASE && !this.sees(closing) && !this.sees(EOF)) {
      const { depth } = this;
      const start = this.LA(1).startOffset;
      try {
        items.push(item());
      } catch (error) {
        this.reportSyntaxError(error);
        this.depth = depth;
        this.skipItem(start);
      }
    }
    return items;
  }

  private reportSyntaxError(error: unknown): void {
    if (!(error instanceof Error && isRecognitionException(error))) {
      this.reporter.absorb(error);
      return;
    }
    if (this.reportedEnd || this.sees(T.Stray)) return;
    this.reportedEnd = this.sees(EOF);
    this.reporter.error(error.message.startsWith("expected ';'") ? this.afterPrevious() : this.here(), error.message);
  }

  private afterPrevious(): Token {
    const previous = sourceOf(this.LA(0));
    if (previous.expandedFrom) return previous;
    return { ...replaceToken(previous, 'other', ''), column: previous.column + previous.image.length };
  }

  /** Skips to the end of the declaration or statement that began at `start`. */
  private skipItem(start: number): void {
    const failure = this.sees(EOF) ? this.terminals.length : this.LA(1).startOffset;
    const isFor = this.terminals[start].tokenType === T.for;
    let [braces, parentheses] = [0, 0];
    for (let index = start; index < this.terminals.length; index++) {
      const { tokenType: type, image } = this.terminals[index];
      if (type === T.Identifier) this.skippedNames.add(image);
      if (type === T['}'] && braces === 0 && index > start && index >= failure) return;
      braces += Number(type === T['{']) - Number(type === T['}']);
      parentheses += Number(type === T['(']) - Number(type === T[')']);
      if (index < failure) continue;
      this.SKIP_TOKEN();
      if (braces > 0 || this.sees(T.else)) continue;
      if (type === T[';'] && !(isFor && parentheses > 0)) return;
      if (type === T['}'] && !this.sees(T[';']) && !this.sees(T[',']) && !this.sees(T[')'])) return;
    }
  }
}

function bracketStep({ tokenType }: IToken): number {
  return Number(tokenType === T['(']) - Number(tokenType === T[')']);
}
