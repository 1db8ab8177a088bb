/** The values of integer, character and string tokens, for `#if` and for the checker. */
import { encodeText } from '../../support/source-text.js';
import { fail, unsupported } from '../report.js';
import type { Token } from './token.js';

export interface IntegerLiteral {
  readonly value: bigint;
  readonly decimal: boolean;
  readonly unsigned: boolean;
  /** How many `l`s its suffix has. */
  readonly longs: number;
}

export function isFloatLiteral(image: string): boolean {
  return /^(?:\d*[.e]|0x[\da-f]*[.p])/i.test(image);
}

export function integerLiteral(token: Token): IntegerLiteral {
  const [, digits, suffix] = /^(0x[\da-f]+|0b[01]+|\d+)(.*)$/i.exec(token.image) ?? fail(token, 'invalid number');
  if (suffix !== '' && !/^(?:[uU](?:ll|LL|[lL])?|(?:ll|LL|[lL])[uU]?)$/.test(suffix)) {
    if (/^[ul]*[ij][ul]*$/i.test(suffix)) unsupported(token, 'an imaginary (_Complex) constant');
    fail(token, `invalid suffix '${suffix}' on an integer constant`);
  }
  const octal = /^0\d/.test(digits);
  if (octal && /[89]/.test(digits)) fail(token, `invalid digit in the octal constant '${digits}'`);
  const tooLong = digits.length > 100 && digits.replace(/^0[xb]?0*/i, '').length > 64;
  const value = tooLong ? undefined : BigInt(octal ? `0o${digits}` : digits);
  if (value === undefined || value >> 64n !== 0n) fail(token, 'the integer constant is too large for any type');
  const unsigned = /u/i.test(suffix);
  return { value, decimal: digits[0] !== '0', unsigned, longs: suffix.length - Number(unsigned) };
}

export type LiteralPrefix = '' | 'u8' | 'u' | 'U' | 'L';

const UNIT_BYTES: Readonly<Record<LiteralPrefix, number>> = { '': 1, u8: 1, u: 2, U: 4, L: 4 };
const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, e: 27, E: 27, f: 12, n: 10, r: 13, t: 9, v: 11 };
const PIECE = /\\(?:([0-7]{1,3})|x([\da-fA-F]*)|u([\da-fA-F]{4})|U([\da-fA-F]{8})|(.))|[^\\]+/gsu;

export function prefixOf({ image }: Token): LiteralPrefix {
  if (image.startsWith('u8')) return 'u8';
  const first = image[0];
  return first === 'u' || first === 'U' || first === 'L' ? first : '';
}

/** In a wide literal, a byte that was not UTF-8 is read as Latin-1. */
function appendText(units: number[], text: string, unitBytes: number): void {
  if (unitBytes === 1) {
    for (const byte of encodeText(text)) units.push(byte);
    return;
  }
  for (const character of text) {
    const code = character.codePointAt(0) ?? 0;
    if (code >= 0xdc80 && code <= 0xdcff) units.push(code & 0xff);
    else if (code > 0xffff && unitBytes === 2) units.push(character.charCodeAt(0), character.charCodeAt(1));
    else units.push(code);
  }
}

function appendUnits(units: number[], token: Token, unitBytes: number): void {
  const body = token.image.slice(prefixOf(token).length + 1, -1);
  for (const [piece, octal, hex, short, long, escaped] of body.matchAll(PIECE)) {
    if (hex === '') fail(token, "'\\x' is not followed by a hexadecimal digit");
    if (escaped === 'u' || escaped === 'U') fail(token, 'incomplete universal character name');
    if (octal) units.push(Number.parseInt(octal, 8) % 256 ** unitBytes);
    else if (hex) units.push(Number.parseInt(hex.slice(-2 * unitBytes), 16));
    else if (short ?? long) {
      const code = Number.parseInt(short ?? long, 16);
      if (code > 0x10ffff || (code >= 0xd800 && code < 0xe000)) fail(token, `'${piece}' is not a valid character`);
      appendText(units, String.fromCodePoint(code), unitBytes);
    } else if (escaped in ESCAPES) units.push(ESCAPES[escaped]);
    else appendText(units, escaped ?? piece, unitBytes);
  }
}

export interface StringLiteral {
  readonly prefix: LiteralPrefix;
  /** Without the terminating zero. */
  readonly units: readonly number[];
}

export function joinedPrefix(tokens: readonly Token[]): LiteralPrefix {
  return tokens.map(prefixOf).find((written) => written !== '') ?? '';
}

/** Joins adjacent string tokens. */
export function stringLiteral(tokens: readonly Token[]): StringLiteral {
  const prefix = joinedPrefix(tokens);
  const units: number[] = [];
  for (const token of tokens) {
    if (prefixOf(token) !== '' && prefixOf(token) !== prefix) fail(token, 'adjacent strings have different prefixes');
    appendUnits(units, token, UNIT_BYTES[prefix]);
  }
  return { prefix, units };
}

export function stringText(tokens: readonly Token[]): string {
  return Buffer.from(stringLiteral(tokens).units).toString('utf8');
}

/** Plain `char` and `wchar_t` are signed. Several characters make an `int`, the first one highest. */
export function characterValue(token: Token): bigint {
  const { prefix, units } = stringLiteral([token]);
  if (units.length === 0) fail(token, 'empty character constant');
  const last = units[units.length - 1];
  if (prefix !== '') return BigInt(prefix === 'L' ? last | 0 : last);
  return BigInt(units.length === 1 ? (last << 24) >> 24 : units.reduce((value, unit) => (value << 8) | unit));
}
