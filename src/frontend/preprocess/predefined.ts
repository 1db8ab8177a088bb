/** The macros that exist before a file is read: GCC's usual ones, computed from the data layout. */
import type { FloatType } from '../../lcode/ir.js';
import { C99, type Dialect } from '../dialect.js';
import type { FrontendOptions } from '../options.js';
import type { Macro } from './macro.js';
import { outermostUse, positionOf, quote, replaceToken, type Token } from './token.js';

type Definitions = Record<string, string | number>;

interface IntegerKind {
  readonly signed: string;
  readonly unsigned: string;
  readonly bits: number;
  readonly suffix: string;
}

const CHAR: IntegerKind = { signed: 'signed char', unsigned: 'unsigned char', bits: 8, suffix: '' };
const SHORT: IntegerKind = { signed: 'short int', unsigned: 'short unsigned int', bits: 16, suffix: '' };
const INT: IntegerKind = { signed: 'int', unsigned: 'unsigned int', bits: 32, suffix: '' };
const LONG_LONG: IntegerKind = { signed: 'long long int', unsigned: 'long long unsigned int', bits: 64, suffix: 'LL' };

function integerMacros(name: string, kind: IntegerKind, signed: boolean, withConstantMacro = false): Definitions {
  const suffix = (signed || kind.bits < 32 ? '' : 'U') + kind.suffix;
  return {
    [`__${name}_TYPE__`]: signed ? kind.signed : kind.unsigned,
    [`__${name}_MAX__`]: `0x${signed ? '7' : 'f'}${'f'.repeat(kind.bits / 4 - 1)}${suffix}`,
    [`__${name}_WIDTH__`]: kind.bits,
    ...(withConstantMacro && { [`__${name}_C(c)`]: suffix ? `c ## ${suffix}` : 'c' }),
  };
}

function integerTypes(wordBits: number): Definitions {
  const long: IntegerKind = { signed: 'long int', unsigned: 'long unsigned int', bits: wordBits, suffix: 'L' };
  const [word, widest] = wordBits === 64 ? [long, long] : [INT, LONG_LONG];
  const pair = (name: string, kind: IntegerKind, withConstantMacro = false): Definitions[] => [
    integerMacros(name, kind, true, withConstantMacro),
    integerMacros(`U${name}`, kind, false, withConstantMacro),
  ];
  const signed = { SCHAR: CHAR, SHRT: SHORT, INT, LONG: long, LONG_LONG, PTRDIFF: word, WCHAR: INT, SIG_ATOMIC: INT };
  const unsigned = { SIZE: word, WINT: INT, CHAR16: SHORT, CHAR32: INT };
  return Object.assign(
    { __WCHAR_MIN__: '(-__WCHAR_MAX__ - 1)', __WINT_MIN__: '0U', __SIG_ATOMIC_MIN__: '(-__SIG_ATOMIC_MAX__ - 1)' },
    ...Object.entries(signed).map(([name, kind]) => integerMacros(name, kind, true)),
    ...Object.entries(unsigned).map(([name, kind]) => integerMacros(name, kind, false)),
    ...pair('INTPTR', word),
    ...pair('INTMAX', widest, true),
    ...[CHAR, SHORT, INT, widest].flatMap((kind) => [
      ...pair(`INT${kind.bits}`, kind, true),
      ...pair(`INT_LEAST${kind.bits}`, kind),
      ...pair(`INT_FAST${kind.bits}`, kind === SHORT || kind === INT ? word : kind),
    ]),
  );
}

const FLOAT_RANGES = {
  f32: { digits: 24, maxExponent: 128, max: '0x1.fffffep+127' },
  f64: { digits: 53, maxExponent: 1024, max: '0x1.fffffffffffffp+1023' },
  f80: { digits: 64, maxExponent: 16384, max: '0x1.fffffffffffffffep+16383' },
} as const;

/** The formulas are those of C11 5.2.4.2.2. */
function floatMacros(name: string, type: FloatType, suffix: string): Definitions {
  const { digits, maxExponent, max } = FLOAT_RANGES[type];
  const minExponent = 3 - maxExponent;
  const log2 = Math.log10(2);
  const values: Definitions = {
    MANT_DIG: digits,
    DIG: Math.floor((digits - 1) * log2),
    DECIMAL_DIG: Math.ceil(1 + digits * log2),
    MIN_EXP: `(${minExponent})`,
    MAX_EXP: maxExponent,
    MIN_10_EXP: `(${Math.ceil((minExponent - 1) * log2)})`,
    MAX_10_EXP: Math.floor(maxExponent * log2),
    MAX: max + suffix,
    NORM_MAX: max + suffix,
    MIN: `0x1p${minExponent - 1}${suffix}`,
    EPSILON: `0x1p${1 - digits}${suffix}`,
    DENORM_MIN: `0x1p${minExponent - digits}${suffix}`,
    HAS_DENORM: 1,
    HAS_INFINITY: 1,
    HAS_QUIET_NAN: 1,
  };
  return Object.fromEntries(Object.entries(values).map(([key, value]) => [`__${name}_${key}__`, value]));
}

function sizes(wordBytes: number, longDoubleBytes: number): Definitions {
  const fixed = { SHORT: 2, INT: 4, LONG_LONG: 8, FLOAT: 4, DOUBLE: 8, WCHAR_T: 4, WINT_T: 4 };
  const words = { LONG: wordBytes, POINTER: wordBytes, SIZE_T: wordBytes, PTRDIFF_T: wordBytes };
  const all = { ...fixed, ...words, LONG_DOUBLE: longDoubleBytes };
  return Object.fromEntries(Object.entries(all).map(([name, bytes]) => [`__SIZEOF_${name}__`, bytes]));
}

function atomics(): Definitions {
  const orders = ['RELAXED', 'CONSUME', 'ACQUIRE', 'RELEASE', 'ACQ_REL', 'SEQ_CST'];
  const types = ['BOOL', 'CHAR', 'CHAR16_T', 'CHAR32_T', 'WCHAR_T', 'SHORT', 'INT', 'LONG', 'LLONG', 'POINTER'];
  return Object.fromEntries([
    ...orders.map((order, value) => [`__ATOMIC_${order}`, value]),
    ...types.map((type) => [`__GCC_ATOMIC_${type}_LOCK_FREE`, 2]),
    ...[1, 2, 4, 8].map((bytes) => [`__GCC_HAVE_SYNC_COMPARE_AND_SWAP_${bytes}`, 1]),
    ['__GCC_ATOMIC_TEST_AND_SET_TRUEVAL', 1],
  ]);
}

const FIXED: Definitions = {
  __epicc__: 1,
  __VERSION__: '"epicc"',
  __GNUC__: 12,
  __GNUC_MINOR__: 2,
  __GNUC_PATCHLEVEL__: 0,
  __STDC__: 1,
  __STDC_HOSTED__: 1,
  __STDC_UTF_16__: 1,
  __STDC_UTF_32__: 1,
  __STDC_NO_COMPLEX__: 1,
  __STDC_NO_THREADS__: 1,
  __CHAR_BIT__: 8,
  __ORDER_LITTLE_ENDIAN__: 1234,
  __ORDER_BIG_ENDIAN__: 4321,
  __ORDER_PDP_ENDIAN__: 3412,
  __BYTE_ORDER__: '__ORDER_LITTLE_ENDIAN__',
  __FLOAT_WORD_ORDER__: '__ORDER_LITTLE_ENDIAN__',
  __FLT_RADIX__: 2,
  __FLT_EVAL_METHOD__: 0,
  __DECIMAL_DIG__: '__LDBL_DECIMAL_DIG__',
  __USER_LABEL_PREFIX__: '',
  __REGISTER_PREFIX__: '',
};

/** Keys are the macros' headings, such as `NAME` or `NAME(x)`. */
export function predefinedMacros(options: FrontendOptions, { version, strict }: Dialect): Definitions {
  const { pointer, longDouble, stackAlignment } = options.layout;
  const wordBytes = pointer === 'i64' ? 8 : 4;
  return {
    ...FIXED,
    ...integerTypes(wordBytes * 8),
    ...floatMacros('FLT', 'f32', 'F'),
    ...floatMacros('DBL', 'f64', ''),
    ...floatMacros('LDBL', longDouble, 'L'),
    ...sizes(wordBytes, longDouble === 'f80' ? 16 : 8),
    ...atomics(),
    ...(wordBytes === 8 ? { __LP64__: 1, _LP64: 1 } : { __ILP32__: 1, _ILP32: 1 }),
    ...(version > 0 && { __STDC_VERSION__: `${version}L` }),
    ...(version < C99 ? { __GNUC_GNU_INLINE__: 1 } : { __GNUC_STDC_INLINE__: 1 }),
    ...(strict && { __STRICT_ANSI__: 1 }),
    ...(options.optimize ? { __OPTIMIZE__: 1 } : { __NO_INLINE__: 1 }),
    ...(options.fastMath && { __FAST_MATH__: 1 }),
    __FINITE_MATH_ONLY__: Number(options.fastMath),
    __BIGGEST_ALIGNMENT__: stackAlignment,
    ...options.targetMacros,
  };
}

/** With `SOURCE_DATE_EPOCH` the time is that one, in UTC, so that builds can be reproduced. */
function dateAndTime(): { date: string; time: string } {
  const epoch = process.env.SOURCE_DATE_EPOCH ?? '';
  const now = new Date();
  const moment = /^\d{1,11}$/.test(epoch) ? Number(epoch) * 1000 : now.getTime() - now.getTimezoneOffset() * 60_000;
  const [, day, month, year, time] = new Date(moment).toUTCString().split(' ');
  return { date: `${month} ${day.replace(/^0/, ' ')} ${year}`, time };
}

export function computedMacros(baseFile: string): Map<string, Macro> {
  const { date, time } = dateAndTime();
  let counter = 0;
  const includeLevel = (use: Token): number => {
    const from = outermostUse(use).origin.includedAt;
    return from ? 1 + includeLevel(from) : 0;
  };
  const values: Record<string, (use: Token) => string | number> = {
    __FILE__: (use) => positionOf(use).file,
    __FILE_NAME__: (use) => positionOf(use).file.replace(/^.*\//, ''),
    __BASE_FILE__: () => baseFile,
    __LINE__: (use) => positionOf(use).line,
    __INCLUDE_LEVEL__: includeLevel,
    __COUNTER__: () => counter++,
    __DATE__: () => date,
    __TIME__: () => time,
  };
  const toToken = (use: Token, value: string | number): Token =>
    typeof value === 'number' ? replaceToken(use, 'number', `${value}`) : replaceToken(use, 'string', quote(value));
  return new Map(
    Object.entries(values).map(([name, value]) => [
      name,
      { kind: 'computed', compute: (use) => toToken(use, value(use)) },
    ]),
  );
}
