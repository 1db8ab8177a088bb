/** The grammar's terminals. A keyword's or punctuator's token type is named by its canonical spelling. */
import { createToken, type TokenType } from 'chevrotain';
import { C99, type Dialect } from '../dialect.js';
import { PRECEDENCE } from '../operators.js';

const CLASSES = {
  /** An identifier, whether or not it names a type. */
  Name: 'an identifier',
  Modifier: 'a storage class or a qualifier',
  Qualifier: 'a qualifier',
  TypeWord: 'a type',
  /** Any token that a type name can begin with, and any that a declaration can. */
  TypeStart: 'a type',
  DeclarationStart: 'a declaration',
  PrefixOperator: 'an operator',
  BinaryOperator: 'an operator',
  AssignmentOperator: 'an operator',
  Step: "'++' or '--'",
  Selector: "'.' or '->'",
  TypeQuery: "'sizeof'",
  RecordKeyword: "'struct' or 'union'",
  Word: 'a word',
} as const;

type ClassName = keyof typeof CLASSES;

const QUALIFIERS = ['const', 'volatile', 'restrict', '_Atomic'] as const;
const STORAGE = ['typedef', 'extern', 'static', 'auto', 'register', '_Thread_local', 'inline', '_Noreturn'] as const;
const TYPE_WORDS = [
  ...['void', '_Bool', 'char', 'short', 'int', 'long', 'float', 'double', 'signed', 'unsigned', '__auto_type'],
  ...['_Complex', '_Imaginary', '__int128', '_Decimal32', '_Decimal64', '_Decimal128', '_Float16', '_Float128'],
] as const;
const TYPE_OPENERS = ['struct', 'union', 'enum', 'typeof', '__attribute__', '_Alignas'] as const;
const KEYWORDS = [
  ...[...QUALIFIERS, ...STORAGE, ...TYPE_WORDS, ...TYPE_OPENERS],
  ...['if', 'else', 'switch', 'case', 'default', 'while', 'do', 'for', 'goto', 'break', 'continue', 'return'],
  ...['sizeof', '_Alignof', '_Generic', '_Static_assert', 'asm', '__label__', '__real__', '__imag__'],
  ...['__builtin_va_arg', '__builtin_offsetof', '__builtin_types_compatible_p'],
] as const;
const ASSIGNMENTS = ['=', '+=', '-=', '*=', '/=', '%=', '&=', '|=', '^=', '<<=', '>>='] as const;
const PUNCTUATORS = [
  ...['(', ')', '[', ']', '{', '}', ',', ';', ':', '?', '.', '->', '...', '++', '--', '~', '!', ...ASSIGNMENTS],
  ...['+', '-', '*', '/', '%', '&', '|', '^', '<<', '>>', '<', '<=', '>', '>=', '==', '!=', '&&', '||'],
] as const;
const VARIABLE_TOKENS = {
  Identifier: 'an identifier',
  TypedefName: 'a type name',
  Number: 'a number',
  Character: 'a character constant',
  String: 'a string',
  /** No rule takes it. It has been reported already. */
  Stray: 'a stray character',
} as const;

type TerminalName = (typeof KEYWORDS)[number] | (typeof PUNCTUATORS)[number] | keyof typeof VARIABLE_TOKENS;

const TYPE_STARTS = [...QUALIFIERS, ...TYPE_WORDS, ...TYPE_OPENERS, 'TypedefName'];
const MEMBERS: Readonly<Record<ClassName, readonly string[]>> = {
  Name: ['Identifier', 'TypedefName'],
  Modifier: [...QUALIFIERS, ...STORAGE],
  Qualifier: QUALIFIERS,
  TypeWord: TYPE_WORDS,
  TypeStart: TYPE_STARTS,
  DeclarationStart: [...TYPE_STARTS, ...STORAGE],
  PrefixOperator: ['+', '-', '*', '&', '~', '!', '++', '--', '__real__', '__imag__'],
  BinaryOperator: Object.keys(PRECEDENCE),
  AssignmentOperator: ASSIGNMENTS,
  Step: ['++', '--'],
  Selector: ['.', '->'],
  TypeQuery: ['sizeof', '_Alignof'],
  RecordKeyword: ['struct', 'union'],
  Word: [...KEYWORDS, 'Identifier', 'TypedefName'],
};

function createVocabulary(): Readonly<Record<ClassName | TerminalName, TokenType>> {
  const classes = Object.entries(CLASSES).map(([name, label]) => createToken({ name, label }));
  const labels = [
    ...[...KEYWORDS, ...PUNCTUATORS].map((name) => [name, `'${name}'`]),
    ...Object.entries(VARIABLE_TOKENS),
  ];
  const terminals = labels.map(([name, label]) => {
    const categories = classes.filter((category) => MEMBERS[category.name as ClassName].includes(name));
    return createToken({ name, label, categories });
  });
  const entries = [...classes, ...terminals].map((type) => [type.name, type]);
  return Object.fromEntries(entries);
}

export const T = createVocabulary();

const ALTERNATIVE_SPELLINGS: Readonly<Record<string, TerminalName>> = {
  '<:': '[',
  ':>': ']',
  '<%': '{',
  '%>': '}',
  __thread: '_Thread_local',
  __attribute: '__attribute__',
  __alignof: '_Alignof',
  __alignof__: '_Alignof',
  __complex: '_Complex',
  __complex__: '_Complex',
  __real: '__real__',
  __imag: '__imag__',
  __float128: '_Float128',
  __int128_t: '__int128',
  __uint128_t: '__int128',
};

/** The keywords and punctuators of a dialect, by every spelling. */
export function fixedTokens({ strict, version }: Dialect): ReadonlyMap<string, TokenType> {
  const types = new Map<string, TokenType>([...KEYWORDS, ...PUNCTUATORS].map((name) => [name, T[name]]));
  for (const [spelling, name] of Object.entries(ALTERNATIVE_SPELLINGS)) types.set(spelling, T[name]);
  for (const name of ['const', 'volatile', 'restrict', 'inline', 'signed', 'typeof', 'asm'] as const) {
    types.set(`__${name}`, T[name]).set(`__${name}__`, T[name]);
  }
  if (strict) for (const name of ['asm', 'typeof']) types.delete(name);
  if (version < C99) for (const name of strict ? ['restrict', 'inline'] : ['restrict']) types.delete(name);
  return types;
}
