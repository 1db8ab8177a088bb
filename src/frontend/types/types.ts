/** C's types. They are immutable, apart from the definitions behind tags, which are completed in place. */
import type { FloatType } from '../../lcode/ir.js';
import type { Token } from '../preprocess/token.js';

export const CONST = 1;
export const VOLATILE = 2;
export const RESTRICT = 4;
export const ATOMIC = 8;

export interface Qualities {
  /** A set of `CONST`, `VOLATILE`, `RESTRICT` and `ATOMIC`. An array's qualifiers are on its elements. */
  readonly qualifiers: number;
  /** From a typedef's `aligned` attribute, which may raise or lower the alignment. */
  readonly align?: number;
  /** Of an lvalue inside a packed struct: the alignment that its address is known to have. */
  readonly accessAlign?: number;
  /** Of a `may_alias` type, or an lvalue inside a union: its accesses may overlap those of any type. */
  readonly mayAlias?: boolean;
}

export interface VoidType extends Qualities {
  readonly kind: 'void';
}

export interface Enumeration {
  readonly tag?: string;
  /** Absent until the closing brace. */
  type?: IntegerType;
}

export interface IntegerType extends Qualities {
  readonly kind: 'integer';
  readonly name: string;
  readonly size: number;
  readonly signed: boolean;
  /** The conversion rank; 0 for `_Bool`. */
  readonly rank: number;
  /** Value bits, the sign included. As in GCC, a bit-field has a type of its own width. */
  readonly bits: number;
  readonly enumeration?: Enumeration;
}

export interface FloatingType extends Qualities {
  readonly kind: 'floating';
  readonly name: string;
  readonly size: number;
  readonly rank: number;
  readonly format: FloatType;
}

export interface PointerType extends Qualities {
  readonly kind: 'pointer';
  readonly size: number;
  readonly target: CType;
}

/** Stands for the number of elements that a variable-length array has at run time. */
export interface RuntimeLength {
  readonly at: Token;
}

export interface ArrayType extends Qualities {
  readonly kind: 'array';
  readonly element: CType;
  readonly length?: number | RuntimeLength;
}

export interface FunctionType extends Qualities {
  readonly kind: 'function';
  readonly result: CType;
  /** Absent where there is no prototype. */
  readonly parameters?: readonly CType[];
  readonly variadic: boolean;
}

export interface BitField {
  /** From the start of the record. */
  readonly bitOffset: number;
  readonly width: number;
  /** The bytes that a store may rewrite: those of this run of bit-fields, and the padding after it. */
  readonly regionStart: number;
  readonly regionEnd: number;
}

export interface Member {
  /** Absent for an anonymous struct or union. Unnamed bit-fields are not members. */
  readonly name?: string;
  readonly type: CType;
  /** 0 for a bit-field, which is placed relative to its record. */
  readonly offset: number;
  readonly align: number;
  readonly bitField?: BitField;
}

export interface RecordLayout {
  readonly members: readonly Member[];
  /** For each name, the anonymous members that lead to it, and then itself. */
  readonly paths: ReadonlyMap<string, readonly Member[]>;
  readonly size: number;
  readonly align: number;
  /** The one floating type that fills it, if there is one. */
  readonly homogeneous?: FloatType;
  readonly hasConstMember: boolean;
  /** How many records are nested in it, itself included. */
  readonly depth: number;
}

export interface RecordDefinition {
  readonly kind: 'struct' | 'union';
  readonly tag?: string;
  /** Absent until the closing brace. */
  layout?: RecordLayout;
  mayAlias?: boolean;
}

export interface RecordType extends Qualities {
  readonly kind: 'record';
  readonly definition: RecordDefinition;
}

export type ArithmeticType = IntegerType | FloatingType;
export type ScalarType = ArithmeticType | PointerType;
export type CType = VoidType | ScalarType | ArrayType | FunctionType | RecordType;

export function isArithmetic(type: CType): type is ArithmeticType {
  return type.kind === 'integer' || type.kind === 'floating';
}

export function isScalar(type: CType): type is ScalarType {
  return isArithmetic(type) || type.kind === 'pointer';
}

export function isBool(type: CType): boolean {
  return type.kind === 'integer' && type.rank === 0;
}

export function isSigned(type: CType): boolean {
  return type.kind === 'integer' && type.signed;
}

export function arrayOf(element: CType, length?: number | RuntimeLength): ArrayType {
  return { kind: 'array', qualifiers: 0, element, length };
}

export function functionOf(result: CType, parameters?: readonly CType[], variadic = false): FunctionType {
  return { kind: 'function', qualifiers: 0, result, parameters, variadic };
}

export function qualified(type: CType, qualifiers: number): CType {
  if (qualifiers === 0 || type.kind === 'function') return type;
  if (type.kind === 'array') return { ...type, element: qualified(type.element, qualifiers) };
  return { ...type, qualifiers: type.qualifiers | qualifiers };
}

/** The type of an lvalue's value. */
export function unqualified<T extends CType>(type: T): T {
  if (type.qualifiers === 0 && type.accessAlign === undefined && !type.mayAlias) return type;
  return { ...type, qualifiers: 0, accessAlign: undefined, mayAlias: undefined };
}

export function innermostElement(type: CType): CType {
  let element = type;
  while (element.kind === 'array') element = element.element;
  return element;
}

export function hasQualifier(type: CType, qualifier: number): boolean {
  return (innermostElement(type).qualifiers & qualifier) !== 0;
}

export function isComplete(type: CType): boolean {
  if (type.kind === 'array') return type.length !== undefined;
  if (type.kind === 'record') return type.definition.layout !== undefined;
  if (type.kind === 'integer') return !type.enumeration || type.enumeration.type !== undefined;
  return type.kind !== 'void' && type.kind !== 'function';
}

export function hasRuntimeSize(type: CType): boolean {
  return type.kind === 'array' && (typeof type.length === 'object' || hasRuntimeSize(type.element));
}

export function isVariablyModified(type: CType): boolean {
  if (type.kind === 'array') return typeof type.length === 'object' || isVariablyModified(type.element);
  return type.kind === 'pointer' && isVariablyModified(type.target);
}

/** In bytes, for a type without a run-time size. As in GNU C, `void` and functions take 1; what is incomplete, 0. */
export function sizeOf(type: CType): number {
  if (type.kind === 'array') return typeof type.length === 'number' ? type.length * sizeOf(type.element) : 0;
  if (type.kind === 'record') return type.definition.layout?.size ?? 0;
  return isScalar(type) ? type.size : 1;
}

/** What the type asks for, whatever a typedef says. */
export function naturalAlignOf(type: CType): number {
  if (type.kind === 'array') return alignOf(type.element);
  if (type.kind === 'record') return type.definition.layout?.align ?? 1;
  return isScalar(type) ? type.size : 1;
}

export function alignOf(type: CType): number {
  return type.align ?? naturalAlignOf(type);
}

/** The alignment that the address of an lvalue of this type is known to have. */
export function accessAlignOf(type: CType): number {
  return Math.min(alignOf(type), type.accessAlign ?? Number.POSITIVE_INFINITY);
}

/** The alignment of an address at `offset` from one that has `align`. */
export function alignAt(align: number, offset: number): number {
  let result = align;
  while (offset % result !== 0) result /= 2;
  return result;
}

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

/** The type of a part of an lvalue, which is no better aligned, and aliases no less, than the whole. */
export function partOf(whole: CType, part: CType, offset: number): CType {
  const align = alignAt(accessAlignOf(whole), offset);
  const record = whole.kind === 'record' ? whole.definition : undefined;
  const mayAlias = whole.mayAlias || record?.mayAlias || record?.kind === 'union';
  const type = qualified(part, whole.qualifiers & (CONST | VOLATILE));
  const underAligned = align < accessAlignOf(type);
  if (!underAligned && !mayAlias) return type;
  return { ...type, accessAlign: underAligned ? align : type.accessAlign, mayAlias: mayAlias || type.mayAlias };
}

/** How many pointers, arrays and functions the type is derived through. */
export function depthOf(type: CType): number {
  let depth = 0;
  for (let inner = type; ; depth++) {
    if (inner.kind === 'pointer') inner = inner.target;
    else if (inner.kind === 'array') inner = inner.element;
    else if (inner.kind === 'function') inner = inner.result;
    else return depth;
  }
}
