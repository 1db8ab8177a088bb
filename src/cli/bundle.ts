/** Loads the bundled command with the bytecode of an earlier run, which saves V8 from parsing two megabytes. */
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { defaultCacheFolder } from '../support/cache-folder.js';
import { packageFile } from '../support/package-files.js';
import { OPTIMISER_FLAGS } from '../support/v8-flags.js';
import { writeAtomically } from '../support/write-file.js';

export const BUNDLE_FILE = 'command.js';
const DIGEST_BYTES = 20;

export interface Bundle {
  run(args: readonly string[]): Promise<void>;
  readonly hadBytecode: boolean;
  /** Keeps the bytecode of every function that has run so far. */
  saveBytecode(folder: string): void;
}

const digestOf = (source: Buffer, bytecode: Buffer): Buffer =>
  createHash('sha1').update(source.subarray(-200)).update(bytecode).digest();

const bytecodeFile = (folder: string): string =>
  join(folder, `command-${process.versions.v8}-${process.arch}.bytecode`);

/** V8 trusts bytecode, so a digest ties it to the bundle, whose last line is a digest of its own. */
function readBytecode(folder: string, source: Buffer): Buffer | undefined {
  try {
    const entry = readFileSync(bytecodeFile(folder));
    const bytecode = entry.subarray(DIGEST_BYTES);
    return digestOf(source, bytecode).equals(entry.subarray(0, DIGEST_BYTES)) ? bytecode : undefined;
  } catch {
    return undefined;
  }
}

export function loadBundle(): Bundle {
  const filename = packageFile('dist', BUNDLE_FILE);
  const source = readFileSync(filename);
  const require = createRequire(filename);
  // Node's own modules have bytecode too, which a changed flag would void.
  for (const name of ['node:child_process', 'node:worker_threads']) require(name);
  for (const flag of OPTIMISER_FLAGS) setFlagsFromString(flag);
  const cachedData = readBytecode(dirname(filename), source) ?? readBytecode(defaultCacheFolder(), source);
  const script = new Script(source.toString('latin1'), { filename, cachedData });
  const saveBytecode = (folder: string): void => {
    try {
      const bytecode = script.createCachedData();
      mkdirSync(folder, { recursive: true });
      writeAtomically(bytecodeFile(folder), Buffer.concat([digestOf(source, bytecode), bytecode]));
    } catch {
      // The next run parses again.
    }
  };
  const { main } = script.runInThisContext()(require, pathToFileURL(filename).href);
  return { run: main, hadBytecode: cachedData !== undefined, saveBytecode };
}
