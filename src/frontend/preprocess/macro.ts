/** Macro definitions: reading the line of a `#define`. */
import { fail } from '../report.js';
import { spell, type Token } from './token.js';

export interface DefinedMacro {
  readonly kind: 'defined';
  readonly name: Token;
  /** Absent for an object-like macro. */
  readonly parameters?: ReadonlyMap<string, number>;
  /** The last parameter takes all remaining arguments. */
  readonly variadic: boolean;
  readonly body: readonly Token[];
  /** Set while its expansion is being read. */
  active: boolean;
}

/** A macro whose value depends on its use, such as `__LINE__`. */
export interface ComputedMacro {
  readonly kind: 'computed';
  readonly compute: (use: Token) => Token;
}

export type Macro = DefinedMacro | ComputedMacro;

export function isHash(token: Token | undefined): boolean {
  return token?.image === '#' || token?.image === '%:';
}

export function isPaste(token: Token | undefined): boolean {
  return token?.image === '##' || token?.image === '%:%:';
}

export function macroName(directive: Token, name: Token | undefined): Token {
  if (!name) fail(directive, `no macro name given in #${directive.image}`);
  if (name.kind !== 'name') fail(name, 'a macro name must be an identifier');
  return name;
}

function readParameters(line: readonly Token[]): { parameters: Map<string, number>; variadic: boolean; end: number } {
  const parameters = new Map<string, number>();
  if (line[2]?.image === ')') return { parameters, variadic: false, end: 3 };
  for (let index = 2; ; ) {
    const token = line[index++] ?? fail(line[1], "missing ')' in the macro's parameter list");
    const anonymous = token.image === '...';
    if (!anonymous && token.kind !== 'name') fail(token, `expected a parameter name, found '${token.image}'`);
    if (parameters.has(token.image)) fail(token, `duplicate macro parameter '${token.image}'`);
    parameters.set(anonymous ? '__VA_ARGS__' : token.image, parameters.size);
    const namedRest = !anonymous && line[index]?.image === '...';
    if (namedRest) index++;
    const variadic = anonymous || namedRest;
    const after = line[index++];
    if (after?.image === ')') return { parameters, variadic, end: index };
    if (variadic || after?.image !== ',') fail(after ?? token, "expected ',' or ')' in the macro's parameter list");
  }
}

function checkBody({ body, parameters }: DefinedMacro): void {
  for (const end of [body[0], body[body.length - 1]]) {
    if (isPaste(end)) fail(end, "'##' cannot be at either end of a macro's body");
  }
  if (!parameters) return;
  body.forEach((token, index) => {
    if (isHash(token) && !parameters.has(body[index + 1]?.image))
      fail(token, "'#' is not followed by a macro parameter");
  });
}

export function readDefinition(directive: Token, line: readonly Token[]): DefinedMacro {
  const name = macroName(directive, line[0]);
  if (name.image === 'defined') fail(name, "'defined' cannot be a macro's name");
  const functionLike = line[1]?.image === '(' && !line[1].spaced;
  const { parameters, variadic, end } = functionLike
    ? readParameters(line)
    : { parameters: undefined, variadic: false, end: 1 };
  const macro: DefinedMacro = { kind: 'defined', name, parameters, variadic, body: line.slice(end), active: false };
  checkBody(macro);
  return macro;
}

export function sameDefinition(a: DefinedMacro, b: DefinedMacro): boolean {
  const heading = ({ parameters }: DefinedMacro): string | undefined => parameters && [...parameters.keys()].join();
  return heading(a) === heading(b) && a.variadic === b.variadic && spell(a.body) === spell(b.body);
}
