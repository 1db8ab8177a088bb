/** Results kept on disk by the content that made them. A missing, damaged or read-only cache costs only time. */
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defaultCacheFolder } from '../support/cache-folder.js';
import { once } from '../support/memo.js';
import { packageFile } from '../support/package-files.js';
import { writeAtomically } from '../support/write-file.js';

export function digest(...parts: readonly (string | Uint8Array)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest('hex');
}

export const FINGERPRINT_FILE = 'fingerprint';

export function fingerprintSources(): string {
  const files = ['src', 'targets', 'libc', 'mdes'].flatMap((folder) =>
    readdirSync(packageFile(folder), { recursive: true, encoding: 'utf8' })
      .filter((name) => /\.(ts|mdes|[chs])$/.test(name))
      .sort()
      .map((name) => packageFile(folder, name)),
  );
  return digest(...files.map((file) => readFileSync(file)));
}

/** Changes whenever the compiler or its C library does. The build leaves it beside the bundle. */
export const compilerFingerprint = once((): string => {
  // Someone who works on a pass need not compile the library again after each edit.
  if (process.env.EPICC_FINGERPRINT) return process.env.EPICC_FINGERPRINT;
  const built = join(dirname(fileURLToPath(import.meta.url)), FINGERPRINT_FILE);
  return existsSync(built) ? readFileSync(built, 'utf8') : fingerprintSources();
});

function entryPath(key: string, folder: string): string {
  return join(folder, key.slice(0, 2), key.slice(2));
}

/** An entry's first line is the digest of the rest. */
export function readEntry(key: string, folder: string): string | undefined {
  try {
    const entry = readFileSync(entryPath(key, folder), 'utf8');
    const text = entry.slice(entry.indexOf('\n') + 1);
    return entry.startsWith(digest(key, text)) ? text : undefined;
  } catch {
    return undefined;
  }
}

export function writeEntry(key: string, folder: string, text: string): void {
  try {
    mkdirSync(dirname(entryPath(key, folder)), { recursive: true });
    writeAtomically(entryPath(key, folder), `${digest(key, text)}\n${text}`);
  } catch {
    // The next run makes it again.
  }
}

export function cached(key: string, produce: () => string, folder = defaultCacheFolder()): string {
  const known = readEntry(key, folder);
  if (known !== undefined) return known;
  const text = produce();
  writeEntry(key, folder, text);
  return text;
}

/** Where the build leaves what the default machine needs. */
const shippedFolder = (): string => packageFile('dist', 'prepared');

/** Something made from epicc's own files alone, which the build may have made already. */
export interface Prepared {
  text(): string;
  ship(): void;
}

export function prepared(name: readonly string[], produce: (key: string) => string): Prepared {
  const key = once(() => digest(compilerFingerprint(), ...name));
  const text = once(() => readEntry(key(), shippedFolder()) ?? produce(key()));
  return { text, ship: () => writeEntry(key(), shippedFolder(), text()) };
}
