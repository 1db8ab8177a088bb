/** Expressions that name or ask about types: casts, compound literals, `sizeof`, `_Generic` and their kin. */
import type { Token } from '../preprocess/token.js';
import { fail } from '../report.js';
import type { Expression, ExpressionOf, TypeName } from '../syntax/ast.js';
import { compatible, compatibleUnqualified } from '../types/compatibility.js';
import { describe } from '../types/describe.js';
import { INT } from '../types/standard-types.js';
import {
  accessAlignOf,
  alignOf,
  type CType,
  hasRuntimeSize,
  isComplete,
  isScalar,
  type Member,
  type RecordType,
  unqualified,
} from '../types/types.js';
import { arithmetic, convert, integer, load, sequence, withConstant } from './build.js';
import { automaticVariable, type Checker, localStatic } from './context.js';
import { checkInitializer } from './initializers.js';
import { staticImage } from './static-image.js';
import type { Expr } from './tree.js';
import { addressOf, checkInteger, checkValue, dereference, isBitField, sizeExpression } from './values.js';

export function memberPath(type: CType, name: Token): readonly Member[] {
  if (type.kind !== 'record')
    fail(name, `${describe(type)} is not a struct or union, so it has no member '${name.image}'`);
  const { layout } = type.definition;
  if (!layout) fail(name, `${describe(type)} is incomplete, so it has no member '${name.image}'`);
  return layout.paths.get(name.image) ?? fail(name, `${describe(type)} has no member named '${name.image}'`);
}

/** GNU C casts a value to a union that has a member of its type. */
function castToUnion(at: Token, value: Expr, type: RecordType): Expr | undefined {
  const { kind, layout } = type.definition;
  if (kind !== 'union' || !layout?.members.some((member) => compatibleUnqualified(member.type, value.type)))
    return undefined;
  const variable = automaticVariable(at, type);
  return load({ kind: 'compoundLiteral', type, at, variable, values: [{ kind: 'value', offset: 0, value }] });
}

function cast(at: Token, value: Expr, type: CType): Expr | undefined {
  if (type.kind === 'void') return convert(value, type);
  if (type.kind === 'record') return compatibleUnqualified(type, value.type) ? value : castToUnion(at, value, type);
  if (!isScalar(type) || !isScalar(value.type)) return undefined;
  const kinds = [type.kind, value.type.kind];
  return kinds.includes('pointer') && kinds.includes('floating') ? undefined : convert(value, type);
}

export function checkCast(cx: Checker, { at, type: typeName, operand }: ExpressionOf<'cast'>): Expr {
  const lengths: Expr[] = [];
  const type = unqualified(cx.typeName(typeName, lengths));
  const value = checkValue(cx, operand);
  return sequence(
    lengths,
    cast(at, value, type) ?? fail(at, `cannot cast ${describe(value.type)} to ${describe(type)}`),
  );
}

export function checkCompoundLiteral(cx: Checker, node: ExpressionOf<'compoundLiteral'>): Expr {
  const { at } = node;
  const lengths: Expr[] = [];
  const initialized = checkInitializer(cx, cx.typeName(node.type, lengths), node.initializer, !cx.function);
  const { type, values } = initialized;
  const variable = cx.function ? automaticVariable(at, type) : localStatic(cx, at, type);
  if (variable.isStatic) variable.image = staticImage(cx, at, initialized);
  const literal: Expr = { kind: 'compoundLiteral', type, at, variable, values };
  return lengths.length === 0 ? literal : dereference(at, sequence(lengths, addressOf(cx, literal)));
}

function alignmentOfObject(object: Expr): number {
  if (object.kind === 'function') return object.symbol.align ?? 1;
  if (object.kind === 'variable') return object.variable.align ?? alignOf(object.type);
  return object.kind === 'member' ? object.member.align : accessAlignOf(object.type);
}

export function checkSizeOrAlignment(cx: Checker, at: Token, operator: string, operand: Expression | TypeName): Expr {
  const effects: Expr[] = [];
  const object = operand.kind === 'typeName' ? undefined : cx.expression(operand);
  const type = operand.kind === 'typeName' ? cx.typeName(operand, effects) : (object?.type ?? INT);
  if (object && isBitField(object)) fail(at, `cannot apply '${at.image}' to a bit-field`);
  const sized = isComplete(type) || type.kind === 'void' || type.kind === 'function';
  if (!sized && (operator === 'sizeof' || type.kind !== 'array')) {
    fail(at, `cannot apply '${at.image}' to the incomplete type ${describe(type)}`);
  }
  if (operator !== 'sizeof') return integer(at, cx.types.size, object ? alignmentOfObject(object) : alignOf(type));
  if (!hasRuntimeSize(type)) return sizeExpression(cx, at, type);
  return sequence(object ? [addressOf(cx, object)] : effects, sizeExpression(cx, at, type));
}

export function checkGeneric(cx: Checker, { at, control, associations }: ExpressionOf<'generic'>): Expr {
  const { type } = checkValue(cx, control);
  const matches = associations.filter((one) => one.type && compatible(cx.typeName(one.type, []), type));
  const defaults = associations.filter((one) => !one.type);
  if (matches.length > 1 || defaults.length > 1) fail(at, `_Generic has more than one choice for ${describe(type)}`);
  const chosen = matches[0] ?? defaults[0] ?? fail(at, `_Generic has no choice for ${describe(type)}`);
  return cx.expression(chosen.value);
}

export function checkOffsetof(cx: Checker, node: ExpressionOf<'offsetof'>): Expr {
  let type = cx.typeName(node.type, []);
  let offset: Expr = integer(node.at, cx.types.size, 0);
  for (const step of node.path) {
    if (step.kind === 'index') {
      if (type.kind !== 'array') fail(step.at, `cannot subscript a member of type ${describe(type)}`);
      type = type.element;
      const index = convert(checkInteger(cx, step.first, 'a subscript'), cx.types.size);
      offset = arithmetic(step.at, '+', offset, arithmetic(step.at, '*', index, sizeExpression(cx, step.at, type)));
      continue;
    }
    for (const member of memberPath(type, step.at)) {
      if (member.bitField) fail(step.at, `the bit-field '${member.name}' has no offset in bytes`);
      offset = withConstant('+', offset, member.offset);
      type = member.type;
    }
  }
  return offset;
}

export function checkTypesCompatible(cx: Checker, { at, first, second }: ExpressionOf<'typesCompatible'>): Expr {
  return integer(at, INT, compatibleUnqualified(cx.typeName(first, []), cx.typeName(second, [])));
}
