import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InternalError } from './diagnostics.js';
import { once } from './memo.js';

/** The code runs from src/ in tests and from dist/ when installed. */
const packageFolder = once(() => {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'package.json'))) {
    if (dirname(folder) === folder) throw new InternalError('the package folder was not found');
    folder = dirname(folder);
  }
  return folder;
});

/** The path of a file that ships with epicc. */
export function packageFile(...parts: string[]): string {
  return join(packageFolder(), ...parts);
}
