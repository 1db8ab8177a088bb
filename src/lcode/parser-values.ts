/** Reads the leaves of Lcode's syntax: numbers, strings, types, attributes, positions. */
import type { IToken } from 'chevrotain';
import type { SourcePosition } from '../support/diagnostics.js';
import { encodeFloat, FLOAT_FORMATS, parseFloatLiteral } from '../support/exact-float.js';
import { intConstant, isFloatType } from './builder.js';
import type {
  FloatConstant,
  IntConstant,
  IntType,
  Linkage,
  PassedType,
  ScalarType,
  Signature,
  SymbolAddress,
} from './ir.js';
import {
  type AttributeSyntax,
  type Details,
  Numeral,
  type OperandSyntax,
  type PassedTypeSyntax,
  RawBits,
  type SignatureSyntax,
  Text,
} from './parser-grammar.js';

/** A mistake at a token; `parseModule` adds the file and the source line. */
export class Mistake extends Error {
  constructor(
    message: string,
    readonly token: IToken,
  ) {
    super(message);
  }
}

export const TYPES: readonly ScalarType[] = ['i32', 'i64', 'f32', 'f64', 'f80', 'pred'];
const MAX_NUMERAL_LENGTH = 200;

export function readChoice<T extends string>(token: IToken, choices: readonly T[]): T {
  const choice = choices.find((each) => each === token.image);
  if (!choice) throw new Mistake(`expected one of ${choices.join(', ')}, found '${token.image}'`, token);
  return choice;
}

/** Takes the signed and the unsigned range of that many bits. */
export function readInteger(token: IToken, bits = 64): bigint {
  const match = /^([+-]?)(0x[\da-f]+|\d+)$/i.exec(token.image);
  if (!match) throw new Mistake(`expected an integer, found '${token.image}'`, token);
  const magnitude = token.image.length > MAX_NUMERAL_LENGTH ? 1n << 128n : BigInt(match[2]);
  const value = match[1] === '-' ? -magnitude : magnitude;
  if (value !== BigInt.asIntN(bits, value) && value !== BigInt.asUintN(bits, value)) {
    throw new Mistake(`the number does not fit in ${bits} bits`, token);
  }
  return value;
}

export function readCount(token: IToken): number {
  const count = Number(readInteger(token));
  if (count < 0 || !Number.isSafeInteger(count)) throw new Mistake('expected a count from 0 to 2^53', token);
  return count;
}

export function readReal(token: IToken): number {
  const value = token.tokenType === Numeral ? Number(token.image) : Number.NaN;
  if (!Number.isFinite(value)) throw new Mistake(`expected a number, found '${token.image}'`, token);
  return value;
}

function unquote(text: string, token: IToken): string {
  try {
    return JSON.parse(text);
  } catch {
    throw new Mistake('the string has a control character or an escape that JSON does not allow', token);
  }
}

export function readText(token: IToken): string {
  if (token.tokenType !== Text) throw new Mistake(`expected a string, found '${token.image}'`, token);
  return unquote(token.image, token);
}

export function readSymbolName(token: IToken): string {
  return token.image[1] === '"' ? unquote(token.image.slice(1), token) : token.image.slice(1);
}

export function readOffset({ offset }: OperandSyntax): bigint {
  return offset ? BigInt.asIntN(64, readInteger(offset)) : 0n;
}

/** What a function or a data object needs to know of the module around it. */
export interface ModuleScope {
  readonly pointer: IntType;
  readonly signatures: ReadonlyMap<string, Signature>;
}

export function readSymbol(syntax: OperandSyntax, scope: ModuleScope, isCallee: boolean): SymbolAddress {
  const name = readSymbolName(syntax.token);
  const isFunction = syntax.prefix ? syntax.prefix.image === 'func' : isCallee || scope.signatures.has(name);
  return { kind: 'symbol', type: scope.pointer, name, offset: readOffset(syntax), isFunction };
}

export function looksFloating(token: IToken): boolean {
  return token.tokenType === RawBits || (!token.image.includes('x') && /[.e]/.test(token.image));
}

export function readConstant(token: IToken, type: ScalarType): IntConstant | FloatConstant {
  if (!isFloatType(type)) return intConstant(type, readInteger(token, type === 'pred' ? 1 : Number(type.slice(1))));
  if (token.tokenType === RawBits) {
    const bits = BigInt(`0x${token.image.slice(1)}`);
    if (bits >> BigInt(type.slice(1)) !== 0n) throw new Mistake(`too many bits for ${type}`, token);
    return { kind: 'float', type, bits };
  }
  const value =
    token.image.length > MAX_NUMERAL_LENGTH ? undefined : parseFloatLiteral(token.image.replace(/^[+-]/, ''));
  if (!value) throw new Mistake('expected a floating constant of at most 200 characters', token);
  return {
    kind: 'float',
    type,
    bits: encodeFloat({ ...value, negative: token.image[0] === '-' }, FLOAT_FORMATS[type]),
  };
}

function readPassedType({ start, parts }: PassedTypeSyntax): PassedType {
  if (!parts) return readChoice(start, ['i32', 'i64', 'f32', 'f64', 'f80']);
  if (parts.length < 2 || parts.length > 3) throw new Mistake('expected {SIZE, ALIGN} or {SIZE, ALIGN, TYPE}', start);
  const aggregate = { size: readCount(parts[0]), align: readCount(parts[1]) };
  return parts[2] ? { ...aggregate, homogeneous: readChoice(parts[2], ['f32', 'f64', 'f80']) } : aggregate;
}

export function readSignature({ params, result, namedParams }: SignatureSyntax): Signature {
  return {
    params: params.map(({ type }) => readPassedType(type)),
    result: result && readPassedType(result),
    namedParams,
  };
}

export function readPosition({ position }: Details, defaultFile: string): SourcePosition | undefined {
  if (!position) return undefined;
  const file = position.file ? readText(position.file) : defaultFile;
  return { file, line: readCount(position.line), column: readCount(position.column) };
}

/** A bracketed list, checked against the names that its place allows. */
export class Attributes {
  private readonly list: readonly AttributeSyntax[];

  constructor({ attributes }: Details, allowed: readonly string[]) {
    this.list = attributes;
    const unknown = attributes.find(({ name }) => !allowed.includes(name.image))?.name;
    if (unknown) throw new Mistake(`unknown attribute '${unknown.image}'; known here: ${allowed.join(', ')}`, unknown);
  }

  private named(name: string): AttributeSyntax[] {
    return this.list.filter((attribute) => attribute.name.image === name);
  }

  flag(name: string): true | undefined {
    const [found] = this.named(name);
    if (found?.value || found?.signature) throw new Mistake(`'${name}' takes no value`, found.name);
    return found ? true : undefined;
  }

  values<T>(name: string, read: (token: IToken) => T): T[] {
    return this.named(name).map((found) => {
      if (!found.value) throw new Mistake(`'${name}' needs a value`, found.name);
      return read(found.value);
    });
  }

  value<T>(name: string, read: (token: IToken) => T): T | undefined {
    return this.values(name, read).at(-1);
  }

  signature(): Signature | undefined {
    const [found] = this.named('signature');
    if (found && !found.signature) throw new Mistake('expected signature=(TYPES) -> TYPE', found.name);
    return found?.signature && readSignature(found.signature);
  }

  linkage(): Linkage {
    return this.flag('local') ? 'local' : this.flag('weak') ? 'weak' : 'global';
  }
}
