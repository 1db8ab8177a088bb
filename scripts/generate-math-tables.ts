/** Writes libc/src/math/tables/ from series in fixed point. Run it with `npx tsx scripts/generate-math-tables.ts`. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { bitLength, toNumber } from '../src/support/exact-float.js';
import { packageFile } from '../src/support/package-files.js';

const BITS = 320n;
const ONE = 1n << BITS;
/** Enough of 2/π for the largest exponent of each format, and the reduction's window beyond it. */
const ANGLE_WORDS = { f64: 42, f80: 522 };

const times = (a: bigint, b: bigint): bigint => (a * b) / ONE;
const over = (a: bigint, b: bigint): bigint => (a * ONE) / b;
const ratio = (a: number, b: number): bigint => (BigInt(a) * ONE) / BigInt(b);
const range = (first: number, last: number): number[] => Array.from({ length: last - first + 1 }, (_, i) => first + i);

/** Adds terms, each made from the one before, until they vanish. */
function series(first: bigint, next: (term: bigint, index: bigint) => bigint): bigint {
  let sum = 0n;
  for (let term = first, index = 1n; term !== 0n; term = next(term, index++)) sum += term;
  return sum;
}

const exp = (x: bigint): bigint => series(ONE, (term, n) => times(term, x) / n);
const sin = (x: bigint): bigint => series(x, (term, n) => -times(times(term, x), x) / (2n * n * (2n * n + 1n)));
const cos = (x: bigint): bigint => series(ONE, (term, n) => -times(times(term, x), x) / (2n * n * (2n * n - 1n)));

function log(x: bigint): bigint {
  const t = over(x - ONE, x + ONE);
  return 2n * series(t, (term, n) => (times(times(term, t), t) * (2n * n - 1n)) / (2n * n + 1n));
}

/** Euler's series for the arc tangent of a / b. */
function atan(a: bigint, b: bigint, one = ONE): bigint {
  const norm = a * a + b * b;
  return series((one * a * b) / norm, (term, n) => (term * a * a * 2n * n) / (norm * (2n * n + 1n)));
}

const pi = (one: bigint): bigint => 16n * atan(1n, 5n, one) - 4n * atan(1n, 239n, one);

function squareRoot(x: bigint): bigint {
  return exp(log(x) / 2n);
}

function nearestDouble(x: bigint): number {
  return toNumber({ kind: 'finite', negative: x < 0n, significand: x < 0n ? -x : x, exponent: -Number(BITS) });
}

const fixed = (x: number): bigint => BigInt(x * 2 ** Number(BITS));

function literal(x: number): string {
  if (x === 0) return '0';
  const magnitude = fixed(Math.abs(x));
  const length = bitLength(magnitude);
  const fraction = (magnitude >> BigInt(length - 53)).toString(16).slice(1);
  return `${x < 0 ? '-' : ''}0x1.${fraction}p${length - 1 - Number(BITS)}`;
}

const leftOver = (x: bigint): bigint => x - fixed(nearestDouble(x));
const pair = (x: bigint): string => `{${literal(nearestDouble(x))}, ${literal(nearestDouble(leftOver(x)))}}`;

function rows(items: readonly string[], perLine: number): string {
  const lines = range(0, Math.ceil(items.length / perLine) - 1);
  return lines.map((line) => `    ${items.slice(line * perLine, (line + 1) * perLine).join(', ')},\n`).join('');
}

function table(comment: string, declaration: string, body: string): string {
  return `/* ${comment} */\nstatic const ${declaration} = {\n${body}};\n`;
}

function logEntry(j: number): string {
  const inverse = 128 / j;
  return `{${literal(inverse)}, ${pair(-log(fixed(inverse)))}}`;
}

/** Past this, the integral that defines the gamma function adds nothing at the precision needed. */
const GAMMA_CUTOFF = 130n;
const LOG_CUTOFF = log(GAMMA_CUTOFF * ONE);
const EXP_CUTOFF = exp(GAMMA_CUTOFF * ONE);

function gamma(x: bigint): bigint {
  const sum = series(over(ONE, x), (term, n) => over(term * GAMMA_CUTOFF, x + n * ONE));
  return (sum * exp(times(x, LOG_CUTOFF))) / EXP_CUTOFF;
}

/** By bisection, the offset from the pole at -`pole`, on one side, at which |gamma| is 1. */
function gammaZero(pole: number, side: bigint): string {
  let distance = 0n;
  for (let step = ONE / 4n; step > ONE >> 250n; step /= 2n) {
    const offset = side * (distance + step);
    const factors = range(1, pole).reduce((product, k) => times(product, BigInt(k) * ONE - offset), distance + step);
    if (gamma(ONE + offset) > factors) distance += step;
  }
  const zero = side * distance;
  return `{${[zero, leftOver(zero), leftOver(leftOver(zero))].map((part) => literal(nearestDouble(part))).join(', ')}}`;
}

function angleWords(): string {
  const bits = BigInt(32 * ANGLE_WORDS.f80);
  const one = 1n << (bits + 64n);
  const digits = (((2n * one) << bits) / pi(one)).toString(16);
  const words = range(0, ANGLE_WORDS.f80 - 1).map((index) => `0x${digits.slice(8 * index, 8 * index + 8)}`);
  const [common, extended] = [words.slice(0, ANGLE_WORDS.f64), words.slice(ANGLE_WORDS.f64)];
  return `${rows(common, 9)}#if __LDBL_MANT_DIG__ == 64\n${rows(extended, 9)}#endif\n`;
}

const PI = pi(ONE);
const LN2 = log(2n * ONE);
const CONSTANTS = {
  LN2,
  LOG2_E: over(ONE, LN2),
  LOG10_E: over(ONE, log(10n * ONE)),
  PI,
  HALF_PI: PI / 2n,
  LOG_PI: log(PI),
  HALF_LOG_TWO_PI: log(2n * PI) / 2n,
  TWO_OVER_ROOT_PI: over(2n * ONE, squareRoot(PI)),
};

const powers = range(0, 63).map((j) => pair(exp((LN2 * BigInt(j)) / 64n)));
const circle = range(0, 51).map((j) => `{${pair(sin(ratio(j, 64)))}, ${pair(cos(ratio(j, 64)))}}`);
const arcs = range(0, 64).map((j) => pair(atan(BigInt(j), 64n)));
const zeros = range(4, 42).map((halves) => gammaZero(Math.ceil(halves / 2), halves % 2 ? 1n : -1n));

const FILES = {
  'constants.h': [
    ...Object.entries(CONSTANTS).map(([name, value]) => `#define ${name} ((pair)${pair(value)})\n`),
    `/* What HALF_PI leaves out. */\n#define HALF_PI_TAIL ${literal(nearestDouble(leftOver(leftOver(PI / 2n))))}\n`,
  ].join(''),
  'exp.h': table('2^(j/64)', 'pair POWERS_OF_TWO[]', rows(powers, 2)),
  'log.h': table(
    'For j from 96: 128/j as a double, and minus the logarithm of that double',
    'struct log_entry LOGARITHMS[]',
    rows(range(96, 192).map(logEntry), 1),
  ),
  'sin.h': table('The sine and cosine of j/64', 'pair SINES_AND_COSINES[][2]', rows(circle, 1)),
  'atan.h': table('The arc tangent of j/64', 'pair ARC_TANGENTS[]', rows(arcs, 2)),
  'gamma-zeros.h': table(
    'The zeros of lgamma from -2.457 down, each as three parts of its offset from the nearest integer',
    'double GAMMA_ZEROS[][3]',
    rows(zeros, 1),
  ),
  'two-over-pi.h': table('The bits of 2/pi after the point', 'unsigned TWO_OVER_PI[]', angleWords()),
};

mkdirSync(packageFile('libc/src/math/tables'), { recursive: true });
for (const [name, text] of Object.entries(FILES)) {
  writeFileSync(packageFile('libc/src/math/tables', name), `/* Made by scripts/generate-math-tables.ts. */\n${text}`);
}
