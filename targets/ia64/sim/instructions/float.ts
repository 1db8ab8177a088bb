/** Scalar floating-point instructions: the fast routine first, and the exact operation where that declines. */
import {
  type Code,
  call,
  discard,
  FALSE,
  type Local,
  select,
  type Value,
  when,
} from '../../../../src/sim/wasm/code.js';
import type { Context } from '../context.js';
import { ALL_FLAGS, CONTROLS, fieldPosition, type Precision } from '../float/environment.js';
import {
  type Approximation,
  absolute,
  type FusedOperation,
  fusedMultiplyAdd,
  RELATIONS,
  reciprocal,
  reciprocalRoot,
  relate,
  toInteger,
} from '../float/exact.js';
import {
  CLASSES,
  FAST_RECIPROCAL,
  FAST_RECIPROCAL_ROOT,
  FAST_RELATE,
  FROM_INTEGER,
  fastToInteger,
  IS_IN_CLASSES,
  NEEDS_REFINEMENT,
} from '../float/fast.js';
import { DONE, FPSR } from '../float/fast-common.js';
import { FAST_FUSED } from '../float/fast-fma.js';
import { classify, integer, NAT_VALUE, ONE, SIGN_BIT } from '../float/format.js';
import { isNatValue, setNatValue } from '../float/transfer.js';
import { type Form, rows, type Semantics } from '../form.js';
import { FR } from '../registers.js';
import { DISTINCT_TARGETS, UNCONDITIONAL } from './compare.js';
import {
  CLEARS_PREDICATE,
  COMPARISONS,
  conversions,
  EXTREMES,
  type Exact,
  exactly,
  NEGATIONS,
  statusPosition,
  unlessNatValue,
  WITH_STATUS,
} from './float-common.js';
import { writeStatus } from './system.js';

const orExactly = (x: Context, fast: Value, exact: Exact): Code => when(fast.isZero(), discard(exactly(x, exact)));

function outcomeOf(x: Context, outcome: Local, fast: Value, exact: Exact): Code {
  return [outcome.set(fast), when(outcome.isZero(), outcome.set(exactly(x, exact)))];
}

function exactFused(operation: FusedOperation, multiplier: number | undefined, addend: number | undefined): Exact {
  return (environment, sources) => {
    const [b, c] = [multiplier, addend].map((operand) => (operand === undefined ? undefined : sources[operand - 1]));
    return { value: fusedMultiplyAdd(environment, operation, sources[0], b ?? ONE, c) };
  };
}

/** The pseudo-operations leave out the multiplier, the addend or both; the others are given by position. */
function fused(operation: FusedOperation, multiplierAt?: number, addendAt?: number): Semantics {
  return (x) => {
    const multiplier = multiplierAt !== undefined && x.register(multiplierAt) !== FR + 1 ? multiplierAt : undefined;
    const addend = addendAt !== undefined && x.register(addendAt) !== FR ? addendAt : undefined;
    const shape = multiplier ? (addend ? 'fused' : 'product') : addend ? 'sum' : 'copy';
    const records = [0, 1, multiplier, addend].map((operand) =>
      operand === undefined ? 0 : x.record(operand).address,
    );
    const signs = [operation.negatesProduct, operation.negatesAddend].map((negates) => (negates ? SIGN_BIT : 0));
    const fast = call(FAST_FUSED[operation.precision][shape], ...records, statusPosition(x), ...signs);
    return orExactly(x, fast, exactFused(operation, multiplier, addend));
  };
}

function arithmetic(suffix: string, precision: Precision): Form[] {
  const [one, two, three] = ['f=f', 'f=f,f', 'f=f,f,f'].map((pattern) => rows(pattern, 'F', 'float', WITH_STATUS));
  const [ma, ms, nma] = [NEGATIONS.ma, NEGATIONS.ms, NEGATIONS.nma].map((signs) => ({ ...signs, precision }));
  return [
    three(`fma${suffix}`, fused(ma, 2, 3)),
    three(`fms${suffix}`, fused(ms, 2, 3)),
    three(`fnma${suffix}`, fused(nma, 2, 3)),
    two(`fadd${suffix}`, fused(ma, undefined, 2)),
    two(`fsub${suffix}`, fused(ms, undefined, 2)),
    two(`fmpy${suffix}`, fused(ma, 2)),
    two(`fnmpy${suffix}`, fused(nma, 2)),
    one(`fnorm${suffix}`, fused(ma)),
    one(`fcvt.xuf${suffix}`, fused(ma)),
  ];
}

function comparisons(): Form[] {
  const row = rows('p,p=f,f', 'F', 'float_compare', { ...WITH_STATUS, ...DISTINCT_TARGETS });
  return Object.entries(COMPARISONS).flatMap(([name, [holds, isOrdering]]) => {
    const exact: Exact = (environment, [a, b]) => ({ outcome: relate(environment, a, b, isOrdering) });
    const execute: Semantics = (x) => {
      const relation = x.site.temporary('i32');
      const fast = call(FAST_RELATE, x.record(2).address, x.record(3).address, SIGN_BIT);
      return [outcomeOf(x, relation, fast, exact), x.setPredicates(relation.and(holds), relation.eq(RELATIONS.nat))];
    };
    return [row(`fcmp.${name}`, execute), row(`fcmp.${name}.unc`, execute, UNCONDITIONAL)];
  });
}

const EITHER_SIGN = CLASSES.pos | CLASSES.neg;

function classTests(): Form[] {
  const row = rows('p,p=f,u9', 'F', 'float_compare', DISTINCT_TARGETS);
  return ['m', 'nm'].flatMap((name) => {
    const execute: Semantics = (x) => {
      // GNU as takes a class without a sign to mean either sign.
      const wanted = x.number(3) & EITHER_SIGN ? x.number(3) : x.number(3) | EITHER_SIGN;
      const isMember = call(IS_IN_CLASSES, x.record(2).address, wanted);
      return x.setPredicates(
        name === 'm' ? isMember : isMember.isZero(),
        wanted & CLASSES.nat ? FALSE : isNatValue(x.record(2)),
      );
    };
    return [row(`fclass.${name}`, execute), row(`fclass.${name}.unc`, execute, UNCONDITIONAL)];
  });
}

function extremes(): Form[] {
  const row = rows('f=f,f', 'F', 'float_misc', WITH_STATUS);
  return Object.entries(EXTREMES).map(([name, [choosesFirst, isAbsolute]]) => {
    const exact: Exact = (environment, sources) => {
      const [a, b] = isAbsolute ? sources.map(absolute) : sources;
      return { outcome: relate(environment, a, b, true) };
    };
    return row(`f${name}`, (x) => {
      const [relation, to, a, b] = [x.site.temporary('i32'), x.record(0), x.record(1), x.record(2)] as const;
      const isFirst = relation.eq(choosesFirst);
      const choose = [to.value.set(select(isFirst, a.value, b.value)), to.tag.set(select(isFirst, a.tag, b.tag))];
      const fast = call(FAST_RELATE, a.address, b.address, isAbsolute ? 0 : SIGN_BIT);
      return [outcomeOf(x, relation, fast, exact), when(relation.eq(RELATIONS.nat), setNatValue(to), choose)];
    });
  });
}

function integerConversions(): Form[] {
  const row = rows('f=f', 'F', 'float_convert');
  const toIntegers = conversions(64).map(([name, conversion]) => {
    const fast = fastToInteger(conversion);
    const exact: Exact = (environment, [value]) => ({
      value: classify(value) === 'nat' ? NAT_VALUE : integer(toInteger(environment, conversion, value)),
    });
    const execute: Semantics = (x) =>
      orExactly(x, call(fast, x.record(0).address, x.record(1).address, statusPosition(x)), exact);
    return row(`fcvt.${name}`, execute, WITH_STATUS);
  });
  return [...toIntegers, row('fcvt.xf', (x) => unlessNatValue(x, call(FROM_INTEGER, x.record(0).address, x.value(1))))];
}

/** No division or root of numbers with exponents up to this can leave the register format's range. */
const SAFE_EXPONENT = 30_000;

function approximations(): Form[] {
  const result = ({ value, needsRefinement }: Approximation) => ({
    value,
    outcome: needsRefinement ? NEEDS_REFINEMENT : DONE,
  });
  const approximate =
    (fast: (x: Context) => Value, exact: Exact): Semantics =>
    (x) => {
      const outcome = x.site.temporary('i32');
      return [
        outcomeOf(x, outcome, fast(x), exact),
        when(outcome.eq(NEEDS_REFINEMENT), x.raisePredicates(x.mask(1)), x.clearPredicates(x.mask(1))),
      ];
    };
  const divide = approximate(
    (x) => call(FAST_RECIPROCAL, x.record(0).address, x.record(2).address, x.record(3).address, SAFE_EXPONENT),
    (environment, [a, b]) => result(reciprocal(environment, a, b, false)),
  );
  const root = approximate(
    (x) => call(FAST_RECIPROCAL_ROOT, x.record(0).address, x.record(2).address, SAFE_EXPONENT),
    (environment, [a]) => result(reciprocalRoot(environment, a, false)),
  );
  return [
    rows('f,p=f,f', 'F', 'float_misc', CLEARS_PREDICATE)('frcpa', divide),
    rows('f,p=f', 'F', 'float_misc', CLEARS_PREDICATE)('frsqrta', root),
  ];
}

const CONTROL_BITS = 7;
const flagsOf = (statusField: number): Value => FPSR.bits(fieldPosition(statusField) + CONTROLS.flags, 6);

function statusControl(): Form[] {
  const setControls: Semantics = (x) => {
    const controls = FPSR.bits(fieldPosition(0), CONTROL_BITS).and(x.value(0)).or(x.value(1));
    const others = FPSR.and(~(((1n << BigInt(CONTROL_BITS)) - 1n) << BigInt(statusPosition(x))));
    return x.perform(writeStatus, others.or(controls.shl(statusPosition(x))));
  };
  const clearFlags: Semantics = (x) =>
    FPSR.set(FPSR.and(~(BigInt(ALL_FLAGS) << BigInt(statusPosition(x) + CONTROLS.flags))));
  const checkFlags: Semantics = (x) =>
    when(
      flagsOf(x.statement.statusField)
        .and(FPSR.and(flagsOf(0)).not())
        .ne(0),
      x.jump(0),
    );
  return [
    rows('u7,u7', 'F', 'float_misc', { hasStatusField: true })('fsetc', setControls),
    rows('', 'F', 'float_misc', { hasStatusField: true })('fclrf', clearFlags),
    rows('address', 'F', 'float_misc', { ...WITH_STATUS, flow: 'conditional' })('fchkf', checkFlags),
  ];
}

export const floatForms = (): Form[] => [
  ...arithmetic('', 'dynamic'),
  ...arithmetic('.s', 'single'),
  ...arithmetic('.d', 'double'),
  ...comparisons(),
  ...classTests(),
  ...extremes(),
  ...integerConversions(),
  ...approximations(),
  ...statusControl(),
];
