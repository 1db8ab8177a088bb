/** Seeded floating operands that favour ties, cancellation and the ends of the range, with the host's results. */
import { join } from 'node:path';
import fc from 'fast-check';
import { HOST_HAS_F80, runOnHost } from './host-program.js';

const FORMATS = {
  f32: { bytes: 4, exponentBits: 8, fractionBits: 23n },
  f64: { bytes: 8, exponentBits: 11, fractionBits: 52n },
  f80: { bytes: 10, exponentBits: 15, fractionBits: 63n },
};
export const FLOAT_TYPES = HOST_HAS_F80 ? (['f32', 'f64', 'f80'] as const) : [];
type FloatType = keyof typeof FORMATS;

/** In the order in which arithmetic.c prints them. */
const RESULTS = [
  ...['fadd', 'fsub', 'fmul', 'fdiv', 'fsqrt', 'fma', 'fneg', 'fabs', 'fcopysign', 'f32', 'f64', 'f80'],
  ...['fromI64', 'fromU64', 'fromI32', 'fromU32', 'feq', 'fne', 'flt', 'fle', 'funordered', 'ftos', 'ftou'],
];

function encodings(type: FloatType) {
  const { exponentBits, fractionBits } = FORMATS[type];
  const top = 2 ** exponentBits - 1;
  const bias = top >> 1;
  const mask = (1n << fractionBits) - 1n;
  const bit = fc.bigInt(0n, fractionBits).map((place) => 1n << place);
  const near = (centre: number, reach: number) => fc.integer({ min: centre - reach, max: centre + reach });
  const exponent = fc.oneof(
    { arbitrary: near(bias, 2), weight: 4 },
    { arbitrary: near(bias, 70), weight: 3 },
    near(bias, bias),
    fc.constantFrom(0, 1, top - 1, top),
  );
  const fraction = fc.oneof(
    fc.noBias(fc.bigInt(0n, mask)),
    fc.tuple(bit, bit).map(([x, y]) => (x + y) & mask),
    fc.tuple(bit, bit).map(([x, y]) => (x - y) & mask),
    fc.constantFrom(0n, 1n, mask),
  );
  return fc.tuple(fc.nat(1), exponent, fraction).map(([sign, biased, bits]) => {
    const upper = BigInt(sign * (top + 1) + biased);
    return type === 'f80' ? (upper << 64n) | (biased ? 1n << 63n : 0n) | bits : (upper << fractionBits) | bits;
  });
}

/** As the host's program prints it: every NaN is alike. */
export function showFloat(type: FloatType, bits: bigint): string {
  const { bytes, exponentBits, fractionBits } = FORMATS[type];
  const ones = (1n << BigInt(exponentBits)) - 1n;
  const isNan = ((bits >> BigInt(8 * bytes - 1 - exponentBits)) & ones) === ones && bits % (1n << fractionBits) !== 0n;
  return isNan ? 'nan' : bits.toString(16).padStart(2 * bytes, '0');
}

/** `extra` are cases too rare to meet by chance. A result that C leaves undefined is missing. */
export function hostArithmetic(type: FloatType, count: number, extra: bigint[][] = []) {
  const { bytes } = FORMATS[type];
  const value = encodings(type);
  const cases = [...extra, ...fc.sample(fc.tuple(value, value, value), { seed: 7, numRuns: count })];
  const lines = cases.map((each) =>
    [bytes, ...each.map((bits) => bits.toString(16).padStart(2 * bytes, '0'))].join(' '),
  );
  const output = runOnHost(join(import.meta.dirname, 'arithmetic.c'), lines.join('\n')).stdout.split('\n');
  return cases.map((operands, index) => {
    const fields = output[index].split(' ').map((field, column) => [RESULTS[column], field]);
    return { operands, expected: Object.fromEntries(fields.filter(([, field]) => field !== '-')) };
  });
}
