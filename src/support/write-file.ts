/** Output appears whole or not at all, so that a failure never leaves part of a file in place of a good one. */
import { randomBytes } from 'node:crypto';
import { accessSync, constants, existsSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { inputError } from './diagnostics.js';
import { describeFileError } from './source-text.js';

/** For long work, which should not begin where its result could not be kept. Throws an `InputError`. */
export function checkWritable(file: string): void {
  try {
    const status = statSync(file, { throwIfNoEntry: false });
    if (status?.isDirectory()) throw new Error('it is a folder');
    accessSync(status ? file : dirname(file), constants.W_OK);
  } catch (error) {
    throw inputError(`cannot write '${file}': ${describeFileError(error)}`);
  }
}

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
