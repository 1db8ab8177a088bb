/** Puts a macro call's arguments into the macro's body, with `#`, `##` and `__VA_OPT__`. */
import { fail } from '../report.js';
import { singleToken } from './lexer.js';
import { type DefinedMacro, isHash, isPaste } from './macro.js';
import { copyToken, quote, replaceToken, spell, type Token } from './token.js';

export interface MacroCall {
  readonly macro: DefinedMacro;
  readonly name: Token;
  /** One short where a variadic macro's last argument is left out. */
  readonly args: readonly (readonly Token[])[];
  /** The argument with its macros expanded. */
  expanded(parameter: number): readonly Token[];
  /** Counts work against the limits. */
  charge(tokens: number, characters: number): void;
}

function stringize(tokens: readonly Token[]): string {
  const escaped = tokens.map((token) =>
    token.kind === 'string' || token.kind === 'character'
      ? { ...token, image: quote(token.image).slice(1, -1) }
      : token,
  );
  return `"${spell(escaped)}"`;
}

function paste(call: MacroCall, left: Token, right: Token): Token {
  const image = left.image + right.image;
  call.charge(0, image.length);
  const pasted = singleToken(image);
  if (!pasted) fail(call.name, `pasting '${left.image}' and '${right.image}' does not give a valid token`);
  return replaceToken(left, pasted.kind, image);
}

/** The index of the `)` that closes the `__VA_OPT__` at `start`. */
function endOfOptional(body: readonly Token[], start: number): number {
  for (let index = start + 1, depth = 0; index < body.length && body[start + 1].image === '('; index++) {
    if (body[index].image === '(') depth++;
    else if (body[index].image === ')' && --depth === 0) return index;
    else if (body[index].image === '__VA_OPT__') break;
  }
  return fail(body[start], "'__VA_OPT__' needs one pair of parentheses, with no other '__VA_OPT__' inside");
}

/** What the body's tokens from `index` to `last` stand for. */
function replacementAt(
  call: MacroCall,
  body: readonly Token[],
  index: number,
): { tokens: readonly Token[]; last: number } {
  const { parameters, variadic } = call.macro;
  const token = body[index];
  if (parameters && isHash(token)) {
    const image = stringize(call.args[parameters.get(body[index + 1]?.image) ?? -1] ?? []);
    call.charge(0, image.length);
    return { tokens: [replaceToken(copyToken(token, token.spaced, call.name), 'string', image)], last: index + 1 };
  }
  if (parameters && variadic && token.image === '__VA_OPT__') {
    const last = endOfOptional(body, index);
    const present = call.expanded(parameters.size - 1).length > 0;
    return { tokens: present ? substitute(call, body.slice(index + 2, last)) : [], last };
  }
  const parameter = parameters?.get(token.image);
  if (parameter === undefined) return { tokens: [copyToken(token, token.spaced, call.name)], last: index };
  const pasted = isPaste(body[index - 1]) || isPaste(body[index + 1]);
  return { tokens: pasted ? (call.args[parameter] ?? []) : call.expanded(parameter), last: index };
}

/** GNU C's `, ## __VA_ARGS__` pastes nothing, and drops the comma if the argument is left out. */
function isOptionalComma({ macro }: MacroCall, body: readonly Token[], index: number): boolean {
  const { parameters, variadic } = macro;
  return (
    variadic && body[index - 2]?.image === ',' && parameters?.get(body[index].image) === (parameters?.size ?? 0) - 1
  );
}

export function substitute(call: MacroCall, body: readonly Token[] = call.macro.body): Token[] {
  const result: Token[] = [];
  /** Whether the left operand of a following `##` has any token. */
  let hasLeft = false;
  let spaced = false;
  for (let index = 0; index < body.length; index++) {
    if (isPaste(body[index])) continue;
    let pasting = isPaste(body[index - 1]);
    const { tokens, last } = replacementAt(call, body, index);
    call.charge(tokens.length, 0);
    if (pasting && isOptionalComma(call, body, index)) {
      if (call.args.length < (call.macro.parameters?.size ?? 0)) result.pop();
      pasting = false;
      spaced = tokens[0]?.spaced ?? false;
    } else if (!pasting) spaced ||= body[index].spaced;
    if (tokens.length > 0) {
      const first = tokens[0];
      if (pasting && hasLeft) result[result.length - 1] = paste(call, result[result.length - 1], first);
      else result.push(first.spaced === spaced ? first : copyToken(first, spaced));
      for (let rest = 1; rest < tokens.length; rest++) result.push(tokens[rest]);
      spaced = false;
    }
    hasLeft = tokens.length > 0 || (pasting && hasLeft);
    index = last;
  }
  return result;
}
