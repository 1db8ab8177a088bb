/** Preprocessing tokens, and where they come from. */
import type { SourcePosition } from '../../support/diagnostics.js';
import { lineOf } from '../../support/source-text.js';

/** One reading of a file. `#line` starts another origin in the same text. */
export interface Origin {
  readonly file: string;
  readonly text: string;
  /** What `#line` adds to physical line numbers. */
  readonly lineShift: number;
  readonly system: boolean;
  readonly includedAt?: Token;
}

/** A `pragma` token's image is the text after `#pragma`. */
export type TokenKind = 'name' | 'number' | 'character' | 'string' | 'punctuator' | 'other' | 'pragma' | 'end';

export interface Token {
  readonly kind: TokenKind;
  readonly image: string;
  readonly origin: Origin;
  /** Physical, before `#line`. */
  readonly line: number;
  readonly column: number;
  /** White space comes before it. */
  readonly spaced: boolean;
  /** A macro's name met within that macro's own expansion, which is never expanded again. */
  readonly frozen: boolean;
  /** For a token of a macro's body, the name that called the macro. */
  readonly expandedFrom: Token | undefined;
}

export function copyToken(
  token: Token,
  spaced: boolean,
  expandedFrom = token.expandedFrom,
  frozen = token.frozen,
): Token {
  const { kind, image, origin, line, column } = token;
  return { kind, image, origin, line, column, spaced, frozen, expandedFrom };
}

/** A new token in the place of another. */
export function replaceToken(token: Token, kind: TokenKind, image: string): Token {
  const { origin, line, column, spaced, expandedFrom } = token;
  return { kind, image, origin, line, column, spaced, frozen: false, expandedFrom };
}

export function outermostUse(token: Token): Token {
  let use = token;
  while (use.expandedFrom) use = use.expandedFrom;
  return use;
}

export function spelledAt({ origin, line, column }: Token): SourcePosition {
  return { file: origin.file, line: line + origin.lineShift, column };
}

/** Where the user sees the token: for one from a macro, at the macro's use. */
export function positionOf(token: Token): SourcePosition {
  return spelledAt(outermostUse(token));
}

export function sourceLineOf(token: Token): string | undefined {
  return lineOf(token.origin.text, token.line);
}

export function spell(tokens: readonly Token[]): string {
  return tokens.map((token, index) => (index > 0 && token.spaced ? ` ${token.image}` : token.image)).join('');
}

export function quote(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;
}

export function unquote(image: string): string {
  return image.slice(image.indexOf('"') + 1, -1).replace(/\\(["\\])/g, '$1');
}
