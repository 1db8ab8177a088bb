/** Each C file in test/programs is a test: the host's GCC says what it must print. */
import { readdirSync } from 'node:fs';
import { packageFile } from '../src/support/package-files.js';
import { testEverywhere } from './support/everywhere.js';

for (const name of readdirSync(packageFile('test', 'programs')).filter((file) => file.endsWith('.c'))) {
  testEverywhere(name, packageFile('test', 'programs', name), { contract: false });
}
