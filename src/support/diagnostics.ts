/** Errors in a user's input are values with a place; errors in epicc itself are `InternalError`s. */

/** Lines and columns count from 1. */
export interface SourcePosition {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export interface Diagnostic {
  severity: 'error' | 'warning' | 'note';
  message: string;
  position?: SourcePosition;
  /** The text of the line at `position`, shown above a caret. */
  sourceLine?: string;
  /** Context, such as the macro expansions and includes that led here. */
  notes?: Diagnostic[];
}

/** Abandons work on bad input. The library's entry points turn it back into values. */
export class InputError extends Error {
  constructor(readonly diagnostics: Diagnostic[]) {
    super(diagnostics.map(formatDiagnostic).join('\n'));
    this.name = 'InputError';
  }
}

export class InternalError extends Error {
  override name = 'InternalError';
}

export function inputError(message: string, position?: SourcePosition, sourceLine?: string): InputError {
  return new InputError([{ severity: 'error', message, position, sourceLine }]);
}

/** Narrows away `undefined` where an invariant says that the value exists. */
export function required<T>(value: T | undefined | null, what: string): T {
  if (value === undefined || value === null) throw new InternalError(`missing ${what}`);
  return value;
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some((diagnostic) => diagnostic.severity === 'error');
}

const EXCERPT_WIDTH = 160;

/** Control characters in a user's text must not drive the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t]|\p{Cs}/gu, '\ufffd');
}

function excerpt(line: string, column: number): string[] {
  const start = line.length > EXCERPT_WIDTH ? Math.max(0, column - 1 - EXCERPT_WIDTH / 2) : 0;
  const shown = printable(line.slice(start, start + EXCERPT_WIDTH));
  const indent = shown.slice(0, Math.max(0, column - 1 - start)).replace(/[^\t]/gu, ' ');
  return [`  ${shown}`, `  ${indent}^`];
}

export function formatDiagnostic({ severity, message, position, sourceLine, notes = [] }: Diagnostic): string {
  const place = position ? `${position.file}:${position.line}:${position.column}` : 'epicc';
  const lines = [printable(`${place}: ${severity}: ${message}`)];
  if (position && sourceLine !== undefined) lines.push(...excerpt(sourceLine, position.column));
  return [...lines, ...notes.map(formatDiagnostic)].join('\n');
}
