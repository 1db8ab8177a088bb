/** The preprocessor's expressions: C's operators on 32-bit integers, or on doubles. */
import { createToken, Lexer } from 'chevrotain';
import { once } from '../../../support/memo.js';
import { errorAt, type Place } from '../../format.js';
import { Grammar, type PlacedText, punctuation, shown } from '../../grammar.js';
import type { Name } from '../../native/syntax.js';

export type NumberKind = 'integer' | 'real';

type Operation = (left: number, right: number) => number | boolean;

/** The loosest first. */
const LEVELS: readonly Readonly<Record<string, Operation>>[] = [
  { '||': (a, b) => a !== 0 || b !== 0 },
  { '&&': (a, b) => a !== 0 && b !== 0 },
  { '|': (a, b) => a | b },
  { '^': (a, b) => a ^ b },
  { '&': (a, b) => a & b },
  { '==': (a, b) => a === b, '!=': (a, b) => a !== b },
  { '<': (a, b) => a < b, '<=': (a, b) => a <= b, '>': (a, b) => a > b, '>=': (a, b) => a >= b },
  { '<<': (a, b) => a * 2 ** b, '>>': (a, b) => Math.floor(a / 2 ** b) },
  { '+': (a, b) => a + b, '-': (a, b) => a - b },
  { '*': (a, b) => a * b, '/': (a, b) => a / b, '%': (a, b) => a % b },
];

const PREFIXES: Readonly<Record<string, (operand: number) => number | boolean>> = {
  '+': (a) => a,
  '-': (a) => -a,
  '!': (a) => a === 0,
  '~': (a) => ~a,
};

const INTEGER_OPERATORS = ['|', '^', '&', '<<', '>>', '%', '~'];

/** An expression in postfix order. */
type Term = Name & { readonly kind: 'number' | 'prefix' | 'infix' };

const Infix = createToken({ name: 'Infix', pattern: Lexer.NA, label: 'an operator' });
const Prefix = createToken({ name: 'Prefix', pattern: Lexer.NA, label: 'a sign' });
const Numeral = createToken({ name: 'Numeral', pattern: /[\d.]+e[+-]\d+|[\w.]+/i, label: 'a number' });
const [Open, Close] = ['(', ')'].map((text) => punctuation(text));
const TOKENS = [
  createToken({ name: 'Blank', pattern: /\s+/, group: Lexer.SKIPPED }),
  createToken({ name: 'Sign', pattern: /[+-]/, categories: [Infix, Prefix] }),
  createToken({ name: 'Binary', pattern: /\|\||&&|<<|>>|[<>=!]=|[|^&<>*/%]/, categories: Infix }),
  createToken({ name: 'Not', pattern: /[!~]/, categories: Prefix }),
  ...[Numeral, Open, Close, Infix, Prefix],
];

function levelOf(operator: string): number {
  return LEVELS.findIndex((level) => operator in level);
}

export class ExpressionParser extends Grammar<Term[]> {
  constructor(validate = false) {
    super(TOKENS, validate);
    this.performSelfAnalysis();
  }

  /** Dijkstra's shunting yard: an operator waits until a looser one, or the end, arrives. */
  protected readonly start = this.RULE('expression', (): Term[] => {
    const output: (Term | Term[])[] = [this.SUBRULE(this.operand)];
    const waiting: Term[] = [];
    this.MANY(() => {
      const operator: Term = { kind: 'infix', ...this.named(this.CONSUME(Infix)) };
      const looser = waiting.findLastIndex(({ text }) => levelOf(text) < levelOf(operator.text));
      output.push(waiting.splice(looser + 1).reverse(), this.SUBRULE2(this.operand));
      waiting.push(operator);
    });
    return [...output, ...waiting.reverse()].flat();
  });

  private readonly operand = this.RULE('operand', (): Term[] => {
    const prefixes = this.repeated(0, (): Term => ({ kind: 'prefix', ...this.named(this.CONSUME(Prefix)) }));
    const primary = this.OR<Term | Term[]>([
      { ALT: () => ({ kind: 'number', ...this.named(this.CONSUME(Numeral)) }) },
      { ALT: () => this.SUBRULE(this.parenthesised) },
    ]);
    return [primary, ...prefixes.reverse()].flat();
  });

  private readonly parenthesised = this.RULE('parenthesised', (): Term[] => {
    const inner = this.nested(this.CONSUME(Open), () => this.SUBRULE(this.start));
    this.CONSUME(Close);
    return inner;
  });
}

const parser = once(() => new ExpressionParser());

function numberOf({ text, place }: Name, kind: NumberKind): number {
  const valid = kind === 'integer' ? /^\d+$/.test(text) : /^[\d.]/.test(text) && !Number.isNaN(Number(text));
  if (valid) return Number(text);
  const hint = /^[A-Za-z_]\w{0,60}$/.test(text) ? `; a macro's value is written '\${${text}}'` : '';
  throw errorAt(
    place,
    `expected ${kind === 'integer' ? 'a whole number' : 'a number'}, but found ${shown(text)}${hint}`,
  );
}

function apply(term: Term, stack: number[], kind: NumberKind): number | boolean {
  const { text, place } = term;
  if (term.kind === 'number') return numberOf(term, kind);
  if (kind === 'real' && INTEGER_OPERATORS.includes(text)) throw errorAt(place, `'${text}' needs whole numbers`);
  if (term.kind === 'prefix') return PREFIXES[text](stack.splice(-1)[0]);
  const [left, right] = stack.splice(-2);
  if (right === 0 && ['/', '%'].includes(text)) throw errorAt(place, 'division by zero');
  return LEVELS[levelOf(text)][text](left, right);
}

function representable(value: number, kind: NumberKind, place: Place): number {
  if (kind === 'real' ? Number.isFinite(value) : Math.trunc(value) === (value | 0)) {
    return kind === 'real' ? value : value | 0;
  }
  throw errorAt(place, 'this number is too large');
}

export function evaluate(expression: PlacedText, kind: NumberKind): number {
  const stack: number[] = [];
  for (const term of parser().read(expression)) {
    stack.push(representable(Number(apply(term, stack, kind)), kind, term.place));
  }
  return stack[0];
}
