/** Finds the type that specifiers and a declarator spell, through members and parameters. */
import { LIMITS } from '../limits.js';
import { stringText } from '../preprocess/literals.js';
import type { Token } from '../preprocess/token.js';
import { fail, unsupported } from '../report.js';
import type * as Ast from '../syntax/ast.js';
import { describe } from '../types/describe.js';
import type { Field } from '../types/record-layout.js';
import { VOID } from '../types/standard-types.js';
import {
  ATOMIC,
  alignOf,
  arrayOf,
  type CType,
  depthOf,
  functionOf,
  isComplete,
  isVariablyModified,
  sizeOf,
  unqualified,
} from '../types/types.js';
import { type Attributes, asTypeAttributes, checkAlignment, checkAttributes, has, withMode } from './attributes.js';
import { basicType, withQualifiers } from './basic-types.js';
import { convert } from './build.js';
import { automaticVariable, type Checker, inScope, undeclared } from './context.js';
import { Scope } from './scope.js';
import { checkEnum, checkRecord, largestObject } from './tags.js';
import type { Expr, Variable } from './tree.js';
import { checkConstant, checkInteger, completed, isBitField, rvalue } from './values.js';

/** The parameters of the function that a declarator declares, for its definition to use. */
export interface ParameterScope {
  readonly scope: Scope;
  readonly variables: Variable[];
  /** Computes the lengths of the variable-length arrays in their types. */
  readonly lengths: Expr[];
}

export interface Declared {
  readonly type: CType;
  readonly attributes: Attributes;
  readonly parameters?: ParameterScope;
}

function typeofType(cx: Checker, operand: Ast.TypeName | Ast.Expression, lengths: Expr[]): CType {
  if (operand.kind === 'typeName') return checkTypeName(cx, operand, lengths);
  const expr = cx.expression(operand);
  if (isBitField(expr)) fail(operand.at, "cannot apply 'typeof' to a bit-field");
  if (isVariablyModified(expr.type)) lengths.push(convert(rvalue(cx, expr), VOID));
  return expr.type;
}

function namedType(cx: Checker, node: Ast.TypeSpecifier, lengths: Expr[], alone: boolean): CType {
  switch (node.kind) {
    case 'struct':
    case 'union':
      return checkRecord(cx, node, alone, () => checkFields(cx, node));
    case 'enum':
      return checkEnum(cx, node);
    case 'typeof':
      return typeofType(cx, node.operand, lengths);
    case 'atomic':
      return withQualifiers(checkTypeName(cx, node.operand, lengths), [{ word: '_Atomic', at: node.at }]);
    case 'typedefName': {
      const binding = cx.scope.lookUp(node.at.image);
      if (binding?.kind === 'typedef') return completed(binding.type);
      return undeclared(cx, node.at, `unknown type name '${node.at.image}'`);
    }
  }
}

/** `alone`: no declarator follows. */
export function checkSpecifiers(cx: Checker, node: Ast.Specifiers, lengths: Expr[], alone = false): CType {
  const { types, typeWords, modifiers } = node;
  const named = types.map((specifier) => namedType(cx, specifier, lengths, alone));
  if (named.length > 1 || (named.length > 0 && typeWords.length > 0)) {
    if (typeWords.some(({ word }) => word === '_Complex')) unsupported(node.at, "'_Complex'");
    fail((types[1] ?? typeWords[0]).at, "the declaration has two types; is a ';' missing?");
  }
  const type = withQualifiers(named[0] ?? basicType(cx, typeWords), modifiers);
  return node.attributes.some(({ name }) => name === 'may_alias') ? { ...type, mayAlias: true } : type;
}

function deriveArray(cx: Checker, element: CType, { at, length: node }: Ast.ArrayDerivation, lengths: Expr[]): CType {
  if (!isComplete(element)) fail(at, `an array cannot have elements of type ${describe(element)}`);
  if (sizeOf(element) % alignOf(element) !== 0)
    fail(at, "the alignment of the array's elements is greater than their size");
  if (node === undefined) return arrayOf(element);
  const length = { at };
  if (node === '*') return arrayOf(element, length);
  const value = checkInteger(cx, node, "an array's length");
  if (value.kind !== 'integer') {
    lengths.push({ kind: 'arrayLength', type: cx.types.size, at, length, value: convert(value, cx.types.size) });
    return arrayOf(element, length);
  }
  if (value.value < 0n) fail(node.at, "the array's length is negative");
  if (Number(value.value) * Math.max(1, sizeOf(element)) > largestObject(cx)) {
    unsupported(at, `an array of more than ${largestObject(cx)} bytes`);
  }
  return arrayOf(element, Number(value.value));
}

/** An array or a function becomes a pointer. */
export function parameterVariable(
  cx: Checker,
  { specifiers, declarator }: Ast.Parameter,
  base: CType,
  lengths: Expr[],
): Variable {
  let { type } = checkDeclarator(cx, base, specifiers, declarator, lengths);
  const outermost = declarator.derivations.at(-1);
  if (type.kind === 'function') type = cx.types.pointerTo(type);
  else if (type.kind === 'array') {
    type = withQualifiers(cx.types.pointerTo(type.element), outermost?.kind === 'array' ? outermost.qualifiers : []);
  }
  const variable = automaticVariable(declarator.name ?? specifiers.at, type, declarator.name?.image ?? '');
  if (declarator.name) {
    const old = cx.scope.names.get(variable.name);
    if (old) fail(declarator.name, `redefinition of the parameter '${variable.name}'`, old.at);
    cx.scope.names.set(variable.name, variable);
  }
  return variable;
}

function checkParameters(cx: Checker, { parameters = [], variadic }: Ast.FunctionDerivation): ParameterScope {
  const scope = new Scope(cx.scope);
  const lengths: Expr[] = [];
  const checkOne = (node: Ast.Parameter): Variable =>
    parameterVariable(cx, node, checkSpecifiers(cx, node.specifiers, lengths), lengths);
  const variables = inScope(cx, () => parameters.map(checkOne), scope);
  const empty = variables.find(({ type }) => type.kind === 'void');
  if (empty && (variables.length > 1 || variadic || empty.name !== ''))
    fail(empty.at, "a parameter cannot have the type 'void'");
  return { scope, variables: empty ? [] : variables, lengths };
}

export function checkDeclarator(
  cx: Checker,
  base: CType,
  specifiers: Ast.Specifiers,
  declarator: Ast.Declarator,
  lengths: Expr[],
): Declared {
  if (depthOf(base) + declarator.derivations.length > LIMITS.typeDepth) {
    fail(specifiers.at, `the type is nested deeper than the limit of ${LIMITS.typeDepth}`);
  }
  let type = base;
  let parameters: ParameterScope | undefined;
  for (const step of declarator.derivations) {
    parameters = undefined;
    if (step.kind === 'pointer') type = withQualifiers(cx.types.pointerTo(type), step.qualifiers);
    else if (step.kind === 'array') type = deriveArray(cx, type, step, lengths);
    else {
      if (type.kind === 'array' || type.kind === 'function')
        fail(step.at, `a function cannot return ${describe(type)}`);
      parameters = checkParameters(cx, step);
      const passed = step.parameters && parameters.variables.map((variable) => unqualified(variable.type));
      type = functionOf(unqualified(type), passed, step.variadic);
    }
  }
  const attributes = checkAttributes(cx, specifiers.attributes, declarator.attributes);
  return { type: withMode(cx, type, attributes), attributes, parameters };
}

export function checkTypeName(cx: Checker, { specifiers, declarator }: Ast.TypeName, lengths: Expr[]): CType {
  const { type, attributes } = checkDeclarator(
    cx,
    checkSpecifiers(cx, specifiers, lengths),
    specifiers,
    declarator,
    lengths,
  );
  return asTypeAttributes(type, attributes);
}

/** What `_Alignas` and `aligned` ask of an object or a member. */
export function requestedAlignment(
  cx: Checker,
  { alignments }: Ast.Specifiers,
  { align }: Attributes,
): number | undefined {
  let result = align;
  for (const node of alignments) {
    const value =
      node.kind === 'typeName' ? BigInt(alignOf(checkTypeName(cx, node, []))) : checkConstant(cx, node, 'an alignment');
    if (value !== 0n) result = Math.max(result ?? 1, checkAlignment(node.at, value));
  }
  return result;
}

export function checkStaticAssertion(cx: Checker, { at, test, message }: Ast.StaticAssertion): void {
  if (checkConstant(cx, test, 'a static assertion') !== 0n) return;
  fail(at, `static assertion failed${message ? `: ${stringText(message)}` : ''}`);
}

function checkWidth(cx: Checker, node: Ast.Expression, type: CType, name: Token | undefined): number {
  if (type.kind !== 'integer' || type.qualifiers & ATOMIC)
    fail(name ?? node.at, `a bit-field cannot have the type ${describe(type)}`);
  const width = checkConstant(cx, node, "a bit-field's width");
  if (width < (name ? 1n : 0n) || width > type.bits)
    fail(node.at, `a bit-field of type ${describe(type)} cannot have ${width} bits`);
  return Number(width);
}

type PlacedField = Field & { readonly at: Token };

function checkField(cx: Checker, base: CType, specifiers: Ast.Specifiers, node: Ast.MemberDeclarator): PlacedField {
  const { name } = node.declarator;
  const at = name ?? specifiers.at;
  const { type, attributes } = checkDeclarator(cx, base, specifiers, node.declarator, []);
  if (isVariablyModified(type)) unsupported(at, 'a variable-length array in a struct or union');
  if (!isComplete(type) && type.kind !== 'array')
    fail(at, `the member '${at.image}' cannot have the type ${describe(type)}`);
  const width = node.width && checkWidth(cx, node.width, type, name);
  const align = requestedAlignment(cx, specifiers, attributes);
  return { at, name: name?.image, type, width, packed: has(attributes, 'packed'), align };
}

function checkMembers(cx: Checker, { specifiers, declarators }: Ast.MemberDeclaration): PlacedField[] {
  const base = checkSpecifiers(cx, specifiers, []);
  if (declarators.length > 0) return declarators.map((node) => checkField(cx, base, specifiers, node));
  const [written] = specifiers.types;
  const anonymous = (written?.kind === 'struct' || written?.kind === 'union') && !written.tag;
  return anonymous ? [checkField(cx, base, specifiers, { declarator: { derivations: [], attributes: [] } })] : [];
}

function checkFields(cx: Checker, { kind, members = [] }: Ast.RecordSpecifier): Field[] {
  const fields = members.flatMap(
    (node) =>
      cx.reporter.attempt(() =>
        node.kind === 'members' ? checkMembers(cx, node) : void checkStaticAssertion(cx, node),
      ) ?? [],
  );
  const seen = new Map<string, Token>();
  fields.forEach(({ at, name, type }, index) => {
    if (!isComplete(type) && (kind === 'union' || index < fields.length - 1)) {
      cx.reporter.error(at, `the flexible array member '${name}' must be the last member of a struct`);
    }
    const inner = type.kind === 'record' ? type.definition.layout?.paths.keys() : undefined;
    for (const one of name === undefined ? (inner ?? []) : [name]) {
      if (seen.has(one)) cx.reporter.error(at, `duplicate member '${one}'`, seen.get(one));
      seen.set(one, at);
    }
  });
  return fields;
}
