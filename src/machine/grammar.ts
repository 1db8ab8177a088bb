/** What the grammars of the foreign formats share: places, messages, and a bound on nesting. */
import {
  createToken,
  EmbeddedActionsParser,
  EOF,
  type IMultiModeLexerDefinition,
  type IParserErrorMessageProvider,
  type IToken,
  Lexer,
  type TokenType,
} from 'chevrotain';
import { required } from '../support/diagnostics.js';
import type { SourceText } from '../support/source-text.js';
import { errorAt, LIMITS, type Place } from './format.js';
import type { Name } from './native/syntax.js';

/** Text that knows where each of its characters was written. */
export interface PlacedText {
  readonly text: string;
  placeAt(offset: number): Place;
}

/** The index of the last of the rising `starts` that is at or before `offset`. */
export function spanAt(starts: readonly number[], offset: number): number {
  let [low, high] = [0, starts.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle] <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function placedSource(source: SourceText): PlacedText {
  const starts = [0, ...Array.from(source.text.matchAll(/\n/g), ({ index }) => index + 1)];
  return {
    text: source.text,
    placeAt(offset) {
      const line = spanAt(starts, offset);
      return { source, line: line + 1, column: offset - starts[line] + 1 };
    },
  };
}

/** A user's text in quotes, cut to a length that suits a message. */
export function shown(text: string): string {
  return `'${text.length > 60 ? `${text.slice(0, 60)}…` : text}'`;
}

export function wholeNumber({ text, place }: Name, what: string, least: number, most: number): number {
  const value = /^(?:[+-]?\d+|0x[\da-f]+)$/i.test(text) ? Number(text) + 0 : Number.NaN;
  if (value >= least && value <= most) return value;
  throw errorAt(place, `${what} is ${shown(text)}; it must be a whole number from ${least} to ${most}`);
}

export function punctuation(text: string, categories: TokenType[] = []): TokenType {
  return createToken({ name: `'${text}'`, pattern: text, label: `'${text}'`, categories });
}

function describe({ tokenType, image }: IToken): string {
  if (tokenType === EOF) return 'nothing more';
  return image === '\n' ? 'the end of the line' : shown(image);
}

function expectation(expected: readonly TokenType[], found: IToken): string {
  const labels = new Set(expected.map((type) => type.LABEL ?? type.name));
  return `expected ${[...labels].join(' or ')}, but found ${describe(found)}`;
}

const MESSAGES: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected, actual }) => expectation([expected], actual),
  buildNotAllInputParsedMessage: ({ firstRedundant }) => `unexpected ${describe(firstRedundant)}`,
  buildNoViableAltMessage: ({ expectedPathsPerAlt, actual }) => expectation(expectedPathsPerAlt.flat(2), actual[0]),
  buildEarlyExitMessage: ({ expectedIterationPaths, actual }) => expectation(expectedIterationPaths.flat(), actual[0]),
};

const MOST_TOKENS = 500_000;

export abstract class Grammar<Result> extends EmbeddedActionsParser {
  protected abstract readonly start: () => Result;
  private readonly lexer: Lexer;
  private reading?: PlacedText;
  private depth = 0;

  /** `validate` has chevrotain check the grammar itself, which is too slow for every start. */
  constructor(tokens: TokenType[] | IMultiModeLexerDefinition, validate: boolean) {
    super(tokens, { skipValidations: !validate, maxLookahead: 1, errorMessageProvider: MESSAGES });
    this.lexer = new Lexer(tokens, {
      positionTracking: 'onlyOffset',
      recoveryEnabled: false,
      skipValidations: !validate,
    });
  }

  /** Throws an `InputError`. */
  read(text: PlacedText): Result {
    this.reading = text;
    this.depth = 0;
    const { tokens, errors } = this.lexer.tokenize(text.text);
    if (errors.length > 0) {
      const character = String.fromCodePoint(text.text.codePointAt(errors[0].offset) ?? 0);
      const message = /["'\n]/.test(character) ? 'the closing quote is missing' : `unexpected '${character}'`;
      throw errorAt(text.placeAt(errors[0].offset), message);
    }
    if (tokens.length > MOST_TOKENS) {
      throw errorAt(this.placeOf(tokens[MOST_TOKENS]), `a description may have at most ${MOST_TOKENS} tokens`);
    }
    this.input = this.prepare(tokens);
    const result = this.start();
    const [error] = this.errors;
    if (!error) return result;
    const token = error.token.tokenType === EOF ? tokens.at(-1) : error.token;
    throw errorAt(text.placeAt(token?.startOffset ?? 0), error.message);
  }

  /** A chance to drop or refuse tokens before the rules see them. */
  protected prepare(tokens: IToken[]): IToken[] {
    return tokens;
  }

  protected placeOf(token: IToken): Place {
    return this.ACTION(() => required(this.reading, 'the text being read').placeAt(token.startOffset));
  }

  protected named(token: IToken): Name {
    return { text: token.image, place: this.placeOf(token) };
  }

  /** `MANY`, with its results. `index` tells apart the repetitions of one rule. */
  protected repeated<Item>(index: number, item: () => Item): Item[] {
    const items: Item[] = [];
    this.many(index, () => items.push(item()));
    return items;
  }

  /** Wraps each recursive step, so that no input can overflow the stack. */
  protected nested<Inner>(opening: IToken, inner: () => Inner): Inner {
    if (++this.depth > LIMITS.nesting) {
      throw errorAt(this.placeOf(opening), `brackets nest more than ${LIMITS.nesting} deep`);
    }
    const result = inner();
    this.depth--;
    return result;
  }
}
