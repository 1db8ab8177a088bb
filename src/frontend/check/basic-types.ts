/** What keywords say of a type: `unsigned long int`, `const`, `_Atomic`. */
import { fail, unsupported } from '../report.js';
import type { Keyword } from '../syntax/ast.js';
import { describe } from '../types/describe.js';
import { BOOL, CHAR, DOUBLE, FLOAT, INT, VOID } from '../types/standard-types.js';
import {
  ATOMIC,
  CONST,
  type CType,
  innermostElement,
  isScalar,
  qualified,
  RESTRICT,
  VOLATILE,
} from '../types/types.js';
import type { Checker } from './context.js';

const STANDARD_WORDS = ['signed', 'unsigned', 'short', 'long', 'char', 'int', 'float', 'double', 'void', '_Bool'];

/** By the words other than `signed` and `unsigned`, in the order above. */
const INTEGER_RANKS: ReadonlyMap<string, number> = new Map(
  Object.entries({
    char: 1,
    short: 2,
    'short int': 2,
    '': 3,
    int: 3,
    long: 4,
    'long int': 4,
    'long long': 5,
    'long long int': 5,
  }),
);

/** No word at all means `int`. */
export function basicType(cx: Checker, keywords: readonly Keyword[]): CType {
  if (keywords.length === 0) return INT;
  for (const { word, at } of keywords) if (!STANDARD_WORDS.includes(word)) unsupported(at, `'${word}'`);
  const words = keywords.map(({ word }) => word).sort((a, b) => STANDARD_WORDS.indexOf(a) - STANDARD_WORDS.indexOf(b));
  const spelling = words.join(' ');
  const other = [VOID, BOOL, CHAR, FLOAT, DOUBLE, cx.types.longDouble].find(
    (type) => (type.kind === 'void' ? 'void' : type.name) === spelling,
  );
  if (other) return other;
  const rank = INTEGER_RANKS.get(spelling.replace(/^(?:un)?signed ?/, ''));
  return rank
    ? cx.types.integerOfRank(rank, words[0] !== 'unsigned')
    : fail(keywords[0].at, `'${spelling}' is not a type`);
}

const QUALIFIERS: ReadonlyMap<string, number> = new Map([
  ['const', CONST],
  ['volatile', VOLATILE],
  ['restrict', RESTRICT],
  ['_Atomic', ATOMIC],
]);

/** Keywords that are not qualifiers are passed over. */
export function withQualifiers(type: CType, keywords: readonly Keyword[]): CType {
  let qualifiers = 0;
  for (const { word, at } of keywords) {
    if (word === 'restrict' && innermostElement(type).kind !== 'pointer')
      fail(at, "'restrict' applies only to pointers");
    if (word === '_Atomic' && !(isScalar(type) && type.size <= 8)) unsupported(at, `'_Atomic' on ${describe(type)}`);
    qualifiers |= QUALIFIERS.get(word) ?? 0;
  }
  return qualified(type, qualifiers);
}
