/** The grammar of MD, the language of sections, entries and fields in which HMDES2 is written. */
import { createToken, Lexer, type TokenType } from 'chevrotain';
import { Grammar, punctuation } from '../../grammar.js';
import type { Name } from '../../native/syntax.js';

/** `INT`, or `LINK(A|B)` with its sections. */
export interface ElementType {
  readonly name: Name;
  readonly sections: readonly Name[];
}

export interface FieldDeclaration {
  readonly name: Name;
  readonly need: 'REQUIRED' | 'OPTIONAL' | 'IGNORED';
  readonly types: readonly ElementType[];
  /** Whether the last type may occur any number of times, or not at all. */
  readonly repeats: boolean;
}

export interface FieldSyntax {
  readonly name: Name;
  readonly action: 'set' | 'append' | 'replace';
  readonly values: readonly Name[];
}

export interface EntrySyntax {
  readonly name: Name;
  readonly fields: readonly FieldSyntax[];
}

export interface SectionSyntax {
  readonly name: Name;
  readonly creates: boolean;
  readonly declarations: readonly FieldDeclaration[];
  readonly entries: readonly EntrySyntax[];
}

const Text = createToken({ name: 'Text', pattern: Lexer.NA, label: 'a name' });
const Word = createToken({ name: 'Word', pattern: /(?:\\.|[^\s(){};*|!"'\\]){1,4096}/, categories: Text });
const Quoted = createToken({
  name: 'Quoted',
  pattern: /"(?:\\.|[^"\\\n]){0,4096}"|'(?:\\.|[^'\\\n]){0,4096}'/,
  categories: Text,
});

function keyword(name: string, pattern: RegExp, label: string): TokenType {
  return createToken({ name, pattern, label, longer_alt: Word, categories: Text });
}

const Create = keyword('Create', /CREATE/, "'CREATE SECTION'");
const Section = keyword('Section', /SECTION/, "'SECTION'");
const Need = keyword('Need', /REQUIRED|OPTIONAL|IGNORED/, "'REQUIRED' or 'OPTIONAL'");
const PUNCTUATION = ['(', ')', '{', '}', ';', '*', '||', '|', '!'].map((text) => punctuation(text));
const [Open, Close, OpenBrace, CloseBrace, Semicolon, Star, Append, Bar, Replace] = PUNCTUATION;
const Blank = createToken({ name: 'Blank', pattern: /\s+/, group: Lexer.SKIPPED });

export class MdParser extends Grammar<SectionSyntax[]> {
  constructor(validate = false) {
    super([Blank, ...PUNCTUATION, Create, Section, Need, Quoted, Word, Text], validate);
    this.performSelfAnalysis();
  }

  protected readonly start = this.RULE('sections', (): SectionSyntax[] => {
    return this.repeated(0, () => this.SUBRULE(this.section));
  });

  private readonly section = this.RULE('section', (): SectionSyntax => {
    const creates = this.OPTION(() => this.CONSUME(Create)) !== undefined;
    this.CONSUME(Section);
    const name = this.SUBRULE(this.name);
    const declarations = this.repeated(0, () => this.SUBRULE(this.declaration));
    this.CONSUME(OpenBrace);
    const entries = this.repeated(1, () => this.SUBRULE(this.entry));
    this.CONSUME(CloseBrace);
    return { name, creates, declarations, entries };
  });

  private readonly declaration = this.RULE('declaration', (): FieldDeclaration => {
    const need = this.CONSUME(Need).image as FieldDeclaration['need'];
    const name = this.SUBRULE(this.name);
    this.CONSUME(Open);
    const types = this.repeated(0, () => this.SUBRULE(this.elementType));
    const repeats = this.OPTION(() => this.CONSUME(Star)) !== undefined && types.length > 0;
    this.CONSUME(Close);
    this.CONSUME(Semicolon);
    return { name, need, types, repeats };
  });

  private readonly elementType = this.RULE('elementType', (): ElementType => {
    const name = this.SUBRULE(this.name);
    const sections: Name[] = [];
    this.OPTION(() => {
      this.CONSUME(Open);
      this.AT_LEAST_ONE_SEP({ SEP: Bar, DEF: () => sections.push(this.SUBRULE2(this.name)) });
      this.CONSUME(Close);
    });
    return { name, sections };
  });

  private readonly entry = this.RULE('entry', (): EntrySyntax => {
    const name = this.SUBRULE(this.name);
    this.CONSUME(Open);
    const fields = this.repeated(0, () => this.SUBRULE(this.field));
    this.CONSUME(Close);
    this.CONSUME(Semicolon);
    return { name, fields };
  });

  private readonly field = this.RULE('field', (): FieldSyntax => {
    const name = this.SUBRULE(this.name);
    const action = this.OPTION(() =>
      this.OR<FieldSyntax['action']>([
        { ALT: () => this.CONSUME(Append) && 'append' },
        { ALT: () => this.CONSUME(Replace) && 'replace' },
      ]),
    );
    this.CONSUME(Open);
    const values = this.repeated(0, () => this.SUBRULE2(this.name));
    this.CONSUME(Close);
    return { name, action: action ?? 'set', values };
  });

  private readonly name = this.RULE('name', (): Name => {
    const token = this.CONSUME(Text);
    const text = token.tokenType === Quoted ? token.image.slice(1, -1) : token.image;
    return { text: text.replace(/\\(.)/g, '$1'), place: this.placeOf(token) };
  });
}
