/** A benchmark program, described so that any C compiler can build it. */
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { packageFile } from '../../src/support/package-files.js';

export interface SuiteProgram {
  readonly name: string;
  readonly files: readonly string[];
  readonly includeFolders: readonly string[];
  /** As after `-D`. */
  readonly defines: readonly string[];
  readonly forcedIncludes: readonly string[];
  /** The function that holds the measured work. No compiler may inline or specialise it. */
  readonly measured: string;
  /** Ideal by default. */
  readonly timing?: 'full';
}

/** A folder that is not what it was said to be. */
export class SuiteError extends Error {}

/** The program's options as GCC and epicc both take them. Add `-lm` to link on the host. */
export function compilerFlags(program: SuiteProgram): string[] {
  return [
    ...program.includeFolders.map((folder) => `-I${folder}`),
    ...program.defines.map((macro) => `-D${macro}`),
    ...program.forcedIncludes.flatMap((file) => ['-include', file]),
  ];
}

export function cFilesIn(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => name.endsWith('.c'))
    .sort()
    .map((name) => join(folder, name));
}

export function subfolders(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map((entry) => entry.name)
    .sort();
}

/** The path of a file that every copy of the suite has. */
export function landmark(suite: string, folder: string, path: string): string {
  const file = join(folder, path);
  if (!existsSync(file)) throw new SuiteError(`${folder} is not a copy of ${suite}: it has no ${path}`);
  return file;
}

export function supportFile(...parts: string[]): string {
  return packageFile('scripts', 'suites', 'support', ...parts);
}
