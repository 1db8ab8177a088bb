/**
 * C arithmetic that is always defined. A value carries a bound on its size: a signed operation stays signed
 * where the bound shows that it cannot overflow, and is made unsigned elsewhere.
 */
import type { CType, IntegerType, Operator } from './model.js';

export interface Value {
  /** Binds as tightly as a cast. */
  readonly text: string;
  readonly type: CType;
  /** An integer's magnitude is at most 2 to this power. */
  readonly bits: number;
}

export const isFloating = (type: CType): type is 'float' | 'double' => type === 'float' || type === 'double';
export const isSigned = (type: CType): boolean => !type.startsWith('u');

export function widthOf(type: CType): number {
  if (isFloating(type)) return type === 'float' ? 32 : 64;
  return Number(type.replace(/\D/g, ''));
}

/** A value of which only the type is known. */
export function anyOf(type: CType, text: string): Value {
  return { text, type, bits: widthOf(type) - (isSigned(type) ? 1 : 0) };
}

export function literal(value: bigint): Value {
  const bits = (value < 0n ? -value : value).toString(2).length;
  const digits = bits > 31 ? `${value}ll` : `${value}`;
  return { text: value < 0n ? `(${digits})` : digits, type: bits > 31 ? 'int64_t' : 'int32_t', bits };
}

/** Floating values out of range, and NaNs, become 0. */
export function asInteger(value: Value): Value {
  if (!isFloating(value.type)) return value;
  const { text } = value;
  return { text: `(${text} > -1e9 && ${text} < 1e9 ? (int32_t)${text} : 0)`, type: 'int32_t', bits: 30 };
}

export function convert(value: Value, type: CType): Value {
  const source = isFloating(type) ? value : asInteger(value);
  if (source.type === type) return source;
  const result = anyOf(type, `(${type})${source.text}`);
  const keepsValue = source.bits < result.bits && (isSigned(type) || !isSigned(source.type));
  return keepsValue ? { ...result, bits: source.bits } : result;
}

const promoted = (type: CType): CType => (widthOf(type) < 32 ? 'int32_t' : type);
const unsignedOf = (type: CType): IntegerType => (widthOf(type) === 64 ? 'uint64_t' : 'uint32_t');

/** C's usual arithmetic conversions. */
export function commonType(left: CType, right: CType): CType {
  if (left === 'double' || right === 'double') return 'double';
  if (left === 'float' || right === 'float') return 'float';
  const [a, b] = [promoted(left), promoted(right)];
  if (widthOf(a) !== widthOf(b)) return widthOf(a) > widthOf(b) ? a : b;
  return isSigned(a) ? b : a;
}

function bounded(type: CType, text: string, bits: number): Value {
  const whole = anyOf(type, text);
  return isSigned(type) ? { ...whole, bits: Math.min(bits, whole.bits) } : whole;
}

export function choose(test: string, yes: Value, no: Value): Value {
  return bounded(commonType(yes.type, no.type), `(${test} ? ${yes.text} : ${no.text})`, Math.max(yes.bits, no.bits));
}

function ring(operator: '+' | '-' | '*', left: Value, right: Value): Value {
  const type = commonType(left.type, right.type);
  const bits = operator === '*' ? left.bits + right.bits : Math.max(left.bits, right.bits) + 1;
  if (!isSigned(type) || bits < widthOf(type) - 1)
    return bounded(type, `(${left.text} ${operator} ${right.text})`, bits);
  return convert(ring(operator, convert(left, unsignedOf(type)), right), type);
}

function shift(operator: '<<' | '>>', left: Value, right: Value): Value {
  const type = promoted(left.type);
  const count = `(${right.text} & ${widthOf(type) - 1})`;
  if (operator === '>>') return bounded(type, `(${left.text} >> ${count})`, left.bits);
  return anyOf(unsignedOf(type), `(${convert(left, unsignedOf(type)).text} << ${count})`);
}

/** The test that guards the division is what a speculating compiler must respect. */
function divide(operator: '/' | '%', left: Value, right: Value): Value {
  const type = commonType(left.type, right.type);
  const mayOverflow = isSigned(type) && left.bits >= widthOf(type) - 1;
  const quotient = bounded(type, `${left.text} ${operator} ${right.text}`, left.bits);
  return choose(`${right.text} ${mayOverflow ? '>' : '!='} 0`, quotient, left);
}

function integerOperation(operator: Exclude<Operator, 'min' | 'max'>, left: Value, right: Value): Value {
  switch (operator) {
    case '+':
    case '-':
    case '*':
      return ring(operator, left, right);
    case '<<':
    case '>>':
      return shift(operator, left, right);
    case '/':
    case '%':
      return divide(operator, left, right);
    case '&':
    case '|':
    case '^': {
      const bits = Math.max(left.bits, right.bits) + 1;
      return bounded(commonType(left.type, right.type), `(${left.text} ${operator} ${right.text})`, bits);
    }
  }
}

/** An exact product is the same whether or not it fuses with an add: two floats in a double, two bytes in a float. */
function exactProduct(type: CType, left: Value, right: Value): Value {
  const factor = (value: Value): string => convert(convert(value, type === 'double' ? 'float' : 'int8_t'), type).text;
  return anyOf(type, `(${factor(left)} * ${factor(right)})`);
}

function floatingOperation(operator: Operator, left: Value, right: Value, contract: boolean): Value {
  const type = commonType(left.type, right.type);
  const apply = (symbol: string): Value => anyOf(type, `(${left.text} ${symbol} ${right.text})`);
  switch (operator) {
    case '*':
    case '&':
    case '<<':
      return contract ? exactProduct(type, left, right) : apply('*');
    // A division by a power of two may become a product, and that is inexact where it underflows.
    case '/':
    case '%':
      return contract ? apply('-') : choose(`${right.text} != 0`, apply('/'), left);
    case '-':
    case '>>':
      return apply('-');
    default:
      return apply('+');
  }
}

/** On floating values, each integer-only operator stands for an arithmetic one. */
export function operate(operator: Operator, left: Value, right: Value, contract: boolean): Value {
  if (operator === 'min' || operator === 'max') {
    return choose(`${left.text} ${operator === 'min' ? '<' : '>'} ${right.text}`, left, right);
  }
  const floating = isFloating(left.type) || isFloating(right.type);
  return floating ? floatingOperation(operator, left, right, contract) : integerOperation(operator, left, right);
}
