/** Emits the test that a plan of overlap checks stands for. */
import {
  commonFactor,
  constant,
  floorDivide,
  mapCoefficients,
  type Polynomial,
  variablePart,
} from '../../analysis/symbolic/polynomial.js';
import { affineIn, type Symbolic } from '../../analysis/symbolic/symbolic.js';
import { intConstant } from '../../lcode/builder.js';
import type { Operand } from '../../lcode/ir.js';
import { required } from '../../support/diagnostics.js';
import type { Expander } from './expand.js';
import type { Check, Inequality, Plan } from './overlap-checks.js';
import { preheader } from './shape.js';

/** Gives a predicate, computed in the preheader of the plan's nest. */
export function emitTest(symbolic: Symbolic, expander: Expander, { top, checks, assumptions }: Plan): Operand {
  const { pointer } = symbolic;
  const place = { block: preheader(symbolic, top) };
  const compare = ({ less, more }: Inequality): Operand => {
    const sides = [less, more].map((side) => expander.expand(side, pointer, place));
    // Addresses of 32 bits may lie on both sides of the sign bit; their difference has the right sign.
    const operands =
      pointer === 'i64' ? sides : [intConstant(pointer, 0), expander.emit('sub', pointer, sides.toReversed(), place)];
    return expander.emit('le', 'pred', operands, place);
  };
  const coincide = (regions: Check['regions']): Operand => {
    const starts = regions.map(
      ({ accesses: [{ address }] }) => affineIn(symbolic, symbolic.modular(address), top)?.start,
    );
    return expander.emit(
      'eq',
      'pred',
      starts.map((start) => expander.expand(required(start, 'start of a region'), pointer, place)),
      place,
    );
  };
  // In this form later analyses read the assumption back from the branch.
  const assert = (p: Polynomial): Operand => {
    const least = mapCoefficients(p, (value) => floorDivide(value, commonFactor(p) || 1n));
    const sides = [constant(-least.constant), variablePart(least)].map((side) => expander.expand(side, pointer, place));
    return expander.emit('le', 'pred', sides, place);
  };
  const combine = (opcode: 'and' | 'or', tests: readonly Operand[]): Operand => {
    if (tests.length <= 1) return tests.at(0) ?? intConstant('pred', 1);
    const halves = [tests.slice(0, tests.length >> 1), tests.slice(tests.length >> 1)];
    return expander.emit(
      opcode,
      'pred',
      halves.map((half) => combine(opcode, half)),
      place,
    );
  };
  const groups = [
    [...assumptions.values()].map(assert),
    checks.map(({ either, inPlace, regions }) =>
      combine('or', [...either.map(compare), ...(inPlace ? [coincide(regions)] : [])]),
    ),
  ];
  return combine(
    'and',
    groups.filter((tests) => tests.length > 0).map((tests) => combine('and', tests)),
  );
}
