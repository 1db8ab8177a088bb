/** The front end: C text → tokens → syntax tree → typed tree → Lcode. Bad input comes back as diagnostics. */
import type { Module } from '../lcode/ir.js';
import { type Diagnostic, InputError } from '../support/diagnostics.js';
import type { SourceText } from '../support/source-text.js';
import { hasAttribute } from './check/attributes.js';
import { hasBuiltin } from './check/builtins/all.js';
import { check } from './check/check.js';
import { type Dialect, dialectOf } from './dialect.js';
import { lowerModule } from './lower/module.js';
import type { FrontendOptions } from './options.js';
import { Preprocessor } from './preprocess/preprocessor.js';
import { printTokens } from './preprocess/print.js';
import type { Token } from './preprocess/token.js';
import { Reporter } from './report.js';
import { sharedParser } from './syntax/parser.js';

export interface FrontendReport {
  diagnostics: Diagnostic[];
  /** Every file that `#include` or `-include` read. */
  includedFiles: string[];
}

/** Each kind of nesting has its own limit; this catches several kinds that together fill the stack. */
function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && error.message.includes('call stack');
}

function byPosition(diagnostics: Diagnostic[], file: string): Diagnostic[] {
  const lineOf = ({ position, notes = [] }: Diagnostic): number =>
    [position, ...notes.map((note) => note.position)].find((place) => place?.file === file)?.line ?? 0;
  return diagnostics.sort((a, b) => lineOf(a) - lineOf(b));
}

function afterPreprocessing<Result>(
  source: SourceText,
  options: FrontendOptions,
  proceed: (tokens: Token[], dialect: Dialect, reporter: Reporter) => Result,
): FrontendReport & { result?: Result } {
  const reporter = new Reporter();
  let preprocessor: Preprocessor | undefined;
  let result: Result | undefined;
  let last: Diagnostic[] = [];
  try {
    const dialect = dialectOf(options.standard);
    preprocessor = new Preprocessor(source, options, dialect, { hasAttribute, hasBuiltin }, reporter);
    result = proceed(preprocessor.run(), dialect, reporter);
  } catch (error) {
    if (error instanceof InputError) last = error.diagnostics;
    else if (!isStackOverflow(error)) throw error;
    else {
      const position = { file: source.file, line: 1, column: 1 };
      last = [{ severity: 'error', message: 'the program is nested deeper than the limit of the stack', position }];
    }
  }
  return {
    result: reporter.errorCount === 0 ? result : undefined,
    diagnostics: [...byPosition(reporter.diagnostics, source.file), ...last],
    includedFiles: preprocessor?.includedFiles ?? [],
  };
}

/** The module is absent where there are errors. */
export function translate(source: SourceText, options: FrontendOptions): FrontendReport & { module?: Module } {
  const { result, ...report } = afterPreprocessing(source, options, (tokens, dialect, reporter) => {
    const program = check(sharedParser().parse(tokens, dialect, reporter), options, dialect, reporter);
    return reporter.errorCount === 0 ? lowerModule(source.file, program, options) : undefined;
  });
  return { module: result, ...report };
}

/** What `-E` prints, with line markers. The text is absent where there are errors. */
export function preprocessToText(source: SourceText, options: FrontendOptions): FrontendReport & { text?: string } {
  const { result, ...report } = afterPreprocessing(source, options, (tokens) => printTokens(tokens, source.file));
  return { text: result, ...report };
}
