/** The linker sees only assembly; the user of a C file wants to hear of the C. */
import { type Diagnostic, InputError } from '../support/diagnostics.js';
import type { SourceText } from '../support/source-text.js';

export interface Translation {
  readonly source: SourceText;
  readonly assembly: SourceText;
}

function placeInSource(diagnostic: Diagnostic, translations: readonly Translation[]): Diagnostic {
  const { position, message, severity } = diagnostic;
  if (message === "undefined symbol 'main'") {
    const files = translations.map(({ source }) => `'${source.file}'`).join(', ');
    return { severity, message: `there is no function 'main' in ${files}` };
  }
  const { source } =
    translations.find(({ source, assembly }) => source !== assembly && assembly.file === position?.file) ?? {};
  if (!source) return diagnostic;
  const symbol = /'(\w+)'/.exec(message)?.[1];
  const lines = source.text.split('\n');
  const mention = new RegExp(`\\b${symbol}\\b`);
  // A declaration comes before the uses, so the last mention is the likeliest to be one.
  const index = symbol ? lines.findLastIndex((line) => mention.test(line)) : -1;
  if (index < 0) return { severity, message: `${message}, in '${source.file}'` };
  const column = lines[index].search(mention) + 1;
  return { severity, message, position: { file: source.file, line: index + 1, column }, sourceLine: lines[index] };
}

export function inSourceTerms<T>(translations: readonly Translation[], link: () => T): T {
  try {
    return link();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.diagnostics.map((diagnostic) => placeInSource(diagnostic, translations)));
  }
}
