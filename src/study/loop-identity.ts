/** Knows a loop by its function and its text, never by its line, so that it stays itself when the lines above it move. */
import { digest } from '../driver/cache.js';
import { getOrMake } from '../support/memo.js';

export interface LoopIdentity {
  readonly function: string;
  readonly source: string;
  readonly digest: string;
}

const LONGEST_SOURCE = 100;
const TOKEN = /\/\*[\s\S]*?\*\/|\/\/.*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\w+|\S/g;
const isComment = (token: string): boolean => /^\/[*/]/.test(token);

/** The tokens up to the first `;` or `}` outside all brackets. */
function statementTokens(text: string): string[] {
  const tokens: string[] = [];
  let depth = 0;
  for (const [token] of text.matchAll(TOKEN)) {
    if (isComment(token)) continue;
    tokens.push(token);
    depth += Number(token === '(' || token === '{') - Number(token === ')' || token === '}');
    if (depth <= 0 && (token === ';' || token === '}')) break;
  }
  return tokens;
}

/** `lines` are those of the loop's file. Comments and spacing have no part in the digest. */
export function identifyLoop(lines: readonly string[], line: number, column: number): Omit<LoopIdentity, 'function'> {
  const first = (lines[line - 1] ?? '').slice(column - 1);
  const source = first
    .replace(TOKEN, (token) => (isComment(token) ? '' : token))
    .replace(/\s+/g, ' ')
    .trim();
  const tokens = statementTokens([first, ...lines.slice(line)].join('\n'));
  return { source: source.slice(0, LONGEST_SOURCE), digest: digest(tokens.join(' ')).slice(0, 8) };
}

export interface Pairing<Before, After> {
  readonly pairs: ReadonlyMap<After, Before>;
  readonly removed: readonly Before[];
}

/** From the surest likeness to the weakest: unchanged; its body edited; its function renamed; its first line edited. */
const LIKENESSES: readonly { key: (loop: LoopIdentity) => string; needsEqualCounts?: boolean }[] = [
  { key: (loop) => `${loop.function} ${loop.digest}` },
  { key: (loop) => `${loop.function} ${loop.source}` },
  { key: (loop) => loop.digest },
  { key: (loop) => loop.function, needsEqualCounts: true },
];

function grouped<T extends LoopIdentity>(loops: Iterable<T>, key: (loop: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const loop of loops) getOrMake(groups, key(loop), () => []).push(loop);
  return groups;
}

/** Loops that are alike, as the copies of one loop are, pair up in order. */
export function pairLoops<Before extends LoopIdentity, After extends LoopIdentity>(
  before: readonly Before[],
  after: readonly After[],
): Pairing<Before, After> {
  const pairs = new Map<After, Before>();
  const unpaired = new Set(before);
  for (const { key, needsEqualCounts } of LIKENESSES) {
    const candidates = grouped(unpaired, key);
    for (const [name, loops] of grouped(
      after.filter((loop) => !pairs.has(loop)),
      key,
    )) {
      const earlier = candidates.get(name) ?? [];
      if (needsEqualCounts && earlier.length !== loops.length) continue;
      for (const [index, old] of earlier.slice(0, loops.length).entries()) {
        pairs.set(loops[index], old);
        unpaired.delete(old);
      }
    }
  }
  return { pairs, removed: [...unpaired] };
}
