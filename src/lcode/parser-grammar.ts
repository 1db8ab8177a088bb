/** The grammar of Lcode text. It yields syntax, whose names and types parser.ts then resolves. */
import { createToken, EmbeddedActionsParser, EOF, type IToken, Lexer, type TokenType } from 'chevrotain';

export interface PassedTypeSyntax {
  readonly start: IToken;
  /** An aggregate's size, alignment and, if it has one, floating type. */
  readonly parts?: IToken[];
}

export interface SignatureSyntax {
  readonly params: { name?: IToken; type: PassedTypeSyntax }[];
  readonly namedParams?: number;
  readonly result?: PassedTypeSyntax;
}

export interface AttributeSyntax {
  readonly name: IToken;
  readonly value?: IToken;
  readonly signature?: SignatureSyntax;
}

export interface PositionSyntax {
  readonly file?: IToken;
  readonly line: IToken;
  readonly column: IToken;
}

export interface Details {
  readonly attributes: AttributeSyntax[];
  readonly position?: PositionSyntax;
}

export interface OperandSyntax {
  /** `func` or `data` before a symbol, or `zero` before a count of bytes. */
  readonly prefix?: IToken;
  readonly token: IToken;
  readonly offset?: IToken;
  readonly type?: IToken;
}

export interface OpSyntax extends Details {
  readonly guard?: OperandSyntax;
  readonly dests: OperandSyntax[];
  readonly opcode: IToken;
  readonly sources: OperandSyntax[];
  readonly targets: IToken[];
  readonly cases: IToken[];
}

export interface NamedSyntax extends Details {
  readonly name: IToken;
}

export interface BlockSyntax extends NamedSyntax {
  readonly ops: OpSyntax[];
}

export interface FunctionSyntax extends NamedSyntax {
  readonly signature: SignatureSyntax;
  readonly slots: NamedSyntax[];
  readonly blocks: BlockSyntax[];
}

export interface DataSyntax extends NamedSyntax {
  readonly items: OperandSyntax[];
}

export interface ModuleSyntax extends Details {
  readonly version: IToken;
  readonly functions: FunctionSyntax[];
  readonly data: DataSyntax[];
}

const token = (name: string, label: string, pattern: RegExp | string): TokenType =>
  createToken({ name, label, pattern });
const mark = (name: string, text: string): TokenType => token(name, `'${text}'`, text);

const Word = token('Word', 'a name', /[A-Za-z_][\w.]*/);
const keyword = (text: string): TokenType =>
  createToken({ name: text.toUpperCase(), label: `'${text}'`, pattern: text, longer_alt: Word, categories: Word });
const KEYWORDS = ['lcode', 'func', 'data', 'slot', 'zero', 'at'].map(keyword);
const [LcodeWord, FuncWord, DataWord, SlotWord, ZeroWord, AtWord] = KEYWORDS;

export const RegisterName = token('RegisterName', 'a register', /%[\w.]+/);
export const SlotName = token('SlotName', 'a slot', /\$[\w.]+/);
export const SymbolName = token('SymbolName', 'a symbol', /@(?:[\w.$]+|"[^"\\\n]*(?:\\.[^"\\\n]*)*")/);
export const Text = token('Text', 'a string', /"[^"\\\n]*(?:\\.[^"\\\n]*)*"/);
export const Numeral = token('Numeral', 'a number', /[+-]?(?:0x[\da-fA-F]+|\d+(?:\.\d+)?(?:e[+-]?\d+)?)/);
export const RawBits = token('RawBits', 'hexadecimal bits', /#[\da-fA-F]+/);
const Newline = createToken({ name: 'Newline', label: 'the end of the line', pattern: /\n/, line_breaks: true });
const Blank = createToken({ name: 'Blank', pattern: /[ \t\r]+|;[^\n]*/, group: Lexer.SKIPPED, line_breaks: false });
const MARKS = [
  mark('Arrow', '->'),
  mark('Ellipsis', '...'),
  mark('Comma', ','),
  mark('Colon', ':'),
  mark('Equals', '='),
  mark('Open', '('),
  mark('Close', ')'),
  mark('OpenSquare', '['),
  mark('CloseSquare', ']'),
  mark('OpenCurly', '{'),
  mark('CloseCurly', '}'),
];
const [Arrow, Ellipsis, Comma, Colon, Equals, Open, Close, OpenSquare, CloseSquare, OpenCurly, CloseCurly] = MARKS;

export const TOKENS = [
  ...[Blank, Newline, RegisterName, SlotName, SymbolName, Text, RawBits, Numeral],
  ...[...MARKS, ...KEYWORDS, Word],
];

function describe(found: IToken): string {
  if (found.tokenType === EOF) return 'the end of the file';
  return found.tokenType === Newline ? 'the end of the line' : `'${found.image.slice(0, 40)}'`;
}

export class LcodeGrammar extends EmbeddedActionsParser {
  constructor() {
    super(TOKENS, {
      maxLookahead: 2,
      errorMessageProvider: {
        buildMismatchTokenMessage: ({ expected, actual }) => `expected ${expected.LABEL}, found ${describe(actual)}`,
        buildNotAllInputParsedMessage: ({ firstRedundant }) =>
          `expected 'func' or 'data', found ${describe(firstRedundant)}`,
        buildNoViableAltMessage: ({ customUserDescription, actual }) =>
          `expected ${customUserDescription}, found ${describe(actual[0])}`,
        buildEarlyExitMessage: ({ expectedIterationPaths, actual }) =>
          `expected ${expectedIterationPaths[0][0].LABEL}, found ${describe(actual[0])}`,
      },
    });
    this.performSelfAnalysis();
  }

  readonly module = this.RULE('module', (): ModuleSyntax => {
    const functions: FunctionSyntax[] = [];
    const data: DataSyntax[] = [];
    this.MANY(() => this.CONSUME(Newline));
    this.CONSUME(LcodeWord);
    const version = this.CONSUME(Numeral);
    const details = this.SUBRULE(this.details);
    this.SUBRULE(this.lineEnd);
    this.MANY1(() =>
      this.OR({
        ERR_MSG: "'func' or 'data'",
        DEF: [
          { ALT: () => functions.push(this.SUBRULE(this.func)) },
          { ALT: () => data.push(this.SUBRULE(this.data)) },
        ],
      }),
    );
    return { ...details, version, functions, data };
  });

  private readonly lineEnd = this.RULE('lineEnd', () => this.AT_LEAST_ONE(() => this.CONSUME(Newline)));

  private readonly data = this.RULE('data', (): DataSyntax => {
    const items: OperandSyntax[] = [];
    this.CONSUME(DataWord);
    const name = this.CONSUME(SymbolName);
    const details = this.SUBRULE(this.details);
    this.OPTION(() => {
      this.CONSUME(Equals);
      this.AT_LEAST_ONE_SEP({ SEP: Comma, DEF: () => items.push(this.SUBRULE(this.dataItem)) });
    });
    this.SUBRULE(this.lineEnd);
    return { ...details, name, items };
  });

  private readonly dataItem = this.RULE('dataItem', (): OperandSyntax => {
    this.MANY(() => this.CONSUME(Newline));
    return this.OR({
      ERR_MSG: "a constant, a string, a symbol or 'zero'",
      DEF: [
        { ALT: () => ({ token: this.CONSUME(Text) }) },
        { ALT: () => ({ prefix: this.CONSUME(ZeroWord), token: this.CONSUME(Numeral) }) },
        { ALT: () => this.SUBRULE(this.operand) },
      ],
    });
  });

  private readonly func = this.RULE('func', (): FunctionSyntax => {
    const slots: NamedSyntax[] = [];
    const blocks: BlockSyntax[] = [];
    this.CONSUME(FuncWord);
    const name = this.CONSUME(SymbolName);
    const signature = this.SUBRULE(this.signature);
    const details = this.SUBRULE(this.details);
    this.CONSUME(OpenCurly);
    this.SUBRULE(this.lineEnd);
    this.MANY({ GATE: () => this.LA(2).tokenType !== Colon, DEF: () => slots.push(this.SUBRULE(this.slot)) });
    this.AT_LEAST_ONE(() => blocks.push(this.SUBRULE(this.block)));
    this.CONSUME(CloseCurly);
    this.SUBRULE1(this.lineEnd);
    return { ...details, name, signature, slots, blocks };
  });

  private readonly slot = this.RULE('stackSlot', (): NamedSyntax => {
    this.CONSUME(SlotWord);
    const slot = { name: this.CONSUME(SlotName), ...this.SUBRULE(this.details) };
    this.SUBRULE(this.lineEnd);
    return slot;
  });

  private readonly block = this.RULE('block', (): BlockSyntax => {
    const ops: OpSyntax[] = [];
    const name = this.CONSUME(Word);
    this.CONSUME(Colon);
    const details = this.SUBRULE(this.details);
    this.SUBRULE(this.lineEnd);
    this.MANY({ GATE: () => !this.atLabel(), DEF: () => ops.push(this.SUBRULE(this.op)) });
    return { ...details, name, ops };
  });

  private atLabel(): boolean {
    return this.LA(1).tokenType !== RegisterName && this.LA(2).tokenType === Colon;
  }

  private readonly op = this.RULE('op', (): OpSyntax => {
    const [dests, sources, targets, cases]: [OperandSyntax[], OperandSyntax[], IToken[], IToken[]] = [[], [], [], []];
    const guard = this.OPTION(() => {
      this.CONSUME(Open);
      const predicate = this.SUBRULE(this.register);
      this.CONSUME(Close);
      return predicate;
    });
    this.OPTION1(() => {
      dests.push(this.SUBRULE1(this.register));
      this.CONSUME(Equals);
    });
    const opcode = this.CONSUME(Word);
    this.OPTION2({
      GATE: () => this.LA(1).tokenType !== AtWord || this.atLabel(),
      DEF: () =>
        this.AT_LEAST_ONE_SEP({ SEP: Comma, DEF: () => sources.push(this.SUBRULE(this.source, { ARGS: [targets] })) }),
    });
    this.OPTION3(() => {
      this.CONSUME(Arrow);
      this.AT_LEAST_ONE_SEP1({ SEP: Comma, DEF: () => targets.push(this.SUBRULE(this.target, { ARGS: [cases] })) });
    });
    const details = this.SUBRULE(this.details);
    this.SUBRULE(this.lineEnd);
    return { ...details, guard, dests, opcode, sources, targets, cases };
  });

  /** A phi's source follows the label of the block that it comes from. */
  private readonly source = this.RULE('source', (labels: IToken[]): OperandSyntax => {
    this.OPTION({
      GATE: () => this.LA(2).tokenType === Colon,
      DEF: () => {
        const label = this.CONSUME(Word);
        this.CONSUME(Colon);
        this.ACTION(() => labels.push(label));
      },
    });
    return this.SUBRULE(this.operand);
  });

  private readonly target = this.RULE('target', (cases: IToken[]): IToken => {
    this.OPTION(() => {
      const value = this.CONSUME(Numeral);
      this.CONSUME(Colon);
      this.ACTION(() => cases.push(value));
    });
    return this.CONSUME(Word);
  });

  private readonly register = this.RULE(
    'register',
    (): OperandSyntax => ({ token: this.CONSUME(RegisterName), type: this.SUBRULE(this.annotation) }),
  );

  private readonly annotation = this.RULE('annotation', (): IToken | undefined =>
    this.OPTION(() => {
      this.CONSUME(Colon);
      return this.CONSUME(Word);
    }),
  );

  private readonly operand = this.RULE(
    'operand',
    (): OperandSyntax =>
      this.OR({
        ERR_MSG: 'an operand',
        DEF: [
          { ALT: () => this.SUBRULE(this.register) },
          { ALT: () => ({ token: this.CONSUME(Numeral), type: this.SUBRULE(this.annotation) }) },
          { ALT: () => ({ token: this.CONSUME(RawBits), type: this.SUBRULE1(this.annotation) }) },
          { ALT: () => ({ token: this.CONSUME(SlotName), offset: this.OPTION(() => this.CONSUME1(Numeral)) }) },
          { ALT: () => this.SUBRULE(this.symbol) },
        ],
      }),
  );

  private readonly symbol = this.RULE(
    'symbol',
    (): OperandSyntax => ({
      prefix: this.OPTION(() =>
        this.OR([{ ALT: () => this.CONSUME(FuncWord) }, { ALT: () => this.CONSUME(DataWord) }]),
      ),
      token: this.CONSUME(SymbolName),
      offset: this.OPTION1(() => this.CONSUME(Numeral)),
    }),
  );

  private readonly signature = this.RULE('signature', (): SignatureSyntax => {
    const params: SignatureSyntax['params'] = [];
    let namedParams: number | undefined;
    const ellipsis = (): void => {
      this.CONSUME(Ellipsis);
      namedParams = params.length;
    };
    const DEF = [{ ALT: ellipsis }, { ALT: () => void params.push(this.SUBRULE(this.parameter)) }];
    this.CONSUME(Open);
    this.MANY_SEP({ SEP: Comma, DEF: () => this.OR({ ERR_MSG: "a parameter or '...'", DEF }) });
    this.CONSUME(Close);
    const result = this.OPTION(() => {
      this.CONSUME(Arrow);
      return this.SUBRULE(this.passedType);
    });
    return { params, namedParams, result };
  });

  private readonly parameter = this.RULE('parameter', (): SignatureSyntax['params'][number] => {
    const name = this.OPTION(() => {
      const register = this.CONSUME(RegisterName);
      this.CONSUME(Colon);
      return register;
    });
    return { name, type: this.SUBRULE(this.passedType) };
  });

  private readonly passedType = this.RULE('passedType', (): PassedTypeSyntax => {
    const aggregate = (): PassedTypeSyntax => {
      const start = this.CONSUME(OpenCurly);
      const parts: IToken[] = [];
      this.AT_LEAST_ONE_SEP({ SEP: Comma, DEF: () => parts.push(this.SUBRULE(this.value)) });
      this.CONSUME(CloseCurly);
      return { start, parts };
    };
    return this.OR({ ERR_MSG: 'a type', DEF: [{ ALT: () => ({ start: this.CONSUME(Word) }) }, { ALT: aggregate }] });
  });

  private readonly value = this.RULE(
    'value',
    (): IToken =>
      this.OR({ ERR_MSG: 'a value', DEF: [Numeral, Text, Word].map((type) => ({ ALT: () => this.CONSUME(type) })) }),
  );

  private readonly details = this.RULE('details', (): Details => {
    const attributes: AttributeSyntax[] = [];
    this.OPTION(() => {
      this.CONSUME(OpenSquare);
      this.MANY_SEP({ SEP: Comma, DEF: () => attributes.push(this.SUBRULE(this.attribute)) });
      this.CONSUME(CloseSquare);
    });
    return { attributes, position: this.OPTION1(() => this.SUBRULE(this.position)) };
  });

  private readonly attribute = this.RULE('attribute', (): AttributeSyntax => {
    const name = this.CONSUME(Word);
    const content = this.OPTION(() => {
      this.CONSUME(Equals);
      return this.OR<Omit<AttributeSyntax, 'name'>>({
        ERR_MSG: 'a value',
        DEF: [
          { ALT: () => ({ value: this.SUBRULE(this.value) }) },
          { ALT: () => ({ signature: this.SUBRULE(this.signature) }) },
        ],
      });
    });
    return { name, ...content };
  });

  private readonly position = this.RULE('position', (): PositionSyntax => {
    this.CONSUME(AtWord);
    const file = this.OPTION(() => {
      const name = this.CONSUME(Text);
      this.CONSUME(Colon);
      return name;
    });
    const line = this.CONSUME(Numeral);
    this.CONSUME1(Colon);
    return { file, line, column: this.CONSUME1(Numeral) };
  });
}
