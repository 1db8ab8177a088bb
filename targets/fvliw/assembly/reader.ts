/** One pass over an assembly file: parses the instructions, and leaves room for their words. */
import type { Assembler } from '../../../src/sim/assembly/directives.js';
import { type Expression, ExpressionParser } from '../../../src/sim/assembly/expression.js';
import { type Dialect, type Location, ObjectBuilder } from '../../../src/sim/assembly/object.js';
import { errorAt, type Mark, Scanner } from '../../../src/sim/assembly/scanner.js';
import { type InstructionReader, readStatements } from '../../../src/sim/assembly/statements.js';
import type { SourcePosition } from '../../../src/support/diagnostics.js';
import { unknownNameMessage } from '../../../src/support/nearest-name.js';
import type { SourceText } from '../../../src/support/source-text.js';
import { REGISTER_COUNT, WORD_BYTES } from '../architecture.js';
import { badDestination, fitsShort, immediateField, sizeOf } from './encoding.js';
import { FORMS, type Form, type Role } from './forms.js';

export const DIALECT: Dialect = {
  constants: new Map(),
  relocations: new Set(),
  globalPointer: '',
  dataDirectives: new Map([['.word', { size: WORD_BYTES, isAligned: true }]]),
};

/** The linker counts bytes, and the assembly counts words. */
export const inWords = (bytes: Expression): Expression => ({ kind: 'binary', operator: '>>', left: bytes, right: 2n });

export class WordObjectBuilder extends ObjectBuilder {
  override symbol(name: string, mark: Mark): Expression {
    const value = super.symbol(name, mark);
    return typeof value === 'bigint' ? value : inWords(value);
  }
}

export interface Statement extends Location {
  readonly form: Form;
  readonly registers: Partial<Record<Role, number>>;
  readonly operand?: Expression;
  readonly isLong: boolean;
  endsGroup: boolean;
  readonly mark: Mark;
  readonly sourcePosition?: SourcePosition;
}

type Operand = number | Expression;

const REGISTER = /\$r\d+(?![\w.$#])/y;
const FORMS_BY_MNEMONIC = new Map(
  FORMS.map(({ mnemonic }) => [mnemonic, FORMS.filter((form) => form.mnemonic === mnemonic)]),
);

export const isRelative = ({ action }: Form): boolean => 'isRelative' in action && action.isRelative;

function usage({ mnemonic, fields }: Form): string {
  return `'${[mnemonic, fields.map(({ kind }) => (kind === 'register' ? '$rN' : 'VALUE')).join(', ')].join(' ').trim()}'`;
}

class Reader implements InstructionReader {
  readonly statements: Statement[] = [];

  constructor(
    private readonly assembler: Assembler,
    private readonly relaxed: ReadonlySet<number>,
  ) {}

  punctuation(): boolean {
    const { scanner } = this.assembler;
    if (scanner.peek() !== ';') return false;
    const mark = scanner.mark();
    if (!scanner.accept(';;')) return false;
    const last = this.statements.at(-1);
    if (!last) throw errorAt(mark, "';;' must follow an instruction");
    last.endsGroup = true;
    return true;
  }

  assignment(): boolean {
    return false;
  }

  flush(): void {}

  private operand(): Operand {
    const { scanner, parser } = this.assembler;
    const mark = scanner.mark();
    const name = scanner.match(REGISTER);
    if (name === undefined) {
      const value = parser.expression();
      if (typeof value === 'bigint' && (value < -(2n ** 31n) || value >= 2n ** 32n))
        throw errorAt(mark, `${value} does not fit in 32 bits`);
      return value;
    }
    const number = Number(name.slice(2));
    if (number >= REGISTER_COUNT) throw errorAt(mark, `there is no ${name}: the registers are $r0 to $r31`);
    return number;
  }

  private formAndOperands(mnemonic: string, mark: Mark): { form: Form; operands: Operand[] } {
    const { scanner } = this.assembler;
    const forms = FORMS_BY_MNEMONIC.get(mnemonic);
    if (!forms) {
      const isDirective = mnemonic.startsWith('.');
      const known = FORMS_BY_MNEMONIC.keys();
      throw errorAt(
        mark,
        isDirective ? `unknown directive '${mnemonic}'` : unknownNameMessage('instruction', mnemonic, known),
      );
    }
    const operands: Operand[] = [];
    if (!scanner.atStatementEnd()) scanner.list(() => operands.push(this.operand()));
    const form = forms.find(
      ({ fields }) =>
        fields.length === operands.length &&
        fields.every(({ kind }, index) => (kind === 'register') === (typeof operands[index] === 'number')),
    );
    if (!form) throw errorAt(mark, `expected ${forms.map(usage).join(' or ')}`);
    return { form, operands };
  }

  statement(name: string, mark: Mark): void {
    const { section, sourcePosition } = this.assembler.object;
    const asksForLong = name.endsWith('.l');
    const { form, operands } = this.formAndOperands(asksForLong ? name.slice(0, -2) : name, mark);
    const registers: Statement['registers'] = {};
    for (const [index, field] of form.fields.entries())
      if (field.kind === 'register') registers[field.role] = Number(operands[index]);
    const operand = operands.find((each) => typeof each !== 'number');

    const objection = badDestination(form, registers.dest);
    if (objection) throw errorAt(mark, objection);
    if (asksForLong && !immediateField(form)) throw errorAt(mark, `'${name}' has no immediate to put in a data word`);
    if (section.kind !== 'code') throw errorAt(mark, 'an instruction must be in a code section, such as .text');

    const needsLong =
      typeof operand === 'bigint'
        ? !fitsShort(form, Number(BigInt.asIntN(32, operand)))
        : operand !== undefined && (!isRelative(form) || this.relaxed.has(this.statements.length));
    const isLong = asksForLong || needsLong;
    section.align(WORD_BYTES);
    const offset = section.size;
    this.statements.push({ form, registers, operand, isLong, endsGroup: false, section, offset, mark, sourcePosition });
    section.size += WORD_BYTES * sizeOf({ isLong });
  }
}

/** `relaxed` numbers the relative jumps that get a data word. */
export function readPass(
  source: SourceText,
  relaxed: ReadonlySet<number>,
): { object: ObjectBuilder; statements: Statement[] } {
  const scanner = new Scanner(source);
  const object = new WordObjectBuilder(DIALECT);
  const assembler = { scanner, object, parser: new ExpressionParser(scanner, object) };
  const reader = new Reader(assembler, relaxed);
  readStatements(assembler, reader);
  return { object, statements: reader.statements };
}
