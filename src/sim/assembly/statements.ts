/** The loop over a file's statements. It takes labels and the common directives, and leaves the rest to a target. */
import { type Diagnostic, InputError } from '../../support/diagnostics.js';
import type { SourceText } from '../../support/source-text.js';
import { type Assembler, CONTENT_DIRECTIVES, integers, SYMBOL_DIRECTIVES } from './directives.js';
import { ExpressionParser } from './expression.js';
import { type Dialect, ObjectBuilder } from './object.js';
import { type Mark, Scanner } from './scanner.js';

const MAX_ERRORS = 20;

export interface InstructionReader {
  /** Reads a piece of syntax that does not begin with a name, if one is next. */
  punctuation(): boolean;
  /** Reads the rest of a statement that begins with this name: an instruction, or a directive of the target's. */
  statement(name: string, mark: Mark): void;
  /** Reads what follows `name =`, if the target has a meaning of its own for it. */
  assignment(name: string): boolean;
  /** Places the instructions read so far in the current section. */
  flush(): void;
}

export function createAssembler(source: SourceText, dialect: Dialect): Assembler {
  const scanner = new Scanner(source);
  const object = new ObjectBuilder(dialect);
  return { scanner, object, parser: new ExpressionParser(scanner, object) };
}

function namedStatement(assembler: Assembler, target: InstructionReader, name: string, mark: Mark): void {
  const { scanner, parser, object } = assembler;
  const data = object.dialect.dataDirectives.get(name);
  const content = CONTENT_DIRECTIVES.get(name);
  if (data || content) target.flush();
  const directive = content ?? SYMBOL_DIRECTIVES.get(name);
  if (scanner.accept('=')) {
    // `name = .` is a label by other means.
    if (scanner.peek() === '.') target.flush();
    if (!target.assignment(name)) object.define(name, { kind: 'alias', expression: parser.expression(), mark });
  } else if (data) integers(assembler, data.size, data.isAligned);
  else if (directive) directive(assembler);
  else target.statement(name, mark);
  if (!scanner.atStatementEnd()) throw scanner.unexpected('the end of the statement');
}

function statement(assembler: Assembler, target: InstructionReader): void {
  const { scanner, object } = assembler;
  if (scanner.accept('\n') || target.punctuation() || scanner.accept(';')) return;
  const mark = scanner.mark();
  const name = scanner.word();
  if (name !== undefined) {
    scanner.acceptSymbolSuffix();
    if (!scanner.accept(':')) {
      namedStatement(assembler, target, name, mark);
      return;
    }
    if (scanner.accept(':')) object.bindings.set(name, 'global');
    target.flush();
    object.label(name, mark);
  } else if (scanner.peek() === '#') {
    scanner.skipLine();
  } else {
    const number = scanner.match(/\d+:/y);
    if (number === undefined) throw scanner.unexpected('a statement');
    target.flush();
    object.defineNumberedLabel(number.slice(0, -1), mark);
  }
}

/** Goes on at the next line after an error, and throws all the errors together. */
export function readStatements(assembler: Assembler, target: InstructionReader): void {
  const diagnostics: Diagnostic[] = [];
  for (let isDone = false; !isDone && diagnostics.length < MAX_ERRORS; ) {
    try {
      while (assembler.scanner.peek() !== '') statement(assembler, target);
      isDone = true;
      target.flush();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      diagnostics.push(...error.diagnostics);
      assembler.scanner.skipLine();
    }
  }
  if (diagnostics.length > 0) throw new InputError(diagnostics);
}
