/** Evaluates the expression of an `#if`, after macro expansion, in 64-bit arithmetic. */
import { LIMITS } from '../limits.js';
import {
  applyArithmetic,
  applyComparison,
  type BinaryOperator,
  isBinaryOperator,
  isComparison,
  PRECEDENCE,
} from '../operators.js';
import { fail } from '../report.js';
import { characterValue, integerLiteral, isFloatLiteral } from './literals.js';
import type { Token } from './token.js';

interface Value {
  readonly value: bigint;
  readonly unsigned: boolean;
}

function wrap(value: bigint, unsigned: boolean): Value {
  return { value: unsigned ? BigInt.asUintN(64, value) : BigInt.asIntN(64, value), unsigned };
}

function truth(value: boolean): Value {
  return { value: value ? 1n : 0n, unsigned: false };
}

function apply(operator: BinaryOperator, left: Value, right: Value): Value | undefined {
  if (operator === '&&') return truth(left.value !== 0n && right.value !== 0n);
  if (operator === '||') return truth(left.value !== 0n || right.value !== 0n);
  if (operator === '<<' || operator === '>>') {
    const leftward = (operator === '<<') === right.value >= 0n;
    const count = right.value < 0n ? -right.value : right.value;
    return wrap(applyArithmetic(leftward ? '<<' : '>>', left.value, count) ?? 0n, left.unsigned);
  }
  const unsigned = left.unsigned || right.unsigned;
  const [a, b] = [wrap(left.value, unsigned).value, wrap(right.value, unsigned).value];
  if (isComparison(operator)) return truth(applyComparison(operator, a, b));
  const result = applyArithmetic(operator, a, b);
  return result === undefined ? undefined : wrap(result, unsigned);
}

/** `live` is false in an operand that is not evaluated, where dividing by zero is no error. */
class ConditionReader {
  private index = 0;
  private depth = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly directive: Token,
  ) {}

  whole(): boolean {
    const { value } = this.expression(true);
    const extra = this.tokens[this.index];
    if (extra) fail(extra, `expected an operator before '${extra.image}' in #${this.directive.image}`);
    return value !== 0n;
  }

  private accept(image: string): boolean {
    if (this.tokens[this.index]?.image !== image) return false;
    this.index++;
    return true;
  }

  private expect(image: string): void {
    if (!this.accept(image)) fail(this.tokens[this.index] ?? this.directive, `expected '${image}' in the condition`);
  }

  private nested(read: () => Value): Value {
    if (++this.depth > LIMITS.nesting) fail(this.directive, `nesting is deeper than the limit of ${LIMITS.nesting}`);
    const value = read();
    this.depth--;
    return value;
  }

  private expression(live: boolean): Value {
    let value = this.conditional(live);
    while (this.accept(',')) value = this.conditional(live);
    return value;
  }

  private conditional(live: boolean): Value {
    const test = this.binary(0, live);
    if (!this.accept('?')) return test;
    const chosen = test.value !== 0n;
    const ifTrue = this.nested(() => this.expression(live && chosen));
    this.expect(':');
    const ifFalse = this.nested(() => this.conditional(live && !chosen));
    return wrap((chosen ? ifTrue : ifFalse).value, ifTrue.unsigned || ifFalse.unsigned);
  }

  private binary(weakest: number, live: boolean): Value {
    let left = this.unary(live);
    for (;;) {
      const token = this.tokens[this.index];
      const operator = token?.image ?? '';
      if (!isBinaryOperator(operator) || PRECEDENCE[operator] <= weakest) return left;
      this.index++;
      const decided = operator === (left.value === 0n ? '&&' : '||');
      const right = this.binary(PRECEDENCE[operator], live && !decided);
      left = apply(operator, left, right) ?? (live ? fail(token, 'division by zero in the condition') : left);
    }
  }

  private unary(live: boolean): Value {
    const token = this.tokens[this.index++] ?? fail(this.directive, `#${this.directive.image} lacks an operand`);
    if (token.kind === 'name') return truth(false);
    if (token.kind === 'character') return wrap(characterValue(token), false);
    if (token.kind === 'number' && !isFloatLiteral(token.image)) {
      const { value, unsigned } = integerLiteral(token);
      return { value, unsigned: unsigned || value >> 63n !== 0n };
    }
    if (token.image === '(') {
      const value = this.nested(() => this.expression(live));
      this.expect(')');
      return value;
    }
    if (!['+', '-', '~', '!'].includes(token.image)) fail(token, `'${token.image}' is not valid in a condition`);
    const { value, unsigned } = this.nested(() => this.unary(live));
    if (token.image === '!') return truth(value === 0n);
    return wrap(token.image === '+' ? value : token.image === '-' ? -value : ~value, unsigned);
  }
}

export function evaluateCondition(tokens: readonly Token[], directive: Token): boolean {
  return new ConditionReader(tokens, directive).whole();
}
