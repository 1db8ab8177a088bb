/** Builtins that make, classify and compare floating-point values. */
import { decodeFloat, type ExactFloat, FLOAT_FORMATS, fromInteger } from '../../../support/exact-float.js';
import type { ComparisonOperator } from '../../operators.js';
import { stringText } from '../../preprocess/literals.js';
import type { Token } from '../../preprocess/token.js';
import { fail } from '../../report.js';
import { describe } from '../../types/describe.js';
import { DOUBLE, FLOAT, INT } from '../../types/standard-types.js';
import { type FloatingType, isArithmetic } from '../../types/types.js';
import { arithmetic, bind, comparison, conditional, convert, float, integer, operation } from '../build.js';
import type { Checker } from '../context.js';
import type { Expr } from '../tree.js';
import { asArgument, type Builtin, type BuiltinTable, requireCount, valuesOf } from './builtin.js';

const INFINITY: ExactFloat = { kind: 'infinite', negative: false };

export function absolute(value: Expr): Expr {
  if (value.kind === 'float') return { ...value, value: { ...value.value, negative: false } };
  return operation(value.at, 'fabs', value.type, [value]);
}

export function copySign(value: Expr, sign: Expr): Expr {
  if (value.kind !== 'float' || sign.kind !== 'float')
    return operation(value.at, 'fcopysign', value.type, [value, sign]);
  return { ...value, value: { ...value.value, negative: sign.value.negative } };
}

function unordered(at: Token, a: Expr, b: Expr): Expr {
  if (a.kind === 'float' && b.kind === 'float')
    return integer(at, INT, a.value.kind === 'nan' || b.value.kind === 'nan');
  return operation(at, 'funordered', INT, [a, b]);
}

function leastNormal({ format }: FloatingType): ExactFloat {
  const { precision, explicitLeadingBit } = FLOAT_FORMATS[format];
  return decodeFloat((explicitLeadingBit ? 3n : 1n) << BigInt(precision - 1), FLOAT_FORMATS[format]);
}

/** Compares the magnitude of `x` with a bound. */
function magnitude(x: Expr, type: FloatingType, operator: ComparisonOperator, bound: ExactFloat): Expr {
  return comparison(x.at, operator, absolute(x), float(x.at, type, bound));
}

type Classifier = (x: Expr, type: FloatingType) => Expr;

const isNan: Classifier = (x) => unordered(x.at, x, x);
const isInfinite: Classifier = (x, type) => magnitude(x, type, '==', INFINITY);
const isBounded: Classifier = (x, type) => magnitude(x, type, '<', INFINITY);
const isNormal: Classifier = (x, type) =>
  arithmetic(x.at, '&', isBounded(x, type), magnitude(x, type, '>=', leastNormal(type)));
const signOf: Classifier = (x, type) => copySign(float(x.at, type, fromInteger(1n)), x);

const CLASSIFIERS: Readonly<Record<string, Classifier>> = {
  isnan: isNan,
  isinf: isInfinite,
  isfinite: isBounded,
  finite: isBounded,
  isnormal: isNormal,
  signbit: (x, type) => comparison(x.at, '<', signOf(x, type), float(x.at, type, fromInteger(0n))),
  isinf_sign: (x, type) => conditional(x.at, isInfinite(x, type), convert(signOf(x, type), INT), integer(x.at, INT, 0)),
};

function classify(at: Token, value: Expr, classifier: Classifier): Expr {
  const { type } = value;
  if (type.kind !== 'floating') fail(at, `'${at.image}' takes a floating value, not ${describe(type)}`);
  return bind(value, (x) => classifier(x, type));
}

const fpclassify: Builtin = (cx, at, args) => {
  const values = valuesOf(cx, at, args, 6);
  const [nan, infinite, normal, subnormal, zero] = values.slice(0, 5).map((one) => asArgument(cx, at, one, INT));
  return classify(at, values[5], (x, type) => {
    const finite = conditional(at, isNormal(x, type), normal, conditional(at, x, subnormal, zero));
    return conditional(at, isNan(x, type), nan, conditional(at, isInfinite(x, type), infinite, finite));
  });
};

function comparing(compare: (at: Token, a: Expr, b: Expr) => Expr): Builtin {
  return (cx, at, args) => {
    const [a, b] = valuesOf(cx, at, args, 2);
    const type = isArithmetic(a.type) && isArithmetic(b.type) ? cx.types.common(a.type, b.type) : undefined;
    if (type?.kind !== 'floating') fail(at, `'${at.image}' takes floating values`);
    return bind(convert(a, type), (x) => bind(convert(b, type), (y) => compare(at, x, y)));
  };
}

function typeOfSuffix(cx: Checker, suffix: string): FloatingType {
  return suffix === 'f' ? FLOAT : suffix === 'l' ? cx.types.longDouble : DOUBLE;
}

function notANumber(suffix: string, quiet: boolean): Builtin {
  return (cx, at, args) => {
    requireCount(at, args, 1);
    const text = args[0].kind === 'string' ? stringText(args[0].tokens) : undefined;
    if (text === undefined || !/^(?:0x[\da-f]+|0[0-7]*|[1-9]\d*)?$/i.test(text)) {
      fail(at, `'${at.image}' takes a string literal that holds a number or nothing`);
    }
    const type = typeOfSuffix(cx, suffix);
    const { precision } = FLOAT_FORMATS[type.format];
    const bits = BigInt.asUintN(precision - 2, BigInt(text.replace(/^0(?=\d)/, '0o'))) << BigInt(64 - precision);
    return float(at, type, { kind: 'nan', negative: false, payload: quiet ? bits | (1n << 62n) : bits || 1n << 61n });
  };
}

function withSuffix(suffix: string): BuiltinTable {
  const infinity: Builtin = (cx, at, args) => {
    requireCount(at, args, 0);
    return float(at, typeOfSuffix(cx, suffix), INFINITY);
  };
  const classifying =
    (classifier: Classifier): Builtin =>
    (cx, at, args) => {
      const [value] = valuesOf(cx, at, args, 1);
      return classify(at, suffix ? asArgument(cx, at, value, typeOfSuffix(cx, suffix)) : value, classifier);
    };
  return [
    [`__builtin_inf${suffix}`, infinity],
    [`__builtin_huge_val${suffix}`, infinity],
    [`__builtin_nan${suffix}`, notANumber(suffix, true)],
    [`__builtin_nans${suffix}`, notANumber(suffix, false)],
    ...Object.entries(CLASSIFIERS).map(([name, test]) => [`__builtin_${name}${suffix}`, classifying(test)] as const),
  ];
}

export const FLOAT_BUILTINS: BuiltinTable = [
  ...['', 'f', 'l'].flatMap(withSuffix),
  ['__builtin_fpclassify', fpclassify],
  ['__builtin_isgreater', comparing((at, a, b) => comparison(at, '>', a, b))],
  ['__builtin_isgreaterequal', comparing((at, a, b) => comparison(at, '>=', a, b))],
  ['__builtin_isless', comparing((at, a, b) => comparison(at, '<', a, b))],
  ['__builtin_islessequal', comparing((at, a, b) => comparison(at, '<=', a, b))],
  [
    '__builtin_islessgreater',
    comparing((at, a, b) => arithmetic(at, '|', comparison(at, '<', a, b), comparison(at, '>', a, b))),
  ],
  ['__builtin_isunordered', comparing(unordered)],
];
