/** Struct, union and enum specifiers. */
import { LIMITS } from '../limits.js';
import type { Token } from '../preprocess/token.js';
import { fail, unsupported } from '../report.js';
import type { EnumSpecifier, RecordSpecifier } from '../syntax/ast.js';
import { type Field, layOut } from '../types/record-layout.js';
import { INT, UNSIGNED, wrapTo } from '../types/standard-types.js';
import type { CType, IntegerType } from '../types/types.js';
import { checkAttributes, has } from './attributes.js';
import type { Checker } from './context.js';
import type { Binding, Tag } from './scope.js';
import { checkConstant } from './values.js';

/** Sizes stay exact in a JavaScript number, even counted in bits. */
export function largestObject(cx: Checker): number {
  return cx.types.size.size === 4 ? 2 ** 31 - 1 : 2 ** 48;
}

/** `declares`: the specifier is a definition, or stands alone as in `struct s;`, so an outer tag is hidden. */
function findOrDeclare(cx: Checker, { kind, at, tag: name }: RecordSpecifier | EnumSpecifier, declares: boolean): Tag {
  if (!name && !declares) fail(at, `expected a name or '{' after '${kind}'`);
  const found = name && (declares ? cx.scope.tags?.get(name.image) : cx.scope.lookUpTag(name.image));
  if (found && found.kind !== kind)
    fail(name, `'${name.image}' is a tag of a ${found.kind}, not of a ${kind}`, found.at);
  if (found) return found;
  const tag: Tag =
    kind === 'enum'
      ? { kind, at: name ?? at, enumeration: { tag: name?.image } }
      : { kind, at: name ?? at, definition: { kind, tag: name?.image } };
  if (name) {
    cx.scope.tags ??= new Map();
    cx.scope.tags.set(name.image, tag);
  }
  return tag;
}

function startDefinition(tag: Tag, at: Token): void {
  if (tag.started) fail(at, `redefinition of '${tag.kind} ${at.image}'`, tag.at);
  tag.started = true;
}

function typeOfTag(tag: Tag): CType {
  if (tag.kind !== 'enum') return { kind: 'record', qualifiers: 0, definition: tag.definition };
  return tag.enumeration.type ?? { ...UNSIGNED, enumeration: tag.enumeration };
}

export function checkRecord(cx: Checker, node: RecordSpecifier, alone: boolean, checkFields: () => Field[]): CType {
  const tag = findOrDeclare(cx, node, alone || node.members !== undefined);
  if (!node.members || tag.kind === 'enum') return typeOfTag(tag);
  startDefinition(tag, node.tag ?? node.at);
  const attributes = checkAttributes(cx, node.attributes);
  const fields = checkFields().map((field) => (has(attributes, 'packed') ? { ...field, packed: true } : field));
  const layout = layOut({ isUnion: node.kind === 'union', fields, align: attributes.align, pack: node.pack });
  if (layout.size > largestObject(cx)) unsupported(node.at, `a ${node.kind} of more than ${largestObject(cx)} bytes`);
  if (layout.depth > LIMITS.typeDepth) fail(node.at, `the type is nested deeper than the limit of ${LIMITS.typeDepth}`);
  tag.definition.layout = layout;
  tag.definition.mayAlias = has(attributes, 'may_alias');
  return typeOfTag(tag);
}

/** The first type, of at least `leastSize` bytes, that holds every value. It is unsigned unless one is negative. */
function typeHolding(cx: Checker, values: readonly bigint[], leastSize: number): IntegerType | undefined {
  const signed = values.some((value) => value < 0n);
  return [1, 2, 4, 8]
    .filter((size) => size >= leastSize)
    .map((size) => cx.types.integerOfSize(size, signed))
    .find((type) => values.every((value) => wrapTo(type, value) === value));
}

export function checkEnum(cx: Checker, node: EnumSpecifier): CType {
  const tag = findOrDeclare(cx, node, node.enumerators !== undefined);
  if (!node.enumerators || tag.kind !== 'enum') return typeOfTag(tag);
  startDefinition(tag, node.tag ?? node.at);
  const tooWide = (at: Token): never => fail(at, 'the values of the enum fit no integer type');
  let value = -1n;
  const constants = node.enumerators.map(({ name, value: written }) => {
    value = (written && cx.reporter.attempt(() => checkConstant(cx, written, "an enumerator's value"))) ?? value + 1n;
    const type = wrapTo(INT, value) === value ? INT : (typeHolding(cx, [value], 4) ?? tooWide(name));
    const constant: Binding = { kind: 'enumerator', at: name, type, value };
    const old = cx.scope.names.get(name.image);
    if (old) cx.reporter.error(name, `redeclaration of '${name.image}'`, old.at);
    cx.scope.names.set(name.image, constant);
    return constant;
  });
  const attributes = checkAttributes(cx, node.attributes);
  if (attributes.mode) unsupported(attributes.mode, "the attribute 'mode' on an enum");
  const values = constants.map((constant) => constant.value);
  const underlying = typeHolding(cx, values, has(attributes, 'packed') ? 1 : 4) ?? tooWide(node.at);
  tag.enumeration.type = { ...underlying, enumeration: tag.enumeration };
  for (const constant of constants) if (constant.type !== INT) constant.type = tag.enumeration.type;
  return tag.enumeration.type;
}
