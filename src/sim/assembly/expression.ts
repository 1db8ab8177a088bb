/** Assembly expressions, with GNU as's precedence. They are folded where constant, and otherwise wait for linking. */
import { errorAt, type Mark, type Scanner } from './scanner.js';

export type Expression =
  | bigint
  | { readonly kind: 'symbol'; readonly name: string }
  /** `@name(argument)` */
  | { readonly kind: 'relocation'; readonly name: string; readonly argument: Expression }
  | { readonly kind: 'binary'; readonly operator: Operator; readonly left: Expression; readonly right: Expression };

const shiftCount = (count: bigint): bigint => (count < 0n || count > 64n ? 64n : count);

/** In order of precedence.  */
const LEVELS = [
  ['+', '-'],
  ['|', '&', '^'],
  ['*', '/', '%', '<<', '>>'],
] as const;
type Operator = (typeof LEVELS)[number][number];

const OPERATORS: Readonly<Record<Operator, (left: bigint, right: bigint) => bigint>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '|': (a, b) => a | b,
  '&': (a, b) => a & b,
  '^': (a, b) => a ^ b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '<<': (a, b) => a << shiftCount(b),
  '>>': (a, b) => BigInt.asUintN(64, a) >> shiftCount(b),
};

const MAX_TERMS = 500;

export function applyOperator(operator: Operator, left: bigint, right: bigint, mark: Mark): bigint {
  if (right === 0n && (operator === '/' || operator === '%')) throw errorAt(mark, 'division by zero');
  return BigInt.asIntN(64, OPERATORS[operator](left, right));
}

export interface ExpressionNames {
  symbol(name: string, mark: Mark): Expression;
  /** `1b` or `1f`. */
  numberedLabel(number: string, isForward: boolean, mark: Mark): Expression;
  /** `@name`, with its argument if it has one. */
  special(name: string, argument: Expression | undefined, mark: Mark): Expression;
}

export class ExpressionParser {
  private terms = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly names: ExpressionNames,
  ) {}

  /** A signed 64-bit number where it is constant. */
  expression(): Expression {
    this.terms = 0;
    return this.binary(0);
  }

  number(minimum: number, maximum: number): number {
    const mark = this.scanner.mark();
    const value = this.expression();
    if (typeof value !== 'bigint') throw errorAt(mark, 'expected a constant');
    if (value < minimum || value > maximum) throw errorAt(mark, `${value} is not between ${minimum} and ${maximum}`);
    return Number(value);
  }

  private binary(level: number): Expression {
    if (level === LEVELS.length) return this.unary();
    let left = this.binary(level + 1);
    while (!this.scanner.atStatementEnd() && this.scanner.peek() !== ',') {
      const operator = LEVELS[level].find((candidate) => this.scanner.accept(candidate));
      if (!operator) break;
      left = this.combine(operator, left, this.binary(level + 1));
    }
    return left;
  }

  private combine(operator: Operator, left: Expression, right: Expression): Expression {
    if (typeof left !== 'bigint' || typeof right !== 'bigint') return { kind: 'binary', operator, left, right };
    return applyOperator(operator, left, right, this.scanner.mark());
  }

  private unary(): Expression {
    const { scanner } = this;
    if (++this.terms > MAX_TERMS) throw scanner.error(`an expression has at most ${MAX_TERMS} terms`);
    const mark = scanner.mark();
    const digits = scanner.digits();
    if (digits !== undefined) return this.literal(digits, mark);
    if (scanner.accept('-')) return this.combine('-', 0n, this.unary());
    if (scanner.accept('~')) return this.combine('^', -1n, this.unary());
    if (scanner.accept('+')) return this.unary();
    if (scanner.peek() === '(') return this.parenthesised();
    if (scanner.accept('@')) {
      const name = scanner.symbol();
      return this.names.special(name, scanner.peek() === '(' ? this.parenthesised() : undefined, mark);
    }
    const character = scanner.match(/'[^\\\n]'?/y);
    if (character) return BigInt(character.charCodeAt(1));
    const name = scanner.word();
    if (name === undefined) throw scanner.unexpected('an expression');
    scanner.acceptSymbolSuffix();
    return this.names.symbol(name, mark);
  }

  private parenthesised(): Expression {
    this.scanner.expect('(');
    const inner = this.binary(0);
    this.scanner.expect(')');
    return inner;
  }

  private literal(text: string, mark: Mark): Expression {
    if (/^\d+[bf]$/.test(text)) return this.names.numberedLabel(text.slice(0, -1), text.endsWith('f'), mark);
    if (!/^(?:[1-9]\d*|0[0-7]*|0x[\da-f]+|0b[01]+)$/i.test(text)) throw errorAt(mark, `'${text}' is not a number`);
    const value = text.length > 100 ? -1n : BigInt(/^0\d/.test(text) ? `0o${text}` : text);
    if (BigInt.asUintN(64, value) !== value) throw errorAt(mark, 'the number does not fit in 64 bits');
    return BigInt.asIntN(64, value);
  }
}
