import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { FrontendOptions } from '../../src/frontend/options.js';
import { translate } from '../../src/frontend/translate.js';
import { LP64 } from '../../src/lcode/data-layout.js';
import { verifyModule } from '../../src/lcode/verifier.js';
import { formatDiagnostic } from '../../src/support/diagnostics.js';
import { packageFile } from '../../src/support/package-files.js';

export const OPTIONS: FrontendOptions = {
  layout: LP64,
  targetMacros: {},
  macros: [],
  includeFolders: [],
  systemFolders: [packageFile('libc', 'include')],
  forcedIncludes: [],
  optimize: false,
  fastMath: false,
  wrapv: false,
  strictAliasing: true,
  builtins: true,
};

export function translateText(text: string, options: Partial<FrontendOptions> = {}) {
  return translate({ file: 'a.c', text }, { ...OPTIONS, ...options });
}

/** Throws unless the text translates to valid Lcode. */
export function moduleOf(text: string, options: Partial<FrontendOptions> = {}) {
  const { module, diagnostics } = translateText(text, options);
  if (!module) throw new Error(diagnostics.map(formatDiagnostic).join('\n'));
  const problems = verifyModule(module);
  if (problems.length > 0) throw new Error(problems.join('\n'));
  return module;
}

export function opsOf(text: string, options: Partial<FrontendOptions> = {}) {
  return moduleOf(text, options).functions.flatMap(({ blocks }) => blocks.flatMap(({ ops }) => ops));
}

/** Each as `line:column: message`. */
export function errorsOf(text: string, options: Partial<FrontendOptions> = {}) {
  return translateText(text, options)
    .diagnostics.filter(({ severity }) => severity === 'error')
    .map(({ position, message }) => `${position?.line}:${position?.column}: ${message}`);
}

export function writeFiles(folder: string, files: Record<string, string | Uint8Array>) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}
