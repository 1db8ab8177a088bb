/** Splits a text into preprocessing tokens, on demand. It accepts anything: stray characters become `other` tokens. */
import { fatal } from '../report.js';
import type { Origin, Token, TokenKind } from './token.js';

const NEWLINE = 10;
const DOUBLE_QUOTE = 34;
const APOSTROPHE = 39;
const STAR = 42;
const DOT = 46;
const SLASH = 47;
const BACKSLASH = 92;
const BYTE_ORDER_MARK = 0xfeff;

const NUMBER = /\.?\d(?:[eEpP][+-]|[\w.$])*/y;
const PUNCTUATOR = /%:%:|\.\.\.|<<=|>>=|->|\+\+|--|<<|>>|&&|\|\||##|<[:%]|[:%]>|%:|[-+*/%&|^<>=!]=?|[.~?:#]/y;
const EXTENDED_NAME = /(?:[\p{ID_Continue}$]|\\u[\da-fA-F]{4}|\\U000[\da-fA-F]{5})+/uy;
const HEADER_NAME = /<[^>\n]*>|"[^"\n]*"/y;
const LITERAL_PREFIXES: ReadonlySet<string> = new Set(['L', 'u', 'U', 'u8']);
const TRIGRAPHS = { from: "=(/)'<!>-", to: '#[\\]^{|}~' };

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

function isNameStart(code: number): boolean {
  return (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || code === 95 || code === 36;
}

/** `(`, `)`, `,`, `;`, `[`, `]`, `{` and `}` never begin a longer token. */
function standsAlone(code: number): boolean {
  return code === 40 || code === 41 || code === 44 || code === 59 || (code | 32) === 123 || (code | 32) === 125;
}

function isBlank(code: number): boolean {
  return code === 32 || code === 9 || code === 11 || code === 12 || code === BYTE_ORDER_MARK;
}

export class Lexer {
  /** Whether the token last returned was the first of its line. */
  startedLine = false;
  private readonly text: string;
  /** Offsets in `text` at which a backslash and a newline were removed. */
  private readonly splices: number[] = [];
  private nextSplice = 0;
  private offset = 0;
  private line = 1;
  private lineStart = 0;
  private atLineStart = true;
  private spaced = false;

  constructor(
    public origin: Origin,
    trigraphs = false,
  ) {
    const text = trigraphs
      ? origin.text.replace(/\?\?([=(/)'<!>-])/g, (_, last: string) => TRIGRAPHS.to[TRIGRAPHS.from.indexOf(last)])
      : origin.text;
    let removed = 0;
    this.text = text.replace(/\\[ \t]*\n/g, (splice: string, offset: number) => {
      this.splices.push(offset - removed);
      removed += splice.length;
      return '';
    });
  }

  /** The physical line that reading has reached. */
  get currentLine(): number {
    this.passSplices();
    return this.line;
  }

  next(): Token {
    this.skipBlanks(true);
    return this.scan();
  }

  /** Gives undefined at the end of the line. */
  nextOnLine(): Token | undefined {
    this.skipBlanks(false);
    return this.offset >= this.text.length || this.text.charCodeAt(this.offset) === NEWLINE ? undefined : this.scan();
  }

  /** Reads `<name>` or `"name"`, in which comments and escapes mean nothing. */
  headerName(): Token | undefined {
    this.skipBlanks(false);
    const end = this.match(HEADER_NAME);
    return end > this.offset ? this.take('string', end) : undefined;
  }

  private match(pattern: RegExp): number {
    pattern.lastIndex = this.offset;
    return pattern.test(this.text) ? pattern.lastIndex : this.offset;
  }

  private skipBlanks(acrossLines: boolean): void {
    const { text } = this;
    for (;;) {
      const code = text.charCodeAt(this.offset);
      if (isBlank(code)) this.offset++;
      else if (code === NEWLINE && acrossLines) {
        this.line++;
        this.lineStart = ++this.offset;
        this.atLineStart = true;
      } else if (code === SLASH && text.charCodeAt(this.offset + 1) === STAR) this.skipBlockComment();
      else if (code === SLASH && text.charCodeAt(this.offset + 1) === SLASH) this.offset = this.endOfLine();
      else return;
      this.spaced = true;
    }
  }

  private endOfLine(): number {
    const end = this.text.indexOf('\n', this.offset);
    return end < 0 ? this.text.length : end;
  }

  private skipBlockComment(): void {
    const end = this.text.indexOf('*/', this.offset + 2);
    if (end < 0) fatal(this.take('other', this.offset + 2), 'unterminated comment');
    for (let at = this.offset; at < end; at++) {
      if (this.text.charCodeAt(at) !== NEWLINE) continue;
      this.line++;
      this.lineStart = at + 1;
    }
    this.offset = end + 2;
  }

  private scan(): Token {
    const { text, offset } = this;
    if (offset >= text.length) return this.take('end', offset);
    const code = text.charCodeAt(offset);
    if (standsAlone(code)) return this.take('punctuator', offset + 1);
    if (isNameStart(code)) return this.scanName();
    if (isDigit(code) || (code === DOT && isDigit(text.charCodeAt(offset + 1)))) {
      return this.take('number', this.match(NUMBER));
    }
    if (code === DOUBLE_QUOTE || code === APOSTROPHE) return this.scanQuoted(offset);
    const end = this.match(PUNCTUATOR);
    return end > offset ? this.take('punctuator', end) : this.scanExtendedName();
  }

  private scanName(): Token {
    let end = this.offset;
    let code: number;
    do code = this.text.charCodeAt(++end);
    while (isNameStart(code) || isDigit(code));
    if (code > 127 || code === BACKSLASH) return this.scanExtendedName();
    const quoted = code === DOUBLE_QUOTE || code === APOSTROPHE;
    if (quoted && LITERAL_PREFIXES.has(this.text.slice(this.offset, end))) return this.scanQuoted(end);
    return this.take('name', end);
  }

  private scanExtendedName(): Token {
    const end = this.match(EXTENDED_NAME);
    if (end === this.offset) return this.take('other', end + ((this.text.codePointAt(end) ?? 0) > 0xffff ? 2 : 1));
    const token = this.take('name', end);
    const image = token.image.replace(/\\u.{4}|\\U.{8}/g, (name) =>
      String.fromCodePoint(Number.parseInt(name.slice(2), 16)),
    );
    return { ...token, image };
  }

  private scanQuoted(opening: number): Token {
    const { text } = this;
    const delimiter = text.charCodeAt(opening);
    for (let at = opening + 1; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === delimiter) return this.take(code === DOUBLE_QUOTE ? 'string' : 'character', at + 1);
      if (code === NEWLINE) break;
      if (code === BACKSLASH && text.charCodeAt(at + 1) !== NEWLINE) at++;
    }
    return this.take('other', this.endOfLine());
  }

  private passSplices(): void {
    while (this.nextSplice < this.splices.length && this.splices[this.nextSplice] <= this.offset) {
      this.lineStart = Math.max(this.lineStart, this.splices[this.nextSplice++]);
      this.line++;
    }
  }

  private take(kind: TokenKind, end: number): Token {
    this.passSplices();
    const token: Token = {
      kind,
      image: this.text.slice(this.offset, end),
      origin: this.origin,
      line: this.line,
      column: this.offset - this.lineStart + 1,
      spaced: this.spaced,
      frozen: false,
      expandedFrom: undefined,
    };
    this.offset = end;
    this.startedLine = this.atLineStart;
    this.atLineStart = false;
    this.spaced = false;
    return token;
  }
}

/** The tokens of a short text that no file holds. */
export function tokenize(text: string, file = '<built-in>'): Token[] {
  const lexer = new Lexer({ file, text, lineShift: 0, system: false });
  const tokens: Token[] = [];
  for (let token = lexer.next(); token.kind !== 'end'; token = lexer.next()) tokens.push(token);
  return tokens;
}

/** The one token that a text spells, if it does. */
export function singleToken(text: string): Token | undefined {
  if (text.startsWith('/*')) return undefined;
  const token = new Lexer({ file: '<built-in>', text, lineShift: 0, system: false }).next();
  return token.image === text ? token : undefined;
}
