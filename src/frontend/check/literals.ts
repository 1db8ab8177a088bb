/** Gives numbers, characters and strings their types. */
import { parseFloatLiteral } from '../../support/exact-float.js';
import {
  characterValue,
  integerLiteral,
  isFloatLiteral,
  type LiteralPrefix,
  prefixOf,
  type StringLiteral,
} from '../preprocess/literals.js';
import type { Token } from '../preprocess/token.js';
import { fail, unsupported } from '../report.js';
import {
  CHAR,
  DOUBLE,
  FLOAT,
  INT,
  UNSIGNED,
  UNSIGNED_LONG_LONG,
  UNSIGNED_SHORT,
  wrapTo,
} from '../types/standard-types.js';
import { arrayOf, type FloatingType, type IntegerType } from '../types/types.js';
import { float, integer, reference } from './build.js';
import { type Checker, localStatic } from './context.js';
import type { Expr } from './tree.js';

export const UNIT_TYPES: Readonly<Record<LiteralPrefix, IntegerType>> = {
  '': CHAR,
  u8: CHAR,
  u: UNSIGNED_SHORT,
  U: UNSIGNED,
  L: INT,
};

/** Far more digits than can matter; longer constants would take too long to convert. */
const LONGEST_FLOAT = 20_000;

function floatType(cx: Checker, token: Token, suffix: string): FloatingType {
  if (['', 'd', 'f64', 'f32x'].includes(suffix)) return DOUBLE;
  if (suffix === 'f' || suffix === 'f32') return FLOAT;
  if (suffix === 'l' || suffix === 'f64x') return cx.types.longDouble;
  if (/^[fl]?[ij][fl]?$/.test(suffix)) unsupported(token, 'an imaginary (_Complex) constant');
  if (/^(?:d[fdl]|q|f16|f128)$/.test(suffix)) unsupported(token, `the floating type of suffix '${suffix}'`);
  return fail(token, `invalid suffix '${suffix}' on a floating constant`);
}

function checkFloat(cx: Checker, token: Token): Expr {
  if (token.image.length > LONGEST_FLOAT)
    fail(token, `the constant is longer than the limit of ${LONGEST_FLOAT} digits`);
  const [, digits = '', suffix = ''] =
    /^(0x[\da-f.]+p[+-]?\d+|(?!0x)[\d.]+(?:e[+-]?\d+)?)(.*)$/i.exec(token.image) ?? [];
  const value = parseFloatLiteral(digits) ?? fail(token, `invalid floating constant '${token.image}'`);
  return float(token, floatType(cx, token, suffix.toLowerCase()), value);
}

export function checkNumber(cx: Checker, token: Token): Expr {
  if (isFloatLiteral(token.image)) return checkFloat(cx, token);
  const { value, decimal, unsigned, longs } = integerLiteral(token);
  // C89 has no `long long`, and lets a decimal constant be an `unsigned long`.
  const mayBeUnsigned = (rank: number): boolean =>
    unsigned || !decimal || (cx.dialect.version === 0 && rank === cx.types.long.rank);
  for (let rank = INT.rank + longs; rank <= UNSIGNED_LONG_LONG.rank; rank++) {
    for (const signed of [true, false]) {
      const type = cx.types.integerOfRank(rank, signed);
      if ((signed ? !unsigned : mayBeUnsigned(rank)) && wrapTo(type, value) === value) {
        return { kind: 'integer', type, at: token, value };
      }
    }
  }
  cx.reporter.warning(token, 'the integer constant is so large that it is unsigned');
  return integer(token, UNSIGNED_LONG_LONG, value);
}

export function checkCharacter(token: Token): Expr {
  const prefix = prefixOf(token);
  return integer(token, prefix === '' ? INT : UNIT_TYPES[prefix], characterValue(token));
}

/** Little-endian, with the terminating zero. */
export function stringBytes({ prefix, units }: StringLiteral): Uint8Array {
  const { size } = UNIT_TYPES[prefix];
  const bytes = Buffer.alloc((units.length + 1) * size);
  units.forEach((unit, index) => void bytes.writeUIntLE(unit, index * size, size));
  return new Uint8Array(bytes);
}

/** Equal literals are one object. */
export function stringObject(cx: Checker, at: Token, literal: StringLiteral): Expr {
  const bytes = stringBytes(literal);
  const key = `${literal.prefix}"${Buffer.from(bytes).toString('latin1')}`;
  let variable = cx.literals.get(key);
  if (!variable) {
    variable = localStatic(cx, at, arrayOf(UNIT_TYPES[literal.prefix], literal.units.length + 1));
    variable.isLiteral = true;
    variable.image = { bytes, addresses: new Map(), size: bytes.length };
    cx.literals.set(key, variable);
  }
  return reference(at, variable);
}
