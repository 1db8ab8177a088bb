/** The grammar of HMDES: sections of the form `(NAME declaration ENTRY... end)`. Keywords may have any case. */
import { createToken, Lexer, type TokenType } from 'chevrotain';
import { unknownNameMessage } from '../../../support/nearest-name.js';
import { errorAt } from '../../format.js';
import { Grammar, punctuation, shown } from '../../grammar.js';
import type { Name } from '../../native/syntax.js';
import type { AlternativeNames, Entry, Span, Units, Use } from './syntax.js';

const SECTIONS = [
  ...['Define', 'Register_Files', 'IO_Sets', 'IO_Items', 'Resources'],
  ...['ResTables', 'Latencies', 'Operation_Class', 'Operations'],
];

function category(name: string, label: string): TokenType {
  return createToken({ name, pattern: Lexer.NA, label });
}

/** A `-` stands for no operand, and for the time 0. */
const Operand = category('Operand', 'an operand type');
const Time = category('Time', 'a number');
const Value = category('Value', 'a value');
const End = createToken({ name: 'End', pattern: /end\b/i, label: "'end)'" });
const Word = createToken({
  name: 'Word',
  pattern: /[a-z_](?:\w|\.(?!\.))*/i,
  label: 'a name',
  categories: [Operand, Value],
});
const Integer = createToken({ name: 'Integer', pattern: /-?\d\w*/, label: 'a number', categories: [Time, Value] });
const Quoted = createToken({ name: 'Quoted', pattern: /"[^"\n]*"/, categories: Value });
const Dash = punctuation('-', [Operand, Time]);
const [Dots, Open, Close] = ['..', '(', ')'].map((text) => punctuation(text));
const [OpenList, CloseList, OpenAngle, CloseAngle] = ['[', ']', '<', '>'].map((text) => punctuation(text));

const TOKENS = [
  createToken({ name: 'Blank', pattern: /[\s,]+/, group: Lexer.SKIPPED }),
  ...[End, Word, Integer, Quoted, Dash, Dots, Open, Close, OpenList, CloseList, OpenAngle, CloseAngle],
  ...[Operand, Time, Value],
];

export class HmdesParser extends Grammar<Entry[]> {
  constructor(validate = false) {
    super(TOKENS, validate);
    this.performSelfAnalysis();
  }

  /** Keywords are ordinary names everywhere else. */
  private keyword(index: number, word: string): void {
    const { text, place } = this.named(this.consume(index, Word));
    this.ACTION(() => {
      if (text.toLowerCase() !== word.toLowerCase())
        throw errorAt(place, `expected '${word}', but found ${shown(text)}`);
    });
  }

  private between<Inner>(index: number, open: TokenType, close: TokenType, inner: () => Inner): Inner {
    this.consume(index, open);
    const result = inner();
    this.consume(index, close);
    return result;
  }

  private inParentheses<Inner>(index: number, inner: () => Inner): Inner {
    return this.between(index, Open, Close, inner);
  }

  private tokens(index: number, type: TokenType): Name[] {
    return this.repeated(index, () => this.named(this.consume(index, type)));
  }

  protected readonly start = this.RULE('description', (): Entry[] => {
    this.OPTION(() => this.keyword(0, 'Version1'));
    return this.repeated(0, () => this.inParentheses(0, () => this.SUBRULE(this.section))).flat();
  });

  private readonly section = this.RULE('section', (): Entry[] => {
    const { text, place } = this.named(this.CONSUME(Word));
    const section = SECTIONS.findIndex((name) => name.toLowerCase() === text.toLowerCase());
    this.ACTION(() => {
      if (section < 0) throw errorAt(place, unknownNameMessage('section', text, SECTIONS));
    });
    this.keyword(1, 'declaration');
    const rules = [
      ...[this.definition, this.registerFile, this.ioSet, this.ioItem, this.resource],
      ...[this.table, this.latency, this.operationClass, this.operation],
    ];
    const alternatives = rules.map((rule, index) => ({
      GATE: () => section === index,
      ALT: () => this.subrule<[], Entry | undefined>(index, rule),
    }));
    const entries = this.repeated(0, () => this.OR({ IGNORE_AMBIGUITIES: true, DEF: alternatives }));
    this.CONSUME(End);
    return entries.filter((entry) => entry !== undefined);
  });

  /** These size IMPACT's own tables and name its header files; none affects timing. */
  private readonly definition = this.RULE('definition', (): undefined => {
    this.CONSUME(Word);
    this.CONSUME(Value);
  });

  private readonly registerFile = this.RULE('registerFile', (): Entry => {
    const name = this.named(this.CONSUME(Word));
    return this.inParentheses(0, () => {
      const [fixed, rotating] = this.inParentheses(1, () => {
        this.keyword(1, 'capacity');
        return [this.named(this.CONSUME(Integer)), this.named(this.CONSUME2(Integer))];
      });
      const bits = this.inParentheses(2, () => {
        this.keyword(2, 'width');
        return this.named(this.CONSUME3(Integer));
      });
      return { kind: 'register file', name, fixed, rotating, bits };
    });
  });

  private readonly ioSet = this.RULE('ioSet', (): Entry => {
    const name = this.named(this.CONSUME(Word));
    return { kind: 'IO set', name, members: this.inParentheses(0, () => this.tokens(0, Operand)) };
  });

  private readonly ioItem = this.RULE('ioItem', (): Entry => {
    const name = this.named(this.CONSUME(Word));
    return this.inParentheses(0, () => {
      const guards = this.OPTION(() => this.between(0, OpenAngle, CloseAngle, () => this.tokens(0, Operand)));
      const results = this.between(1, OpenList, CloseList, () => this.tokens(1, Operand));
      const sources = this.between(2, OpenList, CloseList, () => this.tokens(2, Operand));
      return { kind: 'IO item', name, sources, others: results.concat(guards ?? []) };
    });
  });

  private readonly resource = this.RULE('resource', (): Entry => ({ kind: 'resource', ...this.SUBRULE(this.units) }));

  private readonly units = this.RULE('units', (): Units => {
    const name = this.named(this.CONSUME(Word));
    const indices: Span[] = [];
    this.OPTION(() =>
      this.between(0, OpenList, CloseList, () => this.AT_LEAST_ONE(() => indices.push(this.SUBRULE(this.span)))),
    );
    return { name, indices };
  });

  private readonly span = this.RULE('span', (): Span => {
    const first = this.named(this.CONSUME(Integer));
    return { first, last: this.OPTION(() => this.CONSUME(Dots) && this.named(this.CONSUME2(Integer))) };
  });

  private readonly table = this.RULE('table', (): Entry => {
    const name = this.named(this.CONSUME(Word));
    const uses = this.inParentheses(0, () =>
      this.repeated(0, () => this.inParentheses(1, () => this.SUBRULE(this.use))),
    );
    return { kind: 'reservation table', name, uses };
  });

  private readonly use = this.RULE('use', (): Use => {
    const units: Units[] = [];
    this.AT_LEAST_ONE(() => units.push(this.SUBRULE(this.units)));
    return { units, cycles: this.SUBRULE(this.span) };
  });

  private readonly latency = this.RULE('latency', (): Entry => {
    const name = this.named(this.CONSUME(Word));
    return this.inParentheses(0, () => {
      // The cycle in which an exception is raised.
      this.CONSUME(Time);
      return {
        kind: 'latency',
        name,
        times: this.repeated(0, () => this.inParentheses(1, () => this.tokens(1, Time))),
      };
    });
  });

  private readonly operationClass = this.RULE('operationClass', (): Entry => {
    const name = this.named(this.CONSUME(Word));
    return { kind: 'operation class', name, alternatives: this.SUBRULE(this.alternatives) };
  });

  private readonly alternatives = this.RULE('alternatives', (): AlternativeNames[] => {
    const alternative = (): AlternativeNames => {
      const [operands, table, latency] = [0, 1, 2].map((index) => this.named(this.consume(index, Word)));
      return { operands, table, latency };
    };
    return this.inParentheses(0, () => this.repeated(0, () => this.inParentheses(1, alternative)));
  });

  private readonly operation = this.RULE('operation', (): Entry => {
    const name = this.named(this.CONSUME(Word));
    const opcodeFlags = this.SUBRULE(this.flags);
    return this.inParentheses(0, () => {
      // The name in assembly text.
      this.CONSUME(Value);
      const flags = [opcodeFlags, this.SUBRULE2(this.flags)].flat();
      const body = this.OR<Name | AlternativeNames[]>([
        { ALT: () => this.named(this.CONSUME2(Word)) },
        { ALT: () => this.SUBRULE(this.alternatives) },
      ]);
      return { kind: 'operation', name, flags, body };
    });
  });

  private readonly flags = this.RULE('flags', (): Name[] => {
    return this.OPTION(() => this.between(0, OpenAngle, CloseAngle, () => this.tokens(0, Word))) ?? [];
  });
}
