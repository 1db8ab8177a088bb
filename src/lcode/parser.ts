/** Reads Lcode text, as docs/lcode.md describes it, into a module that the verifier accepts. */
import { type IToken, Lexer } from 'chevrotain';
import { type Diagnostic, InputError } from '../support/diagnostics.js';
import { once } from '../support/memo.js';
import { encodeText, lineOf, normalizeText, type SourceText } from '../support/source-text.js';
import { TYPE_BYTES } from './builder.js';
import { type DataLayout, ILP32, LP64 } from './data-layout.js';
import type { DataObject, Module, Relocation } from './ir.js';
import { FunctionReader } from './parser-function.js';
import {
  type DataSyntax,
  LcodeGrammar,
  type ModuleSyntax,
  Numeral,
  type OperandSyntax,
  RawBits,
  SymbolName,
  Text,
  TOKENS,
} from './parser-grammar.js';
import {
  Attributes,
  looksFloating,
  Mistake,
  type ModuleScope,
  readChoice,
  readConstant,
  readCount,
  readInteger,
  readSignature,
  readSymbol,
  readSymbolName,
  readText,
} from './parser-values.js';
import { FORMAT_VERSION } from './text-format.js';
import { findProblems } from './verifier.js';

const MAX_INITIALISED_BYTES = 64 * 1024 * 1024;
const MAX_DIAGNOSTICS = 20;
const ITEM_TYPES = ['i8', 'i16', 'i32', 'i64', 'f32', 'f64', 'f80'] as const;

function littleEndian(value: bigint, size: number): Uint8Array {
  return Uint8Array.from({ length: size }, (_, index) => Number((value >> BigInt(8 * index)) & 0xffn));
}

function readBytes({ token, type }: OperandSyntax): Uint8Array {
  if (token.tokenType === Text) return encodeText(readText(token));
  if (token.tokenType === RawBits && !type) {
    if (token.image.length % 2 === 0) throw new Mistake('expected two hexadecimal digits for each byte', token);
    return Buffer.from(token.image.slice(1), 'hex');
  }
  if (token.tokenType !== Numeral && token.tokenType !== RawBits) throw new Mistake('data must be constant', token);
  const itemType = type ? readChoice(type, ITEM_TYPES) : looksFloating(token) ? 'f64' : 'i32';
  if (itemType === 'i8') return littleEndian(readInteger(token, 8), 1);
  if (itemType === 'i16') return littleEndian(readInteger(token, 16), 2);
  const constant = readConstant(token, itemType);
  return littleEndian(constant.kind === 'int' ? constant.value : constant.bits, TYPE_BYTES[itemType]);
}

function readData(syntax: DataSyntax, scope: ModuleScope): DataObject {
  const attributes = new Attributes(syntax, ['local', 'weak', 'readonly', 'size', 'align']);
  const pieces: { offset: number; content: Uint8Array }[] = [];
  const relocations: Relocation[] = [];
  let [offset, initialised] = [0, 0];
  for (const item of syntax.items) {
    if (item.prefix?.image === 'zero') offset += readCount(item.token);
    else if (item.token.tokenType === SymbolName) {
      relocations.push({ offset, target: readSymbol(item, scope, false) });
      offset += TYPE_BYTES[scope.pointer];
    } else {
      const content = readBytes(item);
      pieces.push({ offset, content });
      initialised = offset += content.length;
      if (offset > MAX_INITIALISED_BYTES) throw new Mistake('more than 64 MB of initial values', item.token);
    }
  }
  const bytes = new Uint8Array(initialised);
  for (const piece of pieces) bytes.set(piece.content, piece.offset);
  return {
    name: readSymbolName(syntax.name),
    linkage: attributes.linkage(),
    size: attributes.value('size', readCount) ?? offset,
    align: attributes.value('align', readCount) ?? 8,
    readOnly: attributes.flag('readonly') ?? false,
    bytes,
    relocations,
  };
}

function readLayout(attributes: Attributes): DataLayout {
  const usual = attributes.value('pointer', (token) => readChoice(token, ['i32', 'i64'])) === 'i32' ? ILP32 : LP64;
  return {
    pointer: usual.pointer,
    longDouble: attributes.value('longdouble', (token) => readChoice(token, ['f64', 'f80'])) ?? usual.longDouble,
    stackAlignment: attributes.value('stackalign', readCount) ?? usual.stackAlignment,
  };
}

function readModule(syntax: ModuleSyntax, sourceName: string, places: Map<object, IToken>): Module {
  const attributes = new Attributes(syntax, ['file', 'pointer', 'longdouble', 'stackalign']);
  const file = attributes.value('file', readText) ?? sourceName;
  const layout = readLayout(attributes);
  const signatures = new Map(
    syntax.functions.map((each) => [readSymbolName(each.name), readSignature(each.signature)]),
  );
  const scope = { pointer: layout.pointer, signatures };
  const data = syntax.data.map((each) => readData(each, scope));
  for (const [index, object] of data.entries()) places.set(object, syntax.data[index].name);
  const functions = syntax.functions.map((each) => new FunctionReader(each, scope, file, places).func);
  return { file, layout, functions, data };
}

function diagnosticAt({ file, text }: SourceText, message: string, line: number, column: number): Diagnostic {
  return { severity: 'error', message, position: { file, line, column }, sourceLine: lineOf(text, line) };
}

/** Analysing the grammar takes longer than reading most files. */
const recognisers = once(() => ({
  lexer: new Lexer(TOKENS, { positionTracking: 'onlyStart', recoveryEnabled: false }),
  grammar: new LcodeGrammar(),
}));

function readSyntax(source: SourceText): ModuleSyntax {
  const { lexer, grammar } = recognisers();
  const { tokens, errors } = lexer.tokenize(`${source.text}\n`);
  const start = tokens.findIndex(({ image }) => image !== '\n');
  if (tokens[start]?.image === 'lcode' && tokens[start + 1]?.tokenType === Numeral) {
    const version = tokens[start + 1];
    const message = `this is Lcode version ${version.image}, and epicc reads version ${FORMAT_VERSION}`;
    if (version.image !== String(FORMAT_VERSION)) throw new Mistake(message, version);
  }
  if (errors.length > 0) {
    const { offset, line = 1, column = 1 } = errors[0];
    const found = source.text[offset];
    const message = found === '"' ? 'the string does not end on its line' : `unexpected character '${found}'`;
    throw new InputError([diagnosticAt(source, message, line, column)]);
  }
  grammar.input = tokens;
  const syntax = grammar.module();
  const [error] = grammar.errors;
  if (error)
    throw new Mistake(error.message, Number.isNaN(error.token.startOffset) ? tokens[tokens.length - 1] : error.token);
  return syntax;
}

/** Throws an `InputError` for a mistake of syntax, and for whatever the verifier finds. */
export function parseModule({ file, text }: SourceText): Module {
  const source = { file, text: normalizeText(text) };
  const at = (message: string, token: IToken | undefined): Diagnostic =>
    diagnosticAt(source, message, token?.startLine ?? 1, token?.startColumn ?? 1);
  try {
    const places = new Map<object, IToken>();
    const module = readModule(readSyntax(source), file, places);
    const problems = findProblems(module).slice(0, MAX_DIAGNOSTICS);
    if (problems.length > 0)
      throw new InputError(problems.map(({ message, culprit }) => at(message, places.get(culprit))));
    return module;
  } catch (error) {
    throw error instanceof Mistake ? new InputError([at(error.message, error.token)]) : error;
  }
}
