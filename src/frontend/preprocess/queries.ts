/** Expands the line of an `#if`, answering `defined` and the `__has_…` operators as it goes. */
import { fail } from '../report.js';
import { Expander, type MacroTable } from './expander.js';
import { type HeaderName, headerNameOf } from './headers.js';
import { replaceToken, spell, type Token } from './token.js';

/** What the later phases support. */
export interface Features {
  hasAttribute(name: string): boolean;
  hasBuiltin(name: string): boolean;
}

export interface Queries extends Features {
  hasHeader(header: HeaderName, next: boolean): boolean;
}

const OPERATORS: ReadonlySet<string> = new Set([
  '__has_include',
  '__has_include_next',
  '__has_attribute',
  '__has_builtin',
]);

export function isDefined(table: MacroTable, name: string): boolean {
  return table.macros.has(name) || OPERATORS.has(name);
}

function definedOperand(expander: Expander, operator: Token): string {
  const first = expander.nextUnexpanded();
  const name = first.image === '(' ? expander.nextUnexpanded() : first;
  if (name.kind !== 'name') fail(operator, "'defined' needs a macro name");
  if (name !== first && expander.nextUnexpanded().image !== ')') fail(name, "missing ')' after 'defined'");
  return name.image;
}

function parenthesized(expander: Expander, operator: Token): Token[] {
  if (expander.next().image !== '(') fail(operator, `missing '(' after '${operator.image}'`);
  const tokens: Token[] = [];
  for (;;) {
    const token = tokens[0]?.image === '<' ? expander.nextUnexpanded() : expander.next();
    if (token.image === ')') return tokens;
    if (token.kind === 'end') fail(operator, `missing ')' after '${operator.image}'`);
    tokens.push(token);
  }
}

function answer(operator: Token, operand: readonly Token[], queries: Queries): boolean {
  if (operator.image === '__has_attribute') return queries.hasAttribute(spell(operand));
  if (operator.image === '__has_builtin') return queries.hasBuiltin(spell(operand));
  return queries.hasHeader(headerNameOf(operand, operator), operator.image === '__has_include_next');
}

export function expandCondition(
  table: MacroTable,
  line: readonly Token[],
  directive: Token,
  queries: Queries,
): Token[] {
  const expander = Expander.over(table, line, directive);
  const tokens: Token[] = [];
  try {
    for (let token = expander.next(); token.kind !== 'end'; token = expander.next()) {
      let value: boolean | undefined;
      if (token.image === 'defined') value = isDefined(table, definedOperand(expander, token));
      else if (OPERATORS.has(token.image)) value = answer(token, parenthesized(expander, token), queries);
      tokens.push(value === undefined ? token : replaceToken(token, 'number', value ? '1' : '0'));
    }
  } finally {
    // After an error, macros whose expansions were being read must come back on.
    expander.rest();
  }
  return tokens;
}
