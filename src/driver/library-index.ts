/**
 * Finds which file of the C library defines each symbol, without compiling any. The scan relies on the library's
 * style: an external definition starts in the first column, names one symbol, and is not made by a macro.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InternalError } from '../support/diagnostics.js';
import { packageFile } from '../support/package-files.js';

const START = String.raw`^(?!(?:static|extern|typedef|enum)\b|(?:struct|union) \w+;)(?:__attribute__\(\(\w+\)\) )?`;
const TYPE = String.raw`\w[\w ]*[ *]+`;
const FUNCTION = String.raw`(\w+)\([^;{]*\) \{`;
const VARIABLE = String.raw`(\w+)(?:\[\w*\])*(?:;| =)`;
const FUNCTION_POINTER = String.raw`\(\*(\w+)\)\([^)]*\);`;
const DEFINITION = new RegExp(`${START}${TYPE}(?:${FUNCTION}|${VARIABLE}|${FUNCTION_POINTER})`, 'gm');

/** From each symbol to the path of its source file. */
export function readLibraryIndex(): ReadonlyMap<string, string> {
  const folder = packageFile('libc', 'src');
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.c'));
  const index = new Map<string, string>();
  for (const path of names.sort().map((name) => join(folder, name))) {
    for (const [, func, variable, pointer] of readFileSync(path, 'utf8').matchAll(DEFINITION)) {
      const symbol = func ?? variable ?? pointer;
      const earlier = index.get(symbol) ?? path;
      if (earlier !== path) throw new InternalError(`'${symbol}' is defined in both ${earlier} and ${path}`);
      index.set(symbol, path);
    }
  }
  return index;
}
