/** The GNU as directives that do not depend on the instruction set: sections, data, symbols and source lines. */
import { encodeFloat, FLOAT_FORMATS, type FloatFormat, negate, parseFloatLiteral } from '../../support/exact-float.js';
import { decodeText } from '../../support/source-text.js';
import type { ExpressionParser } from './expression.js';
import { MAX_DATA_BYTES, type ObjectBuilder, type Section, type SectionKind } from './object.js';
import { errorAt, type Scanner } from './scanner.js';

export interface Assembler {
  readonly scanner: Scanner;
  readonly parser: ExpressionParser;
  readonly object: ObjectBuilder;
}

export type Directive<Context = Assembler> = (assembler: Context) => void;

const MAX_ALIGNMENT_BITS = 24;
const MAX_FILLED_BYTES = 1 << 24;
const MAX_INT = 0x7fff_ffff;
const SMALL_COMMON_BYTES = 8;

function sectionKind(name: string, flags: string | undefined): SectionKind {
  if (/^\.(sdata|sbss|srodata)(\.|$)/.test(name)) return 'small';
  if (/^\.bss(\.|$)/.test(name)) return 'zero';
  if (/^\.(debug|comment|note|IA_64\.unwind|eh_frame)/.test(name)) return 'unloaded';
  if (/^\.text(\.|$)/.test(name) || flags?.includes('x')) return 'code';
  if (flags === undefined) return /^\.rodata(\.|$)/.test(name) ? 'constant' : 'data';
  return flags.includes('w') ? 'data' : 'constant';
}

function enter(object: ObjectBuilder, name: string, flags?: string): void {
  object.switchTo(object.sectionNamed(name, sectionKind(name, flags)));
}

function section({ scanner, object }: Assembler): void {
  const name = scanner.peek() === '"' ? decodeText(scanner.string()) : scanner.match(/[^\s,;"]+/y);
  if (name === undefined) throw scanner.unexpected('the name of a section');
  enter(object, name, scanner.accept(',') ? decodeText(scanner.string()) : undefined);
  scanner.skipStatement();
}

function popSection({ scanner, object }: Assembler): void {
  const saved = object.sectionStack.pop();
  if (!saved) throw scanner.error('.popsection has no .pushsection');
  object.switchTo(saved);
}

function appendInteger(target: Section, value: bigint, size: number): void {
  for (let index = 0; index < size; index++) target.append(Number((value >> BigInt(8 * index)) & 0xffn));
}

export function integers({ scanner, parser, object }: Assembler, size: number, isAligned: boolean): void {
  const target = object.section;
  if (target.kind === 'unloaded') scanner.skipStatement();
  if (scanner.atStatementEnd()) return;
  if (isAligned) target.align(size);
  const range = [-(1n << BigInt(8 * size - 1)), (1n << BigInt(8 * size)) - 1n] as const;
  scanner.list(() => {
    const mark = scanner.mark();
    const expression = parser.expression();
    if (typeof expression !== 'bigint') {
      object.fixups.push({ expression, mark, range, data: { section: target, offset: target.size, size } });
      target.size += size;
    } else if (expression < -range[1] || expression > range[1]) {
      throw errorAt(mark, `${expression} does not fit in ${8 * size} bits`);
    } else {
      appendInteger(target, expression, size);
    }
  });
}

export function floats({ scanner, object }: Assembler, format: FloatFormat, size: number): void {
  object.section.align(size);
  scanner.list(() => {
    const isNegative = scanner.accept('-');
    const mark = scanner.mark();
    const value = parseFloatLiteral(scanner.match(/[\d.]+(?:e[+-]?\d+)?/iy) ?? '');
    if (!value) throw errorAt(mark, 'expected a floating-point number');
    appendInteger(object.section, encodeFloat(isNegative ? negate(value) : value, format), size);
  });
}

export function strings({ scanner, object }: Assembler, isTerminated: boolean): void {
  scanner.list(() => {
    for (const byte of scanner.string()) object.section.append(byte);
    if (isTerminated) object.section.append(0);
  });
}

function skip({ scanner, parser, object }: Assembler): void {
  const mark = scanner.mark();
  const count = parser.number(0, Number.MAX_SAFE_INTEGER);
  const fill = scanner.accept(',') ? parser.number(-128, 255) & 0xff : 0;
  const limit = fill === 0 ? MAX_DATA_BYTES : MAX_FILLED_BYTES;
  if (object.section.size + count > limit) throw errorAt(mark, `the section passes the limit of ${limit >> 20} MB`);
  if (fill === 0) object.section.size += count;
  else for (let index = 0; index < count; index++) object.section.append(fill);
}

function alignment({ scanner, parser }: Assembler): number {
  const mark = scanner.mark();
  const bytes = parser.number(0, 1 << MAX_ALIGNMENT_BITS) || 1;
  if (bytes & (bytes - 1)) throw errorAt(mark, 'an alignment must be a power of two');
  return bytes;
}

/** Code is never padded: where it lies costs nothing, so the padding should not either. */
function align({ scanner, object }: Assembler, bytes: number): void {
  object.section.align(object.section.kind === 'code' ? Math.min(bytes, 16) : bytes);
  scanner.skipStatement();
}

function common(assembler: Assembler, isLocal: boolean): void {
  const { scanner, parser, object } = assembler;
  const mark = scanner.mark();
  const name = scanner.symbol();
  scanner.expect(',');
  const size = parser.number(0, Number.MAX_SAFE_INTEGER);
  if (size > MAX_DATA_BYTES) throw errorAt(mark, `'${name}' passes the limit of ${MAX_DATA_BYTES >> 20} MB`);
  object.define(name, { kind: 'common', size, alignment: scanner.accept(',') ? alignment(assembler) : 16, mark });
  if (!isLocal && !object.locals.has(name)) object.bindings.set(name, 'global');
}

export const isSmallCommon = (size: number): boolean => size <= SMALL_COMMON_BYTES;

function global({ scanner, object }: Assembler): void {
  scanner.list(() => {
    const name = scanner.symbol();
    if (!object.bindings.has(name)) object.bindings.set(name, 'global');
  });
}

function set({ scanner, parser, object }: Assembler): void {
  const mark = scanner.mark();
  const name = scanner.symbol();
  scanner.expect(',');
  object.define(name, { kind: 'alias', expression: parser.expression(), mark });
}

function type({ scanner, object }: Assembler): void {
  const name = scanner.symbol();
  scanner.expect(',');
  if (scanner.match(/[@%]function/y)) object.functions.add(name);
  scanner.skipStatement();
}

function file({ scanner, parser, object }: Assembler): void {
  if (scanner.peek() !== '"') {
    const number = parser.number(0, MAX_INT);
    while (scanner.peek() === '"') object.sourceFiles.set(number, decodeText(scanner.string()));
  }
  scanner.skipStatement();
}

function loc({ scanner, object }: Assembler): void {
  const mark = scanner.mark();
  const [number, line, column] = [scanner.digits(), scanner.digits(), scanner.digits() ?? 1].map(Number);
  const name = object.sourceFiles.get(number);
  if (name === undefined || !Number.isInteger(line + column)) {
    throw errorAt(mark, '.loc needs the number of a .file, and a line');
  }
  object.sourcePosition = line === 0 ? undefined : { file: name, line, column: Math.max(column, 1) };
  scanner.skipStatement();
}

/** Each key is a list of names. */
export function directiveTable<Context>(
  rows: Readonly<Record<string, Directive<Context>>>,
): ReadonlyMap<string, Directive<Context>> {
  const entries = Object.entries(rows).flatMap(([names, row]) => names.split(' ').map((name) => [name, row] as const));
  return new Map(entries);
}

/** Directives that add to a section or change it; the target first finishes the instructions that it holds. */
export const CONTENT_DIRECTIVES = directiveTable<Assembler>({
  '.text': ({ object }) => enter(object, '.text'),
  '.data': ({ object }) => enter(object, '.data'),
  '.bss': ({ object }) => enter(object, '.bss'),
  '.sdata': ({ object }) => enter(object, '.sdata'),
  '.sbss': ({ object }) => enter(object, '.sbss'),
  '.rodata': ({ object }) => enter(object, '.rodata'),
  '.section': section,
  '.pushsection': (assembler) => {
    assembler.object.sectionStack.push(assembler.object.section);
    section(assembler);
  },
  '.popsection': popSection,
  '.previous': ({ object }) => object.switchTo(object.previousSection),
  '.align .balign': (assembler) => align(assembler, alignment(assembler)),
  '.p2align': (assembler) => align(assembler, 1 << assembler.parser.number(0, MAX_ALIGNMENT_BITS)),
  '.skip .space .zero': skip,
  '.byte': (assembler) => integers(assembler, 1, false),
  '.2byte': (assembler) => integers(assembler, 2, false),
  '.4byte': (assembler) => integers(assembler, 4, false),
  '.8byte': (assembler) => integers(assembler, 8, false),
  '.float .single': (assembler) => floats(assembler, FLOAT_FORMATS.f32, 4),
  '.double': (assembler) => floats(assembler, FLOAT_FORMATS.f64, 8),
  '.ascii': (assembler) => strings(assembler, false),
  '.asciz .string': (assembler) => strings(assembler, true),
  '.uleb128 .sleb128': ({ scanner, object }) => {
    if (object.section.kind !== 'unloaded') throw scanner.error('LEB128 numbers are supported in debugging data only');
    scanner.skipStatement();
  },
});

export const SYMBOL_DIRECTIVES = directiveTable<Assembler>({
  '.global .globl': global,
  '.weak': ({ scanner, object }) => scanner.list(() => object.bindings.set(scanner.symbol(), 'weak')),
  '.local': ({ scanner, object }) => scanner.list(() => object.locals.add(scanner.symbol())),
  '.comm .common': (assembler) => common(assembler, false),
  '.lcomm': (assembler) => common(assembler, true),
  '.set .equ': set,
  '.type': type,
  '.file': file,
  '.loc': loc,
  '.size .ident .hidden .protected .internal': ({ scanner }) => scanner.skipStatement(),
});
