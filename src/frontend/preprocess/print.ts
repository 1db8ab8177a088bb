/** The text of `-E`: tokens on their source lines, with line markers, spaced so that they read back the same. */
import { singleToken } from './lexer.js';
import { positionOf, quote, type Token } from './token.js';

/** A longer gap between lines takes a marker instead of blank lines. */
const LONGEST_GAP = 8;

function wouldJoin(left: Token, right: Token): boolean {
  const boundary = left.image.slice(-1) + right.image[0];
  if (/[(),;[\]{}]/.test(boundary)) return false;
  if (['//', '/*', '..', ':%'].includes(boundary)) return true;
  if (left.kind === 'name' && (right.kind === 'string' || right.kind === 'character')) return true;
  return singleToken(left.image + right.image[0]) !== undefined;
}

export function printTokens(tokens: readonly Token[], mainFile: string): string {
  const parts = [`# 1 ${quote(mainFile)}\n`];
  let [file, line] = [mainFile, 1];
  /** The last token on the current output line. */
  let previous: Token | undefined;
  const endLine = (): void => {
    if (!previous) return;
    parts.push('\n');
    line++;
    previous = undefined;
  };
  for (const token of tokens) {
    if (token.kind === 'end') break;
    const position = positionOf(token);
    // The body of a macro whose arguments span lines is placed at the macro's name, which is behind.
    const inStep = position.file === file && (position.line === line || (position.line < line && token.expandedFrom));
    if (!inStep || token.kind === 'pragma') endLine();
    if (!previous) {
      const gap = position.line - line;
      const near = position.file === file && gap >= 0 && gap <= LONGEST_GAP;
      parts.push(near ? '\n'.repeat(gap) : `# ${position.line} ${quote(position.file)}\n`);
      ({ file, line } = position);
      if (token.kind !== 'pragma') parts.push(' '.repeat(Math.min(position.column - 1, 120)));
    } else if (token.spaced || wouldJoin(previous, token)) parts.push(' ');
    parts.push(token.kind === 'pragma' ? `#pragma ${token.image}` : token.image);
    previous = token;
    if (token.kind === 'pragma') endLine();
  }
  endLine();
  return parts.join('');
}
