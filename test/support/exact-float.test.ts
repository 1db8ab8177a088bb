import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as exact from '../../src/support/exact-float.js';
import { FLOAT_TYPES, hostArithmetic, showFloat } from './host-arithmetic.js';

test.each(FLOAT_TYPES)('%s arithmetic agrees with the host', (type) => {
  const show = (value, to = type) => showFloat(to, exact.encodeFloat(value, exact.FLOAT_FORMATS[to]));
  for (const { operands, expected } of hostArithmetic(type, 800)) {
    const [a, b, c] = operands.map((bits) => exact.decodeFloat(bits, exact.FLOAT_FORMATS[type]));
    const order = exact.compare(a, b) ?? Number.NaN;
    expect(expected, operands.map((bits) => bits.toString(16)).join(' ')).toMatchObject({
      fadd: show(exact.add(a, b)),
      fsub: show(exact.subtract(a, b)),
      fmul: show(exact.multiply(a, b)),
      fdiv: show(exact.divide(a, b)),
      fsqrt: show(exact.squareRoot(a)),
      fma: show(exact.add(exact.multiply(a, b), c)),
      fneg: show(exact.negate(a)),
      f32: show(a, 'f32'),
      f64: show(a, 'f64'),
      f80: show(a, 'f80'),
      fromI64: show(exact.fromInteger(BigInt.asIntN(64, operands[2]))),
      feq: String(Number(order === 0)),
      flt: String(Number(order < 0)),
      funordered: String(Number(Number.isNaN(order))),
      ...(expected.ftos && { ftos: String(exact.truncateToInteger(a)) }),
    });
  }
});

test('doubles survive the trip there and back', () => {
  fc.assert(
    fc.property(fc.double(), (value) => Object.is(exact.toNumber(exact.fromNumber(value)), value)),
    { seed: 1, numRuns: 800 },
  );
});

test('decimal literals are rounded as the host rounds them', () => {
  const digits = fc.stringMatching(/^\d{1,25}\.\d{0,25}$/);
  fc.assert(
    fc.property(digits, fc.integer({ min: -350, max: 320 }), (significand, exponent) => {
      const text = `${significand}e${exponent}`;
      expect(exact.toNumber(exact.parseFloatLiteral(text))).toBe(Number(text));
    }),
    { seed: 2, numRuns: 800 },
  );
});

test.each([
  ['0x1.8p1', 3],
  ['0X.8P-1073', 5e-324],
  ['0x1p-1075', 0],
  ['0x1.00000000000008p0', 1],
  ['0x1.000000000000081p0', 1 + 2 ** -52],
  ['1e99999999999', Number.POSITIVE_INFINITY],
  ['1e-99999999999', 0],
])('the literal %s is %d', (text, value) => {
  expect(exact.toNumber(exact.parseFloatLiteral(text))).toBe(value);
});

test.each(['', '.', '1e', '0x', '1.2.3', '-1'])('%j is not a literal', (text) => {
  expect(exact.parseFloatLiteral(text)).toBeUndefined();
});
