/** What the scalar and the paired floating-point instructions share. */
import { type Code, FALSE, type Value, when } from '../../../../src/sim/wasm/code.js';
import type { Action, Context } from '../context.js';
import { Environment, fieldPosition } from '../float/environment.js';
import { type Conversion, RELATIONS } from '../float/exact.js';
import type { Float82 } from '../float/format.js';
import { isNatValue, setNatValue } from '../float/transfer.js';
import type { Traits } from '../form.js';
import type { Statement } from '../instruction.js';
import { APPLICATION } from '../registers.js';

export const WITH_STATUS: Traits = { hasStatusField: true, reads: [APPLICATION.fpsr] };
/** The approximations clear their predicate when their guard is false. */
export const CLEARS_PREDICATE: Traits = { ...WITH_STATUS, otherwise: (x) => x.clearPredicates(x.mask(1)) };

export const statusPosition = (x: Context): number => fieldPosition(x.statement.statusField);

/** `value` goes to the first target, and `outcome` back to translated code. */
export type Exact = (environment: Environment, sources: Float82[]) => { value?: Float82; outcome?: number };

function exactAction({ operands, targetCount, statusField }: Statement, operation: Exact): Action {
  return ({ processor }) => {
    const environment = new Environment(processor.get(APPLICATION.fpsr), statusField);
    const { value, outcome = 0 } = operation(
      environment,
      operands.slice(targetCount).map(({ register }) => processor.float(register)),
    );
    processor.set(APPLICATION.fpsr, environment.finish());
    if (value) processor.setFloat(operands[0].register, value);
    return BigInt(outcome);
  };
}

export const exactly = (x: Context, operation: Exact): Value => x.host(exactAction(x.statement, operation)).narrow();

export function anyNatValue(x: Context): Value {
  const { operands, targetCount } = x.statement;
  const sources = operands
    .map((_, index) => index)
    .filter((index) => index >= targetCount && operands[index].kind === 'f');
  return sources.reduce((any, index) => any.or(isNatValue(x.record(index))), FALSE);
}

export const unlessNatValue = (x: Context, code: Code): Code => when(anyNatValue(x), setNatValue(x.record(0)), code);

export const NEGATIONS = {
  ma: { negatesProduct: false, negatesAddend: false },
  ms: { negatesProduct: false, negatesAddend: true },
  nma: { negatesProduct: true, negatesAddend: false },
} as const;

const { less, equal, greater, unordered } = RELATIONS;

/** The relations in which each comparison holds, and whether a quiet NaN is invalid for it. */
export const COMPARISONS: Readonly<Record<string, readonly [number, boolean]>> = {
  eq: [equal, false],
  neq: [less | greater | unordered, false],
  unord: [unordered, false],
  ord: [less | equal | greater, false],
  lt: [less, true],
  le: [less | equal, true],
  gt: [greater, true],
  ge: [greater | equal, true],
  nlt: [greater | equal | unordered, true],
  nle: [greater | unordered, true],
  ngt: [less | equal | unordered, true],
  nge: [less | unordered, true],
};

/** The relation in which the first operand is chosen, and whether only magnitudes count. */
export const EXTREMES: Readonly<Record<string, readonly [number, boolean]>> = {
  min: [less, false],
  max: [greater, false],
  amin: [less, true],
  amax: [greater, true],
};

export function conversions(bits: 32 | 64): [string, Conversion][] {
  return ['fx', 'fx.trunc', 'fxu', 'fxu.trunc'].map((name) => [
    name,
    { bits, isSigned: !name.startsWith('fxu'), truncates: name.endsWith('trunc') },
  ]);
}
