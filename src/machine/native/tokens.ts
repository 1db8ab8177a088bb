/** The tokens of the native format. Keywords also serve as names, except those that end a `uses` list. */
import { createToken, type IToken, Lexer, type TokenType } from 'chevrotain';
import type { SourceText } from '../../support/source-text.js';
import { errorAt, LIMITS, type Place } from '../format.js';

export const STATEMENT_KEYWORDS = [
  'mdes',
  'machine',
  'target',
  'extends',
  'summary',
  'features',
  'without',
  'param',
  'registers',
  'resource',
  'group',
  'class',
  'operation',
  'bypass',
  'bundles',
  'dispersal',
  'split',
  'cache',
  'timing',
  'clusters',
  'lanes',
  'buffer',
] as const;
const INNER_KEYWORDS = [
  'rotating',
  'to',
  'in',
  'order',
  'overflow',
  'before',
  'x',
  'nothing',
  'for',
  'size',
  'line',
  'ways',
  'ii',
  'stages',
] as const;
const RESERVED_KEYWORDS = ['latency', 'uses', 'takes', 'bubbles'] as const;
const KEYWORDS = [...STATEMENT_KEYWORDS, ...INNER_KEYWORDS, ...RESERVED_KEYWORDS];

/** Any token that can be part of a name with hyphens and dots, such as `tiny-dsp` or `../base.mdes`. */
export const WordPart = createToken({ name: 'WordPart', pattern: Lexer.NA, label: 'a name' });
export const AnyName = createToken({ name: 'AnyName', pattern: Lexer.NA, label: 'a name', categories: WordPart });
const Identifier = createToken({ name: 'Identifier', pattern: /[A-Za-z_]\w*/, categories: AnyName });

function keywordToken(word: string): TokenType {
  const reserved = (RESERVED_KEYWORDS as readonly string[]).includes(word);
  const pattern = new RegExp(`${word}\\b`);
  return createToken({
    name: word.toUpperCase(),
    pattern,
    label: `'${word}'`,
    categories: reserved ? WordPart : AnyName,
  });
}

export const KEYWORD = Object.fromEntries(KEYWORDS.map((word) => [word, keywordToken(word)])) as Readonly<
  Record<(typeof KEYWORDS)[number], TokenType>
>;

function symbol(name: string, text: string, categories: TokenType[] = []): TokenType {
  return createToken({ name, pattern: text, label: `'${text}'`, categories });
}

export const Additive = createToken({ name: 'Additive', pattern: Lexer.NA });
export const Multiplicative = createToken({ name: 'Multiplicative', pattern: Lexer.NA });
export const Minus = symbol('Minus', '-', [Additive, WordPart]);
export const Range = symbol('Range', '..', [WordPart]);
export const Comma = symbol('Comma', ',');
export const Bar = symbol('Bar', '|');
export const At = symbol('At', '@');
export const Equals = symbol('Equals', '=');
export const OpenBracket = symbol('OpenBracket', '[');
export const CloseBracket = symbol('CloseBracket', ']');
export const OpenParen = symbol('OpenParen', '(');
export const CloseParen = symbol('CloseParen', ')');
export const Integer = createToken({ name: 'Integer', pattern: /\d+/, label: 'a number', categories: WordPart });
export const Quoted = createToken({ name: 'Quoted', pattern: /"(?:[^"\\\n]|\\.){0,4096}"/, label: 'text in quotes' });
export const LineEnd = createToken({ name: 'LineEnd', pattern: /\n/, label: 'the end of the line', line_breaks: true });

export const TOKENS: TokenType[] = [
  createToken({ name: 'Space', pattern: /[ \t\f\v\u00a0\ufeff]+/, group: Lexer.SKIPPED }),
  createToken({ name: 'Comment', pattern: /(?:#|\/\/)[^\n]*/, group: Lexer.SKIPPED, line_breaks: false }),
  LineEnd,
  ...Object.values(KEYWORD),
  ...[Identifier, Integer, Quoted, Minus, Range, Comma, Bar, At, Equals],
  ...[OpenBracket, CloseBracket, OpenParen, CloseParen, WordPart, AnyName, Additive, Multiplicative],
  symbol('Dot', '.', [WordPart]),
  symbol('Plus', '+', [Additive]),
  symbol('Star', '*', [Multiplicative]),
  symbol('Slash', '/', [Multiplicative, WordPart]),
  symbol('Percent', '%', [Multiplicative]),
];

export function placeOf(source: SourceText, token: IToken): Place {
  return { source, line: token.startLine ?? 1, column: token.startColumn ?? 1 };
}

/** Drops blank lines, and joins lines after a `,` and on either side of a `|`. */
function joinLines(tokens: readonly IToken[]): IToken[] {
  const joined: IToken[] = [];
  for (const token of tokens) {
    const previous = joined.at(-1)?.tokenType ?? LineEnd;
    if (token.tokenType === LineEnd && [LineEnd, Comma, Bar].includes(previous)) continue;
    if (token.tokenType === Bar && previous === LineEnd) joined.pop();
    joined.push(token);
  }
  return joined;
}

/** The parser recurses at each parenthesis. */
function checkNesting(source: SourceText, tokens: readonly IToken[]): void {
  let depth = 0;
  for (const token of tokens) {
    if (token.tokenType === CloseParen) depth--;
    if (token.tokenType === OpenParen && ++depth > LIMITS.nesting) {
      throw errorAt(placeOf(source, token), `parentheses nest more than ${LIMITS.nesting} deep`);
    }
  }
}

export function tokenize(source: SourceText, validate: boolean): IToken[] {
  const lexer = new Lexer(TOKENS, {
    positionTracking: 'onlyStart',
    recoveryEnabled: false,
    skipValidations: !validate,
  });
  const { tokens, errors } = lexer.tokenize(`${source.text}\n`);
  if (errors.length > 0) {
    const { offset, line = 1, column = 1 } = errors[0];
    const character = String.fromCodePoint(source.text.codePointAt(offset) ?? 0);
    const message = character === '"' ? 'the closing quote is missing' : `unexpected character '${character}'`;
    throw errorAt({ source, line, column }, message);
  }
  checkNesting(source, tokens);
  return joinLines(tokens);
}
