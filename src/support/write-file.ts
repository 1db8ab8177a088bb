/** Output appears whole or not at all, so that a failure never leaves part of a file in place of a good one. */
import { randomBytes } from 'node:crypto';
import { existsSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { inputError } from './diagnostics.js';
import { describeFileError } from './source-text.js';

/** Throws an `InputError` where the file cannot be written. */
export function writeAtomically(file: string, content: string | Uint8Array, mode = 0o666): void {
  let partial: string | undefined;
  try {
    const exists = existsSync(file);
    // A device or a pipe must not be replaced by a file.
    if (exists && !statSync(file).isFile()) {
      writeFileSync(file, content);
      return;
    }
    const place = exists ? realpathSync(file) : file;
    partial = `${place}.${randomBytes(4).toString('hex')}.part`;
    writeFileSync(partial, content, { mode });
    renameSync(partial, place);
  } catch (error) {
    if (partial && existsSync(partial)) rmSync(partial);
    throw inputError(`cannot write '${file}': ${describeFileError(error)}`);
  }
}
