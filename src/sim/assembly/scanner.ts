/** The characters of GNU assembly: blanks, comments, names, numbers and strings, read on demand. */
import { type InputError, inputError, type SourcePosition } from '../../support/diagnostics.js';
import { encodeText, lineOf, normalizeText, type SourceText } from '../../support/source-text.js';

const NAME = /[A-Za-z_.$?\x80-\uffff][\w.$?\x80-\uffff]*/y;
const DIGITS = /\d\w*/y;
const STRING = /"((?:[^"\\\n]|\\.)*)"/y;
const ESCAPE = /\\(?:([0-7]{1,3})|x([\da-fA-F]+)|(.))/g;
const NAMED_ESCAPES: Readonly<Record<string, number>> = { b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };

/** A place in a source, cheap to keep for every instruction. */
export interface Mark {
  readonly source: SourceText;
  readonly line: number;
  readonly offset: number;
}

export function positionOf({ source, line, offset }: Mark): SourcePosition {
  const lineStart = offset === 0 ? 0 : source.text.lastIndexOf('\n', offset - 1) + 1;
  return { file: source.file, line, column: offset - lineStart + 1 };
}

export function errorAt(mark: Mark, message: string): InputError {
  return inputError(message, positionOf(mark), lineOf(mark.source.text, mark.line));
}

function stringBytes(body: string): Uint8Array {
  const parts: Uint8Array[] = [];
  let done = 0;
  for (const { 0: whole, 1: octal, 2: hex, 3: letter, index } of body.matchAll(ESCAPE)) {
    const number = octal ? Number.parseInt(octal, 8) : hex ? Number.parseInt(hex.slice(-2), 16) : NAMED_ESCAPES[letter];
    if (index > done) parts.push(encodeText(body.slice(done, index)));
    parts.push(number === undefined ? encodeText(letter) : Uint8Array.of(number));
    done = index + whole.length;
  }
  return Buffer.concat([...parts, encodeText(body.slice(done))]);
}

export class Scanner {
  readonly source: SourceText;
  private readonly text: string;
  offset = 0;
  private line = 1;

  constructor(source: SourceText) {
    this.text = normalizeText(source.text);
    this.source = { file: source.file, text: this.text };
  }

  /** The next character after blanks and comments, or '' at the end of the file. */
  peek(): string {
    for (const { text } = this; this.offset < text.length; ) {
      const next = text[this.offset];
      if (next === ' ' || next === '\t' || next === '\f') this.offset++;
      else if (next === '/' && text[this.offset + 1] === '/') this.skipLine();
      else if (next === '/' && text[this.offset + 1] === '*') this.skipBlockComment();
      else return next;
    }
    return '';
  }

  private skipBlockComment(): void {
    const end = this.text.indexOf('*/', this.offset + 2);
    if (end < 0) throw errorAt({ source: this.source, line: this.line, offset: this.offset }, 'unterminated comment');
    for (; this.offset < end + 2; this.offset++) if (this.text[this.offset] === '\n') this.line++;
  }

  /** Moves to the end of the line. */
  skipLine(): void {
    const end = this.text.indexOf('\n', this.offset);
    this.offset = end < 0 ? this.text.length : end;
  }

  mark(): Mark {
    this.peek();
    return { source: this.source, line: this.line, offset: this.offset };
  }

  rewind(mark: Mark): void {
    this.line = mark.line;
    this.offset = mark.offset;
  }

  error(message: string): InputError {
    return errorAt(this.mark(), message);
  }

  unexpected(wanted: string): InputError {
    const next = this.peek();
    return this.error(
      `expected ${wanted} but found ${next === '' || next === '\n' ? 'the end of the line' : `'${next}'`}`,
    );
  }

  accept(token: string): boolean {
    if (this.peek() !== token[0] || (token.length > 1 && !this.text.startsWith(token, this.offset))) return false;
    this.offset += token.length;
    if (token === '\n') this.line++;
    return true;
  }

  expect(token: string): void {
    if (!this.accept(token)) throw this.unexpected(`'${token}'`);
  }

  atStatementEnd(): boolean {
    const next = this.peek();
    return next === '\n' || next === ';' || next === '}' || next === '';
  }

  skipStatement(): void {
    while (!this.atStatementEnd()) if (this.match(STRING) === undefined) this.offset++;
  }

  /** The pattern must be sticky. */
  match(pattern: RegExp): string | undefined {
    this.peek();
    const start = this.offset;
    pattern.lastIndex = start;
    if (!pattern.test(this.text)) return undefined;
    this.offset = pattern.lastIndex;
    return this.text.slice(start, this.offset);
  }

  word(): string | undefined {
    return this.match(NAME);
  }

  digits(): string | undefined {
    return this.match(DIGITS);
  }

  /** A `#` straight after a name says that it is a symbol's, whatever it looks like. */
  acceptSymbolSuffix(): boolean {
    if (this.text[this.offset] !== '#') return false;
    this.offset++;
    return true;
  }

  symbol(): string {
    const name = this.word();
    if (name === undefined) throw this.unexpected('a name');
    this.acceptSymbolSuffix();
    return name;
  }

  string(): Uint8Array {
    const quoted = this.match(STRING);
    if (quoted === undefined)
      throw this.peek() === '"' ? this.error('unterminated string') : this.unexpected('a string');
    return stringBytes(quoted.slice(1, -1));
  }

  /** Reads one or more items with commas between them. */
  list(readItem: () => void): void {
    do readItem();
    while (this.accept(','));
  }
}
