/** Turns preprocessing tokens into the grammar's terminals, and obeys the pragmas among them. */
import type { IToken, TokenType } from 'chevrotain';
import { type Dialect, refuseChangeOfMeaning } from '../dialect.js';
import type { Token } from '../preprocess/token.js';
import { fail, fatal, type Reporter, unsupported } from '../report.js';
import { fixedTokens, T } from './vocabulary.js';

/** `startOffset` is its index among the terminals. */
export interface Terminal extends IToken {
  readonly source: Token;
  readonly pack: number | undefined;
}

interface Pragmas {
  pack?: number;
  readonly packStack: { name?: string; pack?: number }[];
  readonly weakNames: Set<string>;
}

function obeyPack(pragmas: Pragmas, at: Token): void {
  const [, list] = /^pack ?\((.*)\)$/.exec(at.image) ?? fail(at, "#pragma pack needs its arguments in '(' and ')'");
  const words = list.split(',').map((word) => word.trim());
  const number = words.find((word) => /^\d/.test(word));
  const name = words.slice(1).find((word) => word !== number);
  if (number !== undefined && ![0, 1, 2, 4, 8, 16].includes(Number(number))) {
    fail(at, `#pragma pack takes 1, 2, 4, 8 or 16, not ${number}`);
  }
  if (words[0] === 'push') pragmas.packStack.push({ name, pack: pragmas.pack });
  else if (words[0] === 'pop') {
    const index = pragmas.packStack.findLastIndex((entry) => name === undefined || entry.name === name);
    if (index >= 0) pragmas.pack = pragmas.packStack.splice(index)[0].pack;
  } else if (words[0] === '') pragmas.pack = undefined;
  else if (words[0] !== number) fail(at, `#pragma pack does not understand '${words[0]}'`);
  if (number !== undefined) pragmas.pack = Number(number) || undefined;
}

/** Pragmas that cannot change a program's result are ignored. */
function obeyPragma(pragmas: Pragmas, at: Token): void {
  const [verb, name, alias] = at.image.split(/\s+|(?=[(=])/);
  if (verb === 'pack') obeyPack(pragmas, at);
  else if (verb === 'GCC' && name === 'optimize') refuseChangeOfMeaning(at, '#pragma GCC optimize', at.image);
  else if (verb === 'weak' && alias !== undefined) unsupported(at, '#pragma weak with an alias');
  else if (verb === 'weak') pragmas.weakNames.add(name);
  else if (['redefine_extname', 'scalar_storage_order', 'ms_struct'].includes(verb)) unsupported(at, `#pragma ${verb}`);
}

function strayMessage({ image }: Token): string {
  const quote = /^\w*(["'])/.exec(image)?.[1];
  if (quote) return `missing terminating ${quote} character`;
  if (/^[!-~]+$/.test(image)) return `stray '${image}' in the program`;
  const code = image.codePointAt(0) ?? 0;
  if (code >= 0xdc80 && code <= 0xdcff) return `stray byte 0x${(code & 0xff).toString(16)} in the program`;
  return `stray character U+${code.toString(16).toUpperCase().padStart(4, '0')} in the program`;
}

const BY_KIND: Readonly<Partial<Record<Token['kind'], TokenType>>> = {
  name: T.Identifier,
  number: T.Number,
  character: T.Character,
  string: T.String,
};

export function toTerminals(
  tokens: readonly Token[],
  dialect: Dialect,
  reporter: Reporter,
): { terminals: Terminal[]; weakNames: Set<string> } {
  const fixed = fixedTokens(dialect);
  const pragmas: Pragmas = { pack: undefined, packStack: [], weakNames: new Set() };
  const terminals: Terminal[] = [];
  for (const source of tokens) {
    const { kind, image } = source;
    if (kind === 'pragma') reporter.attempt(() => obeyPragma(pragmas, source));
    if (kind === 'pragma' || kind === 'end' || image === '__extension__') continue;
    const tokenType =
      (kind === 'name' || kind === 'punctuator' ? fixed.get(image) : undefined) ?? BY_KIND[kind] ?? T.Stray;
    if (tokenType === T.Stray) reporter.error(source, strayMessage(source));
    if (image === '[' && terminals.at(-1)?.image === '[')
      fatal(source, "an attribute in '[[' and ']]' is not supported");
    const tokenTypeIdx = tokenType.tokenTypeIdx ?? 0;
    terminals.push({ image, startOffset: terminals.length, tokenType, tokenTypeIdx, source, pack: pragmas.pack });
  }
  return { terminals, weakNames: pragmas.weakNames };
}
