/** The grammar of vliwinfo files: one item a line. What the words mean is left to the reader of the lines. */
import { createToken, Lexer } from 'chevrotain';
import { Grammar, punctuation } from '../grammar.js';
import type { Name } from '../native/syntax.js';

export type Line =
  /** `32 64-bit FPRs`, `4 clusters`, `VLIW mode` */
  | { readonly kind: 'option'; readonly count?: Name; readonly bits?: Name; readonly phrase: Name }
  /** `FU 2:` */
  | { readonly kind: 'unit'; readonly number: Name }
  /** `MUL 1 5` */
  | { readonly kind: 'timing'; readonly opcode: Name; readonly delay: Name; readonly latency: Name };

const LineEnd = createToken({ name: 'LineEnd', pattern: /\n/, label: 'the end of the line' });
const Numeral = createToken({ name: 'Numeral', pattern: /-?\d[\d.]*/, label: 'a number' });
const Bits = createToken({ name: 'Bits', pattern: /(?:[-\u2010-\u2015][ \t]*)?bits?/i, label: "'-bit'" });
const Unit = createToken({ name: 'Unit', pattern: /FU(?![a-z])/i, label: "'FU'" });
const Word = createToken({ name: 'Word', pattern: /[a-z][a-z_-]*/i, label: 'a word' });
const Colon = punctuation(':');
const Blank = createToken({ name: 'Blank', pattern: /[ \t\f\v\u00a0\ufeff]+|#[^\n]*/, group: Lexer.SKIPPED });

export class VliwinfoParser extends Grammar<Line[]> {
  constructor(validate = false) {
    super([Blank, LineEnd, Numeral, Bits, Unit, Word, Colon], validate);
    this.performSelfAnalysis();
  }

  protected readonly start = this.RULE('lines', (): Line[] => {
    const lines = [this.OPTION(() => this.SUBRULE(this.line))];
    this.MANY(() => {
      this.CONSUME(LineEnd);
      lines.push(this.OPTION2(() => this.SUBRULE2(this.line)));
    });
    return lines.filter((line) => line !== undefined);
  });

  private readonly line = this.RULE('line', (): Line => {
    return this.OR([
      { ALT: () => this.SUBRULE(this.countedOption) },
      { ALT: () => this.SUBRULE(this.unit) },
      { ALT: () => this.SUBRULE(this.timingOrOption) },
    ]);
  });

  private readonly countedOption = this.RULE('countedOption', (): Line => {
    const count = this.named(this.CONSUME(Numeral));
    const bits = this.OPTION(() => {
      const width = this.named(this.CONSUME2(Numeral));
      this.CONSUME(Bits);
      return width;
    });
    return { kind: 'option', count, bits, phrase: this.SUBRULE(this.phrase) };
  });

  private readonly unit = this.RULE('unit', (): Line => {
    this.CONSUME(Unit);
    const number = this.named(this.CONSUME(Numeral));
    this.OPTION(() => this.CONSUME(Colon));
    return { kind: 'unit', number };
  });

  private readonly timingOrOption = this.RULE('timingOrOption', (): Line => {
    const phrase = this.SUBRULE(this.phrase);
    const timing = this.OPTION((): Line => {
      const delay = this.named(this.CONSUME(Numeral));
      return { kind: 'timing', opcode: phrase, delay, latency: this.named(this.CONSUME2(Numeral)) };
    });
    return timing ?? { kind: 'option', phrase };
  });

  private readonly phrase = this.RULE('phrase', (): Name => {
    const { text, place } = this.named(this.CONSUME(Word));
    return { text: [text, ...this.repeated(0, () => this.CONSUME2(Word).image)].join(' '), place };
  });
}
