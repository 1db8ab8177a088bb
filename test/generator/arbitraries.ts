/** Random programs. The simplest choice comes first everywhere, because shrinking moves towards it. */
import fc, { type Arbitrary } from 'fast-check';
import {
  type Block,
  type Condition,
  type CType,
  type Element,
  type Expression,
  INTEGER_TYPES,
  type Kernel,
  type Loop,
  type Operator,
  type Program,
  type Scalar,
  type ScalarUse,
  type Statement,
  type Stream,
  type Subscript,
} from './model.js';

type Choice<T> = readonly [weight: number, arbitrary: Arbitrary<T>];

function weighted<T>(...choices: Choice<T>[]): Arbitrary<T> {
  return fc.oneof({ withCrossShrink: true }, ...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));
}

function tagged<const Kind extends string, Fields>(
  kind: Kind,
  fields: { [Name in keyof Fields]: Arbitrary<Fields[Name]> },
): Arbitrary<{ kind: Kind } & Fields> {
  return fc.record<Fields>(fields).map((values) => ({ kind, ...values }));
}

const between = (min: number, max: number): Arbitrary<number> => fc.integer({ min, max });
const oneIn = (count: number): Arbitrary<boolean> => between(1, count).map((drawn) => drawn === count);

const integerType = fc.constantFrom(...INTEGER_TYPES);
const counter = weighted([1, fc.constant('int32_t' as const)], [1, integerType]);
const cType = weighted<CType>([2, fc.constant('int32_t')], [5, integerType], [3, fc.constantFrom('double', 'float')]);
const streamNumber = fc.constantFrom(0, 1, 2);
const operator = weighted<Operator>(
  [5, fc.constantFrom('+', '-', '*')],
  [4, fc.constantFrom('^', '&', '|', '<<', '>>', 'min', 'max')],
  [1, fc.constantFrom('/', '%')],
);

const nearPowerOfTwo = fc
  .tuple(fc.constantFrom(7n, 8n, 13n, 15n, 16n, 21n, 31n, 32n, 62n), fc.constantFrom(0n, -1n, 1n), fc.boolean())
  .map(([power, beside, negative]) => ((1n << power) + beside) * (negative ? -1n : 1n));
const constant = tagged('constant', { value: weighted([4, fc.bigInt(-9n, 20n)], [1, nearPowerOfTwo]) });
const scalarUse: Arbitrary<ScalarUse> = tagged('scalar', { scalar: fc.constantFrom(0, 1, 2, 3) });

const affine: Arbitrary<Subscript> = tagged('affine', {
  stride: weighted([2, fc.constant(1)], [1, fc.constantFrom(-1, 0, 2, 3, -2, 6)]),
  outerStride: fc.constantFrom(0, 1, 2, 56),
  offset: between(0, 5),
  fromTripCount: fc.boolean(),
});

function element(depth: number): Arbitrary<Element> {
  const indirect = (): Choice<Subscript> => [
    2,
    tagged('indirect', { index: expression(depth - 1), mask: fc.constantFrom(3, 15, 63) }),
  ];
  const walker = tagged('walker', { offset: between(0, 2) });
  const subscript = weighted<Subscript>([8, affine], [1, walker], ...(depth > 0 ? [indirect()] : []));
  return tagged('element', { stream: streamNumber, subscript });
}

function expression(depth: number): Arbitrary<Expression> {
  const leaves: Choice<Expression>[] = [
    [2, constant],
    [3, scalarUse],
    [6, element(depth)],
    [1, fc.constantFrom({ kind: 'index' }, { kind: 'item' })],
  ];
  if (depth === 0) return weighted(...leaves);
  const operand = expression(depth - 1);
  const test = condition(depth - 1);
  return weighted<Expression>(
    ...leaves,
    [14, tagged('binary', { operator, left: operand, right: operand })],
    [2, tagged('cast', { type: cType, operand })],
    [2, tagged('select', { condition: test, yes: operand, no: operand })],
    [1, tagged('truth', { condition: test })],
  );
}

function rare(depth: number): Arbitrary<Condition> {
  return tagged('rare', { operand: expression(depth), mask: fc.constantFrom(15, 31, 3) });
}

function condition(depth: number): Arbitrary<Condition> {
  const operand = expression(depth);
  const comparison = fc.constantFrom('<', '<=', '==', '!=', '>', '>=');
  const compare = tagged('compare', { comparison, left: operand, right: operand });
  if (depth === 0) return compare;
  const inner = condition(depth - 1);
  return weighted<Condition>(
    [6, compare],
    [1, rare(depth)],
    [1, tagged('not', { operand: inner })],
    [3, tagged('logical', { operator: fc.constantFrom('&&', '||'), left: inner, right: inner })],
  );
}

function simpleStatements(): Choice<Statement>[] {
  const value = expression(2);
  const target = weighted<Element | ScalarUse>([3, element(1)], [2, scalarUse]);
  const how = fc.constantFrom('break', 'continue', 'return', 'goto');
  return [
    [12, tagged('assign', { target, value })],
    [8, tagged('update', { target, operator, value: expression(1) })],
    [2, tagged('accumulate', { value })],
    [
      2,
      tagged('rotate', {
        length: fc.constantFrom(2, 3, 4),
        value: weighted<Expression | null>([1, fc.constant(null)], [1, value]),
      }),
    ],
    [2, tagged('step', { stream: streamNumber, by: fc.constantFrom(1, -1, 2) })],
    [
      1,
      tagged('call', { element: element(0), distance: fc.constantFrom(1, -1, 2, -3), inline: oneIn(5).map((r) => !r) }),
    ],
    [3, tagged('exit', { how, condition: weighted([4, rare(1)], [1, condition(1)]) })],
  ];
}

function statement(depth: number): Arbitrary<Statement> {
  if (depth === 0) return weighted(...simpleStatements());
  const inner = statement(depth - 1);
  const block = (minLength: number): Arbitrary<Block> => fc.array(inner, { minLength, maxLength: 2 });
  const arm = fc.record({ body: fc.array(statement(0), { maxLength: 2 }), fallsThrough: oneIn(4) });
  return weighted<Statement>(
    ...simpleStatements(),
    [6, tagged('if', { condition: condition(1), yes: block(1), no: block(0) })],
    [1, tagged('switch', { value: expression(1), cases: fc.array(arm, { minLength: 1, maxLength: 5 }) })],
    [1, tagged('repeat', { count: expression(0), body: block(1) })],
  );
}

function loop(): Arbitrary<Loop> {
  return weighted<Loop>(
    [7, tagged('up', { counter, test: fc.constantFrom('<', '!='), step: fc.constantFrom(1, 1, 1, 2) })],
    [2, tagged('down', { counter })],
    [1, tagged('do-while', { counter })],
    [2, tagged('wrapping', { counter: integerType, before: between(0, 12) })],
    [2, fc.constant({ kind: 'sentinel' })],
    [2, tagged('list', { indexFromNode: fc.boolean() })],
    [1, tagged('stored-bound', { aliased: fc.boolean(), when: condition(0) })],
  );
}

function kernel(): Arbitrary<Kernel> {
  const stream = fc.record<Stream>({
    type: cType,
    access: fc.constantFrom('pointer', 'pointer', 'restrict', 'global'),
    sharing: weighted([3, fc.constant('none')], [5, fc.constant('elements')], [1, fc.constant('bytes')]),
    offset: weighted([3, between(0, 4)], [1, between(5, 30)]),
  });
  const scalar = fc.record<Scalar>({ type: cType, global: oneIn(8), liveOut: fc.constantFrom(false, true, true) });
  return fc.record<Kernel>({
    body: fc.array(statement(2), { minLength: 1, maxLength: 4 }),
    loop: loop(),
    nested: oneIn(4),
    swapsPointers: oneIn(8),
    streams: fc.tuple(stream, stream, stream),
    scalars: fc.tuple(scalar, scalar, scalar, scalar),
  });
}

/** Programs of up to `kernels` kernels. */
export function programs(kernels: number): Arbitrary<Program> {
  const list = fc.array(kernel(), { minLength: 1, maxLength: kernels, size: 'max' });
  return fc.noBias(fc.record<Program>({ kernels: list, contract: fc.boolean() }));
}
