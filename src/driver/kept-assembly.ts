/** Keeps the assembly of a C file's latest run, so that running it again takes only the preprocessor. */
import { resolve } from 'node:path';
import { defaultCacheFolder } from '../support/cache-folder.js';
import { compilerFingerprint, digest, readEntry, writeEntry } from './cache.js';
import { type Compilation, newFindings, reportingInputErrors } from './compilation.js';
import { compileSource, toAssembly } from './compile.js';
import type { Translation } from './link-errors.js';
import { machineKey } from './machine-key.js';
import { type Input, kindOf, readInput } from './options.js';

/** As `toAssembly`, but without loop reports, pass times or dumps where it has nothing to compile. */
export function keptAssembly(compilation: Compilation, input: Input): Translation {
  const { machine, options, findings } = compilation;
  if (kindOf(input) !== 'c' || options.profileUse !== undefined) return toAssembly(compilation, input);
  const source = readInput(input);
  const aside = { ...compilation, findings: newFindings() };
  const preprocessed = reportingInputErrors(aside.findings, () => compileSource(aside, source, 'preprocessed'));
  if (preprocessed === undefined) return toAssembly(compilation, source);

  // One entry for each file and machine, which the next version replaces, so that edits do not fill the cache.
  const key = digest('assembly', resolve(source.file), machine.name);
  const settings = JSON.stringify({ ...options, machine: machineKey(machine), files: undefined, args: undefined });
  const content = digest(compilerFingerprint(), settings, source.file, source.text, preprocessed);
  const entry = readEntry(key, defaultCacheFolder());
  if (entry?.startsWith(content))
    return { source, assembly: { file: `${source.file}.s`, text: entry.slice(content.length) } };

  const diagnosticsBefore = findings.diagnostics.length;
  const translation = toAssembly(compilation, source);
  // A warning must be given every time.
  if (findings.diagnostics.length === diagnosticsBefore)
    writeEntry(key, defaultCacheFolder(), content + translation.assembly.text);
  return translation;
}
