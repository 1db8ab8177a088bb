/** Evaluates parameters and expressions. A parameter may use one that is declared later, or overridden later. */
import { inputError } from '../../support/diagnostics.js';
import { unknownNameMessage } from '../../support/nearest-name.js';
import { errorAt, LIMITS, type Settings } from '../format.js';
import type { Expression, Name, Operator, StatementOf } from './syntax.js';

const OPERATORS: Readonly<Record<Operator, (left: number, right: number) => number>> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => Math.floor(left / right),
  '%': (left, right) => left - right * Math.floor(left / right),
  min: Math.min,
  max: Math.max,
};

function settingValue(name: string, value: number | string): number {
  const number = /^\s*[+-]?\d+\s*$/.test(String(value)) ? Number(value) : Number.NaN;
  if (!Number.isSafeInteger(number)) throw inputError(`cannot set ${name} to '${value}': it takes a whole number`);
  return number;
}

export class Parameters {
  private readonly values = new Map<string, number>();
  private readonly underWay: string[] = [];

  constructor(
    private readonly declared: ReadonlyMap<string, StatementOf<'param'>>,
    settings: Settings,
  ) {
    for (const [name, value] of Object.entries(settings)) {
      if (!declared.has(name)) throw inputError(`cannot set ${unknownNameMessage('parameter', name, declared.keys())}`);
      this.values.set(name, settingValue(name, value));
    }
  }

  all(): Record<string, number> {
    return Object.fromEntries([...this.declared].map(([text, { name }]) => [text, this.lookUp(name)]));
  }

  /** `what` names the quantity in the message for a value out of range. */
  within(expression: Expression, what: string, least: number, most: number): number {
    const value = this.evaluate(expression);
    if (value >= least && value <= most) return value;
    const used = new Set(expression.terms.flatMap((term) => (term.kind === 'parameter' ? [term.name.text] : [])));
    const given = [...used].map((name) => `${name} = ${this.values.get(name)}`).join(', ');
    throw errorAt(expression.place, `${what} is ${value}${given && ` with ${given}`}; it must be ${least} to ${most}`);
  }

  private lookUp({ text, place }: Name): number {
    const known = this.values.get(text);
    if (known !== undefined) return known;
    const declaration = this.declared.get(text);
    if (!declaration) throw errorAt(place, unknownNameMessage('parameter', text, this.declared.keys()));
    if (this.underWay.includes(text)) {
      const cycle = [...this.underWay.slice(this.underWay.indexOf(text)), text];
      throw errorAt(place, `parameters depend on each other in a cycle: ${cycle.join(' → ')}`);
    }
    if (this.underWay.length > LIMITS.nesting) throw errorAt(place, `parameters nest more than ${LIMITS.nesting} deep`);
    this.underWay.push(text);
    const value = this.evaluate(declaration.value);
    this.underWay.pop();
    this.values.set(text, value);
    return value;
  }

  private evaluate({ terms, place }: Expression): number {
    const stack: number[] = [];
    for (const term of terms) {
      if (term.kind === 'operator') {
        const [left, right] = stack.splice(-2);
        if (right === 0 && ['/', '%'].includes(term.operator)) throw errorAt(term.place, 'division by zero');
        // Adding zero turns −0 into 0.
        stack.push(OPERATORS[term.operator](left, right) + 0);
      } else {
        stack.push(term.kind === 'number' ? term.value : this.lookUp(term.name));
      }
      if (!Number.isSafeInteger(stack.at(-1))) throw errorAt(place, 'this number is too large');
    }
    return stack[0];
  }
}
