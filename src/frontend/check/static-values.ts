/** Evaluates what a static initialiser may hold beyond folded constants: addresses, and reads of constant objects. */
import { LIMITS } from '../limits.js';
import { INT } from '../types/standard-types.js';
import { CONST, hasQualifier, isBool, sizeOf, VOLATILE } from '../types/types.js';
import * as build from './build.js';
import type { Expr, ExprOf, FunctionSymbol, Variable } from './tree.js';

export interface StaticAddress {
  readonly kind: 'static address';
  readonly base: Variable | FunctionSymbol;
  readonly offset: bigint;
}

export type StaticValue = ExprOf<'integer' | 'float'> | StaticAddress;

function folded(expr: Expr): StaticValue | undefined {
  return expr.kind === 'integer' || expr.kind === 'float' ? expr : undefined;
}

/** The address of a weak symbol may be null. */
function truthOf(value: StaticValue | undefined): boolean | undefined {
  if (value?.kind === 'static address') return value.base.weak ? undefined : true;
  return value && build.truthOf(value);
}

function addressOf(object: Expr, depth: number): StaticAddress | undefined {
  if (object.kind === 'function') return { kind: 'static address', base: object.symbol, offset: 0n };
  if (object.kind === 'variable' || object.kind === 'compoundLiteral') {
    return object.variable.isStatic ? { kind: 'static address', base: object.variable, offset: 0n } : undefined;
  }
  if (object.kind === 'member') {
    const base = addressOf(object.base, depth + 1);
    return base && { ...base, offset: base.offset + BigInt(object.member.offset) };
  }
  const pointer = object.kind === 'dereference' ? staticValue(object.pointer, depth + 1) : undefined;
  return pointer?.kind === 'static address' ? pointer : undefined;
}

/** As GCC does, reads `const` scalars, and integers within constant objects such as string literals. */
function read(object: Expr, depth: number): StaticValue | undefined {
  if (object.kind === 'variable') return object.variable.constant && staticValue(object.variable.constant, depth + 1);
  if (object.kind === 'compoundLiteral' && object.values[0]?.kind === 'value' && object.values.length === 1) {
    return staticValue(object.values[0].value, depth + 1);
  }
  const address = object.kind === 'member' && object.member.bitField ? undefined : addressOf(object, depth + 1);
  if (address?.base.kind !== 'variable' || object.type.kind !== 'integer') return undefined;
  const { image, isLiteral, type } = address.base;
  const [start, size] = [Number(address.offset), object.type.size];
  const constant = isLiteral || (hasQualifier(type, CONST) && !hasQualifier(type, VOLATILE));
  if (!constant || !image || image.addresses.size > 0 || start < 0 || start + size > image.size) return undefined;
  const value = image.bytes.subarray(start, start + size).reduceRight((high, byte) => (high << 8n) | BigInt(byte), 0n);
  return build.integer(object.at, object.type, value);
}

function convert({ type, at, operand }: ExprOf<'convert'>, depth: number): StaticValue | undefined {
  const value = staticValue(operand, depth + 1);
  if (value?.kind !== 'static address') return value && folded(build.convert(value, type));
  if (isBool(type)) return truthOf(value) ? build.integer(at, type, 1) : undefined;
  const keepsBits = type.kind === 'pointer' || (type.kind === 'integer' && type.bits === 8 * sizeOf(operand.type));
  return keepsBits ? value : undefined;
}

function binary(expr: ExprOf<'arithmetic' | 'comparison'>, depth: number): StaticValue | undefined {
  const { at, operator, type } = expr;
  let left = staticValue(expr.left, depth + 1);
  let right = left && staticValue(expr.right, depth + 1);
  if (left?.kind === 'static address' && right?.kind === 'static address') {
    if (left.base !== right.base || (expr.kind === 'arithmetic' && operator !== '-')) return undefined;
    [left, right] = [build.integer(at, expr.left.type, left.offset), build.integer(at, expr.left.type, right.offset)];
  }
  if (!left || !right) return undefined;
  if (left.kind !== 'static address' && right.kind !== 'static address') {
    if (expr.kind === 'comparison') return folded(build.comparison(at, expr.operator, left, right));
    return folded(build.arithmetic(at, expr.operator, left, right));
  }
  const [address, amount] = left.kind === 'static address' ? [left, right] : [right, left];
  if (address.kind !== 'static address' || amount.kind !== 'integer') return undefined;
  if ((operator === '==' || operator === '!=') && amount.value === 0n && truthOf(address)) {
    return build.integer(at, INT, operator === '!=');
  }
  if (operator !== '+' && (operator !== '-' || address !== left)) return undefined;
  return {
    ...address,
    offset: BigInt.asIntN(8 * sizeOf(type), address.offset + (operator === '+' ? amount.value : -amount.value)),
  };
}

/** Undefined for what is not constant. */
export function staticValue(expr: Expr, depth = 0): StaticValue | undefined {
  if (depth > LIMITS.expressionDepth) return undefined;
  switch (expr.kind) {
    case 'integer':
    case 'float':
      return expr;
    case 'address':
      return addressOf(expr.operand, depth + 1);
    case 'load':
      return read(expr.operand, depth + 1);
    case 'convert':
      return convert(expr, depth);
    case 'arithmetic':
    case 'comparison':
      return binary(expr, depth);
    case 'negate':
    case 'complement': {
      const apply = expr.kind === 'negate' ? build.negate : build.complement;
      const value = staticValue(expr.operand, depth + 1);
      return value && value.kind !== 'static address' ? folded(apply(expr.at, value)) : undefined;
    }
    case 'not': {
      const truth = truthOf(staticValue(expr.operand, depth + 1));
      return truth === undefined ? undefined : build.integer(expr.at, INT, !truth);
    }
    case 'logical': {
      const goesOn = expr.operator === '&&';
      for (const operand of expr.operands) {
        const truth = truthOf(staticValue(operand, depth + 1));
        if (truth !== goesOn) return truth === undefined ? undefined : build.integer(expr.at, INT, truth);
      }
      return build.integer(expr.at, INT, goesOn);
    }
    case 'conditional': {
      const truth = truthOf(staticValue(expr.test, depth + 1));
      return truth === undefined ? undefined : staticValue(truth ? expr.ifTrue : expr.ifFalse, depth + 1);
    }
    default:
      return undefined;
  }
}
