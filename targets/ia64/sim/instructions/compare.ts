/** Integer compares and bit tests, in all their types. */
import { type Code, FALSE, type Value, when } from '../../../../src/sim/wasm/code.js';
import type { Context } from '../context.js';
import { type Form, type Row, rows, type Traits } from '../form.js';
import { numberOf, type Operand } from '../instruction.js';
import { GR } from '../registers.js';

const both = (x: Context): Value => x.mask(0).or(x.mask(1));

export const DISTINCT_TARGETS: Traits = {
  check: ([first, second]) => (first.register === second.register ? 'the two targets must differ' : undefined),
};
export const UNCONDITIONAL: Traits = { otherwise: (x) => x.clearPredicates(both(x)) };

interface CompareType {
  readonly suffix: string;
  readonly traits: Traits;
  apply(x: Context, condition: Value, isNat: Value): Code;
}

const normal: CompareType['apply'] = (x, condition, isNat) => x.setPredicates(condition, isNat);
const and: CompareType['apply'] = (x, condition, isNat) =>
  when(condition.isZero().or(isNat), x.clearPredicates(both(x)));
const holds = (condition: Value, isNat: Value): Value => (isNat.isNothing ? condition : condition.and(isNat.isZero()));
const or: CompareType['apply'] = (x, condition, isNat) => when(holds(condition, isNat), x.raisePredicates(both(x)));

const TYPES: readonly CompareType[] = [
  { suffix: '', traits: {}, apply: normal },
  { suffix: '.unc', traits: UNCONDITIONAL, apply: normal },
  { suffix: '.and', traits: { merges: ['and', 'and'] }, apply: and },
  {
    suffix: '.andcm',
    traits: { merges: ['and', 'and'] },
    apply: (x, condition, isNat) => and(x, condition.isZero(), isNat),
  },
  { suffix: '.or', traits: { merges: ['or', 'or'] }, apply: or },
  {
    suffix: '.orcm',
    traits: { merges: ['or', 'or'] },
    apply: (x, condition, isNat) => or(x, condition.isZero(), isNat),
  },
  {
    suffix: '.or.andcm',
    traits: { merges: ['or', 'and'] },
    apply: (x, condition, isNat) =>
      when(holds(condition, isNat), [x.raisePredicates(x.mask(0)), x.clearPredicates(x.mask(1))]),
  },
  {
    suffix: '.and.orcm',
    traits: { merges: ['and', 'or'] },
    apply: (x, condition, isNat) =>
      when(holds(condition.isZero(), isNat), [x.clearPredicates(x.mask(0)), x.raisePredicates(x.mask(1))]),
  },
];

const RELATIONS = {
  eq: 'eq',
  ne: 'ne',
  lt: 'ltS',
  le: 'leS',
  gt: 'gtS',
  ge: 'geS',
  ltu: 'ltU',
  leu: 'leU',
  gtu: 'gtU',
  geu: 'geU',
} as const;

/** The assembler makes `le` and `gt` from the other relations, by subtracting one from the immediate. */
function checkImmediate(relation: string, isNarrow: boolean, operands: readonly Operand[]): string | undefined {
  const written = numberOf(operands[2]);
  const value = isNarrow && written >= 2 ** 31 ? written - 2 ** 32 : written;
  const lowest = /^(le|gt)/.test(relation) ? -127 : -128;
  return value < lowest || value > lowest + 255 ? `${written} is not between ${lowest} and ${lowest + 255}` : undefined;
}

function checkAgainstZero([, , a, b]: readonly Operand[]): string | undefined {
  return a.register === GR || b.register === GR ? undefined : 'a parallel inequality must compare with r0';
}

const withCheck = (type: CompareType, check: NonNullable<Traits['check']>): Traits => ({
  ...type.traits,
  check: (operands) => DISTINCT_TARGETS.check?.(operands) ?? check(operands),
});

function compares(registers: Row, immediate: Row, name: 'cmp' | 'cmp4', type: CompareType): Form[] {
  const operand = (x: Context, index: number): Value => (name === 'cmp' ? x.value(index) : x.value(index).narrow());
  return Object.entries(RELATIONS).flatMap(([relation, method]) => {
    const mnemonic = `${name}.${relation}${type.suffix}`;
    const execute = (x: Context): Code => type.apply(x, operand(x, 2)[method](operand(x, 3)), x.sourceNat);
    if (type.traits.merges && relation !== 'eq' && relation !== 'ne') {
      return relation.endsWith('u') ? [] : [registers(mnemonic, execute, withCheck(type, checkAgainstZero))];
    }
    const checked = withCheck(type, (operands) => checkImmediate(relation, name === 'cmp4', operands));
    return [registers(mnemonic, execute, type.traits), immediate(mnemonic, execute, checked)];
  });
}

export function compareForms(): Form[] {
  const registers = rows('p,p=r,r', 'MI', 'compare', DISTINCT_TARGETS);
  const immediate = rows('p,p=constant,r', 'MI', 'compare');
  const testBit = rows('p,p=r,u6', 'I', 'test_bit', DISTINCT_TARGETS);
  const testNat = rows('p,p=r', 'I', 'test_bit', DISTINCT_TARGETS);
  const bit = (x: Context): Value => x.value(2).bits(x.number(3), 1).narrow();
  return TYPES.flatMap((type) => [
    ...compares(registers, immediate, 'cmp', type),
    ...compares(registers, immediate, 'cmp4', type),
    testBit(`tbit.nz${type.suffix}`, (x) => type.apply(x, bit(x), x.sourceNat), type.traits),
    testBit(`tbit.z${type.suffix}`, (x) => type.apply(x, bit(x).isZero(), x.sourceNat), type.traits),
    testNat(`tnat.nz${type.suffix}`, (x) => type.apply(x, x.nat(2), FALSE), type.traits),
    testNat(`tnat.z${type.suffix}`, (x) => type.apply(x, x.nat(2).isZero(), FALSE), type.traits),
  ]);
}
