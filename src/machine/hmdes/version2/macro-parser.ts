/** The grammar of HMDES2's preprocessor: directives and replacements among text. */
import { type IToken, tokenMatcher } from 'chevrotain';
import { unknownNameMessage } from '../../../support/nearest-name.js';
import { errorAt, type Place } from '../../format.js';
import { Grammar, shown } from '../../grammar.js';
import type { Name } from '../../native/syntax.js';
import * as T from './macro-tokens.js';

export type Nodes = readonly Node[];

export interface LoopList {
  readonly name: Name;
  readonly implicit: boolean;
  readonly values: Nodes;
}

export interface Branch {
  /** Absent for `$else`. */
  readonly condition?: Nodes;
  readonly body: Nodes;
}

export type Node = { readonly place: Place } & (
  | { readonly kind: 'text' | 'word'; readonly text: string }
  | { readonly kind: 'value' | 'isDefined' | 'integer' | 'real'; readonly inner: Nodes }
  | { readonly kind: 'range'; readonly first: Nodes; readonly last: Nodes }
  | { readonly kind: 'def'; readonly name: Nodes; readonly implicit: boolean; readonly value: Nodes }
  | { readonly kind: 'undef'; readonly name: Nodes }
  | { readonly kind: 'for'; readonly lists: readonly LoopList[]; readonly body: Nodes }
  | { readonly kind: 'if'; readonly branches: readonly Branch[] }
  | { readonly kind: 'include'; readonly path: Nodes }
);

/** By what stands between the `$` and the `{`. */
const SUBSTITUTIONS: Readonly<Record<string, 'value' | 'isDefined' | 'integer' | 'real'>> = {
  '': 'value',
  '?': 'isDefined',
  '=': 'integer',
  '.=': 'real',
};

function outputOf(token: IToken): string {
  if (tokenMatcher(token, T.Comment)) return ' ';
  return token.tokenType === T.Shielded ? token.image.slice(2).trim() : token.image;
}

export class MacroParser extends Grammar<Nodes> {
  constructor(validate = false) {
    super(T.MACRO_TOKENS, validate);
    this.performSelfAnalysis();
  }

  /** Drops the gap before `$elif` and `$else`, so that one token tells whether an `$if` goes on. */
  protected override prepare(tokens: IToken[]): IToken[] {
    const kept: IToken[] = [];
    for (const token of tokens) {
      const { tokenType, image, payload } = token;
      if (tokenType === T.BlockComment && !payload) throw errorAt(this.placeOf(token), 'this comment is never closed');
      if (tokenType === T.UnknownDirective) {
        throw errorAt(this.placeOf(token), unknownNameMessage('directive', image, T.DIRECTIVES));
      }
      if (tokenType === T.Elif || tokenType === T.Else) {
        while (kept.length > 0 && tokenMatcher(kept[kept.length - 1], T.Gap)) kept.pop();
      }
      kept.push(token);
    }
    return kept;
  }

  private text(token: IToken): Node {
    const kind = token.tokenType === T.Word ? 'word' : 'text';
    return this.ACTION(() => ({ kind, text: outputOf(token), place: this.placeOf(token) }));
  }

  private gap(index: number): void {
    this.many(index, () => this.consume(index, T.Gap));
  }

  private space(index: number): void {
    this.many(index, () => this.consume(index, T.Space));
  }

  protected readonly start = this.RULE('body', (): Nodes => {
    const item = (): Node | Nodes =>
      this.OR<Node | Nodes>([
        { ALT: () => this.SUBRULE(this.inline) },
        { ALT: () => this.text(this.CONSUME(T.LineEnd)) },
        { ALT: () => this.text(this.CONSUME(T.Parenthesis)) },
        { ALT: () => this.SUBRULE(this.braced) },
        { ALT: () => this.SUBRULE(this.definition) },
        { ALT: () => this.SUBRULE(this.undefinition) },
        { ALT: () => this.SUBRULE(this.loop) },
        { ALT: () => this.SUBRULE(this.conditional) },
        { ALT: () => this.SUBRULE(this.include) },
      ]);
    return this.repeated(0, item).flat();
  });

  private readonly inline = this.RULE('inline', (): Node | Nodes => {
    return this.OR<Node | Nodes>([
      { ALT: () => this.text(this.CONSUME(T.Plain)) },
      { ALT: () => this.SUBRULE(this.substitution) },
      { ALT: () => this.SUBRULE(this.range) },
      { ALT: () => this.SUBRULE(this.quoted) },
    ]);
  });

  private readonly quoted = this.RULE('quoted', (): Nodes => {
    const open = this.text(this.CONSUME(T.OpenQuote));
    const inner = this.repeated(0, () => this.SUBRULE(this.inline));
    return [open, ...inner, this.text(this.CONSUME(T.CloseQuote))].flat();
  });

  /** With its braces. */
  private readonly braced = this.RULE('braced', (): Nodes => {
    const open = this.CONSUME(T.OpenBrace);
    const inner = this.nested(open, () => this.SUBRULE(this.start));
    return [this.text(open), inner, this.text(this.CONSUME(T.CloseBrace))].flat();
  });

  /** Without its braces. */
  private readonly block = this.RULE('block', (): Nodes => {
    this.gap(0);
    return this.SUBRULE(this.unbraced);
  });

  private readonly unbraced = this.RULE('unbraced', (): Nodes => {
    const nodes = this.SUBRULE(this.braced);
    return this.ACTION(() => nodes.slice(1, -1));
  });

  /** Text in which the parentheses match. */
  private readonly balanced = this.RULE('balanced', (): Nodes => {
    const item = (): Node | Nodes =>
      this.OR<Node | Nodes>([
        { ALT: () => this.SUBRULE(this.inline) },
        { ALT: () => this.text(this.CONSUME(T.LineEnd)) },
        { ALT: () => this.SUBRULE(this.parenthesised) },
        { ALT: () => this.SUBRULE(this.braced) },
      ]);
    return this.repeated(0, item).flat();
  });

  private readonly parenthesised = this.RULE('parenthesised', (): Nodes => {
    const open = this.CONSUME(T.OpenParen);
    const inner = this.nested(open, () => this.SUBRULE(this.balanced));
    return [this.text(open), inner, this.text(this.CONSUME(T.CloseParen))].flat();
  });

  private readonly substitution = this.RULE('substitution', (): Node => {
    const open = this.CONSUME(T.Substitution);
    const inner = this.nested(open, () => this.SUBRULE(this.balanced));
    this.CONSUME(T.CloseBrace);
    return { kind: SUBSTITUTIONS[open.image.slice(1, -1)], inner, place: this.placeOf(open) };
  });

  private readonly range = this.RULE('range', (): Node => {
    const place = this.placeOf(this.CONSUME(T.Dollar));
    const first = this.SUBRULE(this.bound);
    this.space(0);
    this.CONSUME(T.Dots);
    this.space(1);
    return { kind: 'range', first, last: this.SUBRULE2(this.bound), place };
  });

  private readonly bound = this.RULE('bound', (): Nodes => {
    const sign = this.OPTION(() => this.text(this.CONSUME(T.Sign))) ?? [];
    const magnitude = this.OR<Node | Nodes>([
      { ALT: () => this.SUBRULE(this.namePart) },
      { ALT: () => this.SUBRULE(this.parenthesised) },
    ]);
    return [sign, magnitude].flat();
  });

  private readonly namePart = this.RULE('namePart', (): Node => {
    return this.OR([{ ALT: () => this.text(this.CONSUME(T.Word)) }, { ALT: () => this.SUBRULE(this.substitution) }]);
  });

  private readonly name = this.RULE('name', (): Nodes => {
    const parts: Node[] = [];
    this.AT_LEAST_ONE(() => parts.push(this.SUBRULE(this.namePart)));
    return parts;
  });

  private readonly definition = this.RULE('definition', (): Node => {
    const place = this.placeOf(this.CONSUME(T.Def));
    this.space(0);
    const implicit = this.OPTION(() => this.CONSUME(T.Bang)) !== undefined;
    const name = this.SUBRULE(this.name);
    this.space(1);
    const value = this.OR([{ ALT: () => this.SUBRULE(this.unbraced) }, { ALT: () => this.SUBRULE(this.restOfLine) }]);
    return { kind: 'def', name, implicit, value, place };
  });

  private readonly restOfLine = this.RULE('restOfLine', (): Nodes => {
    const item = (): Node | Nodes =>
      this.OR([{ ALT: () => this.SUBRULE(this.inline) }, { ALT: () => this.text(this.CONSUME(T.Parenthesis)) }]);
    return this.repeated(0, item).flat();
  });

  private readonly undefinition = this.RULE('undefinition', (): Node => {
    const place = this.placeOf(this.CONSUME(T.Undef));
    this.space(0);
    return { kind: 'undef', name: this.SUBRULE(this.name), place };
  });

  /** `$for (I in 1 2) {…}`, or with lists that step together, `$for ((I in 1 2) (J in 3 4)) {…}`. */
  private readonly loop = this.RULE('loop', (): Node => {
    const place = this.placeOf(this.CONSUME(T.For));
    const lists: LoopList[] = [];
    this.gap(0);
    this.CONSUME(T.OpenParen);
    this.gap(1);
    this.OR([
      { ALT: () => lists.push(this.SUBRULE(this.loopList)) },
      { ALT: () => this.AT_LEAST_ONE(() => lists.push(this.SUBRULE(this.parallelList))) },
    ]);
    this.CONSUME(T.CloseParen);
    return { kind: 'for', lists, body: this.SUBRULE(this.block), place };
  });

  private readonly parallelList = this.RULE('parallelList', (): LoopList => {
    this.CONSUME(T.OpenParen);
    this.gap(0);
    const list = this.SUBRULE(this.loopList);
    this.CONSUME(T.CloseParen);
    this.gap(1);
    return list;
  });

  private readonly loopList = this.RULE('loopList', (): LoopList => {
    const implicit = this.OPTION(() => this.CONSUME(T.Bang)) !== undefined;
    const name = this.named(this.CONSUME(T.Word));
    this.gap(0);
    const { text, place } = this.named(this.CONSUME2(T.Word));
    this.ACTION(() => {
      if (text !== 'in') throw errorAt(place, `expected 'in', but found ${shown(text)}`);
    });
    return { name, implicit, values: this.SUBRULE(this.balanced) };
  });

  private readonly conditional = this.RULE('conditional', (): Node => {
    const place = this.placeOf(this.CONSUME(T.If));
    const branches = [this.SUBRULE(this.branch)];
    this.MANY(() => this.CONSUME(T.Elif) && branches.push(this.SUBRULE2(this.branch)));
    this.OPTION(() => this.CONSUME(T.Else) && branches.push({ body: this.SUBRULE(this.block) }));
    return { kind: 'if', branches, place };
  });

  private readonly branch = this.RULE('branch', (): Branch => {
    this.gap(0);
    return { condition: this.SUBRULE(this.parenthesised), body: this.SUBRULE(this.block) };
  });

  private readonly include = this.RULE('include', (): Node => {
    const place = this.placeOf(this.CONSUME(T.Include));
    this.space(0);
    const path = this.SUBRULE(this.quoted);
    return { kind: 'include', path: this.ACTION(() => path.slice(1, -1)), place };
  });
}
