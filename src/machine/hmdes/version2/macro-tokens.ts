/** The tokens of HMDES2's preprocessor. Every character is in one, because most are copied to the output. */
import {
  type CustomPatternMatcherReturn,
  createToken,
  type IMultiModeLexerDefinition,
  Lexer,
  type TokenType,
} from 'chevrotain';

function category(name: string, label: string, categories: TokenType[] = []): TokenType {
  return createToken({ name, pattern: Lexer.NA, label, categories });
}

function token(name: string, pattern: RegExp, label: string, categories: TokenType[] = []): TokenType {
  return createToken({ name, pattern, label, categories });
}

/** Text with no meaning of its own, within one line. */
export const Plain = category('Plain', 'text');
export const Gap = category('Gap', 'a space');
export const Space = category('Space', 'a space', [Plain, Gap]);
export const Comment = category('Comment', 'a comment', [Space]);
export const Parenthesis = category('Parenthesis', 'a parenthesis');

/** Comments nest. The payload says whether this one is closed. */
function matchBlockComment(text: string, offset: number): CustomPatternMatcherReturn | null {
  if (!text.startsWith('/*', offset)) return null;
  const marks = /\/\*|\*\//g;
  marks.lastIndex = offset;
  let depth = 0;
  for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
    depth += mark[0] === '/*' ? 1 : -1;
    if (depth === 0) return Object.assign([text.slice(offset, marks.lastIndex)] as [string], { payload: true });
  }
  return [text.slice(offset)];
}

export const BlockComment = createToken({
  name: 'BlockComment',
  pattern: matchBlockComment,
  line_breaks: true,
  start_chars_hint: ['/'],
  categories: Comment,
});

export const DIRECTIVES = ['$def', '$undef', '$for', '$if', '$elif', '$else', '$include'];
export const [Def, Undef, For, If, Elif, Else, Include] = DIRECTIVES.map((word) =>
  token(word, new RegExp(`\\${word}\\b`), `'${word}'`),
);
export const UnknownDirective = token('UnknownDirective', /\$[A-Za-z_]\w*\b(?!\.\.)/, 'a directive');

/** `${`, `$?{`, `$={` or `$.={` */
export const Substitution = createToken({
  name: 'Substitution',
  pattern: /\$(?:\?|\.?=)?\{/,
  label: 'a replacement',
  push_mode: 'code',
});
/** `$\NAME` is never replaced. */
export const Shielded = token('Shielded', /\$\\(?:\n|\w*)/, 'text', [Plain]);
export const Dollar = token('Dollar', /\$/, "'$'");
export const OpenBrace = createToken({ name: 'OpenBrace', pattern: /\{/, label: "'{'", push_mode: 'code' });
export const CloseBrace = createToken({ name: 'CloseBrace', pattern: /\}/, label: "'}'", pop_mode: true });
export const OpenQuote = createToken({ name: 'OpenQuote', pattern: /"/, label: 'text in quotes', push_mode: 'quoted' });
export const CloseQuote = createToken({ name: 'CloseQuote', pattern: /"/, label: 'a closing quote', pop_mode: true });
export const OpenParen = token('OpenParen', /\(/, "'('", [Parenthesis]);
export const CloseParen = token('CloseParen', /\)/, "')'", [Parenthesis]);
export const LineEnd = token('LineEnd', /\n/, 'the end of the line', [Gap]);
export const Word = token('Word', /\w+/, 'a name', [Plain]);
export const Bang = token('Bang', /!/, "'!'", [Plain]);
export const Dots = token('Dots', /\.\./, "'..'", [Plain]);
export const Sign = token('Sign', /[+-]/, 'a sign', [Plain]);
const Escape = token('Escape', /\\./, 'text', [Plain]);

export const MACRO_TOKENS: IMultiModeLexerDefinition = {
  defaultMode: 'code',
  modes: {
    code: [
      ...[Word, token('Blank', /[ \t\f\v\u00a0\ufeff]+/, 'a space', [Space]), LineEnd, OpenParen, CloseParen],
      ...[BlockComment, token('LineComment', /\/\/.*/, 'a comment', [Comment])],
      ...[Def, Undef, For, If, Elif, Else, Include, UnknownDirective, Substitution, Shielded, Dollar],
      ...[OpenBrace, CloseBrace, OpenQuote, Bang, Dots, Sign, Escape],
      token('Verbatim', /'(?:\\.|[^'\\\n]){0,4096}'/, 'text', [Plain]),
      token('Other', /[^']/, 'text', [Plain]),
      ...[Plain, Gap, Space, Comment, Parenthesis],
    ],
    quoted: [CloseQuote, Substitution, Shielded, Escape, Word, token('Quoted', /./, 'text', [Plain])],
  },
};
