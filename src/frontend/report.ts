/** Turns complaints about tokens into diagnostics, with the macro expansions and includes that led to them. */
import { type Diagnostic, InputError } from '../support/diagnostics.js';
import { LIMITS } from './limits.js';
import { outermostUse, sourceLineOf, spelledAt, type Token } from './preprocess/token.js';

/** Abandons one directive, declaration or statement. Without a message, it follows from an error already reported. */
export class SourceError extends Error {
  constructor(
    readonly at: Token,
    message: string,
    readonly previous?: Token,
  ) {
    super(message);
  }
}

export function fail(at: Token, message: string, previous?: Token): never {
  throw new SourceError(at, message, previous);
}

export function unsupported(at: Token, what: string): never {
  fail(at, `${what} is not supported`);
}

/** Abandons the whole translation unit. */
export function fatal(at: Token, message: string): never {
  throw new InputError([diagnose('error', at, message)]);
}

const CONTEXT_NOTES = 8;

function placed(severity: Diagnostic['severity'], at: Token, message: string): Diagnostic {
  return { severity, message, position: spelledAt(at), sourceLine: sourceLineOf(at) };
}

function diagnose(severity: Diagnostic['severity'], at: Token, message: string, previous?: Token): Diagnostic {
  const macros: Diagnostic[] = [];
  for (let token = at; token.expandedFrom && macros.length < CONTEXT_NOTES; token = token.expandedFrom) {
    macros.unshift(placed('note', token, `in expansion of macro '${token.expandedFrom.image}'`));
  }
  const use = outermostUse(at);
  const includes: Diagnostic[] = [];
  for (let from = use.origin.includedAt; from && includes.length < CONTEXT_NOTES; from = from.origin.includedAt) {
    includes.push({ severity: 'note', message: 'in the file included from here', position: spelledAt(from) });
  }
  const earlier = previous ? [placed('note', outermostUse(previous), 'the previous one is here')] : [];
  return { ...placed(severity, use, message), notes: [...macros, ...includes, ...earlier] };
}

export class Reporter {
  readonly diagnostics: Diagnostic[] = [];
  errorCount = 0;
  private warningCount = 0;

  error(at: Token, message: string, previous?: Token): void {
    if (++this.errorCount > LIMITS.errors) fatal(at, `stopping after ${LIMITS.errors} errors`);
    this.diagnostics.push(diagnose('error', at, message, previous));
  }

  warning(at: Token, message: string, previous?: Token): void {
    if (outermostUse(at).origin.system || ++this.warningCount > LIMITS.warnings) return;
    this.diagnostics.push(diagnose('warning', at, message, previous));
  }

  /** Runs one unit of work; if that fails, reports why and gives undefined. */
  attempt<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      this.absorb(error);
      return undefined;
    }
  }

  /** Reports a `SourceError`, and throws anything else on. */
  absorb(error: unknown): void {
    if (!(error instanceof SourceError)) throw error;
    if (error.message !== '') this.error(error.at, error.message, error.previous);
  }
}
