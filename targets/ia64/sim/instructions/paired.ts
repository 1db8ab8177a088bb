/** Paired-single arithmetic: each half is unpacked into scratch registers and given to the scalar operation. */
import {
  block,
  type Code,
  call,
  i64,
  Label,
  type Local,
  select,
  type Value,
  when,
} from '../../../../src/sim/wasm/code.js';
import type { Context } from '../context.js';
import type { Environment } from '../float/environment.js';
import {
  type Approximation,
  absolute,
  fusedMultiplyAdd,
  reciprocal,
  reciprocalRoot,
  relate,
  toInteger,
} from '../float/exact.js';
import { FAST_RECIPROCAL, FAST_RECIPROCAL_ROOT, FAST_RELATE, fastToInteger, NEEDS_REFINEMENT } from '../float/fast.js';
import { DONE } from '../float/fast-common.js';
import { FAST_FUSED } from '../float/fast-fma.js';
import { classify, type Float82, fromSingle, integer, NAT_VALUE, SIGN_BIT, toSingle } from '../float/format.js';
import { SINGLE, setInteger } from '../float/transfer.js';
import { type Form, rows, type Semantics } from '../form.js';
import { FR } from '../registers.js';
import { SCRATCH_RECORDS } from '../state/layout.js';
import {
  anyNatValue,
  CLEARS_PREDICATE,
  COMPARISONS,
  conversions,
  EXTREMES,
  type Exact,
  exactly,
  NEGATIONS,
  statusPosition,
  WITH_STATUS,
} from './float-common.js';

const [RESULT, A, B, C] = SCRATCH_RECORDS;

interface HalfOperation {
  /** Works on the scratch registers, and gives 0 to decline. */
  readonly fast: Value;
  /** The half's 32 bits, from the fast routine's outcome. */
  bits(outcome: Value): Value;
  readonly exact: (environment: Environment, sources: Float82[]) => { bits: number; needsRefinement?: boolean };
}

const packedResult = (): Value => SINGLE.pack(RESULT);

function bothHalves(exact: HalfOperation['exact']): Exact {
  return (environment, sources) => {
    if (sources.some((source) => classify(source) === 'nat')) return { value: NAT_VALUE, outcome: DONE };
    const [high, low] = [32n, 0n].map((shift) =>
      exact(
        environment,
        sources.map(({ significand }) => fromSingle(Number(BigInt.asUintN(32, significand >> shift)))),
      ),
    );
    const outcome = high.needsRefinement && low.needsRefinement ? NEEDS_REFINEMENT : DONE;
    return { value: integer((BigInt(high.bits) << 32n) | BigInt(low.bits)), outcome };
  };
}

/** Leaves `NEEDS_REFINEMENT` in `combined` if both halves gave it. */
function runHalves(x: Context, { fast, bits, exact }: HalfOperation, combined: Local): Code {
  const { operands, targetCount } = x.statement;
  const [done, declined] = [new Label(), new Label()];
  const [outcome, result] = [x.site.temporary('i32'), x.site.temporary('i64')];
  const half = (shift: number): Code => [
    operands
      .slice(targetCount)
      .map((_, index) => SINGLE.unpack([A, B, C][index], x.value(targetCount + index).shrU(shift))),
    outcome.set(fast),
    declined.jumpIf(outcome.isZero()),
    combined.set(shift ? outcome : combined.and(outcome)),
    result.set(shift ? bits(outcome).shl(shift) : result.or(bits(outcome).bits(0, 32))),
  ];
  const quickly = [declined.jumpIf(anyNatValue(x)), half(32), half(0), setInteger(x.record(0), result), done.jump()];
  return block(done, [block(declined, quickly), combined.set(exactly(x, bothHalves(exact)))]);
}

const paired =
  (operation: (x: Context) => HalfOperation): Semantics =>
  (x) =>
    runHalves(x, operation(x), x.site.temporary('i32'));

function arithmetic(): Form[] {
  const [two, three] = ['f=f,f', 'f=f,f,f'].map((pattern) => rows(pattern, 'F', 'float', WITH_STATUS));
  const [ma, ms, nma] = [NEGATIONS.ma, NEGATIONS.ms, NEGATIONS.nma].map((negations) =>
    paired((x) => {
      const adds = x.statement.operands.length === 4 && x.register(3) !== FR;
      const signs = [negations.negatesProduct, negations.negatesAddend].map((negates) => (negates ? SIGN_BIT : 0));
      const records = SCRATCH_RECORDS.map((record) => record.address);
      return {
        fast: call(FAST_FUSED.paired[adds ? 'fused' : 'product'], ...records, statusPosition(x), ...signs),
        bits: packedResult,
        exact: (environment, [a, b, c]) => ({
          bits: toSingle(
            fusedMultiplyAdd(environment, { ...negations, precision: 'paired' }, a, b, adds ? c : undefined),
          ),
        }),
      };
    }),
  );
  return [three('fpma', ma), three('fpms', ms), three('fpnma', nma), two('fpmpy', ma), two('fpnmpy', nma)];
}

function comparisons(): Form[] {
  const row = rows('f=f,f', 'F', 'float_misc', WITH_STATUS);
  const masks = Object.entries(COMPARISONS).map(([name, [holds, isOrdering]]) => {
    const execute = paired(() => ({
      fast: call(FAST_RELATE, A.address, B.address, SIGN_BIT),
      bits: (relation) => select(relation.and(holds), i64(-1), 0),
      exact: (environment, [a, b]) => ({ bits: relate(environment, a, b, isOrdering) & holds ? 0xffff_ffff : 0 }),
    }));
    return row(`fpcmp.${name}`, execute);
  });
  const extremes = Object.entries(EXTREMES).map(([name, [choosesFirst, isAbsolute]]) => {
    const execute = paired(() => ({
      fast: call(FAST_RELATE, A.address, B.address, isAbsolute ? 0 : SIGN_BIT),
      bits: (relation) => select(relation.eq(choosesFirst), SINGLE.pack(A), SINGLE.pack(B)),
      exact: (environment, sources) => {
        const [a, b] = isAbsolute ? sources.map(absolute) : sources;
        return { bits: toSingle(sources[relate(environment, a, b, true) === choosesFirst ? 0 : 1]) };
      },
    }));
    return row(`fp${name}`, execute);
  });
  return [...masks, ...extremes];
}

function integerConversions(): Form[] {
  return conversions(32).map(([name, conversion]) => {
    const fast = fastToInteger(conversion);
    const execute = paired((x) => ({
      fast: call(fast, RESULT.address, A.address, statusPosition(x)),
      bits: () => RESULT.value,
      exact: (environment, [value]) => ({ bits: Number(toInteger(environment, conversion, value)) }),
    }));
    return rows('f=f', 'F', 'float_convert', WITH_STATUS)(`fpcvt.${name}`, execute);
  });
}

/** No division or root of numbers with exponents up to this can leave the single format's range. */
const SAFE_EXPONENT = 60;

function approximations(): Form[] {
  const approximate =
    (fast: Value, exact: (environment: Environment, sources: Float82[]) => Approximation): Semantics =>
    (x) => {
      const combined = x.site.temporary('i32');
      const exactHalf: HalfOperation['exact'] = (environment, sources) => {
        const { value, needsRefinement } = exact(environment, sources);
        return { bits: toSingle(value), needsRefinement };
      };
      return [
        runHalves(x, { fast, bits: packedResult, exact: exactHalf }, combined),
        when(combined.eq(NEEDS_REFINEMENT), x.raisePredicates(x.mask(1)), x.clearPredicates(x.mask(1))),
      ];
    };
  const divide = approximate(
    call(FAST_RECIPROCAL, RESULT.address, A.address, B.address, SAFE_EXPONENT),
    (environment, [a, b]) => reciprocal(environment, a, b, true),
  );
  const root = approximate(call(FAST_RECIPROCAL_ROOT, RESULT.address, A.address, SAFE_EXPONENT), (environment, [a]) =>
    reciprocalRoot(environment, a, true),
  );
  return [
    rows('f,p=f,f', 'F', 'float_misc', CLEARS_PREDICATE)('fprcpa', divide),
    rows('f,p=f', 'F', 'float_misc', CLEARS_PREDICATE)('fprsqrta', root),
  ];
}

export const pairedForms = (): Form[] => [
  ...arithmetic(),
  ...comparisons(),
  ...integerConversions(),
  ...approximations(),
];
